"""Ends a streak, and splits off whatever that leaves unconnected.

A streak ends one use at a time. Without the use, its record may have no way left to the streak. Two
searches find out: one from the record and one from the streak, a step each in turn. They stop when
they meet, or when one has nowhere left to go, and that one has then found the smaller piece. So an
order that drops off a ring of a million costs a few steps.

The searches walk over nodes: record r is node r, and streak s is node `len(records) + s`.
"""

import numpy as np

from covey.kernels.rings.journal import set_use
from covey.kernels.rings.layout import (
    EARLIER,
    FIRST_USE,
    GROUP,
    NEWEST,
    NONE,
    RECORD,
    RING,
    STREAK,
    Index,
    Smalls,
)
from covey.kernels.rings.membership import move, new_ring
from covey.kernels.runtime import as_int, inlined, kernel


@kernel
def end_streak(index: Index, streak: int) -> None:
    """The pieces keep the ring's ID for now. It gives up once the allowance is spent."""
    uses, first_streak = index.uses, len(index.records)
    while uses[streak, NEWEST] != streak and index.allowance >= 0:
        use = uses[streak, NEWEST]
        set_use(index, use, STREAK, NONE)
        set_use(index, streak, NEWEST, uses[use, EARLIER])
        side = _cut_off_side(index, as_int(uses[use, RECORD]), first_streak + streak)
        if side != NONE:
            whole = as_int(index.records[uses[use, RECORD], RING])
            piece = new_ring(index, as_int(index.rings[whole, GROUP]))
            for node in index.queues[side]:
                if node < first_streak:
                    move(index, node, piece)
            index.parted.append(whole)
            index.parted.append(piece)
        for queue in index.queues:
            while queue:
                index.marks[queue.pop()] = 0
    set_use(index, streak, STREAK, NONE)


@kernel
def _cut_off_side(index: Index, one: int, other: int) -> int:
    """Which of the searches from two nodes ran out first: 0 or 1. NONE if they met."""
    records, uses, marks, queues = index.records, index.uses, index.marks, index.queues
    heads, next_uses = np.zeros(2, np.int64), np.zeros(2, np.int64)
    nodes = np.array([one, other])
    for side in range(2):
        queues[side].append(nodes[side])
        marks[nodes[side]], next_uses[side] = 1 + side, _first_use(records, uses, nodes[side])
    side = 1
    while True:
        side = 1 - side
        index.allowance -= 1
        if next_uses[side] == NONE:
            heads[side] += 1
            if heads[side] == len(queues[side]):
                return side
            nodes[side] = queues[side][heads[side]]
            next_uses[side] = _first_use(records, uses, nodes[side])
        node, next_uses[side] = _follow(records, uses, nodes[side], next_uses[side])
        if node == NONE or marks[node] == 1 + side:
            continue
        if marks[node]:
            return NONE
        marks[node] = 1 + side
        queues[side].append(node)


@inlined
def _first_use(records: Smalls, uses: Smalls, node: int) -> int:
    if node < len(records):
        return as_int(records[node, FIRST_USE])
    return as_int(uses[node - len(records), NEWEST])


@inlined
def _follow(records: Smalls, uses: Smalls, node: int, use: int) -> tuple[int, int]:
    """The node at the other end of one of a node's uses, and its next use. Either may be NONE."""
    first_streak = len(records)
    if node >= first_streak:
        is_first = use == node - first_streak
        return as_int(uses[use, RECORD]), NONE if is_first else as_int(uses[use, EARLIER])
    has_more = use + 1 < records[node + 1, FIRST_USE]
    neighbour = NONE if uses[use, STREAK] == NONE else first_streak + uses[use, STREAK]
    return neighbour, use + 1 if has_more else NONE
