"""A build of topics: sets of tags in which even the least fitting tag goes well with the rest.

Take ten baskets. NPMI is 0 for two tags that meet by chance, and 1 for two that are never apart.

    basket          times   1. Count the sets that each pair shares: tea-jam 4, gin-ice 4, and 2
    tea, jam, rye   2          each for tea-rye, jam-rye and tea-ice.
    tea, jam        2       2. Denoise: drop tea-ice, whose NPMI is below 0.1, and score the rest
    gin, ice        4          again: gin-ice 1, tea-jam 0.55, and 0.28 for each pair with rye.
    tea, ice        2       3. From each pair, add and remove tags while coherence rises. That
                               ends at {gin, ice}, with 0.71, or at {tea, jam}, with 0.39.
                            4. Fit the recommender. After jam it suggests tea, and then rye.

Step 2 is in `sql/lib/topics_npmi.jinja`, step 3 in `search.py` and step 4 in `recommender.py`.
"""

import math

from covey.engines import Row
from covey.errors import CoveyError, counted
from covey.kinds.topics.sets import read_sets
from covey.kinds.topics.settings import TopicSettings
from covey.runtime.run import Run

# The search holds the kept pairs in memory, and starts from each of them.
MAX_KEPT_PAIRS = 5_000_000
# While there can be no more than this many pairs of tags, the recommender also learns from those
# that are seen just once.
FEW_PAIRS = 2_000_000


def build(run: Run, settings: TopicSettings) -> None:
    from covey.kinds.topics import recommender, search  # Numba and SciPy are slow to import.

    totals = read_sets(run, settings)
    run.state |= {"sets": totals["sets"], "min_count": settings.min_count_for(totals["sets"])}
    run.step("build/tag_counts")
    run.keep("build/tags")
    most_pairs = min(totals["pair_uses"], math.comb(run.size("tags"), 2))
    least_learned = 1 if most_pairs <= FEW_PAIRS else 2
    run.step("build/pair_counts", least_count=min(least_learned, run.state["min_count"]))
    by_count = run.rows("build/pairs_by_count")
    run.keep("build/_pair_counts")
    run.step("build/lifts", inline=True)

    iterations = _denoise(run)
    _report_thresholds(run, settings, totals, by_count, iterations)
    run.keep("build/pairs")

    search.find_topics(run)
    _warn_of_pairs_below_chance(run)
    run.forget("scored", "lifts")
    search.fold_near_copies(run)
    run.keep("build/members")
    run.keep("build/topics")

    recommender.fit(run, totals, by_count, least_learned)


def _denoise(run: Run) -> list[Row]:
    """Leaves the kept pairs in `scored`, and returns each iteration's row of `quality`."""
    import pyarrow as pa

    run.step("build/scored")
    iterations = [run.one("build/quality") | {"iteration": 0}]
    for number in run.rounds():
        if not iterations[-1]["noise"]:
            break
        run.step("build/rescored", name="scored")
        iterations.append(run.one("build/quality") | {"iteration": number})
    names = ("iteration", "pair_count", "quality")
    run.put("iterations", pa.table({name: [row[name] for row in iterations] for name in names}))
    run.keep("build/denoising")
    return iterations


def _warn_of_pairs_below_chance(run: Run) -> None:
    """NPMI compares a pair with the other pairs, and lift with the sets, so they can disagree."""
    for pair in run.rows("build/below_chance"):
        run.warn(
            f"A pair of tags that is rarer than chance is in {counted(pair['topics'], 'topic')}: "
            f'"{pair["tag_a"]}" with "{pair["tag_b"]}" has a lift of '
            f"{_rounded_down(pair['lift'])}. --min-lift 1 leaves such pairs out."
        )


def _rounded_down(lift: float) -> str:
    return f"{math.floor(lift * 100) / 100:g}"


def _report_thresholds(
    run: Run, settings: TopicSettings, totals: Row, by_count: list[Row], iterations: list[Row]
) -> None:
    """Says which threshold to move, where too many pairs are left or none."""
    min_count, kept = run.state["min_count"], iterations[-1]["pair_count"]
    flag = "--min-count" if settings.min_share is None else "--min-share"
    if kept > MAX_KEPT_PAIRS:
        raise CoveyError(
            f"Denoising kept {kept:,} pairs of tags, and the search takes {MAX_KEPT_PAIRS:,}. "
            f"Raise {flag} or --min-consistency, or lower --max-set-size."
        )
    if kept:
        if settings.min_count is None and settings.min_share is None:
            run.note(
                f"Using pairs of tags that share {min_count:,} sets; --min-count changes that."
            )
    elif not totals["paired_sets"]:
        hint = "Check --set." if settings.tag else "If a row has several, name the --split."
        hint = "Raise --max-set-size." if totals["skipped"] else hint
        run.warn(f"No set with two tags is left, so there are no topics. {hint}")
    elif not iterations[0]["pair_count"] and (lift := run.one("build/highest_lift")["lift"]):
        run.warn(
            f"No pair of tags has a lift of {settings.min_lift:g}, so there are no topics. "
            f"Lower --min-lift: the highest is {_rounded_down(lift)}."
        )
    elif not iterations[0]["pair_count"]:
        most = by_count[0]["set_count"] if by_count else 1
        run.warn(
            f"No two tags share {counted(min_count, 'set')}, so there are no topics. "
            f"Lower {flag}: the most that two share is {most:,}."
        )
    else:
        run.warn(
            f"No pair of tags keeps an NPMI above {settings.min_consistency:g}, so there are no "
            f"topics. Lower --min-consistency: the highest is {iterations[0]['highest']:.3g}."
        )
