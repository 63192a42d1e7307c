from datetime import datetime, timedelta
from random import Random

import pytest

from covey import CoveyError
from group_oracles import components, ring_graph
from support import assert_matches, grouped, insert, make_table, rows, value

pytestmark = pytest.mark.core

TIMED = {"id": "order_id", "time": "ordered_at"}


def rings(workspace):
    return set(grouped(rows(workspace, "select ring_id, record_id from m.records")).values())


def test_the_worked_example_ties_three_orders_to_the_first(workspace, fixtures):
    workspace.rings("m", fixtures / "rings/orders.csv", keys=["card", "email", "device"], **TIMED)
    assert_matches(workspace, "from m.records", fixtures / "rings/orders.expected.csv")
    counts = "select size, card_count, email_count, device_count, decision, rule from m.rings"
    assert rows(workspace, f"{counts} where ring_id = 1") == [(3, 2, 2, 2, "allow", None)]
    assert rows(workspace, "select record_id from m.ring_of('2')") == [(1,), (2,), (4,)]
    assert rows(workspace, "from m.why(1, 2)")[0] == (1, 1, 4, "card=card-1")
    assert rows(workspace, "from m.ring_of(99)") == rows(workspace, "from m.why(1, 3)") == []


@pytest.mark.parametrize("option", ["within", "expire"])
def test_the_cafe_example(workspace, fixtures, option):
    workspace.rings("m", fixtures / "rings/cafe.csv", keys="ip", **TIMED, **{option: "ip=30m"})
    assert_matches(workspace, "from m.records", fixtures / f"rings/cafe.{option}.expected.csv")


def test_time_passing_splits_a_ring_and_a_plain_refresh_does_not_revive_it(workspace, fixtures):
    options = {"keys": "ip", "expire": {"ip": "2h"}, **TIMED}
    workspace.rings("m", fixtures / "rings/cafe.csv", **options)
    assert rows(workspace, "select record_count, expires_at from m.keys") == [
        (3, datetime(2025, 3, 1, 14, 10))
    ]
    workspace.refresh(as_of="2025-03-01 14:10")
    assert len(rings(workspace)) == 1
    workspace.refresh(as_of="2025-03-01T15:10:01+01:00")
    assert len(rings(workspace)) == 3
    assert rows(workspace, "from m.keys") == []
    assert workspace.refresh()[0].mode == "fresh"


def test_records_after_the_as_of_time_wait_for_it(workspace, fixtures):
    found = workspace.rings(
        "m", fixtures / "rings/cafe.csv", keys="ip", as_of="2025-03-01 10:30", **TIMED
    )
    assert rings(workspace) == {frozenset({1, 2})}
    assert "1 record after the as-of time" in found.warnings[-1]
    workspace.refresh(as_of="now")
    assert rings(workspace) == {frozenset({1, 2, 3})}


@pytest.mark.parametrize("seed", range(4))
def test_random_records_match_explicit_edges(workspace, seed):
    random, start, tick = Random(seed), datetime(2025, 1, 1), timedelta(minutes=15)

    def key(choices):
        return random.choice([None, f"k{random.randrange(choices)}"])

    records = [
        (f"r{n}", start + tick * random.randrange(40), key(200), key(12), key(12))
        for n in range(150)
    ]
    make_table(workspace, "t", "id text, seen timestamp, a text, b text, c text", records)
    options = {"within": {"b": 2 * tick}, "expire": {"c": 4 * tick}, "as_of": start + 30 * tick}
    workspace.rings("m", "t", id="id", time="seen", keys=["a", "b", "c"], **options)
    expected = components(ring_graph(records, "abc", **options)[0])
    assert rings(workspace) == expected
    times = {record[0]: record[1] for record in records}
    roots = sorted(min((times[id], id) for id in ring) for ring in expected)
    assert rows(workspace, "select first_time, root_id from m.rings order by ring_id") == roots


def test_lists_several_columns_and_letter_case(workspace):
    records = [
        ("A@x", ["p", None, " q "]),
        ("b@x", ["a@X"]),
        (None, ["q", "q"]),
        ("c@x", None),
        ("", []),
    ]
    make_table(workspace, "t", "email text, others text[]", records)
    found = workspace.rings("m", "t", keys=["email", "email=others"], ignore_case="EMAIL")
    assert rings(workspace) == {frozenset({1, 2, 3}), frozenset({4}), frozenset({5})}
    assert rows(workspace, "select email_count from m.rings order by ring_id") == [(4,), (1,), (0,)]
    assert "1 record without a key" in found.warnings[0]
    insert(workspace, "t", [("C@X", None)])
    assert workspace.refresh()[0].mode == "incremental"
    assert frozenset({4, 6}) in rings(workspace)


