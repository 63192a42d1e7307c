"""What a kind supplies so that its models can take rows as they arrive. `covey/live/` uses it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.runtime.columns import Columns
from covey.runtime.run import Run
from covey.templates import Sql, ident, render

if TYPE_CHECKING:
    import pyarrow as pa

GIVEN = Sql("cast($1 as varchar)")  # In a prepared statement, stands for the JSON of its rows.


class NeedsSlowPath(Exception):
    """An index can't do this, but a run of the model can. The message says why."""


class TooLarge(NeedsSlowPath):
    def __init__(self, needed: int) -> None:
        super().__init__(f"its index needs {needed / 1e6:,.0f} MB, which is past --memory")


class GivenId(NamedTuple):
    """A row of `covey.unfolded`: a group with one of its members, or the group it merged into."""

    group_id: int | None
    id: str | None = None
    id_type: str | None = None
    merged_into: int | None = None


class GroupIndex(ABC):
    """A model's groups in memory. It starts as the result tables are, and then runs ahead of them.

    `take` and `tick` change it for the time being, until `keep` or `take_back`.
    """

    nbytes: int
    groups: int  # How many there are.
    as_of: datetime | None = None  # The time that they stand at, for a kind that has one.
    is_full = False  # Whether it has to be loaded afresh before it can take many more rows.

    def __init__(self, model: Model, settings: Any, columns: Columns) -> None:
        self.model, self.settings, self.state = model, settings, model.state
        self.columns = columns
        self.given: list[GivenId] = []  # Since the last `keep` or `take_back`.

    @abstractmethod
    def entries(self, rows: Sql) -> Sql:
        """A SELECT of an *entry* for each of some new rows, in order: what the rest here reads."""

    @abstractmethod
    def arrivals(self, entries: pa.RecordBatch) -> list[Row]:
        """For each entry, what the kind's `live/arrivals.sql` would say of its row."""

    @abstractmethod
    def take(self, entries: pa.RecordBatch, new: Collection[int]) -> list[Row]:
        """Adds the entries at the `new` positions, and then answers for all of them."""

    @abstractmethod
    def keep(self) -> None: ...

    @abstractmethod
    def take_back(self) -> bool:
        """False if it can't, and then the index is of no more use."""

    @abstractmethod
    def resume(self, connection: Connection, before: Row, after: Row) -> bool:
        """Catches up with a run that read no new rows, if it can. Those are its two states."""

    def judge(self, answers: list[Row], ask: Callable[[Sql, Any], list[Row]]) -> None:  # noqa: B027
        """Adds what the rules say, if the kind has any. `ask` runs a SELECT on `GIVEN` rows."""

    def tick(self, now: datetime) -> bool:
        """Moves the as-of time on, and says whether that has changed any group."""
        return False

    def relabel(self, connection: Connection, rows: Sql) -> bool:
        """Catches up with a change to the label of the record that has these rows, if it can."""
        return False

    def render(self, template: str, **parameters: Any) -> Sql:
        """The text of a file in the kind's folder."""
        context = {
            "ref": lambda name: ident(self.model.name, name),
            "settings": self.settings,
            "state": self.state,
            "columns": self.columns,
        }
        return render(f"{self.model.kind}/{template}", **context | parameters)


@dataclass(frozen=True, kw_only=True)
class Live:
    """How a model takes rows as they arrive, beside its SQL in `sql/<kind>/live/`."""

    # Given the model, its settings, its table with the columns, and the bytes that are left.
    load_index: Callable[[Connection, Model, Any, Sql, Columns, int], GroupIndex]
    # As a run reads its values: given the settings, the name of some rows and the known readings.
    read_values: Callable[[Run, Any, str, Row], Row]
    # Given the settings, the state, and the new rows with their columns: their SELECT as records.
    records: Callable[[Any, Row, Sql, Columns], Sql] | None = None
