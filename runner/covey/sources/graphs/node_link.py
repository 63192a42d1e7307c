"""Graphs in JSON: a list of nodes beside a list of edges.

NetworkX, d3, Cytoscape, vis.js and Gephi (in Graphology's form) differ only in where they put
things, so each is first brought to the form `{"source": ..., "target": ..., "km": 3}`.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from covey.errors import CoveyError, excerpt
from covey.sources.graphs.attributes import Attributes, as_text
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Row

_EDGE_LISTS = ("links", "edges", "adjacency")
_END_NAMES = (("source", "target"), ("from", "to"))
_ID_NAMES = ("id", "key", "name", "label")
_GRAPHOLOGY_TYPES = {"directed": True, "mixed": True, "undirected": False}


class JsonGraph(NamedTuple):
    nodes: list[Any]
    edges: list[Any]
    directed: bool | None
    is_graphology: bool


def find_graph(document: Any) -> JsonGraph | None:
    """The graph that a JSON document holds, if any."""
    if not isinstance(document, dict):
        return None
    places = (document, document.get("elements"), document.get("graph"))
    for place in (place for place in places if isinstance(place, dict)):
        lists = [name for name in _EDGE_LISTS if isinstance(place.get(name), list)]
        nodes = place.get("nodes")
        if len(lists) != 1 or not isinstance(nodes, list):
            continue
        nodes, edges = list(map(_unwrapped, nodes)), place[lists[0]]
        if lists == ["adjacency"]:
            edges = _from_adjacency(nodes, edges, once=document.get("directed") is False)
        edges = list(map(_unwrapped, edges))
        if edges and not any(map(_end_names, edges)):
            continue
        options = document.get("options")
        type = str(options.get("type")) if isinstance(options, dict) else ""
        directed = place.get("directed", document.get("directed", _GRAPHOLOGY_TYPES.get(type)))
        directed = bool(directed) if directed in (True, False) else None
        return JsonGraph(nodes, edges, directed, is_graphology=type in _GRAPHOLOGY_TYPES)
    return None


def read_node_link(found: JsonGraph, graph: Graph) -> Iterator[Row]:
    nodes, links = found.nodes, found.edges
    id_name = next(
        (n for n in _ID_NAMES if all(isinstance(node, dict) and n in node for node in nodes)), None
    )

    def id_of(node: Any) -> str:
        """After a layout, d3 puts the node itself at an edge's end."""
        return as_text(_whole(node.get(id_name or "index") if isinstance(node, dict) else node))

    ends = []
    for number, link in enumerate(links, 1):
        pair = [_whole(link.pop(name)) for name in _end_names(link)]
        if not pair or not all(map(id_of, pair)):
            raise CoveyError(
                f"{graph.text.name}: edge {number:,} lacks a source or a target. Correct the file."
            )
        ends.append(pair)
    ids = list(map(id_of, nodes))
    by_position = _are_positions([end for pair in ends for end in pair], ids, id_name)
    if by_position:
        graph.notes.append("The edges give their nodes by position in the list of nodes, from 0.")
        labels = {str(position): name for position, name in enumerate(ids)}
    else:
        labels = dict.fromkeys(ids, "")
        if len(labels) < len(ids) or "" in labels:
            shared = "" if "" in labels else Counter(ids).most_common(1)[0][0]
            raise CoveyError(
                f'{graph.text.name}: a node has no id, or another\'s ("{excerpt(shared)}"). '
                "Give each node an id of its own."
            )
    edges = Edges(graph)
    for number, (pair, link) in enumerate(zip(ends, links, strict=True), 1):
        source, target = map(id_of, pair)
        if by_position and not (source in labels and target in labels):
            raise CoveyError(
                f"{graph.text.name}: edge {number:,} ends at a position that the list of nodes "
                "does not have. Correct the file."
            )
        labels.setdefault(source, "")
        labels.setdefault(target, "")
        directed = None
        if found.is_graphology:
            directed = False if link.pop("undirected", None) else None
            if isinstance(link.get("attributes"), dict):
                link |= link.pop("attributes")
        edges.add(1, source, target, link, directed)
    return edges.labelled(labels, found.directed)


def _are_positions(ends: list[Any], ids: list[str], id_name: str | None) -> bool:
    """d3 counts its nodes from 0, unless they have IDs that the edges use."""
    if not any(ids):
        return bool(ids) and id_name is None
    if not ends or not all(type(end) is int for end in ends):
        return False
    if not any(name.lstrip("-").isdecimal() for name in ids):
        return True
    are_in_range = all(0 <= end < len(ids) for end in ends)
    return are_in_range and not set(map(str, ends)) <= set(ids)


def _whole(node: Any) -> Any:
    """In JSON, 7.0 is the node 7."""
    return int(node) if isinstance(node, float) and node.is_integer() else node


def _unwrapped(item: Any) -> Any:
    """Cytoscape keeps a node's or an edge's values under `data`."""
    is_wrapped = isinstance(item, dict) and isinstance(item.get("data"), dict)
    return item["data"] if is_wrapped and not {"id", "source", "from"} & item.keys() else item


def _end_names(edge: Any) -> tuple[str, ...]:
    if not isinstance(edge, dict):
        return ()
    return next((names for names in _END_NAMES if edge.keys() >= set(names)), ())


def _from_adjacency(nodes: list[Any], lists: list[Any], once: bool) -> list[Attributes | None]:
    """NetworkX lists each node's neighbours, and so an undirected edge at both its ends."""
    if len(nodes) != len(lists) or not all(isinstance(items, list) for items in lists):
        return [None]
    edges: list[Attributes | None] = []
    done = set()
    for node, neighbours in zip(nodes, lists, strict=True):
        if not all(isinstance(item, dict) and "id" in item for item in (node, *neighbours)):
            return [None]
        for neighbour in neighbours:
            if not (once and as_text(neighbour["id"]) in done):
                values = {
                    f"{name}_2" if name in _END_NAMES[0] else name: value
                    for name, value in neighbour.items()
                    if name != "id"
                }
                edges.append({"source": node["id"], "target": neighbour["id"], **values})
        done.add(as_text(node["id"]))
    return edges
