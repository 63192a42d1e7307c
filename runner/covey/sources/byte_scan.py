"""Compiled loops that check the lines of a CSV file for `large`, which says what that saves.

They know only the commonest spellings of each type, such as `-12`, `0.5` and `2024-01-31`. A column
with any other value, such as `1e+20`, is marked as in doubt, and the rule in SQL decides its type.
"""

import numpy as np
from numpy.typing import NDArray

from covey.kernels.runtime import kernel

Bytes = NDArray[np.uint8]

TEXT, BIGINT, DOUBLE, DATE, TIMESTAMP, OTHER = range(6)
"""The form that a column's values are expected to have."""
HAS_VALUES, IN_DOUBT = 1, 2
"""What a scan found in a column."""
DIGIT, PLAIN, ENDS_VALUE, SPECIAL = 1, 2, 4, 8
"""The classes of bytes. The delimiter ends a value; quotes and line ends are special."""

_ZERO, _MINUS, _POINT, _COLON, _SPACE, _CR, _LF, _QUOTE = b'0-.: \r\n"'
_LARGEST_BIGINT = np.frombuffer(str(2**63 - 1).encode(), np.uint8)
_EXACT_DIGITS = 15  # A decimal this short is the shortest that names its double.
_LONGEST_LINE = 1_000_000  # Well within what DuckDB's reader takes by default.


@kernel
def scan(
    data: Bytes, classes: Bytes, has_cr: bool, forms: Bytes, suspects: Bytes, found: Bytes
) -> bool:
    """Whether every line is a plain row, while `found` gathers what each column holds.

    A plain row has a value, one field for each form, the expected line end, no padding, and quotes
    only around whole values on one line. Its first value is none of `suspects`. `data` ends with a
    line feed, which stops every loop here.
    """
    at, last = 0, len(forms) - 1
    while at < len(data):
        line_start, is_filled = at, False
        for column in range(len(forms)):
            start = at
            if data[at] == _QUOTE:
                start, end, seen = at + 1, _closing_quote(data, at + 1), PLAIN
                if end < 0:
                    return False
                at = end + 1
            else:
                end, seen = _bare_value(data, at, classes)
                at = end
            if column == last and has_cr:
                if data[at] != _CR:
                    return False
                at += 1
            if column == last:
                if data[at] != _LF:
                    return False
            elif classes[data[at]] != ENDS_VALUE:
                return False
            at += 1
            if end == start:
                continue
            is_filled = True
            form = forms[column]
            if form == BIGINT and seen == DIGIT and end - start < 19 and data[start] != _ZERO:
                found[column] |= HAS_VALUES
            elif _is_padded(data, start, end):
                return False
            else:
                found[column] |= HAS_VALUES | (0 if _has_form(data, start, end, form) else IN_DOUBT)
            if column == 0 and seen != DIGIT and _is_suspect(data, start, end, suspects):
                return False
        if not is_filled or at - line_start > _LONGEST_LINE:
            return False
    return True


@kernel
def _bare_value(data: Bytes, at: int, classes: Bytes) -> tuple[int, int]:
    """Where a value without quotes ends, and the classes of its bytes."""
    seen = 0
    while True:
        kind = classes[data[np.uint64(at)]]  # An unsigned index needs no check for wrapping.
        if kind >= ENDS_VALUE:
            return at, seen
        seen |= kind
        at += 1


@kernel
def _closing_quote(data: Bytes, at: int) -> int:
    """Its position, or -1 if the line ends first."""
    while data[at] != _LF and data[at] != _CR:
        if data[at] == _QUOTE:
            if data[at + 1] != _QUOTE:
                return at
            at += 1
        at += 1
    return -1


@kernel
def _is_padded(data: Bytes, start: int, end: int) -> bool:
    """A no-break space is the bytes C2 A0."""
    first, last = data[start], data[end - 1]
    if first <= _SPACE or last <= _SPACE:
        return True
    return (first == 0xC2 and data[start + 1] == 0xA0) or (last == 0xA0 and data[end - 2] == 0xC2)


