"""Tells which two columns hold an edge's ends, and which hold those ends' types.

A wrong choice gives a wrong answer that looks right. So a column that describes its row, with a
number, score, length, label or time, is never an end, and a choice among equals is called a guess.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

Pair = tuple[str, str]
Rows = Sequence[Mapping[str, Any]]


def _listed(text: str) -> list[str]:
    return text.split()


# The words that tell the two ends apart in names that are otherwise alike: `src_ip` and `dst_ip`.
_CLEAR_MARKS = _listed("""
    source:target src:dst src:dest from:to src:tgt source:destination source:dest origin:destination
    origin:dest sender:recipient sender:receiver subject:object head:tail parent:child u:v
    follower:followee
""")
# These tell other things apart as well, as in `address_1` and `address_2`.
_VAGUE_MARKS = _listed("l:r left:right a:b 1:2 start:end out:in x:y")
_ID_WORDS = frozenset(_listed("id ids uid uuid key node nodeid vertex vid v"))
_TYPE_WORDS = frozenset(_listed("type dataset namespace"))
# A name that ends in one of these describes its row: `match_weight`, but not `weight_class_id`.
_DETAIL_WORDS = _TYPE_WORDS | frozenset(
    _listed("""
    weight weights score probability prob similarity confidence length distance dist cost km metres
    meters miles minutes seconds duration label labels relation relationship predicate interaction
    time timestamp date datetime at ts
""")
)
_INDEX_NAME = re.compile(
    r"unnamed \d+|(index|level|index level)( \d+)?|(edge|link|rel|relationship) id"
    r"|row ?(id|nr|no|num|number|index|names?)"
)
_NUMBERED_NAME = re.compile(r"(column|col|c|v|x)? ?\d*")  # What a column without a name is given.
_TIME = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?|\d\d?[/.]\d\d?[/.]\d{4}( .*)?")
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*([eE]-?\d+)?|-?\d[eE]-\d+")


class Choice(NamedTuple):
    pair: Pair
    rivals: list[str]  # The other columns that could as well have been chosen.


class _Twins(NamedTuple):
    """Two columns whose names differ only by a pair of marks, as `rec_id_l` and `rec_id_r` do."""

    pair: Pair
    marks: str
    shared: frozenset[str]  # The other words of the names.


def choose(names: Sequence[str], sample: Rows) -> Choice | None:
    """The likeliest ends, given the columns' names and first rows. None if there are no two."""
    possible = _possible_ends(names, sample)
    twins = [found for found in _twins(names) if not found.shared & _DETAIL_WORDS]
    ranked = sorted((rank, found.pair) for found in twins if (rank := _rank(found, possible)))
    if ranked:
        (strength, _), pair = ranked[0]
        if strength < 4:
            equals = [name for (other, _), rival in ranked if other == strength for name in rival]
            return Choice(pair, [name for name in equals if name not in pair])
    elif len(possible) < 2:
        return None
    else:
        pair = possible[0], possible[1]
    # Without a header, numbers after the first two columns are by custom weights.
    rivals = [
        name
        for name in possible
        if name not in pair and not (_is_numbered(name) and _holds(sample, name, int | float))
    ]
    return Choice(pair, rivals)


def is_matrix(names: Sequence[str], sample: Rows) -> bool:
    """Whether a first column of names stands beside several that hold only 0 and 1."""
    cells = {
        row[name] if isinstance(row[name], int | float) else ""
        for row in sample
        for name in names[1:]
    }
    return len(names) > 2 and cells == {0, 1} and _holds(sample, names[0], str)


def type_columns(pair: Pair, names: Sequence[str]) -> Pair | None:
    """The columns that say where each ID is from: `source_dataset_l` beside `unique_id_l`."""
    marks = {found.marks for found in _twins(pair)}
    for found in _twins(names):
        if found.marks in marks and found.shared & _TYPE_WORDS and not {*found.pair} & {*pair}:
            described = found.shared - _TYPE_WORDS - _ID_WORDS - {"source", *_words(pair[0])}
            if not described:  # As it would be by `account_type_l`, which is about something else.
                is_reversed = next(_twins(pair)).pair != pair
                return (found.pair[1], found.pair[0]) if is_reversed else found.pair
    return None


