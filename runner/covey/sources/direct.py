"""Lets DuckDB read a CSV file in place, once a pass over it has shown that this is safe.

`records.Splitter` defines what a file's rows are, and DuckDB's reader is several times faster. The
two agree on a regular file. They differ on an irregular one, such as a file with a comment among
its rows, a repeated header or a row of totals, and that is left to the splitter.

The same pass finds each column's type. It is a query, or for a large file a scan of the bytes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from covey.sources import type_rules
from covey.sources.layout import TOTAL_LABELS, Layout
from covey.sources.options import NO_DELIMITER, SPACES
from covey.sources.records import COMMENT, PADDING, Record, Splitter
from covey.sources.source_rows import sql_path
from covey.sources.type_rules import Candidates, Profile
from covey.templates import Sql, render

LARGE_BYTES = 100_000_000
"""From this size on, scanning the bytes saves more time than starting Numba takes."""

_UNUSED_MARK = "\x1f"  # DuckDB needs a delimiter even for a file of one column.


@dataclass(frozen=True)
class _Csv:
    cursor: DuckDBPyConnection
    path: Path
    delimiter: str
    layout: Layout

    def select(self, types: Sequence[str | None] = ()) -> Sql:
        """The columns `c0`, `c1`, ..., as text unless their types are given."""
        return render(
            "sources/read_csv",
            path=sql_path(self.path),
            types=types or [None] * self.layout.width,
            delimiter=self.delimiter,
            skip=self.layout.first_line - 1,
            header=self.layout.header is not None,
            new_line=None,
            line_bytes=0,
        )

    def irregular(self, *, trimmed: bool) -> Sql:
        """The condition for a row that the splitter might read differently."""
        return render(
            "sources/irregular",
            width=self.layout.width,
            header=self.layout.header,
            comment=COMMENT.pattern,
            comment_marks=self.layout.comment_marks,
            total_labels=TOTAL_LABELS,
            spaces=self.delimiter == SPACES,
            trimmed=trimmed,
        )


def read_directly(
    cursor: DuckDBPyConnection, path: Path, splitter: Splitter, layout: Layout, sample: list[Record]
) -> tuple[Sql, Profile] | None:
    """A SELECT of the columns `c0`, `c1`, ... and their profile, or None if in any doubt."""
    body = [
        r for r in sample if r.line >= layout.first_line + bool(layout.header) and any(r.fields)
    ]
    if splitter.backslashes or layout.subheader_line or any(record.fault for record in body):
        return None
    delimiter = _UNUSED_MARK if splitter.delimiter == NO_DELIMITER else splitter.delimiter
    try:
        select, found = _examine(_Csv(cursor, path, delimiter, layout), [r.fields for r in body])
    except duckdb.InvalidInputException:
        return None
    return None if found.is_irregular else (select, found)


def _examine(csv: _Csv, expected: list[list[str]]) -> tuple[Sql, Profile]:
    """`expected` holds the first rows as the splitter read them, which DuckDB must match."""
    cursor, texts, width = csv.cursor, csv.select(), csv.layout.width
    sample = cursor.execute(render("sources/sample", rows=texts, count=type_rules.SAMPLE_ROWS))
    raw = [[value or "" for value in row] for row in sample.fetchall()]
    trimmed = [[value.strip(PADDING) for value in row] for row in raw]
    filled = [row for row in trimmed if any(row)]
    if bool(expected) != bool(filled) or any(map(list.__ne__, filled, expected)):
        return texts, Profile([], is_irregular=True)
    if raw == trimmed:  # Trimming every value is slow, so first try without.
        candidates = type_rules.candidate_types(cursor, texts, width)
        found = _scanned(csv, candidates) if csv.path.stat().st_size >= LARGE_BYTES else None
        found = found or type_rules.profile(cursor, texts, candidates, csv.irregular(trimmed=False))
        if not found.is_padded:
            return csv.select(found.types), found
    texts = render("sources/trimmed", rows=texts, width=width, padding=PADDING)
    candidates = type_rules.candidate_types(cursor, texts, width)
    return texts, type_rules.profile(cursor, texts, candidates, csv.irregular(trimmed=True))


def _scanned(csv: _Csv, candidates: Candidates) -> Profile | None:
    """The profile from a scan of the bytes, with SQL for the columns that it leaves in doubt."""
    from covey.sources.large import proven_types

    [(threads,)] = csv.cursor.execute(render("catalog/threads")).fetchall()
    types = proven_types(csv.path, csv.delimiter, csv.layout, [*candidates.values()], threads)
    if types is None:
        return None
    if doubtful := {column: tried for column, tried in candidates.items() if column not in types}:
        found = type_rules.profile(csv.cursor, csv.select(), doubtful)
        types |= zip(doubtful, found.types, strict=True)
    # In a file of one column, DuckDB takes an empty last line for a row.
    return Profile([types[column] for column in candidates], has_empty_rows=len(types) == 1)
