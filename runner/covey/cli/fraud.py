"""`covey backtest` and `covey review`."""

from typing import Annotated, Literal

from typer import Argument, Option

from covey.cli import display, options, session
from covey.errors import counted


def backtest(
    database: options.Database,
    name: options.Name,
    halt: Annotated[
        list[str] | None, Option(metavar="EXPR", help="A rule to try as a halt. Repeats.")
    ] = None,
    review: Annotated[
        list[str] | None, Option(metavar="EXPR", help="A rule to try as a review. Repeats.")
    ] = None,
    format: options.RowFormat = None,
    output: options.Output = None,
    raw: options.Raw = False,
) -> None:
    """Try the model's rules, or others, on each ring as it stood when a record arrived.

    \b
    Example:
      covey backtest shop.duckdb fraud --halt "size >= 3"
    """
    from covey.cli.output import write_rows

    options.check_output(output, database)
    with session.reading(database) as workspace:
        found = workspace.backtest(name, halt=halt or (), review=review or ())
        chosen = options.row_format(format, output)
        write_rows(workspace.connection, found.scores, chosen, output, raw)
    replayed = f"Replayed {counted(found.records, 'record')}, {found.frauds:,} of them fraud."
    display.tell([replayed], found.warnings)


def review(
    database: options.Database,
    name: options.Name,
    ring_id: Annotated[int, Argument(metavar="RING_ID", help="The ring, as `cases` lists it.")],
    verdict: Annotated[Literal["fraud", "clear"], Option(help="What its records are.")],
    note: options.Note = None,
) -> None:
    """Record an analyst's verdict on a ring's present records.

    \b
    Example:
      covey review shop.duckdb fraud 1401 --verdict fraud --note "Card testing"
    """
    with session.writing(database) as workspace:
        made = workspace.review(name, ring_id, verdict=verdict, note=note)
    display.show_build(made.build, database, quiet=False)
    records = counted(made.records, "record")
    display.say(f"Review {made.review_id} marks the {records} of ring {ring_id} as {verdict}.")
