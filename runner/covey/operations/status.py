"""What a workspace holds, and which of its models are stale."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import duckdb

from covey import kinds, notebook
from covey.catalog import dependencies, origins, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import CoveyError, first_line
from covey.masking import masked
from covey.operations import follow
from covey.pinning import pinned
from covey.runtime.builder import Builder
from covey.sources import file_states
from covey.templates import render


@dataclass(frozen=True)
class TableStatus:
    name: str
    rows: int
    loaded_at: datetime | None
    follows: str | None = None  # The files or the database that a refresh pulls it from.
    warning: str | None = None  # Of files that match and are not loaded.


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
            | ({"follows": table.follows} if any(t.follows for t in self.tables) else {})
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
        return tables, models, [*reasons, *filter(None, (table.warning for table in self.tables))]

    def _repr_html_(self) -> str:
        tables, models, reasons = self.overview()
        return notebook.render("status", tables=tables, models=models, reasons=reasons)


def _seconds(moment: datetime | None) -> datetime | None:
    return moment and moment.replace(microsecond=0)


def status(connection: Connection, current: Collection[str] = ()) -> Status:
    """`current` names the models that a server keeps up to date."""
    with pinned(connection):
        return _status(connection, current)


def _status(connection: Connection, current: Collection[str]) -> Status:
    defined = {model.name: model for model in records.models(connection)}
    runs = {run["model"]: run for run in fetch_rows(connection, render("catalog/last_runs"))}
    needs = dependencies.needs(connection, list(defined.values()))
    sources = origins.listed(connection)
    unloaded = {
        table: follow.unloaded(connection, table, origin) for table, origin in sources.items()
    }
    to_pull = [table for table, files in unloaded.items() if files and sources[table].follow]
    found: dict[str, ModelStatus] = {}
    for name in dependencies.in_order(needs, defined):
        model = defined[name]
        state, reason = ("fresh", None) if name in current else _freshness(connection, model)
        behind = sorted(n for n in needs[name] or () if found[n].state in ("stale", "broken"))
        if state == "fresh" and behind:
            state, reason = "stale", f"it reads {behind[0]}, which is {found[behind[0]].state}"
        for table in to_pull:
            if state == "fresh" and dependencies.may_read(connection, [model], table):
                state, reason = "stale", unloaded[table]
        found[name] = ModelStatus(name, model.kind, masked(model.source), state, reason, runs[name])
    tables = []
    for schema, name, rows, loaded_at in _tables(connection, {"covey", *defined}):
        origin, warning, follows = sources.get((schema, name)), unloaded.get((schema, name)), None
        if origin and origin.follow:
            follows = masked(", ".join(map(file_states.shown, origin.sources)))
            warning = warning and f"{warning}. Run covey refresh."
        elif origin and warning:
            warning = f"{warning}. {follow.advice(connection, (schema, name), origin)}"
        tables.append(
            TableStatus(relations.label((schema, name)), rows, loaded_at, follows, warning)
        )
    return Status(tables, list(found.values()))


def source_change(connection: Connection, model: Model) -> str | None:
    """How the model's source has changed since its last run. Only a refresh can ask Spark."""
    if model.engine["name"] != "duckdb":
        return None
    engine, kind = DuckDBEngine(connection), kinds.kind(model.kind)
    return Builder(connection, engine, kind, model, model).source_change()


def _freshness(connection: Connection, model: Model) -> tuple[str, str | None]:
    if model.engine["name"] != "duckdb":
        return "unknown", "only a refresh asks Spark whether the source changed"
    try:
        engine, kind = DuckDBEngine(connection), kinds.kind(model.kind)
        reason = Builder(connection, engine, kind, model, model).staleness()
    except (CoveyError, duckdb.Error) as error:
        return "broken", first_line(error)
    return "stale" if reason else "fresh", reason


def _tables(connection: Connection, own_schemas: set[str]) -> list[tuple[Any, ...]]:
    listed = relations.listed(connection).items()
    tables = [table for table, is_table in listed if is_table and table[0] not in own_schemas]
    if not tables:
        return []
    return connection.execute(render("catalog/table_sizes", tables=tables)).fetchall()
