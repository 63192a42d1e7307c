"""The options that clusters and rings have in common."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

from covey.errors import CoveyError, did_you_mean, excerpt
from covey.kinds.groups.profiles import Profile
from covey.runtime import ids
from covey.runtime.columns import Columns
from covey.runtime.keys import Spelling, check_rule
from covey.runtime.settings import Settings, option

MAX_KEYS = 32
MAX_KEY_PARTS = 8
MAX_PROFILES = 200


class Key(NamedTuple):
    type: str
    column: str


@dataclass(frozen=True, kw_only=True)
class GroupSettings(Settings):
    keys: tuple[str, ...] = option(
        "A column of IDs or keys; its name is their type unless TYPE gives another. With COL+COL, "
        "all the parts must match. Repeats.",
        (),
        flag="--key",
        metavar="[TYPE=]COL",
    )
    clean: tuple[str, ...] = option(
        "Clean a type or a column before it is compared: lower, name, digits, email or "
        "phone:REGION. Repeats.",
        (),
        metavar="NAME=RULE",
        one_a_name=True,
    )
    time: str | None = option("The column that says when.", metavar="COL", column=True)
    date_order: Literal["dmy", "mdy"] | None = option("How to read a date such as 01/02/2025.")
    block: tuple[str, ...] = option(
        "A value that must link nobody. Repeats.", (), metavar="[TYPE=]VALUE"
    )
    max_links: int | None = option("Exclude any value with more links than this.", metavar="N")
    keep_placeholders: bool = option("Let values such as null and unknown link.", False)
    profile: tuple[str, ...] = option(
        "A column of profiles, and which of a group's values it takes: newest, oldest, commonest, "
        "longest, min, max, sum, first:COL or last:COL. Repeats.",
        (),
        metavar="COL=RULE",
    )
    keep_rows: bool = option(
        "Copy a source that only Spark can read, so that the result `rows` works.", False
    )

    def check(self) -> None:
        if self.max_links is not None and self.max_links < 1:
            raise CoveyError(f"--max-links needs a number from 1 up, not {self.max_links}.")
        if len(self.keys) > MAX_KEYS:
            raise CoveyError(
                f"A model takes at most {MAX_KEYS} --key columns, not {len(self.keys)}."
            )
        self.cleaning_rules()
        if len(self.profiles) > MAX_PROFILES:
            raise CoveyError(f"A model takes at most {MAX_PROFILES} --profile options.", "profile")

    def resolve(self, columns: Columns) -> Self:
        keys = dict.fromkeys(_resolve_key(text, columns) for text in self.keys)
        profile = dict.fromkeys(str(profile.found_in(columns)) for profile in self.profiles)
        found = replace(super().resolve(columns), keys=tuple(keys), profile=tuple(profile))
        found._check_compound_keys(columns)
        return found

    def source_columns(self) -> list[str]:
        profiled = (name for p in self.profiles for name in (p.column, p.by) if name)
        return [*super().source_columns(), *(key.column for key in self.typed_keys), *profiled]

    @property
    def needs_source_rows(self) -> bool:
        return self.keep_rows or bool(self.profile)

    @property
    def profiles(self) -> list[Profile]:
        return [Profile.parse(text, has_time=bool(self.time)) for text in self.profile]

    def header_hints(self) -> tuple[str, ...]:
        names = self.source_columns()
        return (*names, *(part for name in names if "+" in name for part in name.split("+")))

    def cleaning_rules(self) -> dict[str, str]:
        """The rule for each name that --clean gives, under that name in lower case."""
        rules: dict[str, str] = {}
        for text in self.clean:
            name, equals, rule = text.rpartition("=")
            if not equals:
                raise CoveyError(
                    f'--clean needs a name and a rule, as in email=email, not "{text}".',
                    "clean",
                )
            if rules.setdefault(name.strip().lower(), check_rule(rule)) != check_rule(rule):
                raise CoveyError(f"--clean gives {name} two rules. Give it one.", "clean")
        return rules

    def check_cleaned_names(self, names: Iterable[str]) -> None:
        """Refuses a --clean of anything but these types and columns."""
        known = {name.strip().lower(): name for name in names}
        for name in self.cleaning_rules().keys() - known.keys():
            raise CoveyError(
                f'--clean names "{name}", which is no type or column of a key. The choices are: '
                f"{excerpt(', '.join(known.values()), 300)}." + did_you_mean(name, known.values()),
                "clean",
            )

    def spelling(self, column: str, type: str | None, columns: Columns) -> Spelling:
        """How a key is read. A column's own rule comes before its type's."""
        rules, parts = self.cleaning_rules(), columns.parts(column)
        shared = rules.get(column.strip().lower()) or rules.get((type or "").strip().lower(), "")
        own = tuple(rules.get(part.strip().lower(), shared) for part in parts)
        is_only_type = type is not None and len(self.key_types) < 2
        return Spelling(type, tuple(parts), own, self.keep_placeholders, is_only_type)

    def spellings(self, columns: Columns) -> list[Spelling]:
        return [self.spelling(key.column, key.type, columns) for key in self.typed_keys]

    def id_columns(self, columns: Columns) -> list[str]:
        """The columns and fields that hold IDs or keys, in which any text is a valid value."""
        held = (column for spelling in self.spellings(columns) for column in spelling.columns)
        return [*filter(None, [self.record_id]), *held]

    def cleanable_names(self, columns: Columns) -> list[str]:
        spellings = self.spellings(columns)
        return [n for s in spellings for n in (s.type, "+".join(s.columns), *s.columns) if n]

    def _check_compound_keys(self, columns: Columns) -> None:
        sizes: dict[str, int] = {}
        for key in self.typed_keys:
            parts = columns.parts(key.column)
            if sizes.setdefault(key.type, len(parts)) != len(parts):
                raise CoveyError(
                    f"The keys of the type {key.type} have different numbers of parts, so they "
                    "could never match. Give them different types."
                )
            if len(parts) > MAX_KEY_PARTS:
                raise CoveyError(f"A key has at most {MAX_KEY_PARTS} parts, not {len(parts)}.")
            for part in parts if len(parts) > 1 else ():
                if ids.is_nested(held := columns.field(part).type):
                    raise CoveyError(
                        f'"{part}" holds {held}, and a part of {key.column} must be a single value.'
                    )

    @property
    def record_id(self) -> str | None:
        """The column that names a row's record, in a kind that has records."""
        return None

    @property
    def label_columns(self) -> list[str]:
        """The columns that say that a record was fraud, and when that became known."""
        return []

    @property
    def merges_rows(self) -> bool:
        """Whether several rows may have the same record ID."""
        return False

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
    column = "+".join(columns.find(part, "--key", or_field=True) for part in columns.parts(column))
    return f"{name}={column}" if name or "=" in column else column
