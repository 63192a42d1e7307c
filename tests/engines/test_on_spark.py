"""The same inputs on both engines. All that needs a JVM is in this file, so that there is one."""

import math
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from importlib import import_module
from pathlib import Path
from random import Random

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import covey
import spark_cluster
from covey.engines.duckdb import DuckDBEngine
from covey.engines.spark import sessions
from covey.engines.spark.storage import Location
from covey.errors import CoveyError
from covey.runtime import definitions, values
from covey.templates import Sql, literal, render
from parquet_folders import LOGS, ROWS, logged_table, write_folder
from postgres import PASSWORD
from support import insert, make_table, rows, value

pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore:PySpark does not yet")]

# Compiling and planning for large inputs would take far longer than these inputs do.
QUICK = {
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms1g",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.maxPlanStringLength": "0",
    "spark.sql.shuffle.partitions": "1",
}
ODD = 'it\'s `${spark.app.name}` \\ "{{ 7*7 }}"'


@pytest.fixture(scope="module", autouse=True)
def quick_settings(tmp_path_factory):
    try:
        sessions.check_installed()
        sessions.check_java()
    except CoveyError as missing:
        pytest.skip(str(missing))
    settings = QUICK | {"spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse"))}
    usual = sessions._local_settings
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sessions, "_local_settings", lambda memory: usual("2GB") | settings)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        yield


@pytest.fixture(scope="module")
def launcher(quick_settings):
    started = sessions.Launcher()
    yield started
    started.close()


@pytest.fixture(scope="module")
def master(request, quick_settings, tmp_path_factory):
    if not request.config.getoption("spark_cluster"):
        yield "local[1]"
        return
    with (
        spark_cluster.cluster(tmp_path_factory.mktemp("cluster")) as cluster,
        pytest.MonkeyPatch.context() as patch,
    ):
        # So the driver gets the quick settings, and the tests need no --work-dir.
        patch.setattr(sessions, "is_local", lambda _: True)
        yield cluster.url


@pytest.fixture
def spark(master, launcher):
    """A caller's session, with settings that would change the results if they held."""
    session = launcher.on(master, None)
    session.conf.set("spark.sql.session.timeZone", "Asia/Kolkata")
    session.conf.set("spark.sql.ansi.enabled", "false")
    return session


@pytest.fixture
def theirs(tmp_path):
    """The workspace for Spark; `workspace` is for DuckDB."""
    with covey.connect(tmp_path / "shop.duckdb") as opened:
        yield opened


@pytest.fixture
def engines(spark, tmp_path):
    from covey.engines.spark.engine import SparkEngine

    folder, connection = Location(str(tmp_path)), duckdb.connect()
    engine = SparkEngine(spark, connection, scratch=folder / "s", results=folder, earlier=None)
    with sessions.configured(spark):
        yield DuckDBEngine(connection), engine
        engine.close()


def assert_same_results(ours, theirs, kind):
    for name in definitions.results(kind):
        if name in ("rows", "profiles", "arrivals", "groups"):  # Only some models have these.
            continue
        timeless = f"select columns(lambda c: c <> 'made_at') from m.{name} order by all"
        expected, found = (side.sql(timeless) for side in (ours, theirs))
        assert (found.columns, found.types) == (expected.columns, expected.types), name
        assert found.fetchall() == expected.fetchall(), name


def assert_same_report(expected, found):
    assert found.summary == expected.summary
    # The examples of a giant group's hubs are picked by hash.
    for one, other in zip(found.warnings, expected.warnings, strict=True):
        assert one.split("The most linked")[0] == other.split("The most linked")[0]


def frame_of(spark, workspace, table, folder):
    workspace.sql(f"from {table}").write_parquet(str(folder / "frame.parquet"))
    return spark.read.parquet(str(folder / "frame.parquet"))


def folders(tmp_path):
    """What is left in the default work folder, by run."""
    return sorted(path.name.split("-")[0] for path in tmp_path.glob("shop.duckdb.spark/*/*/*"))


