"""Decides which of a request's rows are to be stored. Both the quick and the slow path ask.

An *arrival* is what the model knows of a row beforehand: its `id`, whether it `may_be_stored`
already, and under --as-of its `event_time`.
"""

from datetime import datetime
from typing import Any

from covey.catalog import records
from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.live.refusals import Conflict, Refusal
from covey.live.target import Delivery, Target

# Under --as-of now, a record this far ahead of the clock is waited for rather than refused.
MAX_CLOCK_SKEW_SECONDS = 2
_NO_LABEL = (None, "false", "0", "0.0")


class NotYet(Exception):
    """The request is to be offered again after this many seconds."""


def new_rows(
    connection: Connection,
    target: Target,
    state: dict[str, Any],
    delivery: Delivery,
    arrivals: list[Row],
) -> list[int]:
    """The positions of all rows but those that the table, or an earlier row, already holds."""
    _check_times(target, state, arrivals)
    if target.settings.numbers_rows:
        return list(range(len(arrivals)))
    stored, rows = _stored(connection, target, state, delivery, arrivals), delivery.rows
    firsts: dict[object, int] = {}
    for position, arrival in enumerate(arrivals):
        own_id = None if target.settings.merges_rows else arrival.get("id")
        identity = repr([*map(rows[position].get, target.types)]) if own_id is None else own_id
        first = rows[firsts.setdefault(identity, position)]
        differences = [name for name in target.types if rows[position].get(name) != first.get(name)]
        _check_same(target, delivery, position, differences, "comes earlier in the request")
    return [position for position in firsts.values() if position not in stored]


def _check_times(target: Target, state: dict[str, Any], arrivals: list[Row]) -> None:
    timed = [(row["event_time"], n) for n, row in enumerate(arrivals) if row.get("event_time")]
    if not timed:
        return
    (latest, position), follows_clock = max(timed), target.settings.follows_clock
    as_of = records.now() if follows_clock else datetime.fromisoformat(state["as_of"])
    ahead = (latest - as_of).total_seconds()
    if follows_clock and 0 < ahead <= MAX_CLOCK_SKEW_SECONDS:
        raise NotYet(ahead)
    if ahead > 0:
        raise Refusal(
            f"The record's time is after the as-of time of {target.name}, "
            f"{as_of.isoformat(' ', 'seconds')} UTC, so no ring would hold it.",
            target.settings.time,
            position,
        )


def _stored(
    connection: Connection,
    target: Target,
    state: dict[str, Any],
    delivery: Delivery,
    arrivals: list[Row],
) -> set[int]:
    places = [place for place, arrival in enumerate(arrivals, 1) if arrival["may_be_stored"]]
    if not places:
        return set()
    staged, stored = target.staged(delivery.cells, with_places=True), set()
    select = target.render(f"{target.kind.name}/live/stored", state, staged=staged, places=places)
    for twin in fetch_rows(connection, select):
        position = twin["place"] - 1
        differences = _that_count(target, delivery, position, twin["differences"])
        if not (differences and target.settings.merges_rows):  # Else another row of the record.
            _check_same(target, delivery, position, differences, "is stored")
            stored.add(position)
    return stored


def _that_count(target: Target, delivery: Delivery, position: int, names: list[str]) -> list[str]:
    """A column that was left to its default may well differ, and so may a label that came later."""
    row = delivery.rows[position]
    labels = target.settings.label_columns
    later = labels if labels and row.get(labels[0]) in _NO_LABEL else []
    return [n for n in names if (n in row or n not in target.defaults) and n not in later]


def _check_same(
    target: Target, delivery: Delivery, position: int, differences: list[str], where: str
) -> None:
    for name in _that_count(target, delivery, position, differences):
        record = delivery.rows[position].get(target.settings.record_id or "")
        raise Conflict(
            f'The record "{record}" {where} with another "{name}". '
            "Send it unchanged or under a new ID, or erase it first.",
            name,
            position,
        )
