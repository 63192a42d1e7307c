"""Reworks only the rings that new, changed or deleted records and expired keys touch.

Those rings are broken up, and their records go through the same steps as in a full build. Given the
rings {1, 2} on card A and {3} on card B, a new order 4 on card A touches only the first: 1, 2 and 4
are grouped again, and 3 is not. That is exact, because the records that one key links all lie in
one ring, so they are all regrouped or all left alone.

One large ring that only gains records stays *whole*. The records that its keys attach to it are
grouped without it, and its stored figures are then added to theirs.
"""

from covey.engines import Row
from covey.kinds.groups import guards, stable_ids, updates
from covey.kinds.rings import arrivals, clock, grouping, reading, reviews
from covey.kinds.rings.settings import RingSettings
from covey.runtime.run import NeedsFullBuild, Run

LEAST_WHOLE_SIZE = 5_000  # A smaller ring is regrouped in less time than those steps take.
_SHARED_NODE = "two IDs are or hash alike"


def update(run: Run, settings: RingSettings) -> None:
    cutoff = clock.cutoff(settings, run.as_of)
    rows = "appended" if _only_appended_rows_matter(run, cutoff) else "source"
    learned = reading.read_values(run, settings, rows, run.state["readings"])
    updates.check_same_reading(run, learned, rows)
    if rows == "appended" and not _extends_stored_record(run, settings):
        survey = _take_appended_records(run, cutoff)
    else:
        survey = _compare_records(run, cutoff)
    _move_clock(run, settings, cutoff, survey)
    _find_touched_rings(run, settings, with_reviews=reviews.replace(run))
    _apply_guards(run)
    _regroup(run, settings)
    _replace_members(run)
    stable_ids.replace_groups(run)
    reading.warn_of_gaps(run, settings, survey)
    run.state["rows"] = run.source_rows
    arrivals.update(run, settings)


def _only_appended_rows_matter(run: Run, cutoff: str | None) -> bool:
    """Not so if the as-of time left records out, or now does: only a comparison finds those."""
    drops_none = not cutoff or cutoff >= (run.state["newest"] or cutoff)
    return run.has("appended") and not run.state["left_out"] and drops_none


def _extends_stored_record(run: Run, settings: RingSettings) -> bool:
    """Whether an appended row belongs to a stored record, whose other rows must be read too."""
    if not settings.merge_rows:
        return False
    run.step("build/source_records", inline=True, rows="appended", rows_before=0)
    return bool(run.one("update/repeated", rows="source_records")["records"])


def _take_appended_records(run: Run, cutoff: str | None) -> Row:
    run.step("build/source_records", rows="appended", rows_before=run.state["rows"])
    survey = _survey(run, cutoff)
    run.step("build/current_records", name="added", cutoff=cutoff)
    if run.one("update/repeated", rows="added")["records"]:
        raise NeedsFullBuild(_SHARED_NODE)
    run.empty("removed", like="_members")
    return survey | {"newest": clock.latest(survey["newest"], run.state["newest"])}


def _compare_records(run: Run, cutoff: str | None) -> Row:
    is_cheap = not run.state["spellings"]  # To work out again in each step that reads it.
    run.step("build/source_records", inline=is_cheap, rows="source", rows_before=0)
    survey = _survey(run, cutoff)
    run.step("build/current_records", inline=True, cutoff=cutoff)
    updates.check_worth_updating(run.step("update/changed_nodes"), run.source_rows, "records")
    run.step("update/changed", name="added", rows="current_records")
    run.step("update/changed", name="removed", rows="_members")
    return survey


def _survey(run: Run, cutoff: str | None) -> Row:
    survey = run.one("build/survey", rows="source_records", cutoff=cutoff)
    if survey["unnamed"] or survey["surplus"]:
        raise NeedsFullBuild(_SHARED_NODE)
    return survey | {"newest": clock.stamp(survey["newest"])}


def _move_clock(run: Run, settings: RingSettings, cutoff: str | None, survey: Row) -> None:
    before = run.state["as_of"]
    clock.set_as_of(run, cutoff, survey["newest"], survey["later"])
    if not settings.depends_on_clock or run.state["as_of"] == before:
        return
    if (run.state["as_of"] or "") < (before or ""):
        raise NeedsFullBuild("time went back, which may change any ring")
    run.step("build/clock", inline=True)
    run.delete("_clock", "_clock", on=["as_of"])
    run.insert("_clock", "clock")


def _find_touched_rings(run: Run, settings: RingSettings, *, with_reviews: bool) -> None:
    run.step("update/touched_keys")
    run.step("update/stored_uses")
    run.step("update/verdicts")
    run.step("update/old_groups", with_reviews=with_reviews)
    if _keeps_a_ring_whole(run, settings):
        run.step("update/regrouped_rings")
    else:
        run.alias("regrouped_rings", of="old_groups")
    reworked = run.step("update/old_members") + run.size("added")
    updates.check_worth_updating(reworked, run.source_rows, "records")


def _keeps_a_ring_whole(run: Run, settings: RingSettings) -> bool:
    """Leaves `whole_ring` and `attached` if so. `arrivals` replays all of a touched ring."""
    if settings.arrivals or not run.step("update/whole_ring", least_size=LEAST_WHOLE_SIZE):
        return False
    if not run.step("update/attached"):
        run.forget("attached")
    return run.has("attached")


def _apply_guards(run: Run) -> None:
    if not run.step("update/ever_excluded"):
        return
    if run.step("update/now_excluded"):
        guards.warn_of_excluded(run, "now_excluded")
    run.delete("_excluded", "ever_excluded", on=["id", "id_type"])
    run.insert("_excluded", "now_excluded")


def _regroup(run: Run, settings: RingSettings) -> None:
    run.step("update/records")
    run.step("build/shared_keys", inline=True)
    run.step("update/stored_verdicts", name="shared_keys")
    grouping.group_records(run)
    grouping.number_rings(run, settings)


def _replace_members(run: Run) -> None:
    run.step("build/members", name="new_members", inline=True)
    run.delete("_members", "regrouped_rings", on=["group_id"])
    if run.has("attached") and run.step("update/moved_members"):
        run.delete("_members", "whole_ring", on=["group_id"])
        run.insert("_members", "moved_members")
    run.insert("_members", "new_members")
