"""Divides a graph by level until each piece is one community.

A piece is a connected graph whose edges' levels are known to lie in a range. Testing one level in
that range splits it. Each community found becomes a piece for the levels above. The graph with each
community contracted to one node becomes a piece for the levels below. Take a piece with levels from
0 to 9, where a test of level 3 finds the community {a, b, c} and leaves d alone:

    upper piece   the nodes a, b and c, with levels from 3 to 9
    lower piece   the nodes {a, b, c} and d, with levels from 0 to 2

The tree is kept in arrays, and a position in them is a slot: one for each node of the graph, and
then as many again for communities.

Invariant: a piece of n nodes owns the n - 1 slots from `top` on, and the community of all its nodes
takes slot `top`. So threads never write to the same slot, and a community's slot comes before those
of the communities inside it.
"""

from typing import NamedTuple

import numpy as np

from covey.kernels.density.graph import (
    Graph,
    Groups,
    Nodes,
    components,
    groups_of,
    peeled_degrees,
)
from covey.kernels.density.orientation import SPACE, leaders_at
from covey.kernels.runtime import Ints, Records, Stop, as_int, kernel, stopped

PIECE = np.dtype(
    [
        ("first", np.int64),  # Its nodes are `first:end` of the batch.
        ("end", np.int64),
        ("lowest", np.int64),  # The least level that its edges can have, or UNCONNECTED.
        ("highest", np.int64),  # The greatest.
        ("top", np.int64),  # The first of its slots.
    ]
)
NONE = -1
UNCONNECTED = -1  # Marks the whole graph, which has yet to be split into connected components.
LITTLE_PEELED = 0.9  # Peeling has removed little if this share of the weight remains.


class Batch(NamedTuple):
    """Pieces side by side. Neighbours are numbered within their piece."""

    pieces: Records
    slots: Nodes  # By node: the slot of the original node, or contracted community, that it is.
    graph: Graph


class Tree(NamedTuple):
    """By slot: first the graph's nodes, then communities. Unused slots keep level NONE."""

    parents: Nodes
    levels: Ints


@kernel
def _write_inside(
    graph: Graph, groups: Groups, group: int, places: Nodes, into: Graph, stop: Stop
) -> None:
    """Writes the subgraph of one group, from `into.starts[0]` on."""
    members = groups.members[groups.starts[group] : groups.starts[group + 1]]
    for place in range(len(members)):
        places[members[place]] = place
    free = into.starts[0]
    for place in range(len(members)):
        if stopped(stop):
            return
        for arc in range(graph.starts[members[place]], graph.starts[members[place] + 1]):
            if groups.of[graph.neighbours[arc]] == group:
                into.neighbours[free] = places[graph.neighbours[arc]]
                into.weights[free] = graph.weights[arc]
                free += 1
        into.starts[place + 1] = free


@kernel
def _write_contracted(graph: Graph, groups: Groups, into: Graph, stop: Stop) -> None:
    """Writes the graph between groups, with parallel edges summed, from `into.starts[0]` on."""
    # By group: one past the last arc written to it, by which a parallel edge is recognised.
    after_latest = np.zeros(len(groups.starts), np.int64)
    free = into.starts[0]
    for group in range(len(groups.starts) - 1):
        for position in range(groups.starts[group], groups.starts[group + 1]):
            if stopped(stop):
                return
            node = groups.members[position]
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                other = groups.of[graph.neighbours[arc]]
                if other == group:
                    continue
                if after_latest[other] > into.starts[group]:
                    into.weights[after_latest[other] - 1] += graph.weights[arc]
                else:
                    into.neighbours[free], into.weights[free] = other, graph.weights[arc]
                    free += 1
                    after_latest[other] = free
        into.starts[group + 1] = free


@kernel
def _add_piece(into: Batch, count: int, slots: Nodes, lowest: int, highest: int, top: int) -> Graph:
    """Describes a batch's piece number `count`, and returns the place for its graph."""
    piece = into.pieces[count]
    piece["first"] = into.pieces[count - 1]["end"] if count else 0
    piece["end"] = piece["first"] + len(slots)
    for node in range(len(slots)):
        into.slots[piece["first"] + node] = slots[node]
    piece["lowest"], piece["highest"], piece["top"] = lowest, highest, top
    return Graph(into.graph.starts[piece["first"] :], into.graph.neighbours, into.graph.weights)


