"""A source's columns, found by the names that users give them."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from covey.errors import CoveyError, did_you_mean
from covey.masking import masked
from covey.runtime import fields, pairs

_MOST_LISTED = 20


class Columns(dict[str, str]):
    """Column names in order, each with its DuckDB type."""

    def __init__(self, types: Mapping[str, str], source: str) -> None:
        super().__init__(types)
        self.source = masked(source)  # How messages name the file, table or query.
        self.notes: list[str] = []  # The choices made for the user.
        self.warnings: list[str] = []  # The choices that are only guesses.
        self.is_new_model = False  # A stored model keeps the choices that it was defined with.
        self.directed: bool | None = None  # What the graph file behind a new model declares.
        self.first_rows: Callable[[], list[dict[str, Any]]] = list

    def named(self, name: str) -> str | None:
        """The column of that name in any letter case, if there is one."""
        if name in self:
            return name
        wanted = name.strip().casefold()
        return next((column for column in self if column.strip().casefold() == wanted), None)

    def find(self, name: str, flag: str, *, or_field: bool = False) -> str:
        """The name as the source spells it. With `or_field`, it may be one like `traits.email`."""
        if found := self.named(name):
            return found
        if or_field and (field := fields.locate(name, self)):
            return field.name
        names = list(self)
        if or_field:
            names += [f"{c}.{member}" for c in self for member in fields.members_of(self[c])]
        listed = ", ".join(names[:_MOST_LISTED]) + (", ..." * (len(names) > _MOST_LISTED))
        # The column around a field is no stand-in for it: the rows would match on all of it.
        others = [n for n in names if not name.lower().startswith(f"{n.lower()}.")]
        raise CoveyError(
            f'{self.source} has no column "{name}". Its columns are: {listed}.'
            + did_you_mean(name, others, flag + " {}"),
            flag.removeprefix("--").replace("-", "_"),
        )

    def parts(self, name: str) -> list[str]:
        """The columns or fields of a compound key such as `surname+dob`, or else the one name."""
        return [name] if self.named(name) else name.split("+")

    def unused(self, name: str, prefix: str) -> str:
        """The name with the prefix before it, as often as it takes to make it no column's."""
        return self.unused(prefix + name, prefix) if self.named(name) else name

    def field(self, name: str) -> fields.Field:
        """How to read a name that `find` gave."""
        found = fields.locate(name, self)
        assert found, name
        return found

    def default_pair(self, taken: Collection[str | None] = ()) -> tuple[str, str]:
        """The two columns that hold an edge's ends. `taken` are those that have another use."""
        if len(self) < 2:
            raise CoveyError(
                f'{self.source} has only the column "{next(iter(self))}", and a pair needs two. '
                "If it is a file, check its --delimiter."
            )
        names, sample = [name for name in self if name not in taken], self.first_rows()
        choice = pairs.choose(names, sample)
        if choice and pairs.is_matrix(names, sample):
            raise CoveyError(
                f"{self.source} looks like a matrix: a column of names, and then only 0 and 1. "
                "If it is one, add --format matrix. If not, name two columns with --pair A B."
            )
        if choice is None:
            raise CoveyError(
                f"Can't tell which two columns of {self.source} hold IDs: too many of "
                f"{', '.join(list(self)[:_MOST_LISTED])} look like a row's number, score, length, "
                "label or time. If it has two, name them with --pair A B."
            )
        (one, other), rivals = choice
        if rivals:
            self.warnings.append(
                f"Pairing {one} with {other} is a guess, since {self.source} also has "
                f"{', '.join(rivals[:_MOST_LISTED])}. Name the two columns with --pair A B."
            )
        else:
            self.notes.append(f"Pairing {one} with {other}; --pair chooses other columns.")
        return one, other
