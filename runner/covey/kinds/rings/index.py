"""A rings model in memory, for live decisions. `kernels/rings/` does the linking.

It gives IDs by the rule of `kinds/groups/stable_ids.py`. Each request is one turn, in which rings
first split, as keys expire or pass --max-links, and then merge.
"""

import os
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from covey.catalog.database import Connection
from covey.catalog.records import Model, now
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.kernels.rings import layout, ledgers, live, membership
from covey.kernels.rings.layout import FIRST_KEY_COUNT, FIRST_VALUE, NONE, UNNAMED, UNTIMED
from covey.kinds.rings import figures, rules
from covey.kinds.rings.known_fraud import KnownFraud
from covey.kinds.rings.reading import MAX_MEASURED
from covey.kinds.rings.settings import RingSettings
from covey.kinds.rings.storage import Storage, as_micros, as_time
from covey.runtime.columns import Columns
from covey.runtime.live import GIVEN, GivenId, GroupIndex, NeedsSlowPath, TooLarge
from covey.templates import Sql, ident

STEPS_A_REQUEST = 50_000_000  # For rings that break up. Past these, a run does it faster.
_ROWS_AT_ONCE = 50_000
_SALT = os.urandom(4).hex()  # So that nobody can choose keys that hash alike.
_BEFORE_ALL = -UNTIMED
# The parts of the state that a run may change without regrouping anything.
_PASSING = ("as_of", "reviews", "last_review")


class _Standing(NamedTuple):
    """What `take_back` returns to."""

    records: int
    groups: int
    last_id: int
    now: int


