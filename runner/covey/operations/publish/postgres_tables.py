"""The table that a result becomes in PostgreSQL: its name, its types and its indexes."""

import re
from dataclasses import dataclass
from typing import cast

from duckdb.sqltypes import DuckDBPyType

from covey.errors import CoveyError
from covey.operations.publish.results import Offer, Result

_MAX_NAME_BYTES = 63  # PostgreSQL cuts a longer name short, without an error.
_ID_NAME = re.compile(r"(id|tag)(_[ab])?|.*_id|key_value|source|target")
_ID_TYPES = ("integer", "bigint", "text", "uuid")

# By DuckDB's name for a type, the name that PostgreSQL's `format_type` gives. The rest are text.
_TYPES = {
    duckdb_type: postgres_type
    for postgres_type, duckdb_types in {
        "boolean": ["boolean"],
        "smallint": ["tinyint", "utinyint", "smallint"],
        "integer": ["usmallint", "integer"],
        "bigint": ["uinteger", "bigint"],
        "numeric": ["ubigint", "hugeint", "uhugeint", "bignum"],
        "real": ["float"],
        "double precision": ["double"],
        "bytea": ["blob"],
        "bit varying": ["bit"],
        "uuid": ["uuid"],
        "date": ["date"],
        "time without time zone": ["time", "time_ns"],
        "time with time zone": ["time with time zone"],
        "timestamp without time zone": ["timestamp", "timestamp_s", "timestamp_ms", "timestamp_ns"],
        "timestamp with time zone": ["timestamp with time zone"],
        "interval": ["interval"],
        "jsonb": ["struct", "tuple", "map"],
    }.items()
    for duckdb_type in duckdb_types
}
# The driver sends these as they are. It would spoil some values of the others, which go as text.
_SENT_AS_THEY_ARE = ("boolean", "smallint", "integer", "bigint", "float", "double", "blob")


@dataclass(frozen=True)
class Column:
    name: str
    comment: str | None
    duckdb_type: DuckDBPyType
    type: str

    @property
    def travels_as_text(self) -> bool:
        return self.duckdb_type.id not in _SENT_AS_THEY_ARE

    @property
    def is_id(self) -> bool:
        return bool(_ID_NAME.fullmatch(self.name.lower())) and self.type in _ID_TYPES


@dataclass(frozen=True)
class Table:
    name: str
    offer: Offer
    result: Result
    columns: list[Column]

    @property
    def label(self) -> str:
        """The result's name in the workspace."""
        return f"{self.offer.model.name}.{self.result.name}"


def tables(offers: list[Offer]) -> list[Table]:
    """Names are in lower case, so that a query need not quote them."""
    found: dict[str, Table] = {}
    for offer in offers:
        for result in offer.results:
            columns = [Column(c.name, c.comment, c.type, _type(c.type)) for c in result.columns]
            table = Table(f"{offer.model.name}_{result.name}".lower(), offer, result, columns)
            check_name(table.name, "Give the model a shorter name.")
            for column in columns:
                check_name(column.name, f"Rename that column of {table.label} in the source.")
            if table.name in found:
                raise CoveyError(
                    f"{found[table.name].label} and {table.label} would both be the table "
                    f"{table.name}. Give one of the models another name."
                )
            found[table.name] = table
    return list(found.values())


def check_name(name: str, advice: str) -> None:
    if not 0 < len(name.encode()) <= _MAX_NAME_BYTES:
        raise CoveyError(
            f'"{name}" can\'t be a name in PostgreSQL, where names have 1 to {_MAX_NAME_BYTES} '
            f"bytes. {advice}"
        )


def _type(type: DuckDBPyType) -> str:
    if type.id in ("list", "array"):
        element = _type(cast(DuckDBPyType, type.children[0][1]))
        # The rows of a PostgreSQL array must all have one length, so a list of lists is JSON.
        return "jsonb" if element == "jsonb" or element.endswith("[]") else f"{element}[]"
    if type.id == "decimal":
        return "numeric({precision},{scale})".format(**dict(type.children))
    return "jsonb" if str(type) == "JSON" else _TYPES.get(type.id, "text")
