"""Answers worked out from the definitions, and graphs to try them on."""

from itertools import combinations

import numpy as np
import pyarrow as pa


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], [items[0], *part], *rest[index + 1 :]]


def last_level(nodes, edges):
    """The greatest k below the strength of the subgraph on `nodes`: -1 if it is disconnected."""
    inside = [(a, b, w) for a, b, w in edges if a in nodes and b in nodes]
    levels = []
    for parts in partitions(list(nodes)):
        if len(parts) > 1:
            part_of = {node: index for index, part in enumerate(parts) for node in part}
            between = sum(w for a, b, w in inside if part_of[a] != part_of[b])
            levels.append((between - 1) // (len(parts) - 1))
    return min(levels)


def brute_force(edges):
    """Each community, as a set of nodes, with its first and last level."""
    nodes = sorted({node for a, b, _ in edges for node in (a, b)})
    sets = [frozenset(s) for size in range(2, len(nodes) + 1) for s in combinations(nodes, size)]
    last = {s: last_level(s, edges) for s in sets}
    first = {s: 1 + max((last[t] for t in sets if s < t), default=-1) for s in sets}
    return {s: (first[s], last[s]) for s in sets if first[s] <= last[s]}


def random_edges(random, nodes, count, heaviest):
    """Distinct pairs with weights. Near numbers are paired more often, so that groups form."""
    pairs = set()
    for _ in range(count):
        a = random.randrange(nodes)
        b = (a + random.randint(1, random.choice([min(4, nodes - 1), nodes - 1]))) % nodes
        pairs.add((min(a, b), max(a, b)))
    return [(a, b, random.randint(1, heaviest)) for a, b in sorted(pairs)]


def arrays(edges):
    low, high, weights = zip(*edges, strict=True)
    return np.array(low, np.int32), np.array(high, np.int32), np.array(weights, np.int64)


def model_of(workspace, edges, **options):
    """Builds the model `m` from (source, target) or (source, target, weight) rows."""
    columns = zip(("source", "target", "weight"), zip(*edges, strict=True), strict=False)
    return workspace.density("m", pa.table({name: list(c) for name, c in columns}), **options)


def rows(workspace, query):
    return workspace.sql(query).fetchall()
