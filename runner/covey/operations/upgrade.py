"""Brings a workspace that an earlier release wrote up to this one, as it is opened."""

from covey import kinds
from covey.catalog import database, migrations, records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.spark import results
from covey.runtime import definitions


def is_needed(connection: Connection) -> bool:
    return bool(migrations.pending(connection) or _with_older_definitions(connection))


def upgrade(connection: Connection) -> None:
    """Migrates the catalog, then redefines the views and macros whose templates have changed."""
    migrations.migrate(connection)
    for model in _with_older_definitions(connection):
        with database.transaction(connection):
            upgraded = definitions.upgrade(connection, model, kinds.settings_of(model))
            records.save_model(connection, upgraded, model)


def _with_older_definitions(connection: Connection) -> list[Model]:
    return [
        model
        for model in records.models(connection)
        if model.definitions != definitions.digest(model.kind)
        and not results.are_missing(results.of(model.engine))
        and not definitions.lost_tables(connection, model)
    ]
