"""Scores a model's grouping of its source's rows against a column that holds the truth."""

from collections.abc import Collection

import duckdb

from covey import kinds
from covey.catalog import records
from covey.catalog.database import Connection
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import CoveyError
from covey.operations.status import source_change
from covey.runtime import definitions, ids
from covey.runtime.columns import Columns
from covey.templates import Sql, ident, literal, render


def evaluate(
    connection: Connection, name: str, truth: str, current: Collection[str] = ()
) -> duckdb.DuckDBPyRelation:
    """One row: precision, recall, f1 and bcubed_f1. Rows without a truth are left out.

    `current` names the models that a server keeps up to date.
    """
    model, engine = records.model(connection, name), DuckDBEngine(connection)
    if not definitions.has_source_rows(model.kind):
        able = " and ".join(kinds.having(lambda kind: definitions.has_source_rows(kind.name)))
        raise CoveyError(f"evaluate works on {able}, and {model.name} is a {model.kind} model.")
    if model.name not in current and (change := source_change(connection, model)):
        raise CoveyError(f"{model.name} is stale: {change}. Run covey refresh first.")
    if "_rows" not in model.objects:
        fix = "refresh --full" if model.engine["name"] == "duckdb" else "set with --keep-rows"
        raise CoveyError(f"{model.name} has no rows to score yet. Run covey {fix}.")
    rows = ident(model.name, "_rows")
    select = Sql(f"select * exclude (_covey_group) from {rows}")
    columns = Columns(engine.describe(select), model.source)
    truth = columns.find(truth, "--truth", or_field=True)
    if ids.is_nested(held := columns.field(truth).type):
        raise CoveyError(f'"{truth}" holds {held}, and --truth needs one value a row.', "truth")
    keeps = bool(model.settings.get("keep_placeholders"))
    given = {"rows": rows, "columns": columns, "truth": truth, "keeps_placeholders": keeps}
    [scores] = fetch_rows(connection, render("operations/evaluate", **given))
    if scores["bcubed_f1"] is None:
        raise CoveyError(f'"{truth}" is blank on every row, so there is nothing to score.', "truth")
    listed = (f"cast({literal(score)} as double) as {ident(n)}" for n, score in scores.items())
    return connection.sql(f"select {', '.join(listed)}")
