"""Random graphs and independent answers, for the tests of distances."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pyarrow as pa

SHAPES = {
    "sparse": lambda seed: nx.gnm_random_graph(90, 100, seed),
    "social": lambda seed: nx.barabasi_albert_graph(100, 3, seed),
    "grid": lambda _: nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 20)),
    "islands": lambda seed: nx.disjoint_union(
        nx.cycle_graph(70), nx.gnm_random_graph(75, 150, seed)
    ),
}
LENGTHS = {
    "hops": None,
    "whole": lambda random: float(random.integers(1, 20)),
    "fractions": lambda random: round(random.uniform(0.1, 3), 1),
    "zeros": lambda random: float(random.integers(0, 3)),
}


def random_graph(shape, lengths="hops", directed=False, seed=0):
    """A graph whose edges have a `length`. If directed, a third of them are one-way."""
    random = np.random.default_rng(seed)
    base = SHAPES[shape](seed)
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(range(len(base)))
    for one, other in base.edges:
        ways = [(one, other), (other, one)]
        for index in random.permutation(2)[: 2 if random.random() < 2 / 3 else 1]:
            graph.add_edge(*ways[index], length=LENGTHS[lengths](random) if LENGTHS[lengths] else 1)
    return graph


def true_distances(graph):
    return nx.floyd_warshall_numpy(graph, sorted(graph), weight="length")


def edges(rows):
    """An Arrow table of (source, target) or (source, target, length) rows."""
    columns = list(zip(*rows, strict=True))
    return pa.table(dict(zip(("source", "target", "length"), map(list, columns), strict=False)))


def build(workspace, graph, weighted=False, **options):
    """Builds the model `g`."""
    rows = list(graph.edges(data="length" if weighted else False))
    rows += [(node, node, 1.0)[: 2 + weighted] for node in nx.isolates(graph)]
    length = "length" if weighted else None
    return workspace.distances(
        "g", edges(rows), length=length, directed=graph.is_directed(), **options
    )


def rows(workspace, query, *parameters):
    return workspace.connection.execute(query, parameters).fetchall()


def all_pairs(workspace):
    """Matrices of distance, lower bound and exactness, with infinity for NULL."""
    workspace.sql(
        "create or replace table pairs as select a.id a, b.id b from g.nodes a, g.nodes b"
    )
    found = workspace.sql("""
        select ifnull(distance, 'inf') as d, ifnull(lower_bound, 'inf') as l, is_exact
        from g.distances('pairs') order by source, target
    """).fetchnumpy()
    size = round(len(found["d"]) ** 0.5)
    return [np.asarray(column).reshape(size, size) for column in found.values()]


def walked(graph, route):
    """The length of a route. Fails on a step that is no edge."""
    return sum(graph[one][other].get("length", 1) for one, other in pairwise(route))
