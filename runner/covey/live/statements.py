"""Statements that run for every decision. Each is planned once, and takes its rows as JSON."""

import json
from typing import Any

from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.templates import Sql, literal

GIVEN = Sql("cast($1 as varchar)")  # Stands for the JSON in a statement's text.


def as_json(rows: Any) -> str:
    return json.dumps(rows, default=str, separators=(",", ":"))


class Statements:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._calls: dict[str, str] = {}

    def call(self, text: str, rows: Any) -> str:
        """A short statement that runs `text` on the rows."""
        if text not in self._calls:
            name = f"covey_{len(self._calls)}"
            self.connection.execute(f"prepare {name} as\n{text}")
            self._calls[text] = f"execute {name}" + "({})" * (GIVEN in text)
        return self._calls[text].format(literal(as_json(rows)))

    def rows(self, text: str, rows: Any) -> list[Row]:
        return fetch_rows(self.connection, self.call(text, rows))
