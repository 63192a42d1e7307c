"""Runs steps inside the workspace's own DuckDB transaction."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from inspect import Parameter, Signature
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb
from duckdb.func import FunctionNullHandling, PythonUDFType

from covey import caller, spare
from covey.engines import Row, Stored, Udf
from covey.errors import CoveyError
from covey.templates import Sql, ident, render

if TYPE_CHECKING:
    import pyarrow as pa

Result = TypeVar("Result")

_serial = count(1)


def fetch_rows(connection: duckdb.DuckDBPyConnection, select: str) -> list[Row]:
    cursor = connection.execute(select)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def is_select(text: str) -> bool:
    try:
        statements = spare.statements(text)
    except duckdb.Error:
        return False
    return len(statements) == 1 and statements[0].type == duckdb.StatementType.SELECT


def interruptible(work: Callable[[], Result], stop: Callable[[], None]) -> Result:
    """Does `work` on another thread, because Python sees Ctrl-C only on an idle main thread."""
    results: list[Result] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        done.set()

    threading.Thread(target=attempt, daemon=True).start()
    try:
        while not done.wait(0.1):
            caller.stop_if_interrupted()
    except KeyboardInterrupt:
        stop()
        done.wait()
        raise
    if errors:
        raise errors[0]
    return results[0]


class DuckDBEngine:
    """Working tables are temporary tables: they spill to disk, but never enter the file."""

    dialect = "duckdb"

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._working: set[Sql] = set()
        self._udfs: list[Udf] = []
        self._udf_errors: list[Exception] = []

    @cached_property
    def threads(self) -> int:
        return int(self.connection.execute(render("catalog/threads")).fetchall()[0][0])

    def describe(self, select: Sql) -> dict[str, str]:
        relation = self.connection.sql(select)
        return dict(zip(relation.columns, map(str, relation.types), strict=True))

    def rows(self, select: Sql) -> list[Row]:
        return self._call(lambda: fetch_rows(self.connection, select))

    def arrow(self, select: Sql) -> pa.Table:
        return self._call(lambda: self.connection.sql(select).to_arrow_table())

    def store(self, name: str, select: Sql) -> Stored:
        table = ident(f"_covey_{name}_{next(_serial)}")
        rows = self._count(f"create temporary table {table} as\n{select}")
        self._working.add(table)
        return Stored(table, rows)

    def put(self, name: str, table: pa.Table) -> Stored:
        view = f"_covey_arrow_{next(_serial)}"
        self.connection.register(view, table)
        stored = self.store(name, Sql(f"select * from {ident(view)}"))
        self.connection.unregister(view)
        return stored

    def export(self, relation: Sql) -> Sql:
        return relation

    def discard(self, reference: Sql) -> None:
        if reference in self._working:
            self._working.remove(reference)
            self.connection.execute(f"drop table {reference}")

    def keep(self, schema: str, name: str, select: Sql) -> Stored:
        table = ident(schema, name)
        return Stored(table, self._count(f"create or replace table {table} as\n{select}"))

    def kept(self, schema: str, name: str) -> Sql:
        return ident(schema, name)

    def insert(self, table: Sql, select: Sql) -> int:
        return self._count(f"insert into {table} by name\n{select}")

    def delete(self, table: Sql, select: Sql, on: Sequence[str]) -> int:
        """Deletes the rows that equal one of the SELECT's on the given columns."""
        same = " and ".join(
            f"kept.{column} is not distinct from gone.{column}" for column in map(ident, on)
        )
        return self._count(f"delete from {table} as kept using (\n{select}\n) as gone where {same}")

    @contextmanager
    def udf(self, udf: Udf) -> Iterator[None]:
        def call(*columns: pa.ChunkedArray) -> pa.Array:
            try:
                return udf.function(*(column.combine_chunks() for column in columns))
            except (CoveyError, MemoryError) as error:
                self._udf_errors.append(error)  # DuckDB would pass on only its text.
                raise

        # DuckDB reads the number of parameters from the signature.
        names = [f"p{number}" for number in range(len(udf.parameters))]
        call.__dict__["__signature__"] = Signature(
            [Parameter(name, Parameter.POSITIONAL_ONLY) for name in names]
        )
        types: Any = [self.connection.sqltype(name) for name in udf.parameters]
        # A failed transaction leaves a function's name taken for good, so each gets a new name,
        # and steps reach it through a macro.
        own_name, arguments = f"{udf.name}_{next(_serial)}", ", ".join(names)
        self.connection.create_function(
            own_name,
            call,
            types,
            self.connection.sqltype(udf.returns),
            type=PythonUDFType.ARROW,
            null_handling=FunctionNullHandling.SPECIAL,
            side_effects=True,  # Or the optimiser may copy the call to each use of its value.
        )
        self.connection.execute(
            f"create temporary macro {ident(udf.name)}({arguments}) as {own_name}({arguments})"
        )
        self._udfs.append(udf)
        try:
            yield
        finally:
            self._udfs.remove(udf)
        self.connection.execute(f"drop macro {ident(udf.name)}")
        self.connection.remove_function(own_name)

    def close(self) -> None:
        if self._working:
            self.connection.execute(";".join(f"drop table {table}" for table in self._working))
            self._working.clear()

    def _count(self, statement: str) -> int:
        return int(self._call(lambda: self.connection.execute(statement).fetchall()[0][0]))

    def _call(self, work: Callable[[], Result]) -> Result:
        if not self._udfs:
            return work()
        try:
            return interruptible(work, self._stop)
        except duckdb.Error:
            if self._udf_errors:
                raise self._udf_errors.pop() from None
            raise

    def _stop(self) -> None:
        self.connection.interrupt()
        for udf in self._udfs:
            if udf.stop is not None:
                udf.stop[0] = 1
