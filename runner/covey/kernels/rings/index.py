"""Takes records one at a time, in order of time, and keeps their rings as a fresh build has them.

Invariant: after `add`, two records are in one ring just if streaks that still link connect them.
Where rings meet, the smaller one's records move to the larger, so each moves about log n times.
"""

from covey.kernels.rings.layout import FIRST_KEY_COUNT, FRAUD, NONE, SIZE, UNTIMED, Links, Rings
from covey.kernels.rings.membership import Held, enter, move, new_ring
from covey.kernels.rings.splitting import end_streak
from covey.kernels.runtime import as_int, inlined

# A large ring whose keys keep expiring can cost its size for each record. That is refused.
FREE_STEPS = 100_000_000
STEPS_A_RECORD = 200


@inlined
def add(links: Links, rings: Rings, held: Held, record: int, now: int) -> int:
    """Returns the record's ring. `now` is its time, or the newest time if it has none."""
    links.counters[0]["allowance"] += STEPS_A_RECORD
    first, end = links.records[record]["first_use"], links.records[record + 1]["first_use"]
    _expire(links, rings, held, first, now)
    for use in range(first, end):
        _count_use(links, rings, held, use)
    ring = NONE
    for use in range(first, end):
        joined = _link(links, use)
        if joined != NONE and (
            ring == NONE or rings.ring_tallies[joined, SIZE] > rings.ring_tallies[ring, SIZE]
        ):
            ring = joined
    ring = new_ring(links, rings) if ring == NONE else ring
    enter(links, rings, held, record, ring)
    for use in range(first, end):
        if links.uses[use]["streak"] != NONE:
            smaller = _ring_of(links, links.uses[use]["streak"])
            while smaller != ring and rings.first_member[smaller] != NONE:
                move(links, rings, held, as_int(rings.first_member[smaller]), ring)
    return ring


@inlined
def count_fraud(links: Links, rings: Rings, record: int) -> None:
    """Lets a record's ring know what its `reasons` now say, if the record has arrived."""
    ring = links.records[record]["ring"]
    if ring != NONE:
        change = (links.records[record]["reasons"] > 0) - rings.tallies[record, FRAUD]
        rings.tallies[record, FRAUD] += change
        rings.ring_tallies[ring, FRAUD] += change


@inlined
def _expire(links: Links, rings: Rings, held: Held, end: int, now: int) -> None:
    """Uses are in order of time, so those that have expired are always the first ones."""
    for number in range(len(links.types)):
        key_type = links.types[number]
        while key_type["expires"] and key_type["unexpired"] < end:
            use = links.uses[key_type["unexpired"]]
            if now - links.records[use["record"]]["time"] <= key_type["duration"]:
                break
            is_linking = use["type"] == number and use["streak"] != NONE
            if is_linking and links.uses[use["streak"]]["newest"] == key_type["unexpired"]:
                end_streak(links, rings, held, as_int(use["streak"]))
            key_type["unexpired"] += 1


@inlined
def _count_use(links: Links, rings: Rings, held: Held, use: int) -> None:
    """The use that takes a key past --max-links ends all its streaks."""
    own, most = links.uses[use], links.counters[0]["max_links"]
    key = links.keys[own["key"]]
    own["earlier"], key["last_use"] = key["last_use"], use
    key["uses"] += 1
    if own["earlier"] != NONE and not own["is_scattered"]:  # Its first record counts the key.
        rings.tallies[own["record"], FIRST_KEY_COUNT + own["type"]] -= 1
    if most != NONE and key["uses"] > most:
        own["is_blocked"] = True
        earlier = own["earlier"] if key["uses"] == most + 1 else NONE
        while earlier != NONE:
            if links.uses[earlier]["streak"] != NONE:
                end_streak(links, rings, held, as_int(links.uses[earlier]["streak"]))
            earlier = links.uses[earlier]["earlier"]


@inlined
def _link(links: Links, use: int) -> int:
    """Adds a use to its key's streak, or starts one. Returns the ring that it joins, or NONE."""
    own = links.uses[use]
    duration, time = links.types[own["type"]]["duration"], links.records[own["record"]]["time"]
    if own["is_blocked"] or (duration != NONE and time == UNTIMED):
        return NONE
    own["streak"] = use
    if own["earlier"] != NONE:
        last = links.uses[own["earlier"]]
        is_soon = duration == NONE or time - links.records[last["record"]]["time"] <= duration
        if is_soon and last["streak"] != NONE:
            own["streak"] = last["streak"]
    links.uses[own["streak"]]["newest"] = use
    return NONE if own["streak"] == use else _ring_of(links, own["streak"])


@inlined
def _ring_of(links: Links, streak: int) -> int:
    return as_int(links.records[links.uses[streak]["record"]]["ring"])
