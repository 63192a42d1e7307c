"""Keeps erased IDs out of followed tables, without keeping the IDs themselves.

An erasure leaves a salted hash in `covey.erased`, with the settings of the model that it was made
in. Those say which columns hold IDs, even after the model has been changed or dropped.
"""

import json
import secrets
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from covey import kinds
from covey.catalog import ownership, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.catalog.relations import Table
from covey.engines import Row
from covey.errors import CoveyError
from covey.runtime.columns import Columns
from covey.templates import Sql, ident, render


@dataclass(frozen=True)
class Reader:
    """How a model finds the IDs in one of its sources."""

    kind: str
    settings: dict[str, object]
    is_nodes: bool
    spellings: list[Any]  # Of the keys that are cleaned.

    def mentions(self, relation: Sql, columns: Columns) -> Sql:
        """A SELECT of each ID in the relation: place (the rowid), id and id_type."""
        kind = kinds.kind(self.kind)
        assert kind.mentions
        if columns.named("rowid"):
            raise CoveyError(
                f"{columns.source} has a column named rowid, which hides DuckDB's. Rename it."
            )
        settings = kind.settings.from_options(self.settings)
        if not self.is_nodes:
            settings = settings.resolve(columns)
        return kind.mentions(
            settings, {"spellings": self.spellings}, relation, columns, self.is_nodes
        )


def readers(model: Model) -> list[Reader]:
    """One for each of the model's sources."""
    spellings = model.state.get("spellings", [])
    return [Reader(model.kind, model.settings, n > 0, spellings) for n in range(len(model.sources))]


def remember(
    connection: Connection, table: Table, reader: Reader, meanings: list[Row], id_type: str | None
) -> None:
    """`meanings` are the spellings of the ID, as `keys.meanings` gives them."""
    earlier = records.rows_about(connection, "erased", table)
    salt = earlier[0]["salt"] if earlier else secrets.token_hex(16)
    named = {"table_schema": table[0], "table_name": table[1], "erased_at": records.now()}
    for meaning in meanings:
        own_type = id_type or meaning["only_type"]
        if meaning["only_type"] and meaning["only_type"].lower() != str(own_type).lower():
            continue
        digest = sha256(f"{salt}{meaning['id']}".encode()).hexdigest()
        row = {"reader": json.dumps(vars(reader)), "id_type": own_type, "digest": digest}
        if not any(row.items() <= known.items() for known in earlier):
            records.insert(connection, "erased", [row | named | {"salt": salt}])


def last_rowid(connection: Connection, table: Table) -> int:
    """Where the table ends, so that `delete_again` can tell the rows that come next."""
    if not records.rows_about(connection, "erased", table):
        return -1
    select = f"select coalesce(max(rowid), -1) from {ident(*table)}"
    return int(connection.execute(select).fetchall()[0][0])


def delete_again(connection: Connection, table: Table, *, erased_from: Table, after: int) -> int:
    """Deletes and counts the rows past a rowid that hold an ID that was erased from a table."""
    salts = {r["reader"]: r["salt"] for r in records.rows_about(connection, "erased", erased_from)}
    deleted = 0
    for reader, salt in salts.items():
        columns = Columns(ownership.columns_of(connection, table), relations.label(erased_from))
        new_rows = Sql(f"(select rowid, * from {ident(*table)} where rowid > {after})")
        try:
            mentions = Reader(**json.loads(reader)).mentions(new_rows, columns)
        except CoveyError as error:
            raise CoveyError(f"Erased IDs must stay out of the new rows, but {error}") from None
        given = {"table": table, "erased_from": erased_from, "reader": reader, "salt": salt}
        statement = render("operations/erase/delete_again", mentions=mentions, **given)
        deleted += connection.execute(statement).fetchall()[0][0]
    return deleted
