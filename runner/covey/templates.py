"""Renders the Jinja SQL under `sql/`, so that users' text can only ever be text.

`{{ value }}` prints a SQL literal and `{{ name | ident }}` a quoted identifier. Only `Sql`, which
is what templates, macros and `{% set %}` blocks produce, is printed as it stands. Join fragments
with a `{% set %}` block rather than `~`, which would apply HTML escaping to the plain side.
"""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Undefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from markupsafe import Markup as Sql

__all__ = ["Sql", "constant", "exists", "folder", "ident", "literal", "render"]


def folder(name: str) -> Path:
    """`sql` or `migrations`: inside an installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parents[1] / name


@cache
def exists(template: str) -> bool:
    return (folder("sql") / f"{template}.sql").is_file()


def ident(*names: str) -> Sql:
    """A quoted identifier; several names make a qualified one."""
    return Sql(".".join('"' + str(name).replace('"', '""') + '"' for name in names))


def literal(value: object) -> Sql:
    """`value` as SQL."""
    match value:
        case Sql():
            return value
        case Undefined():
            return Sql(str(value))  # Raises, naming what is missing.
        case None:
            return Sql("null")
        case bool():
            return Sql("true" if value else "false")
        case int() | Decimal():
            return Sql(f"({value})" if value < 0 else str(value))
        case float():
            return Sql(f"cast('{float(value)!r}' as double)" if not math.isnan(value) else "null")
        case str():
            parts = ["'" + part.replace("'", "''") + "'" for part in value.split("\0")]
            return Sql(parts[0] if len(parts) == 1 else f"({' || chr(0) || '.join(parts)})")
        case datetime():
            return Sql(f"timestamp '{value.isoformat(' ')}'")
        case date():
            return Sql(f"date '{value.isoformat()}'")
        case list() | tuple():
            return Sql(f"[{', '.join(map(literal, value))}]")
        case Mapping():
            fields = ", ".join(f"{literal(key)}: {literal(item)}" for key, item in value.items())
            return Sql(f"{{{fields}}}")
    raise TypeError(f"no SQL literal for {type(value).__name__}")


class _CompiledTemplates(FileSystemBytecodeCache):
    """Compiling takes longer than a small run, so the code is kept in a private folder."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@cache
def _environment(dialect: str, few_rows: bool = False) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(folder("sql")),
        autoescape=True,  # Makes macros and blocks return Sql; `literal` does the escaping.
        finalize=literal,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    with suppress(OSError, RuntimeError):  # There is no safe place to keep it.
        # The settings above shape the code, so an edit to this file must not meet the old.
        edition = Path(__file__).stat().st_mtime_ns
        environment.bytecode_cache = _CompiledTemplates(pattern=f"covey-{edition}-%s")
    environment.filters["ident"] = ident
    environment.filters["json"] = json.dumps
    environment.globals |= {"engine": dialect, "few_rows": few_rows}
    return environment


def constant(helpers: str, name: str) -> Any:
    """A value that a file of helpers sets, such as a table that Python needs too."""
    return getattr(_environment("duckdb").get_template(helpers).module, name)


def render(template: str, dialect: str = "duckdb", /, **context: Any) -> Sql:
    """The text of `sql/<template>.sql`. Templates see `dialect` as `engine`.

    With `few_rows=True`, helpers leave out their shortcuts. For a few rows, setting an expression
    up takes longer than working it out, so the shortest one is the fastest.
    """
    environment = _environment(dialect, bool(context.get("few_rows")))
    return Sql(environment.get_template(f"{template}.sql").render(context).strip())
