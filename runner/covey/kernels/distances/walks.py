"""Neighbourhoods: the nodes that short random walks from a node visit most."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.distances.chance import draw, uniform
from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.runtime import Floats, Stop, as_int, kernel, stopped

RESTART = 0.25  # The share of walks that end at each step.
WALKS = 3  # A node starts this many walks for each neighbour wanted.
LEAST_WALKS = 64


class Neighbourhoods(NamedTuple):
    """A row a root, most visited first. The root itself is left out."""

    counts: Nodes
    slots: Nodes
    hops: Nodes  # As the walks found them: at least the true number.
    visits: Nodes


class _Tally(NamedTuple):
    """The distinct slots that one root's walks visit, in the order of their first steps."""

    places: Nodes  # By slot: its place here, from 1; 0 between roots.
    slots: Nodes
    steps: Nodes
    visits: Nodes
    walkers: Nodes
    arcs: Nodes
    above: Nodes  # By number of visits: how many slots have more.


def walk(
    graph: Graph, odds: Floats, roots: Nodes, size: int, seed: int, marks: Nodes, stop: Stop
) -> Neighbourhoods:
    """The `size` slots most visited from each root. `marks` is all zeros, before and after.

    `odds` has, for each arc, the running share of its slot's choices; if empty, all are equal.
    """
    walks = max(LEAST_WALKS, WALKS * size)
    alive = np.rint(walks * (1 - RESTART) ** np.arange(64)).astype(np.uint32)
    alive = alive[alive > 0]
    slots, steps, visits, walkers, arcs, above = np.zeros((6, int(alive.sum()) + 2), np.uint32)
    tally = _Tally(marks, slots, steps, visits, walkers, arcs, above)
    found = Neighbourhoods(
        np.zeros(len(roots), np.uint32), *np.zeros((3, len(roots), size), np.uint32)
    )
    _walk_all(graph, odds, roots, alive, np.uint64(seed), tally, found, stop)
    return found


@kernel
def _walk_all(
    graph: Graph,
    odds: Floats,
    roots: Nodes,
    alive: NDArray[np.uint32],
    seed: np.uint64,
    tally: _Tally,
    found: Neighbourhoods,
    stop: Stop,
) -> None:
    # All roots draw the same numbers, so two with the same arcs get the same neighbourhood, even
    # where it holds only a few of the nodes that they lead to.
    stream = draw(seed, as_int(0))
    for row in range(len(roots)):
        if stopped(stop):
            return
        seen = _visit(graph, odds, roots[row], alive, stream, tally)
        _keep_most_visited(tally, seen, found, row)


@kernel
def _visit(
    graph: Graph, odds: Floats, root: int, alive: Nodes, stream: np.uint64, tally: _Tally
) -> int:
    """Moves all of a root's walks in step, so that their reads from memory overlap.

    The first steps are spread evenly over the root's arcs, and then ended in a random order.
    """
    starts, targets = graph.starts, graph.targets
    places, slots, steps, visits, walkers, arcs, _ = tally
    count, seen, drawn = as_int(alive[0]), 0, as_int(1)
    offset = uniform(stream, drawn)
    for walker in range(count):
        walkers[walker] = root
    for step in range(len(alive)):
        moving = 0
        for walker in range(min(count, as_int(alive[step]))):
            low, high = as_int(starts[walkers[walker]]), as_int(starts[walkers[walker] + 1])
            if low == high:
                continue
            drawn += 1
            chance = uniform(stream, drawn)
            place = moving
            if step == 0:
                place, chance = int(chance * (moving + 1)), (walker + offset) / count
            if len(odds):
                while high - low > 1:
                    middle = (low + high) >> 1
                    low, high = (middle, high) if odds[middle - 1] <= chance else (low, middle)
            arcs[moving] = arcs[place]
            arcs[place] = min(low + int(chance * (high - low)), high - 1)
            moving += 1
        count = moving
        for walker in range(count):
            walkers[walker] = targets[arcs[walker]]
        for walker in range(count):
            slot = walkers[walker]
            if slot != root:
                if not places[slot]:
                    slots[seen], steps[seen], visits[seen] = slot, step + 1, 0
                    seen += 1
                    places[slot] = seen
                visits[places[slot] - 1] += 1
    for place in range(seen):
        places[slots[place]] = 0
    return seen


@kernel
def _keep_most_visited(tally: _Tally, seen: int, found: Neighbourhoods, row: int) -> None:
    """A counting sort, so that among equals the slot reached in fewer steps comes first."""
    visits, above = tally.visits, tally.above
    most, total = 0, 0
    for place in range(seen):
        above[visits[place]] += 1
        most = max(most, as_int(visits[place]))
    for number in range(most, 0, -1):
        above[number], total = total, total + above[number]
    size = found.slots.shape[1]
    for place in range(seen):
        rank = above[visits[place]]
        above[visits[place]] += 1
        if rank < size:
            found.slots[row, rank] = tally.slots[place]
            found.hops[row, rank] = tally.steps[place]
            found.visits[row, rank] = visits[place]
    for number in range(most + 1):
        above[number] = 0
    found.counts[row] = min(seen, size)
