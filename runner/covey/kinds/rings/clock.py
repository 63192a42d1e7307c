"""The as-of time: when keys expire and labels are known, and after which records are left out.

By default it is the newest record's time, or the time last given to a refresh if that is later, so
that a plain refresh never revives a key that has expired.
"""

from datetime import datetime

from covey.catalog.records import now
from covey.kinds.rings.settings import RingSettings
from covey.runtime import values
from covey.runtime.kind import State
from covey.runtime.run import Run


def cutoff(settings: RingSettings, asked: str | None) -> str | None:
    """The as-of time, where the user has fixed it."""
    text = (asked or settings.as_of) if settings.time else None
    if text is None:
        return None
    return stamp(now() if text.lower() == "now" else values.parse_time(text, field="as_of"))


def stamp(moment: datetime | None) -> str | None:
    """A time as text that sorts like it."""
    return moment.isoformat(" ", "microseconds") if moment else None


def latest(*moments: str | None) -> str | None:
    return max(filter(None, moments), default=None)


def set_as_of(run: Run, cutoff: str | None, newest: str | None, left_out: int) -> None:
    """Stores the as-of time in the state. `floor` is the time last given to a refresh."""
    inherited = run.previous["floor"] if run.previous and not run.redefines else None
    floor = cutoff if run.as_of else inherited
    as_of = cutoff or latest(newest, floor)
    run.state |= {"as_of": as_of, "newest": newest, "floor": floor, "left_out": left_out}


def outdated(settings: RingSettings, state: State, asked: str | None) -> str | None:
    as_of = cutoff(settings, asked) or latest(state["newest"], state["floor"])
    if as_of is None or as_of == state["as_of"]:
        return None
    if settings.depends_on_clock or state["left_out"] or as_of < (state["newest"] or as_of):
        return f"the as-of time moved to {as_of[:19]}"
    return None
