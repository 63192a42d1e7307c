"""Decides which table a load may write, and records the load."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from covey import sources
from covey.catalog import ownership, records, relations
from covey.catalog.database import Connection
from covey.catalog.relations import Table
from covey.engines.duckdb import is_select
from covey.errors import CoveyError, excerpt
from covey.sources import LoadOptions, LoadReport
from covey.templates import ident, render

_TRIAL = ("covey", "trial_load")  # Where a file is read only to be compared.


def load(
    connection: Connection,
    name: str,
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool = False,
    replace: bool = False,
) -> list[LoadReport]:
    from covey.sources import loader

    table, exists = _target(connection, name)
    if exists and not (append or replace or ownership.is_as_loaded(connection, table)):
        raise _not_ours(connection, table)
    appends = append and exists
    dropped = _appended_files(connection, table) if exists and not (append or replace) else []
    connection.execute(f"create schema if not exists {ident(table[0])}")
    columns_before = ownership.columns_of(connection, table) if appends else {}
    reports = loader.load(connection, table, inputs, options, append=appends)
    _record(connection, table, reports, appended=appends)
    if appends:
        ownership.record_append(connection, table, columns_before, sum(r.rows for r in reports))
    else:
        ownership.record_load(connection, table)
    if dropped:
        listed = excerpt(", ".join(dropped), 200)
        reports[0] = _noted(
            reports[0], f"This also replaces what was appended to {name}: {listed}."
        )
    if appends or len(reports) > 1:
        _warn_of_repeats(connection, table, reports)
    return reports


def as_source(
    connection: Connection, given: Any, name: str, options: LoadOptions, *, replace: bool = False
) -> tuple[str, list[LoadReport]]:
    """The text that a model stores for a source. Files and frames are loaded as `name` first.

    Giving the same file again must not undo what has happened to that table since, such as rows
    that were appended, posted or erased.
    """
    if isinstance(given, str):
        named = relations.find_relation(connection, given) or is_select(given)
        if named or not (sources.looks_like_file(given) or _exists(given)):
            return given, []
    inputs = [given] if isinstance(given, str | Path) else given
    table, exists = _target(connection, name)
    if exists and not replace and _has_changed(connection, table):
        return name, _keep_table(connection, table, inputs, options)
    return name, load(connection, name, inputs, options, replace=True)


def _has_changed(connection: Connection, table: Table) -> bool:
    return bool(_appended_files(connection, table)) or not ownership.is_as_loaded(connection, table)


def _keep_table(
    connection: Connection, table: Table, inputs: Any, options: LoadOptions
) -> list[LoadReport]:
    """Refuses to go on with a changed table unless the files are still those that it began with."""
    from covey.sources import loader

    name = relations.label(table)
    flag = "--nodes" if name.endswith("_nodes") else "--from"
    ways_out = f"Give {flag} {name} to go on with the table as it is, or --replace to overwrite it."
    if not ownership.was_loaded(connection, table):
        raise CoveyError(f"The table {name} exists, and Covey did not load it. {ways_out}")
    if loaded := ownership.find(connection, table):
        reports = loader.load(connection, _TRIAL, inputs, options, append=False)
        is_same = ownership.fingerprint(connection, _TRIAL).same_rows(loaded.first_load)
        connection.execute(render("catalog/drop_trial", table=_TRIAL))
        if is_same:
            kept = f"It is as it was loaded, so {name} is kept, with the changes made to it since."
            return [*reports[:-1], _noted(reports[-1], kept)]
    raise CoveyError(
        f"Rows were added to {name}, changed or erased since it was loaded, and the file "
        f"{'has changed too' if loaded else 'may have changed too'}. {ways_out}"
    )


def _not_ours(connection: Connection, table: Table) -> CoveyError:
    cause = "exists, and Covey did not load it"
    if ownership.was_loaded(connection, table):
        cause += " as it is now: rows were posted, changed or erased, or it is another table"
    return CoveyError(
        f"The table {relations.label(table)} {cause}. Use covey load with --append "
        "to add to it or --replace to overwrite it, or choose another name."
    )


def _appended_files(connection: Connection, table: Table) -> list[str]:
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


def _noted(report: LoadReport, note: str) -> LoadReport:
    return dataclasses.replace(report, notes=(*report.notes, note))


def _exists(text: str) -> bool:
    try:
        return Path(text).is_file()
    except (OSError, ValueError):
        return False


def _target(connection: Connection, name: str) -> tuple[Table, bool]:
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


def _record(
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
