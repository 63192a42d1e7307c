"""Headers that are not one name for each column on one line, as R, pandas and ClickHouse write."""

import re
from itertools import accumulate, pairwise

from covey.sources.headers import is_missing, is_value
from covey.sources.records import Record

_MOST_LEVELS = 3
_CLICKHOUSE_TYPE = re.compile(
    r"(U?Int|B?Float)\d+|String|Bool|UUID|IPv[46]|JSON|Date(32|Time)?"
    r"|(Nullable|LowCardinality|Array|Tuple|Map|FixedString|DateTime(64)?|(Decimal|Enum)\d*)\(.+\)"
)


def unusual_header(records: list[Record]) -> tuple[list[str], int] | None:
    """The columns' names, and how many of the records it takes to give them."""
    rows = [record.fields for record in records]
    if lacks_first_name(rows) and _has_row_names(records):
        return ["", *rows[0]], 1
    if len(rows) < 2 or len(rows[0]) != len(rows[1]):
        return None
    if are_types(rows[1]) and not are_types(rows[0]):
        return rows[0], 2
    return _stacked(rows)


def are_types(row: list[str]) -> bool:
    """Whether this is the second line of ClickHouse's formats `...WithNamesAndTypes`."""
    return all(map(_CLICKHOUSE_TYPE.fullmatch, row)) and bool(set(row) - {"Date", "JSON", "UUID"})


def lacks_first_name(rows: list[list[str]]) -> bool:
    """Whether each row starts with a label of its own, and the first row is one value shorter."""
    header, *body = rows
    return (
        {len(row) for row in body} == {len(header) + 1}
        and any(row[-1] for row in body)
        and len({row[0] for row in body} - {""}) == len(body)
        and not any(map(is_value, header))
    )


def _has_row_names(records: list[Record]) -> bool:
    """Whether the unnamed column is the first, as in R's `write.table`, and not a last weight."""
    header, *body = records
    if header.text.startswith('"') and all(record.text.startswith('"') for record in body):
        return len(header.fields) > 1 or " " not in header.fields[0]  # Or else it is a title.
    if len(body) < 2 or not all(re.fullmatch("[0-9]{1,15}", record.fields[0]) for record in body):
        return False
    numbers = [int(record.fields[0]) for record in body]
    if len(header.fields) < 2 or numbers != sorted(numbers):
        return False
    # In `1 2 5`, the 1 is as likely an edge's end.
    return header.text[0] == " " or not any(is_value(record.fields[1]) for record in body)


def _stacked(rows: list[list[str]]) -> tuple[list[str], int] | None:
    """pandas' columns of several levels, perhaps over a row that names the index:

    ,amount,amount
    ,sum,mean
    user,,
    """
    top = rows[0]
    if any(map(is_value, top)) or any(len(row) != len(top) for row in rows[: _MOST_LEVELS + 2]):
        return None
    index_width = next(i for i, cell in enumerate(top) if cell)
    has_spans = any(one and other in (one, "") for one, other in pairwise(top))
    if index_width and (has_spans or not rows[1][0]):
        for count, row in enumerate(rows[2 : _MOST_LEVELS + 1], 2):
            names = row[:index_width]
            if all(names) and not any(row[index_width:]) and not any(map(is_value, names)):
                return names + _joined([level[index_width:] for level in rows[:count]]), count + 1
    count = 1
    while has_spans and count < min(_MOST_LEVELS, len(rows) - 1):
        if not _is_level(top, rows[count], rows[count + 1 :]):
            break
        count += 1
    return (_joined(rows[:count]), count) if count > 1 else None


def _is_level(top: list[str], row: list[str], body: list[list[str]]) -> bool:
    """Whether a row under a first one with spans is more of the header."""
    words = set(filter(None, row))
    if any(map(is_value, words)) or any(not words.isdisjoint(other) for other in body):
        return False
    if not (top[0] or row[0]):
        return all(other[0] for other in body[1:]) and bool(body[-1][0])
    columns = enumerate(zip(*body[:100], strict=False))
    over_numbers = [row[i] for i, below in columns if i < len(row) and all(map(is_value, below))]
    return all(top) and len(body) > 1 and not all(map(is_missing, over_numbers))


def _joined(levels: list[list[str]]) -> list[str]:
    """Each column's lowest name, or all of its names where the lowest ones repeat."""
    lowest = [next(filter(None, reversed(cells)), "") for cells in zip(*levels, strict=True)]
    if len(set(filter(None, lowest))) == len(list(filter(None, lowest))):
        return lowest
    spread = [list(accumulate(level, _under_span)) for level in levels[:-1]]
    return ["_".join(filter(None, cells)) for cells in zip(*spread, levels[-1], strict=True)]


def _under_span(left: str, cell: str) -> str:
    """A name that spans several columns of a workbook is in the first of them only."""
    return cell or left
