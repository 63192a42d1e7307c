"""GML: nested `key value` pairs, with `node [...]` and `edge [...]` inside `graph [...]`."""

import html
import re
import sys
from collections.abc import Iterator
from typing import Any

from covey.errors import excerpt
from covey.sources import limits
from covey.sources.graphs.attributes import Attributes, as_text, number
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Row

_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#.*|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#([0-9]{1,7})|#?\w{1,10});")
_MAX_DEPTH = 100
_LIST_START = "_networkx_list_start"  # What NetworkX puts before the only item of a list.

_Pairs = list[tuple[str, Any]]


def read_gml(graph: Graph) -> Iterator[Row]:
    labels: dict[str, str] = {}
    edges = Edges(graph, value_is_weight=True)
    directed = None
    for line, kind, pairs, is_gephi in _blocks(graph):
        if kind == "node":
            node = _take(pairs, "id")
            if not node or node in labels:
                raise graph.error(line, "a node has no id, or another's")
            labels[node] = _take(pairs, "label") or _take(pairs, "name")
        elif kind == "edge":
            source, target = _take(pairs, "source"), _take(pairs, "target")
            # From other writers, an edge's `directed` is an attribute like any other.
            own = {"1": True, "0": False}.get(_take(pairs, "directed")) if is_gephi else None
            edges.add(line, source, target, _attributes(pairs), own)
        elif directed is not None:
            raise graph.error(line, "a second graph starts, and a load takes one")
        else:
            directed = _take(pairs, "directed") == "1"
    if directed is None:
        raise graph.error(1, "expected graph [ ... ]")
    return edges.labelled(labels, directed)


def _take(pairs: _Pairs, key: str) -> str:
    """Removes the key's pair, in another letter case if need be, and gives its value as written."""
    keys = [name for name, _ in pairs]
    if key not in keys:
        keys = [name.lower() for name in keys]
    value = pairs.pop(keys.index(key))[1] if key in keys else ""
    return as_text(_unquoted(value)) if isinstance(value, str) else ""


def _attributes(pairs: _Pairs) -> Attributes:
    """A key that repeats holds a list, and a block a dictionary."""
    lists: dict[str, list[Any]] = {}
    for key, value in pairs:
        lists.setdefault(key, []).append(_value(value))
    return {
        key: values[values[0] == _LIST_START :] if len(values) > 1 else values[0]
        for key, values in lists.items()
    }


def _value(token: str | _Pairs) -> Any:
    if not isinstance(token, str):
        return _attributes(token)
    if token in ('"[]"', '"()"'):  # NetworkX's empty list.
        return []
    return _unquoted(token) if token.startswith('"') else number(token)


def _unquoted(token: str) -> str:
    return _ENTITY.sub(_character, token.strip('"'))


def _character(entity: re.Match[str]) -> str:
    """HTML's rules would drop control characters, and read &#128; to &#159; as Windows does."""
    code = int(entity[2] or 0)
    return chr(code) if 0 < code <= sys.maxunicode else html.unescape(entity[0])


def _blocks(graph: Graph) -> Iterator[tuple[int, str, _Pairs, bool]]:
    """Each node, edge and graph as it closes: its line, key, pairs, and whether Gephi wrote it."""
    opened: list[tuple[int, str, _Pairs]] = [(0, "", [])]
    key = None
    line = 0
    is_gephi = False
    for line, token in _tokens(graph):
        if key is None and token == "]" and len(opened) > 1:
            start, name, pairs = opened.pop()
            if len(opened) > 2:
                opened[-1][2].append((name, pairs))
            elif (opened[-1][1].lower(), name.lower()) in _WANTED:
                yield start, name.lower(), pairs, is_gephi
        elif key is None:
            if not _KEY.fullmatch(token):
                raise graph.error(line, f'expected a GML key, not "{excerpt(token)}"')
            key = token
        else:
            if token == "]":
                raise graph.error(line, f'the key "{excerpt(key)}" has no value')
            if token != "[":
                opened[-1][2].append((key, token))
                is_gephi |= key == "Creator" and len(opened) < 3 and "Gephi" in token
            elif len(opened) > _MAX_DEPTH:
                raise graph.error(line, "brackets are nested too deeply")
            else:
                opened.append((line, key, []))
            key = None
    if len(opened) > 1 or key:
        raise graph.error(line, "the file ends before its brackets close, and may be cut short")


_WANTED = (("", "graph"), ("graph", "node"), ("graph", "edge"))


def _tokens(graph: Graph) -> Iterator[tuple[int, str]]:
    lines = graph.lines(())
    for at, line in lines:
        while line:
            tokens, line = _TOKEN.findall(line), ""
            if tokens and tokens[-1].count('"') == 1 and tokens[-1].startswith('"'):
                tokens[-1], line = _rest_of_string(graph, lines, at, tokens[-1])
            yield from ((at, token) for token in tokens if not token.startswith("#"))


def _rest_of_string(
    graph: Graph, lines: Iterator[tuple[int, str]], at: int, start: str
) -> tuple[str, str]:
    """A string that runs over lines, and what follows it on its last."""
    pieces, length = [start], len(start)
    for _, line in lines:
        piece, quote, rest = line.partition('"')
        pieces.append(piece + quote)
        if quote:
            return " ".join(pieces), rest
        if (length := length + len(line)) > limits.MAX_LINE_LENGTH:
            break
    raise graph.error(at, "a quote is not closed")
