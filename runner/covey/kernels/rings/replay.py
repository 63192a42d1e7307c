"""Feeds an index its records, and notes each one's ring as it stood just after it joined."""

import numpy as np

from covey.kernels.rings.index import STEPS_A_RECORD, expire, guard, join
from covey.kernels.rings.layout import REASONS, RING, SIZE, UNNAMED, Index, Smalls
from covey.kernels.rings.ledgers import change_reasons, read
from covey.kernels.rings.membership import new_ring
from covey.kernels.runtime import Ints, Records, Stop, as_bool, as_int, kernel, stopped

# At `time`, a record gains a reason to count as fraud (`change` 1), or loses one (-1).
NEWS = np.dtype([("time", np.int64), ("record", np.int64), ("change", np.int64)])


@kernel
def replay(
    index: Index,
    news: Records,
    newest: int,
    answers: tuple[Ints, Ints, Smalls],
    stop: Stop,
) -> int:
    """Fills in each record's answer: its ring's size, totals and champions.

    The records and `news` are in order of time. `newest` is the time of the records that have none.
    Returns 0, or else the size of the largest ring at the moment when the allowance ran out.
    """
    sizes, totals, champions = answers
    records, told = index.records, 0
    for record in range(len(sizes)):
        now = min(index.times[record], newest)
        while told < len(news) and news[told]["time"] <= now:
            change_reasons(index, news[told]["record"], news[told]["change"])
            told += 1
        index.allowance += STEPS_A_RECORD
        expire(index, now)
        guard(index, record, as_bool(True))
        index.parted.clear()
        reasons = as_int(records[record, REASONS])
        records[record, REASONS] = 0  # No record sees its own label.
        join(index, record, new_ring(index, as_int(UNNAMED)), now, as_bool(True))
        ring = as_int(records[record, RING])
        sizes[record] = index.rings[ring, SIZE]
        read(index, ring, totals[record], champions[record])
        change_reasons(index, record, reasons)
        if index.allowance < 0 or stopped(stop):
            return int(index.rings[:, SIZE].max())
    return 0
