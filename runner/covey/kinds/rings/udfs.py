"""The UDF behind `arrivals`: from a batch's Arrow lists to the kernel's arrays, and back.

The kernel knows only integer tallies and peaks. A `count_if` is a tally, and so is each 32-bit
quarter of a sum's 128-bit DECIMAL. Times, minimums and maximums become peaks.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covey.engines import Udf
from covey.errors import CoveyError
from covey.kernels.rings import index, layout
from covey.kernels.rings.layout import FIRST_KEY_COUNT, NO_PEAK, NONE, UNTIMED
from covey.kernels.rings.replay import NEWS, replay
from covey.kernels.runtime import Ints, Records, Stop, new_stop, spread

_DECIMAL = "DECIMAL(38, 18)"
_HELD_AS = {"sum": _DECIMAL, "count_if": "BIGINT", "min": "DOUBLE", "max": "DOUBLE"}
_LINKING, _BLOCKED, _PLACEHOLDER = range(3)  # A use's `role`, as `arrivals/uses.sql` gives it.
_ALL_BUT_SIGN = 2**63 - 1


def arrivals_udf(state: dict[str, Any], max_links: int | None, newest: int, threads: int) -> Udf:
    """`covey_arrivals(records, uses, news)`. `newest` is the time of the records that have none."""
    replayer = _Replayer(state["types"], state["measures"], max_links, newest, threads, new_stop())
    shared = [
        f"id {'BIGINT' if state['integer_ids'] else 'VARCHAR'}",
        "micros BIGINT",
        *(f"{key_type['field']} BIGINT" for key_type in state["types"]),
        *(f"{measure['field']} {_HELD_AS[measure['function']]}" for measure in state["measures"]),
    ]
    of_rings = ["size BIGINT", "known_fraud BIGINT", "first_micros BIGINT", "last_micros BIGINT"]
    parameters = (
        f"STRUCT({', '.join(['node BIGINT', *shared])})[]",
        "STRUCT(node BIGINT, key BIGINT, type INTEGER, role INTEGER)[]",
        "STRUCT(node BIGINT, micros BIGINT, change INTEGER)[]",
    )
    returns = f"STRUCT({', '.join([*shared, *of_rings])})[]"
    return Udf("covey_arrivals", replayer.replay_all, parameters, returns, replayer.stop)


@dataclass(frozen=True)
class _Replayer:
    types: list[dict[str, Any]]
    measures: list[dict[str, Any]]
    max_links: int | None
    newest: int
    threads: int
    stop: Stop

    def replay_all(self, *lists: pa.ListArray) -> pa.ListArray:
        """Each row of the lists is one batch."""

        def one(row: int) -> pa.StructArray:
            return self._replay(*(_table(column.slice(row, 1)) for column in lists))

        found = spread(one, range(len(lists[0])), self.threads)
        offsets = pa.array(np.cumsum([0, *map(len, found)]), pa.int32())
        return pa.ListArray.from_arrays(offsets, pa.concat_arrays(found))

    def _replay(self, records: pa.Table, uses: pa.Table, news: pa.Table) -> pa.StructArray:
        records = records.sort_by([("micros", "ascending"), ("id", "ascending")])
        nodes, (tallies, peaks) = records["node"], self._figures(records)
        holders, types = _places(uses["node"], nodes), uses["type"].to_numpy()
        is_junk = uses["role"].to_numpy() == _PLACEHOLDER
        np.subtract.at(tallies, (holders[is_junk], FIRST_KEY_COUNT + types[is_junk]), 1)
        own_uses = self._uses(uses.filter(~is_junk), holders[~is_junk])
        own_records = np.zeros(len(records) + 1, layout.RECORD)
        own_records["time"][:-1] = _numbers(records["micros"], UNTIMED)
        own_records["first_use"] = np.searchsorted(own_uses["record"], np.arange(len(own_records)))
        links, rings = layout.new_index(own_records, own_uses, self._types(), tallies, peaks)
        links.counters["max_links"] = NONE if self.max_links is None else self.max_links
        links.counters["allowance"] = index.FREE_STEPS
        found = np.empty_like(tallies), np.empty_like(peaks)
        if largest := replay(links, rings, _news(news, nodes), self.newest, *found, self.stop):
            raise self._refusal(largest)
        return self._answers(records, *found)

    def _figures(self, records: pa.Table) -> tuple[Ints, Ints]:
        """Each record's tallies and peaks, in the order in which `_answers` takes them back."""
        tallies = [np.ones(len(records), np.int64), np.zeros(len(records), np.int64)]
        tallies += [records[key_type["field"]].to_numpy() for key_type in self.types]
        peaks = [_as_peaks(records["micros"], function) for function in ("min", "max")]
        for measure in self.measures:
            values = records[measure["field"]]
            if measure["function"] == "sum":
                tallies += [values.is_valid().to_numpy(), *_quarters(values)]
            elif measure["function"] == "count_if":
                tallies.append(values.to_numpy())
            else:
                peaks.append(_as_peaks(values, measure["function"]))
        return np.stack(tallies, axis=1, dtype=np.int64), np.stack(peaks, axis=1)

    def _answers(self, records: pa.Table, tallies: Ints, peaks: Ints) -> pa.StructArray:
        next_tally, next_peak = iter(tallies.T.copy()).__next__, iter(peaks.T.copy()).__next__
        of_rings = {"size": next_tally(), "known_fraud": next_tally()}
        of_rings["first_micros"] = _from_peaks(next_peak(), "min", np.int64)
        of_rings["last_micros"] = _from_peaks(next_peak(), "max", np.int64)
        columns = {name: records[name].combine_chunks() for name in ("id", "micros")}
        columns |= {key_type["field"]: next_tally() for key_type in self.types}
        for measure in self.measures:
            if measure["function"] == "sum":
                found = _from_quarters(next_tally() > 0, [next_tally() for _ in range(4)])
            elif measure["function"] == "count_if":
                found = next_tally()
            else:
                found = _from_peaks(next_peak(), measure["function"], np.float64)
            columns[measure["field"]] = found
        columns |= of_rings
        return pa.StructArray.from_arrays(list(columns.values()), list(columns))

    def _types(self) -> Records:
        listed = [(_or_none(own["duration"]), own["expires"], 0) for own in self.types]
        return np.array(listed, layout.TYPE)

    def _uses(self, given: pa.Table, holders: Ints) -> Records:
        """In order of their records."""
        uses = np.zeros(len(given), layout.USE)
        uses["record"], uses["type"] = holders, given["type"].to_numpy()
        uses["key"] = given["key"].combine_chunks().dictionary_encode().indices.to_numpy()
        uses["is_blocked"] = given["role"].to_numpy() == _BLOCKED
        is_timed = self._types()["duration"][uses["type"]] != NONE
        uses["is_scattered"] = uses["is_blocked"] | is_timed | (self.max_links is not None)
        return uses.take(np.argsort(holders.astype(np.int64) * len(self.types) + uses["type"]))

    def _refusal(self, size: int) -> CoveyError:
        expiring = [key_type["name"] for key_type in self.types if key_type["expires"]]
        cause = f"its {' and '.join(expiring)} keys expire" if expiring else "keys pass --max-links"
        return CoveyError(
            f"A ring of {size:,} records keeps changing as {cause}, and a replay would take too "
            "long. Exclude the keys that hold it together, with --block or a lower --max-links"
            + (", or use --within or a shorter time for --expire." if expiring else ".")
        )


def _or_none(duration: int | None) -> int:
    return NONE if duration is None else duration


def _table(one_list: pa.ListArray) -> pa.Table:
    return pa.Table.from_struct_array(one_list.flatten())


def _places(nodes: pa.ChunkedArray, among: pa.ChunkedArray) -> Any:
    return pc.index_in(nodes, among.combine_chunks()).to_numpy()


def _numbers(values: pa.ChunkedArray, missing: int) -> Any:
    return values.fill_null(missing).to_numpy()


def _news(given: pa.Table, nodes: pa.ChunkedArray) -> Records:
    news = np.zeros(len(given), NEWS)
    news["time"], news["change"] = _numbers(given["micros"], -UNTIMED), given["change"].to_numpy()
    news["record"] = _places(given["node"], nodes)
    return news.take(np.argsort(news["time"]))


def _sortable(bits: Ints) -> Ints:
    """Between a DOUBLE's bits and an integer that sorts as the DOUBLE does, either way."""
    return np.where(bits < 0, bits ^ _ALL_BUT_SIGN, bits)


def _as_peaks(values: pa.ChunkedArray, function: str) -> Ints:
    numbers = _numbers(values, 0)
    numbers = _sortable(numbers.view(np.int64)) if numbers.dtype == np.float64 else numbers
    return np.where(
        values.is_valid().to_numpy(), ~numbers if function == "min" else numbers, NO_PEAK
    )


def _from_peaks(peaks: Ints, function: str, held_as: type) -> pa.Array:
    numbers = ~peaks if function == "min" else peaks
    numbers = _sortable(numbers) if held_as is np.float64 else numbers
    return pa.array(numbers.view(held_as), mask=peaks == NO_PEAK)


def _quarters(values: pa.ChunkedArray) -> list[Ints]:
    """Each DECIMAL's four 32-bit parts, lowest first. Sums of them can't overflow 64 bits."""
    filled = values.fill_null(pa.scalar(0, values.type)).combine_chunks()
    parts = np.frombuffer(filled.buffers()[1], np.uint32, 4 * len(filled), 16 * filled.offset)
    return list(parts.reshape(-1, 4).T.astype(np.int64))


def _from_quarters(has_values: Any, sums: list[Ints]) -> pa.Array:
    """What overflows a part is carried to the next. The last wraps, as a negative sum needs."""
    for lower in range(3):
        sums[lower + 1] += sums[lower] >> 32
    parts = np.stack(sums, axis=1).astype(np.uint32)
    buffers = [pa.array(has_values).buffers()[1], pa.py_buffer(parts)]
    return pa.Array.from_buffers(pa.decimal128(38, 18), len(parts), buffers)
