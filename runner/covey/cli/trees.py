"""`covey trees`."""

from typing import Annotated

from typer import Argument

from covey.cli import display, options, session


def trees(
    database: options.Database,
    name: options.Name,
    community_id: Annotated[int, Argument(metavar="COMMUNITY_ID", help="The one to prove.")],
    format: options.RowFormat = None,
    output: options.Output = None,
    raw: options.Raw = False,
) -> None:
    """List the edge-disjoint spanning trees that prove a community of a density model.

    \b
    Example:
      covey trees shop.duckdb circles 3 --format csv
    """
    from covey.cli.output import write_rows

    options.check_output(output, database)
    with session.reading(database) as workspace:
        rows = workspace.trees(name, community_id)
        if not rows.limit(1).fetchall():
            display.tell([f"Community {community_id} lasts only to level 0, which takes no trees."])
        write_rows(workspace.connection, rows, options.row_format(format, output), output, raw)
