"""What every reader hands over: a SELECT, its types and a report. Also the typing of text."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TextIO

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, counted
from covey.sources.inputs import Input
from covey.sources.options import LoadReport
from covey.sources.records import PADDING
from covey.templates import Sql, render

SAMPLE_ROWS = 200

_PADDED = 2
_PRINTED_FORMS = {
    "BIGINT": re.compile(r"0|-?[1-9][0-9]{0,18}"),
    "DOUBLE": re.compile(r"-?[0-9]+(\.[0-9]+|(\.[0-9]+)?e[-+][0-9]+)"),
    "DATE": re.compile(r"\d{4}-\d\d-\d\d"),
    "TIMESTAMP": re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?"),
    "BOOLEAN": re.compile("true|false"),
}


@dataclass(frozen=True)
class SourceRows:
    """The rows of one file, ready to store."""

    select: Sql
    types: dict[str, str | None]
    """By column, in order. None for a column with no values, which fits any type."""
    report: LoadReport
    from_text: bool = True
    """Whether the values were text, so that a cast to text gives them back as written."""
    rejects: Sql | None = None
    """A SELECT of line, cause and text."""
    sets: int = 0
    """How many baskets it numbers."""


@dataclass(frozen=True)
class Profile:
    """What one pass found in a SELECT of the text columns `c0`, `c1`, ..."""

    types: list[str | None]
    is_padded: bool = False
    has_empty_rows: bool = False
    is_irregular: bool = False


def sql_path(path: Path) -> str:
    """The path as DuckDB's readers take it: they would expand `*`, `?` and `[`."""
    return re.sub(r"([*?[])", r"[\1]", str(path))


def fetch_sample(cursor: DuckDBPyConnection, texts: Sql) -> list[tuple[Any, ...]]:
    return cursor.execute(render("sources/sample", rows=texts, count=SAMPLE_ROWS)).fetchall()


def candidate_types(sample: Sequence[Sequence[str | None]], width: int) -> list[list[str]]:
    """For each column, the types that the look of its first values leaves possible."""
    columns = ([value for row in sample if (value := row[i])] for i in range(width))
    return [
        [name for name, form in _PRINTED_FORMS.items() if all(map(form.fullmatch, values))]
        for values in columns
    ]


def profile(
    cursor: DuckDBPyConnection,
    texts: Sql,
    candidates: Mapping[int, list[str]],
    irregular: Sql | None = None,
) -> Profile:
    """Gives each column the type in which all its values print back as written, or else text.

    With an `irregular` condition to look for on the way, it also looks for padding.
    """
    query = render(
        "sources/profile", rows=texts, candidates=candidates, irregular=irregular, padding=PADDING
    )
    [(found, has_empty_rows, is_irregular)] = cursor.execute(query).fetchall()
    types = [
        {4 << i: type for i, type in enumerate(types)}.get(bits, "VARCHAR") if bits else None
        for bits, types in zip(found, candidates.values(), strict=True)
    ]
    is_padded = any(bits and bits & _PADDED for bits in found)
    return Profile(types, is_padded, bool(has_empty_rows), bool(is_irregular))


def profile_clean(cursor: DuckDBPyConnection, texts: Sql, width: int) -> Profile:
    """The profile of rows that are known to be regular and trimmed."""
    return profile(
        cursor, texts, dict(enumerate(candidate_types(fetch_sample(cursor, texts), width)))
    )


def typed(texts: Sql, names: Sequence[str], found: Profile, report: LoadReport) -> SourceRows:
    types = dict(zip(names, found.types, strict=True))
    select = render("sources/typed", rows=texts, types=types, drop_empty=found.has_empty_rows)
    return SourceRows(select, types, report)


def from_rows(
    cursor: DuckDBPyConnection,
    file: Input,
    names: Sequence[str],
    rows: Iterable[Sequence[object]],
    report: LoadReport,
) -> SourceRows:
    """The part for rows that Python has parsed. A blank is `""` or None."""
    texts = staged(file, len(names), rows)
    found = profile_clean(cursor, texts, len(names))
    return typed(texts, names, found, report)


def staged(file: Input, width: int, rows: Iterable[Sequence[object]]) -> Sql:
    """Writes rows to a regular CSV, and returns the SELECT that reads them back as text."""
    path = file.scratch.path()
    with path.open("w", encoding="utf-8", errors="replace", newline="") as output:
        longest = max(map(_writer(output).writerow, rows), default=0)
    return _read_staged(path, width, longest)


def _writer(output: TextIO) -> Any:
    # Not CRLF: told to expect it, DuckDB drops rows. With LF, only QUOTE_ALL protects a bare CR.
    return csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_ALL)


def _read_staged(path: Path, width: int, longest: int) -> Sql:
    return render(
        "sources/read_csv",
        path=sql_path(path),
        types=[None] * width,
        delimiter=",",
        skip=0,
        header=False,
        new_line="\\n",
        line_bytes=4 * longest,
    )


class Rejects:
    """Malformed rows: the first stops the load, unless the user chose to skip them."""

    def __init__(self, file: Input, keep: bool) -> None:
        self._file = file
        self._keep = keep
        self._count = self._longest = 0
        self._first = ""

    def add(self, line: int, cause: str, text: str, way_out: str = "Correct the line") -> None:
        if not self._keep:
            raise CoveyError(
                f"{self._file.name}, line {line:,}: {cause}. "
                f"{way_out}, or skip such rows with --skip-bad-rows."
            )
        if not self._count:
            self._first = f"line {line:,}: {cause}"
            self._path = self._file.scratch.path()
            output = self._path.open("w", encoding="utf-8", errors="replace", newline="")
            self._output = self._file.scratch.enter_context(output)
            self._writer = _writer(output)
        self._count += 1
        self._longest = max(self._longest, self._writer.writerow((line, cause, text)))

    def attach(self, part: SourceRows) -> SourceRows:
        if not self._count:
            return part
        self._output.close()
        warning = (
            f"Rejected {counted(self._count, 'malformed row')} of {self._file.name} "
            f"in covey.rejects. The first is on {self._first}."
        )
        rejects = _read_staged(self._path, 3, self._longest)
        report = replace(part.report, rejected_rows=self._count)
        return warned(replace(part, report=report, rejects=rejects), warning)


def noted(part: SourceRows, *notes: str) -> SourceRows:
    return replace(part, report=replace(part.report, notes=(*part.report.notes, *notes)))


def warned(part: SourceRows, *warnings: str) -> SourceRows:
    return replace(part, report=replace(part.report, warnings=(*part.report.warnings, *warnings)))
