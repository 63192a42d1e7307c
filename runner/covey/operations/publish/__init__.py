"""Publishes the results for BI tools: to a folder of Parquet files, or to PostgreSQL."""

from os import PathLike
from pathlib import Path

from covey.catalog.database import Connection
from covey.errors import CoveyError
from covey.operations.publish import to_folder
from covey.operations.publish.publication import Publication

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
    if "://" in str(target) or schema is not None:
        raise CoveyError("Covey can publish only to a folder.")
    workspace = workspace_path and workspace_path.resolve()
    return to_folder.publish(connection, workspace, Path(target), path_prefix, with_rows=with_rows)
