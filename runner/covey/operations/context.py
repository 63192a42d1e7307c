"""What every operation needs of an open workspace."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from covey.catalog import database
from covey.catalog.database import Connection
from covey.engines.spark.sessions import Launcher


@dataclass(frozen=True)
class Context:
    connection: Connection
    path: Path | None  # None where the workspace is in memory, or on the caller's connection.
    progress: Callable[[str], None]  # Told of each step as it starts.
    launcher: Launcher  # Holds the Spark session that a run starts, for the next to use.

    @contextmanager
    def writing(self, memory: str | None = None, threads: int | None = None) -> Iterator[None]:
        """One transaction, under the caps that the user asked for."""
        connection = self.connection
        with database.limited(connection, memory, threads), database.transaction(connection):
            yield
