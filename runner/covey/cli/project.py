"""`covey apply`, `covey export` and `covey set`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from covey import kinds
from covey.catalog import records
from covey.cli import define, display, options, session
from covey.cli.publish import show_publication
from covey.errors import counted
from covey.operations.project.apply import Application
from covey.operations.project.file import NAME
from covey.sources import file_states
from covey.workspace import workspace_of


def apply(
    file: Annotated[Path, Argument(metavar="FILE", help="The project file.")] = Path(NAME),
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only say what would change, and why.")
    ] = False,
    prune: Annotated[bool, Option("--prune", help="Drop the models that the file lacks.")] = False,
    quiet: options.Quiet = False,
) -> None:
    """Make a workspace match its project file: pull its tables, build its models and publish.

    \b
    Example:
      covey apply covey.toml
    """
    database = Path(file_states.shown(str(workspace_of(file, dry_run=dry_run))))
    with session.writing(database, create=True, quiet=quiet) as workspace:
        done = workspace.apply(file, dry_run=dry_run, prune=prune)
    if dry_run:
        _show_plan(done)
    else:
        _show_outcome(done, database, quiet)
    display.tell(warnings=done.warnings)
    if not done.changed and (dry_run or not quiet):
        display.say(f"Nothing to do: the workspace matches {file}.")


def export(database: options.Database) -> None:
    """Print the project file that would build a workspace again.

    \b
    Example:
      covey export shop.duckdb > covey.toml
    """
    with session.reading(database) as workspace:
        print(workspace.export(), end="")


def set_options(
    context: Context,
    database: options.Database,
    name: options.Name,
    unset: Annotated[
        list[str] | None,
        Option(metavar="OPTION[=VALUE]", help="Remove an option, or one of its values. Repeats."),
    ] = None,
    source: Annotated[
        str | None, Option("--from", metavar="SOURCE", help="Another source.")
    ] = None,
    engine: options.Engine = None,
    master: options.Master = None,
    work_dir: options.WorkDir = None,
    memory: options.Memory = None,
    threads: options.Threads = None,
    quiet: options.Quiet = False,
) -> None:
    """Change some options of a model, and keep the rest. It takes the options of the model's kind,
    and one that repeats adds to its list.

    \b
    Example:
      covey set shop.duckdb fraud --halt 'card_count >= 20' --unset max-links
    """
    with session.writing(database, quiet=quiet) as workspace:
        kind = kinds.kind(records.model(workspace.connection, name).kind)
        build = workspace.set(
            name,
            unset=unset or (),
            source=source,
            engine=engine,
            master=master,
            work_dir=work_dir,
            memory=memory,
            threads=threads,
            **define.parse_settings(kind, context.args),
        )
    display.show_build(build, database, quiet=quiet)


def _show_plan(plan: Application) -> None:
    for pull in plan.pulls:
        if pull.action != "unchanged":
            verb = "load" if pull.action == "loaded" else "append"
            display.say(f"{pull.table}: would {verb} {counted(pull.rows, 'row')}, as {pull.reason}")
        display.tell(warnings=pull.warnings)
    for step in plan.steps:
        if step.action != "keep":
            display.say(f"{step.model}: would {step.action}, as {step.reason}")
    if plan.publish_to:
        display.say(f"Would publish to {file_states.shown(plan.publish_to)}")


def _show_outcome(done: Application, database: Path, quiet: bool) -> None:
    display.show_pulls(done.pulls, quiet=quiet or not done.changed)
    builds = {build.model: build for build in done.builds}
    for step in done.steps:
        if step.model in builds:
            display.show_build(builds[step.model], database, quiet=quiet, in_full=False)
        elif done.changed and not quiet:
            display.say(f"{step.model}: {'dropped' if step.action == 'drop' else 'fresh'}")
    if done.publication and done.changed:
        show_publication(done.publication, quiet=quiet)
