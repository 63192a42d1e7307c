"""The usual way to take rows: the index answers, and one commit stores the rows and the answers.

The requests that wait together share that commit. Each is still judged as of its place in line,
because the index takes them one by one. If the commit fails, the index takes them all back.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache

import duckdb

from covey.catalog import database
from covey.catalog.database import Connection
from covey.engines import Row
from covey.errors import CoveyError
from covey.live import admission
from covey.live.refusals import blaming_rows
from covey.live.served_model import ServedModel
from covey.live.statements import Statements
from covey.live.target import Cells, Delivery
from covey.runtime.live import GIVEN, NeedsSlowPath
from covey.templates import render


def decide(
    statements: Statements,
    model: ServedModel,
    others: Sequence[ServedModel],
    deliveries: Sequence[Delivery],
    *,
    stores: bool,
) -> list[list[Row]]:
    """The answers of the first few deliveries, at least one. `others` read the same table."""
    assert model.index and model.target
    connection, target = statements.connection, model.target
    with _tentatively([model, *others]), blaming_rows(target.types):
        answers, added = _answer(statements, model, deliveries)
        rows = [row for own in added for row in own]
        calls = [statements.call(model.index.insert, rows)] if rows else []
        if stores:
            calls += model.index.log.calls(statements, [row for own in answers for row in own])
            for other in others:
                _offer(statements, other, added)
            _let_folds_go_first(others)
            calls += _giving_ids(statements, [model, *others], rows)
        with target.casting(connection, rows):
            _transact(connection, calls, "commit" if stores else "rollback")
    if not stores:
        model.take_back()
        return answers
    for own in (model, *others):
        own.keep(rows)
    return answers


def pass_on(statements: Statements, models: Sequence[ServedModel], rows: list[Cells]) -> None:
    """Tells models of rows that their table has gained by other means, or of none."""
    try:
        with database.explained():
            for model in models:
                _offer(statements, model, [rows])
            _transact(statements.connection, _giving_ids(statements, models, rows), "commit")
    except BaseException:
        for model in models:
            model.lose_track()
        raise
    for model in models:
        model.keep(rows)


def _answer(
    statements: Statements, model: ServedModel, deliveries: Sequence[Delivery]
) -> tuple[list[list[Row]], list[list[Cells]]]:
    """Each request's answers, and its rows that are new."""
    assert model.index and model.target
    groups, answers, added = model.index.groups, list[tuple[list[Row], set[int]]](), []
    entries = model.index.read(statements, [delivery.cells for delivery in deliveries])
    for delivery, own in zip(deliveries, entries, strict=True):
        arrivals = groups.arrivals(own)
        if answers and any(arrival["may_be_stored"] for arrival in arrivals):
            break  # To compare it with the stored row, the requests before it must be committed.
        given = model.target, groups.state, delivery, arrivals
        new = admission.new_rows(statements.connection, *given)
        answers.append((groups.take(own, new), {*new}))
        added.append([delivery.cells[position] for position in new])
    groups.judge([row for own, _ in answers for row in own], statements.rows)
    flagged = [[row | {"is_new": n in new} for n, row in enumerate(own)] for own, new in answers]
    return flagged, added


def _offer(statements: Statements, model: ServedModel, requests: list[list[Cells]]) -> None:
    """A model that was not asked refuses nothing. If its index can't go on, its fold does."""
    if any(requests) and (model.is_wanted or not model.is_ready):
        model.drop_index(for_a_while=False)
    if any(requests) and model.index:
        try:
            for entries in model.index.read(statements, [own for own in requests if own]):
                model.index.groups.take(entries, range(len(entries)))
        except (NeedsSlowPath, CoveyError, duckdb.DataError):
            model.drop_index(for_a_while=True)
            model.backlog.goes_first = bool(model.backlog.rows)


def _let_folds_go_first(models: Sequence[ServedModel]) -> None:
    """A row that a model can't read would make its fold fail, and keep out the rows before it."""
    for model in models:
        if model.backlog.goes_first:
            model.fold_soon()
            raise admission.NotYet(0.01)


def _giving_ids(
    statements: Statements, models: Sequence[ServedModel], rows: list[Cells]
) -> list[str]:
    given = [row for model in models for row in model.unfolded_rows(has_rows=bool(rows))]
    return [statements.call(_insert_of_ids(), given)] if given else []


def _transact(connection: Connection, calls: list[str], end: str) -> None:
    try:
        if calls:
            connection.execute(";".join(["begin", *calls, end]))
    except BaseException:
        with suppress(duckdb.Error):
            connection.execute("rollback")
        raise


@contextmanager
def _tentatively(models: Sequence[ServedModel]) -> Iterator[None]:
    try:
        with database.explained():
            yield
    except BaseException:
        for model in models:
            model.take_back()
        raise


@cache
def _insert_of_ids() -> str:
    return render("live/give_ids", given=GIVEN)
