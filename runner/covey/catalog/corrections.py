"""What users have said by hand about a model's groups: its overrides, or its reviews.

They are kept in the catalog, apart from the results, so that every build can apply them again.
"""

from dataclasses import dataclass
from typing import NamedTuple

from covey.catalog.database import Connection
from covey.templates import Sql, ident, render


class Tally(NamedTuple):
    """IDs are never used twice, so any change either alters the rows or raises the last ID."""

    rows: int
    last_id: int


@dataclass(frozen=True)
class Corrections:
    """One table of the catalog. For `override`, it is `covey.overrides` with an `override_id`.

    A run's steps read a model's rows as `given_overrides`. Its state has their tally, as
    `overrides` and `last_override`, unless it never had any.
    """

    noun: str

    @property
    def name(self) -> str:
        return f"{self.noun}s"

    def tally(self, connection: Connection, model: str) -> Tally:
        return Tally(*connection.execute(self._render("tally", model)).fetchall()[0])

    def applied(self, state: dict[str, int]) -> Tally:
        """The tally as of the run that left this state."""
        return Tally(state.get(self.name, 0), state.get(f"last_{self.noun}", 0))

    def as_state(self, tally: Tally) -> dict[str, int]:
        return {self.name: tally.rows, f"last_{self.noun}": tally.last_id}

    def relation(self, model: str) -> Sql:
        return Sql(f"({self._render('rows', model)})")

    def forget(self, connection: Connection, model: str, **only: object) -> int:
        """Deletes a model's rows, or only those with the given values, and counts them."""
        return int(connection.execute(self._render("forget", model, only=only)).fetchall()[0][0])

    def _render(self, template: str, model: str, **more: object) -> Sql:
        names = {"table": ident("covey", self.name), "id_column": ident(f"{self.noun}_id")}
        return render(f"catalog/corrections/{template}", model=model, **names, **more)


OVERRIDES, REVIEWS = Corrections("override"), Corrections("review")


def forget_all(connection: Connection, model: str) -> None:
    for corrections in (OVERRIDES, REVIEWS):
        corrections.forget(connection, model)
