"""Engines run a step's SELECT and decide how to store its result."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from covey.templates import Sql

if TYPE_CHECKING:
    import pyarrow as pa

    from covey.kernels.runtime import Stop

Row = dict[str, Any]


@dataclass(frozen=True)
class Udf:
    """A function that SQL can call: one Arrow array per parameter in, one of equal length out."""

    name: str
    function: Callable[..., pa.Array]
    parameters: tuple[str, ...]  # DuckDB type names, such as "BIGINT[]".
    returns: str
    stop: Stop | None = None  # Raised on Ctrl-C, so that the kernels behind the function return.


@dataclass(frozen=True)
class Stored:
    reference: Sql  # How later steps name it.
    rows: int


class Engine(Protocol):
    """Steps arrive in DuckDB's SQL, rendered with `engine` set to `dialect`."""

    dialect: str

    @property
    def threads(self) -> int: ...

    def describe(self, select: Sql) -> dict[str, str]:
        """The result's column names, with their types as DuckDB names them."""

    def rows(self, select: Sql) -> list[Row]:
        """A small result, as Python values."""

    def arrow(self, select: Sql) -> pa.Table: ...

    def store(self, name: str, select: Sql) -> Stored:
        """A working table under a new name, which lasts until `discard` or `close`."""

    def put(self, name: str, table: pa.Table) -> Stored:
        """Like `store`, for rows made in Python."""

    def export(self, relation: Sql) -> Sql:
        """How a step names a table or a subquery of the workspace."""

    def discard(self, reference: Sql) -> None: ...

    def keep(self, schema: str, name: str, select: Sql) -> Stored:
        """Makes the result the workspace's `schema.name`. The SELECT may read the old one."""

    def kept(self, schema: str, name: str) -> Sql:
        """How a step names what an earlier run kept."""

    def udf(self, udf: Udf) -> AbstractContextManager[None]: ...

    def close(self) -> None:
        """Removes the working tables, just before the run commits."""
