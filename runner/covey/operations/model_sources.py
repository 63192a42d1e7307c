"""Turns `--from` or `--nodes` into the text that a model stores. Files become a table."""

from pathlib import Path
from typing import Any

from covey import sources
from covey.catalog import origins, ownership, relations
from covey.catalog.database import Connection
from covey.catalog.origins import Origin
from covey.catalog.relations import Table
from covey.engines.duckdb import is_select
from covey.errors import CoveyError
from covey.operations import follow
from covey.operations.load import TRIAL, appended_files, load, noted, target
from covey.sources import LoadOptions, LoadReport
from covey.sources.file_states import FileState
from covey.templates import render


def as_source(
    connection: Connection, given: Any, name: str, options: LoadOptions, *, replace: bool = False
) -> tuple[str, list[LoadReport]]:
    """The text that a model stores for a source. Files and frames are loaded as `name` first.

    Giving the same file again must not undo what has happened to that table since, such as rows
    that were appended, posted or erased.
    """
    if isinstance(given, str) and not names_files(connection, given):
        return given, []
    inputs = [given] if isinstance(given, str | Path) else given
    table, exists = target(connection, name)
    stored, origin = origins.find(connection, table), Origin.of(inputs, options)
    if exists and not replace and stored and stored.follow:
        if origin and origin.is_like(stored):
            return name, follow.pull(connection, table, origin).loads
        raise CoveyError(
            f"The table {name} follows other files, or reads them in another way. Give --from "
            f"{name} to go on with the table as it is, or --replace to overwrite it."
        )
    if exists and not replace and _has_changed(connection, table):
        return name, _keep_table(connection, table, inputs, options)
    return name, load(connection, name, inputs, options, replace=True)


def names_files(connection: Connection, text: str, base: Path = Path()) -> bool:
    """Whether a source's text is meant as files, rather than as a table, a view or a SELECT."""
    if relations.find_relation(connection, text) or is_select(text):
        return False
    path = str(base / text)  # A Delta table is a folder.
    return sources.looks_like_file(text) or bool(FileState.of(path)) or sources.is_database(path)


def _has_changed(connection: Connection, table: Table) -> bool:
    return bool(appended_files(connection, table)) or not ownership.is_as_loaded(connection, table)


def _keep_table(
    connection: Connection, table: Table, inputs: Any, options: LoadOptions
) -> list[LoadReport]:
    """Refuses to go on with a changed table unless the files are still those that it began with."""
    from covey.sources import loader

    name = relations.label(table)
    flag = "--nodes" if name.endswith("_nodes") else "--from"
    ways_out = f"Give {flag} {name} to go on with the table as it is, or --replace to overwrite it."
    if not ownership.was_loaded(connection, table):
        raise CoveyError(f"The table {name} exists, and Covey did not load it. {ways_out}")
    if loaded := ownership.find(connection, table):
        reports = loader.load(connection, TRIAL, inputs, options, append=False)
        is_same = ownership.fingerprint(connection, TRIAL).same_rows(loaded.first_load)
        connection.execute(render("catalog/drop_trial", table=TRIAL))
        if is_same:
            kept = f"It is as it was loaded, so {name} is kept, with the changes made to it since."
            return [*reports[:-1], noted(reports[-1], kept)]
    raise CoveyError(
        f"Rows were added to {name}, changed or erased since it was loaded, and the file "
        f"{'has changed too' if loaded else 'may have changed too'}. {ways_out}"
    )
