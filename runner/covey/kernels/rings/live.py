"""What a server asks of an index: to load stored rings, to take a record, and to take it back."""

from heapq import heappush

import numpy as np

from covey.kernels.rings import journal
from covey.kernels.rings.index import expire, guard, join
from covey.kernels.rings.layout import (
    GROUP,
    HELD_SINCE,
    LONGEST_HELD,
    NONE,
    ROOT,
    SIZE,
    UNNAMED,
    UNTIMED,
    Index,
    Smalls,
    slot_of,
)
from covey.kernels.rings.ledgers import read
from covey.kernels.rings.membership import move, new_ring, restamp
from covey.kernels.runtime import Ints, as_bool, as_int, inlined, kernel


@kernel
def load(index: Index, first: int, groups: Ints, ring_of_group: Smalls, now: int) -> None:
    """Enters stored records in their stored rings. It is fastest in order of time."""
    for place, group in enumerate(groups):
        if ring_of_group[group] == 0:  # It has each ring plus 1, so that it can start as zeros.
            ring_of_group[group] = new_ring(index, group) + 1
        _list(index, first + place)
        guard(index, first + place, as_bool(False))
        join(index, first + place, as_int(ring_of_group[group] - 1), now, as_bool(False))
    index.noted = 0


@kernel
def loosen(index: Index, record: int, now: int, turn: int, allowance: int) -> tuple[Ints, bool]:
    """Ends the links that time, or the coming of a record, ends. The record may be NONE.

    Returns a row for each piece of a ring that split (its ID, the turn since which it has held a
    record, its size, its root and the ring), and whether the allowance was enough.
    """
    index.turn, index.allowance = turn, allowance
    index.parted.clear()
    expire(index, now)
    if record != NONE:
        guard(index, record, as_bool(True))
    is_done, pieces = index.allowance >= 0, np.zeros((len(index.parted), 5), np.int64)
    totals, champions = np.zeros(0, np.int64), np.zeros(LONGEST_HELD + 1, np.int32)
    for place, ring in enumerate(index.parted):
        read(index, ring, totals, champions)
        pieces[place, 0] = index.rings[ring, GROUP]
        pieces[place, 1] = index.records[champions[LONGEST_HELD], HELD_SINCE]
        pieces[place, 2], pieces[place, 3] = index.rings[ring, SIZE], champions[ROOT]
        pieces[place, 4] = ring
    return pieces, is_done


@kernel
def take(index: Index, record: int, now: int) -> Ints:
    """Adds a record or NONE, after `loosen`. Returns the IDs that merged into its ring's."""
    index.merged.clear()
    if record != NONE:
        index.records[record, HELD_SINCE] = index.turn
        _list(index, record)
        join(index, record, new_ring(index, as_int(UNNAMED)), now, as_bool(True))
    merged = np.zeros(len(index.merged), np.int64)
    for place, group in enumerate(index.merged):
        merged[place] = group
    return merged


@kernel
def settle(index: Index, keeps: bool) -> bool:
    """Keeps the changes since the last call, or takes them back. False if they are too many."""
    noted = index.noted
    if not keeps and noted > len(index.journal):
        return False
    for place in range(0 if keeps else noted):
        index.noted = len(index.journal)  # So that taking back is not noted in its turn.
        what, where, before = index.journal[noted - 1 - place]
        _take_back(index, what, as_int(where), as_int(before))
    index.noted = 0
    return True


@inlined
def _list(index: Index, record: int) -> None:
    slot = slot_of(index.record_slots, index.nodes, index.nodes[record])
    journal.note(index, journal.RECORD_SLOT, slot, NONE)
    index.record_slots[slot] = record


@inlined
def _take_back(index: Index, what: int, where: int, before: int) -> None:
    if what == journal.MOVED:
        if before != NONE and index.rings[before, SIZE] == 0:
            new_ring(index, as_int(index.rings[before, GROUP]))  # It was the last to be emptied.
        move(index, where, before)
    elif what == journal.RENAMED:
        index.rings[where, GROUP] = before
    elif what == journal.RESTAMPED:
        restamp(index, where, before)
    elif what == journal.KEY_SLOT:
        index.key_slots[where] = before
    elif what == journal.RECORD_SLOT:
        index.record_slots[where] = before
    elif what == journal.POPPED:
        heappush(index.due, (as_int(-UNTIMED), where))  # `expire` works out its time again.
    else:
        index.uses[where, what] = before
