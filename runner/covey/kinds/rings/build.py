"""A full build of rings: records tied by shared keys, found without listing pairs of records.

Take four orders, with `--id order --key card --key email`:

    order  card  email
    1      A     x       1. Find the keys that several records share: card A and email y.
    2      A     y       2. Point each record to the first one on its key: 2 -> 1 and 3 -> 2.
    3      B     y       3. The pointers label the records: {1, 2, 3} and {4}.
    4      C     z       4. Each label becomes a ring, with counts (2 cards, 2 emails) and an ID.

A key on n records makes n - 1 pointers, where it would make n (n - 1) / 2 pairs. Step 3 is in
`runtime/components.py`, and the IDs come from `kinds/groups/stable_ids.py`.
"""

from covey.engines import Row
from covey.kinds.groups import cleaning, guards, nodes, stable_ids
from covey.kinds.rings import arrivals, clock, grouping, reading, reviews
from covey.kinds.rings.settings import RingSettings
from covey.runtime.kind import State
from covey.runtime.run import Run


def build(run: Run, settings: RingSettings) -> None:
    if run.has("attached"):  # From an update that gave up.
        run.forget("attached")
    run.state["types"] = settings.describe_types(run.columns)
    run.state |= _describe_totals(run, settings)
    run.state |= cleaning.prepare(run, settings)
    run.state |= reading.read_values(run, settings, "source", {})
    run.state["rules"] = _compile_rules(run, settings)
    survey = _read_records(run, settings)
    reviews.keep(run)
    run.step("build/shared_keys")
    grouping.group_records(run)
    if run.is_first:
        grouping.sum_up_rings(run, inline=True)
        stable_ids.number_first_groups(run, settings.root_order)
    else:
        stable_ids.recall_groups(run, typed=False)
        grouping.number_rings(run, settings)
    stable_ids.keep_groups(run)
    run.keep("build/clock", name="_clock")
    if run.keep("build/excluded_keys", name="_excluded"):
        guards.warn_of_excluded(run, "_excluded")
    reading.warn_of_gaps(run, settings, survey)
    run.state["rows"] = run.source_rows
    if settings.arrivals:
        run.forget("source_records", "records", "scattered_uses", "first_holders", "key_pointers")
        run.forget("labels", "grouped_records", "new_groups", "numbered")
        if run.is_first:
            run.forget("sorted_groups")
        arrivals.keep(run, settings)


def _describe_totals(run: Run, settings: RingSettings) -> State:
    """The `totals` that a ring has beside its counts, and the `value_fields` of a record."""
    measures = settings.describe_measures(run.columns)
    counts_fraud = bool(settings.label)
    if settings.rules and not counts_fraud:
        from covey.kinds.rings.rules import columns_named  # Slow to import: it brings in sqlglot.

        counts_fraud = any("known_fraud" in columns_named(t, flag) for flag, t in settings.rules)
    totals = [{"name": measure["name"], "type": measure["type"]} for measure in measures]
    totals += [{"name": "known_fraud", "type": "bigint"}] if counts_fraud else []
    fields = [measure["field"] for measure in measures]
    fields += ["is_fraud", "known_at"] if settings.label else []
    return {
        "measures": measures,
        "counts_fraud": counts_fraud,
        "totals": totals,
        "value_fields": fields,
    }


def _read_records(run: Run, settings: RingSettings) -> Row:
    """Leaves `records`, up to the as-of time, and returns the row of `survey.sql`."""
    cutoff = clock.cutoff(settings, run.as_of)
    for _ in nodes.salts(run):
        with cleaning.allowed(run, settings):
            run.step("build/source_records", rows="source", rows_before=0)
        survey = run.one("build/survey", rows="source_records", cutoff=cutoff)
        if survey["unnamed"] or survey["surplus"]:
            reading.refuse_bad_id(run, settings)
        if not survey["surplus"]:
            break
    clock.set_as_of(run, cutoff, clock.stamp(survey["newest"]), survey["later"])
    run.step("build/current_records", name="records", inline=True, cutoff=cutoff)
    return survey


def _compile_rules(run: Run, settings: RingSettings) -> list[Row]:
    if not settings.rules:
        return []
    from covey.kinds.rings.rules import compile_rules

    return compile_rules(settings.rules, run.state)