@pytest.mark.long
def test_a_hash_collision_starts_the_build_over(theirs, spark, monkeypatch):
    def weakened(template, dialect, /, **context):
        text = str(render(template, dialect, **context))
        weak = context["state"].get("salt") == 0
        return Sql(text.replace("xxhash64(", "0 * xxhash64(") if weak else text)

    monkeypatch.setattr("covey.runtime.run.render", weakened)
    theirs.clusters("m", "values ('a', 'b'), ('c', 'd')", engine=spark)
    assert rows(theirs, "select base_id, size from m.clusters order by 1") == [("a", 2), ("c", 2)]
    assert value(theirs, "select state ->> 'salt' from covey.models") == "1"


def test_clusters_with_guards_match_and_keep_their_ids(
    workspace, theirs, spark, fixtures, tmp_path
):
    options = {
        "keys": ["cookie", "login", "device"],
        "time": "seen_at",
        "unique": ["login"],
        "base": "oldest",
        "block": [ODD],
    }
    more = [
        (datetime(2025, 3, 9), "c1", "user2", ODD),
        (datetime(2025, 3, 9), " c9 ", None, ODD),
    ]
    for side in (workspace, theirs):
        side.load("logins", fixtures / "clusters" / "logins.csv")
        insert(side, "logins", more)
    expected = workspace.clusters("m", "logins", **options)
    assert_same_report(expected, theirs.clusters("m", "logins", engine=spark, **options))
    assert_same_results(workspace, theirs, "clusters")
    reasons = rows(theirs, "select distinct reason from m.excluded order by 1")
    assert reasons == [("blocked",), ("placeholder",), ("unique",)]
    why = "from m.why('c1', 'phone1')"
    assert rows(theirs, why) == rows(workspace, why) != []
    assert [build.mode for build in theirs.refresh()] == ["fresh"]
    assert spark.conf.get("spark.sql.session.timeZone") == "Asia/Kolkata"
    assert not spark.sql("show tables").collect()
    assert folders(tmp_path) == ["results"]
    assert theirs.publish(tmp_path / "bi").written == ["m"]

    for side in (workspace, theirs):
        insert(side, "logins", [(datetime(2025, 3, 10), "c9", None, "laptop1")])
        side.refresh(engine="duckdb")
    assert_same_results(workspace, theirs, "clusters")
    assert value(theirs, "select count(*) from m.history") == 1
    assert not (tmp_path / "shop.duckdb.spark").exists()


@pytest.mark.long
def test_cleaned_keys_profiles_and_overrides_match(workspace, theirs, spark, fixtures, tmp_path):
    customers = fixtures / "identity" / "customers.csv"
    options = {
        "keys": ["customer_id", "email", "phone", "person=name+born"],
        "clean": ["email=email", "phone=phone:US", "name=name"],
        "time": "updated",
        "block": ["lee@example.com"],
        "profile": ["name=newest"],
    }
    for side in (workspace, theirs):
        side.load("customers", customers)
        side.clusters("m", "customers", **options)
        side.join("m", "LEE@example.com", 106, note=ODD)
        assert side.split("m", 107, 108).refused
    frame = frame_of(spark, theirs, "customers", tmp_path)
    assert theirs.clusters("m", frame, engine=spark, **options).mode == "full"
    for name in ("members", "links", "excluded", "rows", "profiles"):
        query = f"from m.{name} order by all"
        assert rows(theirs, query) == rows(workspace, query) != []
    assert rows(theirs, "select via from m.why('lee@example.com', 106)") == [(f"join 1: {ODD}",)]
    scores = [side.evaluate("m", "checked_as").fetchall() for side in (workspace, theirs)]
    assert scores[0] == scores[1]


@pytest.mark.long
def test_clusters_move_to_spark_and_follow_a_parquet_folder(workspace, theirs, spark, tmp_path):
    source = tmp_path / "pairs [1]"
    source.mkdir()

    def write(name, *pairs):
        one, other, score = zip(*pairs, strict=True)
        pq.write_table(pa.table({"a b": one, "x.`y": other, "p": score}), source / name)

    options = {"pair": ("a b", "x.`y"), "score": "p", "min_score": 0.5}
    whole = f"select * from read_parquet({literal(str(tmp_path / 'pairs*/*.parquet'))})"
    write("1.parquet", (10, 50, 0.9), (50, 40, 0.5), (30, 20, 0.7), (7, 8, 0.1), (9, None, None))
    for side in (workspace, theirs):
        side.clusters("m", whole, **options)
    write("2.parquet", (30, 40, 0.6), (2**62, -1, 1.0))
    workspace.refresh()
    theirs.clusters("m", source, engine=spark, **options)
    assert_same_results(workspace, theirs, "clusters")

    (source / "2.parquet").unlink()
    workspace.refresh()
    assert [build.mode for build in theirs.refresh()] == ["full"]
    assert_same_results(workspace, theirs, "clusters")
    events = rows(theirs, "select event from m.history order by 1")
    assert events == [("delete",), ("merge",), ("split",)]
    assert folders(tmp_path) == ["results"]
    theirs.drop("m")
    assert not (tmp_path / "shop.duckdb.spark").exists()


