"""Path sketches: whole hub labels where they fit, else the top hubs and the nearest nodes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.distances.hubs import hub_labels
from covey.kernels.distances.labels import NEVER, Labels
from covey.kernels.distances.nearest import Balls, Ordered, nearest, shortest_first
from covey.kernels.runtime import Floats, Ints, Stop, as_int, kernel

# Sizes are in entries. Without a sketch size, the budget for exact labels is the smaller of these
# two. A directed graph has two sketches a node, and each counts as a node here.
BUDGET_PER_NODE = 500
BUDGET = 50_000_000
MAX_ENTRIES = 200_000_000  # The most that a sketch size can raise the budget to.
FALLBACK_SIZES = (8, 128)  # Past the budget, a sketch gets an equal share of it, within this range.
MAX_NEAREST = 64  # The most nearest nodes in a cut sketch.


class Entries(NamedTuple):
    """The sketches of a batch of slots, end to end. A node that does not apply is -1."""

    ends: NDArray[np.int32]
    hubs: NDArray[np.int32]
    distances: Floats
    vias: NDArray[np.int32]  # For a hub: the next node from the sketch's own towards it.
    previous: NDArray[np.int32]  # For a near node: the next node from it towards the sketch's own.


@dataclass(frozen=True)
class Sketches:
    graph: Graph
    ordered: Ordered | None  # For finding the nearest nodes, where some label had to be cut.
    labels: Labels
    hubs: Nodes  # The node of each rank.
    size: int | None  # The most entries a sketch, where some label had to be cut.

    def entries(self, slots: Nodes, marks: Nodes, stop: Stop) -> Entries:
        balls = self.balls(slots, marks, stop)
        room = int((self.labels.end[slots] - self.labels.first[slots]).sum()) + balls.slots.size
        hubs, vias, previous = np.empty((3, room), np.int32)
        found = Entries(np.zeros(len(slots) + 1, np.int32), hubs, np.empty(room), vias, previous)
        _merge(self.labels, self.hubs, slots, balls, marks, found)
        return found

    def balls(self, slots: Nodes, marks: Nodes, stop: Stop) -> Balls:
        # A slot's label holds paths that come to it, so its ball is searched from its mirror.
        roots = (slots + np.uint32(self.graph.size)) % np.uint32(self.graph.slots)
        if not (self.size and self.ordered):
            return nearest(Ordered(self.graph, np.empty(0)), roots, 0, marks, stop)
        balls = nearest(self.ordered, roots, min(self.size, MAX_NEAREST), marks, stop)
        _trim(self.labels, self.hubs, slots, self.size, marks, balls)
        return balls

    def cuts(self) -> Nodes:
        """By slot: its sketch has all of its label's hubs that rank before this."""
        return np.minimum(self.labels.cuts, len(self.hubs))

    def meets_first_hub(self, component: Ints) -> NDArray[Any]:
        """By slot: whether any path joins it, in its direction, to its component's first hub."""
        labels = self.labels
        first_rank = np.full(component.max() + 1, NEVER, np.uint32)
        np.minimum.at(first_rank, component, labels.ranks)
        wanted = np.resize(first_rank[component], self.graph.slots)
        return (labels.end > labels.first) & (labels.hubs[labels.first] == wanted)


def sketch(graph: Graph, component: Ints, size: int | None, seed: int, stop: Stop) -> Sketches:
    """Exact if every label fits `size` entries or, without one, if together they fit the budget."""
    if size is None:
        budget = min(BUDGET, BUDGET_PER_NODE * graph.slots)
        limit = int(np.clip(budget // graph.slots, *FALLBACK_SIZES))
    else:
        budget = min(MAX_ENTRIES, size * graph.slots)
        limit = min(size, budget // graph.slots)
    keep = limit - _near(limit)
    labels = hub_labels(graph, component, budget, keep, seed, stop, expects_cuts=size is not None)
    count = np.count_nonzero(labels.ranks != NEVER)
    hubs = np.argsort(labels.ranks)[:count].astype(np.uint32)
    if count == graph.size and (size is None or (labels.end - labels.first).max() <= size):
        labels.cuts.fill(NEVER)
        return Sketches(graph, None, labels, hubs, None)
    return Sketches(graph, shortest_first(graph), labels, hubs, limit)


def _near(size: int) -> int:
    """How many of a cut sketch's entries are kept for the nearest nodes, the node itself first."""
    return min(max(size // 4, 1), MAX_NEAREST)


@kernel
def _trim(
    labels: Labels, by_rank: Nodes, slots: Nodes, size: int, marks: Nodes, balls: Balls
) -> None:
    """Cuts each ball down to the room that its slot's hubs leave. A hub in it takes no more."""
    for row in range(len(slots)):
        slot = slots[row]
        first = end = as_int(labels.first[slot])
        while end < labels.end[slot] and labels.hubs[end] < labels.cuts[slot]:
            marks[by_rank[labels.hubs[end]]] = 1
            end += 1
        room = size - (end - first)
        for member in range(balls.counts[row]):
            room -= marks[balls.slots[row, member] % len(labels.ranks)] == 0
            if room < 0:
                balls.counts[row], balls.radii[row] = member, balls.distances[row, member]
                break
        for entry in range(first, end):
            marks[by_rank[labels.hubs[entry]]] = 0


@kernel
def _merge(
    labels: Labels, by_rank: Nodes, slots: Nodes, balls: Balls, marks: Nodes, found: Entries
) -> None:
    """Writes each slot's nearest nodes, and then its hubs up to the cut. A node may be both."""
    ends, hubs, distances, vias, previous = found
    nodes, end = len(labels.ranks), 0
    for row in range(len(slots)):
        slot = slots[row]
        for member in range(balls.counts[row]):
            hubs[end], distances[end] = (
                balls.slots[row, member] % nodes,
                balls.distances[row, member],
            )
            vias[end], previous[end] = -1, balls.previous[row, member] % nodes
            end += 1
            marks[hubs[end - 1]] = end
        for entry in range(labels.first[slot], labels.end[slot]):
            if labels.hubs[entry] >= labels.cuts[slot]:
                break
            hub = by_rank[labels.hubs[entry]]
            if marks[hub]:
                vias[marks[hub] - 1] = labels.vias[entry] % nodes
            else:
                hubs[end], distances[end] = hub, labels.distances[entry]
                vias[end], previous[end] = labels.vias[entry] % nodes, -1
                end += 1
        for member in range(balls.counts[row]):
            marks[balls.slots[row, member] % nodes] = 0
        ends[row + 1] = end
