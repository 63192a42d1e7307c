"""Writes records into the arrays of an index of rings, and reads their IDs and times back."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pyarrow.compute as pc

from covey.kernels.rings import layout
from covey.kernels.rings.layout import NONE, UNTIMED, Room
from covey.kernels.runtime import Ints
from covey.kinds.rings import figures
from covey.runtime.kind import State

_EPOCH = datetime(1970, 1, 1)
_SPARE_RECORDS = 50_000
_JOURNAL_ROWS = 500_000


class Storage:
    """It has room for half as many records again as it starts with, and at least 50,000 more."""

    def __init__(self, state: State, max_links: int | None, size: dict[str, int]) -> None:
        self._types, self._measures = state["types"], state.get("measures", [])
        self._max_links, self.count = max_links, 0
        records = size["records"] * 3 // 2 + _SPARE_RECORDS
        uses = size["uses"] * 3 // 2 + _SPARE_RECORDS * (len(self._types) + 4)
        texts = 0 if state["integer_ids"] else size["text_bytes"] * 3 // 2 + _SPARE_RECORDS * 200
        self._room = Room(records, uses, *figures.widths(self._measures), texts, _JOURNAL_ROWS)
        # Only the hash tables take up all their room from the start.
        a_record = 72 + 4 * self._room.parts + 8 * self._room.values + 8 * bool(texts)
        a_use = 29 + 4 * (max_links is not None)
        tables = layout.SLOT_BYTES * (records + uses)
        self.nbytes = (
            a_record * size["records"] + a_use * size["uses"] + size["text_bytes"] + tables
        )

    def allocate(self) -> layout.Arrays:
        durations = [(own["duration"], own["expires"]) for own in self._types]
        self.arrays = layout.allocate(self._room, durations, self._max_links)
        return self.arrays

    @property
    def share_used(self) -> float:
        arrays, room = self.arrays, self._room
        texts = arrays.text_ends[self.count] / room.text_bytes if room.text_bytes else 0
        uses = arrays.records[self.count, layout.FIRST_USE] / room.uses
        return float(max(self.count / room.records, uses, texts))

    def write(self, entries: Any) -> bool:
        """Appends rows of `live/entries.sql`, unless there is no room for them."""
        arrays, first, end = self.arrays, self.count, self.count + len(entries)
        holders, types, keys = self._uses(entries)
        first_use = int(arrays.records[first, layout.FIRST_USE])
        if end > self._room.records or first_use + len(keys) > self._room.uses:
            return False
        if self._room.text_bytes and not self._write_texts(entries["id"], first, end):
            return False
        records, own = arrays.records[first : end + 1], slice(first_use, first_use + len(keys))
        records[:, layout.FIRST_USE] = first_use + np.searchsorted(holders, np.arange(len(records)))
        records[:, layout.RING], records[:, layout.REASONS] = NONE, 0
        times = entries["micros"]
        arrays.times[first:end] = (
            times.fill_null(UNTIMED) if times.null_count else times
        ).to_numpy()
        arrays.nodes[first:end] = entries["node"].to_numpy()
        figures.write(self._measures, entries, arrays.parts[first:end], arrays.values[first:end])
        uses, arrays.keys[own] = arrays.uses[own], keys
        uses[:, layout.RECORD], uses[:, layout.STREAK] = first + holders, NONE
        uses[:, layout.TYPE] = types + len(self._types) * (keys < 0)
        self.count = end
        return True

    def find(self, node: int) -> int:
        """The record, or NONE."""
        slots = self.arrays.record_slots
        return int(slots[layout.slot_of(slots, self.arrays.nodes, node)])

    def id_of(self, record: int) -> int | str:
        if not self._room.text_bytes:
            return int(self.arrays.nodes[record])
        start, end = self.arrays.text_ends[record : record + 2]
        return self.arrays.texts[start:end].tobytes().decode()

    def time_of(self, record: int) -> datetime | None:
        micros = int(self.arrays.times[record])
        return None if micros == UNTIMED else as_time(micros)

    def _uses(self, entries: Any) -> tuple[Ints, Ints, Ints]:
        """Each use's entry, type and key, in order of the entries."""
        holders, keys = [], []
        for key_type in self._types:
            column, places = entries[key_type["field"]], np.arange(len(entries))
            if key_type["is_list"]:
                column, places = pc.list_flatten(column), pc.list_parent_indices(column).to_numpy()
            if column.null_count:
                places = places[column.is_valid().to_numpy(zero_copy_only=False)]
            holders.append(places)
            keys.append((column.drop_null() if column.null_count else column).to_numpy())
        types = np.repeat(np.arange(len(keys)), [len(own) for own in keys])
        holder = np.concatenate(holders)
        order = np.argsort(holder, kind="stable")
        return holder[order], types[order], np.concatenate(keys)[order]

    def _write_texts(self, ids: Any, first: int, end: int) -> bool:
        ids = figures.whole(ids)
        ends = np.frombuffer(ids.buffers()[1], np.int32, len(ids) + 1, 4 * ids.offset)
        start, length = int(self.arrays.text_ends[first]), int(ends[-1] - ends[0])
        if start + length > self._room.text_bytes:
            return False
        self.arrays.text_ends[first : end + 1] = ends.astype(np.int64) + (start - int(ends[0]))
        texts = np.frombuffer(ids.buffers()[2], np.uint8, length, ends[0])
        self.arrays.texts[start : start + length] = texts
        return True


def as_time(micros: int) -> datetime:
    return _EPOCH + timedelta(microseconds=micros)


def as_micros(time: datetime) -> int:
    return (time - _EPOCH) // timedelta(microseconds=1)
