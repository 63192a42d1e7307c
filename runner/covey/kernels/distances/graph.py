"""A graph as adjacency arrays, and the measures that SciPy takes of it."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from covey.kernels.runtime import Floats, Stop

# Unsigned, so that compiled code need not check each index for a count from the end.
Nodes = NDArray[np.uint32]

# As `as_int`, for a kernel that takes an element of `Nodes`.
as_node = cast(Callable[[Any], int], np.uint32)

DAMPING = 0.85
PAGERANK_TOLERANCE = 1e-10


class Graph(NamedTuple):
    """The arcs that leave slot s are `starts[s]:starts[s + 1]`, in the order of their targets.

    An undirected graph has a slot a node. A directed one has two: slot v follows the arcs that
    leave v, and slot `size + v` follows those that enter it, backwards, to other such slots.
    So one search serves both directions. With two nodes and the edge 0 -> 1, slot 0 has an arc to
    slot 1, and slot 3 an arc to slot 2. A slot's mirror is its node's other slot, or else itself.
    """

    size: int
    weighted: bool
    starts: Nodes
    targets: Nodes
    lengths: Floats  # Empty unless weighted.

    @property
    def slots(self) -> int:
        return len(self.starts) - 1

    @property
    def backward(self) -> int:
        """What to add to a node for the slot that follows its arcs backwards. 0 if undirected."""
        return self.slots - self.size

    @property
    def degrees(self) -> NDArray[np.int64]:
        """Each node's edges, both in and out."""
        return np.diff(self.starts).reshape(-1, self.size).sum(axis=0, dtype=np.int64)


def graph_of(
    size: int,
    sources: NDArray[Any],
    targets: NDArray[Any],
    lengths: Floats | None = None,
    directed: bool = False,
) -> Graph:
    """The graph of distinct edges, none a loop, between nodes numbered below `size`."""
    shift = size if directed else 0
    tails = np.concatenate([sources, targets + shift], dtype=np.int32)
    heads = np.concatenate([targets, sources + shift], dtype=np.int32)
    values = np.ones(len(tails), np.int8) if lengths is None else np.tile(lengths, 2)
    matrix = csr_array((values, (tails, heads)), shape=(size + shift, size + shift))
    return Graph(
        size,
        lengths is not None,
        matrix.indptr.astype(np.uint32),
        matrix.indices.astype(np.uint32),
        np.empty(0) if lengths is None else matrix.data.astype(np.float64),
    )


def _matrix(graph: Graph) -> Any:
    starts = graph.starts[: graph.size + 1].view(np.int32)
    targets = graph.targets[: starts[-1]].view(np.int32)
    return csr_array((np.ones(len(targets)), targets, starts), shape=(graph.size, graph.size))


def components(graph: Graph) -> NDArray[np.int64]:
    """Each node's component, whatever the arcs' direction, numbered by its first node from 0."""
    # Where every arc has its reverse the strong components are the same, and need no transpose.
    connection = "strong" if graph.slots == graph.size else "weak"
    _, found = connected_components(_matrix(graph), connection=connection)
    _, first = np.unique(found, return_index=True)
    return np.argsort(np.argsort(first))[found]


def prominence(graph: Graph) -> Floats:
    """How good a hub each node is likely to be: its degree, times its share of its neighbours.

    That share adds up 1 / degree over the neighbours. It is about 1 for a node inside a clique,
    however large, and high for one that others depend on.
    """
    degrees = graph.degrees
    shares = np.resize(1 / np.maximum(degrees, 1), graph.slots)
    arcs = np.ones(len(graph.targets)), graph.targets.view(np.int32), graph.starts.view(np.int32)
    by_slot = csr_array(arcs, shape=(graph.slots, graph.slots)) @ shares
    return np.asarray(degrees * by_slot.reshape(-1, graph.size).sum(axis=0))


def pagerank(graph: Graph, stop: Stop) -> Floats:
    """The share of its time that a surfer spends at each node. Lengths play no part."""
    incoming = _matrix(graph).T
    leaving = np.diff(graph.starts[: graph.size + 1])
    share = DAMPING / np.maximum(leaving, 1)
    rank = np.full(graph.size, 1 / graph.size)
    change = 1.0
    while change > PAGERANK_TOLERANCE and not stop[0]:
        passed = incoming @ (rank * share)
        passed += (1 - passed.sum()) / graph.size  # The jumps, and all that dead ends held.
        change, rank = np.abs(passed - rank).sum(), passed
    return rank
