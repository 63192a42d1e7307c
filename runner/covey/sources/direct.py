"""Lets DuckDB read a CSV file as it lies, once a pass has shown that it will read it rightly."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from covey.sources import source_rows
from covey.sources.layout import TOTAL_LABELS, Layout
from covey.sources.options import NO_DELIMITER, SPACES
from covey.sources.records import COMMENT, PADDING, Record, Splitter
from covey.sources.source_rows import Profile
from covey.templates import Sql, render

LARGE_BYTES = 100_000_000
"""From this size on, scanning the bytes saves more time than starting Numba takes."""

_UNUSED_MARK = "\x1f"


@dataclass(frozen=True)
class _Csv:
    cursor: DuckDBPyConnection
    path: Path
    delimiter: str
    layout: Layout

    def select(self, types: Sequence[str | None] = ()) -> Sql:
        return render(
            "sources/read_csv",
            path=source_rows.sql_path(self.path),
            types=types or [None] * self.layout.width,
            delimiter=self.delimiter,
            skip=self.layout.first_line - 1,
            header=self.layout.header is not None,
            new_line=None,
            line_bytes=0,
        )

    def irregular(self) -> Sql:
        return render(
            "sources/irregular",
            width=self.layout.width,
            header=self.layout.header,
            comment=COMMENT.pattern,
            comment_marks=self.layout.comment_marks,
            total_labels=TOTAL_LABELS,
            spaces=self.delimiter == SPACES,
        )


def read_directly(
    cursor: DuckDBPyConnection, path: Path, splitter: Splitter, layout: Layout, sample: list[Record]
) -> tuple[Sql, Profile] | None:
    """A SELECT of the columns `c0`, `c1`, ... and their profile, or None if in any doubt."""
    body = [
        r for r in sample if r.line >= layout.first_line + bool(layout.header) and any(r.fields)
    ]
    if splitter.backslashes or layout.units_line or any(record.fault for record in body):
        return None
    delimiter = _UNUSED_MARK if splitter.delimiter == NO_DELIMITER else splitter.delimiter
    try:
        select, found = _examine(_Csv(cursor, path, delimiter, layout), [r.fields for r in body])
    except duckdb.InvalidInputException:
        return None
    return None if found.is_irregular else (select, found)


def _examine(csv: _Csv, expected: list[list[str]]) -> tuple[Sql, Profile]:
    texts, width = csv.select(), csv.layout.width
    raw = [[value or "" for value in row] for row in source_rows.fetch_sample(csv.cursor, texts)]
    trimmed = [[value.strip(PADDING) for value in row] for row in raw]
    filled = [row for row in trimmed if any(row)]
    if bool(expected) != bool(filled) or any(map(list.__ne__, filled, expected)):
        return texts, Profile([], is_irregular=True)
    candidates = dict(enumerate(source_rows.candidate_types(trimmed, width)))
    if raw == trimmed:
        found = _vouched(csv, candidates) if csv.path.stat().st_size >= LARGE_BYTES else None
        found = found or source_rows.profile(csv.cursor, texts, candidates, csv.irregular())
        if not found.is_padded:
            return csv.select(found.types), found
    texts = render("sources/trimmed", rows=texts, width=width, padding=PADDING)
    irregular = render("sources/irregular_trimmed", irregular=csv.irregular(), width=width)
    return texts, source_rows.profile(csv.cursor, texts, candidates, irregular)


def _vouched(csv: _Csv, candidates: dict[int, list[str]]) -> Profile | None:
    """The profile from a scan of the bytes, with SQL for the columns that it leaves in doubt."""
    from covey.sources.large import vouched_types

    [(threads,)] = csv.cursor.execute(render("catalog/threads")).fetchall()
    types = vouched_types(csv.path, csv.delimiter, csv.layout, [*candidates.values()], threads)
    if types is None:
        return None
    if doubtful := {column: tried for column, tried in candidates.items() if column not in types}:
        found = source_rows.profile(csv.cursor, csv.select(), doubtful)
        types |= zip(doubtful, found.types, strict=True)
    # In a file of one column, DuckDB takes an empty last line for a row.
    return Profile([types[column] for column in candidates], has_empty_rows=len(types) == 1)
