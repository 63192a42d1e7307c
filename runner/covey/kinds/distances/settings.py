"""The options of a distances model."""

import re
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

from covey.errors import CoveyError
from covey.runtime import pairs
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings, option

MIN_SKETCH_SIZE = 2  # The node itself, and one hub.
MAX_NEIGHBOURS = 1_000
MAX_SEED = 2**32 - 1
_LENGTH_NAMES = ("length", "distance", "weight", "cost")
_REVERSE = "(?i:reverse|rev|backward|back)"
_LENGTH = f"(?i:{'|'.join(_LENGTH_NAMES)}|time)"
# As pgRouting's reverse_cost, and osm2pgrouting's reverse_cost_s.
_REVERSE_NAME = re.compile(f"{_REVERSE}[_ ]?{_LENGTH}([_ ].*)?|{_LENGTH}[_ ]?{_REVERSE}")
_NUMBER = re.compile(r"[\d.,]+([eE][-+]?\d+)?")


@dataclass(frozen=True, kw_only=True)
class DistanceSettings(Settings):
    pair: tuple[str, str] | None = option(
        "The two columns that an edge joins.", metavar="A B", column=True
    )
    length: str | None = option(
        "The column of edge lengths. Without it, each edge is 1 long.", metavar="COL", column=True
    )
    reverse_length: str | None = option(
        "The column of lengths from B to A. It implies --directed, and a negative length in "
        "either column means no edge that way.",
        metavar="COL",
        column=True,
    )
    directed: bool | None = option(
        "An edge leads only from A to B. Default: as a graph file declares, else both ways."
    )
    undirected: bool = option("An edge leads both ways, whatever the file declares.", False)
    sketch_size: int | None = option(
        "The most entries a node, for each direction. Where exact answers need more, "
        "distances are bounds.",
        metavar="N",
    )
    link_label: str | None = option(
        "A column of text on each link, such as anchor text. Nodes are alike by its words; "
        "without it, by the nodes that link to them.",
        metavar="COL",
        column=True,
    )
    nodes: str | None = option(
        "A source whose first column lists nodes, with or without edges.", metavar="SOURCE"
    )
    node_label: str | None = option(
        "A column of --nodes, such as a category, by which neighbourhoods are compared.",
        metavar="COL",
    )
    walk: Literal["surfer", "similar", "bfs"] = option("How a neighbourhood is found.", "surfer")
    neighbours: int = option("The most nodes in a neighbourhood.", 32, metavar="K")
    resistance: bool = option("Also store what resistance(a, b) needs.", False)
    seed: int = option("The same seed gives the same sketches.", 0, metavar="N")

    # What to say if the source seems to have a column for --reverse-length. It is no option.
    reverse_advice: ClassVar[str] = ""

    def check(self) -> None:
        if self.directed and self.undirected:
            raise CoveyError("Give --directed or --undirected, not both.")
        if self.reverse_length is not None and self.length is None:
            raise CoveyError("--reverse-length is the way back, so give --length COL too.")
        if self.reverse_length is not None and self.undirected:
            raise CoveyError("Give --reverse-length or --undirected, not both.")
        if self.sketch_size is not None and self.sketch_size < MIN_SKETCH_SIZE:
            raise CoveyError(
                f"--sketch-size is at least {MIN_SKETCH_SIZE}, not {self.sketch_size}. "
                "Leave it out for exact answers."
            )
        if not 1 <= self.neighbours <= MAX_NEIGHBOURS:
            raise CoveyError(
                f"--neighbours is from 1 to {MAX_NEIGHBOURS:,}, not {self.neighbours}."
            )
        if not 0 <= self.seed <= MAX_SEED:
            raise CoveyError(f"--seed is from 0 to {MAX_SEED}, not {self.seed}.")
        if self.node_label is not None and self.nodes is None:
            raise CoveyError("--node-label names a column of --nodes, so give --nodes SOURCE too.")

    def resolve(self, columns: Columns) -> Self:
        resolved = super().resolve(columns)
        pair = resolved.pair or resolved._default_pair(columns)
        if pair[0] == pair[1]:
            raise CoveyError(f'--pair needs two different columns, not "{pair[0]}" twice.')
        for flag, name in resolved.length_columns.items():
            if name in pair:
                raise CoveyError(
                    f'"{name}" can\'t be both the length and an end of the pair. '
                    f"Name two other columns with --pair, or leave out {flag}."
                )
        is_stored = self.pair is not None and self.directed is not None
        if self.length is None and not is_stored:
            _mention_lengths(columns, [n for n in columns if n not in (*pair, resolved.link_label)])
        found = replace(resolved, pair=pair, directed=self._is_directed(columns))
        if advice := found._reverse_advice(columns):
            object.__setattr__(found, "reverse_advice", advice)
            columns.warnings.extend([advice] * columns.is_new_model)
        return found

    @property
    def length_columns(self) -> dict[str, str]:
        """By flag."""
        named = {"--length": self.length, "--reverse-length": self.reverse_length}
        return {flag: name for flag, name in named.items() if name}

    def _reverse_advice(self, columns: Columns) -> str:
        unused = [name for name in columns if name not in self.source_columns()]
        name = next(filter(_REVERSE_NAME.fullmatch, unused), None)
        if name is None or self.reverse_length or self.undirected:
            return ""
        flags = f"--reverse-length {name}"
        if self.length is None:
            forward = columns.named(re.sub(_REVERSE, "", name).strip("_ "))
            flags = f"--length {forward or 'COL'} {flags}"
        return f"If {name} is the length of the way back, and negative for none, give {flags}."

    def _default_pair(self, columns: Columns) -> tuple[str, str]:
        """An end may be the link's label too, so the label is passed over only in a guess."""
        lengths = self.length_columns.values()
        choice = pairs.choose([n for n in columns if n not in lengths], columns.first_rows())
        label = self.link_label if choice and choice.rivals else None
        return columns.default_pair(taken=(*lengths, label))

    def _is_directed(self, columns: Columns) -> bool:
        """The flags outrank the file. The answer is stored, so that a refresh keeps it."""
        if self.reverse_length:
            return True
        if self.directed and columns.directed is False:
            columns.warnings.append(
                "The file declares an undirected graph, and lists each edge one way only. "
                "With --directed, it can't be followed the other way."
            )
        if self.directed is not None or self.undirected:
            return bool(self.directed)
        if columns.directed:
            columns.notes.append(
                "Edges lead one way, as the file declares; --undirected lets them lead both ways."
            )
        return bool(columns.directed)


def _mention_lengths(columns: Columns, unused: list[str]) -> None:
    """Says that hops are counted, if one of the unused columns may have been meant as lengths."""
    if named := [name for name in map(columns.named, _LENGTH_NAMES) if name and name in unused]:
        # A weight may be a strength, but a column named length is seldom meant to be idle.
        name = named[0]
        said = columns.notes if name.lower() == "weight" else columns.warnings
    elif len(unused) == 1 and any(
        _NUMBER.fullmatch(str(row[unused[0]])) for row in columns.first_rows()
    ):
        name, said = unused[0], columns.notes
    else:
        return
    said.append(f"Counting hops; --length {name} would use that column.")
