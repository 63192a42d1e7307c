"""Turns `--measure 'spent=sum(price * quantity)'` into SQL that is safe to place in a step.

A column of text may hold numbers, truth values or times, and how the expression uses it says which:

    count_if(is_gift and amount > 100 and country = 'US')
             truth       number           as it is

Each column then becomes an *input*, read as weights and times are, so "$1,200" is more than 100.
"""

import re
from collections.abc import Iterable
from typing import Any, Literal

from sqlglot import exp

from covey.errors import CoveyError
from covey.kinds.rings import expressions
from covey.runtime.columns import Columns
from covey.sources.type_rules import is_integer
from covey.templates import render

Sort = Literal["number", "truth", "time", "as it is"]

_BY_PRECEDENCE: tuple[Sort, ...] = ("time", "truth", "number")
_FUNCTIONS: dict[type, str] = {
    exp.Sum: "sum",
    exp.Min: "min",
    exp.Max: "max",
    exp.CountIf: "count_if",
}
_ARITHMETIC = (
    *(exp.Mul, exp.Div, exp.IntDiv, exp.Mod, exp.Neg, exp.Pow, exp.Abs, exp.Ceil, exp.Floor),
    *(exp.Round, exp.Exp, exp.Ln, exp.Log, exp.Sign, exp.Sqrt),
)
_PARTS_OF_TIMES = (
    *(exp.Year, exp.Month, exp.Week, exp.Day, exp.Hour, exp.Minute, exp.Second, exp.Extract),
    *(exp.DayOfMonth, exp.DayOfWeek, exp.DayOfWeekIso, exp.DateDiff, exp.TimeToUnix),
)
_ROUNDED_TIMES = (exp.Date, exp.DateTrunc, exp.TimestampTrunc)
_ORDERINGS = (exp.GT, exp.GTE, exp.LT, exp.LTE, exp.Between)
_COMPARISONS = (*_ORDERINGS, exp.EQ, exp.NEQ, exp.NullSafeEQ, exp.NullSafeNEQ, exp.In, exp.Is)
_CHOICES = (exp.Paren, exp.Coalesce, exp.Nullif, exp.Greatest, exp.Least, exp.If, exp.Case)


def columns_named(text: str) -> list[str]:
    with expressions.explained("--measure", text, "measure"):
        return [expressions.name_of(column) for column in _parse(text).find_all(exp.Column)]


def expression(text: str) -> str:
    """What stands inside the measure's `sum(...)`."""
    with expressions.explained("--measure", text, "measure"):
        return str(_parse(text).this.sql("duckdb"))


def compile_measure(text: str, columns: Columns, time: str | None) -> dict[str, Any]:
    """Its `function`, the `sql` of one row's value, and the `inputs` that this reads."""
    with expressions.explained("--measure", text, "measure"):
        tree, sorts = _parse(text), _Sorts(columns, time)
        inputs = {}
        for column, sort in [(c, sorts.to_read(c)) for c in tree.find_all(exp.Column)]:
            name = sorts.name(column)
            alias = f"_covey_{sort}_{list(columns).index(name)}".replace(" ", "_")
            inputs[alias] = {"column": name, "sort": sort, "type": columns[name]}
            expressions.rename(column, alias)
        function, sql = _FUNCTIONS[type(tree)], tree.this.sql("duckdb", comments=False)
        found = expressions.tried(render("rings/build/measure_trial", sql=sql, inputs=inputs))
        if function == "count_if" and found != "BOOLEAN":
            raise CoveyError("count_if takes a condition, such as amount > 100.")
        if not (_is_number(found) or found == "BOOLEAN"):
            raise CoveyError(f"{function} takes a number, and this is a {found}.")
        return {"function": function, "sql": sql, "inputs": inputs}


