"""The arrays of an index of rings. A *use* is one key on one record.

Uses that link their records form a *streak*, which is named by its first use. Take one IP under
`--within ip=30m`:

    use   time    earlier   streak   newest
    0     10:00   -1        0        1
    1     10:30   0         0
    2     12:10   1         2        2

A ring is the records that streaks connect. What a rule asks of it is either a *tally*, which is a
sum over its records, or a *peak*, which is a maximum. A minimum is the peak of inverted values.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.runtime import Ints, Records

NONE = -1
UNTIMED = 2**62  # The time of a record that has none, so that it sorts last.
NO_PEAK = -(2**63)
SIZE, FRAUD, FIRST_KEY_COUNT = range(3)  # The first tallies. Each type of key then has one.


def _fields(**types: type) -> np.dtype[np.void]:
    return np.dtype(list(types.items()), align=True)


# A record's uses are those from its `first_use` up to the next record's. A ring's records are a
# list, linked by `next` and `previous`. `reasons` counts its known labels and verdicts of fraud.
RECORD = _fields(
    time=np.int64,
    first_use=np.int32,
    ring=np.int32,
    next=np.int32,
    previous=np.int32,
    reasons=np.int32,
)
# `earlier` is the use of the same key before this one, and `streak` is NONE while it links nobody.
# A key is *scattered* if its records may lie in several rings.
USE = _fields(
    record=np.int32,
    key=np.int32,
    earlier=np.int32,
    streak=np.int32,
    newest=np.int32,
    type=np.int16,
    is_blocked=np.bool_,
    is_scattered=np.bool_,
)
KEY = _fields(last_use=np.int32, uses=np.int32)
# `duration` is NONE for a type that has none. The uses before `unexpired` have all expired.
TYPE = _fields(duration=np.int64, expires=np.bool_, unexpired=np.int64)
# One of the two searches that `splitting.py` runs: its queue's ends, and the use to look at next.
SEARCH = _fields(head=np.int64, tail=np.int64, use=np.int64)
# `max_links` is NONE without that guard. `free_rings` is the length of the stack of that name.
# `allowance` is the steps that are left for rings that break up, and `searches` counts those begun.
COUNTERS = _fields(max_links=np.int64, free_rings=np.int64, allowance=np.int64, searches=np.int64)


class Rings(NamedTuple):
    """What each record brings to its ring, and what each ring has in all."""

    tallies: Ints  # By record and tally.
    peaks: Ints
    ring_tallies: Ints  # By ring and tally.
    ring_peaks: Ints
    is_stale: NDArray[np.bool_]  # Whether a ring's peak is only a bound, since its holder left.
    first_member: NDArray[np.int32]
    free_rings: NDArray[np.int32]


class Links(NamedTuple):
    records: Records
    uses: Records
    keys: Records
    types: Records
    counters: Records  # Just one.
    searches: Records  # Two.
    queues: NDArray[np.int32]  # One for each search.
    reached_by: Ints  # The number of the last search to reach each record, and then each streak.


def new_index(
    records: Records, uses: Records, types: Records, tallies: Ints, peaks: Ints
) -> tuple[Links, Rings]:
    """An index that none of the records has entered yet. `records` has one more, at its end."""
    count, nodes = len(tallies), len(records) + len(uses)
    keys = np.zeros(uses["key"].max(initial=0) + 1, KEY)
    keys["last_use"] = uses["streak"] = records["ring"] = NONE
    counters = np.zeros(1, COUNTERS)
    counters["max_links"], counters["free_rings"] = NONE, count
    searching = np.zeros(2, SEARCH), np.empty((2, nodes), np.int32), np.zeros(nodes, np.int64)
    rings = Rings(
        tallies,
        peaks,
        np.zeros_like(tallies),
        np.full_like(peaks, NO_PEAK),
        np.zeros(peaks.shape, np.bool_),
        np.full(count, NONE, np.int32),
        np.arange(count, dtype=np.int32)[::-1].copy(),
    )
    return Links(records, uses, keys, types, counters, *searching), rings
