"""Takes records one at a time, in any order, and keeps their rings as a fresh build has them.

A record takes three steps: `expire` and `guard` end links, and `join` makes them. After those, two
records are in one ring just if streaks that still link connect them.
"""

from heapq import heappop, heappush

from covey.kernels.rings.journal import KEY_SLOT, POPPED, note, set_use
from covey.kernels.rings.layout import (
    COUNT,
    EARLIER,
    FIRST_USE,
    NEWEST,
    NONE,
    RECORD,
    STREAK,
    TYPE,
    UNTIMED,
    Index,
    Smalls,
    slot_of,
)
from covey.kernels.rings.membership import move, unite
from covey.kernels.rings.splitting import end_streak
from covey.kernels.runtime import Ints, as_int, inlined, kernel

# A large ring whose keys keep expiring can cost its size for each record. That is refused.
FREE_STEPS = 100_000_000
STEPS_A_RECORD = 200


@kernel
def expire(index: Index, now: int) -> None:
    """Ends the streaks whose last use was too long ago."""
    due, uses = index.due, index.uses
    while due and due[0][0] < now:
        streak = heappop(due)[1]
        note(index, POPPED, streak, 0)
        if uses[streak, STREAK] == streak and index.key_types[uses[streak, TYPE]]["expires"]:
            if _expiry(index, streak) < now:
                end_streak(index, streak)
            else:
                heappush(due, (_expiry(index, streak), streak))


@kernel
def guard(index: Index, record: int, splits: bool) -> None:
    """Ends the streaks of each key that the record takes past --max-links."""
    if index.max_links == NONE:
        return
    records, uses, slots, keys = index.records, index.uses, index.key_slots, index.keys
    for use in range(records[record, FIRST_USE], records[record + 1, FIRST_USE]):
        earlier = slots[slot_of(slots, keys, keys[use])]
        if earlier == NONE or uses[earlier, COUNT] != index.max_links:
            continue
        while earlier != NONE:
            if splits and uses[earlier, STREAK] != NONE:
                end_streak(index, as_int(uses[earlier, STREAK]))
            set_use(index, earlier, STREAK, NONE)
            earlier = uses[earlier, EARLIER]


@kernel
def join(index: Index, record: int, ring: int, now: int, unites: bool) -> None:
    """Puts a record in a ring, and unites that with those that its keys link it to."""
    records = index.records
    own_uses = range(records[record, FIRST_USE], records[record + 1, FIRST_USE])
    for use in own_uses:
        _chain(index, as_int(use))
    move(index, record, ring)
    for use in own_uses:
        _link(index, as_int(use), now, unites)


@inlined
def _chain(index: Index, use: int) -> None:
    """Puts a use in its key's chain. One without a time is left out, unless it is the first.

    It leaves NEWEST at the last use of the chain, for `_link`, or at NONE if the use can't link.
    """
    uses, slots, times = index.uses, index.key_slots, index.times
    slot = slot_of(slots, index.keys, index.keys[use])
    last, later, time = as_int(slots[slot]), NONE, _time(uses, times, use)
    key_type, count = index.key_types[uses[use, TYPE]], 0
    if index.max_links != NONE:
        count = 1 if last == NONE else uses[last, COUNT] + 1
    may_link = not key_type["is_blocked"] and count <= max(index.max_links, 0)
    is_ordered, earlier = may_link and key_type["duration"] != NONE, last
    while is_ordered and earlier != NONE and time < _time(uses, times, earlier) < UNTIMED:
        later, earlier = earlier, as_int(uses[earlier, EARLIER])
    uses[use, EARLIER] = earlier
    is_untimed = is_ordered and time == UNTIMED
    if later != NONE:
        set_use(index, later, EARLIER, use)
    elif last == NONE or not is_untimed:
        note(index, KEY_SLOT, slot, last)
        slots[slot] = last = use
    if index.max_links != NONE:
        set_use(index, last, COUNT, count)
    uses[use, NEWEST] = last if may_link and not is_untimed else NONE


@inlined
def _link(index: Index, use: int, now: int, unites: bool) -> None:
    """Makes one streak of the uses that follow each other around a new one, unless it has expired.

    Usually that is the new use alone, on top of the streak before it. A late use may also join the
    streak after it, and so revive one that had expired.
    """
    uses, times = index.uses, index.times
    key_type = index.key_types[uses[use, TYPE]]
    newest = at = as_int(uses[use, NEWEST])
    if newest == NONE:
        return
    while at != use:
        is_gap = not _follows(uses, times, at, key_type["duration"])
        at = as_int(uses[at, EARLIER])
        newest = at if is_gap else newest
    if key_type["expires"] and now - _time(uses, times, newest) > key_type["duration"]:
        return
    # A streak of one use is on no heap, so it may have expired without being marked.
    while uses[at, STREAK] in (NONE, at) and _follows(uses, times, at, key_type["duration"]):
        at = as_int(uses[at, EARLIER])
    streak = at if uses[at, STREAK] == NONE else as_int(uses[at, STREAK])
    is_on_heap = uses[streak, STREAK] != NONE and uses[streak, NEWEST] != streak
    set_use(index, streak, NEWEST, newest)
    if key_type["expires"] and newest != streak and not is_on_heap:
        heappush(index.due, (_expiry(index, streak), streak))
    while True:
        set_use(index, newest, STREAK, streak)
        if unites:
            unite(index, as_int(uses[newest, RECORD]), as_int(uses[use, RECORD]))
        if newest == at:
            return
        newest = as_int(uses[newest, EARLIER])


@inlined
def _follows(uses: Smalls, times: Ints, use: int, duration: int) -> bool:
    earlier = uses[use, EARLIER]
    if earlier == NONE or duration == NONE:
        return bool(earlier != NONE)
    return 0 <= _time(uses, times, use) - _time(uses, times, earlier) <= duration


@inlined
def _expiry(index: Index, streak: int) -> int:
    uses = index.uses
    duration = index.key_types[uses[streak, TYPE]]["duration"]
    return as_int(_time(uses, index.times, uses[streak, NEWEST]) + duration)


@inlined
def _time(uses: Smalls, times: Ints, use: int) -> int:
    return as_int(times[uses[use, RECORD]])
