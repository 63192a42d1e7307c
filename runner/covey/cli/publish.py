"""`covey publish`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from covey.cli import display, options, session
from covey.errors import CoveyError

if TYPE_CHECKING:
    from covey.operations.publish import Publication

Schema = Annotated[
    str | None,
    Option(metavar="S", help="The PostgreSQL schema to publish in. Default: the connection's."),
]
WithRows = Annotated[
    bool, Option("--with-rows", help="Also publish the results that hold source columns.")
]


def publish(
    database: options.Database,
    folder: Annotated[
        str, Argument(metavar="DIR|URL", help="What BI tools read: a folder, or postgresql://...")
    ],
    path_prefix: options.PathPrefix = None,
    schema: Schema = None,
    with_rows: WithRows = False,
    quiet: options.Quiet = False,
) -> None:
    """Write the results for BI tools: as Parquet with a catalog, or as tables in PostgreSQL.

    \b
    Example:
      covey publish shop.duckdb published
    """
    with session.reading(database) as workspace:
        publication = workspace.publish(
            folder, path_prefix=path_prefix, schema=schema, with_rows=with_rows
        )
    show_publication(publication, quiet=quiet)


def check_refresh_options(
    database: Path, target: str | None, path_prefix: str | None, schema: str | None, with_rows: bool
) -> None:
    """Refuses a refresh that could not publish, before it changes the workspace."""
    if target is not None:
        from covey.operations.publish import destination

        destination(database, target, path_prefix=path_prefix, schema=schema).check()
        return
    if path_prefix is not None:
        raise CoveyError("--path-prefix says where a publication is, so it needs --publish DIR.")
    if schema is not None:
        raise CoveyError("--schema says where a publication is, so it needs --publish URL.")
    if with_rows:
        raise CoveyError("--with-rows says what is published, so it needs --publish.")


def show_publication(publication: "Publication", *, quiet: bool) -> None:
    outcomes = {
        "published": publication.written,
        "unchanged": publication.unchanged,
        "removed": publication.removed,
    }
    if not quiet:
        for outcome, models in outcomes.items():
            for model in models:
                display.say(f"{model}: {outcome}")
        if publication.withheld:
            names = ", ".join(publication.withheld)
            display.say(f"Left out, as they hold source columns: {names}. --with-rows adds them.")
        if publication.catalog:
            display.say(f"Connect read-only to {publication.catalog}")
        else:
            display.say(
                f"The tables are in the schema {publication.schema} of {publication.address}"
            )
    if not publication.written + publication.unchanged:
        display.tell(warnings=["The workspace has no models, so the publication has no results."])
    if publication.reconnect:
        display.tell(
            warnings=[
                "The catalog's views or macros changed. Readers see that once they reconnect."
            ]
        )
