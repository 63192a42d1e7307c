"""`covey publish`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from covey.cli import display, options
from covey.operations.publish import Publication
from covey.workspace import connect


def publish(
    database: options.Database,
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder that BI tools read.")],
    path_prefix: options.PathPrefix = None,
    quiet: options.Quiet = False,
) -> None:
    """Write the results as Parquet, with a catalog that a dashboard can hold open.

    \b
    Example:
      covey publish shop.duckdb published
    """
    with connect(database, read_only=True) as workspace:
        show_publication(workspace.publish(folder, path_prefix=path_prefix), quiet=quiet)


def show_publication(publication: Publication, *, quiet: bool) -> None:
    outcomes = {
        "published": publication.written,
        "unchanged": publication.unchanged,
        "removed": publication.removed,
    }
    if not quiet:
        for outcome, models in outcomes.items():
            for model in models:
                display.say(f"{model}: {outcome}")
        display.say(f"Connect read-only to {publication.catalog}")
    if not publication.written + publication.unchanged:
        display.tell(warnings=["The workspace has no models, so the catalog has no results."])
    if publication.reconnect:
        display.tell(
            warnings=["The catalog's views changed. Readers see that once they reconnect."]
        )