def _parse(text: str) -> exp.Expr:
    written = text.partition("=")[2]
    if re.match(r"\s*(count|avg|mean)\s*\(", written, re.IGNORECASE):
        raise CoveyError("use sum, min, max or count_if. A rule can divide a sum by size.")
    tree = expressions.parse(written)
    is_plain = type(tree) in _FUNCTIONS and len(list(tree.iter_expressions())) == 1
    if not is_plain or isinstance(tree.this, exp.Distinct | exp.Order):
        raise CoveyError("it must be sum, min, max or count_if of one expression.")
    expressions.check_functions(tree.this, "a measure's expression may depend only on one row")
    return tree


def _is_number(column_type: str) -> bool:
    return is_integer(column_type) or bool(re.fullmatch(r"FLOAT|DOUBLE|DECIMAL\(.*\)", column_type))


class _Sorts:
    """Tells what the parts of an expression over these columns are."""

    def __init__(self, columns: Columns, time: str | None) -> None:
        self._columns, self._time = columns, time

    def name(self, column: exp.Column) -> str:
        return self._columns.find(expressions.name_of(column), "the column")

    def to_read(self, column: exp.Column) -> Sort:
        held = self._columns[self.name(column)]
        if held == "DATE" or held.startswith("TIMESTAMP"):
            return "as it is" if held == "DATE" else "time"
        return self._wanted(column)

    def _wanted(self, node: exp.Expr) -> Sort:
        """What the expression around a node takes it for."""
        around = node.parent
        if isinstance(around, exp.If) and node.arg_key == "this":
            is_compared = isinstance(around.parent, exp.Case) and around.parent.this
            return "as it is" if is_compared else "truth"
        if isinstance(around, exp.Case) and node.arg_key == "this":
            return self._shared(branch.this for branch in around.args["ifs"]) or "as it is"
        if isinstance(around, exp.CountIf | exp.Connector | exp.Not):
            return "truth"
        if isinstance(around, (exp.Sum, exp.Min, exp.Max, *_ARITHMETIC)):
            return "number"
        if isinstance(around, (*_PARTS_OF_TIMES, *_ROUNDED_TIMES)):
            return "time"
        if isinstance(around, exp.Add | exp.Sub | exp.Cast):
            return self._evident(around) or "as it is"
        if isinstance(around, _COMPARISONS):
            sides = list(around.iter_expressions())
            is_ordered = isinstance(around, _ORDERINGS) and not any(s.is_string for s in sides)
            return self._shared(sides) or ("number" if is_ordered else "as it is")
        return self._wanted(around) if isinstance(around, _CHOICES) else "as it is"

    def _shared(self, nodes: Iterable[exp.Expr]) -> Sort | None:
        """What some nodes that are compared or added must all be."""
        nodes = list(nodes)
        evident = {self._evident(node) for node in nodes}
        if "time" not in evident and any(node.is_string for node in nodes):
            return None
        return next((sort for sort in _BY_PRECEDENCE if sort in evident), None)

    def _evident(self, node: exp.Expr) -> Sort | None:
        """What a node is wherever it stands, if that is known."""
        if isinstance(node, exp.Column):
            held = self._columns[name := self.name(node)]
            if name == self._time or held.startswith(("DATE", "TIMESTAMP")):
                return "time"
            return "truth" if held == "BOOLEAN" else "number" if _is_number(held) else None
        if isinstance(node, exp.Cast):
            if node.to.is_type(*exp.DataType.TEMPORAL_TYPES):
                return "time"
            is_number = node.to.is_type(*exp.DataType.NUMERIC_TYPES)
            return "number" if is_number else "truth" if node.to.is_type("boolean") else None
        if node.is_string:
            return "time" if re.match(r"\d{4}-\d\d-\d\d", node.name) else None
        if isinstance(node, exp.Add | exp.Sub):
            return "time" if self._shared(node.iter_expressions()) == "time" else "number"
        if isinstance(node, exp.Paren):
            return self._evident(node.this)
        if isinstance(node, (exp.Interval, *_ROUNDED_TIMES)):
            return "time"
        if node.is_number or isinstance(node, (exp.Length, *_ARITHMETIC, *_PARTS_OF_TIMES)):
            return "number"
        return "truth" if isinstance(node, exp.Boolean) else None
