"""Makes a workspace match its project file.

First the destination is tried, and one transaction pulls the tables and checks each model against
its source's columns, so a mistake changes nothing. A dry run stops there, and rolls that back. Then
each model is built, refreshed or dropped in a transaction of its own, and the results are
published.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace

from covey import addresses, kinds
from covey.catalog import database, dependencies, origins, records, relations
from covey.catalog.database import Rollback
from covey.catalog.origins import Origin
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.engines.options import EngineOptions
from covey.errors import CoveyError
from covey.masking import masked
from covey.operations import follow, load, model_sources
from covey.operations.backends import check_can_run
from covey.operations.context import Context
from covey.operations.define import define
from covey.operations.drop import drop
from covey.operations.project.file import ModelEntry, Project, naming
from covey.operations.publish import Destination, Publication, destination
from covey.operations.refresh import refresh
from covey.runtime import definitions
from covey.runtime.build import Build
from covey.runtime.builder import Builder
from covey.sources import LoadOptions, file_states
from covey.sources.selects import with_absolute_paths


@dataclass(frozen=True)
class Step:
    """What becomes of one model."""

    model: str
    action: str  # define, redefine, refresh, drop or keep.
    reason: str


@dataclass(frozen=True)
class Application:
    """What `apply` did. After a dry run, `pulls` and `steps` say what it would do."""

    dry_run: bool
    pulls: list[follow.Pull] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    builds: list[Build] = field(default_factory=list)
    publish_to: str | None = None  # After a dry run: the destination, if it would change.
    publication: Publication | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def changed(self) -> bool:
        """Whether anything changed, or would."""
        if self.dry_run:
            ran = any(step.action != "keep" for step in self.steps) or bool(self.publish_to)
        else:
            ran = any(build.mode != "fresh" for build in self.builds)
            ran |= any(step.action == "drop" for step in self.steps)
        published = self.publication and self.publication.changed
        return bool(ran or published or any(pull.action != "unchanged" for pull in self.pulls))


def apply(context: Context, project: Project, *, dry_run: bool, prune: bool) -> Application:
    done = Application(dry_run)
    connection, target = context.connection, _destination(context, project)
    with suppress(Rollback), context.writing(**project.limits):
        entries = _pull_tables(context, project, done, prune=prune)
        _plan(context, project, entries, done, prune=prune)
        if dry_run:
            runs = any(step.action != "keep" for step in done.steps)
            if target and (runs or not target.is_current(connection)):
                done = replace(done, publish_to=addresses.storable(str(project.publish)))
            raise Rollback
    if dry_run:
        return done
    for step in done.steps:
        _carry_out(context, project, entries.get(step.model), step, done)
    if target is None:
        return done
    with database.transaction(connection):
        return replace(done, publication=target.publish(connection))


def _destination(context: Context, project: Project) -> Destination | None:
    if project.publish is None:
        return None
    with naming(project.file, "", project.publishing, key="publish"):
        target = destination(
            context.path, project.publish, base=project.folder, **project.publishing
        )
        target.check()
    return target


def _pull_tables(
    context: Context, project: Project, done: Application, *, prune: bool
) -> dict[str, ModelEntry]:
    """Returns the models, with a table's name in the place of each file that they read."""
    connection = context.connection

    def pull(name: str, origin: Origin) -> str:
        context.progress(f"{name}: pulling")
        done.pulls.append(follow.pull(connection, load.target(connection, name)[0], origin))
        return name

    def as_table(text: str, name: str, options: LoadOptions, entry: ModelEntry) -> str:
        if not model_sources.names_files(connection, text, project.folder):
            return text if entry.engine.on_spark else with_absolute_paths(text, project.folder)
        if entry.engine.on_spark:  # It reads files in place.
            return text if addresses.is_url(text) else file_states.absolute(text, project.folder)
        origin = Origin.of(text, options, project.folder)
        if origin is None or name.lower() in map(str.lower, project.tables):
            raise CoveyError(f"It can't be loaded as {name}. Give it a [tables.NAME].", "from")
        try:
            return pull(name, origin)
        except CoveyError as error:
            if error.field != "table":
                raise
            raise CoveyError(
                "That database does not have just one table. Give it a [tables.NAME] with table = "
                '"...", and write that NAME here.',
                "from",
            ) from None

    for name, origin in project.tables.items():
        with naming(project.file, f"tables.{name}"):
            pull(name, origin)
    entries = {}
    for name, entry in project.models.items():
        stored, options = records.find_model(connection, name), entry.settings.as_options()
        nodes, columns = options.get("nodes"), entry.settings.header_hints()
        reading = replace(entry.reading, expected_columns=columns, may_be_empty=bool(nodes))
        with naming(project.file, f"models.{name}"):
            if stored is None:
                definitions.check_new_name(connection, name)
            source = as_table(entry.source, f"{name}_input", reading, entry)
            if nodes:
                options["nodes"] = as_table(nodes, f"{name}_nodes", LoadOptions(), entry)
        if stored and masked(stored.source) == source:  # As `export` prints it.
            source = stored.source
        settings = entry.settings.from_options(options)
        entries[stored.name if stored else name] = replace(entry, source=source, settings=settings)

    pulled = {pull.table.lower() for pull in done.pulls}
    for table, origin in origins.listed(connection).items():
        if origin.follow and (name := relations.label(table)).lower() not in pulled:
            if prune:
                origins.save(connection, table, replace(origin, follow=False))
            fate = "Its rows stay, unfollowed" if prune else "--prune stops following it"
            done.warnings.append(f"The table {name} is not in {project.file.name}. {fate}.")
    return entries


