"""What a build of clusters reports."""

from covey.errors import counted
from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.groups import guards
from covey.runtime.run import Run
from covey.runtime.summary import Listing, Summary
from covey.templates import literal

_HUB_SAMPLE = 400_000  # Links to look at when guessing which IDs have the most.


def summarise(run: Run, settings: ClusterSettings) -> Summary:
    totals = run.one("groups/summary/totals")
    largest = run.rows("summary/largest")
    if guards.is_suspicious(totals):
        one_in = max(1, run.size("_links") // _HUB_SAMPLE)
        hubs = run.rows("summary/hubs", group_id=largest[0]["cluster_id"], one_in=one_in)
        guards.warn_of_giant(run, totals, "cluster", hubs, typed=not settings.only_type)
    query = f"from {run.model}.excluded"
    if largest:
        query = f"from {run.model}.cluster_of({literal(largest[0]['base_id'])}) limit 20"
    else:
        run.warn("Every ID was blank or excluded, so there are no clusters.")
    return Summary(
        f"{counted(totals['groups'], 'cluster')} of {counted(totals['members'], 'ID')}; "
        f"the largest has {totals['largest']:,}",
        query,
        run.rows("runtime/histogram", table="_groups"),
        [Listing("Largest clusters", largest)],
    )
