"""Reads a SQLite file.

In SQLite each value has its own type, whatever its column declares. The driver guesses a column's
type from the first batch, rounds what it converts, and fails when a later batch differs. So a first
pass finds the types that each column holds, and each of those travels in a column of its own.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from covey.errors import CoveyError, excerpt
from covey.sources.databases.database import Database, Stream, driver_rows, needing_extra
from covey.templates import Sql

_BATCH_ROWS = 8192
_TYPES = {"integer": "BIGINT", "real": "DOUBLE", "text": "VARCHAR", "blob": "BLOB"}
_NUMBERS = {"integer", "real"}
# For a column with no values. SQLite's own rules, but it keeps a DATE as text or as a number.
_BY_DECLARATION = {"INT|BOOL": "integer", "BLOB": "blob", "REAL|FLOA|DOUB|NUM|DEC": "real"}


class SQLite(Database):
    format = "sqlite"
    has_column_types = False

    def __init__(self, connection: Any, exits: ExitStack) -> None:
        self._connection = connection
        self._exits = exits
        self._declared: list[tuple[str, str]] = []
        self._parameters: list[object] = []

    def fetch(self, query: Sql) -> list[tuple[Any, ...]]:
        return driver_rows(self._connection, query, self._parameters or None)

    def describe(self, query: Sql) -> list[str]:
        self.fetch(self.sql("view", query=query))
        self._declared = self.fetch(self.sql("columns"))
        return [name for name, _ in self._declared]

    def greatest(self, rows: Sql, position: int, after: str | None) -> str | None:
        [ends] = self.fetch(self.sql("ends", rows=rows, position=position))
        if ends[1] is None:
            return None
        values = [*ends, *([] if after is None else [_from_text(after)])]
        if len({float if isinstance(value, int) else type(value) for value in values}) > 1:
            raise CoveyError(
                f'The cursor "{self._declared[position][0]}" holds values of several types, such '
                f"as numbers and text. SQLite puts {excerpt(repr(ends[1]))} after every number, "
                "so later loads would miss rows. Correct the values, or choose another column.",
                "cursor",
            )
        return _as_text(ends[1])

    def value(self, text: str, position: int) -> Sql:
        """A parameter of every later query, since SQLite may round a real that is written out."""
        self._parameters.append(_from_text(text))
        return Sql(f"?{len(self._parameters)}")

    def read(self, rows: Sql, all_rows: Sql, stored: Mapping[int, str]) -> Stream:
        [found] = self.fetch(self.sql("types", rows=rows, width=len(self._declared)))
        held, values = [], []
        for position, listed in enumerate(found):
            types = set((listed or "").split(",")) - {"", "null"}
            type = _type(types, stored.get(position), self._declared[position][1])
            types = {name.removeprefix("long ") for name in types}
            held.append(sorted(types) or ["text"])
            values.append(self.sql("value", position=position, held=held[-1], type=type))
        cursor = self._exits.enter_context(self._connection.cursor())
        cursor.adbc_statement.set_options(**{"adbc.sqlite.query.batch_rows": str(_BATCH_ROWS)})
        cursor.execute(str(self.sql("read", rows=rows, held=held)), self._parameters or None)
        reader = cursor.fetch_record_batch()
        return Stream(reader.schema, self._checked(reader), values)

    def _checked(self, reader: Any) -> Iterator[Any]:
        """The batches without the row of examples. SQLite lets any bytes pass as text."""
        for number, batch in enumerate(reader):
            for name, column in zip(batch.schema.names, batch.columns, strict=True):
                try:
                    column.validate(full=True)
                except pa.ArrowInvalid:
                    name = self._declared[int(name[1:].partition("_")[0])][0]
                    raise CoveyError(
                        f'The column "{name}" holds text that is not UTF-8. Correct it, or load '
                        f'its bytes: in a --select, write cast("{name}" as blob).'
                    ) from None
            yield batch if number else batch.slice(1)


@contextmanager
def opened(path: Path, shown: str) -> Iterator[SQLite]:
    with needing_extra("sqlite", "SQLite"):
        from adbc_driver_sqlite import dbapi
    try:
        with dbapi.connect(f"{path.as_uri()}?mode=ro") as connection, ExitStack() as exits:
            database = SQLite(connection, exits)
            database.fetch(Sql("pragma busy_timeout = 5000"))  # Waits for a writer to commit.
            yield database
    except dbapi.Error as error:
        noise = r"(?is)^[A-Z_]+: |\[SQLite\] |Failed to [\w ]+: |\s*query( was)?: .*"
        raise CoveyError(f"{shown}: {excerpt(re.sub(noise, '', str(error)), 300)}") from None


def _type(held: set[str], stored: str | None, declared: str) -> str:
    """The type that keeps a column's values, and those of the type that is stored already.

    A `long integer` is one that a DOUBLE would round.
    """
    held = held | {name for name, type in _TYPES.items() if type == stored}
    if not held:
        found = (name for words, name in _BY_DECLARATION.items() if re.search(words, declared))
        held = {next(found, "text")}
    if held <= {"integer", "long integer"}:
        return "BIGINT"
    if held <= _NUMBERS:
        return "DOUBLE"
    return "BLOB" if held == {"blob"} else "VARCHAR"


def _as_text(value: object) -> str:
    """Text that would be taken for another type is put in quotes: 7 is `7`, and "7" is `'7'`."""
    if isinstance(value, bytes):
        return f"x'{value.hex()}'"
    return f"'{value}'" if isinstance(value, str) and _from_text(value) != value else str(value)


def _from_text(text: str) -> object:
    if re.fullmatch(r"-?[0-9]{1,19}", text):
        return int(text)
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?(e[-+][0-9]+)?", text):
        return float(text)
    if re.fullmatch(r"x'([0-9a-f]{2})*'", text):
        return bytes.fromhex(text[2:-1])
    return text[1:-1] if re.fullmatch(r"(?s)'.*'", text) else text
