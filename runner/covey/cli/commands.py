"""The commands that serve every kind."""

import json
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import duckdb
from typer import Argument, Option

from covey.catalog import database as databases
from covey.cli import display, options, session
from covey.cli import publish as publishing
from covey.engines.duckdb import is_select
from covey.errors import CoveyError, counted, first_line
from covey.sources.selects import for_caller


def demo(
    database: options.Database = Path("demo.duckdb"),
    seed: Annotated[int, Option(metavar="N", help="Which sample data to generate.")] = 1,
    quiet: options.Quiet = False,
) -> None:
    """Generate a shop's data and project file, and build a model of each kind from them.

    \b
    Example:
      covey demo demo.duckdb
    """
    from covey.demo import build_demo, project_file

    with session.writing(database, create=True, quiet=quiet) as workspace:
        examples = build_demo(workspace, seed)
    if quiet:
        return
    for example in examples:
        assert example.build.summary
        display.say(f"{example.build.model}: {example.build.summary.headline}")
        for question, sql in example.queries.items():
            display.say(f"  {question}\n    {display.query_command(database, sql)}")
        display.say()
    file = shlex.quote(str(project_file(database)))
    display.say(f"To change the models, edit {file} and run: covey apply {file}")
    display.say(f"To look around in a browser: covey serve {database}")


def load(
    database: options.Database,
    table: Annotated[str, Argument(metavar="TABLE", help="The table to fill.")],
    files: Annotated[
        list[str],
        Argument(metavar="SOURCE", help="Files, globs, - for stdin, or a database's URL or file."),
    ],
    append: Annotated[bool, Option("--append", help="Add to the table, by column name.")] = False,
    replace: Annotated[
        bool, Option("--replace", help="Overwrite a table even if it has rows from no file.")
    ] = False,
    follow: Annotated[bool, Option("--follow", help="Have each refresh pull what is new.")] = False,
    format: options.FileFormat = None,
    header: options.Header = None,
    delimiter: options.Delimiter = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    skip_bad_rows: options.SkipBadRows = False,
    from_table: Annotated[
        str | None, Option("--table", metavar="T", help="The database's table or view to read.")
    ] = None,
    select: Annotated[
        str | None, Option(metavar="SQL", help="A query for the database to run instead.")
    ] = None,
    cursor: Annotated[
        str | None,
        Option(metavar="COL", help="A column that only grows, so pulls skip the old rows."),
    ] = None,
    memory: options.Memory = None,
    threads: options.Threads = None,
    quiet: options.Quiet = False,
) -> None:
    """Load files, or a database's rows, into a table.

    \b
    Example:
      covey load shop.duckdb orders orders.csv
    """
    with session.writing(database, create=True, quiet=quiet) as workspace:
        reports = workspace.load(
            table,
            *files,
            append=append,
            replace=replace,
            follow=follow,
            format=format,
            header=header,
            delimiter=delimiter,
            encoding=encoding,
            sheet=sheet,
            skip_bad_rows=skip_bad_rows,
            table=from_table,
            select=select,
            cursor=cursor,
            memory=memory,
            threads=threads,
        )
    display.show_loads(reports, quiet=quiet)
    if not quiet:
        rows = counted(sum(report.kept_rows for report in reports), "row")
        followed = ". covey refresh pulls what is new" if follow else ""
        display.say(f"{table}: {rows} {'added' if append else 'loaded'}{followed}")


def refresh(
    database: options.Database,
    names: Annotated[
        list[str] | None, Argument(metavar="NAME", help="The models. Default: all.")
    ] = None,
    full: Annotated[bool, Option("--full", help="Build from scratch, even if fresh.")] = False,
    no_pull: Annotated[
        bool, Option("--no-pull", help="Leave followed tables as they are.")
    ] = False,
    as_of: Annotated[
        str | None, Option(metavar="TIME|now", help="The time at which rings expire their keys.")
    ] = None,
    publish: Annotated[
        str | None,
        Option(metavar="DIR|URL", help="Then publish the results to a folder or to PostgreSQL."),
    ] = None,
    path_prefix: options.PathPrefix = None,
    schema: publishing.Schema = None,
    with_rows: publishing.WithRows = False,
    engine: options.Engine = None,
    master: options.Master = None,
    work_dir: options.WorkDir = None,
    memory: options.Memory = None,
    threads: options.Threads = None,
    quiet: options.Quiet = False,
) -> None:
    """Pull followed tables, and bring stale models up to date.

    \b
    Example:
      covey refresh shop.duckdb
    """
    publishing.check_refresh_options(database, publish, path_prefix, schema, with_rows)
    with session.writing(database, quiet=quiet) as workspace:
        builds = workspace.refresh(
            *names or (),
            full=full,
            pull=not no_pull,
            as_of=as_of,
            engine=engine,
            master=master,
            work_dir=work_dir,
            memory=memory,
            threads=threads,
        )
    display.show_pulls(builds.pulls, quiet=quiet)
    for build in builds:
        display.show_build(build, database, quiet=quiet)
    display.tell(warnings=builds.warnings)
    if not builds:
        display.tell(["There are no models to refresh."], quiet=quiet)
    if publish is not None:
        publishing.publish(database, publish, path_prefix, schema, with_rows, quiet)


def status(
    database: options.Database,
    format: Annotated[
        Literal["table", "json"], Option(help="JSON lists only the models.")
    ] = "table",
) -> None:
    """List the tables and models, with what is stale and each model's last run.

    \b
    Example:
      covey status shop.duckdb
    """
    with session.reading(database) as workspace:
        found = workspace.status()
    if format == "json":
        print(json.dumps([asdict(model) for model in found.models], default=str))
        display.tell(warnings=[table.warning for table in found.tables if table.warning])
    else:
        display.show_status(found)


def query(
    database: options.Database,
    sql: Annotated[str, Argument(metavar="SQL", help="What to run.")],
    format: options.RowFormat = None,
    output: options.Output = None,
    raw: options.Raw = False,
) -> None:
    """Run SQL, and print or save its rows.

    \b
    Example:
      covey query shop.duckdb "from people.clusters order by size desc limit 5"
    """
    from covey.cli.output import write_rows

    options.check_output(output, database)
    opened = session.reading(database) if is_select(sql) else session.for_statements(database, sql)
    with opened as workspace, databases.explained():
        try:
            relation = workspace.sql(for_caller(sql))
            if relation is not None:
                chosen = options.row_format(format, output)
                write_rows(workspace.connection, relation, chosen, output, raw)
        except (duckdb.ProgrammingError, duckdb.DataError) as error:
            raise CoveyError(f"The query failed: {first_line(error)}") from None


def sql(
    database: options.Database,
    name: options.Name,
    engine: options.Engine = None,
    update: Annotated[
        bool, Option("--update", help="The steps of a refresh after new rows, not of a build.")
    ] = False,
) -> None:
    """Print the SQL of a model's steps. Nothing is changed.

    \b
    Example:
      covey sql shop.duckdb people
    """
    with session.reading(database) as workspace:
        display.say(workspace.steps(name, engine=engine, update=update))


def drop(database: options.Database, name: options.Name) -> None:
    """Remove a model and its results. Its source stays.

    \b
    Example:
      covey drop shop.duckdb people
    """
    with session.writing(database) as workspace:
        workspace.drop(name)
    display.say(f"{name}: dropped")
