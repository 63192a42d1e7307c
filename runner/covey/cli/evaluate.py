"""`covey evaluate`."""

from typing import Annotated

from typer import Option

from covey.cli import options, session


def evaluate(
    database: options.Database,
    name: options.Name,
    truth: Annotated[
        str, Option(metavar="COL", help="The column that is equal on rows that belong together.")
    ],
    format: options.RowFormat = None,
    output: options.Output = None,
    raw: options.Raw = False,
) -> None:
    """Score how clusters or rings group the source's rows, against a column with the truth.

    \b
    Example:
      covey evaluate shop.duckdb people --truth login
    """
    from covey.cli.output import write_rows

    options.check_output(output, database)
    with session.reading(database) as workspace:
        scores = workspace.evaluate(name, truth)
        write_rows(workspace.connection, scores, options.row_format(format, output), output, raw)
