"""Reads the cells of a grid as numbers, written with a decimal point or a decimal comma.

`1.200` and `1,200` can each mean two things, so the grid's other cells decide. Beside `4,5`, they
are 1200 and 1.2. Beside `4.5`, they are 1.2 and 1200.
"""

from __future__ import annotations

import math
import re
from array import array
from functools import lru_cache
from typing import NamedTuple

from covey.errors import excerpt
from covey.sources.headers import is_missing

_WORDS = {"true": 1.0, "x": 1.0, "false": 0.0}
_SPACERS = " \xa0\u202f'’"
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _notation(decimal: str, thousands: str) -> tuple[re.Pattern[str], dict[int, int | None]]:
    """The pattern of a number, and the translation that makes it one for `float`."""
    # At most two separators, since `10.100.200.100` is an address.
    whole = f"([0-9]+|[1-9][0-9]{{0,2}}([{thousands}{_SPACERS}][0-9]{{3}}){{1,2}})"
    pattern = f"[-+]?({whole}([{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][-+]?[0-9]+)?"
    return re.compile(pattern), str.maketrans(decimal, ".", thousands + _SPACERS)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


class NoNumber(Exception):
    """Names a cell that can't be read."""


class _Cell(NamedTuple):
    value: float
    decimal_mark: str = ""
    """The mark that this value was read with, if that made a difference."""
    is_doubtful: bool = False
    """Whether that mark may separate thousands instead."""


def is_number(text: str) -> bool:
    """Blanks, `NA`, `-` and `inf` count, since they stand for no edge."""
    return _cell(text) is not None


class GridNumbers:
    """Reads the rows of one grid. Their values are final only after `settle`."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._doubtful: dict[str, list[tuple[array[float], array[int]]]] = {".": [], ",": []}
        """By mark: rows, each with the positions of its doubtful values."""
        self._doubtful_comma = ""

    def read(self, texts: list[str], place: str) -> array[float]:
        """A blank is NaN. `place` is for messages, as in "on line 2"."""
        row = array("d")
        positions = {".": array("I"), ",": array("I")}
        for text in texts:
            if (cell := _cell(text)) is None:
                raise NoNumber(f'"{excerpt(text)}" {place} is not a number')
            if cell.is_doubtful:
                positions[cell.decimal_mark].append(len(row))
                if cell.decimal_mark == "," and not self._doubtful_comma:
                    self._doubtful_comma = f'"{text}" {place}'
            elif cell.decimal_mark:
                self._decimal_marks.add(cell.decimal_mark)
            row.append(cell.value)
        for mark, found in positions.items():
            if found:
                self._doubtful[mark].append((row, found))
        return row

    def settle(self, delimiter: str | None) -> None:
        """Corrects the doubtful values in place. Files with semicolons have decimal commas."""
        if len(self._decimal_marks) == 1:
            thousands = "," if "." in self._decimal_marks else "."
        elif not self._doubtful_comma:
            return
        elif delimiter == ";" and not self._decimal_marks:
            thousands = "."
        else:
            raise NoNumber(f"the comma of {self._doubtful_comma} may mark thousands or decimals")
        for row, positions in self._doubtful[thousands]:
            for position in positions:
                row[position] = round(1000 * row[position])


@lru_cache(maxsize=1024)
def _cell(text: str) -> _Cell | None:
    if is_missing(text):
        return _Cell(math.nan)
    if _DOUBTFUL.fullmatch(text):
        return _Cell(float(text.replace(",", ".")), text[-4], is_doubtful=True)
    for mark, (pattern, translation) in _NOTATIONS.items():
        if pattern.fullmatch(text) and math.isfinite(value := float(text.translate(translation))):
            return _Cell(value, mark if "." in text or "," in text else "")
    return _Cell(_WORDS[text.lower()]) if text.lower() in _WORDS else None