def id_spaces(pair: Pair) -> Pair | None:
    """The two types in a header for Neo4j's import, such as `:START_ID(User),:END_ID(Shop)`."""
    one, other = (re.search(r":(?:START|END)_ID\((.+)\)$", name) for name in pair)
    return (one[1], other[1]) if one and other and one[1] != other[1] else None


def _rank(twins: _Twins, possible: list[str]) -> tuple[int, int] | None:
    """How surely these are the ends, from 1 for the surest. Then where they stand."""
    is_clear = twins.marks in _CLEAR_MARKS
    place = min((possible.index(name) for name in twins.pair if name in possible), default=0)
    if is_clear and not twins.shared:
        return 1, (_CLEAR_MARKS.index(twins.marks))
    if twins.shared & _ID_WORDS and not twins.shared & {"cluster", "tf"}:
        return (2 if twins.shared <= _ID_WORDS | {"unique"} else 3), place
    if all(name.startswith("_") for name in twins.pair):  # Neo4j's `_start` and `_end`.
        return 2, place
    if {*twins.pair} <= {*possible} and place < (2 if is_clear or not twins.shared else 1):
        return None if twins.marks == "x:y" and not twins.shared else (4, place)
    return None


def _twins(names: Sequence[str]) -> Iterator[_Twins]:
    by_words = {_words(name): name for name in reversed(names)}
    for name in names:
        words = _words(name)
        for marks in () if _is_numbered(name) else (*_CLEAR_MARKS, *_VAGUE_MARKS):
            first, second = marks.split(":")
            for place in (place for place, word in enumerate(words) if word == first):
                if twin := by_words.get((*words[:place], second, *words[place + 1 :])):
                    yield _Twins((name, twin), marks, frozenset(words[:place] + words[place + 1 :]))


def _words(name: str) -> tuple[str, ...]:
    """`FromNodeId` is from, node and id. Neo4j's `:START_ID(User)` is start and id."""
    name = re.sub(r".*:((?:START|END)_ID).*", r"\1", name)
    name = re.sub(r"(?i)^(from|to|source|target|src|dst)(?=node|id$)", r"\1 ", name)
    return tuple(w.lower() for w in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+", name))


def _is_numbered(name: str) -> bool:
    return bool(_NUMBERED_NAME.fullmatch(" ".join(_words(name)))) and name.lower() not in "cvx"


def _possible_ends(names: Sequence[str], sample: Rows) -> list[str]:
    named = [name for name in names if not _is_named_as_detail(name)]
    possible = [name for name in named if not _holds_details(sample, name)]
    if len(possible) < 2 and len(names) == 2:
        possible = named  # Section numbers such as 7.1 and days are IDs too, where nothing else is.
    if len(possible) > 2 and possible[0] == names[0] and _is_row_number(sample, possible[:3]):
        return possible[1:]
    if len(names) == 2 and _is_numbered(names[0]) and not _is_numbered(names[1]):
        return possible[1:]  # A list of values, written with its index.
    return possible


def _is_named_as_detail(name: str) -> bool:
    words = _words(name)
    return bool(_INDEX_NAME.fullmatch(" ".join(words))) or bool({*words[-1:]} & _DETAIL_WORDS)


def _is_row_number(sample: Rows, first_three: Sequence[str]) -> bool:
    """Whether the first of three columns numbers the rows, and so the next two are the ends."""
    name, one, other = first_three
    if _is_numbered(name) or name in ("X", "row"):
        if not _is_numbered(one):
            return True  # pandas and R leave only the index without a name.
    elif _words(name) != ("id",):
        return False
    values = [row[name] for row in sample]
    counts_up = values in (list(range(len(values))), list(range(1, len(values) + 1)))
    return counts_up and _holds(sample, one, str) and _holds(sample, other, str)


def _holds_details(sample: Rows, name: str) -> bool:
    """Whether most of a column's first values are fractions, times or truth values."""
    values = [row[name] for row in sample if row[name] is not None]
    return 2 * sum(map(_is_detail, values)) > len(values)


def _is_detail(value: object) -> bool:
    if isinstance(value, float | Decimal):
        return value == value and value % 1 != 0
    if isinstance(value, str):
        return bool(_TIME.fullmatch(value) or _FRACTION.fullmatch(value))
    return isinstance(value, bool | date | list | dict)


def _holds(sample: Rows, name: str, kind: Any) -> bool:
    return all(row[name] is None or isinstance(row[name], kind) for row in sample)
