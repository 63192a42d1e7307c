"""Which type a column gets: from its text, and where several files bring different types.

A column of text gets a type only if DuckDB prints every value of it back as it was written, so that
a cast to text always restores the file:

    7, 12       BIGINT
    7, 007      VARCHAR, since 007 would come back as 7
    0.5, 2.50   VARCHAR, since 2.50 would come back as 2.5

The rule itself is `prints_back` in `sql/lib/column_types.jinja`. This module runs it, and names the
families of DuckDB's types for the layers above.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from covey.sources.records import PADDING
from covey.templates import Sql, render

SAMPLE_ROWS = 200

TYPES_FROM_TEXT = ("BIGINT", "DOUBLE", "DATE", "TIMESTAMP", "BOOLEAN")
INTEGER_BITS = {"TINYINT": 8, "SMALLINT": 16, "INTEGER": 32, "BIGINT": 64, "HUGEINT": 128}
"""DuckDB's signed integer types. Each has an unsigned twin, whose name starts with U."""
FIT_IN_BIGINT = {"TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER"}

_PADDED_BIT, _FIRST_TYPE_BIT = 2, 4  # As `sql/sources/profile.sql` sets them.

Candidates = Mapping[int, list[str]]
"""By a column's position, the types that it may have besides VARCHAR."""


@dataclass(frozen=True)
class Profile:
    """What a pass over all rows found in a SELECT of the text columns `c0`, `c1`, ..."""

    types: list[str | None]
    """None for a column with no values."""
    is_padded: bool = False
    """Whether some value has spaces around it."""
    has_empty_rows: bool = False
    is_irregular: bool = False
    """Whether some row met the caller's `irregular` condition."""


def candidate_types(cursor: DuckDBPyConnection, texts: Sql, width: int) -> Candidates:
    """The types that the first rows leave possible. Trying all types on all rows would be slow."""
    query = render(
        "sources/candidate_types", rows=texts, width=width, types=TYPES_FROM_TEXT, count=SAMPLE_ROWS
    )
    found = dict(cursor.execute(query).fetchall())
    return {column: found.get(column, list(TYPES_FROM_TEXT)) for column in range(width)}


def profile(
    cursor: DuckDBPyConnection, texts: Sql, candidates: Candidates, irregular: Sql | None = None
) -> Profile:
    """Tries the candidate types on every row.

    Given an `irregular` condition, the same pass also looks for rows that meet it, and for padding.
    """
    query = render(
        "sources/profile", rows=texts, candidates=candidates, irregular=irregular, padding=PADDING
    )
    [(columns, has_empty_rows, is_irregular)] = cursor.execute(query).fetchall()
    types = []
    for bits, tried in zip(columns, candidates.values(), strict=True):
        by_bit = {_FIRST_TYPE_BIT << position: type for position, type in enumerate(tried)}
        types.append(by_bit.get(bits, "VARCHAR") if bits else None)
    is_padded = any(bits and bits & _PADDED_BIT for bits in columns)
    return Profile(types, is_padded, bool(has_empty_rows), bool(is_irregular))


def profile_clean(cursor: DuckDBPyConnection, texts: Sql, width: int) -> Profile:
    """The profile of rows that a reader has already split and trimmed."""
    return profile(cursor, texts, candidate_types(cursor, texts, width))


def is_integer(column_type: str) -> bool:
    return column_type.removeprefix("U") in INTEGER_BITS


def common_type(types: Iterable[str | None]) -> str | None:
    """The type that holds the values of all of these unchanged, if there is one.

    A None among them stands for a column with no values, which fits any type.
    """
    known = set(filter(None, types))
    if len(known) <= 1:
        return next(iter(known), "VARCHAR")
    if known <= FIT_IN_BIGINT:
        return "BIGINT"
    if lists := {type for type in known if type.endswith("]")}:
        return "VARCHAR[]" if lists == known else None
    if any(type.startswith(("STRUCT", "MAP")) for type in known):
        # Structs become JSON text, which is also how the objects of a JSON file are stored.
        has_objects = all(type.startswith(("STRUCT", "MAP", "JSON", "VARCHAR")) for type in known)
        return "VARCHAR" if has_objects else None
    return "DOUBLE" if known == {"FLOAT", "DOUBLE"} else "VARCHAR"
