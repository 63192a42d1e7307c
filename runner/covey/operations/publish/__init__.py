"""Publishes the results for BI tools: to a folder of Parquet files, or to PostgreSQL."""

from os import PathLike, fspath
from pathlib import Path

from covey import addresses
from covey.catalog.database import Connection
from covey.errors import CoveyError
from covey.operations.publish import to_folder, to_postgres
from covey.operations.publish.publication import Publication
from covey.sources.databases.postgres_connection import is_postgres

__all__ = ["Publication", "publish"]


def publish(
    connection: Connection,
    workspace_path: Path | None,
    target: str | PathLike[str],
    *,
    path_prefix: str | None = None,
    schema: str | None = None,
    with_rows: bool = False,
) -> Publication:
    """Call it inside a transaction, so that all results show the workspace at one moment."""
    workspace, address = workspace_path and workspace_path.resolve(), fspath(target)
    if isinstance(target, str) and is_postgres(address):
        if path_prefix is not None:
            raise CoveyError("--path-prefix is for a folder. A publication in PostgreSQL has none.")
        return to_postgres.publish(connection, workspace, address, schema, with_rows=with_rows)
    folder = addresses.expanded(address) if isinstance(target, str) else address
    # A URL that has been through `Path` has one slash left.
    if "://" in folder or folder.startswith(("postgresql:", "postgres:")):
        raise CoveyError(
            "Covey publishes to a folder, or to a URL that starts with postgresql:// and is given "
            "as text."
        )
    if schema is not None:
        raise CoveyError("--schema is for PostgreSQL. In a folder, each model is a schema.")
    return to_folder.publish(connection, workspace, Path(folder), path_prefix, with_rows=with_rows)
