"""Settles what a source's text means: a table, a view or one SELECT."""

from dataclasses import dataclass

import duckdb

from covey import spare
from covey.catalog.database import Connection
from covey.engines.duckdb import is_select
from covey.errors import CoveyError, did_you_mean, first_line
from covey.sources.selects import for_caller
from covey.templates import Sql, ident, render

Table = tuple[str, str]  # A schema and a name.


@dataclass(frozen=True)
class Source:
    text: str  # As a model stores it, and as messages name it.
    relation: Sql  # What follows FROM.
    table: Table | None  # None for a view or a SELECT, whose rows Covey can't change.
    for_views: Sql | None = (
        None  # As `relation`, for a stored view. None if only Spark can read it.
    )


def listed(connection: Connection) -> dict[Table, bool]:
    """The workspace's tables (True) and views (False)."""
    rows = connection.execute(render("catalog/relations")).fetchall()
    return {(schema, name): is_table for schema, name, is_table in rows}


def label(table: Table) -> str:
    return table[1] if table[0] == "main" else ".".join(table)


def find_relation(connection: Connection, text: str) -> tuple[Table, bool] | None:
    wanted = text.strip().lower()
    for (schema, name), is_table in listed(connection).items():
        spellings = [f"{s}.{n}" for s in (schema, ident(schema)) for n in (name, ident(name))]
        spellings += [name, ident(name)] if schema == "main" else []
        if wanted in (spelling.lower() for spelling in spellings):
            return (schema, name), is_table
    return None


def resolve(connection: Connection, text: str) -> Source:
    if found := find_relation(connection, text):
        table, is_table = found
        return Source(text, ident(*table), table if is_table else None, ident(*table))
    if is_select(text):
        select = Sql(f"(\n{_without_terminator(text)}\n)")
        return Source(text, Sql(for_caller(select)), None, select)
    if len(text.split()) == 1 and is_select(f"from {text}") and _is_attached(connection, text):
        return Source(text, Sql(text), None, Sql(text))
    if text.lower().split()[1:] or "(" in text:
        try:
            spare.statements(text)
        except duckdb.Error as error:
            raise CoveyError(
                f"The source is not a table, a file or a valid SELECT: {first_line(error)}"
            ) from None
        raise CoveyError("A source must be a table, a view, a file or exactly one SELECT.")
    names = [label(table) for table in listed(connection) if _is_public(table)]
    raise CoveyError(
        f'There is no table or view "{text}".'
        + (did_you_mean(text, names) or " Load it with covey load, or see covey status.")
    )


def _is_public(table: Table) -> bool:
    return table[0] != "covey" and not table[1].startswith("_")


def _is_attached(connection: Connection, text: str) -> bool:
    """Whether the name is of a temporary table, or of one in another attached database."""
    return bool(connection.execute(render("catalog/attached", name=text)).fetchall())


def _without_terminator(select: str) -> str:
    """Cuts at a closing semicolon, which a comment may follow."""
    encoded = select.encode()
    for offset, _ in reversed(duckdb.tokenize(select)):
        if encoded[offset : offset + 1] == b";":
            encoded = encoded[:offset]
        elif not encoded[offset:].startswith((b"--", b"/*")):
            break
    return encoded.decode()
