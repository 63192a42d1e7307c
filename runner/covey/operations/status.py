"""What a workspace holds, and which of its models are stale."""

from dataclasses import dataclass
from datetime import datetime

import duckdb

from covey import kinds, notebook
from covey.catalog import dependencies, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import CoveyError, first_line
from covey.masking import masked
from covey.pinning import pinned
from covey.runtime.builder import Builder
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

    def overview(self) -> tuple[list[Row], list[Row], list[str]]:
        """For a person: a row for each table, one for each model, and why any is not fresh."""
        tables: list[Row] = [
            {"table": table.name, "rows": table.rows, "loaded (UTC)": _seconds(table.loaded_at)}
            for table in self.tables
        ]
        models: list[Row] = [
            {
                "model": model.name,
                "kind": model.kind,
                "source": " ".join(model.source.split()),
                "state": model.state,
                "last run (UTC)": _seconds(model.last_run["started_at"]),
                "mode": model.last_run["mode"],
                "seconds": round(model.last_run["seconds"], 1),
            }
            for model in self.models
        ]
        reasons = [f"{m.name} is {m.state}: {m.reason}" for m in self.models if m.reason]
        return tables, models, reasons

    def _repr_html_(self) -> str:
        tables, models, reasons = self.overview()
        return notebook.render("status", tables=tables, models=models, reasons=reasons)


def _seconds(moment: datetime | None) -> datetime | None:
    return moment and moment.replace(microsecond=0)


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
        engine, kind = DuckDBEngine(connection), kinds.kind(model.kind)
        reason = Builder(connection, engine, kind, model, model).staleness()
    except (CoveyError, duckdb.Error) as error:
        return "broken", first_line(error)
    return "stale" if reason else "fresh", reason


def _tables(connection: Connection, own_schemas: set[str]) -> list[TableStatus]:
    listed = relations.listed(connection).items()
    tables = [table for table, is_table in listed if is_table and table[0] not in own_schemas]
    rows = (
        connection.execute(render("catalog/table_sizes", tables=tables)).fetchall()
        if tables
        else []
    )
    return [TableStatus(relations.label((schema, name)), *rest) for schema, name, *rest in rows]
