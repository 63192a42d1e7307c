"""What can be checked of the Spark engine with no JVM: translations, refusals and folders."""

import re
from dataclasses import replace

import pytest

import covey
from covey.catalog import records
from covey.engines.spark import results, sessions
from covey.engines.spark.storage import Location
from covey.engines.spark.translation import Untranslatable, translate
from covey.errors import CoveyError
from covey.runtime import run as runs
from covey.templates import render
from support import make_table, rows

ROWS = [
    (1, "a", "x", "1 Mar 2025 10:00", "1,5", "a|b", "<a><b>", '["a", "b"]'),
    (2, "a", "y", "2 Mar 2025 10:00", "2,5", "a|b|c", "<a><b>", '["a", "b"]'),
    (3, "null", "y", "13 Mar 2025 10:00", "0,5", "c|d", "<c>", "{c,d}"),
]
GUARDS = {"block": ["z"], "max_links": 9, "time": "seen"}
MODELS = [
    ("clusters", {"pair": ("one", "other"), "score": "w", "min_score": 1, **GUARDS}),
    ("clusters", {"pair": ("one", "other"), "time": "seen", "base": "newest"}),
    ("clusters", {"keys": ["one", "other"], "unique": ["other"], "keep_placeholders": True}),
    ("clusters", {"pair": ("id", "id"), "nodes": "select id, w from t", "rank": "w"}),
    ("rings", {"id": "id", "keys": ["k=one", "k=other", "tags"], "expire": ["k=1d"], **GUARDS}),
    ("density", {"pair": ("one", "other"), "weight": "w", "nodes": "select one from t"}),
    ("density", {"pair": ("one", "other"), "groups": True}),
    ("topics", {"tags": "tags", "min_lift": 1}),
    ("topics", {"tags": "angles"}),
    ("topics", {"tags": "listed"}),
    ("topics", {"sets": ["one"], "tag": "other", "time": "seen", "session_gap": "1d"}),
]  # fmt: skip


@pytest.fixture
def table(workspace):
    columns = "id int, one text, other text, seen text, w text, tags text, angles text, listed text"
    make_table(workspace, "t", columns, ROWS)


@pytest.fixture
def installed(monkeypatch):
    """Passes for a machine with Spark, as far as starting it."""
    for check in ("check_installed", "check_java", "running"):
        monkeypatch.setattr(sessions, check, lambda: None)


@pytest.mark.parametrize(("kind", "options"), MODELS)
def test_every_step_of_a_build_and_a_rebuild_translates(
    workspace, table, monkeypatch, kind, options
):
    translated = {}

    def render_for_both(path, dialect, /, **context):
        names = context | {"ref": lambda name: runs.Sql(name)}
        if path not in translated:
            translated[path] = translate(render(path, "spark", **names))
        return render(path, dialect, **context)

    monkeypatch.setattr(runs, "render", render_for_both)
    workspace.define(kind, "m", "t", **options)
    if kind in ("clusters", "rings") or "groups" in options:
        workspace.refresh(full=True)
    assert len(translated) > 10
    assert [path for path, sql in translated.items() if '"' in re.sub("'.*?'", "", sql)] == []


@pytest.mark.parametrize(
    ("step", "named"),
    [
        ("select hash(a) from t", r"hash\(\)"),
        ("select cast(a as ubigint) from t", "UBIGINT"),
        ("select cast(a as hugeint) from t", "INT128|HUGEINT"),
        ("select rowid from t", "rowid"),
        ("select row_number() over () from t", "without an order"),
        ("create temporary table u as select 1", "CREATE"),
        ("update t set a = u.a from u where t.b = u.b", "UPDATE"),
    ],
)
def test_what_sqlglot_would_carry_wrongly_is_refused(step, named):
    with pytest.raises(Untranslatable, match=named):
        translate(step)


