"""The options that clusters and rings have in common."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

from covey.errors import CoveyError, did_you_mean
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings, option

MAX_KEYS = 32


class Key(NamedTuple):
    type: str
    column: str


@dataclass(frozen=True, kw_only=True)
class GroupSettings(Settings):
    keys: tuple[str, ...] = option(
        "A column of IDs or keys; its name is their type unless TYPE gives another. Repeats.",
        (),
        flag="--key",
        metavar="[TYPE=]COL",
    )
    time: str | None = option("The column that says when.", metavar="COL", column=True)
    date_order: Literal["dmy", "mdy"] | None = option("How to read a date such as 01/02/2025.")
    block: tuple[str, ...] = option(
        "A value that must link nobody. Repeats.", (), metavar="[TYPE=]VALUE"
    )
    max_links: int | None = option("Exclude any value with more links than this.", metavar="N")
    keep_placeholders: bool = option("Let values such as null and unknown link.", False)

    def check(self) -> None:
        if self.max_links is not None and self.max_links < 1:
            raise CoveyError(f"--max-links needs a number from 1 up, not {self.max_links}.")
        if len(self.keys) > MAX_KEYS:
            raise CoveyError(
                f"A model takes at most {MAX_KEYS} --key columns, not {len(self.keys)}."
            )

    def resolve(self, columns: Columns) -> Self:
        keys = dict.fromkeys(_resolve_key(text, columns) for text in self.keys)
        return replace(super().resolve(columns), keys=tuple(keys))

    def source_columns(self) -> list[str]:
        return [*super().source_columns(), *(key.column for key in self.typed_keys)]

    @property
    def record_id(self) -> str | None:
        """The column that names a row's record, in a kind that has records."""
        return None

    @property
    def merges_rows(self) -> bool:
        """Whether several rows may have the same record ID."""
        return False

    @property
    def id_columns(self) -> list[str]:
        """The columns that hold IDs or keys, in which any text is a valid value."""
        return [*filter(None, [self.record_id]), *(key.column for key in self.typed_keys)]

    @property
    def typed_keys(self) -> list[Key]:
        """Types that differ only in letter case are one, spelt as at first."""
        spellings: dict[str, str] = {}
        keys = []
        for name, column in map(_split, self.keys):
            name = name or column
            keys.append(Key(spellings.setdefault(name.lower(), name), column))
        return keys

    @property
    def key_types(self) -> list[str]:
        return list(dict.fromkeys(key.type for key in self.typed_keys))

    @property
    def blocked(self) -> list[tuple[str | None, str]]:
        """Each blocked value, with the one type that it is blocked for, if any."""
        types = {name.lower(): name for name in self.key_types}
        blocked: list[tuple[str | None, str]] = []
        for text in self.block:
            name, equals, value = text.partition("=")
            blocked.append((None, text.strip(" ")))
            if equals:
                blocked.append((types.get(name.lower(), name), value.strip(" ")))
        return blocked


def find_type(name: str, types: Iterable[str], flag: str) -> str:
    known = {type_name.lower(): type_name for type_name in types}
    if found := known.get(name.strip().lower()):
        return found
    raise CoveyError(
        f'{flag} names the type "{name}", but the types are: {", ".join(known.values())}.'
        + did_you_mean(name, known.values())
    )


def _split(text: str) -> tuple[str, str]:
    name, equals, column = text.partition("=")
    return (name.strip(), column) if equals else ("", text)


def _resolve_key(text: str, columns: Columns) -> str:
    name, column = ("", text) if columns.named(text) else _split(text)
    column = columns.find(column, "--key", or_field=True)
    return f"{name}={column}" if name or "=" in column else column
