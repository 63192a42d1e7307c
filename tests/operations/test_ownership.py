"""No command overwrites rows or objects that Covey did not put there."""

import gzip
import shutil

import pandas as pd
import pytest

import covey
from covey import CoveyError
from serving import serve
from support import make_table, rows, value

pytestmark = pytest.mark.core

ORDERS = "id,card\n1,a\n2,a\n3,b\n"
RINGS = ("rings", "w.duckdb", "f", "--id", "id", "--key", "card")


def write(path, text):
    path.write_text(text)
    return path


def post(path, model, row):
    with covey.connect(path) as workspace, serve(workspace) as client:
        response = client.post(f"/api/{model}/rows", json=row)
    assert response.status_code < 300, response.text


def query(path, sql):
    with covey.connect(path) as workspace:
        return rows(workspace, sql)


@pytest.fixture
def changed(cli, tmp_path):
    """A model on o.csv, whose table then gained an appended and a posted row, and lost one."""
    write(tmp_path / "o.csv", ORDERS)
    assert cli(*RINGS, "--from", "o.csv").status == 0
    cli("load", "w.duckdb", "f_input", write(tmp_path / "more.csv", "id,card\n4,b\n"), "--append")
    post("w.duckdb", "f", {"id": 5, "card": "b"})
    assert cli("erase", "w.duckdb", "f", 1).status == 0


@pytest.mark.parametrize("saved", [ORDERS, ORDERS.replace("\n", "\r\n").replace(",", ";")])
def test_a_new_rule_keeps_every_row_that_came_since_the_file(cli, changed, tmp_path, saved):
    (tmp_path / "o.csv").write_bytes(saved.encode())
    outcome = cli(*RINGS, "--from", "o.csv", "--halt", "size >= 3")
    assert outcome.status == 0
    assert "f_input is kept" in outcome.err
    found = "select record_id, decision from f.records join f.rings using (ring_id) order by 1"
    assert query("w.duckdb", found) == [(2, "allow"), (3, "halt"), (4, "halt"), (5, "halt")]
    assert query("w.duckdb", "from duckdb_tables() where table_name = 'trial_load'") == []


def test_where_file_and_table_both_changed_each_way_out_works(cli, changed, tmp_path):
    write(tmp_path / "o.csv", ORDERS + "9,z\n")
    outcome = cli(*RINGS, "--from", "o.csv")
    assert outcome.status == 2
    assert "--from f_input" in outcome.err and "--replace" in outcome.err
    ids = "select list(record_id order by record_id) from f.records"
    assert cli(*RINGS, "--from", "f_input").status == 0
    assert query("w.duckdb", ids) == [([2, 3, 4, 5],)]
    assert cli(*RINGS, "--from", "o.csv", "--replace").status == 0
    assert query("w.duckdb", ids) == [([1, 2, 3, 9],)]


def test_a_changed_file_replaces_a_table_that_is_as_it_was_loaded(workspace, tmp_path):
    workspace.rings("f", write(tmp_path / "o.csv", ORDERS), id="id", keys="card")
    workspace.rings("f", write(tmp_path / "o.csv", "id,card\n7,a\n"), id="id", keys="card")
    assert rows(workspace, "select record_id from f.records") == [(7,)]


def test_a_list_of_nodes_keeps_its_erasures_too(workspace):
    pairs, nodes = pd.DataFrame({"a": ["p"], "b": ["q"]}), pd.DataFrame({"id": ["x", "y"]})
    workspace.clusters("m", pairs, nodes=nodes)
    workspace.erase("m", "x")
    workspace.clusters("m", pairs, nodes=nodes, base="largest")
    assert rows(workspace, "select id from m.members order by id") == [("p",), ("q",), ("y",)]


@pytest.mark.parametrize(
    "change",
    [
        "insert into t values (4, 'c')",
        "delete from t where id = 1",
        "update t set card = 'A' where id = 1",
        "delete from t where id = 1; insert into t values (4, 'a')",
        "alter table t add column note text default 'mine'",
        "drop table t; create table t as select range as id, 'x' as card from range(3)",
    ],
)
@pytest.mark.parametrize("appended", ["", "id,card\n8,x\n", "id,card\nx,x\n"])
def test_a_load_never_overwrites_what_came_from_no_file(workspace, tmp_path, change, appended):
    file = write(tmp_path / "o.csv", ORDERS)
    workspace.load("t", file)
    workspace.connection.execute(change)
    if appended:
        workspace.load("t", write(tmp_path / "more.csv", appended), append=True)
    before = rows(workspace, "from t")
    with pytest.raises(CoveyError, match=r"did not load it.*--replace"):
        workspace.load("t", file)
    assert rows(workspace, "from t") == before
    workspace.load("t", file, replace=True)
    workspace.load("t", file)
    assert value(workspace, "select count(*) from t") == 3


