"""Checks that a user's text is one plain SQL expression, and nothing more.

Rules and measures are placed in steps, so only what passes here may reach them.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import sqlglot
from sqlglot import exp

from covey.errors import CoveyError, first_line

MAX_LENGTH = 2_000

# The functions that an expression may call. Each depends on its arguments alone.
_FUNCTIONS = [
    "abs",
    "case",
    "cast",
    "ceil",
    "coalesce",
    "contains",
    "date",
    "date_diff",
    "date_trunc",
    "day",
    "day_of_month",
    "day_of_week",
    "day_of_week_iso",
    "ends_with",
    "exp",
    "extract",
    "floor",
    "greatest",
    "hour",
    "if",
    "least",
    "length",
    "ln",
    "log",
    "lower",
    "minute",
    "month",
    "nullif",
    "power",
    "round",
    "second",
    "sign",
    "sqrt",
    "starts_with",
    "substring",
    "time_to_unix",
    "timestamp_trunc",
    "trim",
    "try_cast",
    "upper",
    "week",
    "year",
]
_FORBIDDEN = (
    exp.Query,
    exp.Window,
    exp.Star,
    exp.Placeholder,
    exp.Parameter,
    exp.Alias,
    exp.Lambda,
    exp.Columns,
    exp.Dot,
    exp.PositionalColumn,
)


@contextmanager
def explained(flag: str, text: str, noun: str) -> Iterator[None]:
    """Names the option in any failure to parse, check or try its expression."""
    try:
        yield
        return
    except sqlglot.errors.SqlglotError as error:
        where = getattr(error, "errors", None)
        cause = "it can't be parsed" + (f' near "{where[0]["highlight"]}".' if where else ".")
    except RecursionError:
        cause = "it is nested too deeply."
    except (CoveyError, duckdb.Error) as error:
        cause = first_line(error)
    shown = text if len(text) <= 80 else text[:77] + "..."
    raise CoveyError(f'{flag} "{shown}" is not a valid {noun}: {cause}', flag.removeprefix("--"))


def parse(text: str) -> exp.Expr:
    if len(text) > MAX_LENGTH:
        raise CoveyError(f"it is longer than {MAX_LENGTH:,} characters.")
    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    trees = sqlglot.parse(text, read="duckdb")
    tree = trees[0] if len(trees) == 1 else None
    if not isinstance(tree, exp.Condition | exp.Paren) or tree.find(*_FORBIDDEN):
        raise CoveyError("it must be one expression, with no subquery.")
    return tree


def check_functions(tree: exp.Expr, allowed_input: str) -> None:
    for call in tree.find_all(exp.Func):
        if isinstance(call, exp.Connector | exp.Binary):  # Operators such as AND.
            continue
        name = (call.name if isinstance(call, exp.Anonymous) else call.sql_name()).lower()
        if name not in _FUNCTIONS and name.replace("diff", "_diff") not in _FUNCTIONS:
            raise CoveyError(f"it calls {name}, and {allowed_input}.")


def name_of(column: exp.Column) -> str:
    return ".".join(part.name for part in column.parts)


def rename(column: exp.Column, name: str) -> None:
    column.args = {"this": exp.to_identifier(name, quoted=True)}


def tried(select: str) -> str:
    """Runs a SELECT where it can reach nothing, and returns the type of its first column."""
    with duckdb.connect(config={"enable_external_access": False, "threads": 1}) as scratch:
        trial = scratch.sql(select)
        trial.fetchall()
        return str(trial.types[0])
