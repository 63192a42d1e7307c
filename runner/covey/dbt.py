"""Builds a Covey model as a Python model of a dbt-duckdb project."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Unpack

import duckdb
from dbt.flags import get_flags
from dbt_common.events.base_types import EventLevel
from dbt_common.events.functions import fire_event
from dbt_common.events.types import Note

from covey.catalog import relations
from covey.catalog.database import Connection
from covey.cli.display import printable
from covey.errors import CoveyError
from covey.keywords import AnyKindKeywords, Source
from covey.runtime.build import Build
from covey.runtime.definitions import MAX_NAME_LENGTH
from covey.templates import ident
from covey.workspace import connect

# dbt runs models on several threads. Two runs at once would take the same run ID.
_ONE_AT_A_TIME = threading.Lock()


def build(
    dbt: Any,
    session: Any,
    kind: str,
    source: Source,
    *,
    name: str | None = None,
    **options: Unpack[AnyKindKeywords],
) -> Build:
    """Builds or refreshes a model. `dbt` and `session` are the arguments that dbt gave `model`.

    `source` is usually `dbt.ref(...)`, and the options are those of the kind's method of
    `Workspace`. The model is called `<schema>__<dbt model>`, unless it is given a `name`.
    """
    # The session is a wrapper, whose `execute` returns the connection inside it.
    connection = session.execute("select current_database()")
    [(database,)] = connection.fetchall()
    try:
        name = name or _default_name(dbt.this, database)
        _refuse_empty_run(dbt.this)
        with _outside_transaction(connection), _ONE_AT_A_TIME, connect(connection) as workspace:
            if "nodes" in options:
                options["nodes"] = _by_name(connection, options["nodes"], database)
            done = workspace.define(kind, name, _by_name(connection, source, database), **options)
    except CoveyError as error:
        # dbt prints the whole traceback, so leave out the frames inside Covey.
        raise error.with_traceback(None) from None
    _log(done)
    return done


def _default_name(this: Any, database: str) -> str:
    """Holds the schema, so that the targets of one database don't share a model."""
    elsewhere = [this.database] if this.database != database else []
    name = "__".join([*elsewhere, this.schema, this.identifier])
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) or len(name) > MAX_NAME_LENGTH:
        raise CoveyError(
            f'"{name}" can\'t name a Covey model. Give build a name of up to {MAX_NAME_LENGTH} '
            'letters, digits and underscores, such as name="people".'
        )
    return name


def _refuse_empty_run(this: Any) -> None:
    if getattr(get_flags(), "EMPTY", False):
        raise CoveyError(
            "Under --empty, Covey would take every row for deleted, and its groups would lose "
            f"their IDs. Leave this model out: --exclude {this.identifier}+"
        )


@contextmanager
def _outside_transaction(connection: Connection) -> Iterator[None]:
    """Commits dbt's transaction, since a run is one of its own, and begins another afterwards."""
    try:
        connection.execute("commit")
        was_inside = True
    except duckdb.TransactionException as error:
        if "no transaction is active" not in str(error):
            raise
        was_inside = False  # The profile has `disable_transactions`.
    try:
        yield
    finally:
        if was_inside:
            connection.execute("begin")


def _by_name(connection: Connection, source: Source, database: str) -> Source:
    """The name of the table or view behind `dbt.ref(...)`, so that it is read and not copied.

    The name leaves out the database, which would change if its file were renamed.
    """
    if isinstance(source, duckdb.DuckDBPyRelation):
        prefix = rf'SELECT \* FROM "?{re.escape(database)}"?\.'
        named = re.fullmatch(prefix + "(.+)", source.sql_query(), re.IGNORECASE)
        if found := named and relations.find_relation(connection, named[1]):
            table, _ = found
            needs_quotes = not all(part.isidentifier() for part in table)
            return ".".join(map(ident, table)) if needs_quotes else relations.label(table)
    return source


def _log(done: Build) -> None:
    assert done.summary
    notes = [*(note for load in done.loads for note in load.notes), *done.notes]
    notes.append(f"{done.summary.headline} ({done.mode}: {done.reason})")
    warnings = [*(warning for load in done.loads for warning in load.warnings), *done.warnings]
    for level, lines in [(EventLevel.INFO, notes), (EventLevel.WARN, warnings)]:
        for line in lines:
            fire_event(Note(msg=printable(f"{done.model}: {line}")), level=level)
