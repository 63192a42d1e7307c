"""Checks that a rule is one condition over the columns of `rings`."""

from collections.abc import Sequence
from typing import Any

from sqlglot import exp

from covey.errors import CoveyError, did_you_mean
from covey.kinds.rings import expressions
from covey.templates import render

ID_COLUMNS = ("ring_id", "root_id")
_COLUMNS = (*ID_COLUMNS, "size", "first_time", "last_time")


def columns_named(text: str, flag: str) -> set[str]:
    """In lower case."""
    with expressions.explained(flag, text, "rule"):
        found = expressions.parse(text).find_all(exp.Column)
        return {expressions.name_of(column).lower() for column in found}


def check_rule(text: str, flag: str, more_columns: Sequence[str]) -> str:
    """The rule as SQL, if it names only the columns and functions that a rule may."""
    with expressions.explained(flag, text, "rule"):
        tree = expressions.parse(text)
        expressions.check_functions(tree, "a rule may depend only on its ring's columns")
        for column in tree.find_all(exp.Column):
            expressions.rename(column, _find(column, [*_COLUMNS, *more_columns]))
        return tree.sql("duckdb", comments=False)


def compile_rules(rules: Sequence[tuple[str, str]], state: dict[str, Any]) -> list[dict[str, str]]:
    """Each (flag, text) as `sql` that is safe to place in a step."""
    counts = [key_type["count"] for key_type in state["types"]]
    more_columns = [*counts, *(total["name"] for total in state["totals"])]
    return [{"sql": compile_rule(text, flag, state, more_columns)} for flag, text in rules]


def compile_rule(text: str, flag: str, state: dict[str, Any], more_columns: Sequence[str]) -> str:
    sql = check_rule(text, flag, more_columns)
    with expressions.explained(flag, text, "rule"):
        if expressions.tried(render("rings/build/rule_trial", rule=sql, state=state)) != "BOOLEAN":
            raise CoveyError("it is a value, not a condition such as size >= 5.")
    return sql


def check_replayable(text: str, flag: str) -> None:
    for name in sorted(columns_named(text, flag).intersection(ID_COLUMNS)):
        raise CoveyError(
            f'{flag} "{text[:80]}" names {name}, which arrivals and backtests lack. '
            "Write the rule without it."
        )


def _find(column: exp.Column, columns: list[str]) -> str:
    for name in columns:
        if name.lower() == expressions.name_of(column).lower():
            return name
    raise CoveyError(
        f'there is no column "{column.sql()}". The columns are: {", ".join(columns)}.'
        + did_you_mean(column.name, columns)
    )
