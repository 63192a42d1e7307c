"""What a build of topics reports."""

from itertools import groupby

from covey.engines import Row
from covey.errors import counted
from covey.kinds.topics.settings import TopicSettings
from covey.runtime.run import Run
from covey.runtime.summary import Listing, Summary
from covey.templates import literal

_TOPICS_SHOWN = 10
_TAGS_SHOWN = 6
_ASSOCIATIONS_SHOWN = 8


def summarise(run: Run, settings: TopicSettings) -> Summary:
    members = run.rows("summary/best", topics=_TOPICS_SHOWN)
    best = []
    for topic_id, group in groupby(members, lambda row: row["topic_id"]):
        rows = list(group)
        names = [str(row["tag"]) for row in rows[:_TAGS_SHOWN]] + ["…"] * (len(rows) > _TAGS_SHOWN)
        size, coherence = rows[0]["size"], round(rows[0]["coherence"], 2)
        best.append(
            {"topic_id": topic_id, "size": size, "coherence": coherence, "tags": ", ".join(names)}
        )
    run.step("summary/distinct_sizes", inline=True)
    distinct = run.state["distinct_topics"]
    copies = run.size("topics") - distinct
    listings = [
        Listing("Most coherent distinct topics", best),
        Listing("Strongest associations", _strongest_associations(run)),
    ]
    return Summary(
        counted(distinct, "distinct topic")
        + (f" and {counted(copies, 'near-copy', 'near-copies')}" if copies else "")
        + f" from {counted(run.size('tags'), 'tag')} in {counted(run.state['sets'], 'set')}",
        f"from {run.model}.recommend({literal([row['tag'] for row in members[:1]])})",
        run.rows("runtime/histogram", table="distinct_sizes"),
        [listing for listing in listings if listing.rows],
    )


def _strongest_associations(run: Run) -> list[Row]:
    return [
        row
        | {
            "support": f"{row['support']:.2%}",
            "confidence": f"{row['confidence']:.0%}",
            "lift": round(row["lift"], 2),
        }
        for row in run.rows("summary/associations", shown=_ASSOCIATIONS_SHOWN)
    ]
