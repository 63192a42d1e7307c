"""The options of `covey topics`."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import ClassVar, Literal, Self

from covey.errors import CoveyError
from covey.runtime.columns import Columns
from covey.runtime.ids import is_nested
from covey.runtime.settings import Settings, option
from covey.runtime.values import parse_duration

# One set of this size already holds 50 million pairs.
MAX_SET_SIZE = 10_000
MAX_SCORED_TAGS = 500  # `coherence` takes n³ steps for n tags.
# A pair seen this often is no accident, and a higher default would only hide small topics.
_AMPLE_COUNT = 25


@dataclass(frozen=True, kw_only=True)
class TopicSettings(Settings):
    sets: tuple[str, ...] = option(
        "A column that tells the sets apart. Repeats.", (), flag="--set", metavar="COL", column=True
    )
    tag: str | None = option("The column with one tag a row.", metavar="COL", column=True)
    tags: str | None = option(
        "The column with several tags a row: a list, delimited text or <a><b>.",
        metavar="COL",
        column=True,
    )
    split: str | None = option(
        "The text between the tags of --tags. Default: guessed.", metavar="SEP"
    )
    time: str | None = option("The column of times, for --session-gap.", metavar="COL", column=True)
    session_gap: str | None = option(
        "A longer pause than this, such as 30m, starts a new set.", metavar="DURATION"
    )
    date_order: Literal["dmy", "mdy"] | None = option("How to read a date such as 3/4/2025.")
    ignore_case: bool = option("Put tags in lower case.", False)
    min_count: int | None = option(
        "The sets that a pair of tags must share. Default: 2 to 25, by the number of sets.",
        metavar="N",
    )
    min_share: float | None = option("The same, as a share of all sets.", metavar="F")
    min_lift: float | None = option(
        "Topics use only pairs with at least this lift. 1 is chance.", metavar="L"
    )
    min_consistency: float = option("Drop pairs whose NPMI is at most this.", 0.1, metavar="T")
    max_set_size: int = option("Skip sets with more tags than this.", 100, metavar="N")

    # The columns of a one-hot table. No option stores them, so that a refresh finds new ones.
    _one_hot: ClassVar[tuple[str, ...]] = ()

    def source_columns(self) -> list[str]:
        return list(self._one_hot) or super().source_columns()

    def check(self) -> None:
        self._check_input()
        if self.min_count is not None and self.min_share is not None:
            raise CoveyError("Give either --min-count or --min-share, not both.")
        if self.min_count is not None and not 1 <= self.min_count < 2**63:
            raise CoveyError(f"--min-count is a number of sets, 1 or more, not {self.min_count}.")
        if self.min_share is not None and not 0 <= self.min_share <= 1:
            raise CoveyError(
                f"--min-share is from 0 to 1, such as 0.01 for 1%, not {self.min_share:g}."
            )
        if self.min_lift is not None and self.min_lift < 0:
            raise CoveyError(
                f"--min-lift is 0 or more, such as 1 for chance, not {self.min_lift:g}."
            )
        if not 0 <= self.min_consistency < 1:
            raise CoveyError(
                f"--min-consistency is at least 0 and below 1, not {self.min_consistency:g}."
            )
        if not 2 <= self.max_set_size <= MAX_SET_SIZE:
            raise CoveyError(
                f"--max-set-size is from 2 to {MAX_SET_SIZE:,}, not {self.max_set_size:,}."
            )

    def _check_input(self) -> None:
        if self.tag and self.tags:
            raise CoveyError("Give either --tag, for one tag a row, or --tags, not both.")
        if self.split is not None and self.tag:
            raise CoveyError(f"--split divides several tags a row, so use --tags {self.tag}.")
        if self.split == "":
            raise CoveyError("--split needs the text between two tags, such as ',' or ' '.")
        if bool(self.time) != bool(self.session_gap):
            raise CoveyError("Sessions need both --time COL and --session-gap, such as 30m.")
        if self.session_gap:
            parse_duration(self.session_gap)

    def resolve(self, columns: Columns) -> Self:
        found = super().resolve(columns)._with_defaults(columns)
        if (found.tag or found.tags) in found.sets:
            raise CoveyError(
                f'"{found.tag or found.tags}" can\'t both hold the tags and tell the sets apart. '
                "Give --set another column, such as the order or the user."
            )
        return found

    def _with_defaults(self, columns: Columns) -> Self:
        found, names = self, list(columns)
        if not (self.tag or self.tags):
            one, several = columns.named("tag"), columns.named("tags")
            rest = [name for name in names if name not in (*self.sets, self.time)]
            if len(rest) > 1:  # A product may be called "tag".
                one, several = (
                    n if n and columns[n] != "BOOLEAN" else None for n in (one, several)
                )
            if one and self.split is None:
                found = replace(self, tag=one)
            elif several or (len(rest) == 1 and (self.split or not self.sets)):
                found = replace(self, tags=several or rest[0])
            elif len(rest) == 1:
                found = replace(self, tag=rest[0])
            elif not rest or self.split or any(is_nested(columns[name]) for name in rest):
                raise say_where(columns)
            else:  # The build sees the values, and so whether this is a one-hot table.
                found = replace(self)
                object.__setattr__(found, "_one_hot", tuple(names))
                return found
            flag = "--tag" if found.tag else "--tags"
            if names != ["set_id", "tag"]:
                chosen = found.tag or found.tags
                columns.notes.append(f"Taking the tags from {chosen}; {flag} names another column.")
        if found.tag and not found.sets:
            if set_id := columns.named("set_id"):
                return replace(found, sets=(set_id,))
            if not found.time:
                raise CoveyError(
                    f"With one tag a row, --set COL must say which rows of {columns.source} form a "
                    f"set. Its columns are: {', '.join(names[:20])}."
                )
        return found

    @property
    def max_scored_tags(self) -> int:
        return MAX_SCORED_TAGS

    @property
    def gap_microseconds(self) -> int | None:
        return parse_duration(self.session_gap) if self.session_gap else None

    def min_count_for(self, sets: int) -> int:
        """The number of sets that a pair must share, out of so many."""
        if self.min_count is not None:
            return self.min_count
        if self.min_share is not None:
            # In binary, 0.28 of 25 is a little over 7.
            return max(1, math.ceil(Decimal(repr(self.min_share)) * sets))
        return min(max(2, round(math.sqrt(sets) / 12)), _AMPLE_COUNT)


def say_where(columns: Columns) -> CoveyError:
    return CoveyError(
        f"Say where {columns.source} has its tags: --set COL --tag COL, --tags COL, or "
        f"--format baskets for a set a line. Its columns are: {', '.join(list(columns)[:20])}."
    )
