"""Tells which mark separates the values of a text file."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, islice

from covey.sources.headers import is_name, is_value
from covey.sources.options import NO_DELIMITER, SPACES
from covey.sources.records import COMMENT, Line, Record, Splitter

_MARKS = ("\t", ";", "|", ",")  # Among equals the first wins: commas are commonest inside values.
_TRIAL_RECORDS = 300
_TRIAL_CHARACTERS = 200_000
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]+,\d+")
_QUOTED_NAMES = re.compile(r'"[^"]*"( "[^",;|\t][^"]*")+')  # As R's write.table has them.
_STRAY_MARK = re.compile(r'[\t;|,"]')


@dataclass(frozen=True)
class _Trial:
    """The start of a file as one delimiter splits it."""

    splitter: Splitter
    records: list[Record]

    @property
    def agreement(self) -> float:
        """The share of records that have the commonest width above one."""
        widths = Counter(len(record.fields) for record in self.records if not record.fault)
        return max((n for width, n in widths.items() if width > 1), default=0) / len(self.records)

    @property
    def reach(self) -> float:
        """The share of records that it splits at all."""
        return sum(len(record.fields) > 1 for record in self.records) / len(self.records)

    @property
    def tidiness(self) -> float:
        """The share of values with no other delimiter left in them."""
        fields = [field for record in self.records for field in record.fields[:50]]
        return sum(is_value(f) or not _STRAY_MARK.search(f) for f in fields) / len(fields)

    @property
    def splits_first(self) -> bool:
        return len(self.records[0].fields) > 1

    @property
    def has_names(self) -> bool:
        """Whether an early record, such as one under a title, splits into column names."""
        return any(
            len(record.fields) > 1 and 2 * sum(map(is_name, record.fields)) > len(record.fields)
            for record in self.records[:10]
        )


def choose_splitter(lines: list[Line], delimiter: str | None, suffix: str) -> Splitter:
    """The dialect under which the first lines of a table are most regular."""
    if delimiter is not None:
        return _trial(lines, delimiter).splitter
    trials = [_trial(lines, mark) for mark in _MARKS]
    if not trials[0].records:
        return Splitter(NO_DELIMITER)
    spaces = _trial(lines, SPACES)
    if _QUOTED_NAMES.fullmatch(trials[0].records[0].text):
        return spaces.splitter
    usual = {".csv": ",", ".tsv": "\t"}.get(suffix)
    best = max(
        (trial for trial in trials if trial.records and _separates(trial)),
        key=lambda trial: (trial.agreement, trial.tidiness, trial.splitter.delimiter == usual),
        default=None,
    )
    if best is not None:
        return (spaces if spaces.records and _spaces_win(spaces, best) else best).splitter
    if spaces.records and _spaces_separate(spaces, is_table=usual is not None):
        return spaces.splitter
    return _trial(lines, NO_DELIMITER).splitter


def choose_item_splitter(lines: list[Line], delimiter: str | None, suffix: str) -> Splitter:
    """The dialect of a file whose lines are lists of any length."""
    if delimiter is not None:
        return _trial(lines, delimiter).splitter
    trials = [trial for mark in _MARKS if (trial := _trial(lines, mark)).records]
    best = max(trials, key=lambda trial: (trial.reach, trial.tidiness), default=None)
    if best is not None and best.reach > 0:
        spaces = _trial(lines, SPACES)
        if best.reach > 0.1 or not spaces.records or spaces.reach < 0.9 or suffix == ".csv":
            return best.splitter
    words = [word for _, line in lines[:_TRIAL_RECORDS] for word in line.split()[:50]]
    return Splitter(NO_DELIMITER if suffix == ".csv" and not all(map(is_value, words)) else SPACES)


def _trial(lines: list[Line], delimiter: str) -> _Trial:
    lines = [(number, line[:_TRIAL_CHARACTERS]) for number, line in lines]
    trials = []
    for backslashes in (False, True):
        splitter = Splitter(delimiter, backslashes)
        records = islice(splitter.records(lines), _TRIAL_RECORDS)
        kept = [r for r in records if any(r.fields) and not COMMENT.match(r.text)]
        trials.append(_Trial(splitter, kept))
        if not kept or not any('\\"' in record.text for record in kept):
            break
    return min(trials, key=lambda trial: sum(map(_has_stray_quote, trial.records)))


def _has_stray_quote(record: Record) -> bool:
    return record.fault is not None or any('\\"' in field for field in record.fields)


def _separates(trial: _Trial) -> bool:
    """Whether the mark is a delimiter, and not just something that a few values hold."""
    if trial.splits_first:
        return trial.reach > 0.3 or trial.has_names
    if trial.has_names and trial.reach > 0.3:
        return True
    first = trial.records[0].fields[0]
    if is_name(first) and " " not in first:
        if trial.splitter.delimiter in ";|":
            return False  # A named column of lists.
        if all(is_value(record.text) for record in trial.records[1:]):
            return trial.reach > 0.5 and not re.search(r"(?i)weight|amount|price|score", first)
    return trial.reach >= 0.5


def _spaces_win(spaces: _Trial, other: _Trial) -> bool:
    if other.splitter.delimiter == "\t":  # Tabs and spaces mixed, or tabs repeated to align.
        return spaces.agreement == 1 and not _tabs_agree(other)
    if (
        spaces.agreement == 1
        and not other.splits_first
        and all(map(is_name, spaces.records[0].fields))
    ):
        return not other.has_names
    if spaces.agreement > other.agreement and other.reach <= 0.5 and spaces.agreement > 0.6:
        return True  # The mark is only in a title or in a few values.
    marked = [field for record in spaces.records for field in record.fields if "," in field]
    return (
        other.splitter.delimiter == ","
        and spaces.agreement >= other.agreement
        and len(spaces.records[-1].fields) > 2
        and all(_DECIMAL_COMMA.fullmatch(field) for field in marked)
    )


def _tabs_agree(trial: _Trial) -> bool:
    """Whether the rows under any title have as many tabs as each other, trailing ones aside."""
    rows = list(
        dropwhile(lambda r: len(r.fields) == 1 and not re.search(r"\d$", r.text), trial.records)
    )
    is_titled = len(rows) < len(trial.records)
    if is_titled and rows[0].line == 2 and not trial.has_names:
        return False  # The first line is as likely a row.
    return trial.agreement == 1 or len({row.text.rstrip().count("\t") for row in rows}) == 1


def _spaces_separate(spaces: _Trial, is_table: bool) -> bool:
    """Whether spaces separate the columns, and not the words of a single column."""
    first = spaces.records[0].fields
    rest = spaces.records[1:]
    if len(first) == 1 and not is_value(first[0]):
        under_title = spaces.has_names and spaces.agreement * len(spaces.records) >= len(rest)
        listed = not is_table and not is_name(first[0]) and spaces.reach > 0.5
        return listed or (under_title and len(rest) > 1)
    if all(is_value(record.text) for record in rest or spaces.records) and any(
        re.search("[:A-Za-z]", record.text) for record in rest or spaces.records
    ):
        return False  # Times.
    if all(is_value(field) for record in rest for field in record.fields[:50]):
        return spaces.reach > 0
    return spaces.agreement >= 0.8 or (spaces.reach >= 0.5 and (not is_table or spaces.has_names))
