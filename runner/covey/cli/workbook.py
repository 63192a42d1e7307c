"""Writes rows as an Excel workbook. A value that a cell would change is written as text."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from covey.errors import CoveyError

MAX_SHEET_ROWS = 1_048_575
"""Rows under the header."""
MAX_SHEET_COLUMNS = 16_384
MAX_CELL_CHARACTERS = 32_767

_EXACT_DIGITS = 15
_TIME_FORMATS = {"date": "yyyy-mm-dd", "timestamp": "yyyy-mm-dd hh:mm:ss"}
# Excel counts days wrongly before March 1900, and rounds fractions of a second.
_WHOLE_SECOND = re.compile(r"(?!0|1[0-8]|1900)\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?")


class _AllDigits(float):
    """XlsxWriter prints 16 digits of a float, and some floats need 17."""

    def __format__(self, _: str) -> str:
        return repr(self).upper()


def too_large(what: str, limit: int) -> CoveyError:
    return CoveyError(
        f"A workbook holds at most {limit:,} {what}, and the result has more. "
        "Write it to a .csv or .parquet file instead."
    )


def write_workbook(
    path: Path, names: Sequence[str], kinds: Sequence[str], rows: Iterable[Sequence[str | None]]
) -> None:
    """`rows` hold each value as DuckDB prints it, and `kinds` says what each column's are."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    if len(names) > MAX_SHEET_COLUMNS:
        raise too_large("columns", MAX_SHEET_COLUMNS)
    try:
        with (
            TemporaryDirectory() as folder,
            Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book,
        ):
            sheet = book.add_worksheet()
            sheet.freeze_panes(1, 0)
            styles = {k: book.add_format({"num_format": f}) for k, f in _TIME_FORMATS.items()}
            for column, name in enumerate(names):
                sheet.set_column(column, column, 20)  # A narrow column shows a time as ####.
                _write_text(sheet, 0, column, name)
            for row, texts in enumerate(rows, 1):
                for column, (kind, text) in enumerate(zip(kinds, texts, strict=True)):
                    if text is not None:
                        _write_cell(sheet, row, column, kind, text, styles.get(kind))
    except FileCreateError as error:
        raise error.args[0] from None


def _write_cell(sheet: Any, row: int, column: int, kind: str, text: str, style: Any) -> None:
    if kind == "boolean":
        sheet.write_boolean(row, column, text == "true")
    elif kind in _TIME_FORMATS and _WHOLE_SECOND.fullmatch(text):
        sheet.write_datetime(row, column, datetime.fromisoformat(text), style)
    elif (kind == "float" and math.isfinite(float(text))) or (kind == "number" and _fits(text)):
        sheet.write_number(row, column, _AllDigits(text) if "." in text else Decimal(text))
    else:
        _write_text(sheet, row, column, text)


def _fits(number: str) -> bool:
    """Whether Excel keeps every digit of an integer or a decimal."""
    digits = number.rstrip("0") if "." in number else number
    return len(digits.replace(".", "").lstrip("-0")) <= _EXACT_DIGITS


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if len(text.encode("utf-16-le")) > 2 * MAX_CELL_CHARACTERS:
        raise too_large("characters in a cell", MAX_CELL_CHARACTERS)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup. In pieces, it is escaped.
        pieces = re.split(r"(?<=^<)|(?<=^<r)|(?<=_)(?=x)", text)
        if sheet.write_rich_string(row, column, *pieces):
            raise too_large("characters in a cell", MAX_CELL_CHARACTERS)
    else:
        sheet.write_string(row, column, text)
