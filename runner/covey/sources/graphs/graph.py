"""What the graph readers share: checked numbers, labels, direction, isolated nodes and errors."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from covey.errors import CoveyError, counted, excerpt
from covey.sources import limits
from covey.sources.graphs.attributes import DECIMAL
from covey.sources.source_rows import Rejects
from covey.sources.text import UNDECODED, Text

Edge = tuple[object, object, str]
"""Source, target and weight. An isolated node has `""` for the last two."""
Row = tuple[object, ...]
"""An edge, then a cell for each of the graph's further columns."""

UNIT_WEIGHT = "1"


class Malformed(Exception):
    """What is wrong with one line, and perhaps a way out. The reader knows which line it is."""


class Graph:
    """One file while it is read."""

    def __init__(self, text: Text, skip_bad_rows: bool) -> None:
        self.text = text
        self.rejects = Rejects(text.file, skip_bad_rows)
        self.notes: list[str] = []
        self.directed: bool | None = None
        self.is_weighted = False
        self.weight_type: str | None = "DOUBLE"
        self.columns: list[tuple[str, str | None]] = []
        """The names after source, target and weight, each with its type or None for text's rule."""
        self.size = 0
        self._linked = bytearray(1)

    def lines(self, comments: tuple[str, ...], blanks: bool = False) -> Iterator[tuple[int, str]]:
        """The numbered, trimmed lines that are not comments."""
        for number, line in self.text.lines():
            line = line.strip(" \t\r\n\x1a\xa0")
            if (line or blanks) and not line.startswith(comments):
                if not line.isascii() and UNDECODED.search(line):
                    raise self.error(number, "not UTF-8 text, as the rest is")
                yield number, line

    def error(self, line: int, cause: str) -> CoveyError:
        return self.text.error(line, f"{cause}. Correct the file, or name its --format.")

    def reject(self, number: int, line: str, fault: Malformed) -> None:
        self.rejects.add(number, fault.args[0], line, *fault.args[1:])

    def counts(self, line: int, words: list[str], expected: str) -> list[int]:
        """A header's whole numbers."""
        if not all(re.fullmatch("[0-9]{1,15}", word) for word in words):
            raise self.error(line, f"expected {expected}")
        return list(map(int, words))

    def check_count(self, declared: int, found: int, noun: str) -> None:
        if found != declared:
            raise CoveyError(
                f"{self.text.name} declares {counted(declared, noun)} and has {found:,}. "
                "It may be cut short: get it again, or correct its header."
            )

    def declare_direction(self, is_directed: bool) -> None:
        self.directed = is_directed
        self.notes.append(
            "The file declares a directed graph."
            if is_directed
            else "The file declares an undirected graph, and each edge is loaded once."
        )

    def declare_nodes(self, size: int) -> None:
        """The nodes are numbered from 1 to `size`."""
        self._check_unlisted(size - self.text.file.path.stat().st_size)
        self.size = size
        self._linked = bytearray(size + 1)

    def node(self, word: str, size: int | None = None) -> int:
        size = self.size if size is None else size
        if len(word) < 19 and word.isdecimal() and 0 < (node := int(word)) <= size:
            return node
        raise Malformed(f'"{excerpt(word)}" is not a node from 1 to {size:,}')

    def weight(self, word: str) -> str:
        if len(word) > 400 or not (DECIMAL.fullmatch(word) and math.isfinite(float(word))):
            raise Malformed(f'the weight "{excerpt(word)}" is not a finite number')
        self.is_weighted = True
        return word

    def link(self, source: int, target: int, weight: str) -> tuple[int, int, str]:
        self._linked[source] = self._linked[target] = 1
        return source, target, weight

    def isolated(self, listed: int = 0) -> Iterator[tuple[int, str, str]]:
        """The rows for the nodes that no link touched, of which `listed` may have had a line."""
        self._check_unlisted(self._linked.count(0) - 1 - listed)
        node = 0
        while (node := self._linked.find(0, node + 1)) > 0:
            yield node, "", ""

    def names(self, labels: Mapping[str, str]) -> dict[str, str]:
        """Each node's label, or its ID for want of one. Nodes that share a label stay apart."""
        names = {node: label.strip() or node for node, label in labels.items()}
        uses = Counter(names.values())
        shared = [node for node, name in names.items() if uses[name] > 1]
        for node in shared:
            name = f"{names[node]} ({node})"
            while name in uses:
                name += "'"
            uses[name] = 1
            names[node] = name
        if shared:
            self.notes.append(
                f"{counted(len(shared), 'node')} share labels, and have their IDs added to them, "
                f'as in "{excerpt(names[shared[0]])}".'
            )
        return names

    def _check_unlisted(self, count: int) -> None:
        if count > limits.MAX_UNLISTED_NODES:
            raise CoveyError(
                f"{self.text.name} declares more than {limits.MAX_UNLISTED_NODES:,} nodes that it "
                "never mentions, which is the limit. Correct the count in its header."
            )
