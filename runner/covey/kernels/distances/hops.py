"""Corrects the steps that a walk took to a neighbour to the fewest hops there are.

A breadth-first search from the root, shared by all its neighbours, meets one from each neighbour.
Invariant: `ahead` holds every slot within `radius` hops of the root, and `behind` every slot
within `depth` hops of the neighbour; while they share none, the two are more than the sum apart.
"""

from typing import NamedTuple

import numpy as np

from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.distances.walks import Neighbourhoods
from covey.kernels.runtime import Stop, as_int, kernel, stopped

_LOOK_UP_COST = 8  # A binary search among a slot's arcs, in arcs read one after another.


class Scratch(NamedTuple):
    """Arrays by slot. The first two are all zeros between calls."""

    ahead: Nodes  # Hops from the root, plus 1.
    behind: Nodes
    ahead_queue: Nodes
    behind_queue: Nodes


def new_scratch(graph: Graph) -> Scratch:
    return Scratch(*np.zeros((4, graph.slots), np.uint32))


@kernel
def _widen(graph: Graph, marks: Nodes, queue: Nodes, low: int, high: int) -> tuple[int, int]:
    """Adds the level after `queue[low:high]`. Returns its end, and how many arcs leave it."""
    starts, targets = graph.starts, graph.targets
    end, arcs = high, 0
    for position in range(low, high):
        slot = queue[position]
        for arc in range(starts[slot], starts[slot + 1]):
            target = targets[arc]
            if not marks[target]:
                marks[target], queue[end] = marks[slot] + 1, target
                end += 1
                arcs += as_int(starts[target + 1] - starts[target])
    return end, arcs


@kernel
def _touches(graph: Graph, scratch: Scratch, slot: int, shift: int, low: int, high: int) -> bool:
    """Whether an arc of a slot behind leads to the last level ahead, `ahead_queue[low:high]`."""
    targets, ahead = graph.targets, scratch.ahead
    first, end = as_int(graph.starts[slot]), as_int(graph.starts[slot + 1])
    if end - first <= _LOOK_UP_COST * (high - low):
        met = 0
        for arc in range(first, end):
            met |= ahead[targets[arc] - shift]
        return met != 0
    for position in range(low, high):
        wanted, left, right = scratch.ahead_queue[position] + shift, first, end
        while right - left > 1:
            middle = (left + right) >> 1
            left, right = (middle, right) if targets[middle] <= wanted else (left, middle)
        if targets[left] == wanted:
            return True
    return False


@kernel
def correct_hops(
    graph: Graph, roots: Nodes, found: Neighbourhoods, scratch: Scratch, stop: Stop
) -> None:
    starts = graph.starts
    ahead, behind, ahead_queue, behind_queue = scratch
    for row in range(len(roots)):
        if stopped(stop):
            return
        root = roots[row]
        shift = (root + graph.size) % len(ahead) - root  # From a slot ahead to its node's behind.
        ahead[root], ahead_queue[0] = 1, root
        low, high, radius = as_int(0), as_int(1), 0
        cost = as_int(starts[root + 1] - starts[root])
        spent = 0  # On searches from neighbours, which a wider search ahead would have saved.
        for column in range(found.counts[row]):
            slot, hops = found.slots[row, column] + shift, as_int(found.hops[row, column])
            behind[slot], behind_queue[0] = 1, slot
            back_low, back_high, depth = as_int(0), as_int(1), 0
            back_cost = as_int(starts[slot + 1] - starts[slot])
            if ahead[slot - shift]:
                hops = as_int(ahead[slot - shift]) - 1
            while radius + depth + 1 < hops:
                for position in range(back_low, back_high):
                    if _touches(graph, scratch, as_int(behind_queue[position]), shift, low, high):
                        hops = radius + depth + 1
                        break
                spent += min(back_cost, _LOOK_UP_COST * (high - low) * (back_high - back_low))
                is_open = radius + depth + 2 < hops
                if cost <= spent + (back_cost if is_open else 0):
                    low, (high, cost) = high, _widen(graph, ahead, ahead_queue, low, high)
                    radius, spent = radius + 1, 0
                elif is_open:
                    widened = _widen(graph, behind, behind_queue, back_low, back_high)
                    back_low, (back_high, back_cost) = back_high, widened
                    depth += 1
                else:
                    break
            found.hops[row, column] = hops
            for position in range(back_high):
                behind[behind_queue[position]] = 0
        for position in range(high):
            ahead[ahead_queue[position]] = 0
