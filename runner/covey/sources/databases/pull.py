"""One load from a database: which rows to ask for, and their way into the table."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from covey import addresses
from covey.errors import CoveyError, did_you_mean, excerpt
from covey.sources import databases
from covey.sources.databases import delta, duckdb_file, postgres, sqlite
from covey.sources.databases.database import ChangedColumnError, Database, Stream
from covey.sources.databases.tables import named_table, only_table
from covey.sources.headers import column_names
from covey.sources.options import LoadOptions, LoadReport
from covey.sources.scratch import Scratch
from covey.sources.source_rows import SourceRows, warned
from covey.sources.store import Table
from covey.sources.typed_inputs import column_types
from covey.templates import Sql, ident, render

_BATCHES = "covey_loading_batches"
_ENDLESS = ("infinity", "inf", "nan")


def pull(target: Table, source: str, options: LoadOptions, scratch: Scratch) -> LoadReport:
    """Appends if the target has columns, and otherwise replaces it."""
    shown = addresses.storable(source)
    with _opened(source, shown, target.connection, scratch) as database:
        query, notes = _query(database, options, target, shown)
        names = column_names(database.describe(query))
        if not names:
            raise CoveyError(f"{shown}: the rows have no columns. Choose another table or query.")
        stored = _stored_types(target, names, shown)
        select = partial(render, "sources/databases/rows", query=query, width=len(names))
        rows = all_rows = select(after=None, last=None)
        report = LoadReport(shown, database.format, notes=notes)
        if options.cursor is not None:
            position = _cursor_position(options.cursor, names, shown)
            rows, report = _past_cursor(
                database, partial(select, position=position), options, position, report
            )
        stream = database.read(rows, all_rows, stored)
        with _arriving(target.connection, stream, names) as arrived:
            types = column_types(target.connection, arrived)
            new = SourceRows(arrived, {**types}, report, from_text=False)
            if not stored:
                return target.create([new])[0]
            for name, old in zip(names, stored.values(), strict=True):
                if types[name] != old and database.has_column_types:
                    raise _changed(shown, target, name, f"was {old} and is now {types[name]}")
                if types[name] != old:
                    new = _widened(target, new, name)
            return target.append([new])[0]


def _opened(
    source: str, shown: str, workspace: DuckDBPyConnection, scratch: Scratch
) -> AbstractContextManager[Database]:
    format = databases.format_of(source)
    if format == "postgres":
        return postgres.opened(source)
    path = databases.local_path(source)
    if format == "sqlite":
        return sqlite.opened(path, shown)
    if format == "duckdb":
        return duckdb_file.opened(path, shown, workspace, scratch)
    return nullcontext(delta.Delta(path, shown))


def _query(
    database: Database, options: LoadOptions, target: Table, shown: str
) -> tuple[Sql, tuple[str, ...]]:
    """A SELECT of all the rows, and a note if the user did not say which."""
    if options.select is not None:
        return render("sources/databases/query", select=Sql(options.select.rstrip("; \t\r\n"))), ()
    tables, notes = database.tables(), []
    if options.table is not None:
        table = named_table(tables, options.table, shown)
    else:
        table = only_table(tables, shown, partial(_load_command, target, shown))
        if table.schema:
            notes.append(f"Read {table.label}, which is the only table.")
    name = ident(*filter(None, (table.schema, table.name)))
    return render("sources/table", table=name), tuple(notes)


def _load_command(target: Table, shown: str, label: str) -> str:
    [(path,)] = target.connection.execute(render("sources/databases/workspace_file")).fetchall()
    workspace = Path(path or "DATABASE")
    if workspace.is_relative_to(Path.cwd()):
        workspace = workspace.relative_to(Path.cwd())
    words = ["covey", "load", str(workspace), target.name, shown, "--table", label]
    if not target.name.endswith(("_input", "_nodes")):
        return shlex.join(words)
    words[3] = label.rpartition(".")[2]  # The database was given as the source of a model.
    flag = "--nodes" if target.name.endswith("_nodes") else "--from"
    return f"{shlex.join(words)} (then give {flag} {shlex.quote(words[3])})"


def _cursor_position(cursor: str, names: Sequence[str], shown: str) -> int:
    for position, name in enumerate(names):
        if name.lower() == cursor.lower():
            return position
    raise CoveyError(
        f'{shown} has no column "{excerpt(cursor)}" in these rows. Their columns are: '
        f"{excerpt(', '.join(names), 200)}.{did_you_mean(cursor, names, '--cursor {}')}",
        "cursor",
    )


def _past_cursor(
    database: Database,
    select: partial[Sql],
    options: LoadOptions,
    position: int,
    report: LoadReport,
) -> tuple[Sql, LoadReport]:
    """The rows past `options.after`, and the report with the greatest cursor so far.

    The database finds the greatest, since only it knows its order of text. The rows then stop at
    that value, so that no row is read twice even if a query gives more rows on its second run.
    """
    everything = select(after=None, last=None)
    if database.has_row(everything, position, "is null"):
        raise CoveyError(
            f'The cursor "{options.cursor}" is NULL in some rows, which later loads would miss. '
            "Choose a column that always has a value, or leave out --cursor.",
            "cursor",
        )
    after = None if options.after is None else database.value(options.after, position)
    last = database.greatest(select(after=after, last=None), position, options.after)
    if last is None:
        has_row = partial(database.has_row, everything, position)
        if after and not has_row(f"= {after}") and has_row(f"< {after}"):
            warning = (
                f'Every "{options.cursor}" in {report.file} is less than the greatest that was '
                "loaded. If its values have started again, new rows are being missed, and only a "
                "load with --replace gets them."
            )
            report = replace(report, warnings=(warning,))
        no_rows = Sql(f"{select(after=after, last=None)} limit 0")
        return no_rows, replace(report, last_cursor=options.after)
    if last.lower() in _ENDLESS:
        raise CoveyError(
            f'The cursor "{options.cursor}" holds {last}, and no later row could pass that. '
            "Correct the value, or choose another column.",
            "cursor",
        )
    rows = select(after=after, last=database.value(last, position))
    return rows, replace(report, last_cursor=last)


def _stored_types(target: Table, names: Sequence[str], shown: str) -> dict[int, str]:
    """For an append, the type that the table has for each of the source's columns."""
    if not target.types:
        return {}
    stored = {name.lower(): type for name, type in target.types.items()}
    given = set(map(str.lower, names))
    for name in (name for name in target.types if name.lower() not in given):
        raise _changed(shown, target, name, "is gone")
    for name in (name for name in names if name.lower() not in stored):
        raise _changed(shown, target, name, "is new")
    return {position: stored[name.lower()] for position, name in enumerate(names)}


