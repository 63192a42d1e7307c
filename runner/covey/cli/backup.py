"""`covey backup`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from covey.cli import display, options, session


def backup(
    database: options.Database,
    file: Annotated[Path, Argument(metavar="FILE", help="The copy to write.")],
    replace: Annotated[bool, Option("--replace", help="Overwrite an older copy.")] = False,
    quiet: options.Quiet = False,
) -> None:
    """Copy a workspace as it is at this moment, even while it is being served.

    \b
    Example:
      covey backup shop.duckdb monday.duckdb
    """
    with session.reading(database) as workspace:
        workspace.backup(file, replace=replace)
    if not quiet:
        display.say(f"Backed up {database} to {file}.")
