"""The one way to read weights, truth values and times, whatever their type and spelling.

A reading is a JSON value that says how a whole column is written. `sql/lib/values.jinja` turns it
into an expression. Given the `known` reading and only new `rows`, a reader returns `known` if they
fit it, and something unequal if the column has to be read afresh.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any, Protocol

from covey import spare
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, excerpt
from covey.sources.type_rules import is_integer
from covey.templates import Sql, literal, render

Reading = dict[str, Any]

MAX_DURATION_DAYS = 365_000

_MAX_DIGITS = 38  # Of a DECIMAL.
_FRACTIONAL = re.compile(r"FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)")
_TIME = re.compile("DATE|TIMESTAMP(_[A-Z]+| WITH TIME ZONE)?")
_EPOCH_UNITS = ((1e11, "s"), (1e14, "ms"), (1e17, "us"), (float("inf"), "ns"))
_ORDERS = {"dmy": "day first", "mdy": "month first"}
_MICROSECONDS = {
    "us microsecond": 1,
    "ms millisecond": 10**3,
    "s sec second": 10**6,
    "m min minute": 60 * 10**6,
    "h hr hour": 3600 * 10**6,
    "d day": 86_400 * 10**6,
    "w wk week": 7 * 86_400 * 10**6,
    "y yr year": 365 * 86_400 * 10**6,
}
_UNITS = {name: size for names, size in _MICROSECONDS.items() for name in names.split()}


class Reader(Protocol):
    """The part of a `Run` that reading needs."""

    @property
    def columns(self) -> Mapping[str, str]: ...
    def rows(self, template: str, /, **parameters: Any) -> list[dict[str, Any]]: ...
    def note(self, message: str) -> None: ...
    def warn(self, message: str) -> None: ...


@dataclass(frozen=True)
class _Column:
    run: Reader
    name: str
    rows: str

    @property
    def type(self) -> str:
        return self.run.columns[self.name]

    @property
    def is_whole(self) -> bool:
        return is_integer(self.type) or self.type == "BOOLEAN"

    @property
    def is_number(self) -> bool:
        return self.is_whole or bool(_FRACTIONAL.fullmatch(self.type))

    def reading(self, **details: Any) -> Reading:
        return {"column": self.name, "type": self.type, **details}

    def is_described_by(self, reading: Reading) -> bool:
        return self.reading().items() <= reading.items()

    def ask(self, step: str, reading: Reading, **parameters: Any) -> dict[str, Any]:
        found = self.run.rows(
            f"runtime/values/{step}", reading=reading, rows=self.rows, **parameters
        )
        return found[0] if found else {}

    def error(self, step: str, reading: Reading, fault: str, complaint: str) -> CoveyError:
        """Names the first row that has the fault."""
        row = self.ask(step, reading, fault=fault)
        source = getattr(self.run.columns, "source", "The source")
        kind = "row" if self.rows in ("source", "node_source") else "new row"
        value = f'"{excerpt(row["written"])}" in ' if (row["written"] or "").strip() else ""
        place = f'{source}, {kind} {row["place"]:,}: {value}column "{self.name}"'
        return CoveyError(f"{place} {complaint}", "date_order" if fault == "order" else None)


def read_number(
    run: Reader,
    column: str,
    *,
    what: str = "weight",
    negative: bool = False,
    blank: bool = False,
    known: Reading | None = None,
    rows: str = "source",
) -> Reading:
    """How the column's numbers are written. `whole` says whether none has a fraction."""
    source = _Column(run, column, rows)
    if source.is_whole and negative and blank:
        return source.reading(notation="typed", whole=True)
    if known and not source.is_described_by(known):
        known = None
    reading, facts = _best_notation(source, known)
    complaints = {
        "unreadable": f"is not a finite number like the others. Correct that {what}.",
        "blank": "" if blank else f"is blank. Give that row a {what}, or leave the row out.",
        "negative": "" if negative else f"is negative, which a {what} can't be. Correct it.",
    }
    for fault, complaint in complaints.items():
        if complaint and facts[fault]:
            raise source.error("first_bad_number", reading, fault, complaint)
    # New rows can only make a column less whole.
    return reading | {"whole": not facts["fractional"] and (not known or known["whole"])}


def read_amount(run: Reader, column: str, *, known: Reading | None, rows: str) -> Reading:
    """As `read_number`, for a column in which any number or a blank may stand."""
    found = read_number(
        run, column, what="value", negative=True, blank=True, known=known, rows=rows
    )
    return found | {"whole": False}  # So that the first fraction forces no rebuild.


