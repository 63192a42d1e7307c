"""The results that stand beside a source's rows: rows, profiles and changes, and their score."""

from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from random import Random

import duckdb
import pytest

import covey
from covey.errors import CoveyError
from support import insert, make_table, rows, value

pytestmark = pytest.mark.core


@pytest.fixture
def visits(workspace):
    table = [
        (1, "c1", "ann"),
        (2, "c2", "ann"),
        (2, "c2", "ann"),
        (3, "c2", "bob"),
        (4, "unknown", "bob"),
        (5, "unknown", None),
        (6, " c3 ", None),
    ]
    make_table(workspace, "t", "n int, cookie text, login text", table)
    return {"keys": ["cookie", "login"], "unique": ["login"]}


def test_rows_has_each_source_row_once_with_the_cluster_of_its_first_key(workspace, visits):
    workspace.clusters("m", "t", **visits)
    cluster = dict(rows(workspace, "select id, cluster_id from m.members"))
    assert workspace.sql("from m.rows").columns == ["cluster_id", "n", "cookie", "login"]
    assert rows(workspace, "select n, cluster_id from m.rows order by n") == [
        (1, cluster["ann"]),
        (2, cluster["ann"]),
        (2, cluster["ann"]),
        (3, cluster["ann"]),  # --unique parts c2 from bob.
        (4, cluster["bob"]),
        (5, None),
        (6, cluster["c3"]),
    ]


def test_rows_of_rings_has_every_line_of_a_merged_record(workspace, visits):
    workspace.rings("m", "t", id="n", merge_rows=True, keys=["cookie"])
    found = rows(workspace, "select n, ring_id from m.rows order by n")
    assert found == [(1, 1), (2, 2), (2, 2), (3, 2), (4, 3), (5, 4), (6, 5)]


def test_a_numbered_row_never_shows_another_rows_ring_while_the_model_is_stale(workspace):
    make_table(workspace, "t", "card text", [("a",), ("b",), ("c",)])
    workspace.rings("m", "t", keys=["card"])
    workspace.sql("delete from t where card = 'b'")
    assert rows(workspace, "select card, ring_id from m.rows order by 1") == [("a", 1), ("c", None)]


@pytest.mark.parametrize(("kind", "name"), [("clusters", "cluster_id"), ("rings", "ring_id")])
def test_a_source_column_named_like_ours_is_kept_under_another_name(workspace, kind, name):
    source = f"select 'x' as k, 70 as {name}, 80 as source_{name}, 90 as id, 95 as group_id"
    workspace.define(kind, "m", source, keys=["k"], profile=[f"{name}=max"])
    found = workspace.sql("from m.rows")
    assert found.columns[:4] == [name, "k", f"source_source_{name}", f"source_{name}"]
    assert found.fetchall() == [(1, "x", 70, 80, 90, 95)]
    assert workspace.sql("from m.profiles").columns == [name, f"source_{name}"]


@pytest.mark.parametrize("table", ["links", "members", "history", "rows"])
def test_a_select_reads_the_users_table_although_a_result_has_its_name(workspace, table):
    make_table(workspace, f'"{table}"', "a text, b text", [("x", "y")])
    workspace.clusters("m", f'select * from "{table}"')
    assert rows(workspace, "from m.rows") == [(1, "x", "y")]


def test_a_users_own_table_called_rows_stays_and_the_model_still_works(workspace, visits):
    workspace.clusters("m", "t", **visits)
    workspace.connection.execute("drop view m.rows; create table m.rows as select 42")
    build = workspace.set("m", profile=["login=commonest"])
    assert "m.rows is your own" in " ".join(build.warnings)
    assert rows(workspace, "from m.rows") == [(42,)]
    assert rows(workspace, "select login from m.profiles where cluster_id = 1") == [("ann",)]


def test_another_client_reads_rows_in_its_own_time_zone(tmp_path):
    with covey.connect(tmp_path / "a.duckdb") as workspace:
        make_table(workspace, "t", "k text, seen timestamptz", [("x", "2025-01-01 23:00:00+00")])
        workspace.clusters("m", "t", keys=["visit=k+seen"], clean=["k=name"])
    with duckdb.connect(tmp_path / "a.duckdb") as client:
        client.execute("set timezone = 'Asia/Tokyo'")
        assert client.execute("select cluster_id from m.rows").fetchall() == [(1,)]


def test_erase_clears_rows_and_profiles(workspace, visits):
    workspace.clusters("m", "t", profile=["login=commonest"], **visits)
    workspace.erase("m", "ann")
    assert "ann" not in str(rows(workspace, "from m.rows") + rows(workspace, "from m.profiles"))


