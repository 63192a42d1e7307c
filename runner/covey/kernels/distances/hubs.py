"""Builds hub labels: which nodes become hubs, in what order, and when to give up."""

from collections.abc import Iterator

import numpy as np

from covey.kernels.distances.chance import draws, shuffled
from covey.kernels.distances.graph import Graph, Nodes, prominence
from covey.kernels.distances.labels import NEVER, Labels, add_hubs, new_labels, new_search, repacked
from covey.kernels.distances.order import choose, new_forest, sample
from covey.kernels.runtime import Ints, Stop

SMALL_COMPONENT = 64  # Components of up to this many nodes are labelled first, and in full.
LONG_PATHS = 0.6  # Degree is a poor guide where paths average over this times log2(nodes) hops.
SAMPLE_PATHS = 12  # Each round samples this many shortest paths for each node of the graph.
SAMPLE_COVER = 0.85  # A round chooses hubs until they lie on this share of its sampled paths.


class _Builder:
    """The labels so far, with the next hub's rank and how many more entries the budget allows."""

    def __init__(self, graph: Graph, budget: int, keep: int, stop: Stop) -> None:
        self.graph, self.allowance, self.keep, self.stop = graph, budget, keep, stop
        self.labels, self.work = new_labels(graph), new_search(graph)
        self.rank = 0

    @property
    def ended(self) -> bool:
        return self.rank == self.graph.size or self.allowance < 0 or bool(self.stop[0])

    def waiting(self, nodes: Nodes) -> Nodes:
        """Those that are not hubs yet."""
        return nodes[self.labels.ranks[nodes % self.graph.size] == NEVER]

    def add(self, nodes: Nodes, whatever_the_budget: bool = False) -> None:
        while len(nodes) and not self.stop[0]:
            allowance = 2**62 if whatever_the_budget else self.allowance
            if allowance < 0:
                return
            rank, added = add_hubs(
                self.graph,
                self.labels,
                self.work,
                nodes,
                self.rank,
                allowance,
                self.keep,
                self.stop,
            )
            nodes, self.rank = nodes[rank - self.rank :], rank
            self.allowance -= added
            if len(nodes) and added <= allowance:
                self.labels = repacked(self.labels)

    def has_long_paths(self, roots: Nodes) -> bool:
        """Whether shortest paths have many more hops than in a small world of this size."""
        forest = new_forest(self.graph, 2 * self.graph.size)
        _, total = sample(self.graph, self.labels, self.work, forest, roots, self.stop)
        depths = forest.spans[:total].sum(dtype=np.int64) - total
        return bool(depths > total * LONG_PATHS * np.log2(self.graph.size))

    def sampled_rounds(self, roots: Nodes) -> Iterator[Nodes]:
        """Yields each round's hubs, which the caller must add before it asks for the next."""
        forest = new_forest(self.graph, SAMPLE_PATHS * self.graph.size)
        chosen = np.empty(self.graph.size, np.uint32)
        while not self.ended:
            roots = self.waiting(roots)
            taken, total = sample(self.graph, self.labels, self.work, forest, roots, self.stop)
            is_last = taken == len(roots)  # The sample is then every path that is left.
            goal = total if is_last else int(total * SAMPLE_COVER) + 1
            yield chosen[: choose(forest, goal, chosen, self.stop)]
            if is_last:
                return
            roots = np.roll(roots, -taken)


def hub_labels(
    graph: Graph,
    component: Ints,
    budget: int,
    keep: int,
    seed: int,
    stop: Stop,
    *,
    expects_cuts: bool = False,
) -> Labels:
    """Labels for as many hubs as `budget` entries allow, with cuts marked at `keep` entries.

    Each component gets a hub whatever the budget, so connected nodes of an undirected graph
    always have one in common.
    """
    builder = _Builder(graph, budget, keep, stop)
    ties = (draws(seed, graph.size) >> np.uint64(32)).astype(np.int64)
    # A cut sketch has only its top hubs, and the top nodes by degree may all be in one clique.
    if expects_cuts:
        order = np.lexsort((-ties, -prominence(graph))).astype(np.uint32)
    else:
        order = np.argsort(-(graph.degrees << 32) - ties, kind="stable").astype(np.uint32)
    comes_first = np.bincount(component)[component[order]] <= SMALL_COMPONENT
    builder.add(order[comes_first], whatever_the_budget=True)
    large = order[~comes_first]
    if not len(large):
        return builder.labels
    roots = shuffled(seed, graph.slots)
    is_roadlike = builder.has_long_paths(builder.waiting(roots)[:16])
    _, leaders = np.unique(component[large], return_index=True)
    builder.add(large[np.sort(leaders)], whatever_the_budget=True)
    if is_roadlike:
        for nodes in builder.sampled_rounds(roots):
            builder.add(nodes)
    builder.add(builder.waiting(large))
    return builder.labels
