"""The SQL of a model's steps, for `covey sql`."""

from functools import partial

from covey import kinds
from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.options import EngineOptions
from covey.errors import CoveyError
from covey.operations.backends import check_can_run
from covey.runtime import plans
from covey.runtime.builder import Builder
from covey.runtime.run import NeedsFullBuild


def steps(connection: Connection, name: str, engine: str | None, *, update: bool) -> str:
    model = records.model(connection, name)
    kind, settings = kinds.kind(model.kind), kinds.settings_of(model)
    chosen = EngineOptions(engine).for_model(model.engine, may_move=True)
    check_can_run(chosen, kind, settings)
    if update and (not kind.update or chosen.on_spark or model.engine["name"] != "duckdb"):
        able = " and ".join(kinds.having(lambda other: other.update))
        raise CoveyError(
            f"Only {able} on DuckDB have updates. Every run of {model.name} is a full build, "
            "so leave out --update."
        )
    if update or not plans.is_current(model.plan):
        model = _rehearse(connection, model, update=update)
    title = "an update after rows were appended" if update else "a full build"
    if not chosen.on_spark:
        return plans.script(model, settings, title, "duckdb", str)
    from covey.engines.spark.translation import translate

    return plans.script(model, settings, title, "spark", partial(translate, pretty=True))


def _rehearse(connection: Connection, model: Model, *, update: bool) -> Model:
    try:
        with database.transaction(connection):
            engine, kind = plans.Rehearsal(connection), kinds.kind(model.kind)
            return Builder(connection, engine, kind, model, model).rehearse(update=update)
    except (NeedsFullBuild, CoveyError) as cause:
        raise CoveyError(
            f"The steps of {model.name} can't be worked out now. Run covey refresh --full, and "
            f"then this again. ({cause})"
        ) from None
