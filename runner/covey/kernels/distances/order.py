"""Chooses hubs where degree says little, as on roads: a greedy cover of sampled shortest paths.

The sample is a forest of pruned searches, so it holds only paths that no hub covers yet.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.distances.graph import Graph, Nodes, as_node
from covey.kernels.distances.heap import pop, push
from covey.kernels.distances.labels import Labels, Search, search
from covey.kernels.runtime import Floats, Stop, as_int, kernel, stopped

Links = NDArray[np.int32]  # Positions in the forest; -1 for none.


class Forest(NamedTuple):
    """Each tree is in preorder, so the subtree at p is `p:p + spans[p]`.

    Invariant: `paths[p]` counts the positions in that subtree whose path from the root has no
    chosen node.
    """

    parents: Links
    spans: Links
    paths: Links
    earlier: Links  # The same node's position in an earlier tree.
    latest: Links  # By node.
    places: Links  # By slot, for the tree being planted; and so are the next two.
    sizes: Links
    free: Links
    keys: Floats
    items: Nodes


def new_forest(graph: Graph, room: int) -> Forest:
    parents, spans, paths, earlier = np.empty((4, room + graph.size), np.int32)
    places, sizes, free = np.zeros((3, graph.slots), np.int32)
    latest = np.empty(graph.size, np.int32)
    heap = np.empty(graph.size + 1), np.empty(graph.size + 1, np.uint32)
    return Forest(parents, spans, paths, earlier, latest, places, sizes, free, *heap)


@kernel
def _plant(forest: Forest, work: Search, size: int, start: int) -> None:
    """Copies the last search's tree into the forest, from position `start`."""
    parents, spans, paths, earlier, latest, places, sizes, free, _, _ = forest
    for position in range(size - 1, -1, -1):
        slot = work.tree[position]
        sizes[slot] += 1
        if position:
            sizes[work.parents[slot]] += sizes[slot]
    for position in range(size):
        slot = work.tree[position]
        place, above = start, -1
        if position:
            parent = work.parents[slot]
            place, above = free[parent], places[parent]
            free[parent] += sizes[slot]
        places[slot], free[slot] = place, place + 1
        parents[place], spans[place], paths[place] = above, sizes[slot], sizes[slot]
        sizes[slot] = 0
        node = slot - len(latest) if slot >= len(latest) else slot
        earlier[place], latest[node] = latest[node], place


@kernel
def _worth(paths: Links, earlier: Links, place: int) -> float:
    """The paths through a node, leaving out its best tree, which flatters those near the root."""
    total, best = 0, 0
    while place >= 0:
        total += paths[place]
        best = max(best, paths[place])
        place = earlier[place]
    return total - 0.99 * best


@kernel
def _cover(forest: Forest, node: int) -> int:
    """Removes the paths through a node, and returns how many there were."""
    parents, spans, paths = forest.parents, forest.spans, forest.paths
    total, place = 0, forest.latest[node]
    while place >= 0:
        count = paths[place]
        if count:
            total += count
            above = parents[place]
            while above >= 0:
                paths[above] -= count
                above = parents[above]
            below = place
            while below < place + spans[place]:
                step = 1 if paths[below] else spans[below]
                paths[below] = 0
                below += step
        place = forest.earlier[place]
    return total


@kernel
def sample(
    graph: Graph, labels: Labels, work: Search, forest: Forest, roots: Nodes, stop: Stop
) -> tuple[int, int]:
    """Fills the forest from the first of `roots`. Returns how many it took, and the paths."""
    for node in range(graph.size):
        forest.latest[node] = -1
    taken, total = 0, as_int(0)
    while taken < len(roots) and total + graph.size <= len(forest.paths) and not stopped(stop):
        size = search(graph, labels, work, as_int(roots[taken]), stop)
        _plant(forest, work, size, total)
        taken, total = taken + 1, total + size
    return taken, total


@kernel
def choose(forest: Forest, goal: int, chosen: Nodes, stop: Stop) -> int:
    """Fills `chosen`, best node first, until `goal` paths are covered. Returns how many."""
    paths, earlier, latest = forest.paths, forest.earlier, forest.latest
    keys, items = forest.keys, forest.items
    waiting, count = as_int(0), 0
    for node in range(len(latest)):
        if latest[node] >= 0:
            worth = _worth(paths, earlier, latest[node])
            waiting = push(keys, items, waiting, -worth, as_node(node))
    while waiting and goal > 0 and not stopped(stop):
        best, promised = items[0], -keys[0]
        waiting = pop(keys, items, waiting)
        worth = _worth(paths, earlier, latest[best])
        if worth >= promised:  # Worth only falls, so no other node can beat it.
            goal -= _cover(forest, best)
            chosen[count] = best
            count += 1
        elif worth > 0:
            waiting = push(keys, items, waiting, -worth, best)
    return count