def read_exact_number(run: Reader, column: str, *, what: str, rows: str) -> Reading:
    """As `read_number`, for numbers that are only put in order, where every digit counts.

    `decimals` is the scale of a DECIMAL that holds them all, or None where they are floats.
    """
    reading = read_number(run, column, what=what, negative=True, blank=True, rows=rows)
    source = _Column(run, column, rows)
    digits = {} if source.type in ("FLOAT", "DOUBLE") else source.ask("digits", reading)
    if not digits or digits["exponents"]:
        return reading | {"decimals": None}
    if digits["whole"] > _MAX_DIGITS:
        raise CoveyError(
            f'The {what}s in "{column}" have up to {digits["whole"]} digits, and the limit is '
            f"{_MAX_DIGITS}. Use a SELECT that numbers them in their order."
        )
    return reading | {"decimals": min(digits["decimals"], _MAX_DIGITS - digits["whole"])}


def read_truth(run: Reader, column: str, *, rows: str = "source") -> Reading:
    """Checks that the column holds only truth values and blanks."""
    source = _Column(run, column, rows)
    reading = source.reading()
    if source.type != "BOOLEAN" and source.ask("first_bad_truth", reading):
        complaint = "is not true or false. Write it as true, false, yes, no, 1 or 0."
        raise source.error("first_bad_truth", reading, "unreadable", complaint)
    return reading


def _best_notation(source: _Column, known: Reading | None) -> tuple[Reading, dict[str, Any]]:
    """The first notation that reads every value, or else the one that reads most."""
    notations = ["typed"] if source.is_number else ["plain", "point", "comma"]
    notations.sort(key=lambda notation: not known or notation != known["notation"])
    tried = []
    for notation in notations:
        reading = source.reading(notation=notation)
        facts = source.ask("number_facts", reading)
        tried.append((reading, facts))
        if not facts["unreadable"]:
            break
    reading, facts = min(tried, key=lambda trial: trial[1]["unreadable"])
    if not known and not facts["unreadable"]:
        _warn_if_ambiguous(source, reading["notation"], facts)
    return reading, facts


def _warn_if_ambiguous(source: _Column, notation: str, facts: dict[str, Any]) -> None:
    """1,200 and 1.200 each mean two things, unless another value in the column settles it."""
    may_be_grouped = facts["fractional"] and facts["hundreds"] and not facts["surely_fractional"]
    if notation != "point" and not (notation == "plain" and may_be_grouped):
        return
    other = source.ask("number_facts", source.reading(notation="comma"))
    if other["unreadable"] or other["fractional"] == facts["fractional"]:
        return
    taken = "commas as thousands separators" if notation == "point" else "points as decimal points"
    source.run.warn(
        f'In "{source.name}", took the {taken}. If that is wrong, '
        "export the numbers with a decimal point and no thousands separators."
    )


def read_time(
    run: Reader,
    column: str,
    date_order: str | None = None,
    *,
    known: Reading | None = None,
    rows: str = "source",
) -> Reading:
    """How the column's times are written."""
    if date_order not in (None, *_ORDERS):
        raise CoveyError(f'--date-order is dmy or mdy, not "{date_order}".')
    source = _Column(run, column, rows)
    if _TIME.fullmatch(source.type):
        return source.reading(form="typed")
    if known and not source.is_described_by(known):
        known = None
    example = source.ask("first_value", source.reading()).get("written")
    if example is None:
        return known or source.reading(form="iso", spellings=[])
    if known and known["form"] == "text":
        return _read_spelled(source, date_order, known)
    if re.match(r"\d{4}-\d\d-", example) and (reading := _read_iso(source, known)):
        return reading
    return _read_epoch(source, known) or _read_spelled(source, date_order, None)


def _read_iso(source: _Column, known: Reading | None) -> Reading | None:
    facts = source.ask("iso_facts", source.reading(form="iso", spellings=[]))
    if facts["unreadable"]:
        return None
    has_offsets = facts["offsets"] or (known and "offset" in known.get("spellings", ()))
    return source.reading(form="iso", spellings=["offset"] if has_offsets else [])


def _read_epoch(source: _Column, known: Reading | None) -> Reading | None:
    """The reading of numbers as time since 1970, unless they are dates such as 20240131."""
    numbers = source.reading(notation="typed" if source.is_number else "plain")
    facts = source.ask("epoch_facts", numbers)
    if facts["numbers"] <= facts["others"]:
        return None
    smallest, largest = facts["smallest"] or 0, facts["largest"]
    is_epoch = bool(known and known["form"] == "epoch")
    for digits in (1, 10**6):
        if not is_epoch and 19_000_101 * digits <= smallest <= largest < 21_000_101 * digits:
            return None
    if facts["others"]:
        complaint = "is not a number of seconds like the others. Correct it."
        raise source.error("first_bad_number", numbers, "unreadable", complaint)
    unit = next(unit for bound, unit in _EPOCH_UNITS if largest < bound)
    if 30_000 <= smallest <= largest <= 60_000 and (not known or known.get("unit") == "days"):
        if not known:
            source.run.warn(
                f'Read "{source.name}" as a spreadsheet\'s day numbers. If it holds seconds, '
                "convert it with to_timestamp in a SELECT."
            )
        unit = "days"
    reading = source.reading(form="epoch", unit=unit)
    if unit != "s" and 1e9 <= smallest <= 4e9:
        complaint = f"looks like seconds since 1970, and others like {unit}. Use one unit."
        raise source.error("first_bad_time", reading, "unit", complaint)
    return _checked(source, reading) if unit == "ns" or smallest < 0 or largest > 6e10 else reading


