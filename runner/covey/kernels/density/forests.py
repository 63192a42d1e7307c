"""Packs a graph's edges into k forests that share no edge, by spanning-tree augmentation.

An edge goes into the first forest in which it closes no cycle. If there is none, a search looks
for a chain of swaps: the edge takes the place of one on its cycle in the first forest, that one
of an edge on its cycle in the next, and so on round the forests, until an edge fits somewhere.
If no chain exists, the nodes that the search reached lie in one level-k community.

Invariant: each tree of a forest lies within a tree of the forest before it. Swaps never change
which nodes a tree spans, so an edge fits somewhere exactly when it fits in the last forest.
"""

from typing import NamedTuple

import numpy as np

from covey.kernels.density.graph import Nodes
from covey.kernels.runtime import Ints, Records, Stop, as_int, kernel, stopped

NONE = -1
# A node in one forest.
PLACE = np.dtype(
    [
        ("parent", np.int32),
        ("edge", np.int32),  # The edge to its parent.
        ("set", np.int32),  # Its parent in a union-find of the trees. At a root, minus the size.
        ("seen", np.int32),  # The last search that reached it.
    ]
)
# An edge that a search has reached, the forest that it is in, and its lower end there (`child`).
# `cause` is the entry whose edge would take its place. Entry 0 is the edge being inserted.
ENTRY = np.dtype([(name, np.int32) for name in ("edge", "forest", "child", "cause")])


class Packing(NamedTuple):
    edges: Nodes  # By forest and node: the edge to the node's parent, or NONE at a root.
    leaders: Nodes  # For each node, one member of its level-k community.


class _Work(NamedTuple):
    low: Nodes
    high: Nodes
    places: Records  # By forest and node.
    entries: Records


@kernel
def _tree(forest: Records, node: int) -> int:
    while forest[node]["set"] >= 0:
        above = forest[node]["set"]
        if forest[above]["set"] >= 0:
            forest[node]["set"] = forest[above]["set"]
        node = above
    return node


@kernel
def _join(forest: Records, one: int, other: int) -> bool:
    """Unites two sets, and says whether `one` was in the smaller."""
    one, other = _tree(forest, one), _tree(forest, other)
    is_smaller = bool(forest[one]["set"] > forest[other]["set"])
    small, large = (one, other) if is_smaller else (other, one)
    if small != large:
        forest[large]["set"] += forest[small]["set"]
        forest[small]["set"] = large
    return is_smaller


@kernel
def _hang(forest: Records, node: int, parent: int, edge: int) -> None:
    """Makes `node` the root of its tree, and then hangs it from `parent` by `edge`."""
    while node != NONE:
        place = forest[node]
        above, next_edge = place["parent"], place["edge"]
        place["parent"], place["edge"] = parent, edge
        parent, node, edge = node, above, next_edge


@kernel
def _fits(forest: Records, one: int, other: int) -> bool:
    """Whether an edge between two nodes would close no cycle in the forest."""
    return _tree(forest, one) != _tree(forest, other)


@kernel
def _augment(work: _Work, entry: int) -> None:
    """Adds the entry's edge to the first forest that it fits, and makes the swaps that free it."""
    low, high, places, entries = work
    edge = entries[entry]["edge"]
    first, last = 0, len(places) - 1
    while first < last:
        middle = (first + last) // 2
        if _fits(places[middle], low[edge], high[edge]):
            last = middle
        else:
            first = middle + 1
    # The swaps are made from the last to the first. That leaves each earlier swap valid, because
    # its cycle has no edge that the search reached later.
    while entry:
        forest = places[entries[entry]["forest"]]
        leaving, entry = entries[entry]["edge"], entries[entry]["cause"]
        child = low[leaving] if forest[low[leaving]]["edge"] == leaving else high[leaving]
        forest[child]["parent"] = forest[child]["edge"] = NONE
        coming = entries[entry]["edge"]
        _hang(forest, low[coming], high[coming], coming)
    if _join(places[first], low[edge], high[edge]):
        _hang(places[first], low[edge], high[edge], edge)
    else:
        _hang(places[first], high[edge], low[edge], edge)