def test_rings_of_a_spark_table_match(workspace, theirs, spark, tmp_path):
    random = Random(1)
    start = datetime(2025, 3, 30)

    def drawn(prefix, among):
        return [
            random.choice([f"{prefix}{random.randrange(among)}"] * 5 + [None]) for _ in range(60)
        ]

    orders = pa.table(
        {
            "id": [f"o{number}" for number in range(60)],
            "at": [start + timedelta(minutes=random.randrange(3000)) for _ in range(59)] + [None],
            "card": drawn("card", 90),
            "email": [random.choice([str.upper, str.lower])(e or "n/a") for e in drawn("é", 90)],
            "emails": [[email] * 2 if email else None for email in drawn("é", 200)],
            "ip": drawn("ip", 9),
        }
    )
    options = {
        "id": "id",
        "time": "at",
        "keys": ["card", "email", "email=emails", "ip"],
        "ignore_case": ["email"],
        "within": ["ip=1h"],
        "expire": ["card=1d"],
        "halt": ["size / card_count > 1.5 and size > 2"],
        "review": ["size > 1 and last_time - first_time < interval 9 hour"],
    }
    pq.write_table(orders, tmp_path / "orders.parquet")
    spark.sql(f"create table orders using parquet location '{tmp_path}/orders.parquet'")
    expected = workspace.rings("m", orders, **options)
    found = theirs.rings("m", "default.orders", engine=spark, **options)
    spark.sql("drop table orders")
    assert_same_report(expected, found)
    assert_same_results(workspace, theirs, "rings")
    assert value(theirs, "select count(distinct decision) from m.rings") == 3


@pytest.mark.long
def test_measures_labels_reviews_and_arrivals_match(workspace, theirs, spark):
    random, start = Random(3), datetime(2025, 1, 1)
    orders = [
        (
            n,
            start + timedelta(hours=random.randrange(60)),
            f"card{random.randrange(30)}",
            f"ip{random.randrange(9)}",
            f"${random.randrange(10**5) / 100:,.2f}",
            random.choice(["yes", "no", "no", None]),
        )
        for n in range(50)
    ]
    options = {
        "id": "n",
        "time": "placed",
        "keys": ["card", "ip"],
        "expire": {"ip": "5h"},
        "max_links": 7,
        "measure": ["spent=sum(amount / 3)", "most=max(amount)", "dear=count_if(amount > 500)"],
        "label": "fraud",
        "label_delay": "9h",
        "halt": "known_fraud > 0 and spent > 100",
        "arrivals": True,
    }
    columns = "n int, placed timestamp, card text, ip text, amount text, fraud text"
    for side, engine in ((workspace, "duckdb"), (theirs, spark)):
        make_table(side, "t", columns, orders[:40])
        side.rings("m", "t", **options)
        side.review("m", 2, verdict="fraud")
        insert(side, "t", [(n, at + timedelta(hours=50), *rest) for n, at, *rest in orders[40:]])
        side.refresh(engine=engine)
    for name in ("rings", "arrivals"):
        query = f"from m.{name} order by all"
        assert rows(theirs, query) == rows(workspace, query)
    assert theirs.backtest("m").scores.fetchall() == workspace.backtest("m").scores.fetchall()
    assert value(theirs, "select count(*) from m.arrivals where decision = 'halt'") > 0


