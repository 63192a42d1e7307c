"""The steps of a build of topics."""

from covey.engines import Row
from covey.errors import CoveyError, counted
from covey.kinds.topics.sets import read_sets
from covey.kinds.topics.settings import TopicSettings
from covey.runtime.run import Run

# The search holds the kept pairs in memory, and starts from each of them.
MAX_KEPT_PAIRS = 5_000_000
# Up to this many pairs of tags in all sets, the recommender also learns from those seen just once.
FEW_PAIR_USES = 2_000_000


def build(run: Run, settings: TopicSettings) -> None:
    from covey.kinds.topics import recommender, search

    totals = read_sets(run, settings)
    min_count = settings.least_count(totals["sets"])
    run.state |= {"sets": totals["sets"], "min_count": min_count}
    run.step("build/tag_counts")
    run.keep("build/tags")
    least_count = 1 if totals["pair_uses"] <= FEW_PAIR_USES else 2
    run.step("build/pair_counts", least_count=min(least_count, min_count))
    bands = run.rows("build/count_bands")
    iterations = _denoise(run)
    _report_thresholds(run, settings, totals, bands, iterations)
    run.keep("build/pairs")
    search.find_topics(run)
    run.keep("build/members")
    run.keep("build/topics")
    recommender.fit(run, totals, bands, least_count)


def _denoise(run: Run) -> list[Row]:
    """Leaves the kept pairs in `scored`, and returns each iteration's row of `quality`."""
    import pyarrow as pa

    run.step("build/scored", first=True)
    iterations = [run.one("build/quality") | {"iteration": 0}]
    for number in run.rounds():
        if not iterations[-1]["noise"]:
            break
        run.step("build/scored", first=False)
        iterations.append(run.one("build/quality") | {"iteration": number})
    names = ("iteration", "pair_count", "quality")
    run.put("iterations", pa.table({name: [row[name] for row in iterations] for name in names}))
    run.keep("build/denoising")
    return iterations


def _report_thresholds(
    run: Run, settings: TopicSettings, totals: Row, bands: list[Row], iterations: list[Row]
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
    elif not iterations[0]["pair_count"]:
        most = bands[0]["set_count"] if bands else 1
        run.warn(
            f"No two tags share {counted(min_count, 'set')}, so there are no topics. "
            f"Lower {flag}: the most that two share is {most:,}."
        )
    else:
        run.warn(
            f"No pair of tags keeps an NPMI above {settings.min_consistency:g}, so there are no "
            f"topics. Lower --min-consistency: the highest is {iterations[0]['highest']:.3g}."
        )
