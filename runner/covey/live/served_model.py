"""One model that may take rows: its index, and the folds that bring its results up to date.

A model has a thread of its own, for its folds and whatever else takes long. Whoever commits rows or
changes an index holds the lock `writing`. So does a fold while it takes its snapshot, which then
has just the rows of the backlog.
"""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from math import inf
from typing import Any

from covey import kinds
from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError
from covey.live.loaded_index import LoadedIndex
from covey.live.target import Cells, Target
from covey.runtime.builder import Builder
from covey.runtime.live import GivenId, NeedsSlowPath, TooLarge
from covey.runtime.loan import Loan
from covey.templates import ident, render

# A fold starts this long after its first row. It waits longer if folds take long, so that they use
# only a share of the machine. A read doesn't wait for either.
FOLD_SECONDS = 2.0
FOLD_SHARE = 0.1
# The longest that a model with --as-of now lags the clock while no ring is due to come apart.
MAX_CLOCK_LAG_SECONDS = 60
_LONGEST_FOLD_DELAY = 30.0
_RETRY_SECONDS = 600.0  # Of the slow path, after which an index that was refused is tried again.
_MOST_ROWS_HELD = 100_000

log = logging.getLogger("covey.server")


@dataclass
class Backlog:
    """What has happened since the last fold's snapshot."""

    rows: list[Cells] = field(default_factory=list)
    needs_scan: bool = False  # Whether the source may have changed in other ways too.
    since: float = inf  # When it first gave cause for a fold.
    is_marked: bool = False  # Whether `covey.unfolded` has a row that says so.
    goes_first: bool = False  # Whether its fold must start before the table gets another row.