def _read_spelled(source: _Column, date_order: str | None, known: Reading | None) -> Reading:
    found = source.ask("time_spellings", source.reading())
    old = known["spellings"] if known else []
    spellings = [name for name, count in found.items() if count or name in old]
    order = date_order or (known["order"] if known else None)
    settled = bool(date_order or (known and known["settled"]))
    if found["day_and_month"] and not settled:
        order, settled = _settle_order(source)
    return _checked(
        source, source.reading(form="text", spellings=spellings, order=order, settled=settled)
    )


def _settle_order(source: _Column) -> tuple[str, bool]:
    """The order of day and month, and whether any value so far depends on it."""
    votes = source.ask("date_order", source.reading())
    if not votes["matters"]:
        return "dmy", False
    if votes["short"] or not (votes["dmy"] or votes["mdy"]):
        complaint = "could be day first or month first. Add --date-order dmy or --date-order mdy."
        raise source.error("first_bad_time", source.reading(), "order", complaint)
    order = max(_ORDERS, key=votes.__getitem__)
    source.run.note(f'Read the dates in "{source.name}" as {_ORDERS[order]}.')
    return order, True


def _checked(source: _Column, reading: Reading) -> Reading:
    if not source.ask("unreadable_times", reading)["unreadable"]:
        return reading
    complaint = "is not a time. Write it like 2024-01-31 13:45:00, with any offset as +01:00."
    if reading.get("order") and "day_and_month" in reading["spellings"]:
        complaint = (
            f"is not a time when dates are {_ORDERS[reading['order']]}. "
            "Correct it, or check --date-order."
        )
    raise source.error("first_bad_time", reading, "unreadable", complaint)


def parse_duration(text: str) -> int:
    """Microseconds in `30m`, `1h30m`, `1.5 days` or `2 weeks, 3 days`. A year is 365 days."""
    term = r"(\d{1,20}(?:\.\d{1,20})?|\.\d{1,20}) ?([a-z]+)"
    written = " ".join(str(text).split())
    # Many tools take a capital M for months, which have no fixed length.
    plain = written.lower() if not re.search(r"\d ?M\b", written) else ""
    terms = re.findall(term, plain, re.ASCII)
    sizes = [_UNITS.get(unit) or _UNITS.get(unit.removesuffix("s")) for _, unit in terms]
    rest = re.sub(term + "(,? (and )?)?", "", plain, flags=re.ASCII)
    if not terms or rest or None in sizes or len(set(sizes)) < len(sizes):
        raise CoveyError(
            f'"{excerpt(written)}" is not a duration. Write a number and a unit '
            "(s, m, h, d, w or y), such as 30m, 100d or 1h30m."
        )
    total = sum(
        Fraction(number) * (size or 0) for (number, _), size in zip(terms, sizes, strict=True)
    )
    if total > MAX_DURATION_DAYS * _UNITS["d"]:
        raise CoveyError(f'"{excerpt(written)}" is too long: the limit is {MAX_DURATION_DAYS:,}d.')
    return round(total)


def parse_time(text: str, date_order: str | None = None, *, field: str | None = None) -> datetime:
    """`now`, or a time in any spelling that a column may have, in UTC and without a zone."""
    written = str(text).strip()
    if written.lower() == "now":
        return datetime.now(UTC).replace(tzinfo=None)
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?", written):
            return datetime.fromisoformat(written)  # The usual case needs no database.
        if written.isprintable() and not re.fullmatch(r"\d{0,7}", written):
            value = _OneValue(written)
            reading = read_time(value, "time", date_order)
            moment = value.rows("runtime/values/times", reading=reading, rows="source")[0]["moment"]
            if isinstance(moment, datetime):
                return moment
    except (CoveyError, ValueError):
        pass
    raise CoveyError(
        f'"{excerpt(written)}" is not a clear time. Write it like 2024-01-31, '
        "2024-01-31T13:45:00+01:00 or now.",
        field,
    )


class _OneValue:
    """A source of one row, so that a flag's time is read by the same SQL as a column's."""

    def __init__(self, text: str) -> None:
        self.columns = {"time": "VARCHAR"}
        self._source = Sql(f'(select {literal(text)} as "time")')

    def rows(self, template: str, /, **parameters: Any) -> list[dict[str, Any]]:
        with spare.cursor() as connection:
            select = render(template, ref=lambda _: self._source, **parameters)
            return fetch_rows(connection, select)

    def note(self, message: str) -> None:
        pass

    warn = note
