"""Turns numbers of over 38 digits into text, since DuckDB would round them to a DOUBLE."""

from decimal import Decimal
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from covey.sources.inputs import Input
from covey.sources.source_rows import sql_path
from covey.templates import render

MAX_DIGITS = 38


def exact_parquet(cursor: DuckDBPyConnection, file: Input) -> Path:
    """The file itself, or a copy of it in which such columns are text."""
    select = render("sources/wide_decimals", path=sql_path(file.path), most=MAX_DIGITS)
    if not cursor.execute(select).fetchall():
        return file.path
    import pyarrow.parquet as pq

    copy = file.scratch.path()
    with pq.ParquetFile(file.path) as original:
        schema = _with_text(original.schema_arrow)
        with pq.ParquetWriter(copy, schema) as writer:
            for batch in original.iter_batches():
                writer.write_batch(batch.cast(schema))
    return copy


def exact_arrow(table: Any) -> Any:
    schema = _with_text(table.schema)
    return table if schema == table.schema else table.cast(schema)


def exact_pandas(frame: Any, types: dict[str, str]) -> Any:
    """`types` are those that DuckDB gives the frame. Python's own numbers may have any length."""
    for name in (name for name in frame if types.get(str(name)) == "DOUBLE"):
        column = frame[name]
        if column.dtype == object and any(map(_loses_digits, column.dropna())):
            frame = frame.copy(deep=False)
            frame[name] = column.map(str, na_action="ignore")
    return frame


def _loses_digits(value: object) -> bool:
    return isinstance(value, int | Decimal) and Decimal(repr(float(value))) != value


def _with_text(schema: Any) -> Any:
    import pyarrow as pa

    def exact(type: Any) -> Any:
        if pa.types.is_list(type):
            inner = exact(type.value_type)
            return type if inner == type.value_type else pa.list_(inner)
        return pa.string() if pa.types.is_decimal256(type) else type

    return pa.schema(field.with_type(exact(field.type)) for field in schema)
