"""The generated graphs of the density benchmark, as CSV with shuffled IDs and rows."""

import math
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from harness import generated

MEAN_DEGREE = 20
EXPONENT = 2.5
HEAVIEST = 100


def hyperbolic(edges: int, random: np.random.Generator) -> np.ndarray:
    import networkit

    networkit.setSeed(1, False)
    nodes = 2 * edges // MEAN_DEGREE
    while True:  # The generator meets the mean degree only roughly.
        graph = networkit.generators.HyperbolicGenerator(nodes, MEAN_DEGREE, EXPONENT).generate()
        if graph.numberOfEdges() >= edges:
            pairs = np.sort(np.fromiter(graph.iterEdges(), np.dtype((np.int64, 2))))
            return pairs[np.lexsort(pairs.T)]  # The generator's threads decide its own order.
        nodes += nodes // 50


def uniform(edges: int, random: np.random.Generator) -> np.ndarray:
    pairs = np.sort(random.integers(0, 2 * edges // MEAN_DEGREE, (edges + edges // 100, 2)))
    return random.permutation(np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0))[:edges]


def grid(edges: int, random: np.random.Generator) -> np.ndarray:
    side = math.isqrt(edges // 2) + 1
    cells = np.arange(side * side).reshape(side, side)
    sides = [np.stack([rows[:-1].ravel(), rows[1:].ravel()], 1) for rows in (cells, cells.T)]
    return np.concatenate(sides)


def hub(edges: int, random: np.random.Generator) -> np.ndarray:
    """The uniform graph, with a tenth of its edges moved to one node that is joined to all."""
    rest = uniform(edges, random)[: edges - edges // 10]
    others = np.arange(rest.max() + 1)
    return np.concatenate([rest, np.stack([others, np.full_like(others, len(others))], 1)])


def graph_file(shape: str, edges: int, weighted: bool = False) -> Path:
    def write(path: Path) -> None:
        random = np.random.default_rng(1)
        makers = {"hyperbolic": hyperbolic, "uniform": uniform, "grid": grid, "hub": hub}
        pairs = makers[shape](edges, random)
        pairs = random.permutation(pairs.max() + 1)[pairs[random.permutation(len(pairs))]]
        columns = {"source": pairs[:, 0], "target": pairs[:, 1]}
        if weighted:
            columns["weight"] = random.integers(1, HEAVIEST + 1, len(pairs))
        csv.write_csv(pa.table(columns), path)

    return generated(f"density-{shape}-{edges}{'-weighted' * weighted}.csv", write)
