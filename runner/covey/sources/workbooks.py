"""Reads a sheet of a workbook, by the rules for delimited text."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from itertools import dropwhile, islice
from typing import IO, Any

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, excerpt
from covey.sources import limits, source_rows
from covey.sources.delimited import read_records
from covey.sources.inputs import CHUNK_BYTES, EmptyFile, Input
from covey.sources.layout import find_layout
from covey.sources.matrices import read_matrix
from covey.sources.options import LoadOptions, LoadReport
from covey.sources.records import PADDING, Record
from covey.sources.source_rows import SourceRows

_SAMPLE_ROWS = 1000
_COVER_ROWS = 20
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})([0-9]{1,9})"[^<>]*(?<!/)>')


def read_workbook(cursor: DuckDBPyConnection, file: Input, options: LoadOptions) -> SourceRows:
    sheet, notes = _open_sheet(file, options.sheet)
    limits.check_columns(file.name, sheet.width)
    report = LoadReport(file.name, "excel")
    if matrix := read_matrix(cursor, file, _records(sheet), report, options):
        return source_rows.noted(matrix, *notes)
    sample = list(islice((r for r in _records(sheet) if any(r.fields)), _SAMPLE_ROWS))
    layout = find_layout(f'{file.name}, sheet "{excerpt(sheet.name)}"', sample, options)
    records = dropwhile(lambda record: record.line < layout.first_line, _records(sheet))
    source = read_records(cursor, file, records, layout, report, options)
    return source_rows.noted(source, *notes)


def _open_sheet(file: Input, wanted: str | None) -> tuple[Any, list[str]]:
    import zipfile

    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if zipfile.is_zipfile(file.path):
            with zipfile.ZipFile(file.path) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
                limits.check_unpacked(file.name, file.path.stat().st_size, unpacked)
                for name in archive.namelist():
                    if re.search(r"worksheets/[^/]*\.xml$", name):
                        _check_span(file.name, archive.open(name))
        with file.path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
        names = workbook.sheet_names
        if wanted is not None:
            return workbook.get_sheet_by_name(_sheet_name(file.name, names, wanted)), []
        shown = [s.name for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheet = _first_table(map(workbook.get_sheet_by_name, shown))
    except (CoveyError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise CoveyError(
            f"{file.name} can't be read as a workbook ({excerpt(str(error))}). "
            "Save it again without a password, or as CSV."
        ) from None
    if sheet is None:
        raise EmptyFile(file.name)
    others = excerpt(", ".join(name for name in names if name != sheet.name), 200)
    note = f'Read the sheet "{excerpt(sheet.name)}". --sheet chooses among the others: {others}.'
    return sheet, [note] if others else []


def _first_table(sheets: Iterator[Any]) -> Any:
    """Passes over a cover sheet of a few lines, where a sheet with columns follows."""
    cover = None
    for sheet in sheets:
        if sheet.height > 1 and (sheet.width > 1 or sheet.height > _COVER_ROWS):
            return sheet
        if cover is None and sheet.height:
            cover = sheet
    return cover


def _sheet_name(file: str, names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    listed = excerpt(", ".join(names), 200)
    raise CoveyError(f'{file} has no sheet "{wanted}". Give --sheet one of: {listed}.')


def _check_span(file: str, sheet: IO[bytes]) -> None:
    """calamine allocates the whole rectangle, which one stray cell can make vast."""
    rows = columns = 0
    tail = b""
    while chunk := sheet.read(CHUNK_BYTES):
        if cells := _FILLED_CELL.findall(tail + chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
        tail = chunk[-200:]
        if rows * columns > limits.MAX_SHEET_CELLS:
            raise CoveyError(
                f"A sheet of {file} spans {rows:,} rows by {columns:,} columns, and the limit is "
                f"{limits.MAX_SHEET_CELLS:,} cells. Clear any stray cells, or save it as CSV."
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))


def _records(sheet: Any) -> Iterator[Record]:
    """A cell merged down a column, as pandas writes a MultiIndex, is in each of its rows."""
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
        if column == right and 0 <= column - left < sheet.width:
            merged.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, str]] = []
    for row, cells in enumerate(sheet.iter_rows()):
        fields = list(map(_text, cells))
        if carried and any(fields):
            carried = [cell for cell in carried if row <= cell[1]]
            for column, _, text in carried:
                fields[column] = fields[column] or text
        carried += [(column, bottom, fields[column]) for column, bottom in merged.get(row, ())]
        yield Record(row + 1, "\t".join(fields), fields)


def _text(cell: object) -> str:
    """A cell as DuckDB would print it, so that the rule for typing text applies."""
    match cell:
        case str():
            return cell.strip(PADDING)
        case bool():
            return str(cell).lower()
        case float() if cell.is_integer() and abs(cell) < 1e21:
            return str(int(cell))
        case datetime():
            return str(cell).rstrip("0") if cell.microsecond else str(cell)
        case date():
            return cell.isoformat()
    return str(cell)