@pytest.mark.long
def test_topics_of_a_data_frame_match(workspace, theirs, spark, fixtures, tmp_path):
    workspace.load("photos", fixtures / "topics" / "photos.csv")
    expected = workspace.topics("m", "photos", tags="tags")
    frame = frame_of(spark, workspace, "photos", tmp_path)
    assert_same_report(expected, theirs.topics("m", frame, tags="tags"))
    spark.catalog.dropTempView("m_input_frame")
    assert_same_results(workspace, theirs, "topics")
    recommend = "from m.recommend(['river'])"
    assert rows(theirs, recommend) == rows(workspace, recommend) != []


def test_a_failed_build_keeps_the_old_results_and_leaves_no_files(theirs, spark, tmp_path):
    make_table(theirs, "orders", "id int, card text", [(1, "a"), (2, "a")])
    theirs.rings("m", "orders", id="id", keys=["card"])
    insert(theirs, "orders", [(1, "b")])
    with pytest.raises(CoveyError, match='the record ID "1" is on rows 1 and 3'):
        theirs.refresh(engine=spark)
    assert rows(theirs, "select size from m.rings") == [(2,)]
    assert not (tmp_path / "shop.duckdb.spark").exists()
    assert not spark.sql("show tables").collect()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("nowhere", 'no table "nowhere" in the workspace or in Spark'),
        ("select a, b from nowhere", "Spark can't read the source: .*`nowhere` cannot be found"),
        ("gone.parquet", "no file or folder .*gone.parquet"),
        ("broken.parquet", "Spark can't read .*broken.parquet.* not a Parquet file"),
    ],
)
def test_an_unreadable_source_is_named(theirs, spark, tmp_path, monkeypatch, source, message):
    monkeypatch.chdir(tmp_path)
    Path("broken.parquet").write_text("a,b\n1,2\n3,4\n5,6\n")
    with pytest.raises(CoveyError, match=message) as refusal:
        theirs.clusters("m", source, engine=spark)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("given", ["{}", "{}/**/*.parquet", "file://{}"])
def test_a_folder_gives_the_rows_that_a_load_gives(engines, tmp_path, given):
    folder = write_folder(tmp_path / "events")
    source = engines[1].parquet(given.format(folder))
    found = engines[1].rows(Sql(f"select * from {source} order by n"))
    assert found == [{"n": n, "account": account} for n, account in ROWS]


@pytest.mark.parametrize("name", LOGS)
def test_a_table_with_a_log_is_refused_by_name(theirs, spark, tmp_path, name):
    table = logged_table(tmp_path / "t", name)
    # Braces are Spark's own, so it lists those files itself, as it does a URL's.
    for given in (table, table / "*/*/*.parquet", table / "data/*/{a,b}.parquet"):
        with pytest.raises(CoveyError, match=f"t is an? {name} table"):
            theirs.clusters("m", given, engine=spark)


def test_a_databases_address_is_named_and_never_repeated(theirs, spark, postgres):
    with pytest.raises(CoveyError, match="address of a PostgreSQL database") as refusal:
        theirs.clusters("m", postgres.url, engine=spark)
    assert PASSWORD not in str(refusal.value)


@pytest.mark.long
def test_a_one_hot_table_gives_the_same_topics(workspace, theirs, spark):
    table = pa.table(
        {
            "id": ["a", "b", "c", "d"],
            "tea": [True, True, False, None],
            "it's `jam`": [1.0, 1.0, math.nan, None],
            "rye": ["", "\\N", "TRUE", "1.0"],
            "oat": [0, 0, 1, 1],
        }
    )
    workspace.topics("m", table)
    theirs.topics("m", table, engine=spark)
    assert_same_results(workspace, theirs, "topics")
    assert rows(theirs, "select set_count from m.tags") == [(2,)] * 4


def test_a_second_master_is_refused(theirs, spark, master):
    with pytest.raises(CoveyError, match=f"has a Spark session on {re.escape(master)}"):
        theirs.clusters("m", "pairs", engine="spark", master="local[2]")


def test_files_that_the_driver_cant_see_are_noticed(engines, monkeypatch):
    monkeypatch.setattr(Location, "count_rows", lambda _: 1)
    with pytest.raises(CoveyError, match="shares with every executor"):
        engines[1].store("two", Sql("select unnest([1, 2]) as n"))