def _changed(shown: str, target: Table, column: str, change: str) -> CoveyError:
    return ChangedColumnError(
        f'The column "{column}" of {shown} {change}, so its rows can\'t be added to {target.name}'
    )


def _widened(target: Table, rows: SourceRows, name: str) -> SourceRows:
    """Gives a column of the table the wider type that SQLite's new values need."""
    column = next(column for column in target.types if column.lower() == name.lower())
    old, new = target.types[column], str(rows.types[name])
    run = target.connection.execute
    long_integers = render("sources/databases/long_integers", table=target.sql, name=column)
    if old not in ("BIGINT", "DOUBLE", "BLOB"):  # No load from SQLite made that column.
        raise _changed(rows.report.file, target, name, f"was {old} and is now {new}")
    if new == "DOUBLE" and run(long_integers).fetchall():
        raise _changed(rows.report.file, target, name, "held long integers and now has fractions")
    run(render("sources/alter", table=target.sql, name=column, given=old, type=new, change="widen"))
    target.types[column] = new
    return warned(
        rows, f'Widened "{column}" of {target.name} to {new}: new values do not fit {old}.'
    )


@contextmanager
def _arriving(
    connection: DuckDBPyConnection, stream: Stream, names: Sequence[str]
) -> Iterator[Sql]:
    """A SELECT of the stream, to be run once. If the source fails, so does the block."""
    failures: list[BaseException] = []

    def batches() -> Iterator[pa.RecordBatch]:
        try:
            yield from stream.batches
        except Exception as error:  # DuckDB would keep only its text, and add a traceback.
            failures.append(error)

    reader = pa.RecordBatchReader.from_batches(stream.schema, batches())
    # Given the reader itself, DuckDB has Arrow read ahead without limit.
    connection.register(_BATCHES, reader.__arrow_c_stream__())
    columns = zip(names, stream.values, strict=True)
    try:
        yield render("sources/databases/arrived", columns=columns, batches=_BATCHES)
    finally:
        with suppress(duckdb.Error):  # After a failure, the rollback removes it.
            connection.unregister(_BATCHES)
    if failures:
        raise failures[0]
