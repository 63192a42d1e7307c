"""Reads a set on each line as the rows `set_id`, `tag`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, takewhile

from duckdb import DuckDBPyConnection

from covey.errors import excerpt
from covey.sources import source_rows
from covey.sources.delimited import first_lines, named_delimiter
from covey.sources.inputs import EmptyFile
from covey.sources.options import SPACES, LoadOptions, delimiter_name
from covey.sources.records import COMMENT, Line, Splitter
from covey.sources.separators import choose_item_splitter
from covey.sources.source_rows import Rejects, SourceRows
from covey.sources.store import Table
from covey.sources.text import Text
from covey.templates import render

_ITEM_NAME = re.compile(r"(?i)(item|product|tag|basket)(s|\(s\))?[ _]?\d*")


class Lists:
    """A file in which each line is a list of any length."""

    def __init__(self, text: Text, options: LoadOptions) -> None:
        self.text = text
        named, lines = named_delimiter(first_lines(text)[0])
        # Among other comments at the top, as NetworkX writes them, `#word` is one too.
        marked = list(takewhile(lambda line: line[1].startswith("#"), lines))
        if any(COMMENT.match(line.rstrip()) for _, line in marked):
            last = max(i for i, (_, line) in enumerate(marked) if COMMENT.match(line.rstrip()))
            lines = lines[last + 1 :]
        self.splitter = choose_item_splitter(lines, options.delimiter or named, text.file.suffix)
        self.rejects = Rejects(text.file, options.skip_bad_rows)
        self.header = options.header
        self.notes: list[str] = []
        is_guessed = not (options.delimiter or named) and text.file.suffix not in (".csv", ".tsv")
        self.warnings = _doubts(text.name, lines, self.splitter) if is_guessed else []
        if not lines:
            raise EmptyFile(text.name)
        self._skipped_lines = lines[0][0] - 1
        if _has_title(lines, self.splitter):
            self._skipped_lines += 1
            self.notes.append(f'Skipped the title "{excerpt(lines[0][1])}".')

    def __iter__(self) -> Iterator[list[str]]:
        """The items of each line that has any."""
        is_first = True
        for record in self.splitter.records(islice(self.text.lines(), self._skipped_lines, None)):
            items = list(filter(None, record.fields))
            if not items or COMMENT.match(record.text):
                continue
            if is_first and self.header is None and _names_items(items):
                self.header = True
                self.notes.append(
                    f'Took the first row, "{excerpt(record.text)}", for a header. '
                    "If it is data, add --no-header."
                )
            if record.fault:
                self.rejects.add(record.line, record.fault, record.text)
            elif not (is_first and self.header):
                yield items
            is_first = False
        if is_first:
            raise EmptyFile(self.text.name)

    def finish(self, source: SourceRows) -> SourceRows:
        report = replace(source.report, delimiter=self.splitter.delimiter)
        source = source_rows.noted(replace(source, report=report), *self.notes)
        return self.rejects.attach(source_rows.warned(source, *self.warnings))


def read_baskets(cursor: DuckDBPyConnection, text: Text, options: LoadOptions) -> SourceRows:
    baskets = Lists(text, options)
    count = 0

    def rows() -> Iterator[tuple[int, str]]:
        nonlocal count
        for count, items in enumerate(baskets, 1):
            for item in items:
                yield count, item

    source = source_rows.from_rows(
        cursor, text.file, ["set_id", "tag"], rows(), text.report("baskets")
    )
    return baskets.finish(replace(source, sets=count))


def number_sets(table: Table, sources: list[SourceRows]) -> list[SourceRows]:
    """Continues the numbering from the table and from file to file, so that no two sets merge."""
    last = 0
    if any(source.sets for source in sources) and "set_id" in map(str.lower, table.types):
        [(last,)] = table.connection.execute(render("sources/last_set", table=table.sql)).fetchall()
    numbered = []
    for source in sources:
        if source.sets and last:
            source = replace(
                source, select=render("sources/later_sets", rows=source.select, after=last)
            )
        numbered.append(source)
        last += source.sets
    return numbered


def _doubts(file: str, lines: list[Line], splitter: Splitter) -> list[str]:
    """Warns where a mark on a few lines was taken for the separator, and spaces split the most."""
    texts = [text for _, line in lines if (text := line.strip()) and not COMMENT.match(text)]
    unsplit = [text for text in texts if " " in text and len(splitter.plain(text)) == 1]
    if splitter.delimiter == SPACES or 2 * len(unsplit) < len(texts) or not unsplit:
        return []
    return [
        f"{file} was read as {delimiter_name(splitter.delimiter)}-separated, so "
        f'"{excerpt(unsplit[0])}" is one value. '
        "If spaces separate its values, add --delimiter space."
    ]


def _has_title(lines: list[Line], splitter: Splitter) -> bool:
    """Whether a lone phrase stands above the only empty line among the first lists."""
    rows = [list(filter(None, splitter.plain(line.strip()))) for _, line in lines[:50]]
    if len(rows) < 3 or COMMENT.match(lines[0][1]) or rows[1] or not all(rows[2:-1]):
        return False
    return len(rows[0]) == 1 and " " in rows[0][0]


def _names_items(cells: list[str]) -> bool:
    """Whether a row is a header such as `Item 1,Item 2`, and not a basket such as `item1,item7`."""
    if not all(map(_ITEM_NAME.fullmatch, cells)):
        return False
    return not cells[0][-1].isdigit() or all(" " in cell for cell in cells)
