"""The values of edges' attributes, and the columns that hold them."""

import json
import math
import re
from typing import Any

Attributes = dict[str, Any]
"""By name: text, numbers, truth values, lists or dictionaries."""

DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WHOLE = re.compile(r"[-+]?[0-9]{1,400}")
_NOT_FINITE = re.compile(r"(?i)[-+]?(nan|inf|infinity)", re.ASCII)
_NUMBER_TYPES = ("byte", "short", "int", "integer", "long", "float", "double")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def number(text: str) -> int | float | str:
    """The number that the text spells, or else the text."""
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if DECIMAL.fullmatch(text) or _NOT_FINITE.fullmatch(text) else text


def declared(text: str, type: str) -> Any:
    """A value of a type that GraphML or GEXF names. One that doesn't fit its type stays text."""
    text = text.strip()
    if type == "boolean":
        return _TRUTHS.get(text.lower(), text)
    return number(text) if type in _NUMBER_TYPES else text


def as_text(value: Any) -> str:
    """A blank is `""`. So is NaN, which igraph and pandas write where a value is missing."""
    if isinstance(value, str):
        return value.strip()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if type(value) in (int, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


class Column:
    """Learns a column's type from its values: 5 beside 2.5 is a DOUBLE, as text would not be."""

    def __init__(self) -> None:
        self._types: set[type] = set()
        self._largest_whole = 0

    def see(self, value: Any) -> None:
        if value is not None and value == value and value != "":  # NaN differs from itself.
            self._types.add(type(value))
            if type(value) is int:
                self._largest_whole = max(self._largest_whole, abs(value))

    @property
    def is_numeric(self) -> bool:
        return self._types <= {int, float}

    @property
    def type(self) -> str | None:
        """None leaves the type to the rule for text."""
        if self._types == {list}:
            return "VARCHAR[]"
        is_exact = self._largest_whole <= 2**53
        return "DOUBLE" if self.is_numeric and float in self._types and is_exact else None
