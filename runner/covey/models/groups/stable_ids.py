"""Gives each group an ID that lasts, and records what became of the old ones."""

from collections.abc import Callable, Sequence
from typing import Any

from covey.errors import CoveyError
from covey.models.run import NeedsFullBuild, Run

_MAX_SALTS = 8


def number_parts(run: Run, order: Sequence[str]) -> None:
    """Leaves `numbered`: the rows of `parts` with a group_id; `order` sorts them by base.

    After a first build this also reads `units` (label, size, old_id, held_since) and `old_groups`,
    and leaves `events`.
    """
    last_id = run.previous["last_id"] if run.previous else 0
    if run.previous:
        run.step("groups/shares", order=order)
    count = run.step("groups/numbered", order=order, last_id=last_id, is_first=not run.previous)
    if run.previous:
        run.step("groups/events")
        count = max(last_id, run.one("groups/last_id")["group_id"])
    run.state["last_id"] = count


def recall_groups(run: Run) -> None:
    """Makes every stored group an old one, for a full build."""
    if not run.previous:
        return
    run.alias("old_groups", of="_groups")
    if all(run.previous.get(name) == run.state[name] for name in ("integer_ids", "id_rules")):
        run.alias("old_members", of="_members")
    else:
        run.step("groups/respelled_members", name="old_members", typed=run.kind == "clusters")


def keep_groups(run: Run) -> None:
    """Stores the tables of a full build."""
    is_first = not run.previous
    run.keep("_members", is_first=is_first, anchored=False)
    run.keep("_groups")
    run.keep("groups/history", is_first=is_first)


def replace_groups(run: Run, vacated: str) -> None:
    """Puts an update's `new_members` and groups in the place of the old ones."""
    replace_rows(run, "_members", gone=vacated, on=["group_id"], new="new_members")
    if run.size("old_groups"):
        run.delete("_groups", "groups/all_of", on=["group_id"], rows="old_groups")
    run.insert("_groups", "_groups")
    if run.size("events"):
        run.insert("history", "groups/all_of", rows="events")


def replace_rows(run: Run, table: str, *, gone: str, on: Sequence[str], new: str) -> None:
    if run.has(gone) and run.size(gone):
        run.delete(table, "groups/all_of", on=on, rows=gone)
    if run.size(new):
        run.insert(table, "groups/all_of", rows=new)


def find_salt(run: Run, nodes_are_distinct: Callable[[], bool]) -> None:
    """Tries salts until no two IDs share a node."""
    for salt in range(_MAX_SALTS):
        run.state["salt"] = salt
        if nodes_are_distinct():
            return
    raise CoveyError(f"The IDs still collide after {_MAX_SALTS} different hashes.")


def check_worth_updating(changed: int, total: int, what: str) -> None:
    if 2 * changed > total:
        raise NeedsFullBuild(f"that touches most of the {what}")


def check_same_reading(run: Run, learned: dict[str, Any], rows: str) -> None:
    """An update can't go on where the stored values would now be read another way."""
    if rows == "appended":  # New integers fit among old text.
        learned["integer_ids"] &= run.state["integer_ids"]
    if any(value != run.state[name] for name, value in learned.items()):
        raise NeedsFullBuild("its values are now written another way")
