"""Measures and labels: how their values are read, and what is refused."""

from decimal import Decimal
from random import Random

import pytest

from covey import CoveyError
from support import insert, make_table, rows, value

COLUMNS = "n int, placed text, card text, amount text, count int, gift text, country text"
ORDERS = [
    (1, "13/01/2025 02:00", "a", "$1,200.10", 3, "Yes", "US"),
    (2, "14/01/2025 12:00", "a", "$0.10", 3, "no", "007"),
    (3, "15/01/2025 03:00", "a", "", None, None, "US"),
    (4, "16/01/2025 04:00", "b", None, 1, "1", None),
]
MODEL = {"id": "n", "time": "placed", "keys": ["card"]}


@pytest.fixture
def orders(workspace):
    make_table(workspace, "t", COLUMNS, ORDERS)
    return workspace


@pytest.mark.core
def test_a_column_is_read_as_the_expression_uses_it(orders):
    expected = {
        "sum(amount)": [1200.2, None],
        "sum(Amount * count)": [3600.6, None],
        "sum(coalesce(amount, 0))": [1200.2, 0],
        "max(amount / nullif(count - 3, 0))": [None, None],
        "min(-cast(amount as double))": [-1200.1, None],
        "count_if(amount > 900)": [1, 0],
        "count_if(gift)": [1, 1],
        "count_if(gift is not true and country = '007')": [1, 0],
        "count_if(amount is null or country is null)": [0, 1],
        "sum(case when not gift then amount end)": [0.1, None],
        "sum(case country when 'US' then 1 else 0 end)": [2, 0],
        "count_if(hour(placed) < 5)": [2, 1],
        "count_if(placed >= '2025-01-14')": [2, 1],
        "count_if(country like 'U%' and amount between 1 and count * 1000)": [1, 0],
    }
    orders.rings("m", "t", measure=[f"m{n}={text}" for n, text in enumerate(expected)], **MODEL)
    found = rows(orders, "select columns('^m[0-9]+$') from m.rings order by ring_id")
    assert dict(zip(expected, map(list, zip(*found, strict=True)), strict=True)) == expected


@pytest.mark.core
@pytest.mark.parametrize("held_as", ["text", "double", "decimal(18, 6)"])
def test_sums_of_money_are_exact_in_any_order(workspace, held_as):
    random = Random(1)
    amounts = [
        Decimal(random.randrange(10**9)) / 10 ** random.choice([2, 2, 6]) for _ in range(999)
    ]
    total = sum(amounts)
    for _ in range(2):
        random.shuffle(amounts)
        make_table(workspace, "t", f"card text, amount {held_as}", [("a", str(a)) for a in amounts])
        options = {
            "measure": {"spent": "sum(amount)"},
            "halt": f"spent = {total}",
            "arrivals": True,
        }
        workspace.rings("m", "t", keys=["card"], **options)
        assert rows(workspace, "select spent, decision from m.rings") == [(float(total), "halt")]
        assert value(workspace, "select max(spent) from m.arrivals") == float(total)


def test_a_model_without_the_options_keeps_its_columns(orders):
    orders.rings("m", "t", halt="size > 1", **MODEL)
    before = orders.sql("from m.rings").columns
    assert before[-3:] == ["card_count", "decision", "rule"]
    orders.set("m", measure="spent=sum(amount)", review="known_fraud > 0")
    assert orders.sql("from m.rings").columns == [
        *before[:-2],
        "spent",
        "known_fraud",
        *before[-2:],
    ]


