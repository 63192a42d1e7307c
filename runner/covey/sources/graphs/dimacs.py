"""DIMACS: a `p` line, then arcs as `a u v w` or edges as `e u v`."""

from collections.abc import Iterator

from covey.sources.graphs.graph import UNIT_WEIGHT, Edge, Graph, Malformed

_PROBLEM = "a line such as: p sp NODES ARCS"


def read_dimacs(graph: Graph) -> Iterator[Edge]:
    lines = graph.lines(("c", "C", "#", "%"))
    number, line = next(lines, (1, ""))
    words = line.lower().split()
    if len(words) != 4 or words[0] != "p":
        raise graph.error(number, f"expected {_PROBLEM}")
    size, declared = graph.counts(number, words[2:], _PROBLEM)
    is_directed = words[1] in ("sp", "max", "asn")
    graph.declare_nodes(size)
    graph.declare_direction(is_directed)
    found = 0
    for number, line in lines:
        words = line.lower().split()
        if words[:1] == ["n"]:  # A node's role or weight.
            continue
        found += 1
        if words[:1] in (["a"], ["e"]):
            del words[0]
        try:
            if len(words) not in (2, 3):
                raise Malformed("expected two nodes and an optional weight")
            source, target = graph.node(words[0]), graph.node(words[1])
            yield graph.link(source, target, graph.weight(words[2]) if words[2:] else UNIT_WEIGHT)
        except Malformed as fault:
            graph.reject(number, line, fault)
    if is_directed or declared != 2 * found:  # Some writers count an edge at both its ends.
        graph.check_count(declared, found, "edge")
    yield from graph.isolated()