def test_sql_prints_the_translation(cli, fixtures):
    cli("clusters", "shop.duckdb", "people", "--from", fixtures / "clusters" / "letters.csv")
    on_spark = cli("sql", "shop.duckdb", "people", "--engine", "spark").out
    assert "xxhash64(" in on_spark
    assert "`source`" in on_spark
    assert not re.search(r"\bhash\(", on_spark)
    assert re.search(r"\bhash\(", cli("sql", "shop.duckdb", "people").out)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("distances", {}, "Spark can't build distances"),
        ("rings", {"keys": ["one"]}, "rings need --id"),
        (
            "rings",
            {"id": "id", "keys": ["one"], "halt": ["cast(size / 2 as int) > 1"]},
            "--halt .* has CAST",
        ),
        (
            "rings",
            {
                "id": "id",
                "keys": ["one"],
                "review": ["date_diff('day', first_time, last_time) > 1"],
            },
            "--review .* has DATE_DIFF",
        ),
        ("clusters", {"master": "local-cluster[1,1,600]"}, "needs --work-dir"),
        ("clusters", {"work_dir": "hdfs:///covey"}, "can't read results from hdfs://"),
        ("clusters", {"work_dir": "runs[1]"}, r"take the \[ in .* for a pattern"),
        ("clusters", {"engine": "duckdb", "master": "local"}, "--master .* needs --engine spark"),
        ("clusters", {"engine": None, "work_dir": "x"}, "--work-dir .* needs --engine spark"),
        ("clusters", {"engine": "flink"}, "--engine is one of duckdb, spark"),
    ],
)
def test_what_spark_cant_run_is_refused_before_any_work(
    workspace, installed, kind, options, message
):
    with pytest.raises(CoveyError, match=message):
        workspace.define(kind, "m", "never read.csv", **{"engine": "spark"} | options)


def test_a_refresh_refuses_before_it_builds_any_model(workspace, table, installed):
    workspace.clusters("a", "t", pair=("one", "other"))
    workspace.rings("b", "t", keys=["one"])
    with pytest.raises(CoveyError, match=r"^On Spark.*rings need --id"):
        workspace.refresh(engine="spark")


def test_a_missing_pyspark_is_named(cli, monkeypatch):
    monkeypatch.setattr(sessions, "find_spec", lambda _: None)
    outcome = cli("clusters", "shop.duckdb", "m", "--from", "pairs.parquet", "--engine", "spark")
    assert outcome.status == 2
    assert "pip install 'covey[spark]'" in outcome.err


@pytest.mark.parametrize(
    ("version", "message"), [(None, "has none"), ("1.8.0_402", "is version 8"), ("", "doesn't run")]
)
def test_a_missing_or_old_java_is_named(tmp_path, monkeypatch, version, message):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    if version is not None:
        java = tmp_path / "bin" / "java"
        java.parent.mkdir()
        java.write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        java.chmod(0o755)
    with pytest.raises(CoveyError, match=f"needs Java 17 or later, and .*{message}"):
        sessions.check_java()


@pytest.mark.parametrize(
    ("trace", "message"),
    [
        ("Traceback\n  ...\ncovey.errors.CoveyError: Too many tags.\n\tat org", "^Too many tags.$"),
        ("Traceback\nModuleNotFoundError: No module named 'covey'\n", "executors need Covey"),
        ("Job aborted\nCaused by: java.lang.OutOfMemoryError: Java heap space", "Raise --memory"),
        ("An error\n: org.X: Job aborted\n\tat a\nCaused by: java.io.Y: Gone\n\tat b", ": Gone$"),
    ],
)
def test_a_stack_trace_becomes_a_line(trace, message):
    assert re.search(message, sessions._explanation("Spark could not finish", trace))


def test_an_object_store_is_named_as_each_reader_names_it():
    table = Location.of_work_dir("s3a://bucket/covey/").table("_members")
    assert table.for_spark == "s3a://bucket/covey/table._members"
    assert table.for_duckdb == "s3://bucket/covey/table._members"


def point_to(workspace, folder):
    """Records a model as Spark would have left it."""
    model = records.model(workspace.connection, "m")
    engine = {"name": "spark", "results": str(folder)}
    records.save_model(workspace.connection, replace(model, engine=engine, definitions=""), model)


def test_dropping_a_model_in_a_copy_of_the_workspace_leaves_the_originals_files(tmp_path):
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        workspace.clusters("m", "select 1 as a, 2 as b")
        folder = tmp_path / "work" / results.home(workspace.connection) / "m"
        for run in ("results-1", "steps-of-a-killed-run"):
            (folder / run).mkdir(parents=True)
        point_to(workspace, folder / "results-1")
    (tmp_path / "copy.duckdb").write_bytes((tmp_path / "shop.duckdb").read_bytes())
    for name, left in (("copy.duckdb", True), ("shop.duckdb", False)):
        with covey.connect(tmp_path / name) as workspace:
            workspace.drop("m")
        assert folder.exists() == left
    assert list((tmp_path / "work").iterdir()) == []


def test_a_model_whose_files_are_gone_says_so_and_can_be_dropped(tmp_path):
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        workspace.clusters("m", "select 1 as a, 2 as b")
        point_to(workspace, tmp_path / "gone")
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        with pytest.raises(CoveyError, match="Put them back"):
            workspace.refresh(engine="duckdb")
        workspace.drop("m")
        assert rows(workspace, "from covey.models") == []
