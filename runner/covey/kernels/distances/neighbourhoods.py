"""Finds the neighbourhoods of a batch of slots, by any of the three walks."""

import numpy as np

from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.distances.hops import Scratch, correct_hops
from covey.kernels.distances.nearest import Ordered, nearest
from covey.kernels.distances.walks import Neighbourhoods, walk
from covey.kernels.runtime import Floats, Stop


def most_visited(
    graph: Graph, odds: Floats, roots: Nodes, size: int, seed: int, scratch: Scratch, stop: Stop
) -> Neighbourhoods:
    found = walk(graph, odds, roots, size, seed, scratch.ahead, stop)
    correct_hops(graph, roots, found, scratch, stop)
    return found


def breadth_first(
    graph: Graph, roots: Nodes, size: int, scratch: Scratch, stop: Stop
) -> Neighbourhoods:
    by_hops = Ordered(graph._replace(weighted=False), np.empty(0))
    balls = nearest(by_hops, roots, size + 1, scratch.ahead, stop)
    hops = balls.distances[:, 1:].astype(np.uint32)
    return Neighbourhoods(
        np.maximum(balls.counts, 1) - 1, balls.slots[:, 1:], hops, np.ones_like(hops)
    )
