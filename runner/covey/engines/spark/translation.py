"""Carries a step from DuckDB's SQL to Spark's, so that it means the same there.

sqlglot does most of it. The rewrites here are for what it passes through although the engines
disagree, and `_check` refuses what has no faithful translation. `sql/lib/dialect.jinja` has
macros for those.
"""

import logging
import re
from collections.abc import Callable
from typing import Any

import sqlglot
from sqlglot import exp

_Type = exp.DataType.Type
_RENAMED = {
    "strlen": "octet_length",
    "list_extract": "try_element_at",
    "epoch_us": "unix_micros",
    "regexp_split_to_array": "split",
}
# The functions that sqlglot doesn't know, and that steps may call all the same.
_SPARK_FUNCTIONS = {
    *_RENAMED.values(),
    "xxhash64",
    "format_string",
    "monotonically_increasing_id",
    "timestamp_micros",
}
_NO_EQUAL = {
    _Type.UTINYINT,
    _Type.USMALLINT,
    _Type.UINT,
    _Type.UBIGINT,
    _Type.INT128,
    _Type.UINT128,
}


class Untranslatable(Exception):
    """A step uses SQL that would mean something else on Spark. The message names it."""


def translate(select: str, *, pretty: bool = False) -> str:
    return generate(parse(select), pretty=pretty)


def parse(select: str) -> exp.Query:
    """The step's tree, rewritten for Spark."""
    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    tree = sqlglot.parse_one(select, read="duckdb")
    if not isinstance(tree, exp.Query):
        raise Untranslatable(f"{tree.key.upper()}, since a step is one SELECT")
    for node in reversed(list(tree.walk())):  # Each node after those inside it.
        _check(node)
        rewrite = _REWRITES.get(type(node))
        if rewrite and (new := rewrite(node)) is not None:
            node.replace(new)
    return tree


def generate(tree: exp.Expr, *, pretty: bool = False) -> str:
    try:
        return tree.sql(
            "spark",
            pretty=pretty,
            comments=False,
            normalize_functions="lower" if pretty else "upper",
            unsupported_level=sqlglot.ErrorLevel.RAISE,
        )
    except sqlglot.UnsupportedError as error:
        raise Untranslatable(str(error)) from None


def _check(node: exp.Expr) -> None:
    if isinstance(node, exp.Anonymous):
        name = node.name.lower()
        if name not in _RENAMED and name not in _SPARK_FUNCTIONS and not name.startswith("covey_"):
            raise Untranslatable(f"{name}()")
    elif isinstance(node, exp.DataType) and node.this in _NO_EQUAL:
        raise Untranslatable(f"the type {node.sql('duckdb')}")
    elif isinstance(node, exp.Column) and node.sql().lower() == "rowid":
        raise Untranslatable("rowid")
    elif isinstance(node, exp.Bracket) and not node.expressions[0].is_string:
        # Spark counts from 0, and whether sqlglot shifts the index depends on its version.
        raise Untranslatable("a list's subscript rather than list_extract()")
    elif isinstance(node, exp.RowNumber) and node.parent and not node.parent.args.get("order"):
        raise Untranslatable("row_number() without an order")


def _filled(template: str, **parts: exp.Expr) -> exp.Expr:
    """Spark SQL with copies of the parts in the places of its `:names`."""
    tree = sqlglot.parse_one(template, read="spark")
    for place in list(tree.find_all(exp.Placeholder)):
        part = parts[place.name].copy()
        is_operand = isinstance(place.parent, exp.Binary) and isinstance(part, exp.Binary)
        place.replace(exp.Paren(this=part) if is_operand else part)
    return tree


def _call(name: str, *arguments: exp.Expr) -> exp.Expr:
    return exp.Anonymous(this=name, expressions=[argument.copy() for argument in arguments])


def _renamed(call: exp.Anonymous) -> None:
    call.set("this", _RENAMED.get(call.name.lower(), call.name))


def _timestamp(data_type: exp.DataType) -> None:
    """Spark's functions of time want its zoned type, and a run's zone is UTC."""
    if data_type.this in (_Type.TIMESTAMP, _Type.TIMESTAMPNTZ):
        data_type.set("this", _Type.TIMESTAMPTZ)


