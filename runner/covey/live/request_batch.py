"""One transaction of the receiver: the first requests in line that can share an update.

Requests share one only if none can change another's answer. So each is judged exactly as if the
requests had been taken one by one.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import duckdb

from covey.catalog import records
from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import first_line
from covey.live.refusals import Conflict, Refusal
from covey.live.target import Delivery, Target
from covey.pinning import pinned_cursor
from covey.runtime.builder import Builder
from covey.runtime.columns import Columns
from covey.templates import Sql, ident, render

# Under --as-of now, a record this far ahead of the clock is waited for rather than refused.
MAX_CLOCK_SKEW_SECONDS = 2
_LARGEST_EXACT_DOUBLE = 2**53


class RequestBatch:
    """A row's `place` counts from 1 through all the deliveries, and a `request` from 0."""

    def __init__(
        self, connection: Connection, target: Target, deliveries: Sequence[Delivery]
    ) -> None:
        self.connection, self.target, self.settings = connection, target, target.settings
        assert target.kind.live
        self.live = target.kind.live
        self.table = ident(*target.table)
        self.rows = [row for delivery in deliveries for row in delivery.rows]
        self.widens = {n: self._exact_type(n, wider) for n, wider in deliveries[0].widens.items()}
        self.types = Columns(target.types | self.widens, target.types.source)
        self.origins = [(n, i) for n, d in enumerate(deliveries) for i in range(len(d.rows))]
        self.requests = len(deliveries)
        self.model = records.model(connection, target.name)
        self.rows_before = self.model.state.get("rows", 0)
        self.staged = Sql("")

    def store(self) -> list[list[Row]]:
        """The answers of as many requests as could be taken, which is at least one."""
        for name, wider in self.widens.items():
            types = {"given": self.target.types[name], "type": wider}
            self.connection.execute(
                render("sources/alter", table=self.table, name=name, change="widen", **types)
            )
        engine = DuckDBEngine(self.connection)
        builder = Builder(self.connection, engine, self.target.kind, self.model, self.model)
        staging = DuckDBEngine(self.connection)
        self._stage(staging)
        if self.requests > 1:
            self._keep_independent(builder)
        arrivals = self._ask(f"{self.model.kind}/live/arrivals")
        new = self._new_places(arrivals)
        if new:
            self._wait_for_clock(arrivals)
            appended = Sql(f"(\n{self._render('live/new_rows', places=new)}\n)")
            self.connection.execute(f"insert into {self.table} by name {appended}")
            # --nodes may be a view of the same table, and then it has changed too.
            is_only_change = not {None, self.target.table} & set(self.target.reads[1:])
            builder.refresh(appended=appended if is_only_change else None)
            self.model = builder.model
        answers = self._answers(set(new))
        staging.close()
        return answers

    def _exact_type(self, name: str, wider: str) -> str:
        """Text, where a DOUBLE would round one of a column's integers."""
        if wider != "DOUBLE":
            return wider
        select = render("live/largest", table=self.table, name=name)
        stored = self.connection.execute(select).fetchall()[0][0] or 0
        largest = max([stored, *(abs(Decimal(str(row.get(name) or 0))) for row in self.rows)])
        return wider if largest <= _LARGEST_EXACT_DOUBLE else "VARCHAR"

    def _stage(self, engine: DuckDBEngine) -> None:
        select = self._render("live/staged", rows=self.rows, origins=self.origins)
        try:
            self.staged = engine.store("staged", select).reference
        except (duckdb.ConversionException, duckdb.InvalidInputException) as error:
            name = self._uncastable() if self.requests == 1 else None
            place = f'"{name}"' if name else "its column"
            raise Refusal(f"A value does not fit {place}: {first_line(error)}", name) from None

    def _uncastable(self) -> str | None:
        """Asks on another connection, because the failure has ended this one's transaction."""
        with pinned_cursor(self.connection) as cursor:
            for name, column_type in self.types.items():
                only: Row = {"types": {name: column_type}, "defaults": {}}
                try:
                    cursor.execute(
                        self._render("live/staged", rows=self.rows, origins=self.origins, **only)
                    )
                except duckdb.Error:
                    return name
        return None

    def _keep_independent(self, builder: Builder) -> None:
        if self._need_own_updates(builder):
            self.requests = 1
        elif clash := self._ask("live/first_clash")[0]["request"]:
            self.requests = clash

    def _need_own_updates(self, builder: Builder) -> bool:
        run = replace(builder.run, log=[], plan=[], notes=[], warnings=[], _references={})
        run.bind("appended", self.staged)
        return self.live.needs_own_update(run, self.settings)

    def _new_places(self, arrivals: list[Row]) -> list[int]:
        """The rows to store: all but those that the table, or an earlier row, already holds."""
        if self.settings.numbers_rows:
            return [arrival["place"] for arrival in arrivals]
        stored = set()
        if doubtful := [arrival["place"] for arrival in arrivals if arrival["may_be_stored"]]:
            for twin in self._ask(f"{self.model.kind}/live/stored", places=doubtful):
                if self.settings.merges_rows and self._differs(twin["place"], twin["differences"]):
                    continue  # Another row of the same record.
                self._check_same(twin["place"], twin["differences"], "is stored")
                stored.add(twin["place"])
        firsts: dict[object, int] = {}
        for arrival in arrivals:
            place, row = arrival["place"], self.rows[arrival["place"] - 1]
            own_id = None if self.settings.merges_rows else arrival.get("id")
            identity = own_id or repr([row.get(name) for name in self.types])
            first = self.rows[firsts.setdefault(identity, place) - 1]
            differences = [name for name in self.types if row.get(name) != first.get(name)]
            self._check_same(place, differences, "comes earlier in the request")
        return [place for place in firsts.values() if place not in stored]

    def _differs(self, place: int, differences: list[str]) -> list[str]:
        """Those of the columns that count: one that was left to its default may well differ."""
        row = self.rows[place - 1]
        return [name for name in differences if name in row or name not in self.target.defaults]

    def _check_same(self, place: int, differences: list[str], where: str) -> None:
        for name in self._differs(place, differences):
            record = self.rows[place - 1].get(self.settings.record_id or "")
            raise Conflict(
                f'The record "{record}" {where} with another "{name}". '
                "Send it unchanged or under a new ID, or erase it first.",
                name,
                self.origins[place - 1][1],
            )

    def _wait_for_clock(self, arrivals: list[Row]) -> None:
        if self.settings.follows_clock:
            now = records.now()
            ahead = max(((row["event_time"] or now) - now).total_seconds() for row in arrivals)
            if 0 < ahead <= MAX_CLOCK_SKEW_SECONDS:
                time.sleep(ahead)

    def _answers(self, new: set[int]) -> list[list[Row]]:
        answers: list[list[Row]] = [[] for _ in range(self.requests)]
        for answer in self._ask(f"{self.model.kind}/live/answers"):
            place = answer.pop("place")
            request, index = self.origins[place - 1]
            if why := self.live.refusal(self.settings, self.model.state, answer):
                raise Refusal(why.replace("{model}", self.model.name), self.settings.time, index)
            answers[request].append(answer | {"is_new": place in new})
        return answers

    def _ask(self, template: str, **parameters: Any) -> list[Row]:
        return fetch_rows(self.connection, self._render(template, **parameters))

    def _render(self, template: str, **parameters: Any) -> Sql:
        context = {
            "ref": lambda name: ident(self.model.name, name),
            "kind": self.model.kind,
            "settings": self.settings,
            "state": self.model.state,
            "table": self.table,
            "types": self.types,
            "defaults": self.target.defaults,
            "staged": self.staged,
            "requests": self.requests,
            "rows_before": self.rows_before,
            "records": self._records,
        }
        return render(template, **context | parameters)

    def _records(self) -> Sql:
        """The staged rows as the model's own step reads them, but with their places as IDs."""
        assert self.live.records
        return self.live.records(self.settings, self.model.state, self.staged, self.types)
