"""Why a request's rows were not stored."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import duckdb

from covey.errors import CoveyError, first_line

_COLUMN = re.compile(r'column "(.+?)"|key "(.+?):|failed: \S+\.(\S+)|CHECK\(+"?(\w+)')


class Refusal(CoveyError):
    """`field` is the column at fault, and `row` the row's index in its request, where known."""

    def __init__(self, message: str, field: str | None = None, row: int | None = None) -> None:
        super().__init__(message, field)
        self.row = row


class Conflict(Refusal):
    """The request is well formed, but at odds with what the workspace holds."""


class Missing(Refusal):
    """The request names something that the workspace doesn't hold."""


@contextmanager
def blaming_rows(columns: Collection[str]) -> Iterator[None]:
    """Tells the faults of the rows from those of the machine, which it lets pass."""
    try:
        yield
    except Refusal:
        raise
    except (
        CoveyError,
        duckdb.IntegrityError,
        duckdb.DataError,
        duckdb.DependencyException,
    ) as error:
        message = first_line(error)
        name = _COLUMN.search(message)
        field = next(filter(None, name.groups())) if name else None
        is_taken = isinstance(error, duckdb.ConstraintException) and "uplicate key" in message
        raise (Conflict if is_taken else Refusal)(
            message, field if field in columns else None
        ) from None
