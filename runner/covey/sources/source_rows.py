"""What every reader returns, `SourceRows`, and the steps that readers share in making it."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TextIO

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, counted
from covey.sources.inputs import Input
from covey.sources.options import LoadReport
from covey.sources.type_rules import Profile, profile_clean
from covey.templates import Sql, render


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
    """A SELECT of the malformed rows that were skipped: line number, cause and text."""
    sets: int = 0
    """How many baskets the file holds. Their `set_id` counts from 1."""


def sql_path(path: Path) -> str:
    """The path as DuckDB's readers take it: they would expand `*`, `?` and `[`."""
    return re.sub(r"([*?[])", r"[\1]", str(path))


def typed(texts: Sql, names: Sequence[str], found: Profile, report: LoadReport) -> SourceRows:
    """Gives the text columns `c0`, `c1`, ... their names and types."""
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
    """Stages and types the rows that Python has parsed. A blank is `""` or None."""
    texts = staged(file, len(names), rows)
    found = profile_clean(cursor, texts, len(names))
    return typed(texts, names, found, report)


def staged(file: Input, width: int, rows: Iterable[Sequence[object]]) -> Sql:
    """Writes rows to a temporary CSV file, and returns the SELECT that reads them back as text."""
    path = file.scratch.path()
    with path.open("w", encoding="utf-8", errors="replace", newline="") as output:
        longest = max(map(_writer(output).writerow, rows), default=0)
    return _read_staged(path, width, longest)


def _writer(output: TextIO) -> Any:
    # Lines end in LF, because DuckDB drops rows when it is told to expect CRLF. The csv module then
    # leaves a value that holds a CR unquoted, unless it quotes all values.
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
        line_bytes=4 * longest,  # A character takes up to four bytes.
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

    def attach(self, source: SourceRows) -> SourceRows:
        """Adds the skipped rows, and a warning about them, once the whole file is read."""
        if not self._count:
            return source
        self._output.close()
        warning = (
            f"Rejected {counted(self._count, 'malformed row')} of {self._file.name} "
            f"in covey.rejects. The first is on {self._first}."
        )
        rejects = _read_staged(self._path, 3, self._longest)
        report = replace(source.report, rejected_rows=self._count)
        return warned(replace(source, report=report, rejects=rejects), warning)


def noted(source: SourceRows, *notes: str) -> SourceRows:
    return replace(source, report=replace(source.report, notes=(*source.report.notes, *notes)))


def warned(source: SourceRows, *warnings: str) -> SourceRows:
    return replace(
        source, report=replace(source.report, warnings=(*source.report.warnings, *warnings))
    )