@pytest.mark.parametrize("more", ["id,card\n8,x\n", "id,card\nx,x\n", "id,card,n\n8,x,1\n"])
def test_a_script_that_loads_and_appends_can_run_every_day(workspace, tmp_path, more):
    for _ in range(2):
        (report,) = workspace.load("t", write(tmp_path / "o.csv", ORDERS))
        workspace.load("t", write(tmp_path / "more.csv", more), append=True)
        workspace.load("t", write(tmp_path / "last.csv", "id,card\n9,y\n"), append=True)
    assert "more.csv" in report.notes[-1]
    assert value(workspace, "select count(*) from t") == 5


def test_a_table_of_release_1_is_replaced_only_while_it_has_its_loaded_rows(fixtures, tmp_path):
    path = tmp_path / "old.duckdb"
    path.write_bytes(gzip.decompress((fixtures / "workspaces/format-0001.duckdb.gz").read_bytes()))
    post(path, "fraud", {"order_id": 9, "ordered_at": "2025-03-02 10:00:00", "card": "card-1"})
    with covey.connect(path) as workspace:
        workspace.erase("fraud", 3)
        with pytest.raises(CoveyError, match="--replace"):
            workspace.load("orders", fixtures / "rings/orders.csv")
        workspace.load("logins", fixtures / "clusters/logins.csv")


@pytest.mark.parametrize("header", ["id", "rowid"])
def test_a_file_that_is_loaded_twice_gets_a_warning(workspace, tmp_path, header):
    first = write(tmp_path / "a.csv", ORDERS.replace("id", header))
    overlapping = write(tmp_path / "b.csv", f"{header},card\n3,b\n4,b\n")
    copy = shutil.copy(overlapping, tmp_path / "b (1).csv")
    reports = workspace.load("t", first, overlapping, copy)
    reports += workspace.load("t", first, append=True)
    warned = [any("already" in warning for warning in report.warnings) for report in reports]
    assert warned == [False, False, True, True]


def test_the_advice_for_a_file_loaded_twice_counts_each_order_once(workspace, tmp_path):
    workspace.load("t", write(tmp_path / "o.csv", ORDERS))
    workspace.load("t", tmp_path / "o.csv", append=True)
    with pytest.raises(CoveyError, match="--merge-rows") as refusal:
        workspace.rings("f", "t", id="id", keys="card")
    assert "leave out" not in str(refusal.value)
    workspace.rings("f", "t", id="id", keys="card", merge_rows=True)
    assert rows(workspace, "select size from f.rings order by size") == [(1,), (2,)]


@pytest.mark.parametrize(
    ("mine", "check"),
    [
        ("create table p.edges as select 42", "from p.edges"),
        ('create view p."Communities" as select 42', "from p.communities"),
        ("create macro p.at_level(k) as table select 42", "from p.at_level(1)"),
        ("drop view p.members; create table p.members as select 42", "from p.members"),
    ],
)
def test_a_model_never_replaces_or_drops_the_users_objects(workspace, mine, check):
    make_table(workspace, "t", "a text, b text", [("x", "y")])
    workspace.clusters("p", "t")
    workspace.connection.execute(mine)
    with pytest.raises(CoveyError, match="is your own"):
        workspace.density("p", "t")
    workspace.drop("p")
    assert rows(workspace, check) == [(42,)]


@pytest.mark.parametrize(
    ("stored", "posted"),
    [(1234567890123456789, [1.5]), (-1234567890123456789, [1.5]), (1, [2**53 + 1, 1.5])],
)
def test_widening_for_a_posted_fraction_keeps_every_digit(tmp_path, stored, posted):
    path = tmp_path / "w.duckdb"
    with covey.connect(path) as workspace:
        workspace.rings(
            "f", write(tmp_path / "o.csv", f"id,card,n\n0,a,{stored}\n"), id="id", keys="card"
        )
    post(path, "f", [{"id": id, "n": n} for id, n in enumerate(posted, 1)])
    assert query(path, "select n from f_input order by id") == [
        (str(n),) for n in (stored, *posted)
    ]


def test_widening_keeps_floats_structs_and_lists_as_they_were(workspace):
    def load(select, **options):
        workspace.load("t", workspace.sql(select), **options)

    load("select 0.1::float as x, {'a': 1} as s, [1] as l")
    load("select 0.123456789::double as x, {'a': 2, 'b': 3} as s, [2] as l", append=True)
    assert rows(workspace, "from t") == [(0.1, '{"a":1}', [1]), (0.123456789, '{"a":2,"b":3}', [2])]
    with pytest.raises(CoveyError, match="lists"):
        load("select 1.0::double as x, '{}' as s, 'three' as l", append=True)
