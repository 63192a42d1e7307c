"""What is particular to rings when rows are taken as they arrive."""

from dataclasses import replace
from typing import Any

from covey.kinds.rings import reading
from covey.kinds.rings.settings import RingSettings
from covey.runtime.columns import Columns
from covey.runtime.kind import State
from covey.runtime.live import GroupIndex, Live
from covey.templates import Sql, render


def _load_index(*arguments: Any) -> GroupIndex:
    from covey.kinds.rings.index import RingIndex  # Slow to import: it brings in Numba.

    return RingIndex(*arguments)


def _records(settings: RingSettings, state: State, rows: Sql, columns: Columns) -> Sql:
    """The rows as a build reads them, but with their places in the request as IDs."""
    return render(
        "rings/build/source_records",
        ref=lambda _: rows,
        rows="staged",
        rows_before=0,
        columns=columns,
        settings=replace(settings, id=None, merge_rows=False),
        state=state | {"integer_ids": True},
    )


LIVE = Live(load_index=_load_index, read_values=reading.read_values, records=_records)
