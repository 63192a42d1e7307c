import shutil

import duckdb
import pyarrow as pa
import pytest

import covey
from covey import CoveyError
from covey.catalog import migrations
from covey.runtime import definitions
from covey.templates import folder
from support import insert, make_table, rows, value

pytestmark = pytest.mark.core


@pytest.fixture
def pairs(workspace):
    make_table(
        workspace, "t", "a text, b text, note text", [(f"a{n}", f"b{n}", "") for n in range(9)]
    )
    workspace.clusters("m", "t")
    return workspace


def modes(builds):
    return [(build.model, build.mode) for build in builds]


@pytest.mark.parametrize(
    ("change", "mode"),
    [
        ("update t set note = 'not read'", "fresh"),
        ("create or replace table t as from t order by a desc", "fresh"),
        ("insert into t values ('a1', 'a2', '')", "incremental"),
        ("delete from t where a = 'a1'", "incremental"),
        (
            "update t set b = case a when 'a1' then 'b2' else 'b1' end where a in ('a1', 'a2')",
            "incremental",
        ),
        ("delete from t", "full"),
    ],
)
def test_refresh_sees_plain_sql_and_skips_what_is_fresh(pairs, change, mode):
    pairs.sql(change)
    assert pairs.status().models[0].state == ("fresh" if mode == "fresh" else "stale")
    assert modes(pairs.refresh()) == [("m", mode)]
    assert modes(pairs.refresh()) == [("m", "fresh")]
    assert sorted(rows(pairs, "select id_a, id_b from m.links")) == sorted(
        rows(pairs, "select a, b from t")
    )


def test_a_change_that_duckdbs_hash_cancels_is_seen(workspace):
    texts = [f"1000000{one}1000000{other}" for one in range(10) for other in range(10)]
    alike = workspace.sql(
        "select list(t) from unnest(?) u(t) group by hash(t) order by count(*) desc", [texts]
    )
    first, *_, last = [*alike.fetchall()[0][0], texts[-1]][:2]
    make_table(workspace, "t", "a text, b text", [(first, "x")])
    workspace.clusters("m", "t")
    workspace.sql(f"update t set a = '{last}'")
    assert workspace.refresh()[0].mode != "fresh"


def test_models_refresh_after_what_they_read_even_through_views(pairs):
    pairs.sql("create view v as select id, cluster_id::text as c from m.members")
    pairs.clusters("b", "with x as (from v) select * from x; -- the members")
    pairs.clusters("a", "b.links")
    insert(pairs, "t", [("x", "y", "")])
    assert [model.state for model in pairs.status().models] == ["stale"] * 3
    assert [build.model for build in pairs.refresh("a")] == ["m", "b", "a"]
    assert value(pairs, "select count(*) from a.members where id = 'x'") == 1
    with pytest.raises(
        CoveyError, match=r"cycle: (m -> a -> b -> m|a -> b -> m -> a|b -> m -> a -> b)"
    ):
        pairs.clusters("m", "a.links")
    with pytest.raises(CoveyError, match="b is read by a"):
        pairs.drop("b")


def test_a_source_that_sqlglot_cannot_parse_is_refreshed_last(pairs, monkeypatch):
    import sqlglot

    def refuse(*_, **__):
        raise sqlglot.ParseError("unsupported")

    pairs.clusters("a", "select id, id from m.members")
    monkeypatch.setattr(sqlglot, "parse_one", refuse)
    assert [build.model for build in pairs.refresh()] == ["m", "a"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("tt", 'no table or view "tt". Did you mean t'),
        ("missing.csv", "missing.csv"),
        ("select 1, 2; drop table t", "exactly one SELECT"),
        ("delete from t", "exactly one SELECT"),
        ("select from where", "valid SELECT"),
        ("select nope from t", "nope"),
        ("select a, b from t where false", "no rows"),
        ("select a from t", "a pair needs two"),
        ("select a::int, b from t", "a0"),
    ],
)
def test_a_bad_source_changes_nothing(pairs, source, message):
    with pytest.raises(CoveyError, match=message):
        pairs.clusters("m", source)
    assert rows(pairs, "select source from covey.models") == [("t",)]
    assert value(pairs, "select count(*) from m.members") == 18


def test_an_interrupted_build_takes_its_load_back(pairs, fixtures):
    def interrupt(step):
        if "_members" in step:
            raise KeyboardInterrupt

    before = rows(pairs, "select table_name from duckdb_tables() order by 1")
    pairs.progress = interrupt
    with pytest.raises(KeyboardInterrupt):
        pairs.clusters("other", fixtures / "clusters/letters.csv")
    assert rows(pairs, "select table_name from duckdb_tables() order by 1") == before


@pytest.mark.parametrize("name", ["people", "main", "covey", "mine", "select", "a b", "x" * 64])
def test_a_name_that_would_clash_is_refused(tmp_path, name):
    with covey.connect(tmp_path / "people.duckdb") as workspace:
        workspace.sql("create schema mine; create table mine.members as select 1 as kept")
        with pytest.raises(CoveyError, match="can't name a model"):
            workspace.clusters(name, "select 1, 2")
        assert rows(workspace, "from mine.members") == [(1,)]


