"""Draws summaries and reports as plain text. Results go to stdout, and the rest to stderr."""

import re
import shlex
import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from covey.engines import Row
from covey.errors import counted
from covey.operations.follow import Pull
from covey.operations.status import Status
from covey.runtime.build import Build
from covey.runtime.summary import Summary
from covey.sources import LoadReport

_BAR_WIDTH = 30
_CELL_WIDTH = 70
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that it can't drive the terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def tell(notes: Sequence[str] = (), warnings: Sequence[str] = (), *, quiet: bool = False) -> None:
    for line in [*(() if quiet else notes), *(f"Warning: {warning}" for warning in warnings)]:
        print(printable(line), file=sys.stderr)


def show_loads(reports: Sequence[LoadReport], *, quiet: bool) -> None:
    for report in reports:
        tell([report.describe(), *report.notes], report.warnings, quiet=quiet)


def show_pulls(pulls: Sequence[Pull], *, quiet: bool) -> None:
    for pull in pulls:
        show_loads(pull.loads, quiet=quiet)
        rows = "" if pull.action == "unchanged" else f"{counted(pull.rows, 'row')} "
        if not quiet:
            say(f"{pull.table}: {rows}{pull.action}, as {pull.reason}")
        tell(warnings=pull.warnings)


def show_build(build: Build, database: Path, *, quiet: bool, in_full: bool = True) -> None:
    show_loads(build.loads, quiet=quiet)
    tell(build.notes, quiet=quiet)
    if not quiet and build.summary:
        say(f"{build.model}: {build.summary.headline} ({_took(build)})")
        if in_full:
            _show_summary(build.summary, database)
    elif not quiet and build.mode == "fresh":
        say(f"{build.model}: fresh")
    elif not quiet:
        say(f"{build.model}: {build.mode} run in {build.seconds:.1f} s, as {build.reason}")
    tell(warnings=build.warnings)


def _took(build: Build) -> str:
    if build.mode == "fresh":
        return "nothing changed"
    return f"{'updated in ' if build.mode == 'incremental' else ''}{build.seconds:.1f} s"


def query_command(database: Path, query: str) -> str:
    quoted = shlex.quote(query) if re.search(r'["$`\\!]', query) else f'"{query}"'
    return f"covey query {shlex.quote(str(database))} {quoted}"


def show_status(status: Status) -> None:
    tables, models, reasons = status.overview()
    say(grid(tables) if tables else "No tables yet. Add one with covey load.")
    say()
    say(grid(models) if models else "No models yet. covey --help lists the kinds.")
    if reasons:
        say("\n" + "\n".join(reasons))


def grid(rows: Sequence[Row], indent: str = "") -> str:
    """Rows in aligned columns under their names, with numbers to the right."""
    columns = []
    for name in rows[0]:
        values = [row[name] for row in rows]
        cells = [name, *(_cell(value, name) for value in values)]
        width = max(map(len, cells))
        is_number = all(type(value) in (int, float, type(None)) for value in values)
        columns.append([cell.rjust(width) if is_number else cell.ljust(width) for cell in cells])
    return "\n".join(indent + "  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _cell(value: object, column: str) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    if type(value) is int and not re.search(r"(^|_)id$", column):
        return f"{value:,}"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    text = "" if value is None else printable(str(value)).replace("\n", "\\n")
    return text if len(text) <= _CELL_WIDTH else text[: _CELL_WIDTH - 1] + "…"


def _show_summary(summary: Summary, database: Path) -> None:
    most = max((band["groups"] for band in summary.histogram), default=1)
    bands = [
        {
            "size": f"{band['smallest']:,}"
            + (f"-{band['largest']:,}" if band["largest"] > band["smallest"] else ""),
            "count": band["groups"],
            "": "█" * max(1, round(_BAR_WIDTH * band["groups"] / most)),
        }
        for band in summary.histogram
    ]
    if bands:
        say("\n" + grid(bands, "  "))
    for listing in summary.listings:
        if listing.rows:
            say(f"\n{listing.title}\n{grid(listing.rows, '  ')}")
    say(f"\nTry: {query_command(database, summary.query)}")