class RingIndex(GroupIndex):
    def __init__(
        self,
        connection: Connection,
        model: Model,
        settings: RingSettings,
        table: Sql,
        columns: Columns,
        budget: int,
    ) -> None:
        super().__init__(model, settings, columns)
        if self.state["left_out"]:
            raise NeedsSlowPath("its as-of time leaves records out")
        [size] = fetch_rows(connection, self.render("live/size"))
        self._storage = Storage(self.state, settings.max_links, size)
        self.nbytes, self.groups = self._storage.nbytes, size["rings"]
        if self.nbytes > budget:
            raise TooLarge(self.nbytes)
        if max(size["uses"], self.state["last_id"], model.run_id) > UNNAMED // 2:
            raise NeedsSlowPath("it has too many keys or IDs for an index")
        self._arrays = self._storage.allocate()
        self._last_id, self._turn, self._now = self.state["last_id"], model.run_id, _now(self.state)
        self._index, labels = self._load(connection)
        self._fraud = KnownFraud(self._storage, self._index, self._now)
        for record, known_from in labels:
            self._fraud.set_label(record, known_from)
        self._loosen(NONE)  # These two change nothing, but save the first request their compiling.
        live.take(self._index, NONE, self._now)
        self._read_verdicts(connection, self.state)
        named = {name for flag, text in settings.rules for name in rules.columns_named(text, flag)}
        self._judged = self.render("live/judged", given=GIVEN, named=named)
        self.keep()

    def entries(self, rows: Sql) -> Sql:
        return self._entries(rows, replace(self.settings, merge_rows=False))

    def arrivals(self, entries: pa.RecordBatch) -> list[Row]:
        listed = zip(*(entries[name].to_pylist() for name in ("node", "id", "micros")), strict=True)
        return [
            {
                "id": id,
                "may_be_stored": bool(self.settings.id) and self._storage.find(node) != NONE,
                "event_time": as_time(micros)
                if self.settings.as_of and micros is not None
                else None,
            }
            for node, id, micros in listed
        ]

    def take(self, entries: pa.RecordBatch, new: Collection[int]) -> list[Row]:
        storage, first = self._storage, self._storage.count
        if self.settings.numbers_rows:
            numbers = pa.array(range(first + 1, first + 1 + len(entries)), pa.int64())
            entries = entries.drop_columns(["node", "id"]).append_column("node", numbers)
            entries = entries.append_column("id", numbers)
        added = entries if len(new) == len(entries) else entries.take(pa.array([*new], pa.int64()))
        if any(entries["is_unfit"].to_pylist()):
            raise NeedsSlowPath("a record lacks an ID or a measure, and a run will say which")
        if new and not storage.write(added):
            raise NeedsSlowPath("the index is full")
        self._move_on(self._time_after(range(first, storage.count)))
        labels = added["fraud_from"].to_pylist() if self.settings.label else [None] * len(new)
        for record, label in enumerate(labels, first):
            self._add(record, label)
        records = [storage.find(node) for node in entries["node"].to_pylist()]
        if [*map(storage.id_of, records)] != entries["id"].to_pylist():
            raise NeedsSlowPath("two IDs hash alike")
        return self._answers(records)

    def judge(self, answers: list[Row], ask: Callable[[Sql, Any], list[Row]]) -> None:
        verdicts = [("allow", None), *((flag[2:], text) for flag, text in self.settings.rules)]
        found = ask(self._judged, answers) if self.settings.rules else [{"fired": 0}] * len(answers)
        for answer, row in zip(answers, found, strict=True):
            answer["decision"], answer["rule"] = verdicts[row["fired"]]

    def tick(self, now: datetime) -> bool:
        return self._move_on(as_micros(now)) or bool(self.given)

    def keep(self) -> None:
        live.settle(self._index, True)
        self._fraud.keep()
        self.given, self.is_full = [], self._storage.share_used > 0.95
        self.as_of = None if self._now == _BEFORE_ALL else as_time(self._now)
        self._kept = _Standing(self._storage.count, self.groups, self._last_id, self._now)

    def take_back(self) -> bool:
        if not (self._is_sound and live.settle(self._index, False)):
            return False
        self._fraud.take_back(self._kept.now, range(self._kept.records, self._storage.count))
        self._storage.count, self.groups, self._last_id, self._now = self._kept
        self.given = []
        return True

    def resume(self, connection: Connection, before: Row, after: Row) -> bool:
        changed = {name for name in before | after if before.get(name) != after.get(name)}
        if changed - {*_PASSING}:
            return False
        self._read_verdicts(connection, after)
        self._move_on(_now(after))
        is_alike = not self.given
        self.keep()
        return is_alike

    def relabel(self, connection: Connection, rows: Sql) -> bool:
        for entry in fetch_rows(connection, self._entries(rows, self.settings)):
            self._fraud.set_label(self._storage.find(entry["node"]), entry["fraud_from"])
        return True

    def _entries(self, rows: Sql, settings: RingSettings) -> Sql:
        given = {"ref": lambda _: rows, "rows": "rows", "rows_before": 0, "settings": settings}
        records = Sql(f"(\n{self.render('build/source_records', few_rows=True, **given)}\n)")
        return self._select_entries(records, are_stored=False)

    def _select_entries(self, records: Sql, *, are_stored: bool) -> Sql:
        given = {"records": records, "are_stored": are_stored, "always": _BEFORE_ALL}
        given["max_measured"] = MAX_MEASURED
        return self.render("live/entries", salt=_SALT, few_rows=not are_stored, **given)

    def _load(self, connection: Connection) -> tuple[layout.Index, list[tuple[int, int]]]:
        """Also returns the labels. The kernel links one batch while the next is being read."""
        select = self._select_entries(ident(self.model.name, "_members"), are_stored=True)
        ring_of_group, labels = np.zeros(self._last_id + 1, np.int32), list[tuple[int, int]]()
        with ThreadPoolExecutor(1) as kernel:
            index, linked = (
                kernel.submit(layout.new_index, self._arrays, self.settings.max_links),
                [],
            )
            for batch in connection.sql(select).to_arrow_reader(_ROWS_AT_ONCE):
                first = self._storage.count
                self._storage.write(batch)
                records = self._arrays.records[first : self._storage.count]
                records[:, layout.HELD_SINCE] = batch["held_since"].to_numpy()
                groups = batch["group_id"].to_numpy().astype(np.int64)
                given = index.result(), first, groups, ring_of_group, self._now
                linked.append(kernel.submit(live.load, *given))
                if self.settings.label:
                    places = first + np.flatnonzero(batch["fraud_from"].is_valid())
                    times = batch["fraud_from"].drop_null().to_pylist()
                    labels += zip(places.tolist(), times, strict=True)
        for done in linked:
            done.result()
        return index.result(), labels

    def _read_verdicts(self, connection: Connection, state: Row) -> None:
        has_any = state.get("counts_fraud") and state.get("reviews")
        judged = fetch_rows(connection, self.render("live/judged_fraud")) if has_any else []
        self._fraud.set_verdicts(row["node"] for row in judged)

    def _time_after(self, records: range) -> int:
        """The as-of time once these records are in."""
        times = self._arrays.times[records.start : records.stop].tolist()
        newest = max((time for time in times if time != UNTIMED), default=_BEFORE_ALL)
        if not self.settings.as_of:
            return int(newest)
        cutoff = max(as_micros(now()), self._now) if self.settings.follows_clock else self._now
        if newest > cutoff:
            raise NeedsSlowPath("a record is after the as-of time")
        return int(cutoff)

    def _move_on(self, time: int) -> bool:
        """Starts a turn. Says whether a label has become known."""
        self._now, self._turn = max(self._now, time), self._turn + 1
        self._loosen(NONE)
        return self._fraud.move_on(self._now)

    def _loosen(self, record: int) -> None:
        """The piece with the longest-held record keeps a ring's ID, and the others get new ones."""
        pieces, self._is_sound = live.loosen(
            self._index, record, self._now, self._turn, STEPS_A_REQUEST
        )
        if not self._is_sound:
            raise NeedsSlowPath("a very large ring is breaking up")
        ranked = {
            (group, held_since, -size, self._order(root), ring)
            for group, held_since, size, root, ring in pieces.tolist()
        }
        others = []
        for group, (heir, *rest) in groupby(sorted(ranked), lambda piece: piece[0]):
            self.given.append(GivenId(group, str(heir[3][1])))
            others += [(order, ring) for *_, order, ring in rest]
        for (_, root_id), ring in sorted(others):
            self._name(ring, root_id)

    def _add(self, record: int, label: int | None) -> None:
        if self._storage.find(int(self._arrays.nodes[record])) != NONE:
            raise NeedsSlowPath("a row belongs to a stored record")
        self._loosen(record)
        self._fraud.set_label(record, label)
        merged = live.take(self._index, record, self._now).tolist()
        ring = int(self._arrays.records[record, layout.RING])
        group = int(self._arrays.rings[ring, layout.GROUP])
        if group == UNNAMED:
            self._name(ring, self._storage.id_of(record))
        self.given += [GivenId(ended, merged_into=group) for ended in merged]
        self.groups -= len(merged)

    def _name(self, ring: int, member: Any) -> None:
        self._last_id, self.groups = self._last_id + 1, self.groups + 1
        membership.rename(self._index, ring, self._last_id)
        self.given.append(GivenId(self._last_id, str(member)))

    def _order(self, record: int) -> tuple[int, Any]:
        return int(self._arrays.times[record]), self._storage.id_of(record)

    def _answers(self, records: list[int]) -> list[Row]:
        arrays, storage, state = self._arrays, self._storage, self.state
        rings = arrays.records[records, layout.RING].tolist()
        totals = np.empty((len(rings), arrays.totals.shape[1]), np.int64)
        champions = np.empty((len(rings), arrays.champions.shape[1]), np.int32)
        for place, ring in enumerate(rings):
            ledgers.read(self._index, ring, totals[place], champions[place])
        counts = [key_type["count"] for key_type in state["types"]]
        measures, first_part = state.get("measures", []), FIRST_KEY_COUNT + len(counts)
        best = np.take_along_axis(arrays.values, champions[:, FIRST_VALUE:], axis=0)
        measured = figures.read(measures, totals[:, first_part:], best)
        answers = []
        for place, (record, ring) in enumerate(zip(records, rings, strict=True)):
            root, latest = champions[place, layout.ROOT], champions[place, layout.LATEST]
            answer: Row = {
                "record_id": storage.id_of(record),
                "ring_id": int(arrays.rings[ring, layout.GROUP]),
                "root_id": storage.id_of(root),
                "size": int(arrays.rings[ring, layout.SIZE]),
                "first_time": storage.time_of(root),
                "last_time": storage.time_of(latest),
            }
            answer |= zip(counts, totals[place, FIRST_KEY_COUNT:].tolist(), strict=False)
            for measure in measures:
                value = measured[measure["field"]][place].as_py()
                is_decimal = measure["function"] == "sum" and value is not None
                answer[measure["name"]] = float(value) if is_decimal else value
            if state.get("counts_fraud"):
                answer["known_fraud"] = int(totals[place, layout.FRAUD])
            answers.append(answer)
        return answers


def _now(state: Row) -> int:
    return as_micros(datetime.fromisoformat(state["as_of"])) if state["as_of"] else _BEFORE_ALL
