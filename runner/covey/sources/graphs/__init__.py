"""Reads graph formats as the rows `source`, `target`, any `weight`, then the edges' attributes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from duckdb import DuckDBPyConnection

from covey.sources import source_rows, type_rules
from covey.sources.baskets import Lists
from covey.sources.graphs.dimacs import read_dimacs
from covey.sources.graphs.edge_lists import read_edge_list, read_lgl, read_multiline_adjacency
from covey.sources.graphs.gexf import read_gexf
from covey.sources.graphs.gml import read_gml
from covey.sources.graphs.graph import Graph, Row
from covey.sources.graphs.graphml import read_graphml
from covey.sources.graphs.matrix_market import read_matrix_market
from covey.sources.graphs.metis import read_metis
from covey.sources.graphs.pajek import read_pajek
from covey.sources.headers import column_names
from covey.sources.options import LoadOptions
from covey.sources.source_rows import SourceRows
from covey.sources.text import Text

Reader = Callable[[Graph], Iterator[Row]]
"""One whose edges have attributes sets the graph's `columns` before it returns."""

_READERS: dict[str, Reader] = {
    "mtx": read_matrix_market,
    "metis": read_metis,
    "dimacs": read_dimacs,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "edgelist": read_edge_list,
    "ncol": partial(read_edge_list, hash_names=True),
    "lgl": read_lgl,
    "multiline-adjacency": read_multiline_adjacency,
}
_NUMBERED_NAMES = ["column1", "column2", "column3"]


def read_graph(
    cursor: DuckDBPyConnection,
    text: Text,
    format: str,
    options: LoadOptions,
    reader: Reader | None = None,
) -> SourceRows:
    """An isolated node is a row with no target."""
    names = ["source", "target", "weight"]
    report = text.report(format)
    if format == "adjacency":
        lists = Lists(text, options)
        return lists.finish(
            source_rows.from_rows(cursor, text.file, names[:2], _adjacent(lists), report)
        )
    if format in ("edgelist", "ncol"):
        # These also read as tables without a header, and a command may name their columns so.
        asked = [name in options.expected_columns for name in _NUMBERED_NAMES]
        names[:2] = _NUMBERED_NAMES[:2] if any(asked[:2]) else names[:2]
        names[2] = _NUMBERED_NAMES[2] if asked[2] else names[2]
        report = replace(report, header=False)
    graph = Graph(text, options.skip_bad_rows)
    rows = (reader or _READERS[format])(graph)
    width = 3 + len(graph.columns)
    texts = source_rows.staged(text.file, width, rows)
    found = type_rules.profile_clean(cursor, texts, width)
    # A weight is a quantity, so 1 and 0.50 may share a column of numbers.
    weight_type = None if found.types[2] == "BIGINT" else graph.weight_type
    known = [None, None, weight_type, *(type for _, type in graph.columns)]
    found = replace(found, types=[a or b for a, b in zip(known, found.types, strict=True)])
    names = column_names([*names, *(name for name, _ in graph.columns)])
    edges = source_rows.typed(texts, names, found, replace(report, directed=graph.directed))
    if not graph.is_weighted:
        edges = replace(edges, types={n: type for n, type in edges.types.items() if n != names[2]})
    return graph.rejects.attach(source_rows.noted(edges, *graph.notes))


def _adjacent(lists: Lists) -> Iterator[tuple[str, str]]:
    """Each line is a node, then its neighbours."""
    linked: set[str] = set()
    listed = []
    for node, *neighbours in lists:
        if neighbours[:1] in ([":"], ["->"]):
            del neighbours[0]
        elif node.endswith(":") and len(node) > 1:
            node = node[:-1]
        elif ": " in node:  # As in `a: b, c`.
            node, _, first = node.partition(": ")
            neighbours.insert(0, first.strip())
        if neighbours:
            linked.update(neighbours, [node])
        else:
            listed.append(node)
        for neighbour in neighbours:
            yield node, neighbour
    yield from ((node, "") for node in dict.fromkeys(listed) if node not in linked)
