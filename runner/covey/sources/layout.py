"""Finds where the table starts among comments and titles, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from covey.errors import CoveyError, counted, excerpt
from covey.sources import limits
from covey.sources.headers import column_names, is_header, is_name, is_value, names_expected
from covey.sources.headings import lacks_first_name, unusual_header
from covey.sources.inputs import EmptyFile
from covey.sources.options import LoadOptions
from covey.sources.records import COMMENT, Record

TOTAL_LABELS = ("Total", "TOTAL", "Totals", "Total:", "Grand Total", "Grand total", "Sum", "Summe")

_MAX_TITLE_ROWS = 20
_UNIT = re.compile(r"[-–%$€£]?|\(.{1,20}\)|\[.{1,20}\]|k?g|[ckm]?m|m?s|min|pcs|EUR|USD|GBP|UTC")
_DASHES = re.compile(":?-+:?")


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    width: int
    least_width: int
    """A row may leave out the last columns where they have neither a name nor values."""
    first_line: int
    """Of the header (its last, if it takes several), or else of the first row."""
    comment_marks: tuple[str, ...]
    """What the comments above the table start with."""
    is_words: bool
    """Whether the first rows have no space or quote inside any value."""
    subheader_line: int | None
    """Of a row under the header that holds no data: units, or a rule of dashes."""
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        cells = list(self.header or [""] * self.width)
        if re.match(r"#\w", cells[0]) and not any(cell.startswith("#") for cell in cells[1:]):
            cells[0] = cells[0][1:]
        return column_names(cells)

    def is_total(self, last: list[str]) -> bool:
        """Whether the last row is a spreadsheet's: a label, then only sums and blanks."""
        rest = last[1:]
        return (
            self.header is not None
            and last[0] in TOTAL_LABELS
            and any(rest)
            and all(is_value(cell) for cell in rest if cell)
        )

    def is_comment(self, record: Record) -> bool:
        """Below the top, a line that could be a row is one, unless such comments head the file."""
        if COMMENT.match(record.text) and record.text.lstrip().startswith(self.comment_marks):
            return True
        return len(record.fields) != self.width and _is_comment_at_top(record, self.width)


def find_layout(file: str, sample: list[Record], options: LoadOptions) -> Layout:
    """The layout of a table whose first records are `sample`."""
    filled = [record for record in sample if any(record.fields)]
    widths = Counter(len(r.fields) for r in filled if not COMMENT.match(r.text))
    if not widths:
        raise EmptyFile(file)
    usual = max(widths, key=lambda width: (widths[width], width))
    limits.check_columns(file, usual)
    top = next((i for i, r in enumerate(filled) if not _is_comment_at_top(r, usual)), 0)
    marks = {record.text.lstrip()[:1] for record in filled[:top]}
    header = True if options.format == "one-hot" and options.header is None else options.header
    records = [filled[top], *(r for r in filled[top + 1 :] if not COMMENT.match(r.text))]
    comment = filled[top - 1] if top else None
    if comment and (marked := _marked_header(comment, records[0].fields, bool(header), options)):
        records.insert(0, comment._replace(fields=marked))
    titles, notes = _count_titles(records, usual, options), []
    has_names = header is not False and not _units_line(records[0], records[1:])
    if has_names and (unusual := unusual_header(records)):
        cells, count = unusual
        records, titles, header = (
            [records[count - 1]._replace(fields=cells), *records[count:]],
            0,
            True,
        )
        if count > 1:
            notes.append(f"Took the first {count} rows for the header.")
    first, body = records[titles], [record.fields for record in records[titles + 1 :]]
    limits.check_columns(file, len(first.fields))
    if first.fault and not options.skip_bad_rows:
        raise CoveyError(f"{file}, line {first.line:,}: {first.fault}. Correct the line.")

    if titles:
        skipped = counted(titles, "line")
        notes.append(f'Skipped {skipped} above the table, from "{excerpt(records[0].text)}".')
    rule = _rule_line(first, records[titles + 1 :])
    if header is None:
        is_underlined = rule and _filled(first.fields) > 1 and not any(map(is_value, first.fields))
        header = bool(is_underlined) or is_header(first.fields, body, options.expected_columns)
        notes += _header_note(header, first, body)
        if comment and not header and len(first.fields) > 2:
            notes += _comment_note(comment, len(first.fields))
    if header and min(len(body), len(first.fields)) > 1 and lacks_first_name([first.fields, *body]):
        raise CoveyError(
            f"{file}, line {records[titles + 1].line:,}: every row has {len(body[0]):,} values "
            f"where the header has {len(first.fields):,}. Add the missing name to the header: "
            "at its start, if the rows begin with R's row names."
        )
    width = len(first.fields) if header or not options.skip_bad_rows else usual
    if header and first.fault:
        raise CoveyError(f"{file}, line {first.line:,}: {first.fault}. Correct the header.")
    used = max(_used_width(row[:width]) for row in [first.fields, *body])
    names = first.fields if header else None
    whole = [r for r in records[titles + bool(header) :] if len(r.fields) == width]
    is_words = bool(whole) and not any(" " in r.text.strip() or '"' in r.text for r in whole)
    below = (rule or _units_line(first, records[titles + 1 :])) if header else None
    if below:
        purpose = "underlines the header" if rule else "gives units"
        notes.append(f"Skipped line {below:,}, which {purpose}.")
    return Layout(names, width, used, first.line, tuple(sorted(marks)), is_words, below, (*notes,))


