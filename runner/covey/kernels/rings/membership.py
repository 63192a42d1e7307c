"""Moves records into and out of rings, and keeps each ring's figures.

Invariant: a ring's tallies are the sums of its records', less one for each repeat of a scattered
key among them. `held` counts the uses of each scattered key in each ring. A ring's peak is its
records' maximum, or more than that if it is stale.
"""

from covey.kernels.rings.layout import FIRST_KEY_COUNT, NO_PEAK, NONE, SIZE, Links, Rings
from covey.kernels.runtime import as_int, inlined, kernel

Held = dict[int, int]


@inlined
def new_ring(links: Links, rings: Rings) -> int:
    links.counters[0]["free_rings"] -= 1
    return as_int(rings.free_rings[links.counters[0]["free_rings"]])


@inlined
def enter(links: Links, rings: Rings, held: Held, record: int, ring: int) -> None:
    first, own = rings.first_member[ring], links.records[record]
    own["ring"], own["next"], own["previous"] = ring, first, NONE
    if first != NONE:
        links.records[first]["previous"] = record
    rings.first_member[ring] = record
    _count(links, rings, held, record, ring, 1)
    for peak in range(rings.peaks.shape[1]):
        if rings.peaks[record, peak] >= rings.ring_peaks[ring, peak]:
            rings.ring_peaks[ring, peak] = rings.peaks[record, peak]
            rings.is_stale[ring, peak] = False


@kernel
def move(links: Links, rings: Rings, held: Held, record: int, to_ring: int) -> None:
    own = links.records[record]
    ring = own["ring"]
    if own["previous"] == NONE:
        rings.first_member[ring] = own["next"]
    else:
        links.records[own["previous"]]["next"] = own["next"]
    if own["next"] != NONE:
        links.records[own["next"]]["previous"] = own["previous"]
    _count(links, rings, held, record, ring, -1)
    is_empty = rings.ring_tallies[ring, SIZE] == 0
    for peak in range(rings.peaks.shape[1]):
        if is_empty:
            rings.ring_peaks[ring, peak] = NO_PEAK
        elif rings.peaks[record, peak] == rings.ring_peaks[ring, peak] != NO_PEAK:
            rings.is_stale[ring, peak] = True
    if is_empty:
        rings.free_rings[links.counters[0]["free_rings"]] = ring
        links.counters[0]["free_rings"] += 1
    enter(links, rings, held, record, to_ring)
    links.counters[0]["allowance"] -= 4


@inlined
def _count(links: Links, rings: Rings, held: Held, record: int, ring: int, sign: int) -> None:
    for tally in range(rings.tallies.shape[1]):
        rings.ring_tallies[ring, tally] += sign * rings.tallies[record, tally]
    for use in range(links.records[record]["first_use"], links.records[record + 1]["first_use"]):
        if links.uses[use]["is_scattered"]:
            place = ring * len(links.keys) + links.uses[use]["key"]
            before = held.setdefault(place, 0)
            if before + sign == 0:
                del held[place]
                continue
            held[place] = before + sign
            if before:
                rings.ring_tallies[ring, FIRST_KEY_COUNT + links.uses[use]["type"]] -= sign


@inlined
def exact_peak(links: Links, rings: Rings, ring: int, peak: int) -> int:
    if rings.is_stale[ring, peak]:
        bound, best, record = rings.ring_peaks[ring, peak], NO_PEAK, rings.first_member[ring]
        while record != NONE and best != bound:
            best = max(best, rings.peaks[record, peak])
            record = links.records[record]["next"]
            links.counters[0]["allowance"] -= 1
        rings.ring_peaks[ring, peak], rings.is_stale[ring, peak] = best, False
    return as_int(rings.ring_peaks[ring, peak])
