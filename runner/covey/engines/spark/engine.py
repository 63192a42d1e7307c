"""Runs steps on Spark. Each is written as Parquet and read back, which ends its lineage."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from itertools import count
from typing import Any
from uuid import uuid4

import duckdb
import pyarrow as pa
from pyspark.sql import DataFrame, Observation, SparkSession, functions
from sqlglot import exp

from covey.engines import Row, Stored, Udf
from covey.engines.spark import frames, numbering, parquet, translation, udfs
from covey.engines.spark.sessions import explained
from covey.engines.spark.storage import Location
from covey.errors import CoveyError
from covey.templates import Sql, ident, literal

# Up to this many rows, one task numbers them sooner than all executors could.
ONE_TASK_ROWS = 5_000_000


class SparkEngine:
    """Working tables go in `scratch` and kept ones in `results`; `earlier` has the last run's."""

    dialect = "spark"

    def __init__(
        self,
        session: SparkSession,
        connection: duckdb.DuckDBPyConnection,
        *,
        scratch: Location,
        results: Location,
        earlier: Location | None,
    ) -> None:
        self.session, self.connection = session, connection
        self._scratch, self._results, self._earlier = scratch, results, earlier
        self._names = (f"covey_{uuid4().hex[:8]}_{number}" for number in count(1))
        self._views: dict[str, int] = {}  # Each with its number of rows, where that is known.
        self._working: dict[Sql, tuple[str, Location]] = {}
        self._recalled: dict[str, Sql] = {}
        self._kept: set[str] = set()

    @property
    def threads(self) -> int:
        """A kernel runs in a task, and Spark runs a task on each core."""
        return int(self.session.conf.get("spark.task.cpus", "1"))

    def source(self, open_rows: Callable[[SparkSession], DataFrame], shown: str) -> Sql:
        """Lets steps read a table or a query of the user's."""
        with explained(f"Spark can't read {shown}"):
            return ident(self._register(open_rows(self.session), 0))

    def parquet(self, files: str) -> Sql:
        """Lets steps read a file, a folder, a glob or a URL where it lies."""
        with explained(f"Spark can't read {files}"):
            frame = parquet.read(self.session, files)
            return ident(self._register(frame, frame.count()))

    def export(self, relation: Sql) -> Sql:
        """Lets steps read a copy of something in the workspace."""
        rows = self.connection.sql(f"select * from {relation}")
        columns = ", ".join(
            f"cast({ident(name)} as {frames.exported_as(str(sort))}) as {ident(name)}"
            for name, sort in zip(rows.columns, rows.types, strict=True)
        )
        folder = self._scratch / next(self._names)
        folder.create()
        file = literal((folder / "part.parquet").for_duckdb)
        self.connection.execute(f"copy (select {columns} from {relation}) to {file}")
        return ident(self._read(folder))

    def describe(self, select: Sql) -> dict[str, str]:
        with explained():
            fields = self._frame(select).schema.fields
        return {field.name: frames.duckdb_name(field.dataType) for field in fields}

    def rows(self, select: Sql) -> list[Row]:
        with explained():
            rows = frames.without_zones(self._frame(select)).collect()
        return [{name: _plain(value) for name, value in row.asDict().items()} for row in rows]

    def arrow(self, select: Sql) -> pa.Table:
        with explained():
            return frames.to_arrow(frames.without_zones(self._frame(select)))

    def store(self, name: str, select: Sql) -> Stored:
        folder = self._scratch / next(self._names)
        return self._working_table(self._write(select, folder), folder)

    def put(self, name: str, table: pa.Table) -> Stored:
        folder = self._scratch / next(self._names)
        folder.write(table)
        return self._working_table(self._read(folder), folder)

    def discard(self, reference: Sql) -> None:
        if reference in self._working:
            view, folder = self._working.pop(reference)
            self._drop(view)
            folder.remove()

    def keep(self, schema: str, name: str, select: Sql) -> Stored:
        folder = self._results.table(name)
        is_again = name in self._kept  # A hash collision makes a build start over.
        if is_again:
            folder.remove()
        view = self._write(select, folder)
        self._kept.add(name)
        if not (self._earlier or is_again):  # DuckDB built it last, if anything did.
            self.connection.execute(f"drop table if exists {ident(schema, name)}")
        files = literal((folder / "*.parquet").for_duckdb)
        self.connection.execute(
            f"create or replace view {ident(schema, name)} as "
            f"select * from read_parquet({files}, hive_partitioning = false)"
        )
        return Stored(ident(view), self._views[view])

    def kept(self, schema: str, name: str) -> Sql:
        if name not in self._recalled:
            self._recalled[name] = (
                ident(self._read(self._earlier.table(name)))
                if self._earlier
                else self.export(ident(schema, name))
            )
        return self._recalled[name]

    @contextmanager
    def udf(self, udf: Udf) -> Iterator[None]:
        # Otherwise the optimiser may copy a call into each place that uses its value.
        self.session.udf.register(udf.name, udfs.for_spark(udf).asNondeterministic())
        try:
            yield
        finally:
            with suppress(Exception):  # The session may have died with the step.
                self.session.sql(f"drop temporary function if exists {udf.name}")

    def close(self) -> None:
        with suppress(Exception):  # As above.
            for view in list(self._views):
                self._drop(view)
        self._working.clear()
        self._scratch.remove()

    def _frame(self, select: Sql) -> DataFrame:
        try:
            tree = translation.parse(select)
            sizes = (self._views.get(table.name, 0) for table in tree.find_all(exp.Table))
            is_large = max(sizes, default=0) > ONE_TASK_ROWS
            spread = numbering.spread_numbering(tree, self._stage) if is_large else tree
            return self.session.sql(translation.generate(spread))
        except translation.Untranslatable as what:
            raise CoveyError(f"Spark can't run a step that uses {what}.") from None

    def _stage(self, spark_sql: str) -> tuple[str, list[str]]:
        frame = self.session.sql(spark_sql)
        return self._save(frame, self._scratch / next(self._names)), frame.columns

    def _write(self, select: Sql, folder: Location) -> str:
        with explained():
            return self._save(self._frame(select), folder)

    def _save(self, frame: DataFrame, folder: Location) -> str:
        frame, written = frames.without_zones(frame), Observation()
        frame.observe(written, functions.expr("count(*) as n")).write.parquet(folder.for_spark)
        rows = folder.count_rows()
        if rows < written.get["n"]:
            raise CoveyError(
                f"This machine sees only a part of what Spark wrote to {folder.address}. "
                "Give --work-dir a folder that it shares with every executor."
            )
        return self._register(
            self.session.read.schema(frame.schema).parquet(folder.for_spark), rows
        )

    def _read(self, folder: Location) -> str:
        with explained():
            return self._register(self.session.read.parquet(folder.for_spark), folder.count_rows())

    def _register(self, frame: DataFrame, rows: int) -> str:
        view = next(self._names)
        frames.with_zones(frame).createTempView(view)
        self._views[view] = rows
        return view

    def _working_table(self, view: str, folder: Location) -> Stored:
        self._working[ident(view)] = view, folder
        return Stored(ident(view), self._views[view])

    def _drop(self, view: str) -> None:
        del self._views[view]
        with explained():
            self.session.catalog.dropTempView(view)


def _plain(value: Any) -> Any:
    """A wide sum is a DECIMAL on Spark, and an integer in DuckDB."""
    return int(value) if isinstance(value, Decimal) and value.as_tuple().exponent == 0 else value
