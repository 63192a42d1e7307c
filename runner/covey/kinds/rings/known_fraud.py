"""Tells an index of rings which records count as fraud: by a label that is known, or a verdict."""

from collections.abc import Iterable
from heapq import heappop, heappush

from covey.kernels.rings.layout import NONE, REASONS, UNTIMED, Index
from covey.kernels.rings.ledgers import change_reasons
from covey.kinds.rings.storage import Storage


class KnownFraud:
    """Times are in microseconds."""

    def __init__(self, storage: Storage, index: Index, now: int) -> None:
        self._storage, self._index, self._now = storage, index, now
        self._labels: dict[int, int] = {}  # From when each record is known to be fraud.
        self._judged: set[int] = set()  # The nodes that a verdict calls fraud.
        self._coming: list[tuple[int, int]] = []  # A heap of the labels that aren't known yet.
        self._passed: list[tuple[int, int]] = []  # Those that have left it since `keep`.

    def set_label(self, record: int, known_from: int | None) -> None:
        self._labels.pop(record, None)
        if known_from is not None:
            self._labels[record] = known_from
            if known_from > self._now:
                heappush(self._coming, (known_from, record))
        self._recount(record)

    def set_verdicts(self, nodes: Iterable[int]) -> None:
        before, self._judged = self._judged, set(nodes)
        for record in map(self._storage.find, before ^ self._judged):
            if record != NONE:
                self._recount(record)

    def move_on(self, now: int) -> bool:
        """Whether that makes any label known."""
        self._now, before = now, len(self._passed)
        while self._coming and self._coming[0][0] <= now:
            self._passed.append(heappop(self._coming))
            self._recount(self._passed[-1][1])
        return len(self._passed) > before

    def keep(self) -> None:
        self._passed.clear()

    def take_back(self, now: int, records: range) -> None:
        """Goes back to an earlier time, without these records."""
        self._now = now
        for record in records:
            self._labels.pop(record, None)
        while self._passed:
            label = self._passed.pop()
            heappush(self._coming, label)
            self._recount(label[1])

    def _recount(self, record: int) -> None:
        arrays = self._storage.arrays
        is_known = self._labels.get(record, UNTIMED) <= self._now
        reasons = int(is_known or int(arrays.nodes[record]) in self._judged)
        change_reasons(self._index, record, reasons - int(arrays.records[record, REASONS]))
