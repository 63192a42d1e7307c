"""Describes the public interface as it is. `make reference` writes it to the files that pin it."""

import inspect
import tempfile
from dataclasses import fields
from pathlib import Path

import typer

import covey
import sample_workspace
from covey import kinds
from covey.cli.app import application

ROOT = Path(__file__).resolve().parents[1]
PINNED = ROOT / "fixtures" / "interface.txt"
REFERENCE = ROOT / "docs" / "cli.md"

_STORED = """
select 'column ' || schema_name || '.' || table_name || '.' || column_name || ' ' || data_type
from duckdb_columns()
where not internal and schema_name <> 'main' and table_name not like '\\_%' escape '\\'
union all
select 'macro ' || schema_name || '.' || function_name
    || '(' || array_to_string(parameters, ', ') || ')'
from duckdb_functions()
where not internal and function_name not like '\\_%' escape '\\'
"""


def commands():
    return typer.main.get_command(application()).commands


def promises(workspace):
    """One line for each thing that a program may rely on."""
    lines = {line for (line,) in workspace.sql(_STORED).fetchall()}
    for query in sample_workspace.ANSWERS | sample_workspace.ADDED_ANSWERS:
        call = query.partition(" from ")[2].partition(")")[0] + ")"
        if "(" in call:
            columns = ", ".join(workspace.sql(f"from {call}").columns)
            lines.add(f"result {call.partition('(')[0]}: {columns}")
    for name, command in commands().items():
        arguments = [p.name for p in command.params if p.param_type_name == "argument"]
        lines.add(f"command {name} {' '.join(arguments)}")
        options = [p for p in command.params if p.param_type_name == "option"]
        lines |= {f"flag {name} {flag}" for p in options for flag in p.opts + p.secondary_opts}
    methods = inspect.getmembers(covey.Workspace, inspect.isfunction)
    for name, function in [("connect", covey.connect), *methods]:
        if not name.startswith("_"):
            lines |= {f"python {name} {p}" for p in inspect.signature(function).parameters}
    for name in kinds.NAMES:
        lines |= {f"python {name} {f.name}" for f in fields(kinds.kind(name).settings)}
    return lines


def reference():
    parts = [
        "# Commands\n\nThis page is generated from `covey COMMAND --help` by `make reference`.",
        "Results go to standard output; progress, notes, warnings and errors go to standard\n"
        "error. A mistake in the input ends with status 2, and Ctrl-C with 130. In Python, each\n"
        "command is a method of `covey.connect(DB)` and each flag a keyword: `--min-score 0.9`\n"
        "is `min_score=0.9`, and a flag that repeats takes a list.",
    ]
    for name, command in commands().items():
        context = command.context_class(command, info_name=f"covey {name}", terminal_width=100)
        parts.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    REFERENCE.write_text(reference())
    with tempfile.TemporaryDirectory() as scratch:
        sample_workspace.build(Path(scratch) / "w.duckdb")
        with covey.connect(Path(scratch) / "w.duckdb") as opened:
            # A promise is never taken back: this only adds.
            known = set(PINNED.read_text().splitlines()) if PINNED.exists() else set()
            PINNED.write_text("\n".join(sorted(known | promises(opened))) + "\n")
