"""The option --profile, and how the columns that it compares or adds up are written.

`profiles` is a view, in `sql/lib/profiles.jinja`. So a run only has to find out what text means:
under `spent=max`, "$1,200" must beat "$900", and under `plan=last:changed`, 01/02/2025 is a date.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from covey.errors import CoveyError, did_you_mean
from covey.runtime import values
from covey.runtime.columns import Columns
from covey.runtime.kind import State
from covey.runtime.run import Run

_RULES = ("newest", "oldest", "commonest", "longest", "min", "max", "sum")
_RULES_WITH_A_COLUMN = ("first", "last")
_AS_TEXT = {"order": "text"}


class Profile(NamedTuple):
    column: str
    rule: str
    by: str | None  # The column of `first:COL` and `last:COL`.

    def __str__(self) -> str:
        return f"{self.column}={self.rule}" + (f":{self.by}" if self.by else "")

    @classmethod
    def parse(cls, text: str, *, has_time: bool) -> "Profile":
        if found := re.fullmatch(r"(.+?)=\s*(first|last)\s*:(.+)", text, re.I | re.S):
            return cls(found[1], found[2].lower(), found[3])
        column, equals, rule = text.rpartition("=")
        rule = rule.strip().lower()
        if not equals or rule not in _RULES:
            choices = [*_RULES, *(f"{name}:COL" for name in _RULES_WITH_A_COLUMN)]
            raise CoveyError(
                f'--profile needs a column and a rule, as in email=commonest, not "{text}". '
                f"The rules are: {', '.join(choices)}." + did_you_mean(rule, choices),
                "profile",
            )
        if rule in ("newest", "oldest") and not has_time:
            raise CoveyError(
                f"--profile {text} needs --time COL. Or name the column to go by, as in "
                f"{column}={'last' if rule == 'newest' else 'first'}:COL.",
                "profile",
            )
        return cls(column, rule, None)

    def found_in(self, columns: Columns) -> "Profile":
        may_be_field = self.rule not in ("min", "max", "sum")
        column = columns.find(self.column, "--profile", or_field=may_be_field)
        return Profile(column, self.rule, self.by and columns.find(self.by, "--profile"))

    @property
    def ordered_by(self) -> str | None:
        return self.column if self.rule in ("min", "max") else self.by


def read_columns(
    run: Run, profiles: Sequence[Profile], date_order: str | None, rows: str, known: State
) -> State:
    """The readings to add to a model's others: `sum of COL` and `order of COL`."""
    readings = {}
    for column in dict.fromkeys(p.column for p in profiles if p.rule == "sum"):
        name = f"sum of {column}"
        readings[name] = values.read_amount(run, column, known=known.get(name), rows=rows)
    for column in dict.fromkeys(filter(None, (p.ordered_by for p in profiles))):
        name = f"order of {column}"
        if run.columns[column] == "VARCHAR":
            readings[name] = _read_order(run, column, date_order, known.get(name, {}), rows)
    return readings


def _read_order(
    run: Run, column: str, date_order: str | None, known: State, rows: str
) -> values.Reading:
    """Text is put in order as numbers if all of it is numbers, else as times, else as text."""
    if known == _AS_TEXT and rows == "appended":
        return known
    reading = {"column": column, "type": "VARCHAR"}
    first = run.rows("runtime/values/first_value", reading=reading, rows=rows)
    if not first and rows == "appended":
        return known
    if first and not re.search(r"\d", first[0]["written"]):
        return _AS_TEXT
    if known.get("order") != "time" or rows != "appended":
        with suppress(CoveyError):
            return {
                "order": "number",
                "number": values.read_amount(run, column, known=known.get("number"), rows=rows),
            }
    try:
        time = values.read_time(run, column, date_order, known=known.get("time"), rows=rows)
        return {"order": "time", "time": time}
    except CoveyError as error:
        if error.field == "date_order":
            raise
    if not known:
        run.warn(f'"{column}" is not all numbers or all times, so --profile compares it as text.')
    return _AS_TEXT
