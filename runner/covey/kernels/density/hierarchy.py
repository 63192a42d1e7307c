"""Builds the whole tree of communities, and finds each edge's deepest community in it."""

from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from covey.kernels.density.graph import Nodes, adjacency
from covey.kernels.density.pieces import NONE, PIECE, UNCONNECTED, Batch, Tree, split
from covey.kernels.runtime import Ints, Stop, kernel

# A thread is given about this many arcs at a time: enough to outweigh the cost of a call from
# Python, and few enough to stay in a core's cache.
TASK_ARCS = 100_000
NO_MAX_LEVEL = 2**62


class Hierarchy(NamedTuple):
    """Communities are numbered from 0, each before its descendants, larger siblings first."""

    edge_communities: Nodes  # For each edge, the deepest community that holds both its ends.
    parents: Nodes  # NONE for a connected component.
    lasts: Nodes  # A community's descendants are the numbers after it, up to this one.
    max_levels: Ints


def hierarchy(
    low: Nodes, high: Nodes, weights: Ints, max_level: int | None, threads: int, stop: Stop
) -> Hierarchy:
    """Every community of a graph with nodes 0, 1, ..., no loops and positive weights.

    The weights must total less than 2^62. The result does not depend on the edges' order or on
    `threads`. Raises InterruptedError if `stop` is raised.
    """
    node_count = int(max(low.max(initial=0), high.max(initial=0))) + 1
    highest = NO_MAX_LEVEL if max_level is None else min(max_level, NO_MAX_LEVEL)
    tree = _grow(node_count, low, high, weights, highest, threads, stop)
    if stop[0]:
        raise InterruptedError
    return _number(tree, node_count, low, high)


def _grow(
    node_count: int, low: Nodes, high: Nodes, weights: Ints, highest: int, threads: int, stop: Stop
) -> Tree:
    tree = Tree(np.full(2 * node_count, NONE, np.int32), np.full(2 * node_count, NONE, np.int64))
    whole = np.array([(0, node_count, UNCONNECTED, highest, node_count)], PIECE)
    slots = np.arange(node_count, dtype=np.int32)
    waiting = [Batch(whole, slots, adjacency(node_count, low, high, weights, stop))]
    with ThreadPoolExecutor(max(threads, 1)) as pool:
        running = {pool.submit(split, waiting.pop(), tree, stop)}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            while done and not stop[0]:
                waiting += _tasks(done.pop().result())
            # Last in, first out: a batch's arrays are freed only when all its tasks have ended.
            while waiting and len(running) < max(threads, 1):
                running.add(pool.submit(split, waiting.pop(), tree, stop))
    return tree


def _tasks(batch: Batch) -> list[Batch]:
    """Divides a batch into tasks of about TASK_ARCS arcs. A larger piece is a task of its own."""
    blocks = batch.graph.starts[batch.pieces["end"]] // TASK_ARCS
    sizes = batch.graph.starts[batch.pieces["end"]] - batch.graph.starts[batch.pieces["first"]]
    cuts = np.flatnonzero((blocks[1:] != blocks[:-1]) | (sizes[:-1] >= TASK_ARCS)) + 1
    return [batch._replace(pieces=task) for task in np.split(batch.pieces, cuts) if len(task)]


def _number(tree: Tree, node_count: int, low: Nodes, high: Nodes) -> Hierarchy:
    sizes, least, spans = _measure(tree.parents, node_count)
    slots = np.flatnonzero(tree.levels != NONE)
    # A parent is larger than its children, so this order also puts it before them.
    slots = slots[np.lexsort((least[slots], -sizes[slots]))]
    numbers = _preorder(tree.parents, slots, spans)
    slots[numbers[slots]] = slots.copy()
    above = np.where(tree.parents == NONE, NONE, numbers[tree.parents]).astype(np.int32)
    parents, deepest = above[slots], above[:node_count]
    lasts = numbers[slots] + spans[slots] - 1
    return Hierarchy(
        _common_ancestors(parents, deepest, low, high), parents, lasts, tree.levels[slots]
    )


@kernel
def _measure(parents: Nodes, node_count: int) -> tuple[Nodes, Nodes, Nodes]:
    """By slot: a community's size, its least node, and how many communities its subtree has."""
    sizes = np.zeros(len(parents), np.int32)
    least = np.zeros(len(parents), np.int32)
    spans = np.zeros(len(parents), np.int32)
    for node in range(node_count - 1, -1, -1):
        if parents[node] != NONE:
            sizes[parents[node]] += 1
            least[parents[node]] = node
    for slot in range(len(parents) - 1, node_count - 1, -1):
        spans[slot] += 1
        parent = parents[slot]
        if parent != NONE:
            least[parent] = min(least[parent], least[slot]) if sizes[parent] else least[slot]
            sizes[parent] += sizes[slot]
            spans[parent] += spans[slot]
    return sizes, least, spans


@kernel
def _preorder(parents: Nodes, slots: Ints, spans: Nodes) -> Nodes:
    """By slot: the community's number, or NONE for an unused slot. `slots` has parents first."""
    numbers = np.full(len(parents), NONE, np.int32)
    next_inside = np.zeros(len(parents), np.int32)  # By slot: the number for its next child.
    next_component = 0
    for slot in slots:
        parent = parents[slot]
        if parent == NONE:
            numbers[slot] = next_component
            next_component += spans[slot]
        else:
            numbers[slot] = next_inside[parent]
            next_inside[parent] += spans[slot]
        next_inside[slot] = numbers[slot] + 1
    return numbers


@kernel
def _common_ancestors(parents: Nodes, deepest: Nodes, low: Nodes, high: Nodes) -> Nodes:
    """For each edge, the lowest common ancestor of its two ends' `deepest` communities.

    A community, its largest child, that child's largest and so on form a chain, which is climbed
    in one step. Leaving a chain at least doubles the size, so an edge takes log n steps.
    """
    heads = np.empty(len(parents), np.int32)
    for community in range(len(parents)):
        is_largest = community > 0 and parents[community] == community - 1
        heads[community] = heads[community - 1] if is_largest else community
    ancestors = np.empty(len(low), np.int32)
    for edge in range(len(low)):
        one, other = deepest[low[edge]], deepest[high[edge]]
        while heads[one] != heads[other]:
            one, other = min(one, other), parents[heads[max(one, other)]]
        ancestors[edge] = min(one, other)
    return ancestors
