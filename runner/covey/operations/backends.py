"""Sets a model's run up on the engine that the options choose, and tidies up after it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import duckdb

from covey import kinds
from covey.catalog import records, relations
from covey.catalog.records import Model
from covey.catalog.relations import Source
from covey.engines import Engine
from covey.engines.duckdb import DuckDBEngine
from covey.engines.options import EngineOptions
from covey.engines.spark import results
from covey.engines.spark.storage import parquet_for_views
from covey.errors import CoveyError, first_line
from covey.operations import model_sources
from covey.operations.context import Context
from covey.runtime import definitions
from covey.runtime.build import Build
from covey.runtime.builder import Builder
from covey.runtime.kind import Kind
from covey.runtime.settings import Settings
from covey.sources import LoadOptions, LoadReport
from covey.templates import Sql

if TYPE_CHECKING:
    from covey.engines.spark.job import SparkJob


def check_can_run(options: EngineOptions, kind: Kind, settings: Settings) -> None:
    if not options.on_spark:
        return
    if kind.check_spark is None:
        able = ", ".join(kinds.having(lambda other: other.check_spark))
        raise CoveyError(f"Spark can't build {kind.name}, only {able}. Use --engine duckdb for it.")
    kind.check_spark(settings)


@contextmanager
def open_backend(
    context: Context, options: EngineOptions, name: str, *tables: str
) -> Iterator[Backend]:
    """One transaction for the model `name`, which may also load those tables.

    Its outcome decides which of Spark's files stay.
    """
    connection, spark = context.connection, None
    if options.on_spark:
        from covey.engines.spark.job import SparkJob

        spark = SparkJob(connection, name, options, context.launcher)
    backend = Backend(context, name, spark)
    try:
        writing = context.writing(options.memory, options.threads, changes=[name, *tables])
        with backend.exits, writing:
            yield backend
    finally:
        with suppress(OSError, duckdb.Error):  # The model's next run tries again.
            if backend.folders:
                model = records.find_model(connection, name)
                in_use = results.of(model.engine) if model else None
                results.sweep(connection, in_use, backend.folders)


class Backend:
    """Runs in the workspace's own DuckDB, unless it has a job on Spark."""

    def __init__(self, context: Context, name: str, spark: SparkJob | None) -> None:
        self.connection, self._progress, self._spark = context.connection, context.progress, spark
        self._claim_run_id = context.claim_run_id
        self.exits = ExitStack()
        stored = records.find_model(self.connection, name)
        self._earlier = results.of(stored.engine) if stored else None  # Where Spark left results.
        self.folders = {self._earlier.parent} if self._earlier else set()  # To sweep afterwards.

    def as_source(
        self, given: Any, table: str, options: LoadOptions, *, overwrite: bool
    ) -> tuple[str, list[LoadReport]]:
        """The text that the model stores for a source, with the loads that it took."""
        is_table = isinstance(given, str) and relations.find_relation(self.connection, given)
        spark = None if is_table else self._spark
        if text := spark and spark.in_place(given, table, options.format):
            return text, []
        return model_sources.as_source(self.connection, given, table, options, replace=overwrite)

    def define(self, model: Model, stored: Model | None, *, shown: str = "") -> Build:
        """`shown` is what messages call the source, if not its own text."""
        builder = self._builder(model, stored, redefines=True, shown=shown)
        return self._after(builder, builder.define())

    def refresh(self, name: str, *, full: bool = False, as_of: str | None = None) -> Build:
        model = records.model(self.connection, name)
        builder = self._builder(model, model, as_of=as_of)
        return self._after(builder, builder.refresh(full=full))

    def apply_corrections(self, name: str) -> Build:
        model = records.model(self.connection, name)
        return self._builder(model, model).apply_corrections()

    def _builder(self, model: Model, stored: Model | None, **options: Any) -> Builder:
        results.check_present(model.name, self._earlier)
        engine, record = self._engine(model)
        return Builder(
            self.connection,
            engine,
            kinds.kind(model.kind),
            replace(model, engine=record),
            stored,
            resolve=self._resolve,
            progress=self._progress,
            claim_run_id=self._claim_run_id,
            **options,
        )

    def _after(self, builder: Builder, build: Build) -> Build:
        """Where Spark found nothing to do, the next run still goes to the master given now."""
        if build.mode == "fresh" and self._earlier and builder.stored:
            record = builder.model.engine | {"results": self._earlier.address}
            moved = replace(builder.stored, engine=record)
            records.save_model(self.connection, moved, builder.stored)
        return build

    def _engine(self, model: Model) -> tuple[Engine, dict[str, Any]]:
        """The engine, and how the catalog is to remember it."""
        if self._spark:
            self.folders.add(self._spark.folder)
            return self._spark.start(model.sources, self._earlier, self.exits)
        if self._earlier:
            views = definitions.contents(self.connection, model.name, macros=False)
            results.take_in(self.connection, model.name, self._earlier, views)
        return DuckDBEngine(self.connection), {"name": "duckdb"}

    def _resolve(self, text: str) -> Source:
        if self._spark:
            in_workspace = None if self._spark.is_path(text) else self._in_workspace(text)
            relation, is_in_files = self._spark.read(text, in_workspace)
            for_views = in_workspace or parquet_for_views(text)
            return Source(text, relation, ("", text) if is_in_files else None, for_views)
        try:
            return relations.resolve(self.connection, text)
        except CoveyError as error:
            if not self._earlier:
                raise
            raise CoveyError(
                f"{error} To move a model from Spark to DuckDB, define it with a source that "
                "DuckDB can load."
            ) from None

    def _in_workspace(self, text: str) -> Sql | None:
        try:
            relation = relations.resolve(self.connection, text).relation
            self.connection.sql(f"select * from {relation}")
        except (CoveyError, duckdb.CatalogException):
            return None
        except duckdb.Error as error:
            if re.search(r"Catalog .* does not exist", str(error)):
                return None
            raise CoveyError(f"The source can't be read: {first_line(error)}") from None
        return relation
