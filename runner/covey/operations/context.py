"""What every operation needs of an open workspace."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from covey import kinds
from covey.catalog import database
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.engines.spark.sessions import Launcher
from covey.runtime.builder import Builder
from covey.runtime.loan import Loan

if TYPE_CHECKING:
    from covey.live import Receiver


@dataclass(frozen=True)
class Context:
    connection: Connection
    path: Path | None  # None where the workspace is in memory, or on the caller's connection.
    progress: Callable[[str], None]  # Told of each step as it starts.
    launcher: Launcher  # Holds the Spark session that a run starts, for the next to use.
    receiver: Receiver | None = None  # That of the server, where one is taking rows meanwhile.

    @contextmanager
    def writing(
        self,
        memory: str | None = None,
        threads: int | None = None,
        *,
        changes: Collection[str] | None = None,
    ) -> Iterator[Loan]:
        """One transaction, under the caps that the user asked for.

        `changes` names the models and tables that it may change, if that is known. A server's
        decisions on those wait for it, and all others go on.
        """
        connection = self.connection
        with (
            self.holding(changes) as loan,
            database.limited(connection, memory, threads),
            database.transaction(connection),
        ):
            yield loan

    def holding(self, names: Collection[str] | None) -> AbstractContextManager[Loan]:
        """Keeps a server's hands off these models and tables, or all."""
        return self.receiver.hold(names) if self.receiver else nullcontext(Loan())

    def kept_current(self) -> set[str]:
        """The models that a server keeps up to date, so that a new row doesn't make them stale."""
        return self.receiver.kept_current() if self.receiver else set()

    def claim_run_id(self, free: int) -> int:
        return self.receiver.claim_run_id(free) if self.receiver else free

    def builder(self, model: Model) -> Builder:
        """For a run of a stored model in the workspace's own DuckDB."""
        engine, kind = DuckDBEngine(self.connection), kinds.kind(model.kind)
        return Builder(
            self.connection,
            engine,
            kind,
            model,
            model,
            progress=self.progress,
            claim_run_id=self.claim_run_id,
        )
