"""`covey backtest`, `covey review` and `cases`."""

import pytest

import covey
from covey import CoveyError
from support import insert, make_table, rows, value

# Card a's first order is charged back on day 3, so only its third order can know.
ORDERS = [
    (1, "2025-01-01", "a", True),
    (2, "2025-01-02", "a", True),
    (3, "2025-01-04", "a", True),
    (4, "2025-01-01", "b", False),
    (5, "2025-01-05", "b", False),
    (6, "2025-01-06", "c", True),
    *((n, "2025-01-01", f"other{n}", False) for n in range(100, 120)),
]
MODEL = {"id": "n", "time": "day", "keys": ["card"], "review": "size >= 2"}


@pytest.fixture
def orders(workspace):
    make_table(workspace, "t", "n int, day date, card text, fraud bool", ORDERS)
    return workspace


def ring_of(workspace, record):
    return value(workspace, f"select ring_id from m.records where record_id = {record}")


@pytest.mark.core
@pytest.mark.parametrize("arrivals", [False, True])
def test_a_backtest_scores_each_rule_alone_and_all_together(orders, arrivals):
    options = {"label": "fraud", "label_delay": "2d", "halt": "known_fraud > 0"}
    orders.rings("m", "t", arrivals=arrivals, **MODEL, **options)
    found = orders.backtest("m")
    assert found.scores.columns == [
        "decision",
        "rule",
        "fired",
        "true_positives",
        "precision",
        "recall",
    ]
    assert found.scores.fetchall() == [
        ("halt", "known_fraud > 0", 1, 1, 1, 1 / 4),
        ("review", "size >= 2", 3, 2, 2 / 3, 2 / 4),
        ("any", "all rules", 3, 2, 2 / 3, 2 / 4),
    ]
    assert (found.records, found.frauds, found.too_recent) == (26, 4, 2)
    assert "2 records too recent for a label to be known, since one takes 2d" in found.warnings[0]
    other = orders.backtest("m", review=["size > 9", "size = 1"]).scores.fetchall()
    assert [row[2:] for row in other[:2]] == [(0, 0, None, 0), (23, 2, 2 / 23, 2 / 4)]


def test_too_many_rules_are_refused(orders):
    orders.rings("m", "t", **MODEL)
    with pytest.raises(CoveyError, match="at most 200 rules"):
        orders.backtest("m", halt=[f"size > {n}" for n in range(200)], review=["size = 1"])


def test_a_backtest_warns_of_what_flatters_it(orders):
    orders.rings("m", "t", **MODEL)
    unlabelled = orders.backtest("m")
    assert unlabelled.scores.fetchall()[0][2:] == (3, None, None, None)
    assert "no --label" in unlabelled.warnings[0]
    orders.set("m", label="fraud")
    at_once = orders.backtest("m", halt="known_fraud > 0")
    assert at_once.scores.fetchall()[0][2:4] == (2, 2)
    assert "flatters" in at_once.warnings[0]
    orders.sql("alter table t add column told date")
    orders.sql("update t set told = day + 3 where n < 3")
    orders.set("m", label_time="told")
    partly = orders.backtest("m")
    assert partly.too_recent == 3
    assert "2 labels without a time" in partly.warnings[0]


def test_a_backtest_changes_nothing_and_refuses_what_it_cant_try(cli, tmp_path):
    with covey.connect(path := tmp_path / "w.duckdb") as workspace:
        make_table(workspace, "t", "n int, day date, card text, fraud bool", ORDERS)
        workspace.rings("m", "t", id="n", time="day", keys=["card"], label="fraud")
        workspace.clusters("people", "t", keys=["card"])
    before = path.read_bytes()
    done = cli("backtest", path, "m", "--halt", "size >= 3", "--format", "csv")
    assert done.out.splitlines()[1] == "halt,size >= 3,1,1,1.0,0.25"
    assert "Replayed 26 records, 4 of them fraud" in done.err
    for arguments, message in [
        (["m"], "has no rules"),
        (["m", "--halt", "spent > 1"], 'no column "spent"'),
        (["m", "--halt", "root_id = 1"], "names root_id"),
        (["m", "--halt", "(select 1) = 1"], "no subquery"),
        (["people"], "only rings"),
    ]:
        refused = cli("backtest", path, *arguments)
        assert refused.status == 2 and message in refused.err
    assert path.read_bytes() == before


