"""Gathers the commands, in the order that `covey --help` lists them."""

from collections.abc import Callable
from importlib import import_module
from typing import Annotated

import typer

from covey import kinds
from covey.cli import define

# Each command's function in `covey.cli`. Those of the kinds are made from their settings.
_COMMANDS = {
    "demo": "commands.demo",
    "load": "commands.load",
    **dict.fromkeys(kinds.NAMES, ""),
    "set": "project.set_options",
    "apply": "project.apply",
    "export": "project.export",
    "refresh": "commands.refresh",
    "status": "commands.status",
    "query": "commands.query",
    "sql": "commands.sql",
    "drop": "commands.drop",
    "erase": "erase.erase",
    "join": "overrides.join",
    "split": "overrides.split",
    "undo": "overrides.undo",
    "evaluate": "evaluate.evaluate",
    "backtest": "fraud.backtest",
    "review": "fraud.review",
    "trees": "trees.trees",
    "publish": "publish.publish",
    "backup": "backup.backup",
    "serve": "serve.serve",
}


def application(only: str | None = None) -> typer.Typer:
    """All the commands, or just the one named, which is quicker to prepare."""
    app = typer.Typer(
        help="Find what belongs together in tables, inside DuckDB.\n\n"
        "\b\nStart with:\n  covey demo",
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name in _COMMANDS:
        if name == only or only not in _COMMANDS:
            # `set` parses the rest of its options once it knows the model's kind.
            rest = (
                {"allow_extra_args": True, "ignore_unknown_options": True}
                if name == "set"
                else None
            )
            app.command(name, context_settings=rest)(_function(name))
    return app


def _function(name: str) -> Callable[..., None]:
    if name in kinds.NAMES:
        return define.command(kinds.kind(name))
    module, function = _COMMANDS[name].split(".")
    found: Callable[..., None] = getattr(import_module(f"covey.cli.{module}"), function)
    return found


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"covey {version('covey')} on DuckDB {version('duckdb')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass
