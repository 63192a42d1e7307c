"""The options of `covey clusters`."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

from covey.errors import CoveyError
from covey.kinds.groups.settings import MAX_KEYS, GroupSettings, find_type
from covey.runtime import pairs
from covey.runtime.columns import Columns
from covey.runtime.keys import Spelling
from covey.runtime.settings import option

UNTYPED = "id"
_NODE_TYPE_NAMES = ("id_type", "type", "source_dataset")


class Side(NamedTuple):
    """A column of IDs, with their type or the column that holds it."""

    column: str
    type: str | None
    type_column: str | None = None


@dataclass(frozen=True, kw_only=True)
class ClusterSettings(GroupSettings):
    pair: tuple[str, str] | None = option(
        "The two columns of IDs that each row links.", metavar="A B", column=True
    )
    pair_types: tuple[str, str] | None = option(
        "The columns that hold those IDs' types.", metavar="TA TB", column=True
    )
    score: str | None = option("The column of match scores.", metavar="COL", column=True)
    min_score: float | None = option("Link only rows that score at least this.", metavar="X")
    nodes: str | None = option(
        "A source whose first column lists IDs that may have no link.", metavar="SOURCE"
    )
    base: Literal["smallest", "largest", "oldest", "newest"] = option(
        "Which member represents a cluster.", "smallest"
    )
    rank: str | None = option("The column of --nodes that --base orders by.", metavar="COL")
    unique: tuple[str, ...] = option(
        "A type of which a cluster may hold one ID at most. Repeats.", (), metavar="TYPE"
    )

    def check(self) -> None:
        super().check()
        if self.keys and (self.pair or self.pair_types):
            raise CoveyError("Give either --pair or --key, not both.")
        if self.min_score is not None and not self.score:
            raise CoveyError("--min-score needs --score COL, the column to compare it with.")
        if self.rank and not self.nodes:
            raise CoveyError("--rank names a column of --nodes, so it needs --nodes SOURCE.")
        if self.base in ("oldest", "newest") and not (self.time or self.rank):
            raise CoveyError(f"--base {self.base} needs --time COL, or --nodes with --rank COL.")
        if self.unique and not (self.keys or self.pair_types):
            raise CoveyError("--unique names a type of ID, so it needs --key or --pair-types.")
        if len(self.unique) > MAX_KEYS:
            raise CoveyError(f"--unique takes at most {MAX_KEYS} types.")

    def resolve(self, columns: Columns) -> Self:
        found = self._with_sides(columns)
        if not found.pair_types:  # Otherwise only the rows can tell what the types are.
            found.check_cleaned_names(found.cleanable_names(columns))
        return found

    def _with_sides(self, columns: Columns) -> Self:
        """These settings with their columns found, and a pair chosen where no --key is given."""
        found = super().resolve(columns)
        if found.keys:
            unique = [find_type(name, found.key_types, "--unique") for name in found.unique]
            return replace(found, unique=tuple(unique))
        if not columns.is_new_model:
            return found
        pair = found.pair or columns.default_pair(taken=found.source_columns())
        if found.pair_types:
            return replace(found, pair=pair)
        if spaces := pairs.id_spaces(pair):
            return replace(
                found, pair=None, keys=(f"{spaces[0]}={pair[0]}", f"{spaces[1]}={pair[1]}")
            )
        if types := pairs.type_columns(pair, list(columns)):
            columns.notes.append(
                f"Taking the IDs' types from {types[0]} and {types[1]}, so that equal IDs of "
                "different types stay apart."
            )
        return replace(found, pair=pair, pair_types=types)

    @property
    def sides(self) -> list[Side]:
        if not self.pair:
            return [Side(key.column, key.type) for key in self.typed_keys]
        if not self.pair_types:
            return [Side(column, UNTYPED) for column in self.pair]
        return [Side(c, None, types) for c, types in zip(self.pair, self.pair_types, strict=True)]

    def spellings(self, columns: Columns) -> list[Spelling]:
        own = [self.spelling(side.column, side.type, columns) for side in self.sides]
        return own + self.type_spellings

    @property
    def type_spellings(self) -> list[Spelling]:
        """Under --pair-types, the rules that depend on the type in each row."""
        if not (self.pair and self.pair_types):
            return []
        return [
            Spelling(name, (), (rule,), self.keep_placeholders)
            for name, rule in self.cleaning_rules().items()
            if name not in (column.strip().lower() for column in self.pair)
        ]

    @property
    def base_order(self) -> list[str]:
        """The columns that new clusters are numbered by."""
        return ["base_id"] if self.only_type else ["base_id", "base_type"]

    @property
    def has_guards(self) -> bool:
        return bool(self.block or self.unique) or self.max_links is not None

    @property
    def only_type(self) -> str | None:
        types = {side.type for side in self.sides}
        return types.pop() if len(types) == 1 else None

    @property
    def link_details(self) -> list[str]:
        """The columns of `_links` beside its two nodes."""
        details = {"event_time": self.time, "score": self.score, "rank": self.rank}
        return [column for column, given in details.items() if given]

    @property
    def has_priority(self) -> bool:
        """Whether something other than the IDs themselves chooses the base."""
        return bool(self.rank) or self.base in ("oldest", "newest")

    def node_side(self, columns: Columns) -> Side:
        """Where --nodes has its IDs, and their types."""
        first = next(iter(columns))
        if self.only_type:
            return Side(first, self.only_type)
        if type_column := next(filter(None, map(columns.named, _NODE_TYPE_NAMES)), None):
            return Side(first, None, type_column)
        if named := [name for name in self.key_types if name.lower() == first.lower()]:
            return Side(first, named[0])
        raise CoveyError(
            "The IDs have several types, so --nodes must say which: "
            "name its first column after a key, or give it a column id_type."
        )
