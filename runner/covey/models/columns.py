"""A source's columns, found by the names that users give them."""

from collections.abc import Collection, Mapping

from covey.errors import CoveyError, closest

_PAIR_NAMES = (
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("source_id", "target_id"),
    ("from_id", "to_id"),
    ("fromnodeid", "tonodeid"),
    ("id_a", "id_b"),
    ("unique_id_l", "unique_id_r"),
    ("node1", "node2"),
)
_MOST_LISTED = 20


class Columns(dict[str, str]):
    """Column names in order, each with its DuckDB type."""

    def __init__(self, types: Mapping[str, str], source: str) -> None:
        super().__init__(types)
        self.source = source  # How messages name the file, table or query.
        self.notes: list[str] = []  # The choices made for the user.
        self.warnings: list[str] = []  # The choices that are only guesses.
        self.directed: bool | None = None  # What the graph file behind a new model declares.

    def named(self, name: str) -> str | None:
        """The column of that name in any letter case, if there is one."""
        if name in self:
            return name
        wanted = name.strip().casefold()
        return next((column for column in self if column.strip().casefold() == wanted), None)

    def find(self, name: str, flag: str) -> str:
        if found := self.named(name):
            return found
        listed = ", ".join(list(self)[:_MOST_LISTED]) + (", ..." * (len(self) > _MOST_LISTED))
        guess = closest(name, self)
        raise CoveyError(
            f'{self.source} has no column "{name}". Its columns are: {listed}.'
            + (f" Did you mean {flag} {guess}?" if guess else "")
        )

    def default_pair(self, taken: Collection[str | None] = ()) -> tuple[str, str]:
        """The columns named like source and target, else the first two."""
        if len(self) < 2:
            raise CoveyError(
                f'{self.source} has only the column "{next(iter(self))}", and a pair needs two. '
                "If it is a file, check its --delimiter."
            )
        named = ((self.named(one), self.named(other)) for one, other in _PAIR_NAMES)
        first, second = list(self)[:2]
        pair = next(((one, other) for one, other in named if one and other), (first, second))
        self.notes.append(f"Pairing {pair[0]} with {pair[1]}; --pair chooses other columns.")
        return pair