def test_a_change_to_a_measured_or_label_column_makes_the_model_stale(orders):
    orders.rings("m", "t", measure="spent=sum(amount)", label="gift", **MODEL)
    for column, given, state in (
        ("country", "x", "fresh"),
        ("amount", "$2", "stale"),
        ("gift", "no", "stale"),
    ):
        orders.sql(f"update t set {column} = '{given}' where n = 4")
        assert orders.status().models[0].state == state
        orders.refresh()
    assert rows(orders, "select spent, known_fraud from m.rings where root_id = 4") == [(2, 0)]


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ("sum(amount)", "needs a name"),
        ("size=sum(amount)", "already have a column size"),
        ("Card_Count=sum(amount)", "already have a column"),
        ("x=avg(amount)", "divide a sum by size"),
        ("x=amount", "must be sum, min, max or count_if"),
        ("x=sum(amount) + 1", "must be sum"),
        ("x=sum(distinct amount)", "must be sum"),
        ("x=max(amount, 2)", "must be sum"),
        ("x=sum(sum(amount))", "calls sum"),
        ("x=sum(random())", "calls rand"),
        ("x=sum((select 1))", "no subquery"),
        ("x=sum(amount); drop table t", "one expression"),
        ("x=sum(amonut)", "Did you mean the column amount"),
        ("rowid=sum(amount)", "another name"),
        ("x=count_if(count + 1)", "takes a condition"),
        ("x=max(lower(card))", "takes a number"),
        ("x=sum(country)", 'row 1: "US" in column "country" is not a finite number'),
        ("x=count_if(count)", 'row 1: "3" in column "count" is not true or false'),
        ("x=sum(1 / (n - 2))", "row 2: .* gives inf"),
        ("x=sum(amount * 1e13)", "row 1: .* below 1e"),
        ("x=count_if(placed > '2025-13-01')", '--measure "x=count_if.* worked out: .*2025-13-01'),
        ("x=sum(cast(upper(card) as int))", "--measure .* worked out: .*'A'"),
    ],
)
def test_a_wrong_measure_is_refused_with_its_cause(orders, measure, message):
    with pytest.raises(CoveyError, match=message):
        orders.rings("m", "t", measure=[measure], **MODEL)
    assert value(orders, "select count(*) from t") == 4


def test_a_bad_value_in_a_new_row_keeps_the_old_results(orders):
    orders.rings("m", "t", measure="spent=sum(amount)", label="gift", **MODEL)
    insert(orders, "t", [(5, "17/01/2025 00:00", "b", "$1", 1, "maybe", None)])
    with pytest.raises(CoveyError, match='new row 1: "maybe" in column "gift"'):
        orders.refresh()
    assert value(orders, "select sum(size) from m.rings") == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label_delay": "1d"}, "need --label"),
        ({"label": "gift", "label_delay": "soon"}, "not a duration"),
        ({"label": "gift", "label_delay": "1d", "time": None}, "--label-delay needs --time"),
        ({"halt": "ring_id = 1", "arrivals": True}, "names ring_id, which arrivals"),
    ],
)
def test_options_that_dont_fit_are_refused(orders, options, message):
    with pytest.raises(CoveyError, match=message):
        orders.rings("m", "t", **MODEL | options)


def test_a_live_order_on_a_charged_back_card_is_halted(orders, serve):
    rules = {"halt": "known_fraud > 0", "review": "spent > 1000"}
    options = {"measure": "spent=sum(amount)", "label": "gift", "label_delay": "2d", **rules}
    orders.rings("m", "t", arrivals=True, **MODEL, **options)
    client = serve()

    def post(n, day, amount):
        order = {"n": n, "placed": f"{day}/01/2025 04:00", "card": "b", "amount": amount}
        answer = client.post("/api/m/rows", json=order).json()
        return [answer.get(name) for name in ("spent", "known_fraud", "decision", "error")]

    assert post(5, 17, "$1,000.01") == [1000.01, 0, "review", None]
    assert post(6, 18, "$1") == [1001.01, 1, "halt", None]
    assert '"lots" in column "amount"' in post(7, 19, "lots")[3]
    stored = client.get("/api/m/arrivals?record_id=5&record_id=6").json()
    assert [arrival["decision"] for arrival in stored] == ["review", "halt"]
