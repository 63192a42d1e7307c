"""Decides which table a load may write, and records the load."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from covey import sources
from covey.catalog import origins, ownership, records, relations
from covey.catalog.database import Connection
from covey.catalog.origins import Origin
from covey.catalog.relations import Table
from covey.errors import CoveyError, counted, excerpt
from covey.operations import erased_ids
from covey.sources import LoadOptions, LoadReport, file_states
from covey.sources.file_states import FileState
from covey.templates import ident, render

TRIAL = ("covey", "trial_load")  # Where a file is read only to be compared.


def load(
    connection: Connection,
    name: str,
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool = False,
    replace: bool = False,
) -> list[LoadReport]:
    """Loads once, into a table that is not followed or, with `append`, into any."""
    table, exists = target(connection, name)
    stored = origins.find(connection, table) if exists else None
    if stored and stored.follow and not (append or replace):
        raise CoveyError(
            f"The table {relations.label(table)} is followed, and covey refresh keeps it current. "
            "Give --follow to change what it follows, --append to add to it once, or --replace "
            "to overwrite it and stop following."
        )
    if exists and not (append or replace or ownership.is_as_loaded(connection, table)):
        raise not_ours(connection, table)
    appends = append and exists
    dropped = appended_files(connection, table) if exists and not (append or replace) else []
    origin = Origin.of(inputs, options)
    files = file_states.matching(origin.patterns) if origin and not origin.is_database else []
    if appends and stored and origin and origin.is_like(stored):
        options = dataclasses.replace(options, after=stored.last_cursor)
    reports = write(connection, table, inputs, options, append=appends)
    origin = origin and dataclasses.replace(origin, last_cursor=reports[-1].last_cursor)
    if appends:
        _record_appended_origin(connection, table, stored, origin, files, reports)
    else:
        origins.save(connection, table, origin)
        origins.save_files(connection, table, files)
    if dropped:
        listed = excerpt(", ".join(dropped), 200)
        reports[0] = noted(reports[0], f"This also replaces what was appended to {name}: {listed}.")
    return reports


def write(
    connection: Connection,
    table: Table,
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool,
    without_erased: bool = False,
) -> list[LoadReport]:
    """Makes or extends the table, whoever owns it, and records the load."""
    from covey.sources import loader

    connection.execute(f"create schema if not exists {ident(table[0])}")
    columns_before = ownership.columns_of(connection, table) if append else {}
    end = erased_ids.last_rowid(connection, table) if append and without_erased else -1
    reports = loader.load(connection, table, inputs, options, append=append)
    if append and options.cursor and not reports[0].rows:  # Nothing is past the cursor.
        return reports
    record(connection, table, reports, appended=append)
    if append or len(reports) > 1:
        _warn_of_repeats(connection, table, reports)
    left_out = 0
    if without_erased:
        left_out = erased_ids.delete_again(connection, table, erased_from=table, after=end)
    if append:
        added = sum(report.rows for report in reports) - left_out
        ownership.record_append(connection, table, columns_before, added)
    else:
        ownership.record_load(connection, table)
    return with_erasure_note(reports, left_out)


def with_erasure_note(reports: list[LoadReport], left_out: int) -> list[LoadReport]:
    note = f"Left out {counted(left_out, 'row')} with an erased ID."
    last = dataclasses.replace(noted(reports[-1], note), erased_rows=left_out)
    return [*reports[:-1], last] if left_out else reports


def _record_appended_origin(
    connection: Connection,
    table: Table,
    stored: Origin | None,
    added: Origin | None,
    files: list[FileState],
    reports: list[LoadReport],
) -> None:
    if stored is None:  # The table began with rows that can't be read again.
        return
    if added and added.is_like(stored):
        origins.save(connection, table, dataclasses.replace(stored, last_cursor=added.last_cursor))
    elif not files:  # So that no reload loses these rows, they count as a file that is gone.
        files = [FileState(reports[0].file, -1, -1)]
    elif (
        added
        and not (stored.follow or stored.is_database)
        and added.given_options == stored.given_options
    ):
        patterns = tuple(dict.fromkeys([*stored.sources, *added.sources]))
        origins.save(connection, table, dataclasses.replace(stored, sources=patterns))
    known = origins.files(connection, table) | {file.path: file for file in files}
    origins.save_files(connection, table, known.values())


def not_ours(connection: Connection, table: Table) -> CoveyError:
    cause = "exists, and Covey did not load it"
    if ownership.was_loaded(connection, table):
        cause += " as it is now: rows were posted, changed or erased, or it is another table"
    return CoveyError(
        f"The table {relations.label(table)} {cause}. Use covey load with --append "
        "to add to it or --replace to overwrite it, or choose another name."
    )


def appended_files(connection: Connection, table: Table) -> list[str]:
    rows = connection.execute(render("catalog/was_appended", table=table)).fetchall()
    return [file for (file,) in rows]


def _warn_of_repeats(connection: Connection, table: Table, reports: list[LoadReport]) -> None:
    select = render(
        "catalog/repeated_files",
        table=ident(*table),
        columns=ownership.columns_of(connection, table),
        sizes=[report.rows for report in reports],
    )
    for (number,) in connection.execute(select).fetchall():
        report = reports[number - 1]
        warning = (
            f"Every row of {report.file} was in {relations.label(table)} already, and is now there "
            "twice. If that is a mistake, load the files again, each once, with --replace."
        )
        reports[number - 1] = dataclasses.replace(report, warnings=(*report.warnings, warning))


def noted(report: LoadReport, note: str) -> LoadReport:
    return dataclasses.replace(report, notes=(*report.notes, note))


def target(connection: Connection, name: str) -> tuple[Table, bool]:
    found = relations.find_relation(connection, name)
    if found is None and (not name.strip() or sources.looks_like_file(name)):
        raise CoveyError(
            f'"{name}" is no name for a table. The table comes before the files: '
            "covey load shop.duckdb orders orders.csv"
        )
    schema, _, table = name.strip().rpartition(".")
    target = found[0] if found else (schema or "main", table)
    if target[0].lower() == "covey" or records.find_model(connection, target[0]):
        raise CoveyError(f"The schema {target[0]} belongs to Covey. Load into another.")
    if found and not found[1]:
        raise CoveyError(f"{name} is a view, and files load into tables. Choose another name.")
    return target, found is not None


def record(
    connection: Connection, table: Table, reports: Sequence[LoadReport], *, appended: bool
) -> None:
    first = records.next_id(connection, "loads", "load_id")
    described = ("file", "format", "encoding", "delimiter", "header", "rows", "rejected_rows")
    now = records.now()
    rows = [
        {"load_id": load_id, "table_schema": table[0], "table_name": table[1]}
        | {name: getattr(report, name) for name in described}
        | {"directed": report.directed, "appended": appended, "loaded_at": now}
        for load_id, report in enumerate(reports, first)
    ]
    records.insert(connection, "loads", rows)
