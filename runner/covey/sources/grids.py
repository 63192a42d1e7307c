"""Reads a table as a grid of numbers, with names down its side, along its top, both or neither."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, dropwhile, islice
from typing import cast

from covey.errors import excerpt
from covey.sources import limits
from covey.sources.headers import is_missing, is_value, names_expected
from covey.sources.options import LoadOptions
from covey.sources.records import COMMENT, Record

_MOST_HEADINGS = 3
_WORDS = {"true": 1.0, "x": 1.0, "false": 0.0}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class NoGrid(Exception):
    """Why the table is not one. `is_meant` if it starts as only a matrix would."""

    def __init__(self, cause: str, is_meant: bool = False) -> None:
        super().__init__(cause)
        self.is_meant = is_meant


@dataclass(frozen=True)
class Grid:
    side: list[str] | None
    top: list[str] | None
    cells: list[array[float]]
    """Row by row. A blank is NaN."""
    is_meant: bool
    """Whether the first rows have the names of the first columns, under an empty corner."""


def read_grid(records: Iterable[Record], delimiter: str | None, options: LoadOptions) -> Grid:
    """Unless the format is `matrix`, this gives up as soon as the table can't be a square."""
    is_forced = options.format == "matrix"
    filled = (r for r in records if any(r.fields) and not COMMENT.match(r.text))
    rows = dropwhile(lambda record: sum(map(bool, record.fields)) < 2, filled)  # Titles.
    start = _from_names(list(islice(rows, _MOST_HEADINGS + 3)), delimiter)
    if len(start) < 2:
        raise NoGrid("it has fewer than two rows")
    margin = min(next(i for i, cell in enumerate(r.fields) if cell) for r in start)
    top = start[0].fields[margin:]
    while not any(any(record.fields[margin + len(top) - 1 :]) for record in start):
        top.pop()
    if not is_forced and names_expected(top, options.expected_columns):
        raise NoGrid("its columns are asked for by name")
    if len(top) > limits.MAX_COLUMNS:
        raise NoGrid(f"it has more than the limit of {limits.MAX_COLUMNS:,} columns")
    has_top, is_short = options.header, any(start[1].fields[margin + len(top) :])
    if has_top is None:
        has_words = any(_number(cell, delimiter) is None for cell in top)
        has_top = has_words or is_short or not top[0]
    if has_top and is_short:
        top.insert(0, "")  # R's write.table leaves out the corner.
    first_names = ["".join(record.fields[margin : margin + 1]) for record in start[1:3]]
    is_meant = top[:3] == ["", *first_names] and not any(map(is_value, first_names))
    most_rows = limits.MAX_SHEET_CELLS // len(top) if is_forced else len(top) + 1

    firsts: list[str] = []
    cells: list[array[float]] = []
    for record in chain(start[has_top:], rows):
        first, *others = (record.fields[margin:] + [""] * len(top))[: len(top)]
        if record.fault or any(record.fields[margin + len(top) :]) or any(record.fields[:margin]):
            raise NoGrid(f"line {record.line:,} does not fit under the first", is_meant)
        if len(cells) == most_rows:
            raise NoGrid(f"it has more than {most_rows:,} rows", is_meant)
        numbers = [_number(cell, delimiter) for cell in others]
        if None in numbers:
            word = excerpt(others[numbers.index(None)])
            raise NoGrid(f'"{word}" on line {record.line:,} is not a number', is_meant)
        firsts.append(first)
        cells.append(array("d", cast("list[float]", numbers)))

    numbers = [_number(cell, delimiter) for cell in firsts]
    if None in numbers or (has_top and (len(cells) == len(top) - 1 or not top[0])):
        return Grid(firsts, top[1:] if has_top else None, cells, is_meant)
    for row, number in zip(cells, numbers, strict=True):
        row.insert(0, number or 0.0)
    if options.header is None and len(cells) == len(top) + 1 and len(set(top)) == len(top):
        return Grid(None, top, cells[1:], is_meant)  # The nodes' names are numbers.
    return Grid(None, top if has_top else None, cells, is_meant)


def _from_names(start: list[Record], delimiter: str | None) -> list[Record]:
    """Without the lines that a pivot table has around its row of names."""
    for at in range(1, min(_MOST_HEADINGS, len(start) - 1)):
        names = list(filter(None, start[at].fields[1:]))
        if len(names) < 2 or any(_number(name, delimiter) is not None for name in names):
            break
        first, *others = start[at + 1].fields
        if not any(others) and first not in names:  # The name of pandas' index.
            return [start[at], *start[at + 2 :]]
        if first in names:
            return start[at:]
    return start


@lru_cache(maxsize=1024)
def _number(cell: str, delimiter: str | None) -> float | None:
    """NaN for a blank, `NA`, `-` or `inf`, all of which stand for no edge. None for a word."""
    if is_missing(cell):
        return math.nan
    if delimiter == ";" or not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        cell = cell.replace(",", ".")
    if _NUMBER.fullmatch(cell) and math.isfinite(float(cell)):
        return float(cell)
    return _WORDS.get(cell.lower())
