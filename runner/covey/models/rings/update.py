"""Reworks only the rings that new, changed or deleted records and expired keys touch.

Those rings are broken up, and their records go through the same steps as in a full build. That is
exact because a run of uses that links lies wholly inside those rings or wholly outside them.
"""

from covey.engines import Row
from covey.models.groups import guards, stable_ids
from covey.models.rings import clock, grouping
from covey.models.rings.settings import RingSettings
from covey.models.run import NeedsFullBuild, Run


def update(run: Run, settings: RingSettings) -> None:
    before = dict(run.state)
    # Records that were left out may be due now, and only a comparison finds them.
    cutoff = clock.cutoff(settings, run.as_of)
    drops_none = not cutoff or cutoff >= (before["newest"] or cutoff)
    only_new = run.has("appended") and not before["left_out"] and drops_none
    rows = "appended" if only_new else "source"
    stable_ids.check_same_reading(
        run, grouping.read_values(run, settings, rows, before["readings"]), rows
    )
    if only_new and settings.merge_rows and _extends_stored_record(run):
        only_new, rows = False, "source"
    survey = _find_changes(run, rows, cutoff)
    newest = clock.latest(clock.stamp(survey["newest"]), before["newest"] if only_new else None)
    grouping.set_clock(run, cutoff, newest, survey["later"])
    if settings.expire and (run.state["as_of"] or "") < (before["as_of"] or ""):
        raise NeedsFullBuild("time went back, which may revive any key")

    removing = not only_new and run.size("removed") > 0
    run.step("rings/update/touched_keys", removing=removing)
    run.step("rings/update/near")
    run.step("rings/update/verdicts")
    run.step("rings/update/old_groups", removing=removing)
    reworked = run.step("rings/update/old_members") + run.size("added")
    stable_ids.check_worth_updating(reworked, run.source_rows, "records")
    if run.step("rings/update/set_aside"):
        if run.step("rings/update/still_set_aside"):
            guards.warn_of_excluded(run, "still_set_aside")
        on = ["id", "id_type"]
        stable_ids.replace_rows(run, "_excluded", gone="set_aside", on=on, new="still_set_aside")

    run.step("rings/update/records", removing=removing)
    grouping.group(run, settings, is_update=True)
    run.step("_members", name="new_members", is_first=False)
    stable_ids.replace_groups(run, "old_groups")
    if settings.expire and run.state["as_of"] != before["as_of"]:
        run.delete("_clock", "groups/all_of", on=["as_of"], rows="_clock")
        run.insert("_clock", "_clock")
    grouping.warn_of_gaps(run, settings, survey)
    run.state["rows"] = run.source_rows


def _extends_stored_record(run: Run) -> bool:
    """Whether an appended row belongs to a stored record, whose other rows must be read too."""
    run.lazy("source_records", rows="appended", rows_before=0)
    return bool(run.one("rings/update/repeated", rows="source_records")["records"])


def _find_changes(run: Run, rows: str, cutoff: str | None) -> Row:
    """Leaves `added`, and `removed` unless the rows are known to be new."""
    only_new = rows == "appended"
    store = run.step if only_new else run.lazy
    store("source_records", rows=rows, rows_before=run.state["rows"] if only_new else 0)
    survey = run.one("survey", rows="source_records", cutoff=cutoff)
    if survey["unnamed"] or survey["surplus"]:
        raise NeedsFullBuild("two IDs are or hash alike")
    if only_new:
        run.step("current_records", name="added", cutoff=cutoff)
        if run.one("rings/update/repeated", rows="added")["records"]:
            raise NeedsFullBuild("two IDs are or hash alike")
    else:
        run.lazy("current_records", cutoff=cutoff)
        changed = run.step("rings/update/changed_nodes")
        stable_ids.check_worth_updating(changed, run.source_rows, "records")
        run.step("rings/update/changed", name="added", rows="current_records")
        run.step("rings/update/changed", name="removed", rows="_members")
    return survey
