"""Reads an adjacency matrix as the rows `source`, `target`, `weight`.

    ,a,b,c
    a,0,4,0      a, b, 4
    b,4,0,0  ->  c
    c,0,0,0

A table is taken for one only where its rows have the names of its columns, or where it is a square
of numbers in a pattern that other tables lack.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, excerpt
from covey.sources import source_rows, type_rules
from covey.sources.grids import Grid, NoGrid, read_grid
from covey.sources.headers import is_name, is_value
from covey.sources.inputs import Input
from covey.sources.layout import TOTAL_LABELS
from covey.sources.options import LoadOptions, LoadReport
from covey.sources.records import Record
from covey.sources.source_rows import SourceRows

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

    Weights = NDArray[float64]


def read_matrix(
    cursor: DuckDBPyConnection,
    file: Input,
    records: Iterable[Record],
    report: LoadReport,
    options: LoadOptions,
) -> SourceRows | None:
    """None if the records are an ordinary table."""
    is_forced = options.format == "matrix"
    if options.format and not is_forced:
        return None
    as_table = {"excel": "--format excel", "frame": "reset_index()"}.get(
        report.format, "--format csv"
    )
    try:
        grid = _without_totals(read_grid(records, report.delimiter, options))
        rows, columns = _names(grid)
        verdict = is_forced or _is_matrix(grid, rows, columns)
    except NoGrid as cause:
        if is_forced or cause.is_meant:
            raise CoveyError(
                f"{file.name} can't be read as an adjacency matrix: {cause}. "
                f"Correct it, or keep it as a table with {as_table}."
            ) from None
        return None
    if verdict is None and report.format != "frame":
        raise CoveyError(
            f"{file.name} may be an adjacency matrix, or a table. {_unmatched(rows, columns)}"
            f"Say which: --format matrix, or {as_table}."
        )
    if not verdict:
        return None

    import numpy as np

    weights = np.array(grid.cells)
    if set(rows) == set(columns):
        place = {name: i for i, name in enumerate(columns)}
        weights, columns = weights[:, [place[name] for name in rows]], rows
    is_directed = not set(rows).isdisjoint(columns)
    if rows == columns and (half := _undirected_half(weights)) is not None:
        weights, is_directed = half, False
    texts = source_rows.staged(file, 3, _edges(rows, columns, np.nan_to_num(weights, copy=False)))
    *ends, weight = type_rules.profile_clean(cursor, texts, 3).types
    found = type_rules.Profile([*ends, "BIGINT" if weight in ("BIGINT", None) else "DOUBLE"])
    note = "Read an adjacency matrix, " + (
        "whose edges lead from row to column." if is_directed else "and loaded each edge once."
    )
    note += "" if grid.side or grid.top else " Its nodes are numbered from 0."
    note += "" if is_forced else f" {as_table} keeps it as a table."
    report = replace(report, format="matrix", directed=is_directed, notes=(*report.notes, note))
    return source_rows.typed(texts, ["source", "target", "weight"], found, report)


def _unmatched(rows: list[str], columns: list[str]) -> str:
    """A sentence about the first name that only a row has, or only a column."""
    for names, others, sentence in (
        (rows, set(columns), 'The row "{}" has no column of that name. '),
        (columns, set(rows), 'The column "{}" has no row of that name. '),
    ):
        if lone := next((name for name in names if name not in others), None):
            return sentence.format(excerpt(lone))
    return ""


def _without_totals(grid: Grid) -> Grid:
    """A pivot table's last row and column may be sums, and then they are no node."""

    def is_total(names: list[str] | None, lines: Iterable[Sequence[float]]) -> bool:
        if not names or len(names) < 2 or names[-1] not in (*TOTAL_LABELS, "All"):
            return False
        filled = ([0 if math.isnan(cell) else cell for cell in line] for line in lines)
        return all(math.isclose(sum(line[:-1]), line[-1]) for line in filled)

    if grid.top and is_total(grid.top, grid.cells):
        grid = replace(grid, top=grid.top[:-1], cells=[row[:-1] for row in grid.cells])
    if grid.side and is_total(grid.side, zip(*grid.cells, strict=True)):
        grid = replace(grid, side=grid.side[:-1], cells=grid.cells[:-1])
    return grid


