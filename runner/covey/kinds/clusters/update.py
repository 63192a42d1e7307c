"""Reworks only the clusters that a change touches.

A new link can only merge clusters. So a cluster that loses no link stays *whole*: it enters the
rounds as a single node, however large it is. A cluster that loses a link is *broken*: its IDs are
grouped again from the links that remain. Given the clusters {a, b, c} and {x, y}:

    the link c-x is added      both stay whole, and the rounds see two nodes and one pair
    the link b-c is removed    {a, b, c} is broken and regrouped, and {x, y} is not read at all
"""

from covey.kinds.clusters import grouping, overrides, reading
from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.groups import guards, stable_ids, updates
from covey.runtime.run import NeedsFullBuild, Run


def update(run: Run, settings: ClusterSettings) -> None:
    rows = "appended" if run.has("appended") else "source"
    learned = reading.read_values(run, settings, rows, run.state["readings"])
    updates.check_same_reading(run, learned, rows)
    reading.read_mentions(run, settings, rows)
    if rows == "appended":
        _take_appended_links(run)
    else:
        _compare_links(run)
    _replace_links(run, settings)
    overrides.replace(run)
    _apply_guards(run, settings)
    _find_touched_clusters(run, settings)
    _regroup(run, settings)
    _number_clusters(run, settings)
    _replace_members(run)
    stable_ids.replace_groups(run)
    if _have_overrides_changed(run):
        overrides.warn_of_idle(run)


def _take_appended_links(run: Run) -> None:
    run.step("build/row_links", name="added", rows="appended")
    run.empty("removed", like="_links")


def _compare_links(run: Run) -> None:
    run.step("build/row_links", name="current", rows="source")
    run.step("update/unmatched", name="added", table="current", other="_links")
    run.step("update/unmatched", name="removed", table="_links", other="current")
    run.forget("current")


def _replace_links(run: Run, settings: ClusterSettings) -> None:
    added, removed = run.size("added"), run.size("removed")
    updates.check_worth_updating(added + removed, run.state["link_rows"] + added, "links")
    run.state["link_rows"] += added - removed
    run.delete("_links", "removed", on=["low", "high", *settings.link_details])
    run.insert("_links", "added")


def _apply_guards(run: Run, settings: ClusterSettings) -> None:
    """Judges again the IDs at the ends of the changed links."""
    run.step("update/changed_nodes", with_overrides=_have_overrides_changed(run))
    run.step("update/known_ids")
    run.step("update/ids", with_overrides=_have_overrides_changed(run))
    if grouping.has_shared_nodes(run, settings, "ids"):
        raise NeedsFullBuild("a new ID hashes like another")
    if run.step("build/excluded_ids"):
        guards.warn_of_excluded(run, "excluded_ids")
    run.delete("_excluded", "known_ids", on=["node"])
    run.insert("_excluded", "excluded_ids")


def _have_overrides_changed(run: Run) -> bool:
    return run.has("changed_overrides") and run.size("changed_overrides") > 0


def _find_touched_clusters(run: Run, settings: ClusterSettings) -> None:
    run.step("update/reached_members")
    run.step("update/old_groups")
    if overrides.are_any(run) and not settings.unique:  # Which breaks whole components anyway.
        run.step("update/split_groups", name="old_groups")
    share = run.one("update/reworked_share")
    updates.check_worth_updating(share["reworked"], share["members"], "IDs")
    if share["reworked"]:
        run.step("update/old_members")
    else:
        run.empty("old_members", like="_members")
    run.step("update/anchors")


def _regroup(run: Run, settings: ClusterSettings) -> None:
    may_be_joined = run.step("update/unplaced_ids") and _have_overrides_changed(run)
    if run.size("removed") or run.size("old_members") or may_be_joined:
        run.step("update/links_to_group")
        run.step("update/ids_to_group")
    else:
        run.alias("links_to_group", of="added")
        run.alias("ids_to_group", of="unplaced_ids")
    run.step("build/pairs", inline=True, any_excluded=True)
    overrides.add_joins(run)
    run.step("update/shrunk_pairs", name="pairs", inline=True)
    grouping.label_ids(run, settings)
    run.step("build/grouped_ids", inline=True)
    run.step("build/traced_members")
    run.step("update/whole_clusters")


def _number_clusters(run: Run, settings: ClusterSettings) -> None:
    grouping.find_bases(run, settings, "traced_members", inline=True)
    run.step("update/merged_groups", name="new_groups")
    run.step("groups/build/overlaps", inline=True)
    run.step("update/all_overlaps", name="overlaps", inline=True)
    stable_ids.number_groups(run, settings.base_order, typed=not settings.only_type)


def _replace_members(run: Run) -> None:
    run.step("build/members", name="new_members", inline=True)
    run.step("update/moved_members")
    run.step("update/vacated_groups")
    run.delete("_members", "vacated_groups", on=["group_id"])
    run.insert("_members", "new_members")
    run.insert("_members", "moved_members")
