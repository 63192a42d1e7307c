"""Writes a result as a Parquet file, from which a reader gets the same values."""

from pathlib import Path

from duckdb.sqltypes import DuckDBPyType

from covey.catalog.database import Connection
from covey.operations.publish import results
from covey.templates import Sql, literal, render

# Parquet would round a HUGEINT to a double and an INTERVAL to milliseconds, and drop an offset.
_AS_TEXT = {"hugeint", "uhugeint", "bignum", "bit", "interval", "time with time zone", "union"}


def write(connection: Connection, result: results.Result, path: Path) -> int:
    """Returns the number of rows."""
    as_text = [column.name for column in result.columns if _types_in(column.type) & _AS_TEXT]
    select = render(
        "operations/publish/parquet_rows", result=result, as_text=as_text, renamed=renamed(result)
    )
    with results.reading():
        return copy(connection, select, path)


def copy(connection: Connection, select: Sql, path: Path) -> int:
    statement = f"copy (\n{select}\n) to {literal(str(path))} (format parquet)"
    return int(connection.execute(statement).fetchall()[0][0])


def casts(result: results.Result) -> dict[str, str]:
    """The columns whose type Parquet lacks, each with the type that a reader casts it back to.

    An array of a fixed size is written as a list, and the others as text.
    A UNION stays text, since its text doesn't say which of its types a value has.
    """
    return {
        column.name: str(column.type)
        for column in result.columns
        if "union" not in (types := _types_in(column.type))
        and (types & _AS_TEXT or column.type.id == "array")
    }


def renamed(result: results.Result) -> dict[str, str]:
    """The name in the file of a column called `file_index`, which would hide DuckDB's own."""
    names = {column.name.lower(): column.name for column in result.columns}
    free = "file_index"
    while free in names:
        free += "_"
    return {names["file_index"]: free} if "file_index" in names else {}


def _types_in(type: DuckDBPyType) -> set[str]:
    if type.id not in ("list", "array", "struct", "tuple", "map"):
        return {type.id}
    inner = (child for _, child in type.children if isinstance(child, DuckDBPyType))
    return set().union(*map(_types_in, inner))
