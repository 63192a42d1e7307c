"""Checks that a rule is one condition over the columns of `rings`, and nothing more."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import sqlglot
from sqlglot import exp

from covey.errors import CoveyError, did_you_mean, first_line
from covey.templates import render

MAX_RULE_LENGTH = 2_000

_COLUMNS = ("ring_id", "root_id", "size", "first_time", "last_time")
# The functions that a rule may call. Each depends on its arguments alone.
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


def check_rule(text: str, flag: str, counts: list[str]) -> str:
    """The rule as SQL, if it names only the columns and functions that a rule may."""
    with _naming(text, flag):
        return _checked_sql(text, [*_COLUMNS, *counts])


def compile_rule(text: str, flag: str, state: dict[str, object], counts: list[str]) -> str:
    """The rule as SQL that is safe to place in a step."""
    sql = check_rule(text, flag, counts)
    config = {"enable_external_access": False, "threads": 1}
    with _naming(text, flag), duckdb.connect(config=dict(config)) as scratch:
        trial = scratch.sql(render("rings/build/rule_trial", rule=sql, state=state))
        if str(trial.types[0]) != "BOOLEAN":
            raise CoveyError("it is a value, not a condition such as size >= 5.")
        trial.fetchall()
    return sql


@contextmanager
def _naming(text: str, flag: str) -> Iterator[None]:
    try:
        yield
    except (CoveyError, duckdb.Error) as error:
        shown = text if len(text) <= 80 else text[:77] + "..."
        raise CoveyError(f'{flag} "{shown}" is not a valid rule: {first_line(error)}') from None


def _checked_sql(text: str, columns: list[str]) -> str:
    if len(text) > MAX_RULE_LENGTH:
        raise CoveyError(f"it is longer than {MAX_RULE_LENGTH:,} characters.")
    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    try:
        trees = sqlglot.parse(text, read="duckdb")
        tree = trees[0] if len(trees) == 1 else None
        if not isinstance(tree, exp.Condition | exp.Paren) or tree.find(*_FORBIDDEN):
            raise CoveyError("it must be one expression, with no subquery.")
        for function in tree.find_all(exp.Func):
            _check_function(function)
        for column in tree.find_all(exp.Column):
            column.args = {"this": exp.to_identifier(_find(column, columns), quoted=True)}
        return tree.sql("duckdb", comments=False)
    except sqlglot.errors.SqlglotError as error:
        where = getattr(error, "errors", None)
        near = f' near "{where[0]["highlight"]}"' if where else ""
        raise CoveyError(f"it can't be parsed{near}.") from None
    except RecursionError:
        raise CoveyError("it is nested too deeply.") from None


def _check_function(function: exp.Func) -> None:
    if isinstance(function, exp.Connector | exp.Binary):  # Operators such as AND.
        return
    name = (function.name if isinstance(function, exp.Anonymous) else function.sql_name()).lower()
    if name not in _FUNCTIONS and name.replace("diff", "_diff") not in _FUNCTIONS:
        raise CoveyError(f"it calls {name}, and a rule may depend only on its ring's columns.")


def _find(column: exp.Column, columns: list[str]) -> str:
    for name in columns:
        if name.lower() == ".".join(part.name for part in column.parts).lower():
            return name
    raise CoveyError(
        f'there is no column "{column.sql()}". The columns are: {", ".join(columns)}.'
        + did_you_mean(column.name, columns)
    )
