"""What a build of rings reports."""

from covey.errors import counted
from covey.kinds.groups import guards
from covey.kinds.rings.settings import RingSettings
from covey.runtime.run import Run
from covey.runtime.summary import Listing, Summary
from covey.templates import literal


def summarise(run: Run, settings: RingSettings) -> Summary:
    totals = run.one("groups/summary/totals")
    decisions = run.one("summary/decisions")
    largest = run.rows("summary/largest")
    if guards.is_suspicious(totals):
        hubs = run.rows("summary/hubs", group_id=largest[0]["ring_id"])
        guards.warn_of_giant(run, totals, "ring", hubs, typed=True)
    headline = (
        f"{counted(totals['groups'], 'ring')} of {counted(totals['members'], 'record')}; "
        f"{decisions['shared']:,} with several, the largest with {totals['largest']:,}"
    )
    query = f"from {run.model}.rings"
    if settings.halt or settings.review:
        headline += f"; {decisions['halt']:,} to halt and {decisions['review']:,} to review"
        query += " where decision <> 'allow' order by size desc"
    elif largest:
        query = f"from {run.model}.ring_of({literal(largest[0]['root_id'])}) limit 20"
    if settings.expire and run.state["as_of"]:
        run.note(f"Keys expire as of {run.state['as_of'][:19]} UTC; --as-of sets another time.")
    histogram = run.rows("runtime/histogram", table="_groups")
    return Summary(headline, query, histogram, [Listing("Largest rings", largest)])
