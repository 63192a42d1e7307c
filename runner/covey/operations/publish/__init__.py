"""Publishes the results for BI tools: to a folder of Parquet files, or to PostgreSQL."""

from os import PathLike, fspath
from pathlib import Path

from covey import addresses
from covey.errors import CoveyError
from covey.operations.publish.publication import Destination, Publication
from covey.operations.publish.to_folder import ToFolder
from covey.operations.publish.to_postgres import ToPostgres
from covey.sources.databases.postgres_connection import is_postgres

__all__ = ["Destination", "Publication", "destination"]


def destination(
    workspace_path: Path | None,
    target: str | PathLike[str],
    *,
    path_prefix: str | None = None,
    schema: str | None = None,
    with_rows: bool = False,
    base: Path = Path(),
) -> Destination:
    """Refuses options that don't go with the target. A relative folder starts at `base`."""
    workspace, address = workspace_path and workspace_path.resolve(), fspath(target)
    if isinstance(target, str) and is_postgres(address):
        if path_prefix is not None:
            raise CoveyError(
                "--path-prefix is for a folder. A publication in PostgreSQL has none.",
                "path_prefix",
            )
        return ToPostgres(workspace, address, schema, with_rows)
    folder = addresses.expanded(address) if isinstance(target, str) else address
    # A URL that has been through `Path` has one slash left.
    if "://" in folder or folder.startswith(("postgresql:", "postgres:")):
        raise CoveyError(
            "Covey publishes to a folder, or to a URL that starts with postgresql:// and is given "
            "as text."
        )
    if schema is not None:
        raise CoveyError(
            "--schema is for PostgreSQL. In a folder, each model is a schema.", "schema"
        )
    return ToFolder(workspace, base / Path(folder).expanduser(), path_prefix, with_rows)
