"""Pulls a followed table: brings it up to date with its files or its database.

Files are known by their contents, so one that is renamed or copied is not loaded twice. A file with
the size and time that were recorded for it is not even opened.

    since the last pull            what happens
    a new file matches             its rows are appended
    a loaded file is gone          its rows stay
    a loaded file changed          the table is loaded afresh, unless that would lose other rows
    a database, with --cursor      the rows past the cursor's last value are appended
    a database, without            it is read whole, and replaces the table if it differs
"""

from dataclasses import replace
from typing import Any

from covey.catalog import origins, relations
from covey.catalog.database import Connection
from covey.catalog.origins import Origin
from covey.catalog.relations import Table
from covey.errors import CoveyError
from covey.operations import load
from covey.operations.follow.databases import DatabasePuller
from covey.operations.follow.files import FilePuller
from covey.operations.follow.puller import Pull, load_command
from covey.sources import LoadOptions, file_states

__all__ = ["Pull", "advice", "pull", "start", "unloaded"]


def start(
    connection: Connection,
    name: str,
    inputs: Any,
    options: LoadOptions,
    *,
    append: bool,
    overwrite: bool,
) -> Pull:
    """`covey load --follow`."""
    origin = Origin.of(inputs, options)
    if origin is None:
        raise CoveyError(
            "--follow needs files or a database, which can be read again. Leave it out to load a "
            "data frame or a pipe."
        )
    return pull(
        connection, load.target(connection, name)[0], origin, append=append, overwrite=overwrite
    )


def pull(
    connection: Connection,
    table: Table,
    origin: Origin,
    *,
    append: bool = False,
    overwrite: bool = False,
) -> Pull:
    """Follows `origin` from now on. `append` keeps the table's rows, and `overwrite` none."""
    exists = table in relations.listed(connection)
    stored = origins.find(connection, table) if exists else None
    if stored and stored.is_database and origin.is_like(stored):
        origin = replace(origin, is_database=True)  # Its file may be gone, which a pull must say.
    puller = DatabasePuller if origin.is_database else FilePuller
    started = puller(connection, table, replace(origin, follow=True, last_cursor=None), stored)
    if overwrite or not exists:
        return started.afresh("--replace was given" if exists else "it is new", overwrite=True)
    if append or (stored and origin.is_like(stored)):
        return started.what_is_new()
    return started.redefined()


def unloaded(connection: Connection, table: Table, origin: Origin) -> str | None:
    """Says which files a pull would look at, if any. It opens none of them."""
    if origin.is_database:
        return None
    known = origins.files(connection, table)
    stamps = {state.stamp for state in known.values() if not state.is_current}  # Perhaps renamed.
    try:
        matched = file_states.matching(origin.patterns)
    except CoveyError as error:  # A variable is not set.
        return str(error).partition(",")[0]
    new = [s.path for s in matched if s.path not in known and s.size and s.stamp not in stamps]
    changed = [s.path for s in matched if s.path in known and s.stamp != known[s.path].stamp]
    name = relations.label(table)
    said = [f"{name} has not loaded {file_states.listed(new)}"] if new else []
    said += [f"{file_states.listed(changed)} changed since {name} loaded it"] if changed else []
    return ", and ".join(said) or None


def advice(connection: Connection, table: Table, origin: Origin) -> str:
    command = load_command(connection, table, origin)
    return f"For a refresh to load such files, run: {command} --follow"
