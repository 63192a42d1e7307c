"""The one thread that changes the workspace. Requests wait for it in line."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from covey.errors import CoveyError
from covey.live import Receiver
from covey.server import limits
from covey.server.problems import Problem
from covey.workspace import Workspace

# Callers that were just answered tend to send again at once. Waiting this long for them lets one
# update serve them all, rather than two halves in turn. A lone caller never waits.
_GATHER_SECONDS = 0.03
_ROWS_AT_ONCE = 2_000
_TICK_SECONDS = 1.0

_log = logging.getLogger("covey.server")


@dataclass(eq=False)
class _Job:
    model: str = ""
    rows: Sequence[object] = ()
    task: Callable[[Workspace], object] | None = None
    done: Future[Any] = field(default_factory=Future)


class Writer:
    """`clocked` are the models with --as-of now, whose keys expire while no rows arrive."""

    def __init__(self, workspace: Workspace, clocked: Sequence[str]) -> None:
        self._workspace = workspace
        self._receiver = Receiver(workspace.connection, partial(workspace.refresh, pull=False))
        self._clocked = list(clocked)
        self._line: list[_Job] = []
        self._changed = threading.Condition()
        self._closing = False
        self._thread = threading.Thread(target=self._work, name="writer", daemon=True)
        self._thread.start()

    def receive(self, model: str, rows: Sequence[object]) -> Future[Any]:
        """The answers for some rows, once they are committed."""
        return self._join(_Job(model, rows))

    def run(self, task: Callable[[Workspace], object]) -> Future[Any]:
        """The result of any other change, made in its turn."""
        return self._join(_Job(task=task))

    def close(self) -> None:
        """Finishes what waits, and stops."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()

    def _join(self, job: _Job) -> Future[Any]:
        job.done.set_running_or_notify_cancel()  # A caller that hangs up can't withdraw it.
        with self._changed:
            if len(self._line) >= limits.MAX_WAITING_WRITES:
                message = f"{len(self._line):,} writes are waiting. Send this one again shortly."
                raise Problem(429, message, "queue")
            self._line.append(job)
            self._changed.notify()
        return job.done

    def _work(self) -> None:
        next_tick, callers = time.monotonic(), 1
        while True:
            with self._changed:
                self._wait_for(callers, _GATHER_SECONDS)
                self._wait_for(1, next_tick - time.monotonic() if self._clocked else None)
                if self._closing and not self._line:
                    return
                jobs = self._next_jobs()
            if jobs:
                callers = self._settle(self._outcomes(jobs))
            if self._clocked and time.monotonic() >= next_tick:
                self._follow_clocks()
                next_tick = time.monotonic() + _TICK_SECONDS

    def _wait_for(self, jobs: int, seconds: float | None) -> None:
        self._changed.wait_for(lambda: len(self._line) >= jobs or self._closing, seconds)

    def _next_jobs(self) -> list[_Job]:
        """A task alone, or else the rows that wait for one model, up to the next task."""
        jobs: list[_Job] = []
        rows = 0
        for job in self._line:
            if job.task or rows >= _ROWS_AT_ONCE:
                return jobs or [job]
            if job.model == self._line[0].model:
                jobs.append(job)
                rows += len(job.rows)
        return jobs

    def _outcomes(self, jobs: list[_Job]) -> dict[_Job, object]:
        first = jobs[0]
        try:
            if first.task:
                self._receiver.forget()
                return {first: first.task(self._workspace)}
            found = self._receiver.receive(first.model, [job.rows for job in jobs])
            return {jobs[position]: outcome for position, outcome in found.items()}
        except Exception as error:
            # Nothing says whose fault it was, so each is tried alone.
            return self._outcomes([first]) if len(jobs) > 1 else {first: error}

    def _settle(self, outcomes: dict[_Job, object]) -> int:
        """Hands the outcomes over, and returns how many callers were in line with them."""
        with self._changed:
            callers = len(self._line)
            self._line = [job for job in self._line if job not in outcomes]
        for job, outcome in outcomes.items():
            if isinstance(outcome, Exception):
                job.done.set_exception(outcome)
            else:
                job.done.set_result(outcome)
        return callers

    def _follow_clocks(self) -> None:
        for name in list(self._clocked):
            try:
                self._receiver.follow_clock(name)
            except Exception as error:
                self._clocked.remove(name)
                is_bug = not isinstance(error, CoveyError)
                _log.warning("%s stops following the clock: %s", name, error, exc_info=is_bug)
