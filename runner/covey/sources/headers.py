"""Tells a row of column names from a row of data, and makes the names usable."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_VALUE = re.compile(
    r"[-+−(]?[$€£]?(?:\d[\d.,'\xa0\u202f]*|[.,]\d+)(?:e[-+]?\d+)? ?[%$€£)]?"
    rf"|(?:\d{{1,4}}[-/. ](?:\d\d?|{_MONTH})[-/. ]\d{{1,4}}|{_MONTH} \d\d?,? \d{{4}})"
    r"(?:[T ,]+\d\d?:\d\d[\w :.+-]{0,24})?|\d\d?:\d\d[\d:.]*|true|false",
    re.IGNORECASE,
)
_MISSING = frozenset({"", "na", "n/a", "nan", "null", "none", "\\n", "-", "?", "inf", "infinity"})
_NAME_WORDS = """
    id ids uid uuid guid key name label title type kind class category group cluster community
    source target src dst dest destination origin from to left right head tail parent child start
    end node vertex edge link weight length distance cost score rank count value amount price
    quantity qty total probability similarity time timestamp date datetime created updated year
    user username userid customer client account member person people login email mail phone
    mobile cookie device session visitor ip address card iban order transaction invoice record
    row item product sku article basket set tag topic keyword term word genre movie artist author
    paper page url domain host site text description comment status code number first last
    surname firstname lastname city country state region zip postcode company sender receiver
    recipient buyer seller payer payee follower followee friend caller callee employee manager
    subject object predicate relation entity gene protein actor character team player column col
    field index identifier anonymous old new other query document doc ref reference store shop
    quelle ziel von nach gewicht kunde datum nom cible poids origen destino nombre peso fecha
"""
_NAMES = frozenset(_NAME_WORDS.split())
_NEO4J_NAME = re.compile(r"\w*:((START_|END_)?ID(\(\w+\))?|LABEL|TYPE)")
_FILLERS = frozenset({"a", "b", "l", "r", "x", "y", "at", "of", "no", "nr", "by", "full"})
_LETTER_NAMES = ("abcdefgh", "uvw", "xyzw", "xyw", "ijw", "abw", "stw")


def is_value(text: str) -> bool:
    """Whether the text is a number, a time or a truth value."""
    return len(text) < 64 and _VALUE.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_name(text: str) -> bool:
    """Whether the text is made of the words that columns are usually named with."""
    if _NEO4J_NAME.fullmatch(text):
        return True
    if len(text) > 40 or not re.fullmatch(r"[#:]?[^\W\d][\w .()-]*", text):
        return False
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", text)]
    known = [word in _NAMES or word.removesuffix("s") in _NAMES for word in words]
    if len(words) > 1 and words[-1] in ("id", "ids", "name", "key"):
        return True
    return any(known) and all(k or word in _FILLERS for k, word in zip(known, words, strict=True))


def is_header(
    first: Sequence[str], body: Sequence[Sequence[str]], expected: Collection[str] = ()
) -> bool | None:
    """Whether `first` names the columns of `body`. None where nothing speaks for either."""
    if names_expected(first, expected):
        return True
    body = [row for row in body[:1000] if len(row) >= len(first) and row != first]
    if _is_from_data_frame(first, body):
        return True
    columns = [
        (cell, [row[i] for row in body if row[i].lower() not in _MISSING])
        for i, cell in enumerate(first[:60])
        if cell.lower() not in _MISSING
    ]
    typed = [(cell, below) for cell, below in columns if _mostly_values(below)]
    words_over_values = [cell for cell, _ in typed if not is_value(cell)]
    named = [cell for cell, below in columns if is_name(cell) and not _fits_in(cell, below)]
    if any(is_value(cell) for cell, _ in columns):
        # Years or numbers can be names, but then another cell has to be plainly a name.
        return bool(named) and (
            any(map(is_name, words_over_values)) or _counts_up([c for c in first if is_value(c)])
        )
    if words_over_values:
        return True
    if not columns:
        return False
    if len(named) == len(columns):
        return True
    seen = {cell for row in body for cell in row[:60]}
    if 2 * sum(cell in seen for cell, _ in columns) >= len(columns):
        return False
    if named or (not body and not any(re.search(r"[\d@]", cell) for cell in first)):
        return True if named or _are_letter_names(first) else None
    return _by_shape(columns, first, seen)


def names_expected(row: Sequence[str], expected: Collection[str]) -> bool:
    return not {cell.lower() for cell in row}.isdisjoint(name.lower() for name in expected)


def column_names(cells: Sequence[str]) -> list[str]:
    """Distinct names in any letter case: a blank becomes `column3`, a second `id` `id_2`."""
    cleaned = [re.sub(r"\s*[\r\n\0]\s*", " ", cell).strip() for cell in cells]
    reserved = {name.lower() for name in cleaned}
    names: dict[str, str] = {}
    for position, cell in enumerate(cleaned, 1):
        name = stem = cell or f"column{position}"
        copy = 1
        while name.lower() in names or (name != cell and name.lower() in reserved):
            copy += 1
            name = f"{stem}_{copy}"
        names[name.lower()] = name
    return list(names.values())


def _is_from_data_frame(first: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Whether the row has a blank over row numbers, or has pandas' default names 0, 1, ..."""
    if len(first) < 2 or not body:
        return False
    if first[0]:
        is_over_words = len(body) > 1 and not any(is_value(c) for row in body for c in row[:2])
        return is_over_words and list(first) == list(map(str, range(len(first))))
    index = [int(row[0]) for row in body if re.fullmatch("[0-9]{1,15}", row[0])]
    if len(set(index)) < len(body) or not all(first[1:]):
        return False
    if list(first[1:]) == list(map(str, range(len(first) - 1))):
        return len(first) > 2 or index[0] == 0
    seen = {cell for row in body for cell in row[:60]}
    are_words = not any(is_value(cell) or "@" in cell or cell in seen for cell in first[1:])
    return are_words and (len(first) > 2 or index == list(range(len(index))))


