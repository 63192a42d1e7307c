"""The arrays of an index of rings. A *use* is one key on one record.

A key's uses form a chain, in order of time if its type has a duration. Uses that link their records
form a *streak*, which is named by its first use. Take one IP under `--within ip=30m`:

    use   time    earlier   streak   newest
    0     10:00   -1        0        1
    1     10:30   0         0
    2     12:10   1         2        2

A ring is the records that streaks connect.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numba import types
from numba.experimental import structref
from numba.extending import intrinsic
from numba.typed import List
from numpy.typing import NDArray

from covey.kernels.runtime import Floats, Ints, Records, as_int, kernel

Smalls = NDArray[np.int32]
_PAIR = types.UniTuple(types.int64, 2)

NONE = -1
UNTIMED = 2**62  # The time of a record that has none, so that it sorts last.
UNNAMED = 2**31 - 1  # The ID of a ring that has yet to be given one.
SLOT_BYTES = 5  # What a hash table takes for each row that it has room for.
SMALL_RING = 8  # Up to this size, a ring's figures are worked out when they are asked for.

# The columns of `records`. A record's uses are those from its FIRST_USE up to the next record's. A
# ring's records are a list, linked by NEXT and PREVIOUS. HELD_SINCE is the turn since which the
# record has had its ring's ID. REASONS counts its known labels and verdicts of fraud.
FIRST_USE, RING, NEXT, PREVIOUS, HELD_SINCE, REASONS = range(6)
# The columns of `uses`. STREAK is NONE while a use links nobody. COUNT exists only under
# --max-links, where the last use of a chain has the number of its key's uses.
RECORD, TYPE, EARLIER, STREAK, NEWEST, COUNT = range(6)
# The columns of `rings`. GROUP is the ring's ID.
SIZE, FIRST_MEMBER, LEDGER, GROUP = range(4)
# The first columns of `totals`. Each type of key has one, and then each column of `parts`.
FRAUD, FIRST_KEY_COUNT = range(2)
# The first columns of `champions`. Each column of `values` then has one.
ROOT, LATEST, LONGEST_HELD, FIRST_VALUE = range(4)

# Each type of key has two rows: one for the keys that may link, and one for those that a guard
# blocks. A key is *scattered* if its records may lie in several rings.
KEY_TYPE = np.dtype(
    [
        ("duration", np.int64),
        ("total", np.int64),
        ("expires", np.bool_),
        ("is_blocked", np.bool_),
        ("is_scattered", np.bool_),
    ],
    align=True,
)


class Arrays(NamedTuple):
    # By record.
    records: Smalls
    times: Ints
    nodes: Ints  # The ID, or a hash of it if it is text.
    text_ends: Ints  # Where that text ends in `texts`. Empty if the IDs are integers.
    texts: NDArray[np.uint8]
    parts: NDArray[np.uint32]  # What a ring adds up.
    values: Floats  # What a ring has the maximum of.
    # By use.
    uses: Smalls
    keys: Ints  # A number that stands for the key.
    # Hash tables, from a node to its record and from a key to its last use.
    record_slots: Smalls
    key_slots: Smalls
    key_types: Records
    rings: Smalls
    # By ledger.
    totals: Ints
    champions: Smalls
    free_ledgers: Smalls
    marks: NDArray[np.uint8]  # For `splitting.py`.
    journal: Smalls


class Room(NamedTuple):
    """What an index can hold. Most of it takes no memory until it is written to."""

    records: int
    uses: int
    parts: int
    values: int
    text_bytes: int = 0
    journal: int = 0


def allocate(room: Room, durations: list[tuple[int | None, bool]], max_links: int | None) -> Arrays:
    """`durations` has each type's duration, if any, and whether its links expire."""
    is_guarded = max_links is not None
    key_types = [
        (NONE if time is None else time, total, expires, False, is_guarded or time is not None)
        for total, (time, expires) in enumerate(durations, FIRST_KEY_COUNT)
    ]
    key_types += [(NONE, total, False, True, True) for _, total, *_ in key_types]
    ledgers = room.records // SMALL_RING + 2
    return Arrays(
        records=np.zeros((room.records + 1, REASONS + 1), np.int32),
        times=np.zeros(room.records, np.int64),
        nodes=np.zeros(room.records, np.int64),
        text_ends=np.zeros(room.records + 1 if room.text_bytes else 0, np.int64),
        texts=np.zeros(room.text_bytes, np.uint8),
        parts=np.zeros((room.records, room.parts), np.uint32),
        values=np.zeros((room.records, room.values), np.float64),
        uses=np.zeros((room.uses, COUNT + is_guarded), np.int32),
        keys=np.zeros(room.uses, np.int64),
        record_slots=np.full(room.records * SLOT_BYTES // 4 + 1, NONE, np.int32),
        key_slots=np.full(room.uses * SLOT_BYTES // 4 + 1, NONE, np.int32),
        key_types=np.array(key_types, KEY_TYPE),
        rings=np.zeros((room.records + 1, GROUP + 1), np.int32),
        totals=np.zeros((ledgers, FIRST_KEY_COUNT + len(durations) + room.parts), np.int64),
        champions=np.zeros((ledgers, FIRST_VALUE + room.values), np.int32),
        free_ledgers=np.arange(ledgers - 1, 0, -1, dtype=np.int32),
        marks=np.zeros(room.records + 1 + room.uses, np.uint8),
        journal=np.zeros((room.journal, 3), np.int32),
    )


@structref.register
class _IndexType(types.StructRef):
    def preprocess_fields(self, fields: Any) -> Any:
        return tuple((name, types.unliteral(own)) for name, own in fields)


class Index(structref.StructRefProxy):
    """The fields of `Arrays`, and these. Only kernels can read them."""

    held: dict[tuple[int, int], int]  # The uses of each scattered key in each ledger.
    due: list[tuple[int, int]]  # A heap of streaks, by the earliest time that they may expire.
    queues: tuple[list[int], list[int]]  # For `splitting.py`.
    parted: list[int]  # The rings that have split, and those that they split into.
    merged: list[int]  # The IDs that have ended in a merge.
    max_links: int  # NONE without that guard.
    allowance: int  # The steps that are left for rings that break up.
    turn: int
    rings_used: int
    free_ring: int  # The first of a list, which goes on through FIRST_MEMBER.
    ledgers_free: int
    noted: int  # The number of changes since the journal was last cleared.


structref.define_proxy(Index, _IndexType, [*Arrays._fields, *Index.__annotations__])


def new_index(arrays: Arrays, max_links: int | None, allowance: int = 0) -> Index:
    """An index that no record has entered yet."""
    guard = NONE if max_links is None else max_links
    counters = guard, allowance, 0, 0, NONE, len(arrays.free_ledgers), 0
    index = _assemble(tuple(arrays), counters)
    index.__dict__["owner"] = arrays  # It only borrows them.
    return index


@intrinsic
def _borrowed(_typing: Any, arrays: Any) -> Any:
    """The same arrays without their counts of references, which took half of a record's time."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        views = []
        for place, own_type in enumerate(arrays):
            own = builder.extract_value(arguments[0], place)
            view = context.make_array(own_type)(context, builder, own)
            view.meminfo = view.meminfo.type(None)
            views.append(view._getvalue())
        return context.make_tuple(builder, arrays, views)

    return arrays(arrays), generate


_borrow = cast(Callable[[Any], Any], _borrowed)


@kernel
def _assemble(arrays: Any, counters: Any) -> Index:
    """Outside a kernel, Numba would compile its containers anew in each process."""
    held = {(as_int(NONE), as_int(0)): as_int(0)}  # The entry only tells Numba the types.
    queues = List.empty_list(types.int64), List.empty_list(types.int64)
    parted, merged = List.empty_list(types.int64), List.empty_list(types.int64)
    containers = held, List.empty_list(_PAIR), queues, parted, merged
    return Index(*(_borrow(arrays) + containers + counters))


@kernel
def slot_of(slots: Smalls, numbers: Ints, number: int) -> int:
    """The slot of a hash table that holds a row with this number, or else the free one for it."""
    stirred = (np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    slot = (as_int(stirred) * len(slots)) >> 32
    while slots[slot] != NONE and numbers[slots[slot]] != number:
        slot = slot + 1 if slot + 1 < len(slots) else 0
    return slot
