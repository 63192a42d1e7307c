"""Whatever goes wrong, the workspace holds the old results or the new, and the next run works."""

import os
import shutil
import signal
import threading

import duckdb
import pytest

import covey
from covey import CoveyError
from covey.engines.duckdb import DuckDBEngine
from covey.runtime.run import Run
from faults import Command, pairs
from support import insert, make_table, rows, value


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A folder with a published workspace whose model is stale, and a file to load."""
    home = tmp_path_factory.mktemp("faults") / "original"
    home.mkdir()
    with covey.connect(home / "w.duckdb") as workspace:
        workspace.load("t", duckdb.sql(pairs(0, 30_000)).to_arrow_table())
        workspace.clusters("m", "t")
        workspace.sql(f"insert into t {pairs(30_000, 36_000)}")
        workspace.sql(pairs(0, 300_000)).write_csv(str(home.parent / "more.csv"))
    return home


@pytest.fixture
def fresh(original, tmp_path):
    def copy():
        shutil.rmtree(tmp_path / "copy", ignore_errors=True)
        return shutil.copytree(original, tmp_path / "copy") / "w.duckdb"

    return copy


def snapshot(path):
    with duckdb.connect(path) as connection:
        tables = "t", "m.members", "m.clusters", "covey.runs", "covey.loads", "covey.migrations"
        counts = [connection.sql(f"select count(*) from {t}").fetchall()[0][0] for t in tables]
        return counts, connection.sql("from covey.runs").columns


@pytest.mark.parametrize("verb", ["load", "clusters"])
def test_a_full_disk_is_named_and_loses_nothing(fresh, original, tmp_path, verb):
    path, more = fresh(), original.parent / "more.csv"
    arguments = [
        verb,
        path,
        *(["t", more, "--replace"] if verb == "load" else ["m", "--from", more]),
    ]
    old, room = snapshot(path), path.stat().st_size + 500_000
    status, said = Command(tmp_path / "log", *arguments, file_limit=room).finish()
    assert (status, "disk is full" in said) == (2, True), said
    assert snapshot(path) == old
    assert Command(tmp_path / "log", *arguments).finish()[0] == 0


def test_too_little_memory_is_named_and_loses_nothing(fresh, cli):
    path = fresh()
    old = snapshot(path)
    outcome = cli("refresh", path, "--full", "--memory", "2MB")
    assert (outcome.status, "--memory" in outcome.err) == (2, True), outcome.err
    assert snapshot(path) == old
    assert cli("refresh", path).status == 0


def test_a_second_command_is_told_of_the_first(fresh, tmp_path):
    path = fresh()
    with covey.connect(path):
        status, said = Command(tmp_path / "log", "refresh", path).finish()
    assert status == 2
    assert f"locked by another process ({os.getpid()})" in said


def test_of_two_commands_at_once_each_works_whole_or_says_why_not(original, tmp_path):
    path, more = tmp_path / "new.duckdb", original.parent / "more.csv"
    commands = [Command(tmp_path / name, "load", path, name, more) for name in ("x", "y")]
    outcomes = dict(zip("xy", (command.finish() for command in commands), strict=True))
    loaded = {name for name, (status, _) in outcomes.items() if status == 0}
    assert loaded
    assert all(
        "locked by another process" in outcomes[name][1] for name in outcomes.keys() - loaded
    )
    with covey.connect(path) as workspace:
        assert {(t.name, t.rows) for t in workspace.status().tables} == {
            (n, 300_000) for n in loaded
        }


@pytest.mark.parametrize(
    ("damage", "repair", "cause"),
    [
        ("alter table t rename to gone", "alter table gone rename to t", 'no table or view "t"'),
        ("alter table t rename b to c", "alter table t rename c to b", 'no column "b"'),
    ],
)
def test_a_broken_source_keeps_the_old_results(fresh, cli, damage, repair, cause):
    path = fresh()
    cli("query", path, damage)
    outcome = cli("refresh", path)
    assert (outcome.status, cause in outcome.err, "m keeps its old results" in outcome.err) == (
        2,
        True,
        True,
    )
    assert "m is broken" in cli("status", path).out
    assert "30000" in cli("query", path, "select count(*) from m.members").out
    cli("query", path, repair)
    assert "incremental" in cli("refresh", path).out


@pytest.mark.parametrize(
    ("kind", "dropped"),
    [("clusters", "view m.members"), ("density", "table m.nodes"), ("density", "schema m cascade")],
)
def test_a_refresh_mends_what_was_dropped(workspace, kind, dropped):
    workspace.define(kind, "m", "values (1, 2), (2, 3), (7, 8)")
    before = rows(workspace, "from m.members order by all")
    workspace.sql(f"drop {dropped}")
    assert [model.state for model in workspace.status().models] == ["stale"]
    (build,) = workspace.refresh()
    assert (build.mode, build.reason.endswith("was dropped")) == ("full", True)
    assert rows(workspace, "from m.members order by all") == before


def test_groups_that_lost_their_tables_are_only_renumbered_when_asked(fresh, cli):
    path = fresh()
    cli("query", path, "drop table m._groups; update covey.models set definitions = 'older'")
    assert "m is broken: m._groups was dropped" in cli("status", path).out
    assert "define the model again" in cli("refresh", path, "--full").err
    assert "12,000 clusters" in cli("clusters", path, "m", "--from", "t").out


def random_graph(nodes, edges):
    return f"select hash(i, 'a') % {nodes}, hash(i, 'b') % {nodes} from range({edges}) t(i)"


LARGE_TOPICS = "select s, t from range(60) a(s), range(900) b(t) where t // 150 = s % 6"
LONG_JOBS = {
    "density": ("placed", random_graph(150_000, 600_000), {}),
    "topics": ("found_topics", LARGE_TOPICS, {"sets": "s", "tag": "t", "max_set_size": 200}),
    "distances": ("hub labels", random_graph(60_000, 300_000), {}),
}


@pytest.mark.parametrize("kind", LONG_JOBS)
def test_ctrl_c_inside_a_kernel_stops_the_kernel_and_the_run(workspace, monkeypatch, kind):
    step, source, options = LONG_JOBS[kind]
    workspace.define(kind, "warm", f"from ({source}) limit 40", **options)
    flags, stops = [], []
    register, compute = DuckDBEngine.udf, Run.compute
    monkeypatch.setattr(
        DuckDBEngine, "udf", lambda e, udf: stops.append(udf.stop) or register(e, udf)
    )
    monkeypatch.setattr(Run, "compute", lambda run, *a: stops.append(a[-1]) or compute(run, *a))

    def press_ctrl_c(progress):
        if progress == f"m: {step}":
            flags.append(stops[-1])
            threading.Timer(0.15, os.kill, (os.getpid(), signal.SIGINT)).start()

    workspace.progress = press_ctrl_c
    with pytest.raises(KeyboardInterrupt):
        workspace.define(kind, "m", source, **options)
    assert [flag[0] for flag in flags] == [1]
    assert rows(workspace, "select name from covey.models") == [("warm",)]
    workspace.progress = lambda _: None
    assert workspace.define(kind, "m", f"from ({source}) limit 40", **options).mode == "full"


@pytest.mark.long
def test_a_hundred_refreshes_leave_a_file_of_about_the_same_size(tmp_path):
    path = tmp_path / "w.duckdb"
    with covey.connect(path) as workspace:
        make_table(workspace, "t", "a text, b text", [])
        workspace.sql(f"insert into t {pairs(0, 20_000)}")
        workspace.clusters("m", "t")
    fresh_size = path.stat().st_size
    for turn in range(100):
        with covey.connect(path) as workspace:
            insert(workspace, "t", [(f"new{turn}", f"new{turn // 2}")])
            workspace.refresh(full=turn % 10 == 5)
            assert value(workspace, "select count(*) from duckdb_tables() where temporary") == 0
    assert path.stat().st_size <= 3 * fresh_size
    assert [file.name for file in tmp_path.iterdir()] == ["w.duckdb"]


def test_what_a_killed_run_spilled_is_cleared(fresh, cli):
    path = fresh()
    spilled = path.with_name("w.duckdb.tmp") / "duckdb_temp_storage_DEFAULT-0.tmp"
    spilled.parent.mkdir()
    spilled.write_bytes(b"left behind")
    assert cli("refresh", path).status == 0
    assert not spilled.exists()


def test_an_open_transaction_of_the_callers_is_named(workspace):
    workspace.sql("begin")
    with pytest.raises(CoveyError, match="transaction"):
        workspace.clusters("m", "select 1, 2")
