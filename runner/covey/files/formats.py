"""Tells a file's format, and hands it to that format's reader."""

import re
from itertools import islice

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError
from covey.files.baskets import read_baskets
from covey.files.delimited import read_delimited
from covey.files.inputs import EmptyFile, Input
from covey.files.json_files import read_json
from covey.files.options import GRAPH_FORMATS, GRID_FORMATS, LoadOptions
from covey.files.parts import Part
from covey.files.text import Text, decode
from covey.files.typed_inputs import read_parquet
from covey.files.workbooks import read_workbook

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BY_SUFFIX = {
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), "json"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    ".adjlist": "adjacency",
    ".gml": "gml",
    ".gr": "dimacs",
    ".graphml": "graphml",
    ".mtx": "mtx",
}
_BY_START = {
    "mtx": r"(?i)%+ ?MatrixMarket\b",
    "graphml": r"(?s)(?=<).*?<(\w+:)?graphml\b",
    "xml": r"(?i)<(\?xml|!doctype|html)",
    "json": r'\[\s*(\{\s*["}]|\[|\]\s*\Z)|\{\s*"|\[[-\d"].*\](\n\[|\Z)',
    "pajek": r"(?i)([%#].*\n|\*network.*\n)*\*vertices\s+\d",
    "dimacs": r"(?i)(c\b.*\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(\n|\Z)",
    "gml": r"(?i)(#.*\n|(creator|version|comment)\s.*\n)*graph\s*\[",
    "arff": r"(?i)(%.*\n)*@relation\s",
}
_START_LINES = 500
_START_CHARACTERS = 1 << 16


def read_file(cursor: DuckDBPyConnection, file: Input, options: LoadOptions) -> Part:
    """Contents outrank the file's name, and --format outranks both."""
    if file.path.stat().st_size < 100 and not file.head(100).strip(b"\xef\xbb\xbf\xff\xfe \t\r\n"):
        raise EmptyFile(file.name)
    head = file.head(8)
    is_parquet = head.startswith(b"PAR1") and not (head.isascii() and head.decode().isprintable())
    may_be_workbook = options.format in (None, *GRID_FORMATS)
    if options.format == "excel" or (may_be_workbook and head.startswith(_WORKBOOK_STARTS)):
        return read_workbook(cursor, file, options)
    if options.sheet is not None:
        raise CoveyError(f"{file.name} is not a workbook, so it has no sheets. Leave out --sheet.")
    if options.format == "parquet" or (not options.format and is_parquet):
        return read_parquet(cursor, file)
    text = decode(file, options.encoding or _declared_encoding(file))
    format = options.format or _text_format(text, options)
    if format in ("json", "jsonl"):
        return read_json(cursor, text, options)
    if format == "baskets":
        return read_baskets(cursor, text, options)
    if format in GRAPH_FORMATS:
        from covey.files.graphs import read_graph

        return read_graph(cursor, text, format, options)
    if format in ("xml", "arff"):
        raise CoveyError(
            f"{file.name} is {'XML or a web page' if format == 'xml' else 'ARFF'}, which Covey "
            "does not read. Export it as CSV, or name its --format."
        )
    return read_delimited(cursor, text, options)


def _declared_encoding(file: Input) -> str | None:
    """A legacy encoding that an XML declaration names."""
    pattern = rb"(?i)<\?xml[^>]*encoding=.(iso-8859-[1-9]|iso-8859-15|windows-125[0-8])\b"
    declared = re.match(pattern, file.head(200))
    return declared[1].decode().lower() if declared else None


def _text_format(text: Text, options: LoadOptions) -> str:
    if options.delimiter is not None:
        return "csv"
    head = text.file.head(_START_CHARACTERS).decode(errors="replace").lstrip("\ufeff")
    lines = filter(None, map(str.strip, head.splitlines()))
    start = "\n".join(islice(lines, _START_LINES))
    found = next((name for name, pattern in _BY_START.items() if re.match(pattern, start)), None)
    return found or _BY_SUFFIX.get(text.file.suffix, "csv")
