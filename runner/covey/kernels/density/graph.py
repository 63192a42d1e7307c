"""Graphs as adjacency arrays, with the orders and partitions of their nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.runtime import Ints, Stop, kernel, stopped

Nodes = NDArray[np.int32]

# For `arrival_order`.
BLOCK = 16  # This many nodes with consecutive numbers stay together in the shuffle.
TIERS = 5  # Nodes are put in this many classes by degree.
TIER_RATIO = 4  # The degrees in one class are this many times those in the next.


class Graph(NamedTuple):
    """Each edge is listed at both its ends, as two arcs. Node v's are `starts[v]:starts[v + 1]`."""

    starts: Ints
    neighbours: Nodes
    weights: Ints


class Groups(NamedTuple):
    """A partition of a graph's nodes. Group g is `members[starts[g]:starts[g + 1]]`."""

    of: Nodes  # By node: its group.
    starts: Ints
    members: Nodes


@kernel
def bucket_starts(keys: Nodes, buckets: int) -> Ints:
    """Where each key's items start once sorted by key, followed by the number of items.

    The keys 2, 0, 2 in three buckets give 0, 1, 1, 3.
    """
    starts = np.zeros(buckets + 1, np.int64)
    for key in keys:
        starts[key + 1] += 1
    for key in range(buckets):
        starts[key + 1] += starts[key]
    return starts


@kernel
def sorted_by(keys: Nodes, starts: Ints) -> Nodes:
    """The positions in `keys`, in stable order of key."""
    order = np.empty(len(keys), np.int32)
    filled = np.zeros(len(starts), np.int64)
    for position in range(len(keys)):
        key = keys[position]
        order[starts[key] + filled[key]] = position
        filled[key] += 1
    return order


def adjacency(node_count: int, low: Nodes, high: Nodes, weights: Ints, stop: Stop) -> Graph:
    """The graph of an edge list that has no loops and only positive weights."""
    starts = bucket_starts(low, node_count) + bucket_starts(high, node_count)
    graph = Graph(starts, np.empty(2 * len(low), np.int32), np.empty(2 * len(low), np.int64))
    _fill(graph, starts.copy(), low, high, weights, stop)
    return graph


@kernel
def _fill(graph: Graph, free: Ints, low: Nodes, high: Nodes, weights: Ints, stop: Stop) -> None:
    for edge in range(len(low)):
        if stopped(stop):
            return
        for node, other in ((low[edge], high[edge]), (high[edge], low[edge])):
            graph.neighbours[free[node]] = other
            graph.weights[free[node]] = weights[edge]
            free[node] += 1


@kernel
def peeled_degrees(graph: Graph, level: int) -> Ints:
    """Weighted degrees after removing, again and again, each node of degree at most `level`.

    Those nodes are in no community of that level, and their degrees are left at most `level`.
    """
    starts, neighbours, weights = graph
    degrees = np.zeros(len(starts) - 1, np.int64)
    removed = np.empty(len(degrees), np.int32)
    waiting = 0
    for node in range(len(degrees)):
        for arc in range(starts[node], starts[node + 1]):
            degrees[node] += weights[arc]
        if degrees[node] <= level:
            removed[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = removed[waiting]
        for arc in range(starts[node], starts[node + 1]):
            other = neighbours[arc]
            if degrees[other] > level:
                degrees[other] -= weights[arc]
                if degrees[other] <= level:
                    removed[waiting] = other
                    waiting += 1
    return degrees


@kernel
def arrival_order(degrees: Ints, level: int) -> Nodes:
    """The order in which `orientation.py` adds the nodes whose degree is above `level`.

    Nodes of high degree come first, because they merge early, which keeps later searches short.
    Nodes of like degree are shuffled: adding those of a lattice from one side to the other would
    make each search cross the whole graph. Shuffling whole blocks keeps reads of memory close.
    """
    blocks = np.empty((len(degrees) + BLOCK - 1) // BLOCK, np.int32)
    random = 1
    for block in range(len(blocks)):
        random = random * 48271 % (2**31 - 1)  # Park and Miller's generator.
        blocks[block] = blocks[random % (block + 1)]
        blocks[random % (block + 1)] = block
    nodes = np.empty(len(degrees), np.int32)
    tiers = np.empty(len(degrees), np.int32)
    count = 0
    for place in range(len(blocks)):
        block = blocks[place]
        for node in range(block * BLOCK, min((block + 1) * BLOCK, len(degrees))):
            if degrees[node] > level:
                tier, excess = TIERS - 1, degrees[node] // (level + 1)
                while tier and excess >= TIER_RATIO:
                    tier, excess = tier - 1, excess // TIER_RATIO
                nodes[count], tiers[count] = node, tier
                count += 1
    order = sorted_by(tiers[:count], bucket_starts(tiers[:count], TIERS))
    for position in range(count):
        order[position] = nodes[order[position]]
    return order


@kernel
def groups_of(leaders: Nodes) -> Groups:
    """The partition in which nodes with the same leader are together."""
    numbers = np.empty(len(leaders), np.int32)
    count = 0
    for node in range(len(leaders)):
        if leaders[node] == node:
            numbers[node] = count
            count += 1
    for node in range(len(leaders)):
        numbers[node] = numbers[leaders[node]]
    starts = bucket_starts(numbers, count)
    return Groups(numbers, starts, sorted_by(numbers, starts))


@kernel
def components(graph: Graph, stop: Stop) -> Groups:
    """The connected components, each in breadth-first order so that neighbours lie close."""
    node_count = len(graph.starts) - 1
    numbers = np.zeros(node_count, np.int32)
    members = np.empty(node_count, np.int32)
    count = head = tail = 0
    for seed in range(node_count):
        if not numbers[seed]:
            count += 1
            numbers[seed], members[tail] = count, seed
            tail += 1
        while head < tail and not stopped(stop):
            for arc in range(graph.starts[members[head]], graph.starts[members[head] + 1]):
                if not numbers[graph.neighbours[arc]]:
                    numbers[graph.neighbours[arc]], members[tail] = count, graph.neighbours[arc]
                    tail += 1
            head += 1
    for node in range(node_count):
        numbers[node] -= 1
    return Groups(numbers, bucket_starts(numbers, count), members)