def _names(grid: Grid) -> tuple[list[str], list[str]]:
    """The nodes of the rows, and those of the columns."""
    height, width = len(grid.cells), len(grid.cells[0])
    side, top = grid.side, grid.top
    if side and top and not (_counts(side) and _counts(top) and height != width):
        respellings = (_as_r_names_it, "V{}".format, str.lower, str.upper, str.title)
        is_respelled = any(top == list(map(respelled, side)) for respelled in respellings)
        rows, columns = side, side if is_respelled else top
    elif height == width:
        rows = columns = side or top or list(map(str, range(height)))
    else:  # Row 0 and column 0 are then different nodes.
        rows = side if side and not _counts(side) else [f"r{i}" for i in range(height)]
        columns = top if top and not _counts(top) else [f"c{i}" for i in range(width)]
    if any(len(set(names) - {""}) < len(names) for names in (rows, columns)):
        raise NoGrid("two of its rows or columns have one name, or one has none", grid.is_meant)
    return rows, columns


def _counts(names: list[str]) -> bool:
    """Whether these are the names that pandas gives for want of others."""
    return names == list(map(str, range(len(names))))


def _as_r_names_it(name: str) -> str:
    """A data frame in R calls the column of `Ann Lee` `Ann.Lee`, and that of `7` `X7`."""
    return re.sub(r"[^\w.]", ".", name if re.match(r"[^\W\d_]|\.\D", name) else f"X{name}")


def _is_matrix(grid: Grid, rows: list[str], columns: list[str]) -> bool | None:
    """None where the user has to say."""
    size = len(rows)
    if set(rows) != set(columns) or size < 2 or (grid.side and not grid.top):
        shared = [name for name in set(rows) & set(columns) if not is_value(name)]
        is_near = len(shared) > max(1, min(size, len(columns)) / 2) and grid.side and grid.top
        return None if grid.is_meant or is_near else False
    is_numbered = _counts(rows) or grid.top == [f"V{name}" for name in rows]
    if grid.side and not is_numbered:
        return True
    if (size < 3 and not grid.side) or all(map(is_name, rows)):
        return False

    import numpy as np

    weights = np.nan_to_num(np.array(grid.cells), copy=False)
    is_hollow, is_symmetric = not weights.diagonal().any(), _is_symmetric(weights)
    is_sparse = 2 * np.count_nonzero(weights) < weights.size
    if grid.top and not grid.side:  # As many baskets as products make a square of 0 and 1 too.
        if np.isin(weights, (0, 1)).all():
            is_unusual = is_hollow or (is_symmetric and size > 4)
            return (is_hollow and is_symmetric and size > 4) or (None if is_unusual else False)
        return (is_hollow and is_symmetric) or (None if is_hollow or is_symmetric else False)
    if (is_hollow and is_symmetric) or (size > 3 and (is_hollow or is_symmetric)):
        return True
    return None if is_hollow or is_sparse or (size > 2 and is_symmetric) or size > 9 else False


def _is_symmetric(weights: Weights) -> bool:
    import numpy as np

    return bool(np.allclose(weights, weights.T, rtol=1e-14, atol=0))  # Rounding may differ.


def _undirected_half(weights: Weights) -> Weights | None:
    """Each edge once, if the matrix is symmetric, or is filled on one side of its diagonal only."""
    import numpy as np

    upper = ~np.tri(len(weights), dtype=bool)
    for half in (weights, weights.T):
        if np.isnan(half.T[upper]).all() and not np.isnan(half[upper]).any():
            return np.triu(half)
    return np.triu(weights) if _is_symmetric(np.nan_to_num(weights)) else None


def _edges(rows: list[str], columns: list[str], weights: Weights) -> Iterator[tuple[object, ...]]:
    """A node with no edge is a row with no target."""
    linked: set[str] = set()
    for source, row in zip(rows, weights, strict=True):
        [places] = row.nonzero()
        for place, weight in zip(places.tolist(), row[places].tolist(), strict=True):
            linked.update((source, columns[place]))
            yield source, columns[place], int(weight) if weight.is_integer() else weight
    yield from ((name, "", "") for name in dict.fromkeys(rows + columns) if name not in linked)
