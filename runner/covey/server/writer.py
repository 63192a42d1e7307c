"""Runs the changes that routes make, other than rows, one at a time."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any

from covey.server import limits
from covey.server.problems import Problem
from covey.workspace import Workspace


class Writer:
    def __init__(self, borrow: Callable[[], AbstractContextManager[Workspace]]) -> None:
        self._borrow = borrow
        self._thread = ThreadPoolExecutor(1, "writer")
        self._waiting: set[Future[Any]] = set()

    def run(self, task: Callable[[Workspace], object]) -> Future[Any]:
        if len(self._waiting) >= limits.MAX_WAITING_WRITES:
            message = f"{len(self._waiting):,} writes are waiting. Send this one again shortly."
            raise Problem(429, message, "queue")
        done = self._thread.submit(self._run, task)
        self._waiting.add(done)
        done.add_done_callback(self._waiting.discard)
        return done

    def close(self) -> None:
        """Finishes what waits."""
        self._thread.shutdown()

    def _run(self, task: Callable[[Workspace], object]) -> object:
        with self._borrow() as workspace:
            return task(workspace)
