"""A model that can take rows, with the shape of the table that they go into."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import duckdb

from covey import kinds
from covey.catalog import ownership, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.catalog.relations import Table
from covey.errors import did_you_mean, excerpt, first_line
from covey.kinds.groups.settings import GroupSettings
from covey.live import json_values
from covey.live.json_values import Value
from covey.live.refusals import Conflict, Refusal
from covey.live.statements import as_json
from covey.pinning import pinned_cursor
from covey.runtime.columns import Columns
from covey.runtime.kind import Kind
from covey.sources.type_rules import is_integer
from covey.templates import Sql, ident, literal, render

Cells = list[Value]  # A row's values, in the order of the table's columns.


@dataclass
class Delivery:
    """The rows of one request, fitted to the table."""

    rows: list[dict[str, Value]] = field(default_factory=list)
    widens: dict[str, str] = field(default_factory=dict)  # Columns that need another type first.
    cells: list[Cells] = field(default_factory=list)  # The rows again, with their defaults.


@dataclass(frozen=True)
class Target:
    name: str
    kind: Kind
    settings: GroupSettings
    table: Table
    types: Columns
    defaults: dict[str, str]  # The SQL of the columns that have one.
    may_widen: bool  # Only the types that a load guessed are Covey's to change.
    reads: list[Table | None]  # The source, then --nodes. None stands for a view or a SELECT.

    @classmethod
    def open(cls, connection: Connection, model: Model) -> "Target":
        kind, settings = kinds.kind(model.kind), kinds.settings_of(model)
        if kind.live is None:
            able = " and ".join(sorted(kinds.having(lambda other: other.live), reverse=True))
            raise Conflict(
                f"Only {able} take rows, and {model.name} is a {model.kind} model.", "model"
            )
        reads = [relations.resolve(connection, text).table for text in model.sources]
        table = reads[0]
        if (
            not table
            or model.engine["name"] != "duckdb"
            or records.find_model(connection, table[0])
        ):
            raise Conflict(
                f"The source of {model.name} is not a table that Covey can add to. "
                "Define the model on a table of the workspace.",
                "model",
            )
        columns = connection.execute(render("live/columns", table=table)).fetchall()
        if any(has_generated for *_, has_generated in columns):
            raise Conflict(
                f"{model.source} has a generated column. Define {model.name} on a table without.",
                "model",
            )
        types = Columns({name: column_type for name, column_type, *_ in columns}, model.source)
        defaults = {name: default for name, _, default, _ in columns if default}
        may_widen = ownership.has_loaded_columns(connection, table, types)
        grouped = cast(GroupSettings, settings)  # Only kinds that make groups take rows.
        return cls(model.name, kind, grouped, table, types, defaults, may_widen, reads)

    @property
    def is_only_input(self) -> bool:
        """Whether a new row changes nothing else. --nodes may be a view of the same table."""
        return not {None, self.table} & set(self.reads[1:])

    @cached_property
    def _id_columns(self) -> list[str]:
        return self.settings.id_columns(self.types)

    @cached_property
    def _read_whole(self) -> set[str]:
        return {*self._id_columns, *self.settings.source_columns()}

    def fit(self, connection: Connection, rows: Sequence[object]) -> Delivery:
        delivery = Delivery()
        names = {name.lower(): name for name in self.types}
        for index, row in enumerate(rows):
            try:
                delivery.rows.append(self._fit_row(row, names, delivery.widens))
            except Refusal as refusal:
                refusal.row = index
                raise
        for fitted in delivery.rows:
            filled = fitted | self._defaults_of(connection, fitted)
            delivery.cells.append([filled.get(name) for name in self.types])
        return delivery

    def staged(self, given: Sql | list[Cells], *, with_places: bool = False) -> Sql:
        """Some rows as a relation with the table's columns. `given` may be SQL for their JSON."""
        text = given if isinstance(given, Sql) else literal(as_json(given))
        select = render("live/staged", given=text, types=self.types, with_places=with_places)
        return Sql(f"(\n{select}\n)")

    @contextmanager
    def casting(self, connection: Connection, cells: list[Cells]) -> Iterator[None]:
        """Names the column of a value that DuckDB can't cast to its type."""
        try:
            yield
        except (duckdb.ConversionException, duckdb.InvalidInputException) as error:
            name = self._uncastable(connection, cells)
            place = f'"{name}"' if name else "its column"
            raise Refusal(f"A value does not fit {place}: {first_line(error)}", name) from None

    def render(self, template: str, state: dict[str, Any], **parameters: Any) -> Sql:
        context = {
            "ref": lambda name: ident(self.name, name),
            "model": self.name,
            "settings": self.settings,
            "state": state,
            "table": ident(*self.table),
            "types": self.types,
        }
        return render(template, **context | parameters)

    def _uncastable(self, connection: Connection, cells: list[Cells]) -> str | None:
        """Asks on another connection, because the failure has ended this one's transaction."""
        with pinned_cursor(connection) as cursor:
            for name in self.types:
                try:
                    cursor.execute(f"select {ident(name)} from {self.staged(cells)}").fetchall()
                except duckdb.Error:
                    return name
        return None

    def _defaults_of(self, connection: Connection, row: dict[str, Value]) -> dict[str, Value]:
        """They are worked out once, since one such as now() differs each time."""
        names = [name for name in self.defaults if name not in row]
        if not names:
            return {}
        select = render("live/defaults", names=names, types=self.types, defaults=self.defaults)
        return dict(zip(names, connection.execute(select).fetchall()[0], strict=True))

    def _fit_row(
        self, row: object, names: dict[str, str], widens: dict[str, str]
    ) -> dict[str, Value]:
        if not isinstance(row, Mapping) or not row:
            raise Refusal(
                "A row must be an object with a value for each column that it fills.", "body"
            )
        fitted: dict[str, Value] = {}
        for key, value in row.items():
            name = names.get(key.strip().lower())
            if name is None:
                raise Refusal(
                    f'{relations.label(self.table)} has no column "{excerpt(key)}". '
                    f"Its columns are: {excerpt(', '.join(self.types), 300)}."
                    + did_you_mean(key, self.types),
                    key[:200],
                )
            if name in fitted:
                raise Refusal(f'The row has "{name}" twice. Give it once.', name)
            fitted[name] = self._fit_value(name, value, widens)
        record_id = self.settings.record_id
        if record_id and fitted.get(record_id, self.defaults.get(record_id)) is None:
            raise Refusal(f'A record needs its ID in "{record_id}".', record_id)
        holders = [] if record_id else [self.types.field(n).column for n in self._id_columns]
        if holders and all(fitted.get(name) is None for name in holders):
            raise Refusal(f"A row needs a value in one of: {', '.join(holders)}.", holders[0])
        return fitted

    def _fit_value(self, name: str, value: object, widens: dict[str, str]) -> Value:
        column_type = widens.get(name, self.types[name])
        if isinstance(value, dict) and column_type == "VARCHAR" and name not in self._read_whole:
            column_type = "JSON"  # A load stores an object as its text, too.
        try:
            if self.may_widen and name in self._id_columns:
                json_values.check_same_id(value, column_type)
            return json_values.as_text(value, column_type)
        except json_values.Misfit as misfit:
            if wider := self._wider(name, value, column_type):
                widens[name] = wider
                return self._fit_value(name, value, widens)
            raise Refusal(
                f'"{name}" is a {column_type} column and takes {misfit}, '
                f'not "{excerpt(str(value))}".',
                name,
            ) from None

    def _wider(self, name: str, value: object, column_type: str) -> str | None:
        if not self.may_widen or isinstance(value, bool | list | dict):
            return None
        if name in self._id_columns:
            return "VARCHAR" if is_integer(column_type) or column_type == "DOUBLE" else None
        is_measure = is_integer(column_type) and name != self.settings.time
        return "DOUBLE" if is_measure and json_values.is_fraction(value) else None