@kernel
def _is_suspect(data: Bytes, start: int, end: int, suspects: Bytes) -> bool:
    """Each row of `suspects` is a prefix, then zeros. A line feed in it means the value's end."""
    for suspect in range(suspects.shape[0]):
        for offset in range(suspects.shape[1]):
            wanted = suspects[suspect, offset]
            if wanted == 0:
                return True
            if wanted != (data[start + offset] if start + offset < end else _LF):
                break
    return False


@kernel
def _has_form(data: Bytes, start: int, end: int, form: int) -> bool:
    """Whether DuckDB surely prints the value back as it stands."""
    if form == BIGINT:
        return _is_integer(data, start, end)
    if form == DOUBLE:
        return _is_short_decimal(data, start, end)
    if form == DATE:
        return end - start == 10 and _is_date(data, start)
    if form == TIMESTAMP:
        return end - start >= 19 and _is_date(data, start) and _is_clock(data, start + 10, end)
    return form == TEXT


@kernel
def _number(data: Bytes, start: int, end: int) -> int:
    """The value of 1 to 18 digits, or -1."""
    value = 0
    for at in range(start, end):
        digit = np.int64(data[np.uint64(at)]) - _ZERO
        if not 0 <= digit <= 9:
            return -1
        value = 10 * value + digit  # type: ignore[assignment]
    return value if 0 < end - start < 19 else -1


@kernel
def _is_integer(data: Bytes, start: int, end: int) -> bool:
    if data[start] == _ZERO:
        return end - start == 1
    if data[start] == _MINUS:
        start += 1
    if end - start != 19:
        return _number(data, start, end) > 0 and data[start] != _ZERO
    if _number(data, start, start + 1) < 1 or _number(data, start + 1, end) < 0:
        return False
    for offset in range(19):
        if data[start + offset] != _LARGEST_BIGINT[offset]:
            return data[start + offset] < _LARGEST_BIGINT[offset]
    return True


@kernel
def _is_short_decimal(data: Bytes, start: int, end: int) -> bool:
    """Digits on both sides of a point, no needless zero, and too large to need an exponent."""
    is_negative = data[start] == _MINUS
    start += is_negative
    point = start
    while point < end and data[point] != _POINT:
        point += 1
    whole, fraction = _number(data, start, point), _number(data, point + 1, end)
    decimals = end - point - 1
    if whole < 0 or fraction < 0 or end - start - 1 > _EXACT_DIGITS:
        return False
    if (data[start] == _ZERO and point - start > 1) or (data[end - 1] == _ZERO and decimals > 1):
        return False
    if whole == 0 and fraction == 0:
        return not is_negative
    return whole > 0 or decimals <= 4 or _number(data, point + 1, point + 5) > 0


@kernel
def _is_date(data: Bytes, at: int) -> bool:
    year, month = _number(data, at, at + 4), _number(data, at + 5, at + 7)
    if year < 1 or not 1 <= month <= 12 or data[at + 4] != _MINUS or data[at + 7] != _MINUS:
        return False
    days = 30 + (month + month // 8) % 2
    if month == 2:
        days = 29 if year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    return 1 <= _number(data, at + 8, at + 10) <= days


@kernel
def _is_clock(data: Bytes, at: int, end: int) -> bool:
    """` 13:45:00`, with up to six decimals of which the last is not zero."""
    if data[at] != _SPACE or data[at + 3] != _COLON or data[at + 6] != _COLON:
        return False
    if end > at + 9 and not (
        data[at + 9] == _POINT
        and end <= at + 16
        and data[end - 1] != _ZERO
        and _number(data, at + 10, end) > 0
    ):
        return False
    return (
        0 <= _number(data, at + 1, at + 3) < 24
        and 0 <= _number(data, at + 4, at + 6) < 60
        and 0 <= _number(data, at + 7, at + 9) < 60
    )
