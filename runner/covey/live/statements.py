"""Statements that run for every decision. Each is planned once, and takes its rows as JSON."""

from __future__ import annotations

import json
import time
from typing import TYPE_CHECKING, Any

from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.runtime.live import GIVEN
from covey.templates import literal

if TYPE_CHECKING:
    import pyarrow as pa

# Once any table is made or dropped, DuckDB plans an older statement on tables anew for each call.
_PLAN_SECONDS = 10


def as_json(rows: Any) -> str:
    return json.dumps(rows, default=str, separators=(",", ":"))


class Statements:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._names: dict[str, str] = {}
        self._planned_at: dict[str, float] = {}
        self._schemas: dict[str, pa.Schema] = {}

    def call(self, text: str, rows: Any) -> str:
        """A short statement that runs `text` on the rows."""
        name, now = self._names.setdefault(text, f"covey_{len(self._names)}"), time.monotonic()
        planned_at = self._planned_at.get(name)
        if planned_at is None or (now > planned_at + _PLAN_SECONDS and "insert into" in text):
            self.connection.execute(f"prepare {name} as\n{text}")
            self._planned_at[name] = now
        return f"execute {name}({literal(as_json(rows))})" if GIVEN in text else f"execute {name}"

    def rows(self, text: str, rows: Any) -> list[Row]:
        return fetch_rows(self.connection, self.call(text, rows))

    def arrow(self, text: str, rows: Any) -> pa.RecordBatch:
        """For a few rows, DuckDB's own export takes longer than a detour through Python."""
        import pyarrow as pa

        if text not in self._schemas:
            self._schemas[text] = self.connection.sql(self.call(text, [])).to_arrow_table().schema
        return pa.RecordBatch.from_pylist(self.rows(text, rows), self._schemas[text])
