"""Finds the tags of a one-hot table: its columns of 0 and 1, True and False, or x and blanks.

    order,tea,jam,rye
    17,1,1,0             {tea, jam}
    18,1,0,1             {tea, rye}

Any other column has to be an ID. Where one may be more than that, the table is refused.
"""

import re

from covey.errors import CoveyError, counted
from covey.kinds.topics.settings import TopicSettings, say_where
from covey.runtime.run import Run

_INDEX_NAME = re.compile(r"(?i)column1|unnamed: 0|index|__index_level_0__")
_ID_NAME = re.compile(rf"{_INDEX_NAME.pattern}|(.*[_ ]|t)?id")
_FEW_ROWS = 5


def tag_columns(run: Run, settings: TopicSettings) -> list[str]:
    """The names of the columns that are tags."""
    names = [name for name in run.columns if name not in (*settings.sets, settings.time)]
    seen = {row["code"]: row["cell_count"] for row in run.rows("build/one_hot_cells", names=names)}
    rows = sum(seen.values()) // len(names)
    # By column: how many cells say yes, and how many say neither yes nor no.
    yeses = {name: seen.get(2 * i, 0) for i, name in enumerate(names)}
    others = {name: seen.get(2 * i + 1, 0) for i, name in enumerate(names)}
    if rows == 2 and yeses[names[0]] == 1 and _ID_NAME.fullmatch(names[0]) and len(names) > 2:
        others[names[0]] = 1  # The rows are numbered 0 and 1.
    tags = [name for name in names if not others[name]]
    rest = [name for name in names if others[name]]
    source = run.columns.source
    if rows > 2 and names[-1] == f"column{len(names)}" and set(others.values()) - {0} == {1}:
        raise CoveyError(
            f"{source} has 0 and 1 under a first row of other values. If that row names the tags, "
            "add --format one-hot. If each line is a set, add --format baskets."
        )
    not_ids = [name for name in rest if not _ID_NAME.fullmatch(name)]
    if sum(bool(yeses[name]) for name in tags) < 2 or len(tags) <= len(not_ids):
        if all(others[name] + yeses[name] < rows for name in names[1:]) and any(yeses.values()):
            raise _mixed(run, (not_ids or names)[-1])
        raise say_where(run.columns)

    distinct = run.one("build/distinct_values", names=rest) if rest else {}
    for i, name in enumerate(rest):
        # Counts such as 2, 0, 1 differ on every row too, but only in a table of a few rows.
        may_count = others[name] + yeses[name] < rows and (rows <= _FEW_ROWS or name != names[0])
        repeats = distinct[f"distinct_{i}"] < rows
        if (may_count and name in not_ids) or (
            repeats and not (settings.sets and _INDEX_NAME.fullmatch(name))
        ):
            raise _mixed(run, name)
    run.note(f"Reading a one-hot table: each of {counted(len(tags), 'column')} is a tag.")
    if ignored := [name for name in not_ids if name != names[0]]:
        run.warn(f"Left out {', '.join(ignored[:20])}. If the tags are there, name it with --tags.")
    return tags


def _mixed(run: Run, name: str) -> CoveyError:
    return CoveyError(
        f'{run.columns.source} is like a one-hot table, but "{name}" holds more than 0 and 1. '
        "If it names each row's set, give it as --set. If it counts, turn its counts into 1. "
        "If it holds the tags as words, give it as --tag or --tags. Otherwise leave it out."
    )
