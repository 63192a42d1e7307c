"""Brings models up to date, each after the followed tables and the models that it reads."""

from collections.abc import Sequence

from covey import kinds
from covey.catalog import dependencies, origins, records, relations
from covey.catalog.records import Model
from covey.engines.options import EngineOptions
from covey.errors import CoveyError
from covey.operations import follow
from covey.operations.backends import check_can_run, open_backend
from covey.operations.context import Context
from covey.runtime.build import Build


class Builds(list[Build]):
    """Each model's build, in order, and what the refresh found out about the tables."""

    pulls: list[follow.Pull]
    warnings: list[str]  # Of files that match a table that is not followed.


def refresh(
    context: Context,
    names: Sequence[str],
    engine: EngineOptions,
    *,
    full: bool = False,
    as_of: str | None = None,
    pull: bool = True,
) -> Builds:
    """`full`, `as_of` and the engine apply to the named models, or to all if none is named."""
    connection = context.connection
    defined = {model.name: model for model in records.models(connection)}
    order = wanted = [records.model(connection, name).name for name in names] or list(defined)
    if len(defined) > 1:
        order = dependencies.in_order(dependencies.needs(connection, [*defined.values()]), wanted)
    if as_of is not None and not any(kinds.kind(defined[name].kind).outdated for name in wanted):
        timed = " and ".join(kinds.having(lambda kind: kind.outdated))
        raise CoveyError(f"--as-of applies to {timed}, and none of these models is one.", "as_of")

    engines = {n: engine.for_model(defined[n].engine, may_move=n in wanted) for n in order}
    for name, chosen in engines.items():
        check_can_run(chosen, kinds.kind(defined[name].kind), kinds.settings_of(defined[name]))
    engine.check_options_apply(to_spark=any(chosen.on_spark for chosen in engines.values()))

    builds = Builds()
    builds.pulls, builds.warnings = [], []
    if pull:
        _pull_tables(context, engine, [defined[name] for name in order] if names else None, builds)
    for name in order:
        asked = name in wanted
        try:
            build = _refresh(context, engines[name], name, full and asked, as_of if asked else None)
        except CoveyError as error:
            done = ", ".join(build.model for build in builds if build.mode != "fresh")
            others = f" ({done} refreshed)" if done else ""
            raise CoveyError(
                f"{name} keeps its old results{others}: {error}", error.field
            ) from None
        builds.append(build)
    return builds


def _refresh(
    context: Context, engine: EngineOptions, name: str, full: bool, as_of: str | None
) -> Build:
    """A model that a server keeps current needs no look at its source, so its decisions go on."""
    is_plain = not (full or as_of or engine.on_spark)
    if is_plain and name in context.kept_current():
        return context.builder(records.model(context.connection, name)).as_fresh()
    with open_backend(context, engine, name) as backend:
        return backend.refresh(name, full=full, as_of=as_of)


def _pull_tables(
    context: Context, engine: EngineOptions, readers: list[Model] | None, builds: Builds
) -> None:
    """Pulls the followed tables that some models read, or all, in one transaction."""
    connection = context.connection
    tables = origins.listed(connection)
    if readers is not None:
        tables = {t: o for t, o in tables.items() if dependencies.may_read(connection, readers, t)}
    for table, origin in tables.items():
        if not origin.follow and (files := follow.unloaded(connection, table, origin)):
            builds.warnings.append(f"{files}. {follow.advice(connection, table, origin)}")
    if followed := {table: origin for table, origin in tables.items() if origin.follow}:
        names = [relations.label(table) for table in followed]
        with context.writing(engine.memory, engine.threads, changes=names) as loan:
            for table, origin in followed.items():
                name = relations.label(table)
                context.progress(f"{name}: pulling")
                try:
                    builds.pulls.append(follow.pull(connection, table, origin))
                except CoveyError as error:
                    raise CoveyError(f"Can't pull {name}: {error}", error.field) from None
            loan.is_unused = all(pull.action == "unchanged" for pull in builds.pulls)
