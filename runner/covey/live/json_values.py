"""Turns a JSON value into text that keeps its meaning when it is cast to a column's type.

A load asks the same of whole columns in SQL (`fits` in `sql/lib/column_types.jinja`). Here it is
Python, because a request needs an answer for each value, with the reason, before any statement
runs. A test checks that whatever a load gives a type is accepted here, as the same value.
"""

import json
import math
import re
from datetime import UTC, datetime, time
from decimal import Decimal

from covey.sources.records import PADDING
from covey.sources.type_rules import INTEGER_BITS, is_integer

Value = str | list["Value"] | None

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?")
_DECIMAL = re.compile(r"DECIMAL\((\d+), ?(\d+)\)")


class Misfit(Exception):
    """A value that its column can't hold. The message says what the column takes."""


def as_text(value: object, column_type: str) -> Value:
    """Types that this doesn't know, such as enums, are left for DuckDB's cast to judge."""
    if value is None:
        return None
    if column_type.endswith("]"):
        items = value if isinstance(value, list) else [value]
        return [as_text(item, column_type.rpartition("[")[0]) for item in items]
    if column_type == "JSON" or column_type.startswith(("STRUCT", "MAP")):
        return json.dumps(value, default=float, sort_keys=True)
    if isinstance(value, list | dict):
        raise Misfit("a single value")
    text = (str(value).lower() if isinstance(value, bool) else str(value)).strip(PADDING)
    if re.search("[\ud800-\udfff]", text):
        raise Misfit("valid Unicode")
    return _scalar(text, column_type) if text else None


def check_same_id(value: object, column_type: str) -> None:
    """The ID "7.10" must not be stored as the number 7.1, which is another ID."""
    text = value.strip(PADDING) if isinstance(value, str) else ""
    if column_type == "DOUBLE" and text and _float(text) not in (text, f"{text}.0"):
        raise Misfit("a number as it prints")


def is_fraction(value: object) -> bool:
    text = str(value)
    return bool(_NUMBER.fullmatch(text)) and math.isfinite(float(text)) and float(text) % 1 != 0


def _scalar(text: str, column_type: str) -> str:
    if is_integer(column_type):
        return _integer(text, column_type)
    if column_type in ("FLOAT", "DOUBLE"):
        return _float(text)
    if decimal := _DECIMAL.fullmatch(column_type):
        return _decimal(text, int(decimal[1]), int(decimal[2]))
    if column_type == "DATE" or column_type.startswith("TIMESTAMP"):
        return _moment(text, column_type)
    if column_type == "BOOLEAN":
        if text.lower() not in ("true", "false"):
            raise Misfit("true or false")
        return text.lower()
    return text


def _integer(text: str, column_type: str) -> str:
    bits = INTEGER_BITS[column_type.removeprefix("U")]
    low, high = (0, 2**bits) if column_type[0] == "U" else (-(2 ** (bits - 1)), 2 ** (bits - 1))
    if re.fullmatch(r"(0|-?[1-9][0-9]{0,39})(\.0+)?", text):
        number = int(text.partition(".")[0])
        if low <= number < high:
            return str(number)
    raise Misfit("a whole number in its range, with no leading zero")


def _float(text: str) -> str:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise Misfit("a number")
    if text.lstrip("-").isdigit() and Decimal(text) != Decimal(float(text)):
        raise Misfit("a number of at most 15 digits")
    return repr(float(text))


def _decimal(text: str, digits: int, places: int) -> str:
    if _NUMBER.fullmatch(text):
        number = Decimal(text)
        rounded = f"{number:.{places}f}"
        if Decimal(rounded) == number and number.copy_abs() < 10 ** (digits - places):
            return rounded
    raise Misfit(f"a number of at most {digits - places} digits and {places} decimals")


def _moment(text: str, column_type: str) -> str:
    try:
        if not re.match(r"\d{4}-\d\d-\d\d", text):
            raise ValueError(text)
        moment = datetime.fromisoformat(text)
        if column_type == "DATE":
            if moment.time() != time():
                raise ValueError(text)
            return moment.date().isoformat()
        if moment.tzinfo:
            moment = moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        example = "a date like 2025-01-31"
        raise Misfit(
            example if column_type == "DATE" else "a time like 2025-01-31T13:45:00Z"
        ) from None
    return moment.isoformat(" ") + ("+00" if column_type.endswith("ZONE") else "")
