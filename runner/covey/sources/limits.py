"""What a load refuses, so that no file can take memory or disk out of proportion."""

from covey.errors import CoveyError

MAX_LINE_LENGTH = 16_000_000
"""Characters in one line, or in one row whose quoted values span lines."""

MAX_COLUMNS = 4_000

MAX_EXPANSION = 200
"""How many times its own size a compressed file may unpack to, once past `FREE_UNPACKED_BYTES`."""

FREE_UNPACKED_BYTES = 256_000_000

MAX_SHEET_CELLS = 50_000_000
"""Cells in the rectangle that a sheet's values span, all of which are held in memory."""

MAX_JSON_DOCUMENT_BYTES = 256_000_000
"""The size of JSON that is parsed whole: anything but a list of objects, or one object a line."""

MAX_UNLISTED_NODES = 10_000_000
"""Nodes that a graph file's header declares and no line of it mentions."""


def check_columns(file: str, count: int) -> None:
    if count > MAX_COLUMNS:
        raise CoveyError(
            f"{file} has {count:,} columns, and the limit is {MAX_COLUMNS:,}. "
            "If each line is a set of items, use --format baskets."
        )


def check_unpacked(file: str, packed_bytes: int, unpacked_bytes: int) -> None:
    if unpacked_bytes > max(FREE_UNPACKED_BYTES, MAX_EXPANSION * packed_bytes):
        raise CoveyError(
            f"{file} unpacks to more than {MAX_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it yourself and load the result."
        )


def line_too_long(file: str, line: int) -> CoveyError:
    return CoveyError(
        f"{file}, line {line:,}: longer than the limit of {MAX_LINE_LENGTH:,} characters. "
        "Check that the file is text with a row on each line, or name its --format."
    )
