"""What a workspace has to publish, whatever the destination."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import duckdb
from duckdb.sqltypes import DuckDBPyType

from covey.catalog import records
from covey.catalog.database import Connection
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, first_line
from covey.runtime import definitions
from covey.templates import Sql, ident, render


@dataclass(frozen=True)
class Column:
    name: str
    type: DuckDBPyType
    comment: str | None


@dataclass(frozen=True)
class Result:
    """One of a model's tables or views."""

    name: str
    relation: Sql
    comment: str | None
    columns: list[Column]
    holds_rows: bool


@dataclass(frozen=True)
class Offer:
    """What one model has to publish."""

    model: records.Model
    results: list[Result]
    withheld: list[str]  # The results that hold source columns, where those were not asked for.
    stamp: dict[str, Any]  # While this stays the same, so do the results.

    def stamp_of(self, result: Result) -> dict[str, Any]:
        """While this stays the same, so does that one result."""
        return self.stamp | {"rows": self.stamp["rows"].get(result.name)}


def offers(connection: Connection, *, with_rows: bool) -> list[Offer]:
    runs = {run["model"]: run for run in fetch_rows(connection, render("catalog/last_runs"))}
    found = []
    for model in records.models(connection):
        public = sorted(name for name in tables(connection, model) if not name.startswith("_"))
        withheld = [name for name in public if holds_rows(model, name) and not with_rows]
        results = [describe(connection, model, name) for name in public if name not in withheld]
        stamp = {
            "kind": model.kind,
            "run_id": model.run_id,
            "started_at": str(runs[model.name]["started_at"]),
            "definitions": model.definitions,
            # A source column that the model doesn't group by can change without a new run.
            "rows": {r.name: _fingerprint(connection, r) for r in results if r.holds_rows},
        }
        found.append(Offer(model, results, withheld, stamp))
    return found


def withheld(offered: list[Offer]) -> list[str]:
    return [f"{offer.model.name}.{name}" for offer in offered for name in offer.withheld]


def tables(connection: Connection, model: records.Model) -> set[str]:
    """The names of the tables and views that the model made, private ones included."""
    return definitions.contents(connection, model.name, macros=False).keys() & model.objects


def holds_rows(model: records.Model, name: str) -> bool:
    """Whether `results.toml` marks a table or view as holding columns of the source."""
    return bool(definitions.results(model.kind).get(name, {}).get("holds_rows"))


def describe(connection: Connection, model: records.Model, name: str) -> Result:
    relation = ident(model.name, name)
    select = render("operations/publish/comments", schema=model.name, name=name)
    comments = dict(connection.execute(select).fetchall())
    found = columns(connection, relation, comments)
    return Result(name, relation, comments.get(None), found, holds_rows(model, name))


def columns(connection: Connection, relation: Sql, comments: dict[str, str]) -> list[Column]:
    with reading():
        rows = connection.sql(f"select * from {relation}")
    return [
        Column(column, type, comments.get(column))
        for column, type in zip(rows.columns, rows.types, strict=True)
    ]


@contextmanager
def reading() -> Iterator[None]:
    """Explains a result that reads a table or a column which someone has dropped."""
    try:
        yield
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise CoveyError(
            f"A result can't be read, so nothing was published. Run covey refresh --full. "
            f"({first_line(error)})"
        ) from None


def _fingerprint(connection: Connection, result: Result) -> str:
    select = render("operations/publish/fingerprint", result=result)
    shape = [(column.name, str(column.type)) for column in result.columns]
    return f"{connection.execute(select).fetchall()[0]} {shape}"
