"""METIS: a header, then on line i the neighbours of node i."""

from collections.abc import Iterator
from itertools import dropwhile

from covey.errors import CoveyError
from covey.sources.graphs.graph import UNIT_WEIGHT, Edge, Graph, Malformed

_HEADER = "a METIS header: the numbers of nodes and edges, then optional flags such as 001"


def read_metis(graph: Graph) -> Iterator[Edge]:
    """Both ends list an edge, and the smaller gives its row. An empty line is an isolated node."""
    lines = dropwhile(lambda line: not line[1], graph.lines(("%", "#"), blanks=True))
    number, line = next(lines, (1, ""))
    header = graph.counts(number, line.split(), _HEADER)
    flags = f"{header[2] if len(header) > 2 else 0:03}"
    if not 2 <= len(header) <= 4 or len(flags) > 3 or flags.strip("01"):
        raise graph.error(number, f"expected {_HEADER}")
    has_sizes, has_node_weights, has_weights = map(int, flags)
    skipped = has_sizes + has_node_weights * (header[3] if len(header) > 3 else 1)
    graph.declare_nodes(header[0])
    graph.declare_direction(False)

    node = edges = loops = balance = 0
    for node, (number, line) in enumerate(lines, 1):
        if line and node > graph.size:
            raise graph.error(number, f"more lines than the {graph.size:,} nodes declared")
        try:
            neighbours = _neighbours(graph, line.split()[skipped:], has_weights)
        except Malformed as fault:
            raise graph.error(number, str(fault)) from None
        for neighbour, weight in neighbours:
            if neighbour < node:
                balance -= hash((neighbour, node))
                continue
            edges += 1
            loops += neighbour == node
            balance += hash((node, neighbour)) if neighbour > node else 0
            yield graph.link(node, neighbour, weight)
    if balance:
        raise CoveyError(
            f"{graph.text.name} lists some edge at only one of its ends, which METIS forbids. "
            "It may be cut short: get it again, or name its --format."
        )
    if not edges - loops <= header[1] <= edges:  # Writers differ on what a self-loop counts.
        graph.check_count(header[1], edges, "edge")
    yield from graph.isolated(listed=node)


def _neighbours(graph: Graph, words: list[str], has_weights: int) -> list[tuple[int, str]]:
    if not has_weights:
        return [(graph.node(word), UNIT_WEIGHT) for word in words]
    if len(words) % 2:
        raise Malformed("a neighbour has no weight")
    return list(zip(map(graph.node, words[::2]), map(graph.weight, words[1::2]), strict=True))