EXPRESSIONS = [
    *("x / n", "n / 0", "n / 4", "1 + n / (n - 2) * 2", "round(x, 2)", "round(x)", "floor(x)"),
    *("ceil(x)", "abs(x)", "sign(n)", "power(n, 2)", "log(100)", "-n * 1.5", "nullif(n, 2)"),
    *("greatest(n, null, 1)", "least(x, null)", "x between 0 and 1", "n in (2, null)"),
    *("strlen(t)", "length(t)", "lower(t)", "concat(t, n, null)", "t || 'x'", "trim(t, ' ')"),
    *("t like '%\\%'", "t < '!'", "string_split(t, '\\E')", "string_split(t, '|')"),
    *("regexp_matches(t, '^[0-9$]+$')", "regexp_matches(t, '^a.b')", "contains(t, '|')"),
    *("starts_with(t, 'a')", "ends_with(t, 'b')", literal(ODD + "\0\n"), "epoch_us(at)"),
    *("year(at)", "month(at)", "day(at)", "hour(at)", "minute(at)", "second(at)"),
    *("at + interval 1 month", "at - timestamp '2025-01-01' > interval '90 minutes'"),
    *("at >= date '2025-01-31'", "at < '2025-01-31 03:00'", "make_timestamp(epoch_us(at) + 1)"),
    *("row_number() over (order by t, n) * 3000000000", "row_number() over (order by x desc)"),
]


def test_expressions_mean_the_same(engines):
    times = [datetime(2025, 1, 31, 2, 30, 59, 999999), datetime(1500, 1, 1), None]
    table = pa.table(
        {
            "k": range(7),
            "n": [0, 2, -7, None, 3, 1, 5],
            "x": [0.0, 1.005, -2.5, 1e300, None, 0.285, 0.125],
            "t": ["12\n", "a\rb", "İΟΔΟΣ É", "a\\Eb|\\", None, " 𝔸 ", "\uffff"],
            "at": [*times, *times, None],
        }
    )
    columns = ", ".join(f"{text} as c{number}" for number, text in enumerate(EXPRESSIONS))
    columns = columns.replace("(at", '("at"').replace(" at ", ' "at" ')
    expected, found = (
        engine.rows(Sql(f"select {columns} from {engine.put('t', table).reference} order by k"))
        for engine in engines
    )

    def column(found, number):
        cells = (row[f"c{number}"] for row in found)
        return ["nan" if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]

    assert {text: column(found, n) for n, text in enumerate(EXPRESSIONS)} == {
        text: column(expected, n) for n, text in enumerate(EXPRESSIONS)
    }


SPELLINGS = {
    "iso": ["2025-03-01T10:00:00+05:30", "2025-03-01 10:00:00.25Z", "2025-03-01"],
    "spelt": ["Mar 1, 2025 1:05 PM", "13/02/25 09:00 -0500", " "],
    "epoch": ["1740823200.5", "1740823201", None],
    "number": ["1.234,5", "−2,25 €", ""],
}


class Reader:
    def __init__(self, engine):
        self.engine, self.columns = engine, dict.fromkeys(SPELLINGS, "VARCHAR")
        self.source = engine.put("t", pa.table(SPELLINGS)).reference
        self.note = self.warn = lambda _: None

    def rows(self, template, **parameters):
        select = render(template, self.engine.dialect, ref=lambda _: self.source, **parameters)
        return self.engine.rows(select)


def test_times_and_numbers_are_read_alike(engines):
    def read(reader):
        times = [values.read_time(reader, name) for name in ("iso", "spelt", "epoch")]
        number = values.read_number(reader, "number", negative=True, blank=True)
        return number, [
            reader.rows("runtime/values/times", reading=r, rows="source") for r in times
        ]

    expected, found = (read(Reader(engine)) for engine in engines)
    assert found == expected
    assert found[1][0][0] == {"moment": datetime(2025, 3, 1, 4, 30)}


