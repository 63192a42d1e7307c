"""The UDF behind `arrivals`: from a batch's Arrow lists to the kernel's arrays, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covey.engines import Udf
from covey.errors import CoveyError
from covey.kernels.rings import index, layout
from covey.kernels.rings.layout import FIRST_KEY_COUNT, FIRST_VALUE, NONE, UNTIMED, Arrays, Smalls
from covey.kernels.rings.replay import NEWS, replay
from covey.kernels.runtime import Ints, Records, Stop, new_stop, spread
from covey.kinds.rings import figures

_HELD_AS = {"sum": "DECIMAL(38, 18)", "count_if": "BIGINT", "min": "DOUBLE", "max": "DOUBLE"}
_LINKING, _BLOCKED, _PLACEHOLDER = range(3)  # A use's `role`, as `arrivals/uses.sql` gives it.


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
        arrays, count = self._arrays(records, uses), len(records)
        empty = layout.new_index(arrays, self.max_links, index.FREE_STEPS)
        answers = (
            np.empty(count, np.int64),
            np.empty((count, arrays.totals.shape[1]), np.int64),
            np.empty((count, arrays.champions.shape[1]), np.int32),
        )
        if largest := replay(empty, _news(news, records["node"]), self.newest, answers, self.stop):
            raise self._refusal(largest)
        return self._answers(records, arrays, *answers)

    def _arrays(self, records: pa.Table, uses: pa.Table) -> Arrays:
        """`uses` has only the shared keys. A record's others are counted in parts of their own."""
        count, type_count = len(records), len(self.types)
        holders = _places(uses["node"], records["node"])
        types, roles = uses["type"].to_numpy(), uses["role"].to_numpy()
        kept = np.flatnonzero(roles != _PLACEHOLDER)
        kept = kept[np.argsort(holders[kept].astype(np.int64) * type_count + types[kept])]
        parts, values = figures.widths(self.measures)
        room = layout.Room(count, len(kept), type_count + parts, values)
        durations = [(own["duration"], own["expires"]) for own in self.types]
        arrays = layout.allocate(room, durations, self.max_links)
        arrays.times[:], arrays.nodes[:] = _numbers(records["micros"], UNTIMED), np.arange(count)
        arrays.records[:, layout.FIRST_USE] = np.searchsorted(holders[kept], np.arange(count + 1))
        arrays.records[:, layout.RING] = arrays.uses[:, layout.STREAK] = NONE
        arrays.uses[:, layout.RECORD] = holders[kept]
        arrays.uses[:, layout.TYPE] = types[kept] + type_count * (roles[kept] == _BLOCKED)
        arrays.keys[:] = uses["key"].to_numpy()[kept]
        shared = np.bincount(holders * np.int64(type_count) + types, minlength=count * type_count)
        for number, own in enumerate(self.types):
            arrays.parts[:, number] = records[own["field"]].to_numpy() - shared[number::type_count]
        figures.write(self.measures, records, arrays.parts[:, type_count:], arrays.values)
        return arrays

    def _answers(
        self, records: pa.Table, arrays: Arrays, sizes: Ints, totals: Ints, champions: Smalls
    ) -> pa.StructArray:
        columns = {name: records[name].combine_chunks() for name in ("id", "micros")}
        first_part = FIRST_KEY_COUNT + len(self.types)
        for number, own in enumerate(self.types):
            shared, unshared = totals[:, FIRST_KEY_COUNT + number], totals[:, first_part + number]
            columns[own["field"]] = shared + unshared
        best = np.take_along_axis(arrays.values, champions[:, FIRST_VALUE:], axis=0)
        columns |= figures.read(self.measures, totals[:, first_part + len(self.types) :], best)
        columns |= {"size": sizes, "known_fraud": totals[:, layout.FRAUD].copy()}
        for name, contest in (("first_micros", layout.ROOT), ("last_micros", layout.LATEST)):
            columns[name] = columns["micros"].take(champions[:, contest].copy())
        return pa.StructArray.from_arrays(list(columns.values()), list(columns))

    def _refusal(self, size: int) -> CoveyError:
        expiring = [key_type["name"] for key_type in self.types if key_type["expires"]]
        cause = f"its {' and '.join(expiring)} keys expire" if expiring else "keys pass --max-links"
        return CoveyError(
            f"A ring of {size:,} records keeps changing as {cause}, and a replay would take too "
            "long. Exclude the keys that hold it together, with --block or a lower --max-links"
            + (", or use --within or a shorter time for --expire." if expiring else ".")
        )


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
