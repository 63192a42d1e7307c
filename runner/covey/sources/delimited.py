"""Reads delimited text.

DuckDB reads a regular file directly, in a dialect that is spelled out for it. Anything that it
refuses or might misread goes through `Splitter`, which is slower and defines what is right.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import dropwhile, islice

from duckdb import DuckDBPyConnection

from covey.errors import counted
from covey.sources import source_rows
from covey.sources.direct import read_directly
from covey.sources.escapes import escaped_splitter
from covey.sources.inputs import Input
from covey.sources.layout import Layout, find_layout
from covey.sources.matrices import read_matrix
from covey.sources.options import LoadOptions, LoadReport, delimiter_name
from covey.sources.records import COMMENT, Line, Record
from covey.sources.separators import choose_splitter
from covey.sources.source_rows import Rejects, SourceRows
from covey.sources.text import Text
from covey.templates import render

_SAMPLE_LINES = 1000
_SAMPLE_CHARACTERS = 1 << 19


def read_delimited(cursor: DuckDBPyConnection, text: Text, options: LoadOptions) -> SourceRows:
    lines, is_whole = first_lines(text)
    named, lines = named_delimiter(lines)
    delimiter = options.delimiter or named or ("\t" if options.format == "tsv" else None)
    splitter = choose_splitter(lines, delimiter, text.file.suffix)
    report = replace(text.report("csv"), delimiter=splitter.delimiter)
    if options.format != "csv" and (escaped := escaped_splitter(text, lines, splitter)):
        splitter = escaped
        note = "Read backslashes as a database's escapes. --format csv keeps them as they are."
        report = replace(report, notes=(note,))
    every_line = islice(text.lines(), bool(named), None)
    if matrix := read_matrix(cursor, text.file, splitter.records(every_line), report, options):
        return matrix
    sample = list(splitter.records(lines))
    if not is_whole:  # The sample may end inside a quoted value.
        sample = _before_last_fault(sample)
    layout = find_layout(text.name, sample, options)
    if direct := read_directly(cursor, text.file.path, splitter, layout, sample):
        texts, found = direct
        return _finished(cursor, source_rows.typed(texts, layout.names, found, report), layout)
    records = splitter.records(dropwhile(lambda line: line[0] < layout.first_line, text.lines()))
    return read_records(cursor, text.file, records, layout, report, options)


def first_lines(text: Text) -> tuple[list[Line], bool]:
    """Enough lines to tell the dialect from, and whether they are the whole file."""
    lines: list[Line] = []
    count = size = 0
    for line in text.lines():
        if count >= _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and count > 2):
            return lines, False
        if line[1].strip() and not COMMENT.match(line[1].rstrip()):
            count, size = count + 1, size + len(line[1])
        elif len(lines) > 10 * _SAMPLE_LINES:
            continue
        lines.append(line)
    return lines, True


def named_delimiter(lines: list[Line]) -> tuple[str | None, list[Line]]:
    """The delimiter that a first line `sep=;` names for Excel, and the other lines."""
    hint = lines and re.fullmatch(r'"?sep=([^\w"\r\n])"?[,;\t]*\s*', lines[0][1])
    return (hint[1], lines[1:]) if hint else (None, lines)


def read_records(
    cursor: DuckDBPyConnection,
    file: Input,
    records: Iterable[Record],
    layout: Layout,
    report: LoadReport,
    options: LoadOptions,
) -> SourceRows:
    """Checks and stages the records, which start with the layout's first line."""
    rejects = Rejects(file, options.skip_bad_rows)
    mended: Counter[str] = Counter()
    rows = _without_total(_rows(records, layout, report.delimiter, rejects, mended), layout, mended)
    source = _finished(
        cursor, source_rows.from_rows(cursor, file, layout.names, rows, report), layout
    )
    notes = [note.format(counted(count, "line")) for note, count in mended.items()]
    return rejects.attach(source_rows.noted(source, *notes))


def _rows(
    records: Iterable[Record],
    layout: Layout,
    delimiter: str | None,
    rejects: Rejects,
    mended: Counter[str],
) -> Iterator[list[str]]:
    """The records that are rows. `mended` counts the lines that each of its notes is about."""
    width, header = layout.width, layout.header
    headings = (layout.first_line, layout.subheader_line) if header else ()
    for record in records:
        line, text, fields, fault = record
        if not any(fields) or line in headings:
            continue
        if text[:1] in "#%/` \t" and layout.is_comment(record):
            mended["Skipped {} of comments among the rows."] += 1
        elif fault:
            rejects.add(line, fault, text)
        elif fields == header and width > 1:
            mended["Skipped {} that repeated the header."] += 1
        elif len(fields) == width:
            yield fields
        elif len(fields) >= layout.least_width and not any(fields[width:]):
            yield (fields + [""] * width)[:width]
        elif delimiter == "\t" and layout.is_words and len(text.split()) == width:
            mended["Split {} at spaces, where tabs were missing."] += 1
            yield text.split()
        else:
            cause, way_out = _wrong_width(len(fields), layout, delimiter)
            rejects.add(line, cause, text, way_out)


def _without_total(
    rows: Iterator[list[str]], layout: Layout, mended: Counter[str]
) -> Iterator[list[str]]:
    last = next(rows, None)
    count = 0
    for row in rows:
        yield last or []
        last, count = row, count + 1
    if last and count and layout.is_total(last):
        mended["Skipped {} of totals under the table."] += 1
    elif last:
        yield last


def _before_last_fault(sample: list[Record]) -> list[Record]:
    faults = [i for i, record in enumerate(sample) if record.fault]
    return sample[: faults[-1]] if faults and faults[-1] > 0 else sample


def _wrong_width(count: int, layout: Layout, delimiter: str | None) -> tuple[str, str]:
    kind = f"{delimiter_name(delimiter)}-separated value" if delimiter else "value"
    model = "the header" if layout.header else f"line {layout.first_line:,}"
    cause = f"{counted(count, kind)} where {model} has {layout.width:,}"
    if layout.header and layout.width > 1:
        return cause, "Correct the line"
    return cause, (
        "If each line is a list, add --format baskets or --format adjacency; if it is an edge "
        "with or without a weight, --format ncol; if it is one value, --delimiter none. "
        "Otherwise correct the line"
    )


def _finished(cursor: DuckDBPyConnection, source: SourceRows, layout: Layout) -> SourceRows:
    """Without the columns that trailing delimiters and spreadsheet margins leave."""
    types = list(source.types.items())
    if layout.header:
        kept = [
            column for column, cell in zip(types, layout.header, strict=True) if cell or column[1]
        ]
    else:
        kept = types
        while len(kept) > 2 and kept[-1][1] is None:
            kept = kept[:-1]
    report = replace(source.report, header=layout.header is not None)
    source = source_rows.noted(replace(source, types=dict(kept), report=report), *layout.notes)
    return _with_direction(cursor, source)


def _with_direction(cursor: DuckDBPyConnection, source: SourceRows) -> SourceRows:
    """Reports what the column `Type` of Gephi's table of edges declares."""
    if not {"Source", "Target"} <= source.types.keys() or source.types.get("Type") != "VARCHAR":
        return source
    select = render("sources/direction", rows=source.select)
    [(is_directed, is_mixed)] = cursor.execute(select).fetchall()
    if is_mixed:
        return source_rows.warned(
            source,
            f"{source.report.file} has both directed and undirected edges, and a model reads all "
            "rows one way or all both ways. Export it as GEXF to keep the difference.",
        )
    return replace(source, report=replace(source.report, directed=is_directed))
