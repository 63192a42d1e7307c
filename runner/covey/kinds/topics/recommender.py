"""Fits the ranking behind `recommend`, and stores it as tables that a macro can add up."""

from functools import partial

import numpy as np
import pyarrow as pa
from scipy import sparse

from covey.engines import Row
from covey.kernels.runtime import Floats, Ints, Stop, new_stop, spread
from covey.kernels.topics import blend
from covey.kernels.topics.graph import Sets, owners
from covey.kernels.topics.links import (
    CHANCE,
    DENSE_LINKS,
    LINKS_PER_TAG,
    LONG_SETS,
    ODDS,
    REGRESSION,
    Counts,
    Links,
    links_of,
)
from covey.kinds.topics.search import as_sets
from covey.runtime.run import Run

# The fit holds pair counts in memory. Past this many, it leaves out the rarest.
MAX_LEARNED_PAIRS = 4_000_000
# Weights are stored as whole multiples of 1 / UNIT, whose sum is the same in any order.
UNIT = 100_000
_HELD_OUT_ONE_IN = 5


def fit(run: Run, totals: Row, by_count: list[Row], least_count: int) -> None:
    """Keeps `_links` and `_popular`, learning from the pairs in at least `least_count` sets."""
    too_many = (row["set_count"] + 1 for row in by_count if row["pairs"] > MAX_LEARNED_PAIRS)
    least_count = max(least_count, next(too_many, 1))
    # SQL numbers the tags in their own order, and the kernels by place, the most popular first.
    tags, stop = run.fetch("build/tag_totals"), new_stop()
    numbers = tags["tag_no"].to_numpy()  # By place.
    places = np.zeros(run.size("vocabulary"), np.int64)  # By number.
    places[numbers] = np.arange(len(numbers))
    counts = _counts(run, totals, tags, places, least_count)
    held_out = _held_out(run, totals["paired_sets"], places)
    run.forget("pair_counts", "sets", "all_sets")

    learn = partial(_learn, counts, held_out, numbers, run.threads, stop)
    table, ranking = run.compute("fit ranking", learn, stop)
    run.put("fitted_links", table)
    run.state["ranking"] = {
        "unit": float(UNIT),
        # The most rows of `_links` that one tag can have.
        "reach": LINKS_PER_TAG + DENSE_LINKS * (counts.mean_size >= LONG_SETS) + 1,
        "regression_weight": ranking.regression_weight,
        "odds_weight": ranking.odds_weight,
    }
    run.keep("build/_links")
    run.keep("build/_popular")


def _learn(
    counts: Counts, held_out: Sets | None, numbers: Ints, threads: int, stop: Stop
) -> tuple[pa.Table, blend.Ranking]:
    """Fits the weights on links that never saw the held-out sets, then applies them to all."""
    samples = [counts, counts.without(held_out)] if held_out else [counts]
    threads_each = max(1, threads // len(samples))
    links, *unseen = spread(lambda sample: links_of(sample, threads_each, stop), samples, threads)
    weights = blend.fit(unseen.pop(), held_out, threads, stop) if held_out else None
    ranking = blend.ranking(links, weights)
    return _stored(links, ranking, numbers), ranking


def _counts(run: Run, totals: Row, tags: pa.Table, places: Ints, least_count: int) -> Counts:
    pairs = run.fetch("build/frequent_pairs", least_count=least_count)
    a, b = places[pairs["a"].to_numpy()], places[pairs["b"].to_numpy()]
    together = pairs["set_count"].to_numpy().astype(float)
    return Counts(
        sparse.csr_array((together, (np.maximum(a, b), np.minimum(a, b))), (len(tags), len(tags))),
        least_count,
        tags["set_count"].to_numpy() / max(1, totals["sets"]),
        tags["paired_sets"].to_numpy().astype(float),
        tags["partners"].to_numpy().astype(float),
        totals["paired_sets"],
        int(tags["paired_sets"].to_numpy().sum()) / max(1, totals["paired_sets"]),
    )


def _held_out(run: Run, paired_sets: int, places: Ints) -> Sets | None:
    """The sample of sets that the weights are fitted on, or None if there are too few."""
    one_in = max(_HELD_OUT_ONE_IN, -(-paired_sets // blend.QUESTIONS))
    if paired_sets // one_in < blend.LEAST_SETS:
        return None
    sets = as_sets(run.fetch("build/held_out", one_in=one_in)["tags"].combine_chunks())
    return Sets(sets.starts, places[sets.tags])


def _stored(links: Links, ranking: blend.Ranking, numbers: Ints) -> pa.Table:
    """The links, followed by one of no weight from each tag to itself."""
    own = np.arange(len(numbers))
    sources = np.concatenate([owners(links.targets.starts), own])
    targets = np.concatenate([links.targets.tags, own])

    def whole(values: Floats) -> Ints:
        return np.pad(np.rint(values * UNIT).astype(np.int64), (0, len(own)))

    return pa.table(
        {
            "source_no": numbers[sources],
            "target_no": numbers[targets],
            "base": whole(ranking.base[links.targets.tags]),
            "summed": whole(ranking.summed),
            "averaged": whole(ranking.averaged),
            "regression": whole(links.evidence[:, REGRESSION] / blend.KNEE),
            "odds": whole(links.evidence[:, ODDS]),
            # The likeliest input tag is named as the reason. Of two as likely, the more popular.
            "strength": whole(links.evidence[:, CHANCE]) * len(own) - sources,
        }
    )
