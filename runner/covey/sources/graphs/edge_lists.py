"""The edge lists of NetworkX and igraph that are not plain tables.

edgelist, ncol       `a b {'km': 5}`, `a b 5` or `a b`
multiline-adjacency  `a 2`, then a line such as `b {'km': 5}` for each of a's 2 neighbours
lgl                  `# a`, then a line such as `b 5` or `b` for each of a's neighbours
"""

import ast
import re
import warnings
from collections.abc import Iterator
from typing import Any

from covey.errors import excerpt
from covey.sources.graphs.attributes import Attributes, number
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Malformed, Row
from covey.sources.records import COMMENT

# Where a Python dictionary starts. JSON would have double quotes.
_DICTIONARY = re.compile(r"([ \t,;|])[ \t]*(?=\{(\}$|'))")
_ONE_NUMBER = re.compile(r"\{'(\w+)': (-?[0-9][0-9.e+-]*)\}")
_TUPLES = re.compile(r"(\(.*?\))[ \t,;|]+(\(.*\))")  # The nodes of NetworkX's grids.
_DEGREE = re.compile(r"(.*[^ \t,;|])[ \t,;|]+([0-9]{1,15})")


def list_format(lines: list[str]) -> str | None:
    """Which of these formats a file's first lines show, if they are plainly one."""
    heads = {line[2:] for line in lines if re.fullmatch(r"# \S+", line)}
    rows = [line for line in lines if not _is_comment(line)]
    if not rows:
        return None
    marks = [line.endswith("}") and _DICTIONARY.search(line) for line in rows]
    if marks[0] and 2 * sum(map(bool, marks)) > len(marks):
        ends = [_ends(line[: m.start()], m[1]) for line, m in zip(rows, marks, strict=True) if m]
        # More than two values before the dictionary make a table, unless they may be names
        # with spaces, which the reader then refuses.
        if marks[0][1] == " " or all(len(pair) == 2 for pair in ends):
            return "edgelist" if any(len(pair) > 1 for pair in ends) else None
    elif any(marks) and not marks[0]:
        if all(mark or _DEGREE.fullmatch(line) for line, mark in zip(rows, marks, strict=True)):
            return "multiline-adjacency"
    elif len(heads) > 1 and lines[0][2:] in heads:
        words = [line.split() for line in rows]
        if all(len(line) <= 2 for line in words) and any(line[0] in heads for line in words):
            return "lgl"
    return None


def lacks_some_weights(lines: list[str]) -> bool:
    """Whether `a b 5` stands beside `c d`, as NetworkX writes an edge that has no weight."""
    rows = [_weighted(line.split(), 2) for line in lines if not _is_comment(line)]
    are_pairs = all(len(ends) == 2 for ends, _ in rows)
    return are_pairs and {bool(weight) for _, weight in rows} == {True, False}


def read_edge_list(graph: Graph, hash_names: bool = False) -> Iterator[Row]:
    """With `hash_names`, `#sql #db 5` is an edge, as it is to igraph."""
    edges = Edges(graph)
    for line_number, line in graph.lines(()):
        if _is_comment(line):
            is_edge = not COMMENT.match(line) and len(_weighted(line.split(), 2)[0]) == 2
            if not (hash_names and is_edge):
                continue
        try:
            if mark := _DICTIONARY.search(line):
                ends, values = _ends(line[: mark.start()], mark[1]), _dictionary(line[mark.end() :])
            else:
                ends, values = _weighted(line.split("\t" if "\t" in line else None), 2)
            if len(ends) != 2 or not all(ends):
                raise Malformed(
                    "expected two nodes, then an optional weight or dictionary",
                    "If names hold spaces, write the file with tabs between them",
                )
        except Malformed as fault:
            graph.reject(line_number, line, fault)
        else:
            edges.add(line_number, ends[0], ends[1], values)
    return edges.rows(lambda source, target: (source, target), (), None)


def read_multiline_adjacency(graph: Graph) -> Iterator[Row]:
    edges = Edges(graph)
    nodes: dict[str, str] = {}
    source, awaited, line_number = "", 0, 0
    for line_number, line in graph.lines(()):
        if not awaited:
            head = _DEGREE.fullmatch(line)
            if _is_comment(line) and (not nodes or not head):
                continue
            if not head:
                raise graph.error(line_number, "expected a node and its number of neighbours")
            source, awaited = head[1], int(head[2])
            nodes[source] = ""
            continue
        awaited -= 1
        mark = _DICTIONARY.search(line)
        target = line[: mark.start()].strip() if mark else line
        try:
            edges.add(line_number, source, target, _dictionary(line[mark.end() :]) if mark else {})
            nodes[target] = ""
        except Malformed as fault:
            graph.reject(line_number, line, fault)
    if awaited:
        raise graph.error(line_number, "the file ends among a node's neighbours")
    return edges.labelled(nodes, None)


def read_lgl(graph: Graph) -> Iterator[Row]:
    edges = Edges(graph)
    nodes: dict[str, str] = {}
    source = ""
    for line_number, line in graph.lines(()):
        if line.startswith("#") and (source := line[1:].strip()):
            nodes[source] = ""
            continue
        if not source:
            raise graph.error(line_number, "expected # and a node")
        ends, values = _weighted(line.split(), 1)
        if len(ends) == 1:
            nodes[ends[0]] = ""
            edges.add(line_number, source, ends[0], values)
        else:
            graph.reject(line_number, line, Malformed("expected a node and an optional weight"))
    return edges.labelled(nodes, None)


def _is_comment(line: str) -> bool:
    """`#python #sql {}` is an edge between two hashtags."""
    return bool(COMMENT.match(line)) or (line.startswith("#") and not line.endswith("}"))


def _ends(text: str, separator: str) -> list[str]:
    if tuples := text.startswith("(") and _TUPLES.fullmatch(text):
        return list(tuples.groups())
    return [end.strip() for end in text.split(None if separator == " " else separator)]


def _weighted(words: list[str], ends: int) -> tuple[list[str], Attributes]:
    """Takes off a last word that follows the ends and is a number."""
    words = [word.strip() for word in words]
    if len(words) == ends + 1 and not isinstance(weight := number(words[-1]), str):
        return words[:-1], {"weight": weight}
    return words, {}


def _dictionary(text: str) -> Attributes:
    """Python's printed form of a dictionary. It is parsed, and never run."""
    if text == "{}":
        return {}
    if simple := _ONE_NUMBER.fullmatch(text):  # The usual case, and ten times as fast.
        return {simple[1]: number(simple[2])}
    try:
        with warnings.catch_warnings(action="ignore"):  # Of odd escapes in the user's text.
            values = _literal(ast.parse(text, mode="eval").body)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        values = None
    if not isinstance(values, dict):
        raise Malformed(f'"{excerpt(text)}" is not a dictionary as Python prints one')
    return values


def _literal(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() as whole) if whole.bit_length() > 10_000:
            raise ValueError("too long for Python to print")
        case ast.Constant(value=str() | int() | float() | None as value):
            return value
        case ast.Dict(keys=keys, values=values):
            pairs = zip(keys, values, strict=True)
            return {str(_literal(key)): _literal(value) for key, value in pairs if key}
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            return list(map(_literal, items))
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np")), args=[argument]):
            return _literal(argument)  # NumPy 2 prints 1.5 as np.float64(1.5).
        case ast.Attribute(value=ast.Name(id="np"), attr="True_" | "False_" as truth):
            return truth == "True_"
    return number(ast.unparse(node))  # -1, nan and inf are numbers, and a date stays as printed.
