"""A run inside the workspace's own DuckDB."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from covey.catalog import records, sources
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.catalog.sources import Source
from covey.engines import Engine
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError
from covey.files import LoadOptions, LoadReport
from covey.models import loading
from covey.models.building import Build, Builder
from covey.models.sites import results


class Site:
    def __init__(self, connection: Connection, name: str) -> None:
        self.connection = connection
        self.exits = ExitStack()
        stored = records.find_model(connection, name)
        self.earlier = results.of(stored) if stored else None  # Where Spark left the results.
        self.folders = {self.earlier.parent} if self.earlier else set()  # To sweep after the run.

    def as_source(
        self, given: Any, table: str, options: LoadOptions, overwrite: bool
    ) -> tuple[str, list[LoadReport]]:
        """The text that the model stores for a source, with the loads that it took."""
        return loading.as_source(self.connection, given, table, options, replace=overwrite)

    def builder(self, model: Model, stored: Model | None, **options: Any) -> Builder:
        if stored:
            results.check_present(stored)
        engine, record = self._engine(model, stored)
        model = replace(model, engine=record)
        return Builder(self.connection, engine, model, stored, resolve=self._resolve, **options)

    def refresh(self, model: Model, *, full: bool, **options: Any) -> Build:
        builder = self.builder(model, model, **options)
        build = builder.refresh(full=full)
        if build.mode == "fresh" and self.earlier:  # The next run goes to the master given now.
            record = builder.model.engine | {"results": self.earlier.address}
            records.save_model(self.connection, replace(model, engine=record), model)
        return build

    def _engine(self, model: Model, stored: Model | None) -> tuple[Engine, dict[str, Any]]:
        """The engine, and how the catalog is to remember it."""
        if stored and self.earlier:
            results.take_in(self.connection, stored)
        return DuckDBEngine(self.connection), {"name": "duckdb"}

    def _resolve(self, text: str) -> Source:
        try:
            return sources.resolve(self.connection, text)
        except CoveyError as error:
            if not self.earlier:
                raise
            raise CoveyError(
                f"{error} To move a model from Spark to DuckDB, define it with a source that "
                "DuckDB can load."
            ) from None
