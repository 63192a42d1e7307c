"""One load, from the user's inputs to the stored table."""

import errno
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError
from covey.pinning import pinned_cursor
from covey.sources.baskets import number_sets
from covey.sources.formats import read_file
from covey.sources.headers import column_names
from covey.sources.inputs import EmptyFile, open_inputs
from covey.sources.options import LoadOptions, LoadReport
from covey.sources.scratch import Scratch
from covey.sources.source_rows import SourceRows, warned
from covey.sources.store import Table
from covey.sources.typed_inputs import column_types, read_frame
from covey.templates import ident, render


def load(
    connection: DuckDBPyConnection,
    table: tuple[str, str],
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool,
) -> list[LoadReport]:
    """Loads files, or one data frame, into `table`, which is a schema and a name.

    Runs in the caller's transaction, which the caller rolls back on an error. Files are examined
    on a second cursor, where a failed statement leaves that transaction usable.
    """
    schema, name = table
    found = connection.execute(render("sources/find_table", schema=schema, name=name)).fetchall()
    [(database, is_table, is_view, has_rejects)] = found
    if is_view:
        raise CoveyError(f"{name} is a view, which can't hold rows. Load into another name.")
    target = Table(connection, name, ident(database, schema, name), {})
    if append and is_table:
        target.types = column_types(connection, render("sources/table", table=target.sql))
    with Scratch() as scratch:
        if isinstance(inputs, str | PathLike):
            inputs = [inputs]
        if isinstance(inputs, Sequence):
            parts = _read_files(connection, inputs, options, list(target.types), scratch)
            parts = number_sets(target, parts)
        else:
            parts = [read_frame(connection, inputs, scratch)]
        reports = target.append(parts) if append and is_table else target.create(parts)
        names = {"database": database, "schema": schema, "name": name}
        if has_rejects and not (append and is_table):
            connection.execute(render("sources/clear_rejects", **names))
        for part in parts:
            if part.rejects:
                file = part.report.file
                connection.execute(
                    render("sources/add_rejects", **names, file=file, rows=part.rejects)
                )
    return reports


def _read_files(
    connection: DuckDBPyConnection,
    patterns: Sequence[Any],
    options: LoadOptions,
    columns: list[str],
    scratch: Scratch,
) -> list[SourceRows]:
    parts: list[SourceRows] = []
    empties: list[EmptyFile] = []
    try:
        with pinned_cursor(connection) as cursor:
            for file in open_inputs(patterns, scratch):
                try:
                    parts.append(read_file(cursor, file, _expecting(options, columns)))
                    columns = columns or list(parts[0].types)
                except EmptyFile as empty:
                    empties.append(empty)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise CoveyError(
                f"{tempfile.gettempdir()} has no room for a converted copy of the file. "
                "Free some space, or set TMPDIR to another folder."
            ) from None
        raise CoveyError(
            f"{error.filename or 'The file'} can't be read: {error.strerror}. "
            "Check its path and permissions."
        ) from None
    if parts:
        return [
            warned(parts[0], *(f"Skipped {e.name}, which is empty." for e in empties)),
            *parts[1:],
        ]
    if not options.may_be_empty:
        raise empties[0]
    names = column_names(list(dict.fromkeys(options.expected_columns)) or ["", ""])
    return [
        SourceRows(
            render("sources/no_rows"), dict.fromkeys(names), LoadReport(empties[0].name, "csv")
        )
    ]


def _expecting(options: LoadOptions, columns: list[str]) -> LoadOptions:
    """The columns so far help to tell whether the next file has a header."""
    names = (name for name in columns if not name.isdecimal())
    return replace(options, expected_columns=(*options.expected_columns, *names))
