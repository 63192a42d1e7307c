"""The requests that wait, in order of arrival.

The receiver's thread does only what is quick. Anything else is set *aside*: it runs on the model's
own thread while the model's requests wait, and those of other models go on.
"""

import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from covey.live.admission import NotYet
from covey.live.served_model import ServedModel, log
from covey.live.target import Delivery, Target

MAX_WAITING = 256  # For each model.
_ROWS_AT_ONCE = 2_000


class Busy(Exception):
    """The line is full."""


@dataclass(eq=False)
class Job:
    model: str
    rows: Sequence[object] = ()
    stores: bool = True
    task: Callable[[ServedModel], object] | None = None  # What to do instead of taking rows.
    done: Future[Any] = field(default_factory=Future)
    not_before: float = 0.0
    fitted: tuple[Target, Delivery] | None = None


class Line:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._jobs: list[Job] = []
        self._aside = Counter[str]()  # How many tasks keep each model's requests waiting.
        self._is_closing = False

    def __len__(self) -> int:
        return len(self._jobs)

    def wait_until_idle(self, seconds: float | None = None) -> bool:
        """Waits until nothing is set aside, as the loading of the indexes is at the start."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._aside.total(), seconds)

    def is_aside(self, model: str) -> bool:
        return self._aside[model] > 0

    def join(self, job: Job) -> Future[Any]:
        job.done.set_running_or_notify_cancel()  # A caller that hangs up can't withdraw it.
        with self._changed:
            if sum(other.model == job.model for other in self._jobs) >= MAX_WAITING:
                raise Busy(f"{MAX_WAITING:,} writes are waiting. Send this one again shortly.")
            self._jobs.append(job)
            self._changed.notify_all()
        return job.done

    def next_jobs(self, until: float) -> list[Job] | None:
        """The first job that can go, and those that can share its commit. None once all is done."""
        with self._changed:
            while not (jobs := self._ready()) and time.monotonic() < until:
                if self._is_closing and not self._jobs:
                    return None
                times = [job.not_before for job in self._jobs if not self._aside[job.model]]
                self._changed.wait(min([until, *times]) - time.monotonic())
            return jobs

    def settle(self, job: Job, outcome: object) -> None:
        """Gives a job its answers or its error."""
        if isinstance(outcome, NotYet):
            job.not_before = time.monotonic() + outcome.args[0]
        elif not job.done.done():
            with self._changed:
                self._jobs.remove(job)
            if isinstance(outcome, Exception):
                job.done.set_exception(outcome)
            else:
                job.done.set_result(outcome)

    def set_aside(
        self, model: ServedModel, task: Callable[[], None], job: Job | None = None
    ) -> None:
        """If the task fails, that is the job's outcome."""

        def run() -> None:
            try:
                task()
            except Exception as error:
                if job is None or job.done.done():
                    log.exception("The server failed on %s.", model.name)
                else:
                    self.settle(job, error)
            finally:
                with self._changed:
                    self._aside[model.name] -= 1
                    self._changed.notify_all()

        with self._changed:
            self._aside[model.name] += 1
            model.thread.submit(run)

    def close(self) -> None:
        with self._changed:
            self._is_closing = True
            self._changed.notify_all()

    def _ready(self) -> list[Job]:
        now, jobs, rows = time.monotonic(), list[Job](), 0
        for job in self._jobs:
            if job.not_before > now or self._aside[job.model]:
                continue
            if not jobs or job.model == jobs[0].model:
                if job.task or not job.stores or rows >= _ROWS_AT_ONCE:
                    return jobs or [job]
                jobs.append(job)
                rows += len(job.rows)
        return jobs
