"""Brings a workspace up to date as it is opened, after an earlier release or a server's crash."""

from contextlib import suppress

import duckdb

from covey import kinds
from covey.catalog import database, decisions, migrations, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.engines.spark import results
from covey.engines.spark.storage import parquet_for_views
from covey.errors import CoveyError
from covey.operations.context import Context
from covey.runtime import definitions
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings
from covey.templates import Sql


def is_needed(connection: Connection) -> bool:
    return bool(
        migrations.pending(connection)
        or _with_older_definitions(connection)
        or decisions.unfolded_models(connection)
    )


def upgrade(context: Context) -> None:
    """Migrates the catalog, redefines the views and macros whose templates have changed, and folds
    in the rows that a server answered for just before it was killed.
    """
    connection = context.connection
    migrations.migrate(connection)
    for model in _with_older_definitions(connection):
        try:
            _redefine(connection, model, with_source=True)
        except (CoveyError, duckdb.Error):
            # The source is gone, or lacks a column. The next build adds the views that read it.
            _redefine(connection, model, with_source=False)
    for name in decisions.unfolded_models(connection):
        with suppress(CoveyError, duckdb.Error), context.writing():  # Its status then says why.
            context.builder(records.model(connection, name)).refresh()


def _redefine(connection: Connection, model: Model, *, with_source: bool) -> None:
    with database.transaction(connection):
        settings, source = kinds.settings_of(model), None
        if with_source and definitions.has_source_rows(model.kind):
            source = _source_for_views(connection, model, settings)
        upgraded = definitions.upgrade(connection, model, settings, source)
        records.save_model(connection, upgraded, model)


def _source_for_views(connection: Connection, model: Model, settings: Settings) -> Sql:
    source = parquet_for_views(model.source) or relations.resolve(connection, model.source).relation
    types = DuckDBEngine(connection).describe(Sql(f"select * from {source}"))
    settings.resolve(Columns(types, model.source))
    return source


def _with_older_definitions(connection: Connection) -> list[Model]:
    return [
        model
        for model in records.models(connection)
        if model.definitions != definitions.digest(model.kind)
        and not results.are_missing(results.of(model.engine))
        and not definitions.lost_tables(connection, model)
    ]
