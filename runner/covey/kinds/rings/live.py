"""What is particular to rings when rows are taken as they arrive."""

from dataclasses import replace

from covey.engines import Row
from covey.kinds.rings import reading
from covey.kinds.rings.settings import RingSettings
from covey.runtime.columns import Columns
from covey.runtime.kind import Live, State
from covey.runtime.run import Run
from covey.templates import Sql, render


def _needs_own_update(run: Run, settings: RingSettings) -> bool:
    """Under --expire, requests share an update only if their effect on the clock is known."""
    if settings.has_late_labels:  # Any request may move the clock past the time of a label.
        return True
    if not settings.expire:
        return False
    if settings.merge_rows:  # A record's later rows don't move the clock as new ones do.
        return True
    assert run.previous
    run.state, known = dict(run.previous), run.previous["readings"]
    return bool(reading.read_values(run, settings, "appended", known)["readings"] != known)


def _records(settings: RingSettings, state: State, rows: Sql, columns: Columns) -> Sql:
    """The rows as a build reads them, but with their places in the batch as IDs."""
    return render(
        "rings/build/source_records",
        ref=lambda _: rows,
        rows="staged",
        rows_before=0,
        columns=columns,
        settings=replace(settings, id=None, merge_rows=False),
        state=state | {"integer_ids": True},
    )


def _refusal(settings: RingSettings, state: State, answer: Row) -> str | None:
    if answer["ring_id"] is not None:
        return None
    return (
        f"The record's time is after the as-of time of {{model}}, {state['as_of'][:19]} UTC, "
        "so no ring would hold it."
    )


LIVE = Live(needs_own_update=_needs_own_update, records=_records, refusal=_refusal)