@pytest.mark.core
def test_a_case_is_open_until_every_record_has_a_verdict_and_again_when_one_joins(orders):
    orders.rings("m", "t", **MODEL)
    cases = "select root_id, status, open_records, note from m.cases order by root_id"
    assert rows(orders, cases) == [(1, "open", 3, None), (4, "open", 2, None)]
    assert orders.review("m", ring_of(orders, 1), verdict="fraud", note="Stolen").records == 3
    orders.review("m", ring_of(orders, 4), verdict="clear")
    assert rows(orders, cases) == [(1, "fraud", 0, "Stolen"), (4, "clear", 0, None)]
    insert(orders, "t", [(7, "2025-01-07", "b", False)])
    for full in (False, True):
        orders.refresh(full=full)
        assert rows(orders, cases) == [(1, "fraud", 0, "Stolen"), (4, "open", 1, None)]
    assert "known_fraud" not in orders.sql("from m.rings").columns


def test_a_verdict_of_fraud_counts_from_then_on(orders):
    orders.rings("m", "t", halt="known_fraud > 0", arrivals=True, **MODEL)
    ring = ring_of(orders, 4)
    now = f"select known_fraud, decision from m.rings where ring_id = {ring}"
    assert orders.review("m", ring, verdict="fraud").build.mode == "incremental"
    assert rows(orders, now) == [(2, "halt")]
    assert rows(orders, "select event, decision_after from m.changes") == [("decision", "halt")]
    insert(orders, "t", [(7, "2025-01-07", "b", False)])
    orders.refresh()
    then = "select known_fraud from m.arrivals where record_id in (4, 5, 7) order by record_id"
    assert rows(orders, then) == [(0,), (0,), (2,)]
    orders.refresh(as_of="2025-01-05")
    assert rows(orders, now) == [(0, "review")]
    orders.refresh(as_of="2025-01-08")
    orders.review("m", ring, verdict="clear")
    assert rows(orders, now) == [(0, "review")]
    assert rows(orders, then) == [(0,), (0,), (2,)]


def test_rows_that_came_before_a_verdict_neither_get_it_nor_know_of_it(orders):
    orders.rings("m", "t", halt="known_fraud > 0", arrivals=True, **MODEL)
    insert(orders, "t", [(7, "2025-01-07", "b", False)])
    assert "1 row added to t" in orders.backtest("m").warnings[-1]
    assert orders.review("m", ring_of(orders, 4), verdict="fraud").records == 2
    assert rows(orders, "select size, status from m.cases where root_id = 4") == [(3, "open")]
    assert value(orders, "select known_fraud from m.arrivals where record_id = 7") == 0


def test_verdicts_go_with_an_erased_record_and_never_pass_to_others(orders):
    orders.rings("m", "t", **MODEL)
    orders.review("m", ring_of(orders, 4), verdict="fraud")
    orders.erase("m", 5)
    assert rows(orders, "select record_id from covey.reviews") == [("4",)]
    assert rows(orders, "select record_id from m.reviews") == [(4,)]
    orders.rings("m", "select n + 1 as serial, * from t", **MODEL | {"id": "serial"})
    assert rows(orders, "from m.reviews") == []


def test_a_review_is_refused_with_the_way_out(orders):
    orders.rings("m", "t", **MODEL)
    merged, survivor = ring_of(orders, 6), ring_of(orders, 1)
    orders.sql("update t set card = 'a' where n = 6")
    orders.refresh()
    with pytest.raises(CoveyError, match=f"no ring {merged}. It was merged into ring {survivor}"):
        orders.review("m", merged, verdict="fraud")
    with pytest.raises(CoveyError, match="fraud or clear"):
        orders.review("m", survivor, verdict="bad")
    orders.rings("numbered", "t", keys=["card"])
    with pytest.raises(CoveyError, match="--id COL"):
        orders.review("numbered", 1, verdict="fraud")


def test_the_summary_of_an_unchanged_model_still_names_a_giant_rings_keys(orders):
    for _ in range(2):
        build = orders.rings("m", "select *, 'cafe' as ip from t", keys=["card", "ip"])
        assert "ip=cafe (26 links)" in build.warnings[-1]