def _concat(call: exp.Concat) -> exp.Expr:
    """DuckDB casts each part to text, and skips NULL."""
    parts = (exp.cast(part, "text") for part in call.expressions)
    return _call("concat_ws", exp.Literal.string(""), *parts)


def _split(call: exp.Split) -> exp.Expr:
    """Spark splits at a pattern, and sqlglot's quoting ends at a separator's own backslash-E."""
    if not call.expression.is_string:
        raise Untranslatable("string_split() at a separator that is not a constant")
    pattern = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", call.expression.name)
    return _call("split", call.this, exp.Literal.string(pattern))


def _like(like: exp.Like | exp.ILike) -> None:
    """A backslash escapes in Spark's patterns, and is itself in DuckDB's."""
    if like.expression.is_string and not isinstance(like.parent, exp.Escape):
        like.set("expression", exp.Literal.string(like.expression.name.replace("\\", "\\\\")))


def _pattern(call: exp.RegexpLike | exp.RegexpReplace | exp.RegexpExtract) -> None:
    """Java's `$` also matches before a last line break, and its `.` stops at more than one."""
    if not call.expression.is_string:
        return
    tokens = re.findall(r"\\.|\[\^?\]?(?:\\.|[^]\\])*\]|.", call.expression.name, re.DOTALL)
    strict = "".join({"$": r"\z", ".": r"[^\n]"}.get(token, token) for token in tokens)
    call.set("expression", exp.Literal.string(strict))


def _lower(call: exp.Lower) -> exp.Expr:
    """Spark lowers these two letters by their context, and DuckDB one for one."""
    return _filled("lower(replace(replace(:text, 'İ', 'i'), 'Σ', 'σ'))", text=call.this)


def _divide(division: exp.Div) -> exp.Expr:
    """DuckDB always divides as DOUBLE, and by zero too."""
    quotient = "cast(:top as double) / :bottom"
    if not (division.expression.is_number and float(division.expression.to_py())):
        infinite = "cast(:top as double) * cast('inf' as double)"
        quotient = f"case when :bottom = 0 then {infinite} else {quotient} end"
    return _filled(f"({quotient})", top=division.this, bottom=division.expression)


def _round(call: exp.Round) -> exp.Expr | None:
    """Spark rounds a DOUBLE's decimal digits, and DuckDB its product with a power of ten."""
    digits = call.args.get("decimals")
    if digits is None:
        return None
    if not digits.is_int or digits.to_py() < 0:
        raise Untranslatable("round() to other than a fixed number of decimals")
    return _filled(f"(round(:value * 1e{digits.name}) / 1e{digits.name})", value=call.this)


def _whole(call: exp.Floor | exp.Ceil) -> exp.Expr:
    """Spark's result is a BIGINT, which a large DOUBLE or NaN doesn't fit."""
    whole = f"case when abs(:value) < 9e15 then {call.key}(:value) else :value end"
    return _filled(whole, value=call.this)


def _logarithm(call: exp.Log) -> exp.Expr | None:
    return _call("log10", call.this) if call.expression is None else None


def _row_number(window: exp.Window) -> exp.Expr | None:
    return exp.cast(window, "bigint") if isinstance(window.this, exp.RowNumber) else None


def _inlined(cte: exp.CTE) -> None:
    cte.set("materialized", None)


_REWRITES: dict[type, Callable[[Any], exp.Expr | None]] = {
    exp.Anonymous: _renamed,
    exp.Ceil: _whole,
    exp.Concat: _concat,
    exp.CTE: _inlined,
    exp.DataType: _timestamp,
    exp.Div: _divide,
    exp.Floor: _whole,
    exp.ILike: _like,
    exp.Like: _like,
    exp.Log: _logarithm,
    exp.Lower: _lower,
    exp.RegexpExtract: _pattern,
    exp.RegexpLike: _pattern,
    exp.RegexpReplace: _pattern,
    exp.Round: _round,
    exp.Split: _split,
    exp.Window: _row_number,
}
