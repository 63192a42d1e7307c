"""Finds the types of a large, plain CSV file from its bytes, on all cores.

This replaces the query `sql/sources/profile.sql`, which has to parse every value, cast it and print
it again. The scan takes over a third off the processor time of a whole load: 1.9 s against 3.0 s
for a million orders (107 MB), and 1.1 s against 2.1 s for three million pairs of integers (53 MB).
Starting Numba costs about half a second, so small files keep to the query.

The scan decides nothing that the query would not: see `byte_scan`. A test loads random files both
ways and compares them.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from covey.kernels.runtime import spread
from covey.sources import byte_scan, limits
from covey.sources.layout import TOTAL_LABELS, Layout

_BLOCK_BYTES = 1 << 21
_FORMS: dict[tuple[str, ...], int] = {
    (): byte_scan.TEXT,
    ("BIGINT",): byte_scan.BIGINT,
    ("DOUBLE",): byte_scan.DOUBLE,
    ("DATE",): byte_scan.DATE,
    ("TIMESTAMP",): byte_scan.TIMESTAMP,
}


def proven_types(
    path: Path, delimiter: str, layout: Layout, candidates: list[list[str]], threads: int
) -> dict[int, str | None] | None:
    """The types of the columns that are beyond doubt, or None unless every row is plain."""
    start, has_cr = _first_row(path, layout)
    if len(delimiter.encode()) != 1 or start is None:
        return None
    forms = np.array([_FORMS.get(tuple(types), byte_scan.OTHER) for types in candidates], np.uint8)
    classes, suspects = _classes(delimiter), _suspects(layout)
    size = path.stat().st_size
    irregular_blocks: list[range] = []

    def scan_block(block: range) -> byte_scan.Bytes:
        found = np.zeros(layout.width, np.uint8)
        if irregular_blocks:
            return found
        with path.open("rb") as file:
            file.seek(block.start)
            lines = file.read(len(block))
        if block.stop == size:
            lines = lines.rstrip(b"\r\n") + (b"\r\n" if has_cr else b"\n")
        is_plain = lines.endswith(b"\n") and not (delimiter == " " and _has_gaps(lines))
        data = np.frombuffer(lines, np.uint8)
        if not (is_plain and byte_scan.scan(data, classes, has_cr, forms, suspects, found)):
            irregular_blocks.append(block)
        return found

    findings = spread(scan_block, _blocks(path, start, size), threads)
    if irregular_blocks or not findings or not _ends_evenly(path, has_cr):
        return None
    return {
        column: None if not found else next(iter(candidates[column]), "VARCHAR")
        for column, found in enumerate(np.bitwise_or.reduce(findings).tolist())
        if not found & byte_scan.IN_DOUBT
    }


def _first_row(path: Path, layout: Layout) -> tuple[int | None, bool]:
    """Where the rows start, if all the lines above end alike, and whether that is with CRLF."""
    with path.open("rb") as file:
        count = layout.first_line - 1 + (layout.header is not None)
        above = [file.readline(limits.MAX_LINE_LENGTH) for _ in range(count)]
        start = file.tell()
        lines = [*above, file.readline(limits.MAX_LINE_LENGTH)]
    has_cr = lines[0].endswith(b"\r\n")
    is_even = all(line.count(b"\r") == line.endswith(b"\r\n") == has_cr for line in lines)
    if not start and lines[0].startswith("\ufeff".encode()):
        start = 3
    return start if is_even and not any(line.count(b'"') % 2 for line in above) else None, has_cr


def _ends_evenly(path: Path, has_cr: bool) -> bool:
    """Whether the file ends with at most two line ends, of the expected kind."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 8, 0))
        tail = file.read()
    line_end = b"\r\n" if has_cr else b"\n"
    return tail[len(tail.rstrip(b"\r\n")) :] in (b"", line_end, 2 * line_end)


def _has_gaps(lines: bytes) -> bool:
    """Whether values separated by single spaces would split otherwise at runs of spaces."""
    data = np.frombuffer(lines, np.uint8)
    is_gap = data <= ord(" ")
    doubled = is_gap[1:] & is_gap[:-1] & (data[:-1] != ord("\r"))
    return bool(is_gap[0] or b"\t" in lines or doubled.any())


def _blocks(path: Path, start: int, size: int) -> Iterator[range]:
    """Stretches of whole lines."""
    with path.open("rb") as file:
        while start < size:
            file.seek(start + _BLOCK_BYTES)
            file.readline(_BLOCK_BYTES)
            stop = file.tell() if file.tell() < size - 8 else size
            yield range(start, stop)
            start = stop


def _classes(delimiter: str) -> byte_scan.Bytes:
    classes = np.full(256, byte_scan.PLAIN, np.uint8)
    classes[list(b"0123456789")] = byte_scan.DIGIT
    classes[list(b'"\r\n')] = byte_scan.SPECIAL
    classes[ord(delimiter)] = byte_scan.ENDS_VALUE
    return classes


def _suspects(layout: Layout) -> byte_scan.Bytes:
    """The first values of lines that may be no rows: comments, totals and repeated headers."""
    prefixes = ["\ufeff", *layout.comment_marks]
    if layout.header:
        prefixes += [f"{value}\n" for value in (*TOTAL_LABELS, layout.header[0])]
    rows = [list(prefix.encode()[:31].ljust(32, b"\0")) for prefix in prefixes]
    return np.array(rows, np.uint8)
