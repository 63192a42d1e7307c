"""Pajek: `*Vertices` with labels, then sections of arcs, edges, lists or a matrix."""

import re
from collections.abc import Iterator
from itertools import chain

from covey.errors import excerpt
from covey.sources.graphs.attributes import Attributes
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import UNIT_WEIGHT, Graph, Malformed, Row

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
_WORD = re.compile(r'"(.*?)"(?!\S)|(\[[^\]]*\]|\S+)')
_IS_DIRECTED = {
    "*arcs": True,
    "*arcslist": True,
    "*matrix": True,
    "*edges": False,
    "*edgeslist": False,
}
_NODE_VALUES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

_Link = tuple[int, int, Attributes]
_Lines = Iterator[tuple[int, str]]


def read_pajek(graph: Graph) -> Iterator[Row]:
    lines = graph.lines(("%", "#"))
    number, line = next((n for n in lines if not n[1].lower().startswith("*network")), (1, ""))
    words = line.lower().split()
    if words[:1] != ["*vertices"] or len(words) not in (2, 3):
        raise graph.error(number, "expected *Vertices and their number")
    size, *first_mode = graph.counts(number, words[1:], "the number of vertices")
    graph.declare_nodes(size)
    labels, lines = _labels(graph, lines)
    # A label may equal the number of a vertex that has none.
    numbers = [x for x in labels.values() if re.fullmatch("[1-9][0-9]{0,15}", x) and int(x) <= size]
    names = graph.names(dict.fromkeys(numbers, "") | labels)
    edges = _edges(graph, lines, first_mode[0] if first_mode else 0)
    isolated = (str(node) for node, _, _ in graph.isolated(listed=len(labels)))
    return edges.rows(
        lambda source, target: (names.get(source, source), names.get(target, target)),
        ((node, names.get(node, node)) for node in isolated),
        None,
    )


def _labels(graph: Graph, lines: _Lines) -> tuple[dict[str, str], _Lines]:
    """The label of each vertex that has a line, and the lines that follow."""
    labels: dict[str, str] = {}
    for number, line in lines:
        if line.startswith("*"):
            return labels, chain([(number, line)], lines)
        try:
            vertex = _VERTEX.match(line)
            node = str(graph.node(vertex[1] if vertex else line))
            if node in labels or not vertex or (vertex[3] or "").startswith('"'):
                raise Malformed("a vertex is listed twice, or its label's quote is not closed")
            labels[node] = _unescaped(vertex[2] or vertex[3] or "")
        except Malformed as fault:
            raise graph.error(number, str(fault)) from None
    return labels, lines


def _edges(graph: Graph, lines: _Lines, first_mode: int) -> Edges:
    section, row = "", 0
    edges = Edges(graph)
    for number, line in lines:
        words = line.split()
        if line.startswith("*"):
            section, row = words[0].lower(), 0
            if section in _NODE_VALUES:
                graph.notes.append(f"Left out {words[0]} and all after it, from line {number:,}.")
                break
            if section not in _IS_DIRECTED:
                raise graph.error(number, f"expected *Arcs or *Edges, not {excerpt(words[0])}")
            continue
        row += 1
        try:
            if section == "*matrix":
                links = _matrix_row(graph, words, row, first_mode)
            else:
                links = _listed(graph, line, is_list=section.endswith("list"))
        except Malformed as fault:
            graph.reject(number, line, fault)
        else:
            for source, target, values in links:
                graph.link(source, target, UNIT_WEIGHT)
                edges.add(number, str(source), str(target), values, _IS_DIRECTED[section])
    return edges


def _listed(graph: Graph, line: str, is_list: bool) -> list[_Link]:
    words = line.split(None, -1 if is_list else 2)
    if words[0].endswith(":"):  # The number of a relation.
        words = line[len(words[0]) :].split(None, -1 if is_list else 2)
    if len(words) < (1 if is_list else 2):
        raise Malformed("expected two vertices and an optional weight")
    source = graph.node(words[0])
    if is_list:
        return [(source, graph.node(word), {}) for word in words[1:]]
    return [(source, graph.node(words[1]), _attributes(graph, words[2]) if words[2:] else {})]


def _attributes(graph: Graph, text: str) -> Attributes:
    """What follows an edge's ends, such as `2.5 c "dark red" [1-3]`: a weight, pairs and times."""
    values: Attributes = {}
    words: list[str] = []
    for quoted, bare in _WORD.findall(text):
        if bare.startswith("[") and len(words) % 2 == bool(words and not _is_name(words[0])):
            values["time"] = bare
        else:
            words.append(_unescaped(quoted or bare))
    if words and not _is_name(words[0]):
        weight = words.pop(0)
        is_special = re.fullmatch("(?i)-?(nan|inf)", weight)  # igraph's NaN is a missing weight.
        values["weight"] = weight if is_special else graph.weight(weight)
    return values | dict(zip(words[::2], words[1::2], strict=False))


def _is_name(word: str) -> bool:
    return re.fullmatch(r"(?i)(?!nan|inf)[a-z]+\d?", word) is not None


def _unescaped(text: str) -> str:
    """Pajek has no escape for a quote, so igraph writes it as HTML does."""
    return text.replace("&#34;", '"').strip()


def _matrix_row(graph: Graph, words: list[str], row: int, first_mode: int) -> list[_Link]:
    """In a two-mode network, the columns are the vertices after those of the first mode."""
    if len(words) != graph.size - first_mode or row > (first_mode or graph.size):
        raise Malformed("the row does not fit the number of vertices")
    weights = enumerate(map(graph.weight, words), first_mode + 1)
    source = graph.node(str(row))
    return [(source, column, {"weight": weight}) for column, weight in weights if float(weight)]
