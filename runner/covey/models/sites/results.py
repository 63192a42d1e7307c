"""The Parquet behind a model that Spark builds: `<work dir>/<workspace>/<model>/<run>/<table>`."""

from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from covey.catalog import records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.spark.storage import Location
from covey.errors import CoveyError
from covey.models import definitions
from covey.templates import ident, render


def of(model: Model) -> Location | None:
    return Location(model.engine["results"]) if "results" in model.engine else None


def default_work_dir(connection: Connection) -> str | None:
    path = connection.execute(render("spark/workspace")).fetchall()[0][0]
    return path and f"{path}.spark"


def home(connection: Connection) -> str:
    """The name of this workspace's folder. A copy of the file gets another."""
    identity = connection.execute(render("spark/workspace")).fetchall()
    return f"covey-{sha256(repr(identity).encode()).hexdigest()[:12]}"


def are_missing(model: Model) -> bool:
    results = of(model)
    return bool(results and not results.is_remote and not Path(results.address).is_dir())


def check_present(model: Model) -> None:
    if are_missing(model):
        raise CoveyError(
            f"The results of {model.name} were in {model.engine['results']}, which is gone. "
            "Put them back to keep the IDs, or covey drop the model and define it again."
        )


def take_in(connection: Connection, model: Model) -> None:
    """Turns the views over Spark's files into tables, which DuckDB can build on."""
    results = of(model)
    assert results
    present = definitions.contents(connection, model.name, macros=False)
    stored = results.children()
    for name in (name for name in present if results.table(name) in stored):
        view, copy = ident(model.name, name), ident(model.name, f"_from_spark_{name}")
        connection.execute(
            f"create table {copy} as select * from {view}; drop view {view}; "
            f"comment on table {copy} is 'Taken in from Spark.'; "  # Marks it as the model's own.
            f"alter table {copy} rename to {ident(name)}"
        )


def sweep(connection: Connection, name: str, folders: Iterable[Location]) -> None:
    """Removes all from a model's folders but the results that the catalog now points to."""
    for folder in folders:
        if folder.parent.name != home(connection):
            continue  # The workspace that this one is a copy of may still read it.
        model = records.find_model(connection, name)
        for run in folder.children():
            if not model or run != of(model):
                run.remove()
        work_dir = folder.parent.parent
        is_ours = work_dir.address == default_work_dir(connection)
        for emptied in (folder, folder.parent, *[work_dir] * is_ours):
            if not emptied.children():
                emptied.remove()
