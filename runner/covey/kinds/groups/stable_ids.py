"""Gives each group an ID that lasts, and records what became of the old ones.

Each old group has one heir among the new groups: the one with its longest-held member. A new group
takes the oldest ID that it inherits, or else a new one. Suppose that these groups are stored, and
that a joined before b:

    stored   1 = {a, b}   2 = {c}   3 = {d}
    now      {a}          {b}       {c, d}
    IDs      1            4         2          history: 4 split from 1; 3 merged into 2

Until it has an ID, a new group is known by its `label`, which is its smallest node.

A server follows the same rule as rows arrive. The IDs that it has given stand (`given_ids.sql`).
"""

from collections.abc import Sequence

from covey.runtime.run import Run


def number_first_groups(run: Run, order: Sequence[str]) -> None:
    """Leaves `numbered`: the rows of `new_groups`, numbered in the order of those columns."""
    run.state["last_id"] = run.step("groups/build/sorted_groups", order=order)
    run.step("groups/build/first_numbers", name="numbered", inline=True, order=order)


def number_groups(run: Run, order: Sequence[str], *, typed: bool = False) -> None:
    """Leaves `numbered` and `events`, from `new_groups`, `old_groups` and their `overlaps`.

    `typed` says that `traced_members` has IDs of several types.
    """
    assert run.previous
    stored_id = last_id = run.previous["last_id"]
    with_given = run.has("unfolded")
    if with_given:
        run.step("groups/build/given_ids", typed=typed)
        last_id = max(last_id, _last_id(run, "given_ids"))
    run.step("groups/build/shares", order=order, with_given=with_given)
    run.step("groups/build/numbered", order=order, last_id=last_id, with_given=with_given)
    run.step("groups/build/events", stored_id=stored_id, with_given=with_given)
    run.state["last_id"] = max(last_id, _last_id(run, "numbered"))


def recall_groups(run: Run, *, typed: bool) -> None:
    """Leaves `old_groups` and `old_members` for a rebuild: all that are stored."""
    assert run.previous
    run.alias("old_groups", of="_groups")
    rules = ["integer_ids", "id_rules", *["spellings"] * typed]
    if all(run.previous.get(name) == run.state[name] for name in rules):
        run.alias("old_members", of="_members")
    else:
        run.step("groups/build/respelled_members", typed=typed)
        run.step("groups/build/united_members", name="old_members", typed=typed)


def find_overlaps(run: Run, *, typed: bool) -> None:
    """Leaves `overlaps`, from `traced_members`."""
    if run.has("respelled_members"):
        run.step("groups/build/respelled_overlaps", name="overlaps", inline=True, typed=typed)
    else:
        run.step("groups/build/overlaps", inline=True)


def keep_groups(run: Run) -> None:
    """Stores the members, groups, history and changes of a full build."""
    if run.is_first:
        run.keep("build/first_members", name="_members")
        run.keep("groups/build/empty_history", name="history")
        run.keep("empty/_changes")
    else:
        assert run.earlier
        run.keep("build/members", name="_members")
        run.keep("groups/build/history")
        _find_changes(run)
        has_earlier = "_changes" in run.earlier.objects  # Not after Covey 1.0.0.
        run.keep("groups/build/changes", name="_changes", has_earlier=has_earlier)
    run.keep("build/groups", name="_groups")


def replace_groups(run: Run) -> None:
    """Puts an update's groups in the place of the old ones, and records what became of them."""
    _find_changes(run)
    run.insert("_changes", "new_changes")
    run.delete("_groups", "old_groups", on=["group_id"])
    run.insert("_groups", "group_rows")
    run.insert("history", "events")


def _last_id(run: Run, rows: str) -> int:
    return int(run.one("groups/build/last_id", rows=rows)["group_id"])


def _find_changes(run: Run) -> None:
    assert run.earlier
    run.step("build/groups", name="group_rows", inline=True)
    run.step("build/new_changes", inline=True, earlier=run.earlier.settings)
