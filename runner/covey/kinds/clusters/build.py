"""A full build of clusters: the connected components of the pairs of IDs in a source.

Take four logins, with `--key cookie --key login`:

    cookie  login
    c1      ann         1. Each row links its IDs: c1-ann, c2-ann, c2-unknown, c3-bob.
    c2      ann         2. The guards exclude `unknown`, a placeholder, and with it c2-unknown.
    c2      unknown     3. The remaining links label each ID: {ann, c1, c2} and {bob, c3}.
    c3      bob         4. Each label becomes a cluster, with a base (ann, bob) and an ID (1, 2).

Step 3 is in `runtime/components.py`, and step 4 in `kinds/groups/stable_ids.py`.
"""

from covey.errors import counted
from covey.kinds.clusters import grouping, overrides, reading
from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.groups import cleaning, guards, nodes, stable_ids
from covey.runtime.run import Run


def build(run: Run, settings: ClusterSettings) -> None:
    run.state |= cleaning.prepare(run, settings)
    run.state |= reading.read_values(run, settings, "source", {})
    for _ in nodes.salts(run):
        _link_ids(run, settings)
        _group_ids(run, settings)
        if run.is_first:
            _number_first_clusters(run, settings)
        else:
            _number_clusters(run, settings)
        if _each_id_has_its_own_node(run, settings):
            break
    stable_ids.keep_groups(run)
    _warn_of_unused_links(run, settings)
    overrides.warn_of_idle(run)


def _link_ids(run: Run, settings: ClusterSettings) -> None:
    reading.read_mentions(run, settings, "source")
    run.step("build/ids", inline=_labels_list_ids(run, settings))
    run.state["link_rows"] = run.keep("build/row_links", name="_links", rows="source")
    run.keep("build/excluded_ids", name="_excluded")
    overrides.keep(run, settings)


def _group_ids(run: Run, settings: ClusterSettings) -> None:
    any_excluded = run.size("_excluded") > 0
    run.alias("links_to_group", of="_links")
    run.step("build/ids_to_group", inline=True, any_excluded=any_excluded)
    run.step("build/pairs", inline=True, any_excluded=any_excluded)
    overrides.add_joins(run)
    grouping.label_ids(run, settings)
    if _labels_list_ids(run, settings):
        run.step("build/roots")
        run.step("build/grouped_integers", name="grouped_ids", inline=True)
    else:
        run.step("build/grouped_ids", inline=not run.is_first)
    run.forget("labels", "ids_to_group", "ids")


def _number_first_clusters(run: Run, settings: ClusterSettings) -> None:
    grouping.find_bases(run, settings, "grouped_ids", inline=True)
    stable_ids.number_first_groups(run, settings.base_order)


def _number_clusters(run: Run, settings: ClusterSettings) -> None:
    with cleaning.allowed(run, settings):
        stable_ids.recall_groups(run, typed=True)
    run.step("build/traced_members")
    run.forget("grouped_ids")
    grouping.find_bases(run, settings, "traced_members", inline=False)
    stable_ids.find_overlaps(run, typed=True)
    stable_ids.number_groups(run, settings.base_order, typed=not settings.only_type)


def _labels_list_ids(run: Run, settings: ClusterSettings) -> bool:
    """Whether the IDs can be taken from the labels, which saves a search for the distinct ones."""
    is_plain = not (settings.has_guards or overrides.are_any(run))
    return is_plain and grouping.ids_are_nodes(run, settings)


def _each_id_has_its_own_node(run: Run, settings: ClusterSettings) -> bool:
    if grouping.ids_are_nodes(run, settings):
        return True
    if run.size("_excluded") and grouping.has_shared_nodes(run, settings, "_excluded"):
        return False
    # A node is kept out, or is its cluster's smallest, or has a label: just one of the three.
    kept_out = run.size("_excluded") - overrides.count_joined_excluded(run)
    clusters = run.size("sorted_groups" if run.is_first else "numbered")
    return kept_out + clusters + run.size("labels") == run.size("ids")


def _warn_of_unused_links(run: Run, settings: ClusterSettings) -> None:
    if run.size("_excluded") or (settings.unique and run.has("refused")):
        run.step("views/excluded", inline=True)
        guards.warn_of_excluded(run, "excluded")
    if settings.min_score is not None and (pairs := run.one("build/unscored")["pairs"]):
        run.warn(f"{counted(pairs, 'pair')} with a blank score linked nothing.")
