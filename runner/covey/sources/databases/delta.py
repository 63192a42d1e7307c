"""Reads the newest version of a Delta table, through the DataFusion engine inside `deltalake`."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from covey.errors import CoveyError, excerpt
from covey.sources.databases.database import (
    Database,
    SourceTable,
    Stream,
    as_they_come,
    needing_extra,
)
from covey.templates import Sql, ident


class Delta(Database):
    """A database of one table, which has the name of its folder."""

    format = "delta"

    def __init__(self, path: Path, shown: str) -> None:
        with needing_extra("delta", "A Delta table"):
            from deltalake import DeltaTable, QueryBuilder
        self._name = path.name
        self._shown = shown
        self._cursor_type = ""
        with self._explained():
            self._engine = QueryBuilder().register(str(ident(self._name)), DeltaTable(path))

    def fetch(self, query: Sql) -> list[tuple[Any, ...]]:
        with self._explained():
            return [tuple(row.values()) for row in self._run(query).read_all().to_pylist()]

    def tables(self) -> list[SourceTable]:
        return [SourceTable(None, self._name)]

    def describe(self, query: Sql) -> list[str]:
        self._query = query
        with self._explained():
            return list(self._run(Sql(f"{query} limit 0")).schema.names)

    def value(self, text: str, position: int) -> Sql:
        width = len(self.describe(self._query))
        [(type,)] = self.fetch(self.sql("type", query=self._query, width=width, position=position))
        return self.sql("value", text=text, type=type)

    def read(self, rows: Sql, all_rows: Sql, stored: Mapping[int, str]) -> Stream:
        with self._explained():
            stream = as_they_come(self._run(rows))
        return Stream(stream.schema, self._batches(stream.batches), stream.values)

    def _batches(self, batches: Iterator[Any]) -> Iterator[Any]:
        with self._explained():
            yield from batches

    def _run(self, query: Sql) -> Any:
        return pa.RecordBatchReader.from_stream(self._engine.execute(str(query)))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:  # The library raises plain Exception too.
            cause = " ".join(str(error).split())
            if "table '" in cause and "not found" in cause:
                cause = f"in a --select, the table has the name of its folder: {ident(self._name)}."
            elif missing := re.search(r"([^/ ]+\.parquet) not found", cause):
                cause = f"its log lists a file that is not there: {missing[1]}. Restore that file."
            raise CoveyError(f"{self._shown}: {excerpt(cause, 300)}") from None
