"""The steps that a build and an update of rings share."""

from typing import Any

from covey.engines import Row
from covey.errors import counted
from covey.models import ids, values
from covey.models.components import label_components
from covey.models.groups import stable_ids
from covey.models.rings import clock
from covey.models.rings.settings import RingSettings
from covey.models.run import Run


def read_values(run: Run, settings: RingSettings, rows: str, known: Row) -> dict[str, Any]:
    """How to read the IDs and times: the part of the state that the data decides."""
    readings = {}
    if settings.time:
        readings["time"] = values.read_time(
            run, settings.time, settings.date_order, known=known.get("time"), rows=rows
        )
    key_columns = [key.column for key in settings.typed_keys]
    ids.check_json_fields(run, key_columns, rows, lists=True)
    ids.warn_of_rounding(run, key_columns, rows)
    integer_ids = not settings.id or ids.are_integers(run, [settings.id], rows=rows)
    return {"readings": readings, "integer_ids": integer_ids}


def set_clock(run: Run, cutoff: str | None, newest: str | None, left_out: int) -> None:
    inherited = run.previous["floor"] if run.previous and not run.redefines else None
    floor = cutoff if run.as_of else inherited
    as_of = cutoff or clock.latest(newest, floor)
    run.state |= {"as_of": as_of, "newest": newest, "floor": floor, "left_out": left_out}


def group(run: Run, settings: RingSettings, *, is_update: bool) -> None:
    """Groups `records` by their keys, and leaves `units` and `numbered`."""
    run.step("shared_keys", is_update=is_update)
    run.step("scattered_uses")
    run.step("holders")
    all_plain = all(key_type["is_plain"] for key_type in run.state["types"])
    (run.lazy if all_plain else run.step)("pointers", name="key_pointers")
    label_components(run, "key_pointers")
    is_first = not run.previous
    store = run.lazy if is_first else run.step
    store("units", is_first=is_first)
    store("parts")
    stable_ids.number_parts(run, ["first_time", "root_id"] if settings.time else ["root_id"])


def warn_of_gaps(run: Run, settings: RingSettings, survey: Row) -> None:
    if settings.time and survey["untimed"]:
        effect = (
            ", so no key with a duration links them" if settings.within + settings.expire else ""
        )
        run.warn(f"{counted(survey['untimed'], 'record')} without a time{effect}.")
    if survey["later"]:
        run.warn(f"{counted(survey['later'], 'record')} after the as-of time left out.")
    if keyless := run.one("keyless", rows="numbered")["records"]:
        run.warn(f"{counted(keyless, 'record')} without a key, and so in no ring with others.")
