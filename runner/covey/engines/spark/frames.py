"""Converts between Spark's types and DuckDB's."""

import re

import duckdb
import pyarrow as pa
from duckdb.sqltypes import DuckDBPyType
from pyspark.sql import Column, DataFrame, types
from pyspark.sql.pandas.types import to_arrow_schema

_NAMES = {
    "BIGINT": types.LongType(),
    "BLOB": types.BinaryType(),
    "BOOLEAN": types.BooleanType(),
    "DATE": types.DateType(),
    "DOUBLE": types.DoubleType(),
    "FLOAT": types.FloatType(),
    "INTEGER": types.IntegerType(),
    "SMALLINT": types.ShortType(),
    "TIMESTAMP": types.TimestampNTZType(),
    "TINYINT": types.ByteType(),
    "VARCHAR": types.StringType(),
}


def duckdb_name(sort: types.DataType) -> str:
    if isinstance(sort, types.ArrayType):
        return f"{duckdb_name(sort.elementType)}[]"
    if isinstance(sort, types.StructType):
        return f"STRUCT({', '.join(f'{f.name} {duckdb_name(f.dataType)}' for f in sort.fields)})"
    if isinstance(sort, types.TimestampType):
        return "TIMESTAMP"
    names = (name for name, known in _NAMES.items() if type(known) is type(sort))
    return next(names, sort.simpleString().upper())


def spark_type(sort: str | DuckDBPyType) -> types.DataType:
    sort = duckdb.sqltype(sort) if isinstance(sort, str) else sort
    if sort.id == "decimal":
        return types.DecimalType(*map(int, re.findall(r"\d+", str(sort))))
    if sort.id not in ("list", "struct"):
        return _NAMES[str(sort)]
    parts = [(name, spark_type(part)) for name, part in sort.children]  # type: ignore[arg-type]
    if sort.id == "list":
        return types.ArrayType(parts[0][1])
    return types.StructType([types.StructField(name, part) for name, part in parts])


def exported_as(duckdb_type: str) -> str:
    """The nearest type whose Parquet Spark reads as DuckDB wrote it."""
    if item := re.fullmatch(r"(.*)\[\d*\]", duckdb_type):
        return f"{exported_as(item[1])}[]"
    if re.fullmatch(r"TIMESTAMP_(S|MS|NS)", duckdb_type):
        return "TIMESTAMP"
    if duckdb_type.endswith("HUGEINT"):
        return "DECIMAL(38, 0)"
    if duckdb_type in _NAMES or re.match(r"U.*INT|DECIMAL|TIMESTAMP|STRUCT|MAP", duckdb_type):
        return duckdb_type
    return "VARCHAR"


def without_zones(frame: DataFrame) -> DataFrame:
    """Times as they leave Spark: in UTC, as plain TIMESTAMP."""
    return _recast(frame, types.TimestampType(), types.TimestampNTZType())


def with_zones(frame: DataFrame) -> DataFrame:
    """Times as the steps see them."""
    return _recast(frame, types.TimestampNTZType(), types.TimestampType())


def to_arrow(frame: DataFrame) -> pa.Table:
    if hasattr(DataFrame, "toArrow"):
        return frame.toArrow()
    batches = frame._collect_as_arrow()  # All that Spark 3.5 has.
    return pa.Table.from_batches(batches, None if batches else to_arrow_schema(frame.schema))


def column(frame: DataFrame, name: str) -> Column:
    """Unquoted, a dot in the name would mean a field of a struct."""
    return frame["`" + name.replace("`", "``") + "`"]


def _recast(frame: DataFrame, old: types.DataType, new: types.DataType) -> DataFrame:
    names = [field.name for field in frame.schema.fields if field.dataType == old]
    columns = {name: column(frame, name).cast(new) for name in names}
    return frame.withColumns(columns) if columns else frame
