"""GraphML: <key> declares an attribute, and <data> gives its value for a node or an edge."""

from collections.abc import Iterator

from covey.sources.graphs.attributes import Attributes, as_text
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Row
from covey.sources.graphs.xml_graph import Tag, XmlGraph

_OWNERS = ("graph", "node", "edge", "port")
_DIRECTED = {"true": True, "1": True, "false": False, "0": False}


def read_graphml(graph: Graph) -> Iterator[Row]:
    return _GraphML(graph).read()


class _GraphML(XmlGraph):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, Edges(graph, value_is_weight=True))
        # The open elements that may hold data: each one's line, tag and values so far.
        self._owners: list[tuple[int, Tag, Attributes]] = [(0, {}, {})]
        self._nested_directions: list[bool] = []
        self._key = ""
        self._is_edge_key = False

    def start(self, name: str, tag: Tag) -> None:
        match name:
            case "key":
                # NetworkX declares one name once for each type that its values have.
                self._key = tag.get("id", "")
                title = tag.get("attr.name", self._key)
                self.keys[self._key] = title, tag.get("attr.type", "string")
                self._is_edge_key = tag.get("for", "all") in ("edge", "all")
                if self._is_edge_key:
                    self.edge_names.add(title)
            case "data":
                self._key = tag.get("key", "")
            case "graph":
                directed = tag.get("edgedefault") == "directed"
                if not self._nested_directions:
                    self.open_graph(directed)
                self._nested_directions.append(
                    directed if "edgedefault" in tag else bool(self.directed)
                )
            case "node":
                tag = {"id": self.add_node({"id": tag.get("id", "")})}
            case "hyperedge":
                self.refuse("a hyperedge is not a pair")
        if name in _OWNERS:
            self._owners.append((self.line, tag, {}))

    def end(self, name: str, text: str) -> None:
        line, tag, values = self._owners.pop() if name in _OWNERS else self._owners[-1]
        match name:
            case "default" if text and self._is_edge_key:
                self.defaults.update([self.value(self._key, text)])
            case "data":
                title, value = self.value(self._key, text)
                if "source" not in tag:  # A node's label stays as it is written.
                    values[title.lower()] = text
                elif text or title in self.defaults:
                    values[title] = value
            case "NodeLabel" if text:  # As yEd writes labels.
                values.setdefault("", text)
            case "EdgeLabel" if text:
                values.setdefault("label", text)
            case "graph":
                self._nested_directions.pop()
            case "node":
                found = (as_text(values.get(key)) for key in ("label", "name", ""))
                self.labels[tag["id"]] = next(filter(None, found), "")
            case "edge":
                default = self._nested_directions[-1] if self._nested_directions else None
                self.add_edge(line, tag, values, _DIRECTED.get(tag.get("directed", ""), default))