def test_a_file_named_like_the_catalog_works(tmp_path):
    with covey.connect(tmp_path / "covey.duckdb") as workspace:
        workspace.clusters("m", "select 1, 2")
    with covey.connect(tmp_path / "covey.duckdb", read_only=True) as workspace:
        assert rows(workspace, "select model from covey.runs") == [("m",)]


def test_the_users_own_tables_are_never_replaced(pairs, fixtures):
    file = fixtures / "clusters/letters.csv"
    pairs.sql("create table other_input as select 1 as kept; create table m.notes as select 2")
    with pytest.raises(CoveyError, match="Covey did not load it"):
        pairs.clusters("other", file)
    with pytest.raises(CoveyError, match="belongs to Covey"):
        pairs.load("m.members", file)
    pairs.rings("m", "t", keys="a")
    pairs.drop("M")
    assert definitions.contents(pairs.connection, "m") == {"notes": "table"}
    assert rows(pairs, "from other_input") == [(1,)]


def test_an_open_connection_with_its_temporary_tables_is_a_workspace():
    connection = duckdb.connect()
    connection.register("frame", pa.table({"source": [1], "target": [2]}))
    with covey.connect(connection) as workspace:
        workspace.clusters("m", "frame")
        workspace.clusters("n", pa.table({"x": ["a"], "y": ["b"]}))
    assert connection.sql("select size from m.clusters").fetchall() == [(2,)]
    assert connection.sql("from duckdb_tables() where temporary").fetchall() == []


def test_every_step_and_round_is_logged(workspace):
    workspace.clusters("m", "from (values (1, 4), (2, 4), (3, 2))")
    logged = "select round, rows from covey.steps where name = 'open_pairs' order by step"
    assert rows(workspace, logged) == [(1, 1), (2, 0)]


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Adds a migration to those of this release."""
    copy = shutil.copytree(folder("migrations"), tmp_path / "migrations")

    def add(sql):
        (copy / "0999_next.sql").write_text(sql)
        monkeypatch.setattr(migrations, "folder", lambda _: copy)

    return add


def test_a_migration_applies_whole_or_not_at_all(tmp_path, next_release):
    path = tmp_path / "w.duckdb"
    covey.connect(path).close()
    next_release("alter table covey.runs add column extra int; select error('broken')")
    with pytest.raises(CoveyError, match="broken"):
        covey.connect(path)
    next_release("alter table covey.runs add column extra int")
    with covey.connect(path, read_only=True) as workspace:
        assert "extra" in workspace.sql("from covey.runs").columns


def test_a_newer_workspace_is_refused_untouched(tmp_path):
    path = tmp_path / "w.duckdb"
    with covey.connect(path) as workspace:
        workspace.sql("insert into covey.migrations values (999, 'later', '2030-01-01')")
    before = path.read_bytes()
    with pytest.raises(CoveyError, match="newer release"):
        covey.connect(path)
    assert path.read_bytes() == before


def test_stored_macros_are_upgraded_on_open(tmp_path):
    path = tmp_path / "w.duckdb"
    with covey.connect(path) as workspace:
        workspace.clusters("m", "select 1, 2")
        workspace.sql("create or replace macro m.cluster_of(id) as table select 'old'")
        workspace.sql("update covey.models set definitions = 'of another release'")
    with covey.connect(path, read_only=True) as workspace:
        assert rows(workspace, "select id from m.cluster_of(1)") == [(1,), (2,)]
        assert (
            value(
                workspace,
                "select tags['storage_version'] from duckdb_databases() where path is not null",
            )
            == "v1.2.0+"
        )


def test_a_build_larger_than_its_memory_spills_beside_the_file(tmp_path):
    pairs = "select md5(i::text) as a, md5((i // 3 * 3)::text) as b from range(900_000) t(i)"
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        workspace.clusters("m", pairs, memory="150MB", threads=1)
        assert rows(workspace, "select size, count(*) from m.clusters group by 1") == [(3, 300_000)]
    assert [path.name for path in tmp_path.iterdir()] == ["w.duckdb"]


def test_a_plain_connection_can_share_an_open_workspace(tmp_path):
    with covey.connect(tmp_path / "w.duckdb") as workspace, duckdb.connect(workspace.path) as plain:
        workspace.clusters("m", "select 1, 2")
        assert plain.sql("select size from m.clusters").fetchall() == [(2,)]


def test_a_kernel_that_failed_can_run_again(workspace, monkeypatch):
    from covey.kernels import unique

    def fail(_):
        raise CoveyError("too large")

    source, options = (
        "from (values ('d', 'u1'), ('d', 'u2')) t(a, b)",
        {"keys": ["a", "b"], "unique": "b"},
    )
    with monkeypatch.context() as patched, pytest.raises(CoveyError, match=r"^too large$"):
        patched.setattr(unique, "refused_links", fail)
        workspace.clusters("m", source, **options)
    workspace.clusters("m", source, **options)
    assert value(workspace, "select count(*) from m.clusters") == 2
