"""What GraphML and GEXF share: XML read as a stream of events, nodes, and declared attributes."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from covey.sources.graphs.attributes import Attributes, declared
from covey.sources.graphs.edges import Edges
from covey.sources.graphs.graph import Graph, Row

Tag = dict[str, str]
"""The XML attributes of an element."""


class XmlGraph:
    """A subclass handles `start` and `end`. Only the nodes stay in memory."""

    def __init__(self, graph: Graph, edges: Edges) -> None:
        self.graph = graph
        self.edges = edges
        self.directed: bool | None = None
        self.labels: dict[str, str] = {}
        self.keys: dict[str, tuple[str, str]] = {}
        """The name and type of each attribute, by the ID under which its values are given."""
        self.edge_names: set[str] = set()
        self.defaults: Attributes = {}
        self._unlisted: dict[str, str] = {}
        self._characters: list[str] = []
        self._parser = expat.ParserCreate("utf-8")

    def start(self, name: str, tag: Tag) -> None:
        raise NotImplementedError

    def end(self, name: str, text: str) -> None:
        raise NotImplementedError

    def read(self) -> Iterator[Row]:
        self._parse()
        if self.directed is None:
            raise self.graph.error(1, "expected a <graph>")
        labels = self.labels if self._labels_name_nodes() else dict.fromkeys(self.labels, "")
        # A plain number may be the user's own ID, as `n0` never is, so it is kept too.
        keep_ids = any(node[0] != "n" and label not in ("", node) for node, label in labels.items())
        if keep_ids:
            self.graph.notes.append(
                "Nodes go by their labels. Their IDs are in source_id and target_id."
            )
        # Writers may leave out the nodes that edges imply.
        labels |= {end: "" for end in self._unlisted if end and end not in labels}
        return self.edges.labelled(labels, self.directed, keep_ids=keep_ids)

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def refuse(self, cause: str) -> None:
        raise self.graph.error(self.line, cause)

    def open_graph(self, directed: bool) -> None:
        if self.directed is not None:
            self.refuse("a second graph starts, and a load takes one")
        self.directed = directed

    def add_node(self, tag: Tag) -> str:
        node = tag.get("id", "").strip()
        if not node or node in self.labels:
            self.refuse("a node has no id, or another's")
        self.labels[node] = tag.get("label", "").strip()
        return node

    def add_edge(self, line: int, tag: Tag, values: Attributes, directed: bool | None) -> None:
        source, target = tag.get("source", "").strip(), tag.get("target", "").strip()
        for end in (source, target):
            if end not in self.labels:
                self._unlisted[end] = ""
        values = self.defaults | values
        if "id" in tag:
            values[self.own_name("id")] = tag["id"]
        self.edges.add(line, source, target, values, directed)

    def own_name(self, name: str) -> str:
        """The column for what the <edge> itself says, which gives way to a declared attribute."""
        return f"edge_{name}" if name in self.edge_names else name

    def value(self, key: str, text: str) -> tuple[str, object]:
        name, type = self.keys.get(key, (key, "string"))
        return name, declared(text, type)

    def _labels_name_nodes(self) -> bool:
        """Whether the IDs are mere counters: `n0` and so on, or numbers that all have labels."""
        if all(re.fullmatch(r"n\d+(::n\d+)*", node) for node in self.labels):
            return True
        return all(re.fullmatch(r"n?\d+", node) and label for node, label in self.labels.items())

    def _parse(self) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = lambda *_: self.refuse("XML entities are not read")
        try:
            for position, chunk in enumerate(self.graph.text.file.chunks()):
                parser.Parse(chunk if position else chunk.removeprefix(b"\xef\xbb\xbf").lstrip())
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"not well-formed XML ({expat.ErrorString(error.code)})"
            raise self.graph.error(error.lineno, cause) from None

    def _start(self, name: str, tag: Tag) -> None:
        self._characters.clear()
        self.start(name.rpartition(":")[2], tag)

    def _end(self, name: str) -> None:
        text = "".join(self._characters).strip()
        self._characters.clear()
        self.end(name.rpartition(":")[2], text)
