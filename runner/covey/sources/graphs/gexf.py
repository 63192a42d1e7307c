"""GEXF, Gephi's format: <attribute> declares an attribute, and <attvalue> gives its value."""

from collections.abc import Iterator

from covey.sources.graphs.attributes import Attributes
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Row
from covey.sources.graphs.xml_graph import Tag, XmlGraph

_DIRECTED = {"directed": True, "undirected": False, "mutual": True}
_TIMES = ("start", "startopen", "end", "endopen", "timestamp", "timestamps", "intervals")


def read_gexf(graph: Graph) -> Iterator[Row]:
    return _Gexf(graph).read()


class _Gexf(XmlGraph):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, Edges(graph))
        self._default_type = ""
        self._declares_edges = False
        self._key = ""
        self._edge: tuple[int, Tag] | None = None
        self._values: Attributes = {}

    def start(self, name: str, tag: Tag) -> None:
        match name:
            case "graph":
                self._default_type = tag.get("defaultedgetype", "")
                self.open_graph(_DIRECTED.get(self._default_type, False))
            case "attributes":  # Those of nodes use the same IDs as those of edges.
                self._declares_edges = tag.get("class") == "edge"
            case "attribute" if self._declares_edges:
                self._key = tag.get("id", "")
                title = tag.get("title", self._key)
                self.keys[self._key] = title, tag.get("type", "string")
                self.edge_names.add(title)
            case "node":
                self.add_node(tag)
            case "edge":
                self._edge, self._values = (self.line, tag), {}
            case "attvalue" if self._edge:
                title, value = self.value(tag.get("for", tag.get("id", "")), tag.get("value", ""))
                if times := _times(tag):
                    self._append(title, {"value": value, **times})
                else:
                    self._values[title] = value
            case "spell" | "slice" if self._edge:
                self._append(self.own_name("spells"), _times(tag))

    def end(self, name: str, text: str) -> None:
        if name == "default" and text and self._declares_edges:
            self.defaults.update([self.value(self._key, text)])
        elif name == "edge" and self._edge:
            (line, tag), self._edge = self._edge, None
            type = tag.get("type", self._default_type)
            own = [key for key in ("label", "kind", *_TIMES) if key in tag]
            if "type" in tag and type not in _DIRECTED:  # NetworkX puts any `type` attribute here.
                own.append("type")
            values = self._values | {self.own_name(key): tag[key] for key in own}
            if "weight" in tag:
                values["weight"] = tag["weight"]
            self.add_edge(line, tag, values, _DIRECTED.get(type))
            if type == "mutual" and tag.get("source") != tag.get("target"):
                back = {"source": tag.get("target", ""), "target": tag.get("source", "")}
                self.add_edge(line, tag | back, values, True)

    def _append(self, title: str, item: Attributes) -> None:
        """What changes over time is a list, with an item for each period."""
        if not isinstance(self._values.get(title), list):
            self._values[title] = []
        self._values[title].append(item)


def _times(tag: Tag) -> Attributes:
    return {key: tag[key] for key in _TIMES if key in tag}