def _used_width(fields: list[str]) -> int:
    return next((i for i in range(len(fields), 0, -1) if fields[i - 1]), 0)


def _is_comment_at_top(record: Record, width: int) -> bool:
    if COMMENT.match(record.text):
        return not (record.fields[0] in ("#", "%") and len(record.fields) == width > 1) or (
            record.text.lstrip()[1:2] == " "
        )
    if not record.text.startswith(("#", "%")) or re.match("%[0-9A-F]{2}", record.text):
        return False
    return len(record.fields) != width


def _marked_header(
    comment: Record, first: list[str], has_header: bool, options: LoadOptions
) -> list[str] | None:
    """The names in the last comment above the row `first`, if the user asks for them.

    NumPy writes its header as `# km,source,target`. The mark stays in the first name, as it should
    in `# of items`, unless the command shows that it is no part of the name.
    """
    expected = options.expected_columns
    names, bare = comment.fields, _without_mark(comment.fields)
    if len(names) != len(first):
        if any(map(is_value, bare)):
            return None
        names = bare
    elif options.format == "one-hot" or names_expected(bare[:1], expected):
        names = bare if len(bare) == len(first) else names
    if len(names) != len(first) or names_expected(first, expected):
        return None
    is_over_data = any(map(is_value, first)) or (
        _plainly_names(bare, ()) and not any(map(is_name, first))
    )
    return names if (has_header and is_over_data) or names_expected(names, expected) else None


def _without_mark(fields: list[str]) -> list[str]:
    """Where spaces separate the values, a comment's mark is a value of its own."""
    first = fields[0].lstrip("#%/ ")
    return [first, *fields[1:]] if first else fields[1:]


def _comment_note(comment: Record, width: int) -> list[str]:
    """Says how to use a comment that looks like a header, as the columns' order may matter."""
    names = _without_mark(comment.fields)
    if len(names) != width or not _plainly_names(names, ()):
        return []
    return [f'Took "{excerpt(comment.text)}" for a comment. If it names the columns, add --header.']


