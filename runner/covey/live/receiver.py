"""Takes requests in their order, as many at a time as can share an update."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime

import duckdb

from covey import kinds
from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.catalog.relations import Table
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError, first_line
from covey.live.refusals import Conflict, Refusal
from covey.live.request_batch import RequestBatch
from covey.live.target import Delivery, Target
from covey.runtime.builder import Builder
from covey.templates import Sql, ident, render

Outcome = list[Row] | CoveyError

# The longest that a model with --as-of now lags the clock while no ring is due to come apart.
MAX_CLOCK_LAG_SECONDS = 60


class Receiver:
    """For one thread, which must call `forget` after any change that it makes by other means.

    An update takes the receiver's word that the new rows are the only change. So a model gets an
    ordinary `refresh` before its first rows, and again once something else has changed its source.
    """

    def __init__(self, connection: Connection, refresh: Callable[[str], object]) -> None:
        self._connection = connection
        self._refresh = refresh
        self._current: dict[str, Target] = {}

    def forget(self) -> None:
        self._current.clear()

    def receive(self, name: str, requests: Sequence[Sequence[object]]) -> dict[int, Outcome]:
        """Settles some of the requests, at least one, and gives their outcomes by position.

        The rows of those that it answers are committed. The others are to be offered again.
        """
        try:
            target = self._target(name)
        except CoveyError as error:
            return dict.fromkeys(range(len(requests)), error)
        outcomes: dict[int, Outcome] = {}
        deliveries: dict[int, Delivery] = {}
        for position, rows in enumerate(requests):
            try:
                delivery = target.fit(rows)
            except Refusal as refusal:
                outcomes[position] = refusal
                continue
            if not (delivery.widens and deliveries):
                deliveries[position] = delivery
            if delivery.widens:  # That rebuilds the model, so it goes alone.
                break
        if deliveries:
            settled = self._store_first(target, list(deliveries.values()))
            outcomes.update(zip(deliveries, settled, strict=False))
        return outcomes

    def follow_clock(self, name: str) -> None:
        """Brings a model with --as-of now up to the present, if that is due."""
        connection = self._connection
        model = records.model(connection, name)
        if not _lags_clock(connection, model):
            return
        if target := self._current.get(name):
            with database.transaction(connection):
                nothing = Sql(f"(from {ident(*target.table)} where false)")
                engine = DuckDBEngine(connection)
                Builder(connection, engine, target.kind, model, model).refresh(appended=nothing)
        else:
            self._refresh(name)
        self._forget_readers(name)

    def _target(self, name: str) -> Target:
        if name not in self._current:
            target = Target.open(self._connection, records.model(self._connection, name))
            try:
                self._refresh(name)
            except CoveyError as error:
                raise Conflict(str(error), "model") from None
            self._forget_readers(name)
            self._current[name] = target
        return self._current[name]

    def _store_first(self, target: Target, deliveries: list[Delivery]) -> Sequence[Outcome]:
        """Where a batch fails its first half is tried, until the failure is one request's."""
        while True:
            try:
                with database.transaction(self._connection):
                    answers = _store(self._connection, target, deliveries)
            except CoveyError as error:
                if len(deliveries) == 1:
                    return [error]
                deliveries = deliveries[: len(deliveries) // 2]
                continue
            self._forget_readers(target.name, target.table)
            if deliveries[0].widens:
                del self._current[target.name]
            return answers

    def _forget_readers(self, model: str, grown: Table | None = None) -> None:
        """Forgets the other models that may read the table that grew, or any model's results."""
        for other in list(self._current.values()):
            plain_schemas = ("main", other.table[0])
            if other.name != model and any(
                table is None or table == grown or table[0] not in plain_schemas
                for table in other.reads
            ):
                del self._current[other.name]


def _lags_clock(connection: Connection, model: Model) -> bool:
    now, settings = records.now(), kinds.settings_of(model)
    if (now - datetime.fromisoformat(model.state["as_of"])).total_seconds() > MAX_CLOCK_LAG_SECONDS:
        return settings.depends_on_clock or model.state["left_out"] > 0
    due = render("rings/live/due", table=ident(model.name, "_groups"), now=now, settings=settings)
    return settings.depends_on_clock and bool(connection.execute(due).fetchall())


def _store(connection: Connection, target: Target, deliveries: list[Delivery]) -> list[list[Row]]:
    """Tells the faults of the rows from those of the machine, which stay plain CoveyErrors."""
    try:
        return RequestBatch(connection, target, deliveries).store()
    except Refusal:
        raise
    except (
        CoveyError,
        duckdb.IntegrityError,
        duckdb.DataError,
        duckdb.DependencyException,
    ) as error:
        message = first_line(error)
        name = re.search(r'column "(.+?)"|key "(.+?):|failed: \S+\.(\S+)|CHECK\(+"?(\w+)', message)
        field = next(filter(None, name.groups())) if name else None
        sort = Conflict if "uplicate key" in message else Refusal
        raise sort(message, field if field in target.types else None) from None