def test_a_record_without_a_time_stays_and_links_only_by_lasting_keys(workspace):
    records = [(None, "c", "ip"), ("2025-01-01", "c", None), ("2025-01-01", None, "ip")]
    make_table(workspace, "t", "seen text, card text, ip text", records)
    found = workspace.rings("m", "t", time="seen", keys=["card", "ip"], within="ip=1d")
    assert rows(workspace, "select root_id, size from m.rings order by 1") == [(2, 2), (3, 1)]
    assert "1 record without a time" in found.warnings[0]


def test_halt_outranks_review_and_the_rule_is_shown(workspace):
    records = [("one", f"c{n}") for n in range(20)] + [("two", "d")] * 5 + [("three", "e")]
    make_table(workspace, "t", "email text, card text", records)
    halt = "CARD_COUNT >= 20 and email_count = 1"
    workspace.rings("m", "t", keys=["card", "email"], review="size >= 5", halt=["size > 99", halt])
    found = rows(workspace, "select decision, rule from m.rings order by ring_id")
    assert found == [("halt", halt), ("review", "size >= 5"), ("allow", None)]


@pytest.mark.parametrize(
    "rule",
    [
        "last_time - first_time < interval 4 hours and size between 2 and 9",
        "date_diff('minute', first_time, last_time) / size <= 60 and size > 1 -- fast",
        "(card_count::double / size < 0.7)",
        "size in (3, 4) and not root_id is null and hour(last_time) = 12",
        "case when size > 2 then true else false end",
    ],
)
def test_rules_may_compute(workspace, fixtures, rule):
    workspace.rings("m", fixtures / "rings/orders.csv", keys=["card", "email"], halt=rule, **TIMED)
    assert rows(workspace, "select size from m.rings where decision = 'halt'") == [(3,)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"id": "card"}, 'record ID "x" is on rows 1 and 3'),
        ({"id": "email"}, "row 2 has no record ID"),
        ({"time": "seen"}, "(?s)(?=.*row 2)(?=.*soon)"),
        ({"within": "card=1h"}, "--within needs --time"),
        ({"time": "seen", "expire": "cart=1h"}, "Did you mean card"),
        ({"time": "seen", "expire": "card=1h", "within": "card=2h"}, "two durations"),
        ({"time": "seen", "within": "30m"}, "a type and a duration"),
        ({"halt": "cards_count > 1"}, "Did you mean card_count"),
        ({"halt": "size > 1; drop table t"}, "one expression"),
        ({"halt": "size > (select 1)"}, "one expression"),
        ({"halt": "size >"}, "can't be parsed"),
        ({"halt": "size + 1"}, "not a condition"),
        ({"review": "random() < 0.5"}, "calls rand"),
        ({"review": "getenv('HOME') = ''"}, "calls getenv"),
        ({"review": "max(size) > 1"}, "calls max"),
        ({"review": "size > 'many'"}, "not a valid rule"),
        ({"review": "size > 1" + " or size > 1" * 200}, "longer than 2,000"),
    ],
)
def test_bad_input_is_refused_before_anything_changes(workspace, options, message):
    records = [("x", "a", "2025-01-01"), ("y", None, "soon"), ("x", "b", None)]
    make_table(workspace, "t", "card text, email text, seen text", records)
    with pytest.raises(CoveyError, match=message):
        workspace.rings("m", "t", keys=["card", "email"], **options)
    assert value(workspace, "select count(*) from duckdb_schemas() where schema_name = 'm'") == 0


def test_a_repeated_id_among_new_rows_leaves_the_old_results(workspace):
    make_table(workspace, "t", "id int, card text", [(n, f"c{n}") for n in range(9)])
    workspace.rings("m", "t", id="id", keys="card")
    insert(workspace, "t", [(3, "other")])
    with pytest.raises(CoveyError, match='"3" is on rows 4 and 10'):
        workspace.refresh()
    assert value(workspace, "select count(*) from m.records") == 9


def test_a_key_on_many_records_costs_one_row_each(workspace):
    workspace.rings("m", "select 'one' as card from range(20000)", keys="card")
    assert value(workspace, "select max(rows) from covey.steps") == 20_000
    assert len(rows(workspace, "from m.why(17, 19999)")) == 1


def test_the_ecommerce_file_runs_as_it_is(workspace, data):
    file = data / "ecommerce-fraud/fraud_data.csv.gz"
    workspace.rings("m", file, id="user_id", time="purchase_time", keys=["device_id", "ip_address"])
    shared = "select key_type, count(*) from m.keys where record_count > 1 group by all order by 1"
    assert rows(workspace, shared) == [("device_id", 705), ("ip_address", 503)]
    assert value(workspace, "select count(*) from m.records") == 30_190
