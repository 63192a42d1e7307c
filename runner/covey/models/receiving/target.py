"""A model that can take rows, with the shape of the table that they go into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from covey import models
from covey.catalog import ownership, records, sources
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.catalog.sources import Table
from covey.errors import closest
from covey.files.layout import excerpt
from covey.models.clusters.settings import ClusterSettings
from covey.models.columns import Columns
from covey.models.receiving import cells
from covey.models.receiving.cells import Cell
from covey.models.receiving.refusals import Conflict, Refusal
from covey.models.rings.settings import RingSettings
from covey.templates import render


@dataclass
class Delivery:
    """The rows of one request, fitted to the table."""

    rows: list[dict[str, Cell]] = field(default_factory=list)
    widens: dict[str, str] = field(default_factory=dict)  # Columns that need another type first.


@dataclass(frozen=True)
class Target:
    name: str
    settings: RingSettings | ClusterSettings
    table: Table
    types: Columns
    defaults: dict[str, str]  # The SQL of the columns that have one.
    may_widen: bool  # Only the types that a load guessed are Covey's to change.
    reads: list[Table | None]  # The source, then --nodes. None stands for a view or a SELECT.

    @classmethod
    def open(cls, connection: Connection, model: Model) -> "Target":
        settings = models.kind(model.kind).settings.from_options(model.settings)
        if not isinstance(settings, RingSettings | ClusterSettings):
            raise Conflict(
                f"Only rings and clusters take rows, and {model.name} is a {model.kind} model.",
                "model",
            )
        reads = [sources.resolve(connection, text).table for text in model.sources]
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
        columns = connection.execute(render("receiving/columns", table=table)).fetchall()
        if any(has_generated for *_, has_generated in columns):
            raise Conflict(
                f"{model.source} has a generated column. Define {model.name} on a table without.",
                "model",
            )
        types = Columns({name: column_type for name, column_type, *_ in columns}, model.source)
        defaults = {name: default for name, _, default, _ in columns if default}
        may_widen = ownership.has_loaded_columns(connection, table, types)
        return cls(model.name, settings, table, types, defaults, may_widen, reads)

    @property
    def id_column(self) -> str | None:
        return self.settings.id if isinstance(self.settings, RingSettings) else None

    @property
    def id_columns(self) -> list[str]:
        """The columns in which any text is a valid value."""
        if isinstance(self.settings, ClusterSettings):
            return [side.column for side in self.settings.sides]
        return [*filter(None, [self.id_column]), *(key.column for key in self.settings.typed_keys)]

    @property
    def merges_rows(self) -> bool:
        return isinstance(self.settings, RingSettings) and self.settings.merge_rows

    def fit(self, rows: Sequence[object]) -> Delivery:
        delivery = Delivery()
        names = {name.lower(): name for name in self.types}
        for index, row in enumerate(rows):
            try:
                delivery.rows.append(self._fit_row(row, names, delivery.widens))
            except Refusal as refusal:
                refusal.row = index
                raise
        return delivery

    def _fit_row(
        self, row: object, names: dict[str, str], widens: dict[str, str]
    ) -> dict[str, Cell]:
        if not isinstance(row, Mapping) or not row:
            raise Refusal(
                "A row must be an object with a value for each column that it fills.", "body"
            )
        fitted: dict[str, Cell] = {}
        for key, value in row.items():
            name = names.get(key.strip().lower())
            if name is None:
                guess = closest(key[:200], self.types)
                raise Refusal(
                    f'{sources.label(self.table)} has no column "{excerpt(key)}". '
                    f"Its columns are: {excerpt(', '.join(self.types), 300)}."
                    + (f" Did you mean {guess}?" if guess else ""),
                    key[:200],
                )
            if name in fitted:
                raise Refusal(f'The row has "{name}" twice. Give it once.', name)
            fitted[name] = self._fit_value(name, value, widens)
        if self.id_column and fitted.get(self.id_column, self.defaults.get(self.id_column)) is None:
            raise Refusal(f'A record needs its ID in "{self.id_column}".', self.id_column)
        holders = [self.types.field(name).column for name in self.id_columns]
        if not self.id_column and all(fitted.get(name) is None for name in holders):
            raise Refusal(f"A row needs a value in one of: {', '.join(holders)}.", holders[0])
        return fitted

    def _fit_value(self, name: str, value: object, widens: dict[str, str]) -> Cell:
        column_type = widens.get(name, self.types[name])
        is_read_whole = name in self.settings.source_columns()
        if isinstance(value, dict) and column_type == "VARCHAR" and not is_read_whole:
            column_type = "JSON"  # A load stores an object as its text, too.
        try:
            if self.may_widen and name in self.id_columns:
                cells.check_same_id(value, column_type)
            return cells.cell(value, column_type)
        except cells.Misfit as misfit:
            if wider := self._wider(name, value, column_type):
                widens[name] = wider
                return self._fit_value(name, value, widens)
            raise Refusal(
                f'"{name}" is a {column_type} column and takes {misfit}, '
                f'not "{excerpt(str(value))}".',
                name,
            ) from None

    def _wider(self, name: str, value: object, column_type: str) -> str | None:
        is_integer = cells.is_integer(column_type)
        if not self.may_widen or isinstance(value, bool | list | dict):
            return None
        if name in self.id_columns:
            return "VARCHAR" if is_integer or column_type == "DOUBLE" else None
        is_measure = is_integer and name != self.settings.time
        return "DOUBLE" if is_measure and cells.is_fraction(value) else None
