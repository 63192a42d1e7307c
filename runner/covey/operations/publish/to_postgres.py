"""Publishes the results as tables in PostgreSQL, in one transaction."""

import json
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from covey import addresses
from covey.catalog.database import Connection
from covey.errors import CoveyError
from covey.operations.publish import postgres_tables, results
from covey.operations.publish.postgres_schema import LOCK_SECONDS, Schema
from covey.operations.publish.postgres_tables import Table
from covey.operations.publish.publication import Publication
from covey.sources.databases import postgres_connection
from covey.templates import ident, render

_BATCH_ROWS = 50_000


@dataclass(frozen=True)
class ToPostgres:
    workspace: Path | None
    address: str = field(repr=False)  # It may hold a password.
    schema_name: str | None
    with_rows: bool

    def __post_init__(self) -> None:
        if self.schema_name is not None:
            postgres_tables.check_name(self.schema_name, "Choose another --schema.")

    def check(self) -> None:
        with postgres_connection.connect(self.address) as server:  # It is rolled back.
            Schema(server, self.schema_name)

    def is_current(self, connection: Connection) -> bool:
        tables = postgres_tables.tables(results.offers(connection, with_rows=self.with_rows))
        with postgres_connection.connect(self.address) as server:
            stale, unwanted = _plan(Schema(server, self.schema_name), tables, self._publisher)
        return not (stale or unwanted)

    def publish(self, connection: Connection) -> Publication:
        offers = results.offers(connection, with_rows=self.with_rows)
        tables = postgres_tables.tables(offers)
        is_committing = False
        try:
            with postgres_connection.connect(self.address) as server:
                schema = Schema(server, self.schema_name)
                written, dropped = _write(connection, schema, tables, self._publisher)
                is_committing = True
                server.commit()
        except CoveyError as error:
            raise CoveyError(_explained(str(error), is_committing)) from None
        models = {offer.model.name for offer in offers}
        return Publication(
            None,
            written=sorted(written | (dropped & models)),
            unchanged=sorted(models - written - dropped),
            removed=sorted(dropped - models),
            withheld=results.withheld(offers),
            address=addresses.storable(self.address),
            schema=schema.name,
        )

    @property
    def _publisher(self) -> str | None:
        return str(self.workspace) if self.workspace else None


def _plan(
    schema: Schema, tables: list[Table], publisher: str | None
) -> tuple[list[Table], list[str]]:
    """The tables to write, and the names of those to drop."""
    for table in tables:
        schema.check_free(table.name)
        _check_publisher(schema, table, publisher)
    _check_columns(schema, tables)
    unwanted = _unwanted(schema, tables, publisher)
    return [table for table in tables if not _is_current(schema, table, publisher)], unwanted


def _write(
    connection: Connection, schema: Schema, tables: list[Table], publisher: str | None
) -> tuple[set[str], set[str]]:
    """Returns the models that had a table written, and those that had one dropped."""
    stale, unwanted = _plan(schema, tables, publisher)

    # All rows are sent first, so that a new column keeps readers waiting for as short as it can.
    row_counts = [_send(connection, schema, table) for table in stale]
    for table, row_count in zip(stale, row_counts, strict=True):
        schema.replace_rows(table, row_count, publisher, _stamp(table, publisher))
    for name in unwanted:
        schema.drop(name)
    return {t.offer.model.name for t in stale}, {schema.made[name].model for name in unwanted}


def _check_publisher(schema: Schema, table: Table, publisher: str | None) -> None:
    """Workspaces may share a schema, but not a table. One that has moved may go on."""
    made = schema.made.get(table.name)
    if made and made.workspace not in (None, publisher) and Path(str(made.workspace)).exists():
        raise CoveyError(
            f"{schema.name}.{table.name} holds what {made.workspace} published. Give each "
            "workspace its own schema with --schema."
        )


def _check_columns(schema: Schema, tables: list[Table]) -> None:
    """A column is never dropped, since it may be a user's, and never given another type.

    A change of type rewrites the table, which then looks empty to a transaction that began earlier.
    """
    causes, statements = [], []
    for table in tables:
        wanted = {column.name: column.type for column in table.columns}
        for name, type in schema.types(table.name).items():
            if wanted.get(name) != type:
                now = f"it is {wanted[name]}" if name in wanted else "there is no such column"
                causes.append(f'"{name}" is {type} in {table.name}, but {now} in {table.label}.')
                target = ident(str(schema.name), table.name)
                statements.append(f"  alter table {target} drop column {ident(name)};")
    if causes:
        advice = "Choose another schema with --schema, or run this there and publish again:"
        raise CoveyError("\n".join([f"A column has changed: {causes[0]} {advice}", *statements]))


def _unwanted(schema: Schema, tables: list[Table], publisher: str | None) -> list[str]:
    """The tables of this workspace's dropped models, and of results that are no longer offered."""
    names, models = {t.name for t in tables}, {t.offer.model.name.lower() for t in tables}
    unwanted = [
        name
        for name, made in schema.made.items()
        if name not in names and (made.workspace == publisher or made.model.lower() in models)
    ]
    for name in unwanted:
        if views := schema.views_on(name):
            raise CoveyError(
                f"{schema.name}.{name} is no longer published, but can't be dropped while a view "
                f"reads it: {', '.join(views)}. Drop the view, or rename the table to keep both."
            )
    return unwanted


def _is_current(schema: Schema, table: Table, publisher: str | None) -> bool:
    made = schema.made.get(table.name)
    return (
        made is not None
        and made.stamp == _stamp(table, publisher)
        and len(schema.types(table.name)) == len(table.columns)
        and schema.count(table.name) == made.row_count
    )


def _stamp(table: Table, publisher: str | None) -> str:
    return sha256(json.dumps([publisher, table.offer.stamp_of(table.result)]).encode()).hexdigest()


def _send(connection: Connection, schema: Schema, table: Table) -> int:
    with results.reading():
        rows = connection.sql(render("operations/publish/postgres_rows", table=table))
    with rows.to_arrow_reader(_BATCH_ROWS) as batches:
        return schema.stage(table, batches)


def _explained(message: str, is_committing: bool) -> str:
    if is_committing:
        return f"{message} The server has either all of this publication or none of it."
    if "lock timeout" in message:
        message += (
            f". Another session kept a table locked for {LOCK_SECONDS} seconds. "
            "End its transaction, and run this again."
        )
    if '"UTF8": 0x00' in message:
        message += ". PostgreSQL's text can't hold a NUL character. Take it out of the source."
    return f"Nothing was published. {message}"
