"""What a workspace holds, and which of its models are stale."""

from dataclasses import dataclass
from datetime import datetime

import duckdb

from covey.catalog import dependencies, records, sources
from covey.catalog.database import Connection, first_line
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import CoveyError
from covey.masking import masked
from covey.models.building import Builder
from covey.pinning import pinned
from covey.templates import render


@dataclass(frozen=True)
class TableStatus:
    name: str
    rows: int
    loaded_at: datetime | None


@dataclass(frozen=True)
class ModelStatus:
    name: str
    kind: str
    source: str  # With its secrets masked.
    state: str  # fresh, stale, broken, or unknown for a model that Spark builds.
    reason: str | None
    last_run: Row  # Its row of covey.runs.


@dataclass(frozen=True)
class Status:
    tables: list[TableStatus]
    models: list[ModelStatus]


def status(connection: Connection) -> Status:
    with pinned(connection):
        return _status(connection)


def _status(connection: Connection) -> Status:
    defined = {model.name: model for model in records.models(connection)}
    runs = {run["model"]: run for run in fetch_rows(connection, render("catalog/last_runs"))}
    needs = dependencies.needs(connection, list(defined.values()))
    found: dict[str, ModelStatus] = {}
    for name in dependencies.in_order(needs, defined):
        model = defined[name]
        state, reason = _freshness(connection, model)
        behind = sorted(n for n in needs[name] or () if found[n].state in ("stale", "broken"))
        if state == "fresh" and behind:
            state, reason = "stale", f"it reads {behind[0]}, which is {found[behind[0]].state}"
        found[name] = ModelStatus(name, model.kind, masked(model.source), state, reason, runs[name])
    return Status(_tables(connection, {"covey", *defined}), list(found.values()))


def _freshness(connection: Connection, model: Model) -> tuple[str, str | None]:
    if model.engine["name"] != "duckdb":
        return "unknown", "only a refresh asks Spark whether the source changed"
    try:
        reason = Builder(connection, DuckDBEngine(connection), model, model).staleness()
    except (CoveyError, duckdb.Error) as error:
        return "broken", first_line(error)
    return "stale" if reason else "fresh", reason


def _tables(connection: Connection, own_schemas: set[str]) -> list[TableStatus]:
    relations = sources.relations(connection).items()
    tables = [table for table, is_table in relations if is_table and table[0] not in own_schemas]
    rows = (
        connection.execute(render("catalog/table_sizes", tables=tables)).fetchall()
        if tables
        else []
    )
    return [TableStatus(sources.label((schema, name)), *rest) for schema, name, *rest in rows]
