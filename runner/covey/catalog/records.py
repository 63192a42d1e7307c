"""Reads and writes the rows of the catalog's tables."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from covey.catalog.database import Connection
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, did_you_mean
from covey.templates import ident, render

_JSON_COLUMNS = ("settings", "engine", "state", "fingerprint", "objects", "plan")


@dataclass(frozen=True)
class Model:
    """A row of `covey.models`."""

    name: str
    kind: str
    source: str
    settings: dict[str, Any]
    engine: dict[str, Any] = field(default_factory=lambda: {"name": "duckdb"})
    run_id: int = 0
    state: dict[str, Any] = field(default_factory=dict)
    fingerprint: dict[str, Any] = field(default_factory=dict)
    objects: list[str] = field(default_factory=list)
    definitions: str = ""
    plan: list[dict[str, Any]] = field(default_factory=list)

    @property
    def sources(self) -> list[str]:
        return [self.source, *filter(None, [self.settings.get("nodes")])]


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def insert(connection: Connection, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        connection.execute(render("catalog/insert", table=ident("covey", table), rows=rows))


def rows_about(connection: Connection, about: str, table: tuple[str, str]) -> list[dict[str, Any]]:
    """The rows that the catalog's table `about` has for one of the user's tables."""
    return fetch_rows(connection, render("catalog/rows_about", about=about, table=table))


def replace_about(
    connection: Connection, about: str, table: tuple[str, str], rows: Sequence[Mapping[str, Any]]
) -> None:
    connection.execute(render("catalog/forget_about", about=about, table=table))
    insert(
        connection, about, [{"table_schema": table[0], "table_name": table[1], **r} for r in rows]
    )


def next_id(connection: Connection, table: str, column: str) -> int:
    select = render("catalog/next_id", table=ident("covey", table), column=column)
    return int(connection.execute(select).fetchall()[0][0])


def models(connection: Connection) -> list[Model]:
    rows = fetch_rows(connection, "select * from covey.models order by name collate C asc")
    return [Model(**row | {name: json.loads(row[name]) for name in _JSON_COLUMNS}) for row in rows]


def find_model(connection: Connection, name: str) -> Model | None:
    return next((model for model in models(connection) if model.name.lower() == name.lower()), None)


def model(connection: Connection, name: str) -> Model:
    if found := find_model(connection, name):
        return found
    names = [model.name for model in models(connection)]
    raise CoveyError(
        f'There is no model "{name}". '
        + (f"The models are: {', '.join(names)}." if names else "The workspace has no models yet.")
        + did_you_mean(name, names)
    )


def save_model(connection: Connection, model: Model, before: Model | None) -> None:
    row = _row(model)
    if before is None:
        insert(connection, "models", [row])
        return
    old = _row(before)
    if changes := {column: value for column, value in row.items() if value != old[column]}:
        connection.execute(render("catalog/update_model", name=before.name, changes=changes))


def forget_model(connection: Connection, name: str) -> None:
    """Its runs stay on record, so that a run's ID is never used again."""
    connection.execute(render("catalog/forget_model", name=name))


def declared_direction(connection: Connection, table: tuple[str, str]) -> bool | None:
    """Whether the graph file that a table was loaded from says that its edges lead one way."""
    [(directed,)] = connection.execute(render("catalog/declared_direction", table=table)).fetchall()
    return None if directed is None else bool(directed)


def _row(model: Model) -> dict[str, Any]:
    row = dict(vars(model))
    return row | {name: json.dumps(row[name], default=asdict) for name in _JSON_COLUMNS}
