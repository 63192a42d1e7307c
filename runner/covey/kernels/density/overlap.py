"""Measures how much the neighbourhoods of each edge's two ends overlap.

A node's vector holds the weight of its edge to each neighbour, and for itself that of its heaviest
edge. The overlap is the cosine of two such vectors. In a triangle abc with one more edge, c-d:

    a = (1, 1, 1, 0)   c = (1, 1, 1, 1)   d = (0, 0, 1, 1)   a-c has 3 / √12, and c-d has 2 / √8

The product of two vectors has a term for each end, and one for each triangle that the edge is in.
Each edge is led from its end of lower degree, its tail, to the other, its head. No node is then the
tail of more than √(2 × edges), so a hub adds nothing to the cost of listing triangles.
"""

import numpy as np

from covey.kernels.density.graph import Nodes
from covey.kernels.runtime import Floats, Ints, Stop, kernel, stopped

# A vector is scaled so that its largest entry is this, and rounded. That leaves a cosine as it is
# to five places, and whole numbers add up the same in any order.
LARGEST = 100_000


def cosines(low: Nodes, high: Nodes, weights: Ints, stop: Stop) -> Floats:
    """For each edge of a graph with nodes 0, 1, ..., `low` < `high`, and positive weights."""
    degrees = np.bincount(np.concatenate([low, high]))
    heaviest, squares = np.zeros(len(degrees), np.int64), np.full(len(degrees), LARGEST**2)
    is_upward = degrees[low] <= degrees[high]
    tails, heads = np.where(is_upward, low, high), np.where(is_upward, high, low)
    order = np.argsort(tails)
    ends, weights = np.stack([tails[order], heads[order]]), weights[order]
    for end in ends:
        np.maximum.at(heaviest, end, weights)
    entries = np.rint(weights / heaviest[ends] * LARGEST).astype(np.int64)
    np.add.at(squares, ends.ravel(), entries.ravel() ** 2)

    products = LARGEST * entries.sum(axis=0)
    starts = np.searchsorted(ends[0], np.arange(len(degrees) + 1))
    _add_triangles(starts, ends[1], entries[0], entries[1], products, stop)
    found = np.empty(len(order))
    found[order] = products / np.sqrt(squares)[ends].prod(axis=0)
    return found


@kernel
def _add_triangles(
    starts: Ints, heads: Nodes, at_tail: Ints, at_head: Ints, products: Ints, stop: Stop
) -> None:
    """Node a is the tail of the edges `starts[a]:starts[a + 1]`, whose entries in their two ends'
    vectors are `at_tail` and `at_head`. Each triangle is found once, as a-b, b-c and a-c.
    """
    edge_from_a = np.full(len(starts), -1)
    for a in range(len(starts) - 1):
        if stopped(stop):
            return
        for ac in range(starts[a], starts[a + 1]):
            edge_from_a[heads[ac]] = ac
        for ab in range(starts[a], starts[a + 1]):
            for bc in range(starts[heads[ab]], starts[heads[ab] + 1]):
                ac = edge_from_a[heads[bc]]
                if ac >= 0:
                    products[ab] += at_tail[ac] * at_tail[bc]
                    products[ac] += at_tail[ab] * at_head[bc]
                    products[bc] += at_head[ab] * at_head[ac]
        for ac in range(starts[a], starts[a + 1]):
            edge_from_a[heads[ac]] = -1
