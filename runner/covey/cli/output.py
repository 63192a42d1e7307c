"""Writes a query's rows as a table, CSV, JSON, Parquet or a workbook. No file is ever cut short."""

import shutil
import sys
import tempfile
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, Literal, TextIO

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from covey.cli import session, workbook
from covey.cli.channel import streams
from covey.errors import CoveyError, counted
from covey.operations.row_text import (
    BATCH_ROWS,
    NUMBER_TYPES,
    arrow_batches,
    value_kind,
    write_csv,
    write_json,
)
from covey.renaming import replace_file
from covey.templates import render

Format = Literal["table", "csv", "json", "parquet", "xlsx"]

MAX_TABLE_ROWS = 1000
"""Rows that the table format sends down a pipe."""
_TERMINAL_ROWS = 40
_NARROWEST_COLUMN = 8


def write_rows(
    connection: DuckDBPyConnection,
    relation: DuckDBPyRelation,
    format: Format,
    output: Path | None,
    raw: bool,
) -> None:
    """Writes to standard output, or to `output`, which appears whole or not at all."""
    ending = output.suffix.lower() if output else None
    if format == "parquet":
        _write_binary(lambda path: relation.write_parquet(str(path), use_tmp_file=False), output)
    elif format == "xlsx" or (format, ending) == ("table", ".xlsx"):
        _write_binary(lambda path: _write_workbook(relation, path), output)
    else:
        with _opened(output) as stream:
            if format == "table":
                _write_table(relation, stream, None if output else _most_rows(stream))
            elif format == "csv":
                write_csv(connection, relation, stream, raw)
            else:
                write_json(relation, stream)
            stream.flush()
        if format == "table" and output and output.is_file() and ending != ".txt":
            print(
                f"Wrote {output} as a text table. For another format, end the name in "
                ".csv, .json, .parquet or .xlsx.",
                file=sys.stderr,
            )


@contextmanager
def _replacing(output: Path) -> Iterator[Path]:
    """A draft that takes the file's place once it is complete."""
    try:
        if output.is_dir():
            raise CoveyError(f"{output} is a folder. Give -o the name of a file.")
        if output.exists() and not output.is_file():
            yield output  # A pipe or a device can't be replaced.
            return
        target = output.resolve()
        draft = target.with_name(f".{target.name[:100]}.{threading.get_native_id()}.partial")
        draft.touch()
        try:
            if target.exists():
                shutil.copymode(target, draft)
            yield draft
            replace_file(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CoveyError(f"Can't write {output}: {error.strerror}. Choose another -o.") from None


@contextmanager
def _opened(output: Path | None) -> Iterator[TextIO]:
    if output is None:
        yield sys.stdout
        return
    with _replacing(output) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        yield stream


def _write_binary(write: Callable[[Path], None], output: Path | None) -> None:
    if output is None and sys.stdout.isatty():
        raise CoveyError("This format is not for a terminal. Add -o FILE, or pipe it.")
    if output is not None:
        with _replacing(output) as draft:
            write(draft)
        return
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "rows")
        write(draft)
        with draft.open("rb") as written:
            shutil.copyfileobj(written, sys.stdout.buffer)


def _rows(batches: Iterable[Any]) -> Iterator[tuple[Any, ...]]:
    for batch in batches:
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _as_text(relation: DuckDBPyRelation) -> DuckDBPyRelation:
    return relation.project(str(render("cli/output/texts", count=len(relation.columns))))


def _write_workbook(relation: DuckDBPyRelation, path: Path) -> None:
    # The rows are counted first, since writing a million of them takes a while.
    batches = list(arrow_batches(_as_text(relation.limit(workbook.MAX_SHEET_ROWS + 1))))
    if sum(batch.num_rows for batch in batches) > workbook.MAX_SHEET_ROWS:
        raise workbook.too_large("rows under its header", workbook.MAX_SHEET_ROWS)
    kinds = ["float" if t.id in ("float", "double") else value_kind(t.id) for t in relation.types]
    workbook.write_workbook(path, relation.columns, kinds, _rows(batches))


def _most_rows(stream: TextIO) -> int | None:
    """How much of a table goes to standard output: all of it, if that is a file."""
    return {"terminal": _TERMINAL_ROWS, "pipe": MAX_TABLE_ROWS}.get(streams.sort_of(stream))


def _write_table(relation: DuckDBPyRelation, stream: TextIO, most: int | None) -> None:
    """The first rows set the columns' widths. A later, longer value pushes its neighbours aside."""
    from rich.cells import cell_len

    texts = _as_text(relation.limit(most + 1) if most else relation)
    fetched = iter(texts.fetchall()) if most else _rows(arrow_batches(texts))
    if relation.columns == ["explain_key", "explain_value"]:
        stream.writelines(f"{_shown(line)}\n" for _, plan in fetched for line in plan.splitlines())
        return
    first = list(islice(fetched, most or BATCH_ROWS))
    rows = [[_shown(value) for value in row] for row in [relation.columns, *first]]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    is_number = [type.id in NUMBER_TYPES for type in relation.types]
    if most and stream.isatty():
        widths = _narrowed(widths, is_number, session.terminal_width())
        rows = [list(map(_shortened, row, widths)) for row in rows]
    rows.insert(1, ["─" * width for width in widths])
    later = () if most else (list(map(_shown, row)) for row in fetched)
    for row in chain(rows, later):
        stream.write("  ".join(map(_padded, row, widths, is_number)).rstrip() + "\n")
    stream.flush()
    if most and next(fetched, None):
        shown = counted(most, "row")
        print(f"Only the first {shown} are shown. --format csv gives them all.", file=sys.stderr)
    elif not first:
        print("No rows.", file=sys.stderr)


def _shown(value: str | None) -> str:
    """The value with what a terminal would act on spelled out, as in `\\x1b`."""
    if value is None:
        return "NULL"
    return value if value.isprintable() else "".join(map(_visible, value))


def _visible(character: str) -> str:
    is_harmless = character in "\u200c\u200d" or unicodedata.category(character) == "Zs"
    return character if is_harmless or character.isprintable() else ascii(character)[1:-1]


def _narrowed(widths: list[int], is_number: list[bool], room: int) -> list[int]:
    """Cuts the widest text columns until a line fits. Numbers keep their digits."""
    for cap in range(min(max(widths), room), _NARROWEST_COLUMN - 1, -1):
        cut = [w if number else min(w, cap) for w, number in zip(widths, is_number, strict=True)]
        if sum(cut) + 2 * (len(cut) - 1) <= room:
            return cut
    return widths


def _shortened(text: str, width: int) -> str:
    from rich.cells import cell_len, set_cell_size

    return set_cell_size(text, width - 1) + "…" if cell_len(text) > width else text


def _padded(text: str, width: int, is_number: bool) -> str:
    from rich.cells import cell_len

    gap = " " * (width - cell_len(text))
    return gap + text if is_number else text + gap
