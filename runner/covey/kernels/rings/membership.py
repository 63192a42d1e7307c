"""Moves records into and out of rings.

Where rings meet, the smaller one's records move to the larger, so each moves about log n times.
The older ID survives, as in `kinds/groups/stable_ids.py`.
"""

from covey.kernels.rings.journal import MOVED, RENAMED, RESTAMPED, note
from covey.kernels.rings.layout import (
    FIRST_MEMBER,
    GROUP,
    HELD_SINCE,
    LEDGER,
    LONGEST_HELD,
    NEXT,
    NONE,
    PREVIOUS,
    RING,
    SIZE,
    UNNAMED,
    Index,
)
from covey.kernels.rings.ledgers import book
from covey.kernels.runtime import as_int, inlined, kernel


@kernel
def new_ring(index: Index, group: int) -> int:
    """An empty ring with this ID. It is the one that was last emptied, if any."""
    rings, ring = index.rings, index.free_ring
    if ring == NONE:
        ring = index.rings_used
        index.rings_used += 1
    else:
        index.free_ring = rings[ring, FIRST_MEMBER]
    note(index, RENAMED, ring, rings[ring, GROUP])
    rings[ring, FIRST_MEMBER], rings[ring, LEDGER], rings[ring, GROUP] = NONE, NONE, group
    return ring


@kernel
def move(index: Index, record: int, ring: int) -> None:
    """Either the record's present ring or the new one may be NONE."""
    records, rings = index.records, index.rings
    note(index, MOVED, record, records[record, RING])
    if records[record, RING] != NONE:
        _leave(index, record, as_int(records[record, RING]))
    records[record, RING] = ring
    if ring == NONE:
        return
    first = rings[ring, FIRST_MEMBER]
    records[record, NEXT], records[record, PREVIOUS] = first, NONE
    if first != NONE:
        records[first, PREVIOUS] = record
    rings[ring, FIRST_MEMBER] = record
    rings[ring, SIZE] += 1
    if rings[ring, LEDGER] != NONE:
        book(index, record, as_int(rings[ring, LEDGER]), as_int(1))


@kernel
def unite(index: Index, one: int, other: int) -> None:
    """Puts two records in one ring."""
    rings = index.rings
    larger, smaller = as_int(index.records[one, RING]), as_int(index.records[other, RING])
    if larger == smaller:
        return
    if rings[larger, SIZE] < rings[smaller, SIZE]:
        larger, smaller = smaller, larger
    if rings[larger, GROUP] != rings[smaller, GROUP]:
        is_older = rings[larger, GROUP] < rings[smaller, GROUP]
        keeper, loser = (larger, smaller) if is_older else (smaller, larger)
        if rings[loser, GROUP] != UNNAMED:
            index.merged.append(as_int(rings[loser, GROUP]))
        rename(index, loser, as_int(rings[keeper, GROUP]))
    while rings[smaller, SIZE]:
        move(index, as_int(rings[smaller, FIRST_MEMBER]), larger)


@kernel
def rename(index: Index, ring: int, group: int) -> None:
    """Gives a ring another ID, which its records have then held since this turn."""
    note(index, RENAMED, ring, index.rings[ring, GROUP])
    index.rings[ring, GROUP] = group
    record = as_int(index.rings[ring, FIRST_MEMBER])
    while record != NONE:
        restamp(index, record, index.turn)
        record = as_int(index.records[record, NEXT])


@inlined
def restamp(index: Index, record: int, turn: int) -> None:
    records = index.records
    note(index, RESTAMPED, record, records[record, HELD_SINCE])
    records[record, HELD_SINCE] = turn
    ledger = index.rings[records[record, RING], LEDGER]
    if ledger != NONE:
        index.champions[ledger, LONGEST_HELD] = NONE


@inlined
def _leave(index: Index, record: int, ring: int) -> None:
    records, rings = index.records, index.rings
    following, previous = records[record, NEXT], records[record, PREVIOUS]
    if previous == NONE:
        rings[ring, FIRST_MEMBER] = following
    else:
        records[previous, NEXT] = following
    if following != NONE:
        records[following, PREVIOUS] = previous
    rings[ring, SIZE] -= 1
    index.allowance -= 4
    ledger = as_int(rings[ring, LEDGER])
    if ledger != NONE:
        book(index, record, ledger, as_int(-1))
    if rings[ring, SIZE] == 0:
        rings[ring, FIRST_MEMBER], index.free_ring = index.free_ring, ring
        if ledger != NONE:
            index.free_ledgers[index.ledgers_free] = ledger
            index.ledgers_free += 1
