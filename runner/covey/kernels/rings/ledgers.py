"""What a rule asks of a ring: *totals* over its records, and *champions* that hold its extremes.

A ring past SMALL_RING gets a *ledger* of them when it is first asked, and each record that comes
or goes then updates it. A champion is NONE from when it leaves until the ring is next asked.
"""

from covey.kernels.rings.layout import (
    EARLIER,
    FIRST_MEMBER,
    FIRST_USE,
    FIRST_VALUE,
    FRAUD,
    HELD_SINCE,
    LATEST,
    LEDGER,
    LONGEST_HELD,
    NEXT,
    NONE,
    REASONS,
    RING,
    ROOT,
    SIZE,
    SMALL_RING,
    TYPE,
    UNTIMED,
    Index,
    Smalls,
)
from covey.kernels.runtime import Ints, as_int, inlined, kernel

_SCRATCH = 0  # The ledger that small rings take turns at.


@kernel
def read(index: Index, ring: int, totals: Ints, champions: Smalls) -> None:
    """Fills in a ring's figures."""
    rings = index.rings
    ledger = as_int(rings[ring, LEDGER])
    if ledger == NONE:
        ledger = as_int(_SCRATCH)
        if rings[ring, SIZE] > SMALL_RING and index.ledgers_free:
            index.ledgers_free -= 1
            ledger = rings[ring, LEDGER] = as_int(index.free_ledgers[index.ledgers_free])
        index.champions[ledger] = NONE
        _count_ring(index, ring, ledger, as_int(1))
    own_totals, own_champions = index.totals, index.champions
    for total in range(len(totals)):
        totals[total] = own_totals[ledger, total]
    for contest in range(len(champions)):
        if own_champions[ledger, contest] == NONE:
            own_champions[ledger, contest] = _find_champion(index, ring, contest)
        champions[contest] = own_champions[ledger, contest]
    if ledger == _SCRATCH:
        _count_ring(index, ring, ledger, as_int(-1))


@kernel
def book(index: Index, record: int, ledger: int, sign: int) -> None:
    """Updates a ledger for a record that comes (1) or goes (-1)."""
    _count(index, record, ledger, sign)
    champions = index.champions
    for contest in range(champions.shape[1]):
        champion = as_int(champions[ledger, contest])
        if champion == record:
            champions[ledger, contest] = NONE
        elif sign > 0 and champion != NONE and _beats(index, record, champion, contest):
            champions[ledger, contest] = record


@kernel
def change_reasons(index: Index, record: int, change: int) -> None:
    """Gives a record more reasons to count as fraud, or fewer."""
    records = index.records
    was_fraud = records[record, REASONS] > 0
    records[record, REASONS] += change
    if records[record, RING] != NONE:
        ledger = index.rings[records[record, RING], LEDGER]
        if ledger != NONE:
            index.totals[ledger, FRAUD] += (records[record, REASONS] > 0) - was_fraud


@kernel
def _count_ring(index: Index, ring: int, ledger: int, sign: int) -> None:
    records, record = index.records, as_int(index.rings[ring, FIRST_MEMBER])
    while record != NONE:
        _count(index, record, ledger, sign)
        record = as_int(records[record, NEXT])


@inlined
def _count(index: Index, record: int, ledger: int, sign: int) -> None:
    """A key that isn't scattered counts on its first use. `held` tells when any other does."""
    totals, parts, records, uses = index.totals, index.parts, index.records, index.uses
    key_types, held = index.key_types, index.held
    totals[ledger, FRAUD] += sign * (records[record, REASONS] > 0)
    first_part = totals.shape[1] - parts.shape[1]
    for part in range(parts.shape[1]):
        totals[ledger, first_part + part] += sign * as_int(parts[record, part])
    for use in range(records[record, FIRST_USE], records[record + 1, FIRST_USE]):
        counts = uses[use, EARLIER] == NONE
        if key_types[uses[use, TYPE]]["is_scattered"]:
            place = ledger, index.keys[use]
            before = held.setdefault(place, 0)
            counts = before == 0 or before + sign == 0
            if before + sign == 0:
                del held[place]
            else:
                held[place] = before + sign
        totals[ledger, key_types[uses[use, TYPE]]["total"]] += sign * counts


@inlined
def _find_champion(index: Index, ring: int, contest: int) -> int:
    records, best = index.records, as_int(index.rings[ring, FIRST_MEMBER])
    record = as_int(records[best, NEXT])
    while record != NONE:
        best = record if _beats(index, record, best, contest) else best
        record = as_int(records[record, NEXT])
    index.allowance -= index.rings[ring, SIZE]
    return best


@kernel
def _beats(index: Index, one: int, other: int, contest: int) -> bool:
    """Most ties go to the newer record, which is likely to stay for longer."""
    times, records, values = index.times, index.records, index.values
    if contest == ROOT:
        if times[one] != times[other]:
            return bool(times[one] < times[other])
        return _has_smaller_id(index, one, other)
    if contest == LATEST:
        return bool(times[other] == UNTIMED or times[other] <= times[one] < UNTIMED)
    if contest == LONGEST_HELD:
        return bool((records[one, HELD_SINCE], other) < (records[other, HELD_SINCE], one))
    column = contest - FIRST_VALUE
    return bool((values[one, column], one) > (values[other, column], other))


@kernel
def _has_smaller_id(index: Index, one: int, other: int) -> bool:
    ends, texts = index.text_ends, index.texts
    if len(ends) == 0:
        return bool(index.nodes[one] < index.nodes[other])
    lengths = ends[one + 1] - ends[one], ends[other + 1] - ends[other]
    for place in range(min(lengths)):
        if texts[ends[one] + place] != texts[ends[other] + place]:
            return bool(texts[ends[one] + place] < texts[ends[other] + place])
    return bool(lengths[0] < lengths[1])