def _plan(
    context: Context,
    project: Project,
    entries: dict[str, ModelEntry],
    done: Application,
    *,
    prune: bool,
) -> None:
    connection = context.connection
    stored = {model.name: model for model in records.models(connection)}
    wanted = {n: Model(n, e.kind, e.source, e.settings.as_options()) for n, e in entries.items()}
    needs = dependencies.needs(connection, list((stored | wanted).values()))
    steps: dict[str, Step] = {}
    for name in dependencies.in_order(needs, wanted):
        behind = sorted(read for read in needs[name] or () if steps[read].action != "keep")
        if name not in wanted and prune:
            raise CoveyError(f"--prune would drop {name}, which a model of {project.file} reads.")
        if name not in wanted:
            steps[name] = _step(context, stored[name], stored[name], behind)
            continue
        with naming(project.file, f"models.{name}", wanted[name].settings):
            entry = entries[name]
            check_can_run(entry.engine, kinds.kind(entry.kind), entry.settings)
            model = replace(wanted[name], engine={"name": entry.engine.engine or "duckdb"})
            steps[name] = _step(context, model, stored.get(name), behind)
    done.steps.extend(steps.values())
    for name in reversed(dependencies.in_order(needs, stored)):
        if name not in wanted and prune:
            done.steps.append(Step(name, "drop", f"it is not in {project.file.name}"))
        elif name not in wanted:
            done.warnings.append(
                f"The model {name} is not in {project.file.name}. --prune drops it."
            )


def _step(context: Context, model: Model, stored: Model | None, behind: list[str]) -> Step:
    """`behind` are the models that it reads and that are about to change."""
    connection, kind = context.connection, kinds.kind(model.kind)
    first = Step(model.name, "define", "it is new")
    if model.engine["name"] != "duckdb":
        return (
            Step(model.name, "refresh", "only Spark can tell if it is fresh") if stored else first
        )
    try:
        asked = replace(
            stored or model, kind=model.kind, source=model.source, settings=model.settings
        )
        builder = Builder(connection, DuckDBEngine(connection), kind, asked, stored, redefines=True)
    except CoveyError as error:
        if not behind:
            raise CoveyError(
                str(error), error.field or (None if "--" in str(error) else "from")
            ) from None
        # Its source, or a column of that, may exist only once those models are built.
        return Step(model.name, "redefine", f"it reads {behind[0]}") if stored else first
    if stored is None:
        return first
    if differences := _differences(stored, replace(builder.model, engine=model.engine)):
        return Step(model.name, "redefine", "; ".join(differences))
    reason = f"it reads {behind[0]}" if behind else builder.staleness()
    return Step(model.name, "refresh" if reason else "keep", reason or "nothing changed")


def _differences(old: Model, new: Model) -> list[str]:
    if old.kind != new.kind:
        return [f"its kind was {old.kind}"]
    before, after = (
        {"from": masked(model.source), "engine": model.engine["name"]}
        | kinds.settings_of(model).as_options()
        for model in (old, new)
    )
    return [
        f"{key} changes from {_shown(before[key])} to {_shown(after[key])}"
        for key in after
        if before[key] != after[key]
    ] or (["a secret in its source changes"] if old.source != new.source else [])


def _shown(value: object) -> str:
    if value in (None, ()):
        return "nothing"
    return json.dumps(value, ensure_ascii=False)


def _carry_out(
    context: Context, project: Project, entry: ModelEntry | None, step: Step, done: Application
) -> None:
    if step.action == "drop":
        drop(context, step.model)
    elif step.action == "keep":
        return
    elif entry is None or (step.action == "refresh" and not entry.engine.on_spark):
        engine = entry.engine if entry else EngineOptions(**project.limits)
        done.builds.append(refresh(context, [step.model], engine, pull=False)[-1])
    else:
        options = entry.settings.as_options()
        if entry.engine.on_spark:
            options |= {"format": entry.reading.format}
        with naming(project.file, f"models.{step.model}", options):
            done.builds.append(
                define(context, entry.kind, step.model, entry.source, options, entry.engine)
            )
