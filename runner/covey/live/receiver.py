"""Takes requests in order, on one thread, and lets commands have a model to themselves."""

import threading
import time
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from functools import partial
from typing import Any

from covey import kinds
from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.errors import CoveyError
from covey.live import labels, quick, slow
from covey.live.line import Job, Line
from covey.live.refusals import Conflict, Refusal
from covey.live.served_model import ServedModel, log
from covey.live.statements import Statements
from covey.live.target import Delivery, Target
from covey.pinning import pinned
from covey.runtime.live import NeedsSlowPath
from covey.runtime.loan import Loan
from covey.templates import ident

_TICK_SECONDS = 0.5


class Receiver:
    """Every change to the workspace must go through it, or be made inside `hold`."""

    def __init__(self, connection: Connection) -> None:
        self._exits, self._making = ExitStack(), threading.Lock()
        [(self._database,)] = connection.execute("select current_database()").fetchall()
        self._idle = self._exits.enter_context(connection.cursor())
        self._statements = Statements(self._own_cursor())
        self._writing = threading.RLock()  # See `served_model.py`.
        self._last_run_id = 0
        self.line, self.models = Line(), dict[str, ServedModel]()
        self.take_stock()
        self._thread = threading.Thread(target=self._work, name="receiver", daemon=True)
        self._thread.start()

    def receive(self, name: str, rows: Sequence[object], *, stores: bool = True) -> Future[Any]:
        """The answers for some rows, once they are committed."""
        return self.line.join(Job(name, rows, stores))

    def label(self, name: str, record_id: str, label: bool, at: datetime | None) -> Future[Any]:
        def task(model: ServedModel) -> object:
            connection, others = self._statements.connection, self._neighbours(model)
            return labels.set_label(connection, model, others, record_id, label, at)

        return self.line.join(Job(name, task=task))

    def wait_for_folds(self) -> None:
        """Returns once the results have all that has been answered."""
        now = time.monotonic()
        for model in self.models.values():
            model.wait_for_fold(now)

    def kept_current(self) -> set[str]:
        """The models that lack nothing, but for the rows that have come since the last fold."""
        models = self.models.values()
        return {model.name for model in models if model.is_ready and not model.backlog.needs_scan}

    @contextmanager
    def hold(self, names: Collection[str] | None = None) -> Iterator[Loan]:
        """Folds the models that have or read one of these names, or all, and lends them out."""
        loan, steps, lent = Loan(), threading.Semaphore(0), 0
        try:
            with self._writing:  # So that no request is half done.
                for model in self.models.values():
                    reads = names is None or _may_read(model.target, names)
                    if reads or model.name.lower() in map(str.lower, names or ()):
                        self.line.set_aside(model, partial(model.lend, loan, steps, reads))
                        lent += 1
            for _ in range(lent):
                steps.acquire()
            yield loan
        finally:
            loan.ended.set()
        for _ in range(lent):
            steps.acquire()

    def take_stock(self) -> None:
        """Finds the models that have come and gone, and loads the index of each that is fresh."""
        with self.cursor() as cursor:
            names = [m.name for m in records.models(cursor) if kinds.kind(m.kind).live]
        before = self.models
        models = {
            name: before.get(name)
            or ServedModel(name, self._own_cursor(), self._writing, self.claim_run_id)
            for name in names
        }
        with self._writing:
            self.models = models
            for model in models.values():
                if not model.is_ready:
                    self.line.set_aside(model, partial(self._prepare_if_fresh, model))
        for name in before.keys() - models.keys():
            before[name].close()

    def claim_run_id(self, free: int) -> int:
        with self._making:
            self._last_run_id = max(free, self._last_run_id + 1)
            return self._last_run_id

    def cursor(self) -> Connection:
        """Another connection to the workspace, for the caller to close."""
        with self._making:
            cursor = self._idle.cursor()  # Making a cursor of a busy connection would wait for it.
        return cursor.execute(f"use {ident(self._database)}")

    def close(self) -> None:
        """Finishes what waits, folds it, and stops."""
        self.line.close()
        self._thread.join()
        self.wait_for_folds()
        for model in self.models.values():
            model.close()
        self._exits.close()

    def _work(self) -> None:
        next_tick = time.monotonic()
        while (jobs := self.line.next_jobs(until=next_tick)) is not None:
            with self._writing:
                if jobs and not self.line.is_aside(jobs[0].model):
                    try:
                        self._serve(jobs)
                    except Exception as error:
                        self.line.settle(jobs[0], error)
                if time.monotonic() >= next_tick:
                    self._tick()
                    next_tick = time.monotonic() + _TICK_SECONDS

    def _serve(self, jobs: list[Job]) -> None:
        model, first = self.models.get(jobs[0].model), jobs[0]
        if model is None:
            raise self._why_no_rows(first.model)
        if not model.is_ready or (not model.index and model.slow_seconds_left <= 0):
            self.line.set_aside(model, partial(self._prepare_for_rows, model), first)
        elif first.task:
            self.line.settle(first, first.task(model))
        elif self._fit(model, first).widens or not self._decide_quickly(model, jobs):
            self.line.set_aside(model, partial(self._decide_slowly, model, first), first)

    def _decide_quickly(self, model: ServedModel, jobs: list[Job]) -> bool:
        """Where a batch fails its first half is tried, until the failure is one request's."""
        deliveries = []
        with suppress(Refusal):  # That one is refused when it comes first.
            for job in jobs:
                if self._fit(model, job).widens:
                    break
                deliveries.append(self._fit(model, job))
        others, stores = self._neighbours(model), jobs[0].stores
        while model.index and deliveries:
            try:
                answers = quick.decide(self._statements, model, others, deliveries, stores=stores)
            except Exception as error:
                if len(deliveries) == 1 and not isinstance(error, NeedsSlowPath):
                    raise
                deliveries = deliveries[: len(deliveries) // 2]
                continue
            for job, own in zip(jobs, answers, strict=False):
                self.line.settle(job, own)
            return True
        return False

    def _decide_slowly(self, model: ServedModel, job: Job) -> None:
        start = time.monotonic()
        model.fold_if_behind()  # Before the lock is taken, so that other models wait less.
        with self._writing:
            model.fold_if_behind()
            if not model.is_ready:
                return
            delivery, others = self._fit(model, job), self._neighbours(model)
            answers, added = slow.decide(model, delivery, stores=job.stores)
            if added:
                model.drop_index(for_a_while=True)
            model.slow_seconds_left -= time.monotonic() - start
            if job.stores and delivery.widens:
                for own in (model, *others):
                    own.lose_track()
            elif added:
                quick.pass_on(self._statements, others, added)
            self.line.settle(job, answers)

    def _prepare_if_fresh(self, model: ServedModel) -> None:
        with suppress(CoveyError):
            if model.target and not model.is_ready and not model.is_stale():
                self._prepare(model)

    def _prepare_for_rows(self, model: ServedModel) -> None:
        model.open()
        if model.target is None:
            raise self._why_no_rows(model.name)
        try:
            self._prepare(model)
        except CoveyError as error:
            raise Conflict(str(error), "model") from None

    def _prepare(self, model: ServedModel) -> None:
        """Brings the results up to date, and gives the model an index if it can have one."""
        model.catch_up()
        index = None
        if not model.index and model.slow_seconds_left <= 0:
            indexes = filter(None, (own.index for own in self.models.values()))
            taken = sum(own.groups.nbytes for own in indexes)
            index = model.load_index(database.memory_limit(model.cursor) - taken)
        with self._writing:
            model.is_ready = not model.backlog.needs_scan  # Or its table has changed meanwhile.
            if index and model.is_ready:
                model.index, missed, model.backlog.rows = index, model.backlog.rows, []
                quick.pass_on(self._statements, [model], missed)

    def _tick(self) -> None:
        for model in self.models.values():
            if model.follows_clock and not self.line.is_aside(model.name):
                self._follow_clock(model)
            if model.fold_time <= time.monotonic():
                model.fold_soon()

    def _follow_clock(self, model: ServedModel) -> None:
        try:
            if model.index and model.is_ready:
                if model.index.groups.tick(records.now()):
                    model.call_for_fold()
                quick.pass_on(self._statements, [model], [])
        except Exception as error:
            log.warning("%s takes the slow path for a while: %s", model.name, error)
            model.drop_index(for_a_while=True)
        model.fold_soon()

    def _fit(self, model: ServedModel, job: Job) -> Delivery:
        assert model.target
        if not job.fitted or job.fitted[0] is not model.target:
            with database.explained():
                job.fitted = model.target, model.target.fit(self._statements.connection, job.rows)
        return job.fitted[1]

    def _neighbours(self, model: ServedModel) -> list[ServedModel]:
        """The other models on the same table."""
        table = model.target and model.target.table
        others = (other for other in self.models.values() if other is not model)
        return [other for other in others if other.target and other.target.table == table]

    def _why_no_rows(self, name: str) -> CoveyError:
        try:
            with self.cursor() as cursor:
                Target.open(cursor, records.model(cursor, name))
        except CoveyError as error:
            return Conflict(str(error), "model")
        return CoveyError(f"{name} is being defined. Send this request again.")

    def _own_cursor(self) -> Connection:
        cursor = self._exits.enter_context(self.cursor())
        self._exits.enter_context(pinned(cursor))
        return cursor


def _may_read(target: Target | None, names: Collection[str]) -> bool:
    """Whether one of the names may be that of a table that a model reads, or of its schema."""
    given = {part.strip().strip('"').lower() for name in names for part in (name, *name.split("."))}
    return any(
        table is None or given & ({table[0].lower(), table[1].lower()} - {"main"})
        for table in (target.reads if target else [])
    )
