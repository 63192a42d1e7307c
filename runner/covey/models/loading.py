"""Decides which table a load may write, and records the load."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from covey import files
from covey.catalog import records, sources
from covey.catalog.database import Connection
from covey.catalog.sources import Table
from covey.errors import CoveyError
from covey.files import LoadOptions, LoadReport
from covey.templates import ident


def load(
    connection: Connection,
    name: str,
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool = False,
    replace: bool = False,
) -> list[LoadReport]:
    from covey.files import loader

    table, exists = _target(connection, name)
    if exists and not (append or replace or records.was_loaded(connection, table)):
        raise CoveyError(
            f"The table {name} exists, and Covey did not load it. Use covey load with --append "
            "to add to it or --replace to overwrite it, or choose another name."
        )
    connection.execute(f"create schema if not exists {ident(table[0])}")
    reports = loader.load(connection, table, inputs, options, append=append and exists)
    _record(connection, table, reports, appended=append and exists)
    return reports


def as_source(
    connection: Connection, given: Any, table: str, options: LoadOptions
) -> tuple[str, list[LoadReport]]:
    """The text that a model stores for a source. Files and frames are loaded as `table` first."""
    if isinstance(given, str):
        named = sources.find_relation(connection, given) or sources.is_select(given)
        if named or not (files.looks_like_file(given) or _exists(given)):
            return given, []
    inputs = [given] if isinstance(given, str | Path) else given
    return table, load(connection, table, inputs, options)


def _exists(text: str) -> bool:
    try:
        return Path(text).is_file()
    except (OSError, ValueError):
        return False


def _target(connection: Connection, name: str) -> tuple[Table, bool]:
    found = sources.find_relation(connection, name)
    if found is None and (not name.strip() or files.looks_like_file(name)):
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
