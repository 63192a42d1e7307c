"""The few nodes nearest to each of a batch, by a search that stops early."""

from typing import NamedTuple

import numpy as np

from covey.kernels.distances.graph import Graph, Nodes, as_node, prominence
from covey.kernels.distances.heap import pop, push
from covey.kernels.runtime import Floats, Stop, as_int, kernel, stopped


class Balls(NamedTuple):
    """A row for each root: the root, and then every slot nearer than its radius, nearest first.

    A row may also have some of the slots that are exactly at its radius.
    """

    counts: Nodes
    slots: Nodes
    distances: Floats
    previous: Nodes  # The slot one step nearer to the root.
    radii: Floats  # Infinite where the row holds all that the root reaches.


class Ordered(NamedTuple):
    """A graph with each slot's arcs in the order in which `nearest` tries them."""

    graph: Graph
    # By slot, below 1, and added to its hops: of two as near, the more prominent comes first.
    # If it is empty, ties fall as they may.
    delays: Floats


def shortest_first(graph: Graph) -> Ordered:
    tails = np.repeat(np.arange(graph.slots), np.diff(graph.starts))
    if graph.weighted:
        order = np.lexsort((graph.lengths, tails))
        ordered = graph._replace(targets=graph.targets[order], lengths=graph.lengths[order])
        return Ordered(ordered, np.empty(0))
    places = np.resize(np.argsort(np.argsort(-prominence(graph), kind="stable")), graph.slots)
    order = np.argsort(tails * graph.size + places[graph.targets])
    return Ordered(graph._replace(targets=graph.targets[order]), places / graph.size)


def nearest(ordered: Ordered, roots: Nodes, size: int, marks: Nodes, stop: Stop) -> Balls:
    """The `size` slots nearest to each root. `marks` has a zero for each slot, before and after."""
    shape = (len(roots), size)
    balls = Balls(
        np.zeros(len(roots), np.uint32),
        np.zeros(shape, np.uint32),
        np.zeros(shape),
        np.zeros(shape, np.uint32),
        np.zeros(len(roots)),
    )
    if size:
        heap = np.empty(size + 1), np.empty(size + 1, np.uint32)
        _fill(*ordered, roots, balls, marks, np.empty(size, np.uint32), *heap, stop)
    return balls


@kernel
def _fill(
    graph: Graph,
    delays: Floats,
    roots: Nodes,
    balls: Balls,
    marks: Nodes,
    next_arcs: Nodes,
    keys: Floats,
    items: Nodes,
    stop: Stop,
) -> None:
    """Dijkstra's search, in which each member offers only its shortest untried arc.

    So a member with a million arcs costs no more than any other.
    """
    starts, targets, lengths = graph.starts, graph.targets, graph.lengths
    counts, slots, distances, previous, radii = balls
    for row in range(len(roots)):
        if stopped(stop):
            return
        root = roots[row]
        slots[row, 0], previous[row, 0], next_arcs[0], marks[root] = root, root, starts[root], 1
        count, offered, waiting, radius = 1, 0, as_int(0), np.inf
        while offered < count or waiting:
            if offered < count:
                member = offered
                offered += 1
            else:
                member = as_int(items[0])
                target = targets[next_arcs[member]]
                distance = keys[0] if graph.weighted else distances[row, member] + 1.0
                waiting = pop(keys, items, waiting)
                next_arcs[member] += 1
                if not marks[target]:
                    if count == slots.shape[1]:
                        radius = distance
                        break
                    slots[row, count], distances[row, count] = target, distance
                    previous[row, count] = slots[row, member]
                    next_arcs[count], marks[target] = starts[target], 1
                    count += 1
            arc = next_arcs[member]
            if arc < starts[slots[row, member] + 1]:
                further = distances[row, member] + (lengths[arc] if graph.weighted else 1.0)
                further += delays[targets[arc]] if len(delays) else 0.0
                waiting = push(keys, items, waiting, further, as_node(member))
        counts[row], radii[row] = count, radius
        for member in range(count):
            marks[slots[row, member]] = 0
