"""`covey join`, `covey split` and `covey undo`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from covey.cli import display, options, session
from covey.errors import counted
from covey.operations.overrides import Override

_MOST_SHOWN = 50

First = Annotated[str, Argument(metavar="A", help="An ID, in any spelling that cleans to it.")]
Second = Annotated[str, Argument(metavar="B", help="Another ID.")]
Types = Annotated[
    tuple[str, str] | None,
    Option(metavar="TA TB", help="The IDs' types, where several have that value."),
]


def join(
    database: options.Database,
    name: options.Name,
    a: First,
    b: Second,
    types: Types = None,
    note: options.Note = None,
) -> None:
    """Put two IDs in one cluster from now on, whatever the guards say.

    \b
    Example:
      covey join shop.duckdb people user0042 user0043 --note "Same customer, by phone"
    """
    with session.writing(database) as workspace:
        override = workspace.join(name, a, b, types=types, note=note)
    _show(override, f'joins "{a}" and "{b}"', database)


def split(
    database: options.Database,
    name: options.Name,
    a: First,
    b: Second,
    types: Types = None,
    note: options.Note = None,
) -> None:
    """Keep two IDs in different clusters from now on, and list the links that this refuses.

    \b
    Example:
      covey split shop.duckdb people user0042 user0044 --note "A shared tablet"
    """
    with session.writing(database) as workspace:
        override = workspace.split(name, a, b, types=types, note=note)
    _show(override, f'splits "{a}" from "{b}"', database)
    if not override.refused:
        display.say("No link ties them together at present.")
        return
    display.say(f"It refuses {counted(len(override.refused), 'link')}:")
    display.say(display.grid(override.refused[:_MOST_SHOWN], "  "))
    if len(override.refused) > _MOST_SHOWN:
        display.say(f"  and {len(override.refused) - _MOST_SHOWN:,} more")
    if len(override.refused) > 1:
        display.tell(["If one of these links is right, join its two IDs to keep them together."])


def undo(
    database: options.Database,
    name: options.Name,
    override_id: Annotated[
        int, Argument(metavar="OVERRIDE_ID", help="Its number in the result `overrides`.")
    ],
) -> None:
    """Withdraw a join or a split.

    \b
    Example:
      covey undo shop.duckdb people 1
    """
    with session.writing(database) as workspace:
        build = workspace.undo(name, override_id)
    display.show_build(build, database, quiet=False)
    display.say(f"Override {override_id} is withdrawn.")


def _show(override: Override, what: str, database: Path) -> None:
    if override.build:
        display.show_build(override.build, database, quiet=False)
    display.say(f"Override {override.override_id} {'' if override.build else 'already '}{what}.")
