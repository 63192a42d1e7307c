"""The rows of `covey.overrides`: the corrections that users have made by hand."""

from typing import NamedTuple

from covey.catalog.database import Connection
from covey.templates import Sql, render


class Tally(NamedTuple):
    """IDs are never used twice, so any change either lowers the number or raises the last ID."""

    number: int
    last_id: int


def tally(connection: Connection, model: str) -> Tally:
    return Tally(*connection.execute(render("catalog/override_tally", model=model)).fetchall()[0])


def relation(model: str) -> Sql:
    return Sql(f"({render('catalog/overrides', model=model)})")


def forget(connection: Connection, model: str, override_id: int | None = None) -> int:
    """Deletes one of a model's overrides, or else all, and returns how many that was."""
    statement = render("catalog/forget_overrides", model=model, override_id=override_id)
    return int(connection.execute(statement).fetchall()[0][0])
