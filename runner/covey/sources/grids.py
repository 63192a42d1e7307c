"""Reads a table as a grid of numbers, with names down its side, along its top, both or neither."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, dropwhile, islice

from covey.sources import limits
from covey.sources.grid_numbers import GridNumbers, NoNumber, is_number
from covey.sources.headers import is_value, names_expected
from covey.sources.options import LoadOptions
from covey.sources.records import COMMENT, Record

_MOST_HEADINGS = 3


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
    start = _from_names(list(islice(rows, _MOST_HEADINGS + 3)))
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
        has_top = not all(map(is_number, top)) or is_short or not top[0]
    if has_top and is_short:
        top.insert(0, "")  # R's write.table leaves out the corner.
    first_names = ["".join(record.fields[margin : margin + 1]) for record in start[1:3]]
    is_meant = top[:3] == ["", *first_names] and not any(map(is_value, first_names))
    most_rows = limits.MAX_SHEET_CELLS // len(top) if is_forced else len(top) + 1

    firsts: list[str] = []
    cells: list[array[float]] = []
    numbers = GridNumbers()
    try:
        for record in chain(start[has_top:], rows):
            fields, line = record.fields, f"line {record.line:,}"
            if record.fault or any(fields[margin + len(top) :]) or any(fields[:margin]):
                raise NoGrid(f"{line} does not fit under the first", is_meant)
            if len(cells) == most_rows:
                raise NoGrid(f"it has more than {most_rows:,} rows", is_meant)
            first, *others = (fields[margin:] + [""] * len(top))[: len(top)]
            firsts.append(first)
            cells.append(numbers.read(others, f"on {line}"))
        has_corner = has_top and (len(cells) == len(top) - 1 or not top[0])
        has_side = has_corner or not all(map(is_number, firsts))
        first_column = numbers.read([] if has_side else firsts, "in the first column")
        numbers.settle(delimiter)
    except NoNumber as cause:
        raise NoGrid(str(cause), is_meant) from None

    if has_side:
        return Grid(firsts, top[1:] if has_top else None, cells, is_meant)
    for row, number in zip(cells, first_column, strict=True):
        row.insert(0, number)
    if options.header is None and len(cells) == len(top) + 1 and len(set(top)) == len(top):
        return Grid(None, top, cells[1:], is_meant)  # The nodes' names are numbers.
    return Grid(None, top if has_top else None, cells, is_meant)


def _from_names(start: list[Record]) -> list[Record]:
    """Without the lines that a pivot table has around its row of names."""
    for at in range(1, min(_MOST_HEADINGS, len(start) - 1)):
        names = list(filter(None, start[at].fields[1:]))
        if len(names) < 2 or any(map(is_number, names)):
            break
        first, *others = start[at + 1].fields
        if not any(others) and first not in names:  # The name of pandas' index.
            return [start[at], *start[at + 2 :]]
        if first in names:
            return start[at:]
    return start
