"""A full build of rings."""

from covey.engines import Row
from covey.errors import CoveyError
from covey.models.groups import guards, stable_ids
from covey.models.rings import clock, grouping
from covey.models.rings.settings import RingSettings
from covey.models.run import Run


def build(run: Run, settings: RingSettings) -> None:
    run.state["types"] = settings.describe_types(run.columns)
    run.state |= grouping.read_values(run, settings, "source", {})
    run.state["rules"] = _compile_rules(run, settings)
    cutoff = clock.cutoff(settings, run.as_of)
    survey: Row = {}

    def nodes_are_distinct() -> bool:
        run.step("source_records", rows="source", rows_before=0)
        survey.update(run.one("survey", rows="source_records", cutoff=cutoff))
        if survey["unnamed"] or survey["surplus"]:
            _refuse_bad_id(run, settings)
        return not survey["surplus"]

    stable_ids.find_salt(run, nodes_are_distinct)
    grouping.set_clock(run, cutoff, clock.stamp(survey["newest"]), survey["later"])
    run.lazy("current_records", name="records", cutoff=cutoff)
    stable_ids.recall_groups(run)
    grouping.group(run, settings, is_update=False)
    stable_ids.keep_groups(run)
    run.keep("_clock")
    if run.keep("_excluded"):
        guards.warn_of_excluded(run, "_excluded")
    grouping.warn_of_gaps(run, settings, survey)
    run.state["rows"] = run.source_rows


def _compile_rules(run: Run, settings: RingSettings) -> list[Row]:
    """Halts come first, because the first rule that a ring meets decides."""
    rules = [("--halt", text) for text in settings.halt]
    rules += [("--review", text) for text in settings.review]
    if not rules:
        return []
    from covey.models.rings.rules import compile_rule

    counts = [key_type["count"] for key_type in run.state["types"]]
    return [{"sql": compile_rule(text, flag, run.state, counts)} for flag, text in rules]


def _refuse_bad_id(run: Run, settings: RingSettings) -> None:
    for bad in run.rows("bad_id"):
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
