"""Tells a file's format, and hands it to that format's reader."""

import re
from itertools import islice

from duckdb import DuckDBPyConnection

from covey.errors import CoveyError
from covey.sources.baskets import read_baskets
from covey.sources.delimited import read_delimited
from covey.sources.graphs import read_graph
from covey.sources.graphs.edge_lists import lacks_some_weights, list_format
from covey.sources.inputs import EmptyFile, Input
from covey.sources.json_files import read_json
from covey.sources.options import GRAPH_FORMATS, GRID_FORMATS, LoadOptions
from covey.sources.source_rows import SourceRows
from covey.sources.text import Text, decode
from covey.sources.typed_inputs import read_parquet
from covey.sources.workbooks import read_workbook

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BY_SUFFIX = {
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), "json"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    ".adjlist": "adjacency",
    ".gexf": "gexf",
    ".gml": "gml",
    ".gr": "dimacs",
    ".graphml": "graphml",
    ".lgl": "lgl",
    ".mtx": "mtx",
    ".ncol": "ncol",
}
_BY_START = {
    "mtx": r"(?i)%+ ?MatrixMarket\b",
    "graphml": r"(?s)(?=<).*?<(\w+:)?graphml\b",
    "gexf": r"(?s)(?=<).*?<(\w+:)?gexf\b",
    "xml": r"(?i)<(\?xml|!doctype|html)",
    "json": r'\[\s*(\{\s*["}]|\[|\]\s*\Z)|\{\s*"|\[[-\d"].*\](\n\[|\Z)',
    "pajek": r"(?i)([%#].*\n|\*network.*\n)*\*vertices\s+\d",
    "dimacs": r"(?i)(c\b.*\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(\n|\Z)",
    "gml": r"(?i)(#.*\n|(creator|version|comment)\s.*\n)*graph\s*\[",
    "arff": r"(?i)(%.*\n)*@relation\s",
    "dot": r'(/\*.*\*/\n|(//|#).*\n)*(strict\s+)?(di)?graph(\s+(\w+|".*"))?\s*\{',
    "gdf": r"(?i)nodedef>",
    "leda": r"(#.*\n)*LEDA\.GRAPH\n",
    "ucinet": r"(?i)dl[\s,]+n\s*=\s*\d",
    "vna": r"(?i)\*(node|tie) (data|properties)\n",
}
_UNREAD = {
    "xml": ("XML or a web page", "CSV"),
    "arff": ("ARFF", "CSV"),
    "dot": ("a graph in Graphviz's DOT", "GraphML"),
    "gdf": ("a graph in GDF", "GraphML"),
    "leda": ("a graph in LEDA's format", "GraphML"),
    "ucinet": ("a graph in UCINET's DL", "GraphML"),
    "vna": ("a graph in Netdraw's VNA", "GraphML"),
}
"""What is known only to be refused: its name, and what to export instead."""
_NETWORKX_HEADING = re.compile(r"#.*\n# GMT \w{3} \w{3} .*\n#")  # Only above adjacency lists.
_START_LINES = 500
_START_CHARACTERS = 1 << 16


def read_file(cursor: DuckDBPyConnection, file: Input, options: LoadOptions) -> SourceRows:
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
    format = _text_format(text, options)
    if format in ("json", "jsonl", "node-link"):
        return read_json(cursor, text, options)
    if format == "baskets":
        return read_baskets(cursor, text, options)
    if format in GRAPH_FORMATS:
        return read_graph(cursor, text, format, options)
    if format in _UNREAD:
        name, export = _UNREAD[format]
        raise CoveyError(
            f"{file.name} is {name}, which Covey does not read. "
            f"Export it as {export}, or name its --format."
        )
    return read_delimited(cursor, text, options)


def _declared_encoding(file: Input) -> str | None:
    """A legacy encoding that an XML declaration names."""
    pattern = rb"(?i)<\?xml[^>]*encoding=.(iso-8859-[1-9]|iso-8859-15|windows-125[0-8])\b"
    declared = re.match(pattern, file.head(200))
    return declared[1].decode().lower() if declared else None


def _text_format(text: Text, options: LoadOptions) -> str:
    """`edgelist` and `adjacency` each name several formats, and the contents choose among them."""
    if options.format not in (None, "edgelist", "adjacency"):
        return options.format
    head = text.file.head(_START_CHARACTERS)
    lines = head.decode(errors="replace").lstrip("\ufeff").splitlines()
    if len(head) == _START_CHARACTERS and len(lines) > 1:
        lines.pop()  # It is cut short.
    lines = list(islice(filter(None, map(str.strip, lines)), _START_LINES))
    listed = list_format(lines)
    is_named_so = options.format == "edgelist" or text.file.suffix.endswith("edgelist")
    if is_named_so and not listed and lacks_some_weights(lines):
        listed = "edgelist"
    if options.format == "adjacency":
        return "multiline-adjacency" if listed == "multiline-adjacency" else "adjacency"
    if options.format or options.delimiter is not None:
        return "edgelist" if listed == "edgelist" and not options.header else "csv"
    start = "\n".join(lines)
    found = next((name for name, pattern in _BY_START.items() if re.match(pattern, start)), None)
    if not listed and _NETWORKX_HEADING.match(start):
        listed = "adjacency"
    return found or listed or _BY_SUFFIX.get(text.file.suffix, "csv")