@kernel
def _insert(work: _Work, edge: int, search: int) -> int:
    """Packs one unit of an edge's weight and returns 0, or else how many entries it reached.

    The search roots each forest at the edge's first end. The edges that it has reached then form
    one subtree around that root, so a cycle's new edges are those on the way up to that subtree.
    """
    low, high, places, entries = work
    entries[0]["edge"], entries[0]["forest"], entries[0]["child"] = edge, NONE, high[edge]
    if _fits(places[-1], low[edge], high[edge]):
        _augment(work, as_int(0))
        return 0
    head, tail = 0, 1
    while head < tail:
        number = (entries[head]["forest"] + 1) % len(places)
        forest, reached = places[number], entries[head]["edge"]
        if forest[low[edge]]["seen"] != search:
            _hang(forest, low[edge], as_int(NONE), as_int(NONE))
            forest[low[edge]]["seen"] = search
        start = node = entries[head]["child"]
        if forest[start]["seen"] == search:
            start = node = low[reached] + high[reached] - start
        while forest[node]["seen"] != search:
            forest[node]["seen"] = search
            node, tail = forest[node]["parent"], tail + 1
        # From the top down, so that each entry has one end that came before it.
        top, node, entry, fitting = node, start, tail, 0
        while node != top:
            entry -= 1
            entries[entry]["edge"], entries[entry]["child"] = forest[node]["edge"], node
            entries[entry]["forest"], entries[entry]["cause"] = number, head
            if _fits(places[-1], node, forest[node]["parent"]):
                fitting = entry
            node = forest[node]["parent"]
        if fitting:
            _augment(work, fitting)
            return 0
        head += 1
    return tail


@kernel
def _pack(work: _Work, left: Ints, groups: Records, until_spanning: bool, stop: Stop) -> None:
    """Inserts a unit of each edge in turn, until none has weight `left` between two groups."""
    low, high, places, entries = work
    missing = len(places) * (len(groups) - 1)
    offered = np.empty(len(left), np.int32)
    for position in range(len(left)):
        offered[position] = position
    search = 0
    while len(offered):
        kept = 0
        for edge in offered:
            if stopped(stop) or (until_spanning and not missing):
                return
            if not _fits(groups, low[edge], high[edge]):
                continue
            search += 1
            reached = _insert(work, as_int(edge), as_int(search))
            for entry in range(reached):
                _join(groups, low[edge], entries[entry]["child"])
            missing -= reached == 0
            left[edge] -= 1
            if left[edge]:
                offered[kept] = edge
                kept += 1
        offered = offered[:kept]


def pack(
    low: Nodes, high: Nodes, weights: Ints, k: int, stop: Stop, *, until_spanning: bool = False
) -> Packing:
    """The largest packing of k >= 1 forests, in which an edge is used at most its weight times.

    Nodes are 0, 1, ..., and there are no loops. With `until_spanning` it ends as soon as it has k
    spanning trees, and `leaders` may then be incomplete.
    """
    node_count = int(max(low.max(), high.max())) + 1
    alone = np.array((NONE, NONE, -1, 0), PLACE)
    places = np.full((k, node_count), alone)
    groups = np.full(node_count, alone)  # A union-find of the communities: only `set` is used.
    # The edges are shuffled. In sorted order, the first forests would take all of a node's edges,
    # and most would have to be swapped out again.
    order = np.argsort(np.arange(len(low), dtype=np.uint32) * np.uint32(0x9E3779B1))
    work = _Work(low[order], high[order], places, np.zeros(k * node_count + 1, ENTRY))
    _pack(work, weights[order], groups, until_spanning, stop)
    edges = places["edge"]
    leaders = np.where(groups["set"] < 0, np.arange(node_count), groups["set"]).astype(np.int32)
    while (leaders[leaders] != leaders).any():
        leaders = leaders[leaders]
    return Packing(np.where(edges == NONE, NONE, order[edges]).astype(np.int32), leaders)