def test_large_inputs_are_numbered_by_all_tasks(engines, spark, monkeypatch):
    monkeypatch.setattr("covey.engines.spark.engine.ONE_TASK_ROWS", 100)
    random, staged, stage = Random(2), [], engines[1]._stage
    monkeypatch.setattr(engines[1], "_stage", lambda sql: staged.append(sql) or stage(sql))
    table = pa.table(
        {"t": [random.choice([None, *"abcdefg"]) for _ in range(200)], "k": range(200)}
    )
    select = """
        with small as (select * from {0} where k < 150),
        counted as (select t, row_number() over (order by t desc) - 1 as n from small group by t)
        select 5 + row_number() over (order by counted.n, k desc) as place, small.*
        from small left join counted on small.t = counted.t
        union all select 0, null, null
    """
    spark.conf.set("spark.sql.shuffle.partitions", "3")
    try:
        steps = [Sql(select.format(engine.put("t", table).reference)) for engine in engines]
        expected, found = (e.rows(step) for e, step in zip(engines, steps, strict=True))
    finally:
        spark.conf.set("spark.sql.shuffle.partitions", "1")
    assert len(staged) == 2
    assert sorted(found, key=str) == sorted(expected, key=str)


@pytest.mark.long
def test_density_runs_in_separate_executor_processes(
    launcher, cli, workspace, fixtures, monkeypatch
):
    launcher.close()
    monkeypatch.setattr(import_module("covey.kinds.density.build"), "BATCH_EDGES", 3)
    usual = sessions._local_settings
    small = {"spark.executor.memory": "600m", "spark.sql.shuffle.partitions": "2"}
    small["spark.executor.extraJavaOptions"] = QUICK["spark.driver.extraJavaOptions"][:-7]
    monkeypatch.setattr(sessions, "_local_settings", lambda memory: usual(memory) | small)
    workspace.load("merged", fixtures / "density" / "over_merged.csv")
    others = "select 'x' || i // 3, 'x' || i // 3 || '-' || i % 3 from range(12) as t(i)"
    workspace.sql(f"copy (from merged union all {others}) to 'edges.parquet'")
    workspace.density("m", "edges.parquet")

    cluster = ["--engine", "spark", "--master", "local-cluster[2,1,600]", "--work-dir", "shared"]
    outcome = cli("density", "shop.duckdb", "m", "--from", "edges.parquet", *cluster)
    assert outcome.status == 0, outcome.err
    assert sessions.running() is None
    with covey.connect("shop.duckdb") as theirs:
        assert_same_results(workspace, theirs, "density")
        assert value(theirs, "select count(*) from m.communities where parent_id is null") == 5
        assert rows(theirs, "select engine from covey.runs") == [("spark",)]
        assert rows(theirs, "from covey.loads") == []
    assert [path.name[:7] for path in Path("shared").glob("*/m/*")] == ["results"]


def test_a_build_survives_the_loss_of_a_worker(request, launcher, workspace, theirs, tmp_path):
    if not request.config.getoption("spark_cluster"):
        pytest.skip("make test-spark-cluster starts a cluster")
    from pyspark.sql import SparkSession

    launcher.close()
    pairs = tmp_path / "pairs.parquet"
    select = "select md5(i::text) as a, md5((hash(i) % 90_000)::text) as b from range(30_000) t(i)"
    workspace.sql(select).write_parquet(str(pairs))
    workspace.clusters("m", pairs)
    settings = QUICK | {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.liveUpdate.period": "0",
        "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "spark.sql.shuffle.partitions": "4",
    }
    steps = []
    theirs.progress = steps.append

    def kill_a_worker_at_work():
        """Once the rounds have begun, while each of the two workers runs a task."""
        tracker = session.sparkContext.statusTracker()
        while not build.done():
            stages = [*filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds()))]
            if sum(stage.numActiveTasks for stage in stages) >= 2 and "round" in str(steps):
                spark_cluster.kill(cluster.workers[0])
                return
            time.sleep(0.01)

    with (
        spark_cluster.cluster(tmp_path) as cluster,
        SparkSession.builder.master(cluster.url).config(map=settings).getOrCreate() as session,
        ThreadPoolExecutor(1) as pool,
    ):
        build = pool.submit(theirs.clusters, "m", pairs, engine=session, work_dir=tmp_path / "lake")
        kill_a_worker_at_work()
        build.result()
        assert [worker.poll() for worker in cluster.workers] == [-9, None]
    assert_same_results(workspace, theirs, "clusters")
    assert [path.name[:7] for path in tmp_path.glob("lake/*/m/*")] == ["results"]
