"""Removes a model and its results."""

from covey.catalog import corrections, decisions, dependencies, records
from covey.engines.options import EngineOptions
from covey.errors import CoveyError
from covey.operations.backends import open_backend
from covey.operations.context import Context
from covey.runtime import definitions
from covey.templates import ident


def drop(context: Context, name: str) -> None:
    """Its source stays, and so does anything that the user made in its schema."""
    connection = context.connection
    with open_backend(context, EngineOptions(), name):  # Which removes Spark's files afterwards.
        model = records.model(connection, name)
        needs = dependencies.needs(connection, records.models(connection))
        if readers := [other for other, read in needs.items() if model.name in (read or ())]:
            raise CoveyError(
                f"{model.name} is read by {', '.join(readers)}. Drop or redefine that first."
            )
        own = {*model.objects} - definitions.users_own(connection, model)
        definitions.remove(connection, model.name, own)
        if not definitions.contents(connection, model.name):
            connection.execute(f"drop schema if exists {ident(model.name)}")
        corrections.forget_all(connection, model.name)
        decisions.forget_all(connection, model.name)
        records.forget_model(connection, model.name)
