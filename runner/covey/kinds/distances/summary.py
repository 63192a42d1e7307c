"""What a build of distances reports."""

from covey.errors import counted
from covey.kinds.distances.settings import DistanceSettings
from covey.runtime.run import Run
from covey.runtime.summary import Listing, Summary
from covey.templates import literal


def summarise(run: Run, settings: DistanceSettings) -> Summary:
    counts = run.one("summary/counts")
    size = run.state["sketch_size"]
    answers = "Every distance is exact"
    if size:
        answers = f"Distances are bounds, from sketches of up to {size:,} entries"
    return Summary(
        f"{counted(run.size('_ids'), 'node')} and {counted(run.size('_edges'), 'edge')} "
        f"in {counted(counts['components'], 'component')}. {answers}",
        f"from {run.model}.route({literal(counts['source'])}, {literal(counts['target'])})",
        listings=[Listing("Most important nodes", run.rows("summary/important_nodes"))],
    )