@pytest.mark.parametrize("kind", ["clusters", "rings"])
def test_profiles_follow_their_rules_on_random_rows(workspace, kind):
    random, start = Random(3), datetime(2025, 1, 1)
    words = ["a", "b", "bb", "cc", "ééé", None, " ", "N/A"]

    def new_row():
        seen = random.choice([None, *(start + timedelta(days=n) for n in range(3))])
        amount = random.choice([None, 0.1, 0.2, -7.35, 12345678.12, 1e-9])
        step = random.choice([None, 1, 2, 3])
        return f"k{random.randrange(25)}", seen, random.choice(words), amount, step

    table = [new_row() for _ in range(120)]
    make_table(workspace, "t", "k text, seen timestamp, word text, amount double, step int", table)
    rules = ["newest", "oldest", "commonest", "longest", "min", "max", "first:step", "last:step"]
    profile = {"word": rules, "amount": "sum", "step": "sum", "k": "min"}
    workspace.define(kind, "m", "t", keys=["k"], time="seen", profile=profile)
    table += (more := [new_row() for _ in range(5)])
    insert(workspace, "t", more)
    assert workspace.refresh()[0].mode == "incremental"

    def expected(own):
        real = [row for row in own if row[2] not in (None, " ", "N/A")]
        counts = Counter(row[2] for row in real)

        def best(rank):
            ranks = ((rank(row), row[2]) for row in real)
            return min(((r is None, r or 0, word) for r, word in ranks), default=[None])[-1]

        amounts = [Fraction(str(row[3])) for row in own if row[3] is not None]
        steps = [row[4] for row in own if row[4] is not None]
        return (
            best(lambda row: row[1] and -row[1].day),
            best(lambda row: row[1] and row[1].day),
            best(lambda row: -counts[row[2]]),
            best(lambda row: -len(row[2])),
            min(counts, default=None),
            max(counts, default=None),
            best(lambda row: row[4]),
            best(lambda row: row[4] and -row[4]),
            pytest.approx(float(sum(amounts)), rel=1e-15, abs=0) if amounts else None,
            sum(steps) if steps else None,
        )

    found = workspace.sql("from m.profiles")
    assert found.columns[1:3] + found.columns[-4:] == [
        *("word_newest", "word_oldest", "word_last_step", "amount", "step", "k")
    ]
    assert {row[-1]: row[1:-1] for row in found.fetchall()} == {
        key: expected([row for row in table if row[0] == key]) for key, *_ in table
    }


def test_money_and_dates_in_text_are_compared_and_added_as_what_they_are(workspace):
    table = [
        ("x", "$900.10", "02/01/2025", "old", 0.1, Decimal("1.10")),
        ("x", "$1,200.20", "01/02/2025", "new", 0.2, Decimal("2.25")),
        ("x", "n/a", "13/12/2024", "oldest", None, None),
    ]
    columns = "k text, spent text, day text, plan text, fee double, tax decimal(5, 2)"
    make_table(workspace, "t", columns, table)
    profile = ["spent=max", "spent=sum", "plan=last:day", "day=min", "fee=sum", "tax=sum"]
    workspace.clusters("m", "t", keys=["k"], profile=profile)
    assert rows(workspace, "from m.profiles") == [
        (1, "$1,200.20", 2100.3, "new", "13/12/2024", 0.3, Decimal("3.35"))
    ]


def test_a_word_among_numbers_turns_the_order_to_text_in_a_refresh_as_in_a_build(workspace):
    make_table(workspace, "t", "k text, size text", [("x", "9"), ("x", "10"), ("y", "1")] * 3)
    workspace.clusters("m", "t", keys=["k"], profile=["size=max"])
    assert value(workspace, "select size from m.profiles where cluster_id = 1") == "10"
    insert(workspace, "t", [("y", "XL")])
    assert "compares it as text" in " ".join(workspace.refresh()[0].warnings)
    assert value(workspace, "select size from m.profiles where cluster_id = 1") == "9"


