"""Feeds an index its records, and notes each one's ring as it stood just after it joined."""

import numpy as np

from covey.kernels.rings.index import add, count_fraud
from covey.kernels.rings.layout import SIZE, Links, Rings
from covey.kernels.rings.membership import exact_peak
from covey.kernels.runtime import Ints, Records, Stop, as_int, kernel, stopped

# At `time`, a record gains a reason to count as fraud (`change` 1), or loses one (-1).
NEWS = np.dtype([("time", np.int64), ("record", np.int64), ("change", np.int64)])


@kernel
def replay(
    links: Links, rings: Rings, news: Records, newest: int, tallies: Ints, peaks: Ints, stop: Stop
) -> int:
    """Fills a row of `tallies` and `peaks` for each record. `news` is in order of time.

    Returns 0, or else the size of the largest ring at the moment when the allowance ran out.
    """
    held = {as_int(-1): as_int(0)}  # The entry only tells Numba the types.
    told = 0
    for record in range(len(tallies)):
        now = min(links.records[record]["time"], newest)
        while told < len(news) and news[told]["time"] <= now:
            links.records[news[told]["record"]]["reasons"] += news[told]["change"]
            count_fraud(links, rings, news[told]["record"])
            told += 1
        ring = add(links, rings, held, record, now)
        for tally in range(tallies.shape[1]):
            tallies[record, tally] = rings.ring_tallies[ring, tally]
        for peak in range(peaks.shape[1]):
            peaks[record, peak] = exact_peak(links, rings, ring, peak)
        count_fraud(links, rings, record)  # Only now, so that no record sees its own label.
        if links.counters[0]["allowance"] < 0 or stopped(stop):
            return int(rings.ring_tallies[:, SIZE].max())
    return 0
