"""What a load asks of every kind of database."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from covey.errors import CoveyError
from covey.templates import Sql, render


class ChangedColumnError(CoveyError):
    """A column of the source no longer fits the table. `cause` is the message without advice."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause}. Load all the rows again with --replace, or give a --select that has the "
            "old columns."
        )
        self.cause = cause


class SourceTable(NamedTuple):
    """A table or view of a database."""

    schema: str | None
    name: str
    needs_schema: bool = False
    """Whether its name alone would not find it."""
    is_listed: bool = True
    """False for what is read only when named, such as one partition of a table."""

    @property
    def label(self) -> str:
        return f"{self.schema}.{self.name}" if self.needs_schema else self.name


@dataclass(frozen=True)
class Stream:
    """Rows on their way from a database. They can be read once."""

    schema: Any
    batches: Iterator[Any]
    """Arrow record batches."""
    values: list[Sql]
    """For each column of the source, the DuckDB expression that makes it of a batch's columns."""


class Database(ABC):
    """An open database that stays as it is while it is read, and that is never written.

    `rows` is always a SELECT in the database's own dialect whose columns are c0, c1, ...
    """

    format: str
    """Its name in a report, and its folder in `sql/sources/databases/`."""
    has_column_types = True
    """False where each value has a type of its own, so that later rows may need a wider column."""

    def sql(self, template: str, **context: Any) -> Sql:
        return render(f"sources/databases/{self.format}/{template}", **context)

    @abstractmethod
    def fetch(self, query: Sql) -> list[tuple[Any, ...]]:
        """The rows of a small result."""

    def tables(self) -> list[SourceTable]:
        return [SourceTable(*row) for row in self.fetch(self.sql("tables"))]

    @abstractmethod
    def describe(self, query: Sql) -> list[str]:
        """The names of the query's columns. It is called once, before the methods below."""

    def has_row(self, rows: Sql, position: int, test: str) -> bool:
        """Whether any value of a column passes a test in SQL, such as `is null`."""
        query = render("sources/databases/any_row", rows=rows, position=position, test=Sql(test))
        return bool(self.fetch(query))

    def greatest(self, rows: Sql, position: int, after: str | None) -> str | None:
        """A column's greatest value, as text. None if there are no rows."""
        found = self.fetch(self.sql("greatest", rows=rows, position=position))
        return found[0][0] if found else None

    @abstractmethod
    def value(self, text: str, position: int) -> Sql:
        """A result of `greatest` as SQL, in that column's type."""

    @abstractmethod
    def read(self, rows: Sql, all_rows: Sql, stored: Mapping[int, str]) -> Stream:
        """`all_rows` also has the rows of earlier loads, whose types are in `stored`."""


def as_they_come(reader: Any) -> Stream:
    """The stream of an Arrow reader whose columns need no conversion."""
    values = [Sql(f"c{position}") for position in range(len(reader.schema))]
    return Stream(reader.schema, iter(reader), values)


def driver_rows(connection: Any, query: Sql, parameters: Any = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(str(query), parameters)
        return list(cursor.fetchall())


@contextmanager
def needing_extra(extra: str, what: str) -> Iterator[None]:
    """Surrounds the import of a package that only an extra installs."""
    try:
        yield
    except ImportError:
        raise CoveyError(
            f"{what} needs a driver. Install it with: pip install 'covey[{extra}]'"
        ) from None