def test_a_profile_takes_a_field_and_keeps_a_columns_type(workspace):
    source = """from (values ('x', '{"name": "Ann"}', date '2025-01-02'), ('x', '{}', null))"""
    profile = ["col1.name=longest", "col2=max"]
    workspace.clusters("m", source, keys=["col0"], profile=profile)
    assert rows(workspace, "from m.profiles") == [(1, "Ann", date(2025, 1, 2))]


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("word=latest", "The rules are: newest, oldest"),
        ("word", "needs a column and a rule"),
        ("word=newest", "needs --time COL"),
        ("wrod=min", "Did you mean --profile word"),
        ("word=first:when", 'no column "when"'),
        ("word=sum", 'row 1: "a" in column "word" is not a finite number'),
        ("word=last:day", "Add --date-order"),
    ],
)
def test_a_wrong_profile_is_refused(workspace, profile, message):
    source = "select 'x' as k, 'a' as word, '01/02/2025' as day"
    with pytest.raises(CoveyError, match=message):
        workspace.clusters("m", source, keys=["k"], profile=[profile])


def test_changes_tells_what_each_run_did_to_each_ring(workspace):
    others = [(n, f"own{n}", None) for n in range(10, 40)]
    make_table(workspace, "t", "n int, a text, b text", [(1, "x", None), (2, None, "y"), *others])
    workspace.rings("m", "t", id="n", keys=["a", "b"], halt=["size >= 4"])
    assert rows(workspace, "from m.changes") == []

    def changes(build):
        since = f"select * exclude (run_id) from m.changes where run_id = {build.run_id}"
        return rows(workspace, f"{since} order by 1")

    def after(statement):
        workspace.sql(statement)
        return changes(workspace.refresh()[0])

    assert after("insert into t values (3, 'x', null), (4, 'z', null)") == [
        (1, "grown", 1, 2, "allow", "allow"),
        (33, "new", 0, 1, None, "allow"),
    ]
    assert after("insert into t values (5, 'x', 'y')") == [
        (1, "merge", 2, 4, "allow", "halt"),
        (2, "merge", 1, 0, "allow", None),
    ]
    assert changes(workspace.set("m", unset="halt", review=["size >= 4"])) == [
        (1, "decision", 4, 4, "halt", "review")
    ]
    assert after("delete from t where n in (4, 5)") == [
        (1, "split", 4, 2, "review", "allow"),
        (33, "delete", 1, 0, "allow", None),
        (34, "split", 0, 1, None, "allow"),
    ]
    assert after("delete from t where n = 3") == [(1, "shrunk", 2, 1, "allow", "allow")]
    assert changes(workspace.refresh(full=True)[0]) == []
    assert value(workspace, "select count(*) from m.changes") == 9


@pytest.mark.parametrize("kind", ["clusters", "rings"])
def test_evaluate_equals_a_count_of_all_pairs(workspace, kind):
    random = Random(4)
    keys, truths = [None, "unknown", *"abcdefgh"], [None, "n/a", *"uvwxyz"]
    table = [(random.choice(keys), random.choice(truths)) for _ in range(90)]
    make_table(workspace, "t", "k text, who text", table)
    workspace.define(kind, "m", "t", keys=["k"])

    scored = [
        (n if key in (None, "unknown") else key, truth)
        for n, (key, truth) in enumerate(table)
        if truth not in (None, "n/a")
    ]
    pairs = Counter((a[0] == b[0], a[1] == b[1]) for a, b in combinations(scored, 2))
    precision = pairs[True, True] / (pairs[True, True] + pairs[True, False])
    recall = pairs[True, True] / (pairs[True, True] + pairs[False, True])
    cubed = [
        sum(scored.count(row) / sum(o[side] == row[side] for o in scored) for row in scored)
        / len(scored)
        for side in (0, 1)
    ]
    expected = precision, recall, 2 / (1 / precision + 1 / recall), 2 / sum(1 / c for c in cubed)
    scores = workspace.evaluate("m", "WHO")
    assert scores.columns == ["precision", "recall", "f1", "bcubed_f1"]
    assert scores.fetchall() == [pytest.approx(expected)]


def test_evaluate_scores_a_giant_group_without_listing_its_pairs(workspace):
    workspace.sql("create table t as select 1 as k, n % 2 as who from range(200000) r(n)")
    workspace.clusters("m", "t", keys=["k"])
    assert workspace.evaluate("m", "who").fetchall()[0][:2] == (pytest.approx(99_999 / 199_999), 1)


def test_evaluate_refuses_what_would_mislead(workspace, visits):
    workspace.sql("alter table t add column blank text")
    workspace.clusters("m", "t", **visits)
    for name, truth, message in [
        ("m", "logn", "Did you mean --truth login"),
        ("m", "blank", "blank on every row"),
    ]:
        with pytest.raises(CoveyError, match=message):
            workspace.evaluate(name, truth)
    insert(workspace, "t", [(7, "c9", "zed", None)])
    with pytest.raises(CoveyError, match="m is stale: 1 row added"):
        workspace.evaluate("m", "login")
