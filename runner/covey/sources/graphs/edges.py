"""Edges with attributes, kept on disk until the end of the file shows which columns there are."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress

from covey.errors import excerpt
from covey.sources import limits
from covey.sources.graphs.attributes import Attributes, Column, as_text, number
from covey.sources.graphs.graph import Graph, Malformed, Row

_BATCH_EDGES = 5_000
_WEIGHT_NAMES = ("weight", "value", "edge weight")

_Edge = tuple[int, str, str, Attributes, bool | None]


class Edges:
    """A reader adds each edge, then returns `labelled(...)` or `rows(...)`."""

    def __init__(self, graph: Graph, *, value_is_weight: bool = False) -> None:
        self._graph = graph
        self._weight_names = _WEIGHT_NAMES if value_is_weight else _WEIGHT_NAMES[:1]
        self._columns: dict[str, Column] = {}
        self._weights: dict[str, Column] = {}
        """The attributes that may be the weight, with their text taken as numbers."""
        self._directions: set[bool | None] = set()
        self._batch: list[_Edge] = []
        scratch = graph.text.file.scratch
        self._spool = scratch.enter_context(scratch.path().open("w+b"))

    def add(
        self, line: int, source: str, target: str, values: Attributes, directed: bool | None = None
    ) -> None:
        """An edge whose `directed` is None follows the graph."""
        for name, value in values.items():
            if name not in self._columns:
                self._columns[name] = Column()
                if len(self._columns) > limits.MAX_COLUMNS:
                    cause = f"the edges pass the limit of {limits.MAX_COLUMNS:,} attributes"
                    raise self._graph.error(line, cause)
                if name.lower() in self._weight_names:
                    self._weights[name] = Column()
            if name in self._weights:
                self._weights[name].see(_quantity(value))
            self._columns[name].see(value)
        self._directions.add(directed)
        self._batch.append((line, source, target, values, directed))
        if len(self._batch) == _BATCH_EDGES:
            pickle.dump(self._batch, self._spool)
            self._batch = []

    def labelled(
        self, labels: Mapping[str, str], directed: bool | None, *, keep_ids: bool = False
    ) -> Iterator[Row]:
        """The rows of a graph that lists all its nodes, each with a label or `""`."""
        names = self._graph.names(labels)
        unlinked = dict(names)

        def name_ends(source: str, target: str) -> tuple[str, str]:
            for end in (source, target):
                if end not in names:
                    raise Malformed(f'an edge ends at "{excerpt(end)}", which is not a node')
            unlinked.pop(source, None)
            unlinked.pop(target, None)
            return names[source], names[target]

        return self.rows(name_ends, unlinked.items(), directed, keep_ids=keep_ids)

    def rows(
        self,
        name_ends: Callable[[str, str], tuple[str, str]],
        isolated: Iterable[tuple[str, str]],
        directed: bool | None,
        *,
        keep_ids: bool = False,
    ) -> Iterator[Row]:
        """Tells the graph its columns and direction at once, and returns the rows to come.

        `isolated` holds IDs with names, and is read after the last edge.
        """
        graph = self._graph
        is_mixed = self._declare_direction(directed)
        weight = self._weight()
        names = [name for name in self._columns if name != weight or name.lower() != "weight"]
        is_numeric = weight is None or self._weights[weight].is_numeric
        if weight is not None:
            graph.is_weighted, graph.weight_type = True, self._weights[weight].type
        graph.columns = [(name, self._columns[name].type) for name in names]
        graph.columns += [("directed", None)] * is_mixed
        graph.columns += [("source_id", None), ("target_id", None)] * keep_ids

        def generate() -> Iterator[Row]:
            for line, source, target, values, own_direction in self._edges():
                try:
                    first, second = name_ends(source, target)
                except Malformed as fault:
                    graph.reject(line, f"{source} {target}", fault)
                    continue
                given = values.get(weight or "weight", 1 if is_numeric else None)
                cells = [as_text(_quantity(given) if is_numeric else given)]
                cells += [as_text(values.get(name)) for name in names]
                is_directed = bool(directed if own_direction is None else own_direction)
                if is_mixed:
                    cells.append(as_text(is_directed))
                yield first, second, *cells, *(source, target) * keep_ids
                if is_mixed and not is_directed and source != target:
                    yield second, first, *cells, *(target, source) * keep_ids
            blanks = [""] * (2 + len(names) + is_mixed)
            for node, name in isolated:
                yield name, *blanks, *(node, "") * keep_ids

        return generate()

    def _edges(self) -> Iterator[_Edge]:
        self._spool.seek(0)
        with self._spool, suppress(EOFError):
            while True:
                yield from pickle.load(self._spool)
        yield from self._batch

    def _declare_direction(self, default: bool | None) -> bool:
        """Whether some edges are directed and others are not."""
        directions = {default if own is None else own for own in self._directions} or {default}
        if True in directions and len(directions) > 1:
            self._graph.directed = True
            self._graph.notes.append(
                "The file has both directed and undirected edges. Each undirected one is loaded "
                "twice, once each way, so a sum of weights counts it twice."
            )
            return True
        if directions != {None}:
            self._graph.declare_direction(True in directions)
        return False

    def _weight(self) -> str | None:
        """The attribute that fills `weight`. One with another name must hold only numbers."""
        found = (
            name
            for wanted in self._weight_names
            for name in sorted(self._weights, key=lambda name: name != wanted)
            if name.lower() == wanted and (wanted == "weight" or self._weights[name].is_numeric)
        )
        return next(found, None)


def _quantity(value: object) -> object:
    """OSMnx saves every number as text."""
    return number(value.strip()) if isinstance(value, str) else value