@kernel
def _choose_level(graph: Graph, lowest: int, highest: int) -> tuple[int, Ints]:
    """The level to test next, and the degrees after peeling at it.

    A spanning tree of n nodes has n - 1 edges, so the level is the last one below weight / (n - 1).
    Some community reaches that level, and the whole piece can't reach the next. So at least every
    second test splits the piece, however large the weights are. Where peeling removes little, the
    same ratio for the nodes that remain is higher, and is used instead.
    """
    nodes, whole = len(graph.starts) - 1, 0
    for arc in range(graph.starts[0], graph.starts[-1]):
        whole += graph.weights[arc]
    level = min(max((whole // 2 - 1) // (nodes - 1), lowest + 1), highest)
    while True:
        degrees = peeled_degrees(graph, level)
        nodes = left = 0
        for degree in degrees:
            if degree > level:
                nodes, left = nodes + 1, left + degree
        closer = min((left // 2 - 1) // max(nodes - 1, 1), highest)
        if closer <= level or left < LITTLE_PEELED * whole:
            return level, degrees
        level = closer


@kernel
def _record_community(tree: Tree, top: int, level: int, slots: Nodes) -> None:
    tree.levels[top] = level
    for slot in slots:
        tree.parents[slot] = top


@kernel
def _split(
    graph: Graph, slots: Nodes, piece: np.void, tree: Tree, into: Batch, count: int, stop: Stop
) -> int:
    """Tests one level on a piece, and writes the communities that this completes to `tree`.

    The pieces that are left follow the `count` that `into` already has. Returns the new count.
    """
    lowest, highest = piece["lowest"], piece["highest"]
    if lowest == UNCONNECTED:
        level, groups = 0, components(graph, stop)
    else:
        level, degrees = _choose_level(graph, lowest, highest)
        groups = groups_of(leaders_at(graph, degrees, level, as_int(SPACE), stop))
    if stopped(stop):
        return count
    group_count = len(groups.starts) - 1
    member_slots = np.empty(len(slots), np.int32)
    for position in range(len(slots)):
        member_slots[position] = slots[groups.members[position]]
    group_slots = np.empty(group_count, np.int32)
    places = np.empty(len(slots), np.int32)
    top = piece["top"] + group_count - 1
    for group in range(group_count):
        inside = member_slots[groups.starts[group] : groups.starts[group + 1]]
        group_slots[group] = top if len(inside) > 1 else inside[0]
        if len(inside) > 1 and level == highest:
            _record_community(tree, top, level, inside)
        elif len(inside) > 1:
            upper = _add_piece(into, count, inside, level, highest, top)
            _write_inside(graph, groups, group, places, upper, stop)
            count += 1
        top += len(inside) - 1
    if group_count == 1 or lowest == UNCONNECTED:
        return count
    if level - 1 == lowest:
        _record_community(tree, piece["top"], lowest, group_slots)
        return count
    lower = _add_piece(into, count, group_slots, lowest, level - 1, piece["top"])
    _write_contracted(graph, groups, lower, stop)
    return count + 1


@kernel
def _split_all(batch: Batch, tree: Tree, into: Batch, stop: Stop) -> int:
    count = as_int(0)
    for piece in batch.pieces:
        if stopped(stop):
            break
        starts = batch.graph.starts[piece["first"] : piece["end"] + 1]
        graph = Graph(starts, batch.graph.neighbours, batch.graph.weights)
        slots = batch.slots[piece["first"] : piece["end"]]
        count = _split(graph, slots, piece, tree, into, count, stop)
    return count


def split(batch: Batch, tree: Tree, stop: Stop) -> Batch:
    """Tests one level on each piece. Writes finished communities to `tree`; returns the rest."""
    first, end = batch.pieces["first"][0], batch.pieces["end"][-1]
    arcs = batch.graph.starts[end] - batch.graph.starts[first]
    nodes = 2 * (end - first)
    graph = Graph(np.zeros(nodes + 1, np.int64), np.empty(arcs, np.int32), np.empty(arcs, np.int64))
    into = Batch(np.empty(end - first, PIECE), np.empty(nodes, np.int32), graph)
    count = _split_all(batch, tree, into, stop)
    return into._replace(pieces=into.pieces[:count])
