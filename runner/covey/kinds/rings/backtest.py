"""`covey backtest`: tries rules on each record's ring as it stood when the record arrived."""

from collections.abc import Sequence
from dataclasses import dataclass

import duckdb

from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError, counted
from covey.kinds.rings import arrivals, rules
from covey.kinds.rings.settings import RingSettings
from covey.runtime.columns import Columns
from covey.runtime.run import Run
from covey.templates import render

MAX_RULES = 200  # That are given to try. A model's own have no limit.
_DAY = 86_400 * 10**6


@dataclass(frozen=True)
class Backtest:
    scores: duckdb.DuckDBPyRelation  # decision, rule, fired, true_positives, precision, recall.
    records: int
    frauds: int
    too_recent: int  # Records that are younger than a label takes to come.
    warnings: list[str]


def backtest(
    connection: Connection, model: Model, halt: Sequence[str], review: Sequence[str]
) -> Backtest:
    """Tries the given rules, or else the model's own. It stores nothing."""
    run, settings = _open(connection, model)
    given = {"halt": halt, "review": review}
    tried = RingSettings.from_options(model.settings | given if halt or review else model.settings)
    if (halt or review) and len(tried.rules) > MAX_RULES:
        raise CoveyError(f"A backtest tries at most {MAX_RULES} rules at a time.", "halt")
    if not tried.rules:
        raise CoveyError(f'{model.name} has no rules. Give one to try, as in --halt "size >= 3".')
    for flag, text in tried.rules:
        rules.check_replayable(text, flag)
    has_fraud = settings.label or run.state.get("reviews")
    if has_fraud and not run.state["counts_fraud"]:  # The replay counts verdicts in any case.
        run.state["totals"] = [*run.state["totals"], {"name": "known_fraud", "type": "bigint"}]
    compiled = rules.compile_rules(tried.rules, run.state)
    if settings.arrivals and run.state["totals"] == model.state["totals"]:
        run.alias("replayed", of="_arrivals")
    else:
        arrivals.take_all_records(run)
        arrivals.find_shared_keys(run)
        arrivals.replay(run, settings)
    run.step("backtest/truth", inline=True)
    hits = run.one("backtest/hits", rules=compiled)
    too_recent = _warn_of_labels(run, settings)
    run.engine.close()
    scores = connection.sql(_scores(tried, hits, has_fraud=bool(has_fraud)))
    return Backtest(scores, hits["records"], hits["frauds"], too_recent, run.warnings)


def _open(connection: Connection, model: Model) -> tuple[Run, RingSettings]:
    if model.kind != "rings":
        raise CoveyError(f"{model.name} is a {model.kind} model, and only rings have backtests.")
    if "totals" not in model.state:
        raise CoveyError(f"{model.name} was built by an earlier release. Run covey refresh first.")
    settings, none = RingSettings.from_options(model.settings), Columns({}, model.source)
    engine = DuckDBEngine(connection)
    run = Run(model.run_id, model.name, model.kind, settings, engine, none, none)
    run.state = dict(model.state)
    return run, settings


def _scores(tried: RingSettings, hits: Row, *, has_fraud: bool) -> str:
    named = [(flag.removeprefix("--"), text) for flag, text in tried.rules]
    rows = [
        (*rule, hits[f"fired_{number}"], hits[f"right_{number}"] if has_fraud else None)
        for number, rule in enumerate([*named, ("any", "all rules")], 1)
    ]
    return render("rings/backtest/scores", rows=rows, frauds=hits["frauds"])


def _warn_of_labels(run: Run, settings: RingSettings) -> int:
    """Returns the number of records that are too recent for their labels to be known."""
    if not settings.label:
        counted_as = (
            "only analysts' verdicts count" if run.state.get("reviews") else "nothing counts"
        )
        run.warn(f"{run.model} has no --label, so {counted_as} as fraud.")
        return 0
    if not settings.has_late_labels:
        run.warn(
            "Each label counts as known just after its record's own decision. That flatters any "
            "rule on known_fraud, and the newest records may still lack their labels. Give the "
            "model --label-time or --label-delay."
        )
        return 0
    found = run.one("backtest/too_recent")
    if found["known_at_once"]:
        run.warn(
            f"{counted(found['known_at_once'], 'label')} without a time counted as known at once, "
            "which flatters any rule on known_fraud."
        )
    if found["records"]:
        run.warn(
            f"{counted(found['records'], 'record')} too recent for a label to be known, since one "
            f"takes {found['micros'] / _DAY:.3g}d. Precision may be too low."
        )
    return int(found["records"])