def _count_titles(records: list[Record], width: int, options: LoadOptions) -> int:
    """How many records stand above the table. A row is a title only on evidence."""
    expected = options.expected_columns
    rows = [record.fields for record in records]
    if _is_group_header(rows, expected):
        return 1
    short = 0  # How many rows at the top are too short to be the table's.
    for row in rows[: min(_MAX_TITLE_ROWS, len(rows) - 1)]:
        if (len(row) == width or _used_width(row) == width) and (width == 1 or _filled(row) > 1):
            break
        short += 1
    for start in range(1, min(_MAX_TITLE_ROWS, len(rows) - 1) + 1):
        set_apart = records[start].line > records[start - 1].line + 1
        if (start <= short or set_apart or start == 1) and _plainly_names(rows[start], expected):
            above_is_table = any(
                len(row) == width and _plainly_names(row, expected) for row in rows[:start]
            )
            if len(rows[start]) >= width - 1 and not above_is_table:
                prose = start <= short or all(_is_prose(row[0]) for row in rows[:start])
                if prose and (width == 1 or _filled(rows[start]) > 1):
                    return start
    if not short or len(rows[short]) < width:
        return 0
    if _filled(rows[short - 1]) > 1 and _plainly_names(rows[short - 1], expected):
        return 0  # A header of the wrong length.
    if options.header is not False and is_header(rows[short], rows[short + 1 :], expected):
        return 0 if len(rows[0]) == width and is_value(rows[0][0]) else short
    if all(_used_width(row) == 1 and _is_prose(row[0]) for row in rows[:short]):
        set_apart = records[short].line > records[short - 1].line + 1
        # A spreadsheet pads a title with separators, but `Ann Lee,` may also be a row with a blank.
        is_padded = any(len(row) > 1 for row in rows[:short])
        if set_apart or not (is_padded or any(_is_prose(r[0]) for r in rows[short : short + 20])):
            return short
    return 1 if short == 1 and _is_count(rows[0], rows[1:]) else 0


def _is_group_header(rows: list[list[str]], expected: Collection[str]) -> bool:
    """Whether the first row spans groups of the columns that the second names."""
    if len(rows) < 3 or len(rows[0]) != len(rows[1]) or any(map(is_value, rows[0])):
        return False
    has_spans = len(set(filter(None, rows[0]))) < len(set(filter(None, rows[1]))) == len(rows[1])
    if not has_spans or names_expected(rows[0], expected):
        return False
    return _plainly_names(rows[1], expected) and not _plainly_names(rows[2], expected)


def _units_line(header: Record, body: list[Record]) -> int | None:
    """The line of a row under the header that gives units, such as `-,kg,(EUR)`."""
    if len(body) < 2 or not all(map(_UNIT.fullmatch, body[0].fields)):
        return None
    over_values = any(
        unit and is_value(value)
        for unit, value in zip(body[0].fields, body[1].fields, strict=False)
    )
    return body[0].line if over_values and len(header.fields) > 1 else None


def _rule_line(header: Record, body: list[Record]) -> int | None:
    """The line of the dashes that SQL Server's sqlcmd and Markdown put under each column's name.

    Dashes also stand for a missing value. A rule differs in that no later row repeats its dashes.
    """
    if not body or list(map(bool, body[0].fields)) != list(map(bool, header.fields)):
        return None
    dashes = set(filter(None, body[0].fields))
    if not all(map(_DASHES.fullmatch, dashes)) or max(map(len, dashes)) < 3:
        return None
    return body[0].line if all(dashes.isdisjoint(row.fields) for row in body[1:]) else None


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _is_prose(text: str) -> bool:
    return " " in text and not is_value(text)


def _plainly_names(row: list[str], expected: Collection[str]) -> bool:
    cells = [cell for cell in row[:60] if cell]
    if any(map(is_value, cells)):
        return False
    return names_expected(cells, expected) or 2 * sum(map(is_name, cells)) > len(cells)


def _is_count(row: list[str], body: list[list[str]]) -> bool:
    """Whether a lone number heads an edge list, as its count of nodes or of edges."""
    if len(row) != 1 or not re.fullmatch("[0-9]{1,12}", row[0]):
        return False
    if len({len(other) for other in body}) != 1:
        return False
    ends = [cell for other in body for cell in other[:2]]
    if not all(re.fullmatch("[0-9]{1,12}", cell) for cell in ends):
        return False
    return int(row[0]) >= min(len(body), max(map(int, ends)))


def _header_note(header: bool | None, first: Record, body: list[list[str]]) -> list[str]:
    """Says which way the guess went, unless numbers made it plain."""
    shown = excerpt(first.text)
    if not header:
        if all(map(is_value, first.fields)):
            return []
        return [f'Took the first row, "{shown}", for data. If it names the columns, add --header.']
    if all(map(is_name, first.fields)) or (body and any(map(is_value, body[0]))):
        return []
    return [f'Took the first row, "{shown}", for the header. If it is data, add --no-header.']
