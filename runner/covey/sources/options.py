"""What a user may say about a file or a database, and what a load says back."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from covey.errors import CoveyError, counted, did_you_mean

GRAPH_FORMATS = (
    *("mtx", "metis", "dimacs", "pajek", "gml", "graphml", "gexf", "node-link"),
    *("adjacency", "multiline-adjacency", "edgelist", "ncol", "lgl"),
)
GRID_FORMATS = ("matrix", "one-hot")
"""Tables, in text or in a workbook, whose column names are nodes or tags."""
FORMATS = (
    *("csv", "tsv", "parquet", "json", "jsonl", "excel", "baskets"),
    *GRID_FORMATS,
    *GRAPH_FORMATS,
)
FILE_OPTIONS = ("format", "header", "delimiter", "encoding", "sheet", "skip_bad_rows")
DATABASE_OPTIONS = ("table", "select", "cursor")

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""
NO_DELIMITER = "none"
"""The delimiter of a file with one column."""

_FORMAT_ALIASES = {
    **dict.fromkeys(("txt", "text"), "csv"),
    **dict.fromkeys(("edges", "edge-list"), "edgelist"),
    **dict.fromkeys(("nodelink", "node_link", "cytoscape"), "node-link"),
    **dict.fromkeys(("xlsx", "xlsm", "xlsb", "xls", "ods"), "excel"),
    **dict.fromkeys(("matrix-market", "matrixmarket", "mm"), "mtx"),
    **dict.fromkeys(("adjlist", "adjacency-list", "adj"), "adjacency"),
    **dict.fromkeys(("onehot", "one_hot"), "one-hot"),
    "ndjson": "jsonl",
    "basket": "baskets",
    "gr": "dimacs",
    "multiline-adjlist": "multiline-adjacency",
    "net": "pajek",
}
_DELIMITERS = {"comma": ",", "tab": "\t", "semicolon": ";", "pipe": "|", "space": SPACES}
_DELIMITER_ALIASES = {**_DELIMITERS, "\\t": "\t", "spaces": SPACES, "whitespace": SPACES}


@dataclass(frozen=True)
class LoadOptions:
    """Whatever is left as None is told from the file."""

    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False
    table: str | None = None
    """The table or view to read, in a database."""
    select: str | None = None
    """The query to run in a database, in its own dialect."""
    cursor: str | None = None
    """A column of a database's rows that only grows."""
    after: str | None = None
    """The `last_cursor` of an earlier load. Only rows past it are read."""
    expected_columns: tuple[str, ...] = ()
    """Column names that the caller is about to use: a first row that holds one is a header."""
    may_be_empty: bool = False
    """Whether an empty file is a list of no pairs, as it is beside a list of nodes."""

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        names = [option.name for option in fields(cls) if option.name != "after"]
        for name in options.keys() - names:
            raise CoveyError(f'There is no option "{name}".' + did_you_mean(name, names), name)
        return cls(**options)

    def __post_init__(self) -> None:
        if self.format is not None:
            object.__setattr__(self, "format", _format(self.format))
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _delimiter(self.delimiter))
        if self.encoding is not None:
            object.__setattr__(self, "encoding", text_encoding(self.encoding))
        if self.sheet is not None:
            object.__setattr__(self, "sheet", str(self.sheet))
        object.__setattr__(self, "expected_columns", tuple(self.expected_columns))
        if self.table is not None and self.select is not None:
            raise CoveyError("--table and --select both say which rows to read. Give one of them.")
        for name in DATABASE_OPTIONS:
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value.strip()):
                raise CoveyError(f"--{name} needs some text, not {value!r}.", name)

    def refuse(self, names: Iterable[str], reason: str) -> None:
        """Refuses these options, if any of them was given."""
        for name in names:
            if getattr(self, name) != getattr(LoadOptions, name):
                flag = "no-header" if (name, self.header) == ("header", False) else name
                raise CoveyError(f"--{flag.replace('_', '-')} {reason}. Leave it out.", name)


@dataclass(frozen=True)
class LoadReport:
    """What one file or database was taken to be."""

    file: str
    format: str
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    rows: int = 0
    rejected_rows: int = 0
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    directed: bool | None = None
    """Whether the file declares that its edges lead one way. None where it does not say."""
    last_cursor: str | None = None
    """The greatest value of the --cursor column so far, as text."""
    erased_rows: int = 0
    """Rows that were left out for an erased ID. A load's last report counts them for all files."""

    @property
    def kept_rows(self) -> int:
        return self.rows - self.erased_rows

    def describe(self) -> str:
        facts = [self.format, self.encoding]
        if self.delimiter == NO_DELIMITER:
            facts.append("one column")
        elif self.delimiter is not None:
            facts.append(f"{delimiter_name(self.delimiter)}-separated")
        if self.header is not None:
            facts.append("header" if self.header else "no header")
        rejected = f", {self.rejected_rows:,} rejected" if self.rejected_rows else ""
        found = ", ".join(filter(None, facts))
        return f"{self.file}: {counted(self.rows, 'row')}{rejected} ({found})"


def delimiter_name(delimiter: str) -> str:
    return next((name for name, mark in _DELIMITERS.items() if mark == delimiter), repr(delimiter))


def text_encoding(name: str) -> str:
    """Python's name for an encoding."""
    try:
        "a".encode(name)  # Also refuses codecs that are not for text, such as zip.
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise CoveyError(
            f'There is no encoding "{name}". Try utf-8, utf-16, cp1252 or latin-1.'
        ) from None


def _format(name: str) -> str:
    known = _FORMAT_ALIASES.get(name.lower(), name.lower())
    if known not in FORMATS:
        raise CoveyError(f'There is no format "{name}". The formats are: {", ".join(FORMATS)}.')
    return known


def _delimiter(text: str) -> str:
    if text.lower() == NO_DELIMITER:
        return NO_DELIMITER
    mark = _DELIMITER_ALIASES.get(text.lower(), text.strip(" ") or text[:1])
    if not 1 <= len(mark.encode(errors="replace")) <= 4 or any(
        character.isalnum() or character in '"\r\n\0' for character in mark
    ):
        raise CoveyError(
            f"--delimiter {text!r} can't separate values. Give a mark such as ';', "
            f"or one of: {', '.join(_DELIMITERS)}, {NO_DELIMITER}."
        )
    return mark