class ServedModel:
    def __init__(
        self,
        name: str,
        cursor: Connection,
        writing: threading.RLock,
        claim_run_id: Callable[[int], int],
    ) -> None:
        self.name, self.cursor = name, cursor
        self._writing, self._claim_run_id = writing, claim_run_id
        self.thread = ThreadPoolExecutor(1, f"model {name}")
        self.target: Target | None = None  # None if it takes no rows.
        self.index: LoadedIndex | None = None
        self.backlog = Backlog(needs_scan=True)
        self.is_ready = False  # Whether `target` and `index` are known to be right.
        self.is_wanted = self._is_lent = False  # By a command.
        self.follows_clock = False
        self._folding_since = inf  # The `since` of the backlog that is being folded.
        self.slow_seconds_left = 0.0  # Until the slow path has cost as much as loading an index.
        self._folded: Model | None = None  # As the last fold left it.
        self._fold_seconds = self._load_seconds = 0.0
        self._places = count()
        self._fold_ended = threading.Condition()
        self._is_fold_queued = self._is_closed = False
        self._last_failure = ""
        self.open()

    # Under `writing`.

    def unfolded_rows(self, *, has_rows: bool) -> list[tuple[Any, ...]]:
        """What the next commit is to add to `covey.unfolded`."""
        given = self.index.groups.given if self.index else []
        if has_rows and not (given or self.backlog.is_marked):
            given = [GivenId(None)]
        return [(self.name, next(self._places), *row) for row in given]

    def keep(self, rows: list[Cells]) -> None:
        """Takes note of a commit that added these rows, and the `unfolded_rows`."""
        if rows or (self.index and self.index.groups.given):
            self.backlog.is_marked = True
            self.backlog.rows += rows
            self.call_for_fold(needs_scan=len(self.backlog.rows) > _MOST_ROWS_HELD)
        if self.index:
            self.index.groups.keep()
            if self.index.groups.is_full:
                self.drop_index(for_a_while=False)

    def take_back(self) -> None:
        if self.index and not self.index.groups.take_back():
            self.drop_index(for_a_while=True)

    def drop_index(self, *, for_a_while: bool) -> None:
        """Loading it after each row that it can't take would be slower than having none."""
        if self.index:
            self.index, self.slow_seconds_left = None, self._load_seconds * for_a_while

    def call_for_fold(self, *, needs_scan: bool = False) -> None:
        self.backlog.since = min(self.backlog.since, time.monotonic())
        if needs_scan:
            self.backlog.rows, self.backlog.needs_scan = [], True

    def lose_track(self) -> None:
        """For when the source may have changed in any way."""
        self.drop_index(for_a_while=False)
        self.call_for_fold(needs_scan=True)
        self.is_ready = False

    # From any thread.

    @property
    def behind_since(self) -> float:
        return min(self.backlog.since, self._folding_since)

    @property
    def fold_time(self) -> float:
        delay = max(FOLD_SECONDS, self._fold_seconds / FOLD_SHARE)
        return self.backlog.since + min(delay, _LONGEST_FOLD_DELAY)

    def fold_soon(self) -> None:
        with self._fold_ended:
            if not (self._is_fold_queued or self._is_closed):
                self._is_fold_queued = True
                self.thread.submit(self._fold_when_due)

    def wait_for_fold(self, moment: float) -> None:
        """Waits until the results have all that came before a moment, unless a command has them."""
        with self._fold_ended:
            while self.behind_since <= moment and not (self._is_lent or self._is_closed):
                self.fold_soon()
                self._fold_ended.wait()

    def close(self) -> None:
        with self._fold_ended:
            self._is_closed = True
            self._fold_ended.notify_all()
        self.thread.shutdown()

    # On its own thread.

    def lend(self, loan: Loan, steps: threading.Semaphore, with_source: bool) -> None:
        """Lets a command change the model, and perhaps its source.

        It releases `steps` when the command may start, and again when the model is back.
        """
        self.is_wanted = True
        self.fold_if_behind()
        with self._writing, self._fold_ended:
            was_ready, self.is_ready, self._is_lent = self.is_ready, False, True
            self._fold_ended.notify_all()
        steps.release()
        loan.ended.wait()
        try:
            with self._writing:
                self.is_wanted = self._is_lent = False
                self.backlog.needs_scan |= with_source and not loan.is_unused
                if self.backlog.rows:  # The command may have seen some of them.
                    self.call_for_fold(needs_scan=True)
                self.is_ready = was_ready and loan.is_unused
            if not self.is_ready:
                self.slow_seconds_left = 0
                self.open()
        finally:
            steps.release()

    def open(self) -> None:
        """Reads its definition and its table's shape again."""
        model, target = records.find_model(self.cursor, self.name), None
        if model:
            with suppress(CoveyError):
                target = Target.open(self.cursor, model)
        is_here = model and model.engine["name"] == "duckdb"
        self.follows_clock = bool(model and is_here and kinds.settings_of(model).follows_clock)
        with self._writing:
            if _shape(target) != _shape(self.target):
                self.backlog.rows, self.backlog.needs_scan = [], True
                self.drop_index(for_a_while=False)
                self.target = target
            if self.index and not (model and self._resume(model)):
                self.drop_index(for_a_while=False)

    def builder(self, model: Model, as_of: datetime | None = None) -> Builder:
        engine, kind = DuckDBEngine(self.cursor), kinds.kind(model.kind)
        moment = str(as_of) if as_of and self.follows_clock else None
        return Builder(
            self.cursor, engine, kind, model, model, as_of=moment, claim_run_id=self._claim_run_id
        )

    def is_stale(self) -> bool:
        """Whether something other than the server's own rows and the clock has outdated it."""
        if not self.backlog.needs_scan or self.backlog.since < inf:
            return False
        with database.transaction(self.cursor):
            builder = self.builder(records.model(self.cursor, self.name))
            if self.follows_clock:
                return bool(builder.source_change())
            is_stale = bool(builder.staleness())
        with self._writing:
            self.backlog.needs_scan = is_stale or self.backlog.since < inf
        return is_stale

    def fold_if_behind(self) -> None:
        """If it fails, the model is stale, and its next request is told why."""
        try:
            if self.backlog.since < inf:
                self._fold()
        except Exception as error:
            if str(error) != self._last_failure:
                is_bug = not isinstance(error, CoveyError)
                log.warning("%s keeps its old results: %s", self.name, error, exc_info=is_bug)
            self._last_failure, self.follows_clock = str(error), False

    def catch_up(self) -> None:
        """Refreshes it. The index stays only if the source turns out not to have changed."""
        if self.backlog.needs_scan or not self.index:
            self._fold()

    def load_index(self, budget: int) -> LoadedIndex | None:
        """After a fold. Rows that other models have taken since then are in the backlog."""
        start, target = time.monotonic(), self.target
        assert target and target.kind.live and self._folded
        given = self._folded, target.settings, ident(*target.table), target.types, budget
        try:
            if not target.is_only_input:
                raise NeedsSlowPath("its --nodes may change with each row")
            with database.explained():
                groups = target.kind.live.load_index(self.cursor, *given)
        except (NeedsSlowPath, CoveyError) as cause:
            advice = " Raise --memory to make room." if isinstance(cause, TooLarge) else ""
            log.warning("%s takes the slow path, because %s.%s", self.name, cause, advice)
            self.slow_seconds_left = _RETRY_SECONDS
            return None
        self._load_seconds = time.monotonic() - start
        return LoadedIndex(groups, target, self.builder(self._folded).run)

    def _fold_when_due(self) -> None:
        try:
            if self.backlog.since == inf and self.follows_clock and self._lags_clock():
                with self._writing:
                    self.call_for_fold()
            self.fold_if_behind()
        finally:
            with self._fold_ended:
                self._is_fold_queued = False
                self._fold_ended.notify_all()

    def _fold(self) -> None:
        """An ordinary refresh, which is told of the new rows if they are the only change."""
        start = time.monotonic()
        try:
            with ExitStack() as transaction:
                with self._writing, self._fold_ended:
                    backlog, self._folding_since = self.backlog, self.backlog.since
                    self.backlog, target = Backlog(), self.target
                    index = self.index.groups if self.index and self.is_ready else None
                    as_of, groups = (index.as_of, index.groups) if index else (None, None)
                    transaction.enter_context(database.transaction(self.cursor))
                    model = records.model(self.cursor, self.name)  # This takes the snapshot.
                builder, appended = self.builder(model, as_of), None
                if target and target.is_only_input and not backlog.needs_scan:
                    appended = target.staged(backlog.rows)
                build = builder.refresh(appended=appended)
                is_sound = groups is None or groups == self._count_groups()
        except BaseException:
            with self._writing:
                self.backlog.rows, self.backlog.needs_scan, self.is_ready = [], True, False
            raise
        finally:
            with self._fold_ended:
                self._folding_since, self._fold_seconds = inf, time.monotonic() - start
                self._fold_ended.notify_all()
        self._folded = builder.model
        if not is_sound:
            log.warning("The index of %s differs from its results, and is dropped.", self.name)
        if not is_sound or (index is None and build.mode != "fresh"):
            with self._writing:
                self.drop_index(for_a_while=False)

    def _lags_clock(self) -> bool:
        """For --as-of now: whether the results have to be brought up to the present."""
        model = records.model(self.cursor, self.name)
        now, settings = records.now(), kinds.settings_of(model)
        lag = now - datetime.fromisoformat(model.state["as_of"])
        if lag.total_seconds() > MAX_CLOCK_LAG_SECONDS:
            return settings.depends_on_clock or model.state["left_out"] > 0
        if self.index or not settings.depends_on_clock:
            return False
        table = ident(model.name, "_groups")
        due = render(f"{model.kind}/live/due", table=table, now=now, settings=settings)
        return bool(self.cursor.execute(due).fetchall())

    def _resume(self, model: Model) -> bool:
        """Whether the index still fits after whatever a command has done."""
        before = self._folded
        assert self.index and before
        if model.run_id == before.run_id:
            return True
        self._folded = model
        sizes = [
            {name: (own["rows"], own["digest"]) for name, own in run.fingerprint.items()}
            for run in (before, model)
        ]
        is_alike = sizes[0] == sizes[1] and before.settings == model.settings
        with suppress(NeedsSlowPath):
            return is_alike and self.index.groups.resume(self.cursor, before.state, model.state)
        return False

    def _count_groups(self) -> int:
        return len(self.cursor.sql(f"from {ident(self.name, '_groups')}"))


def _shape(target: Target | None) -> object:
    return target and (target, [*target.types])  # Two dictionaries are equal in any order.
