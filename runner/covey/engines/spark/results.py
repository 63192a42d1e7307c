"""The Parquet behind a model that Spark builds: `<work dir>/<workspace>/<model>/<run>/<table>`."""

from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection as Connection

from covey.engines.spark.storage import Location
from covey.errors import CoveyError
from covey.templates import ident, render


def of(engine: dict[str, Any]) -> Location | None:
    """Where a model's results are, given what the catalog remembers of its engine."""
    return Location(engine["results"]) if "results" in engine else None


def default_work_dir(connection: Connection) -> str | None:
    path = connection.execute(render("engines/spark/workspace")).fetchall()[0][0]
    return path and f"{path}.spark"


def home(connection: Connection) -> str:
    """The name of this workspace's folder. A copy of the file gets another."""
    identity = connection.execute(render("engines/spark/workspace")).fetchall()
    return f"covey-{sha256(repr(identity).encode()).hexdigest()[:12]}"


def are_missing(results: Location | None) -> bool:
    return bool(results and not results.is_remote and not Path(results.address).is_dir())


def check_present(model: str, results: Location | None) -> None:
    if results and are_missing(results):
        raise CoveyError(
            f"The results of {model} were in {results.address}, which is gone. "
            "Put them back to keep the IDs, or covey drop the model and define it again."
        )


def take_in(connection: Connection, model: str, results: Location, views: Iterable[str]) -> None:
    """Turns the views over Spark's files into tables, which DuckDB can build on."""
    stored = results.children()
    for name in (name for name in views if results.table(name) in stored):
        view, copy = ident(model, name), ident(model, f"_from_spark_{name}")
        connection.execute(
            f"create table {copy} as select * from {view}; drop view {view}; "
            f"comment on table {copy} is 'Taken in from Spark.'; "  # Marks it as the model's own.
            f"alter table {copy} rename to {ident(name)}"
        )


def sweep(connection: Connection, current: Location | None, folders: Iterable[Location]) -> None:
    """Removes all from a model's folders but its `current` results."""
    for folder in folders:
        if folder.parent.name != home(connection):
            continue  # The workspace that this one is a copy of may still read it.
        for run in folder.children():
            if run != current:
                run.remove()
        work_dir = folder.parent.parent
        is_ours = work_dir.address == default_work_dir(connection)
        for emptied in (folder, folder.parent, *[work_dir] * is_ours):
            if not emptied.children():
                emptied.remove()
