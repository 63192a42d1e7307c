"""The way to take rows that an index can't: store them, run the model, and read its results.

That is for a row that widens a column, say, and for every row of a model that has no index.
"""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from covey.catalog import database, records
from covey.catalog.database import Rollback
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.live import admission
from covey.live.log import AnswerLog
from covey.live.refusals import blaming_rows
from covey.live.served_model import ServedModel
from covey.live.statements import Statements
from covey.live.target import Cells, Delivery
from covey.runtime.columns import Columns
from covey.templates import Sql, ident

_LARGEST_EXACT_DOUBLE = 2**53


def decide(
    served: ServedModel, delivery: Delivery, *, stores: bool
) -> tuple[list[Row], list[Cells]]:
    """The answers, and the rows that were stored. The model must have been folded."""
    request = _Request(served, delivery)
    with (
        suppress(Rollback),
        database.transaction(served.cursor),
        blaming_rows(request.target.types),
    ):
        answers, added = request.store()
        if not stores:
            raise Rollback
    return answers, added if stores else []


class _Request:
    def __init__(self, served: ServedModel, delivery: Delivery) -> None:
        assert served.target
        self.served, self.delivery, self.connection = served, delivery, served.cursor
        self.target, self.table = served.target, ident(*served.target.table)
        self.model = records.model(self.connection, served.name)
        self.rows_before = self.model.state.get("rows", 0)

    def store(self) -> tuple[list[Row], list[Cells]]:
        self._widen()
        target, cells, staging = self.target, self.delivery.cells, DuckDBEngine(self.connection)
        with target.casting(self.connection, cells):
            staged = staging.store("staged", target.staged(cells, with_places=True)).reference
        arrivals = self._ask("arrivals", staged, records=lambda: self._records(staged))
        new = admission.new_rows(self.connection, target, self.model.state, self.delivery, arrivals)
        added = [cells[position] for position in new]
        if added:
            self.connection.execute(f"insert into {self.table} from {target.staged(added)}")
            builder = self.served.builder(self.model)
            builder.refresh(appended=target.staged(added) if target.is_only_input else None)
            self.model = builder.model
        answers = self._ask("answers", staged)
        for answer in answers:
            answer["is_new"] = answer.pop("place") - 1 in new
        staging.close()
        for call in AnswerLog(target).calls(Statements(self.connection), answers):
            self.connection.execute(call)
        return answers, added

    def _widen(self) -> None:
        types = self.target.types
        widens = {name: self._exact_type(name, to) for name, to in self.delivery.widens.items()}
        for name, wider in widens.items():
            change = {"name": name, "change": "widen", "given": types[name], "type": wider}
            self.connection.execute(self.target.render("sources/alter", {}, **change))
        self.target = replace(self.target, types=Columns(types | widens, types.source))

    def _exact_type(self, name: str, wider: str) -> str:
        """Text, where a DOUBLE would round one of a column's integers."""
        if wider != "DOUBLE":
            return wider
        select = self.target.render("live/largest", {}, name=name)
        stored = self.connection.execute(select).fetchall()[0][0] or 0
        sent = (abs(Decimal(str(row.get(name) or 0))) for row in self.delivery.rows)
        return wider if max([stored, *sent]) <= _LARGEST_EXACT_DOUBLE else "VARCHAR"

    def _ask(self, template: str, staged: Sql, **parameters: Any) -> list[Row]:
        given = {"staged": staged, "rows_before": self.rows_before, **parameters}
        path = f"{self.model.kind}/live/{template}"
        return fetch_rows(self.connection, self.target.render(path, self.model.state, **given))

    def _records(self, staged: Sql) -> Sql:
        target = self.target
        assert target.kind.live and target.kind.live.records
        return target.kind.live.records(target.settings, self.model.state, staged, target.types)