def _mostly_values(cells: list[str]) -> bool:
    return bool(cells) and sum(map(is_value, cells[:100])) >= 0.9 * len(cells[:100])


def _counts_up(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(cells)))


def _shape(text: str) -> str:
    """`Ann Lee` is `Aa Aa`, and `u17` is `a9`."""
    classes = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in text[:60]
    )
    return re.sub(r"(.)\1+", r"\1", "".join(classes))


def _fits_in(cell: str, below: list[str]) -> bool:
    """Whether a name-like cell is one of a series, as `user1` is above `user2` and `user3`."""
    stem = re.sub(r"\d+|(?<=[ _-]).$|(?<=[a-z])[A-Z]$", "", cell)
    return stem != cell and any(other.startswith(stem) for other in below[:100])


def _are_letter_names(cells: Sequence[str]) -> bool:
    joined = "".join(cells).lower()
    return len(joined) == len(cells) and any(names.startswith(joined) for names in _LETTER_NAMES)


def _by_shape(
    columns: list[tuple[str, list[str]]], first: Sequence[str], seen: set[str]
) -> bool | None:
    """For rows of words only: a header is unlike the values under it."""
    if any("@" in cell or "://" in cell or len(cell) > 64 for cell in first):
        return False
    if _are_letter_names(first) and seen and all(len(cell) != 1 for cell in seen):
        return True
    for _, below in columns:
        has_all = [all(re.search(mark, other) for other in below[:100]) for mark in ("@", "://")]
        if len(below) > 1 and any(has_all):
            return True
    unlike = sum(_stands_out(cell, below) for cell, below in columns if below)
    if 2 * unlike > len(columns) or unlike > 1:
        return True
    return False if all(re.search(r"\d", cell) for cell, _ in columns) else None


def _stands_out(cell: str, below: list[str]) -> bool:
    for mark in (r"\d", "@", "^<", "://"):
        if not re.search(mark, cell) and all(re.search(mark, other) for other in below[:100]):
            return True
    counts = Counter(below)
    if len(below) >= 30 and sum(count == 1 for count in counts.values()) < 0.02 * len(below):
        return cell not in counts  # Every value repeats, and this one doesn't.
    shapes = {_shape(other)[:2] for other in below[:100]}
    if "_" in cell and not any("_" in other for other in below):
        return True
    return len(below) >= 3 and len(shapes) == 1 and _shape(cell)[:1] != shapes.pop()[:1]
