"""Puts the coherence search behind UDFs, and runs the steps that call them."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from covey.engines import Udf
from covey.errors import CoveyError
from covey.kernels.runtime import Stop, new_stop
from covey.kernels.topics import search
from covey.kernels.topics.folding import fold
from covey.kernels.topics.graph import Sets, starts_of, undirected
from covey.runtime.run import Run

# Importances that are equal but for rounding error must sort as ties.
_DIGITS = 10
_WEIGHTS = "STRUCT(coherence DOUBLE, members STRUCT(tag_no INTEGER, importance DOUBLE)[])"


def as_sets(lists: pa.Array) -> Sets:
    sizes = lists.value_lengths().to_numpy()
    return Sets(starts_of(sizes), lists.flatten().to_numpy().astype(np.int64))


@dataclass(frozen=True)
class SearchUdfs:
    """The UDFs, as methods, so that an engine can pickle them with their graph."""

    search: search.Search
    threads: int
    stop: Stop

    def climb(self, seeds: pa.Array) -> pa.Array:
        """For each pair of tags, the topic that the search reaches from it."""
        pairs = as_sets(seeds).tags.reshape(-1, 2)
        try:
            found = self.search.topics(pairs, self.threads, self.stop)
        except search.TopicTooLarge:
            raise CoveyError(
                f"More than {search.MAX_TOPIC_SIZE} tags all go together, which is too many for "
                "one topic. Lower --max-set-size, or raise --min-count or --min-consistency."
            ) from None
        return pa.ListArray.from_arrays(found.starts.astype(np.int32), found.tags.astype(np.int32))

    def weigh(self, lists: pa.Array) -> pa.Array:
        """For each topic, its coherence and the importance of each of its tags."""
        topics = as_sets(lists)
        importances = self.search.importances(topics, self.stop).round(_DIGITS)
        members = pa.StructArray.from_arrays(
            [topics.tags.astype(np.int32), importances], ["tag_no", "importance"]
        )
        return pa.StructArray.from_arrays(
            [
                np.minimum.reduceat(importances, topics.starts[:-1]),
                pa.ListArray.from_arrays(topics.starts.astype(np.int32), members),
            ],
            ["coherence", "members"],
        )


def find_topics(run: Run) -> None:
    """Searches from each pair in `scored`, and leaves the topics in `memberships`."""
    pairs, stop = run.fetch("scored"), new_stop()
    tag_a, tag_b, npmi = (pairs[name].to_numpy() for name in ("a", "b", "npmi"))
    graph = undirected(tag_a, tag_b, npmi, run.size("vocabulary"))
    udfs = SearchUdfs(search.Search(graph), run.threads, stop)
    run.step("build/seeds")
    with run.udf(Udf("covey_climb", udfs.climb, ("INTEGER[]",), "INTEGER[]", stop)):
        run.step("build/found_topics")
    with run.udf(Udf("covey_weigh", udfs.weigh, ("INTEGER[]",), _WEIGHTS, stop)):
        run.step("build/importances")
    run.step("build/memberships")
    run.forget("seeds", "found_topics", "importances")


def fold_near_copies(run: Run) -> None:
    """Leaves `folds`: for each topic, the distinct topic that stands for it."""
    members, stop = run.fetch("build/topic_tags"), new_stop()
    sizes = np.bincount(members["topic_id"].to_numpy())[1:]
    topics = Sets(starts_of(sizes), members["tag_no"].to_numpy().astype(np.int64))
    into = run.compute("fold", lambda: fold(topics, stop), stop)
    run.put("folds", pa.table({"topic_id": np.arange(len(into)) + 1, "distinct_id": into + 1}))
    run.state["distinct_topics"] = len(np.unique(into))
