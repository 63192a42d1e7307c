"""Refuses a user's SQL expression if Spark might work it out differently from DuckDB."""

import sqlglot
from sqlglot import exp

from covey.engines.spark import translation
from covey.errors import CoveyError

# What a rule may be made of: each means the same on both engines, once translated.
_RULE_PARTS = (
    *(exp.Column, exp.Identifier, exp.Literal, exp.Boolean, exp.Null, exp.Paren, exp.Var),
    *(exp.And, exp.Or, exp.Not, exp.Is, exp.In, exp.Between, exp.Like),
    *(exp.EQ, exp.NEQ, exp.GT, exp.GTE, exp.LT, exp.LTE, exp.NullSafeEQ, exp.NullSafeNEQ),
    *(exp.Add, exp.Sub, exp.Mul, exp.Div, exp.Neg, exp.Interval),
    *(exp.Case, exp.If, exp.Coalesce, exp.Nullif, exp.Greatest, exp.Least),
    *(exp.Abs, exp.Ceil, exp.Floor, exp.Round, exp.Pow, exp.Sign),
    *(exp.Contains, exp.StartsWith, exp.EndsWith, exp.Length, exp.Lower),
    *(exp.Year, exp.Month, exp.Day, exp.Hour, exp.Minute, exp.Second),
)


def check_rule(rule: str, flag: str) -> None:
    if part := _foreign_part(rule):
        raise CoveyError(
            f'{flag} "{rule[:80]}" has {part}, which Spark may work out differently. '
            "Write it without it, or use --engine duckdb."
        )


def _foreign_part(rule: str) -> str | None:
    try:
        tree = sqlglot.parse_one(rule, read="duckdb")
        for node in tree.walk():
            if not (isinstance(node, (*_RULE_PARTS, exp.DataType)) or _is_time_constant(node)):
                return node.sql("duckdb")[:60]
        translation.translate(f"select {tree.sql('duckdb')}")
    except translation.Untranslatable as what:
        return str(what)
    except (sqlglot.errors.SqlglotError, RecursionError):
        pass  # The build says what is wrong with it.
    return None


def _is_time_constant(node: exp.Expr) -> bool:
    is_cast = isinstance(node, exp.Cast) and node.this.is_string
    return is_cast and node.args["to"].is_type("date", "timestamp", "timestampntz")
