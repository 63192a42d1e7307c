"""One load, from the user's inputs to the stored table."""

import errno
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from duckdb import DuckDBPyConnection

from covey import addresses
from covey.errors import CoveyError
from covey.pinning import pinned_cursor
from covey.sources.baskets import number_sets
from covey.sources.databases import is_database
from covey.sources.formats import read_file
from covey.sources.headers import column_names
from covey.sources.inputs import EmptyFile, open_inputs
from covey.sources.options import DATABASE_OPTIONS, FILE_OPTIONS, LoadOptions, LoadReport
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
    """Loads files, one data frame or one database into `table`, which is a schema and a name.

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
    if isinstance(inputs, str | PathLike):
        inputs = [inputs]
    names = {"database": database, "schema": schema, "name": name}
    if has_rejects and not target.types:
        connection.execute(render("sources/clear_rejects", **names))
    with Scratch() as scratch:
        if source := _database_among(inputs):
            from covey.sources.databases.pull import pull

            options.refuse(FILE_OPTIONS, "is for files, and this is a database")
            return [pull(target, source, options, scratch)]
        if isinstance(inputs, Sequence):
            files = _read_files(connection, inputs, options, list(target.types), scratch)
            read = number_sets(target, files)
        else:
            options.refuse(DATABASE_OPTIONS, "is for databases, and this is a data frame")
            read = [read_frame(connection, inputs, scratch)]
        reports = target.append(read) if target.types else target.create(read)
        for rows in read:
            if rows.rejects:
                file = rows.report.file
                connection.execute(
                    render("sources/add_rejects", **names, file=file, rows=rows.rejects)
                )
    return reports


def _database_among(inputs: Any) -> str | None:
    texts = list(map(str, inputs)) if isinstance(inputs, Sequence) else []
    source = next(filter(is_database, texts), None)
    if source and len(texts) > 1:
        raise CoveyError(
            f"{addresses.storable(source)} is a database, which is loaded on its own. "
            "Load the others afterwards, with --append."
        )
    return source


def _read_files(
    connection: DuckDBPyConnection,
    patterns: Sequence[Any],
    options: LoadOptions,
    columns: list[str],
    scratch: Scratch,
) -> list[SourceRows]:
    read: list[SourceRows] = []
    empties: list[EmptyFile] = []
    try:
        with pinned_cursor(connection) as cursor:
            for file in open_inputs(patterns, scratch):
                options.refuse(DATABASE_OPTIONS, f"is for databases, and {file.name} is a file")
                try:
                    read.append(read_file(cursor, file, _expecting(options, columns)))
                    columns = columns or list(read[0].types)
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
    if read:
        return [
            warned(read[0], *(f"Skipped {e.name}, which is empty." for e in empties)),
            *read[1:],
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
