"""Ends a streak, and splits off whatever that leaves unconnected.

A streak ends one use at a time. Without the use, its record may have no way left to the streak. Two
searches find out: one from the record and one from the streak, a step each in turn. They stop when
they meet, or when one has nowhere left to go, and that one has then found the smaller piece. So an
order that drops off a ring of a million costs a few steps.

The searches walk over nodes: record r is node r, and streak s is node `len(records) + s`.
"""

from covey.kernels.rings.layout import NONE, Links, Rings
from covey.kernels.rings.membership import Held, move, new_ring
from covey.kernels.runtime import as_int, inlined, kernel


@kernel
def end_streak(links: Links, rings: Rings, held: Held, streak: int) -> None:
    """It gives up, and leaves the index unusable, once the allowance is spent."""
    uses = links.uses
    while uses[streak]["newest"] != streak and links.counters[0]["allowance"] >= 0:
        use = uses[streak]["newest"]
        uses[use]["streak"], uses[streak]["newest"] = NONE, uses[use]["earlier"]
        side = _cut_off_side(links, uses[use]["record"], len(links.records) + streak)
        if side != NONE:
            ring = new_ring(links, rings)
            for place in range(links.searches[side]["tail"]):
                if links.queues[side, place] < len(links.records):
                    move(links, rings, held, as_int(links.queues[side, place]), ring)
    uses[streak]["streak"] = NONE


@inlined
def _cut_off_side(links: Links, one: int, other: int) -> int:
    """Which of the searches from two nodes ran out first: 0 or 1. NONE if they met."""
    links.counters[0]["searches"] += 2
    numbers = links.counters[0]["searches"]
    for side in range(2):
        search, start = links.searches[side], other if side else one
        links.queues[side, 0], links.reached_by[start] = start, numbers + side
        search["head"], search["tail"], search["use"] = 0, 1, _first_use(links, start)
    side = 1
    while True:
        side = 1 - side
        search = links.searches[side]
        links.counters[0]["allowance"] -= 1
        if search["use"] == NONE:
            search["head"] += 1
            if search["head"] == search["tail"]:
                return side
            search["use"] = _first_use(links, links.queues[side, search["head"]])
        node, search["use"] = _follow(links, links.queues[side, search["head"]], search["use"])
        if node == NONE or links.reached_by[node] == numbers + side:
            continue
        if links.reached_by[node] == numbers + 1 - side:
            return NONE
        links.reached_by[node], links.queues[side, search["tail"]] = numbers + side, node
        search["tail"] += 1


@inlined
def _first_use(links: Links, node: int) -> int:
    if node < len(links.records):
        return as_int(links.records[node]["first_use"])
    return as_int(links.uses[node - len(links.records)]["newest"])


@inlined
def _follow(links: Links, node: int, use: int) -> tuple[int, int]:
    """The node at the other end of one of a node's uses, and its next use. Either may be NONE."""
    own, first_streak = links.uses[use], len(links.records)
    if node >= first_streak:
        return as_int(own["record"]), NONE if use == node - first_streak else as_int(own["earlier"])
    has_more = use + 1 < links.records[node + 1]["first_use"]
    neighbour = NONE if own["streak"] == NONE else first_streak + own["streak"]
    return neighbour, use + 1 if has_more else NONE
