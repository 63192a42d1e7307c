"""Reads another DuckDB file, in a DuckDB of its own, where a query can't see the workspace."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, first_line
from covey.pinning import pinned, setting
from covey.sources.databases import held_files
from covey.sources.databases.database import Database, Stream, as_they_come
from covey.sources.scratch import Scratch
from covey.templates import Sql, literal, render

_BATCH_ROWS = 32_768


class DuckDBFile(Database):
    format = "duckdb"

    def __init__(self, connection: DuckDBPyConnection, shown: str) -> None:
        self._connection = connection
        self._shown = shown

    def fetch(self, query: Sql) -> list[tuple[Any, ...]]:
        with _explained(self._shown):
            return self._connection.execute(self._single(query)).fetchall()

    def describe(self, query: Sql) -> list[str]:
        return [row[0] for row in self.fetch(Sql(f"describe {query}"))]

    def value(self, text: str, position: int) -> Sql:
        return literal(text)  # DuckDB gives a literal the type of what it is compared with.

    def read(self, rows: Sql, all_rows: Sql, stored: Mapping[int, str]) -> Stream:
        with _explained(self._shown):
            result = self._connection.sql(self._single(rows))
            stream = as_they_come(result.to_arrow_reader(_BATCH_ROWS))
        return Stream(stream.schema, self._batches(stream.batches), stream.values)

    def _batches(self, batches: Iterator[Any]) -> Iterator[Any]:
        with _explained(self._shown):
            yield from batches

    def _single(self, query: Sql) -> duckdb.Statement:
        statement, *others = self._connection.extract_statements(query)
        if others:
            raise CoveyError("--select takes one query, and this is several statements.", "select")
        return statement


@contextmanager
def opened(
    path: Path, shown: str, workspace: DuckDBPyConnection, scratch: Scratch
) -> Iterator[DuckDBFile]:
    _refuse_if_open(path, shown, workspace)
    config: dict[str, Any] = {
        name: setting(workspace, name) for name in ("threads", "memory_limit")
    }
    config |= {"temp_directory": str(scratch.path()), "autoinstall_known_extensions": False}
    with duckdb.connect(config=config) as connection, pinned(connection):
        database = DuckDBFile(connection, shown)
        with _explained(shown):
            connection.execute(database.sql("attach", path=str(path), name=path.stem))
        yield database


def _refuse_if_open(path: Path, shown: str, workspace: DuckDBPyConnection) -> None:
    """Opening the file again and closing it would release this process's lock on it."""
    found = path.stat()
    if (found.st_dev, found.st_ino) not in held_files():
        return
    [(own,)] = workspace.execute(render("sources/databases/workspace_file")).fetchall()
    if own and Path(own).exists() and path.samefile(own):
        raise CoveyError(
            f"{shown} is the workspace itself, so its tables need no load. "
            "Name one of them with --from."
        )
    raise CoveyError(
        f"{shown} is open in this program. Close that connection, or load a relation from it."
    )


@contextmanager
def _explained(shown: str) -> Iterator[None]:
    try:
        yield
    except (duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except (duckdb.Error, OSError) as error:
        if "Could not set lock" in str(error):
            raise CoveyError(
                f"Another program has {shown} open for writing. Close it there, and run this again."
            ) from None
        raise CoveyError(f"{shown}: {first_line(error)}") from None
