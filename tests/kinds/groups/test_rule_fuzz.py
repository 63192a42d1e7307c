"""Whatever text a rule holds, it is refused plainly or becomes one condition on its own row."""

from random import Random

import duckdb
import pytest

from covey import CoveyError
from covey.kinds.rings.rules import compile_rule

WORDS = [
    "size",
    "card_count",
    "root_id",
    "first_time",
    '"size"',
    "nope",
    "1",
    "2.5",
    "1e999",
    "'x'",
    "''",
    "'",
    '"',
    "(",
    ")",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    "--",
    "/*",
    "*/",
    "$1",
    "?",
    "*",
    "::",
    ":",
    "=",
    ">",
    "<=",
    "<>",
    "+",
    "-",
    "/",
    "%",
    "||",
    "and",
    "or",
    "not",
    "in",
    "is",
    "null",
    "between",
    "like",
    "case",
    "when",
    "then",
    "else",
    "end",
    "select",
    "from",
    "t",
    "as",
    "over",
    "interval",
    "day",
    "int",
    "text",
    "true",
    "abs(",
    "lower(",
    "cast(",
    "read_text(",
    "now()",
    "random()",
    "->",
    ".",
    "#",
    "\\",
    "\x00",
    "é",
    "$$",
    "e'\\'",
    "x'ff'",
    "collate",
]
SEEDS = ["size >= 5 and card_count = 1", "not ( size in ( 1 , 2 ) )", "abs( size - 1 ) / 2.5 > 1"]
STATE = {"integer_ids": True, "types": [{"count": "card_count"}]}


@pytest.mark.seeds
def test_mutated_rules_never_crash_or_escape(seed):
    random, accepted = Random(seed), 0
    for _ in range(400):
        words = random.choice(SEEDS).split()
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(words) + 1)
            words[at : at + random.randrange(2)] = random.sample(WORDS, random.randrange(3))
        try:
            sql = compile_rule(" ".join(words), "--halt", STATE, ["card_count"])
        except CoveyError as error:
            assert "is not a valid rule" in str(error)
            continue
        accepted += 1
        assert len(duckdb.extract_statements(f"select case when ({sql}) then 1 end")) == 1
        assert "select" not in sql.lower().split() and "read_text" not in sql.lower()
    assert accepted > 10


def test_deep_nesting_is_refused():
    with pytest.raises(CoveyError, match="not a valid rule"):
        compile_rule("(" * 900 + "size > 1" + ")" * 900, "--halt", STATE, ["card_count"])
