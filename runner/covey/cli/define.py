"""Makes each kind's command from its settings, so that flags and keywords can't drift apart."""

import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Annotated, Any, get_args

import typer
from typer import Option

from covey.cli import display, options, session
from covey.runtime.kind import Kind
from covey.runtime.settings import flag_of, type_of

Source = Annotated[
    str, Option("--from", metavar="SOURCE", help="A table, a view, a SELECT or a file.")
]
Replace = Annotated[
    bool,
    Option(
        "--replace", help="Load the file afresh, even if its table has changed since last time."
    ),
]


def command(kind: Kind) -> Callable[..., None]:
    def define(
        database: options.Database,
        name: options.Name,
        source: Source,
        *,
        format: options.FileFormat = None,
        header: options.Header = None,
        delimiter: options.Delimiter = None,
        encoding: options.Encoding = None,
        sheet: options.Sheet = None,
        skip_bad_rows: options.SkipBadRows = False,
        replace: Replace = False,
        engine: options.Engine = None,
        master: options.Master = None,
        work_dir: options.WorkDir = None,
        memory: options.Memory = None,
        threads: options.Threads = None,
        quiet: options.Quiet = False,
        **settings: Any,
    ) -> None:
        with session.writing(database, create=True, quiet=quiet) as workspace:
            build = workspace.define(
                kind.name,
                name,
                source,
                format=format,
                header=header,
                delimiter=delimiter,
                encoding=encoding,
                sheet=sheet,
                skip_bad_rows=skip_bad_rows,
                replace=replace,
                engine=engine,
                master=master,
                work_dir=work_dir,
                memory=memory,
                threads=threads,
                **settings,
            )
        display.show_build(build, database, quiet=quiet)

    shared = list(inspect.signature(define).parameters.values())
    own = [_parameter(kind, setting) for setting in fields(kind.settings)]
    _declare(define, [*shared[:3], *own, *shared[3:-1]])
    about, _, example = kind.help.rpartition("\n\n")
    define.__doc__ = f"{about}\n\n\b\nExample:\n  {example.strip()}"
    return define


def parse_settings(kind: Kind, words: list[str]) -> dict[str, Any]:
    """The kind's options that these words of a command line give."""
    found: dict[str, Any] = {}

    def take(**settings: Any) -> None:
        found.update({name: value for name, value in settings.items() if value is not None})

    _declare(take, [_parameter(kind, setting, optional=True) for setting in fields(kind.settings)])
    parser = typer.Typer(add_completion=False, rich_markup_mode=None)
    parser.command()(take)
    try:
        parser(args=words, prog_name="covey set DB NAME")
    except SystemExit as ended:
        if ended.code:
            raise
    return found


def _declare(function: Callable[..., None], parameters: list[inspect.Parameter]) -> None:
    function.__dict__["__signature__"] = inspect.Signature(parameters)
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def _parameter(kind: Kind, setting: Field[Any], *, optional: bool = False) -> inspect.Parameter:
    wanted, default = type_of(kind.settings, setting.name), None if optional else setting.default
    if Ellipsis in get_args(wanted):
        wanted, default = list[str], None
    about = setting.metadata
    flag = Option(flag_of(setting), metavar=about["metavar"] or None, help=about["help"])
    annotation = Annotated[wanted | None if default is None else wanted, flag]  # type: ignore[valid-type]
    return inspect.Parameter(
        setting.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )
