"""What is particular to clusters when rows are taken as they arrive."""

from typing import Any

from covey.kinds.clusters import reading
from covey.runtime.live import GroupIndex, Live


def _load_index(*arguments: Any) -> GroupIndex:
    from covey.kinds.clusters.index import ClusterIndex  # Slow to import: it brings in Arrow.

    return ClusterIndex(*arguments)


LIVE = Live(load_index=_load_index, read_values=reading.read_values)
