"""Reads PostgreSQL.

The driver is exact only for the plainest types. It hands over `inet` and its like as raw bytes,
flattens arrays of several dimensions, and turns infinite dates into finite ones. So the server is
asked for its own text of every value that the driver would spoil.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from covey.sources.databases import postgres_connection
from covey.sources.databases.database import Database, Stream, driver_rows
from covey.sources.wide_numbers import MAX_DIGITS
from covey.templates import Sql, literal

_BATCH_BYTES = 4_000_000
_IO_STATUS = 10  # ADBC_STATUS_IO

# By PostgreSQL's name for a type: how its values travel, and the type in which they are stored.
_TYPES = {
    "bool": ("plain", "BOOLEAN"),
    "int2": ("plain", "SMALLINT"),
    "int4": ("plain", "INTEGER"),
    "int8": ("plain", "BIGINT"),
    "float4": ("plain", "FLOAT"),
    "float8": ("plain", "DOUBLE"),
    "text": ("plain", "VARCHAR"),
    "varchar": ("plain", "VARCHAR"),
    "bytea": ("plain", "BLOB"),
    "time": ("plain", "TIME"),
    "interval": ("plain", "INTERVAL"),
    "uuid": ("plain", "UUID"),
    "date": ("moment", "DATE"),
    "timestamp": ("moment", "TIMESTAMP"),
    "timestamptz": ("moment", "TIMESTAMPTZ"),
    "json": ("text", "JSON"),
    "jsonb": ("text", "JSON"),
}
# Their text is not that of a list: boxes are parted by semicolons, and vectors by spaces.
_ODD_ARRAYS = ("_box", "int2vector", "oidvector")


@dataclass(frozen=True)
class Column:
    travels_as: str = "text"
    """`plain`, `text`, or `moment`: plain where it is finite, and text where it is not."""
    type: str = "VARCHAR"
    """DuckDB's type for a value, or for an element if it is an array."""
    is_array: bool = False

    @property
    def may_not_fit(self) -> bool:
        """A DECIMAL has no NaN, a list has one dimension, and Arrow's hours end at 292 years."""
        return self.is_array or self.type.startswith(("DECIMAL", "INTERVAL"))


class Postgres(Database):
    format = "postgres"

    def __init__(self, connection: Any, exits: ExitStack) -> None:
        self._connection = connection
        self._exits = exits
        self._columns: list[Column] = []

    def fetch(self, query: Sql) -> list[tuple[Any, ...]]:
        return driver_rows(self._connection, query)

    def describe(self, query: Sql) -> list[str]:
        with self._connection.cursor() as cursor:
            schema = cursor.adbc_execute_schema(str(query))
        self._columns = [_column(field) for field in schema]
        return list(schema.names)

    def value(self, text: str, position: int) -> Sql:
        return literal(text)  # PostgreSQL gives a literal the type of what it is compared with.

    def read(self, rows: Sql, all_rows: Sql, stored: Mapping[int, str]) -> Stream:
        columns = list(self._columns)
        if doubtful := {i: column for i, column in enumerate(columns) if column.may_not_fit}:
            # What made a column text may be in the rows of an earlier load.
            searched = all_rows if "VARCHAR" in map(stored.get, doubtful) else rows
            [misfits] = self.fetch(self.sql("misfits", rows=searched, columns=doubtful))
            for position, has_misfit in zip(doubtful, misfits, strict=True):
                if has_misfit:
                    columns[position] = Column()
        cursor = self._exits.enter_context(self._connection.cursor())
        cursor.adbc_statement.set_options(
            **{"adbc.postgresql.batch_size_hint_bytes": str(_BATCH_BYTES)}
        )
        cursor.execute(str(self.sql("read", rows=rows, columns=columns)))
        reader = cursor.fetch_record_batch()
        values = [self.sql("value", position=i, column=column) for i, column in enumerate(columns)]
        return Stream(reader.schema, self._batches(reader), values)

    def _batches(self, reader: Any) -> Iterator[Any]:
        """A failure among the rows comes as Arrow's error. `connect` explains only the driver's."""
        try:
            yield from reader
        except (OSError, pa.ArrowInvalid) as error:
            raise self._connection.Error(str(error), status_code=_IO_STATUS) from None


@contextmanager
def opened(address: str) -> Iterator[Postgres]:
    with postgres_connection.connect(address) as connection, ExitStack() as exits:
        database = Postgres(connection, exits)
        with connection.cursor() as cursor:
            for statement in database.sql("begin").split(";"):
                cursor.adbc_statement.set_sql_query(str(statement))
                cursor.adbc_statement.execute_update()
        yield database


def _column(field: Any) -> Column:
    """The server describes a domain as the type that it is based on."""
    name = field.metadata[b"POSTGRESQL:type"].decode()
    if name in _ODD_ARRAYS:
        return Column()
    is_array = pa.types.is_list(field.type)
    name = name.removeprefix("_") if is_array else name
    column = Column(*_TYPES.get(name, ()))
    if name == "numeric":
        digits, scale = divmod(int(field.metadata.get(b"POSTGRESQL:typmod", -1)) - 4, 1 << 16)
        if scale <= digits <= MAX_DIGITS:
            column = Column("text", f"DECIMAL({digits},{scale})")
    return replace(column, is_array=is_array)
