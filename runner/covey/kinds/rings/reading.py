"""Reads the source of a rings model: how its values are written, and what its records lack."""

import duckdb

from covey.engines import Row
from covey.errors import CoveyError, counted, excerpt, first_line
from covey.kinds.groups import cleaning, profiles
from covey.kinds.rings.settings import RingSettings
from covey.runtime import ids, values
from covey.runtime.columns import Columns
from covey.runtime.kind import State
from covey.runtime.run import Run
from covey.templates import Sql, render

MAX_MEASURED = 1e15  # Sums are made in a DECIMAL with 20 digits before the point.


def read_values(run: Run, settings: RingSettings, rows: str, known: State) -> State:
    """How to read the IDs, times and other values: the part of the state that the data decides."""
    readings = {}
    if settings.time:
        readings["time"] = values.read_time(
            run, settings.time, settings.date_order, known=known.get("time"), rows=rows
        )
    readings |= profiles.read_columns(run, settings.profiles, settings.date_order, rows, known)
    readings |= _read_labels(run, settings, rows, known)
    readings |= _read_measured(run, settings, rows, known)
    for spelling in settings.spellings(run.columns):
        ids.check_json_fields(run, spelling.columns, rows, lists=len(spelling.columns) == 1)
        ids.warn_of_rounding(run, spelling.columns, rows)
    cleaning.warn_of_keyless_values(run, settings, rows)
    integer_ids = not settings.id or ids.are_integers(run, [settings.id], rows=rows)
    return {"readings": readings, "integer_ids": integer_ids}


def _read_labels(run: Run, settings: RingSettings, rows: str, known: State) -> State:
    readings = {}
    if settings.label:
        readings["label"] = values.read_truth(run, settings.label, rows=rows)
    if settings.label_time:
        readings["label_time"] = values.read_time(
            run, settings.label_time, settings.date_order, known=known.get("label_time"), rows=rows
        )
    return readings


def _read_measured(run: Run, settings: RingSettings, rows: str, known: State) -> State:
    """A reading for each input of the measures, named like `number in amount`."""
    readings, measures = {}, run.state["measures"]
    inputs = (input for measure in measures for input in measure["inputs"].values())
    for sort, column in dict.fromkeys((input["sort"], input["column"]) for input in inputs):
        name = f"{sort} in {column}"
        if sort == "number" and run.is_request and known[name]["notation"] == "typed":
            readings[name] = known[name]  # JSON has only finite numbers.
        elif sort == "number":
            readings[name] = values.read_amount(run, column, known=known.get(name), rows=rows)
        elif sort == "truth":
            readings[name] = values.read_truth(run, column, rows=rows)
        elif sort == "time":
            order = settings.date_order
            readings[name] = values.read_time(run, column, order, known=known.get(name), rows=rows)
    if not run.is_request:  # There, `live/entries.sql` looks at the values.
        _check_measured(run, settings, rows, readings)
    return readings


def _check_measured(run: Run, settings: RingSettings, rows: str, readings: State) -> None:
    for number, text in enumerate(settings.measure):
        option = f'--measure "{excerpt(text)}"'
        given = {"measure": number, "readings": readings, "limit": MAX_MEASURED}
        try:
            found = run.rows("build/bad_measure", rows=rows, **given)
        except (duckdb.DataError, duckdb.InvalidInputException) as error:
            cause = first_line(error)  # Such as a constant that is no time, or a cast that fails.
            raise CoveyError(f"{option} can't be worked out: {cause}", "measure") from None
        for bad in found:
            raise CoveyError(
                f"{run.columns.source}, {'row' if rows == 'source' else 'new row'} "
                f"{bad['place']:,}: {option} gives {bad['measured']:g}, and must give a number "
                f"below {MAX_MEASURED:g}. Correct the row. To divide by what may be 0, write "
                "x / nullif(y, 0)."
            )


def refuse_bad_id(run: Run, settings: RingSettings) -> None:
    """Raises an error if a record's ID is missing or repeated."""
    for bad in run.rows("build/bad_id"):
        where = f'{run.columns.source}, column "{settings.id}"'
        if bad["is_unnamed"]:
            written = f', only "{bad["id"]}"' if bad["id"] else ""
            raise CoveyError(
                f"{where}: row {bad['first_row']:,} has no record ID{written}. "
                "Fill it in, or leave the row out."
            )
        raise CoveyError(
            f'{where}: the record ID "{bad["id"]}" is on rows {bad["first_row"]:,} and '
            f"{bad['last_row']:,}. If they are one record, like an order's line items or a file "
            "loaded twice, define the model with --merge-rows. If not, give --id a column that "
            "tells them apart."
        )


def warn_of_gaps(run: Run, settings: RingSettings, survey: Row) -> None:
    if settings.time and survey["untimed"]:
        effect = (
            ", so no key with a duration links them" if settings.within + settings.expire else ""
        )
        run.warn(f"{counted(survey['untimed'], 'record')} without a time{effect}.")
    if survey["later"]:
        run.warn(f"{counted(survey['later'], 'record')} after the as-of time left out.")
    if keyless := run.one("build/keyless", rows="numbered")["records"]:
        run.warn(f"{counted(keyless, 'record')} without a key, and so in no ring with others.")


def mentions(
    settings: RingSettings, state: State, table: Sql, columns: Columns, is_nodes: bool
) -> Sql:
    return render("rings/erase/mentions", table=table, table_columns=columns, settings=settings)
