"""A command that is killed leaves the old state or the new, and works when it is given again.

Each command is killed `--kills` times, at moments spread over its whole run.
"""

import gzip
import os
import shutil
import signal
from random import Random

import duckdb
import pytest

import covey
import sample_workspace
from faults import Command, pairs

PROJECT = """
workspace = "w.duckdb"
publish = "out"
tables.t.from = "t*.csv"
models.m = {kind = "clusters", from = "t"}
models.added = {kind = "clusters", from = "select id, cluster_id::text as c from m.members"}
"""
ONE, OTHER = "c4ca4238a0b923820dcc509a6f75849b", "a87ff679a2f3e71d9181a67b7542122c"  # Of 1 and 4.
ZERO = "cfcd208495d565ef66e7dff9f98764da"
# Each of these changes as a whole, in one transaction.
TABLE = ["t", "covey.files", "covey.origins", "covey.tables", "covey.loads"]
MODEL = ["m.members", "m.history", "covey.overrides", "(from covey.runs where model = 'm')"]


def contents(reader, *relations):
    """For each relation, its count of rows and a hash of them, without the times of its making."""
    lasting = "columns(lambda c: c <> 'seconds' and c not like '%\\_at' escape '\\')"

    def digest(relation):
        try:
            query = f"select count(*), sum(hash(r)) from (select {lasting} from {relation}) r"
            return reader.sql(query).fetchall()[0]
        except duckdb.CatalogException:
            return None

    return [digest(relation) for relation in relations]


def write_pairs(path, start, stop):
    duckdb.sql(pairs(start, stop)).write_csv(str(path))
    os.utime(path, (0, 0))  # A file that has only just changed is left for a later pull.


@pytest.fixture
def shop(tmp_path):
    """A workspace with the followed table `t`, its clusters `m`, and a file `more.csv`."""
    (home := tmp_path / "home").mkdir()
    write_pairs(home / "t1.csv", 0, 9_000)
    write_pairs(home / "more.csv", 9_000, 10_800)
    with covey.connect(home / "w.duckdb") as workspace:
        workspace.load("t", home / "t*.csv", follow=True)
        workspace.clusters("m", "t")
        yield workspace


@pytest.fixture
def kill(request, tmp_path):
    """`kill(*command, look=...)`, where `look()` lists parts that must each be old or new."""
    home, saved, log = tmp_path / "home", tmp_path / "saved", tmp_path / "log"
    kills, chance = request.config.getoption("kills"), Random(request.node.name)

    def run(*command, look, reset=lambda: None):
        shutil.copytree(home, saved)
        old, whole = look(), Command(log, *command)
        assert whole.finish()[0] == 0, log.read_text()
        new, seconds, killed = look(), whole.seconds, 0
        assert all(before != after for before, after in zip(old, new, strict=True))
        while killed < kills:
            shutil.rmtree(home)
            shutil.copytree(saved, home)
            reset()
            victim = Command(log, *command)
            if victim.kill_after(seconds * (killed + chance.random()) / kills) == -signal.SIGKILL:
                killed += 1
            else:  # It ended first, so this try doesn't count, and the next ones come sooner.
                assert victim.process.exitcode == 0, log.read_text()
                seconds = 0.95 * min(seconds, victim.seconds)
            found = look()
            assert all(part in ends for part, *ends in zip(found, old, new, strict=True))
            if found != new:
                assert Command(log, *command).finish()[0] == 0, log.read_text()
                assert look() == new

    return run


def stored(path, *parts):
    """A `look` at a workspace. Each part is a list of relations."""

    def look():
        with duckdb.connect(path) as reader:
            return [contents(reader, *part) for part in parts]

    return look


def published(folder, *results):
    """A `look` at a publication."""

    def look():
        with duckdb.connect(folder / "catalog.duckdb", read_only=True) as reader:
            return contents(reader, *results)

    return look


@pytest.mark.parametrize(
    "command",
    [
        "load t more.csv --append",
        "load t more.csv --replace",
        "refresh",
        "refresh --full",
        f"join m {ONE} {OTHER}",
        f"split m {ONE} {ZERO}",
        "undo m 1",
    ],
    ids=["append", "replace", "update", "rebuild", "join", "split", "undo"],
)
def test_a_command_of_one_transaction(shop, kill, command):
    verb, *arguments = command.split()
    if verb == "refresh":
        shop.sql(f"insert into t {pairs(9_000, 10_800)}")
    if verb == "undo":
        shop.join("m", ONE, OTHER)
    path = shop.path
    shop.close()
    arguments = [path.with_name(word) if ".csv" in word else word for word in arguments]
    kill(verb, path, *arguments, look=stored(path, TABLE + MODEL))


def test_a_pull_of_files(shop, kill):
    path = shop.path
    shop.close()
    path.with_name("more.csv").rename(path.with_name("t2.csv"))
    kill("refresh", path, look=stored(path, TABLE, MODEL))


@pytest.mark.long
def test_a_pull_by_a_cursor(shop, kill, postgres, monkeypatch):
    rows = "select n, md5(n::text) a, md5((n / 3 * 3)::text) b from generate_series({}, {}) n"
    postgres.psql(f"create table t as {rows.format(1, 9_000)}")
    monkeypatch.setenv("SHOP_DB", postgres.url)
    shop.load("t", "${SHOP_DB}", table="t", cursor="n", replace=True, follow=True)
    shop.clusters("m", "t", pair=("a", "b"))
    postgres.psql(f"insert into t {rows.format(9_001, 10_800)}")
    path = shop.path
    shop.close()
    kill("refresh", path, look=stored(path, TABLE, MODEL))


@pytest.mark.long
def test_apply(shop, kill):
    path, folder = shop.path, shop.path.with_name("out")
    shop.publish(folder)
    shop.close()
    path.with_name("more.csv").rename(path.with_name("t2.csv"))
    path.with_name("covey.toml").write_text(PROJECT)
    inside = stored(path, TABLE, MODEL, ["added.members"])
    outside = published(folder, "m.members", "m.clusters", "added.members")
    kill("apply", path.with_name("covey.toml"), look=lambda: inside() + outside())


def test_publishing_to_a_folder(shop, kill):
    path, folder = shop.path, shop.path.with_name("out")
    shop.publish(folder)
    shop.sql(f"insert into t {pairs(9_000, 10_800)}")
    shop.refresh()
    shop.close()
    kill("publish", path, folder, look=published(folder, "m.members", "m.clusters"))


@pytest.mark.long
def test_publishing_to_postgresql(shop, kill, postgres, postgres_server):
    path = shop.path
    shop.publish(postgres.url)
    shop.sql(f"insert into t {pairs(9_000, 10_800)}")
    shop.refresh()
    shop.close()
    name = postgres.name
    postgres_server.psql(f"create database {name}_old template {name}")

    def reset():
        postgres_server.psql(f"drop database {name} with (force)")
        postgres_server.psql(f"create database {name} template {name}_old")

    def look():
        sums = "(select sum(hashtext(m::text)) from m_members m), (select count(*) from m_clusters)"
        return postgres.psql(f"select {sums}, max(run_id) from covey_published")

    kill("publish", path, postgres.url, look=look, reset=reset)


def test_the_upgrade_of_a_released_workspace(kill, tmp_path):
    (path := tmp_path / "home" / "w.duckdb").parent.mkdir()
    packed = sample_workspace.FIXTURES / "workspaces" / "format-0001.duckdb.gz"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    catalog = ["covey.migrations", "covey.loads", "covey.origins", "covey.unfolded"]
    # DuckDB prints an `exclude (...)` in no fixed order, so a view is known by its sorted words.
    words = r"list_sort(regexp_extract_all(sql, '\w+')) as words"
    models = [
        [
            f"(from covey.models where name = '{name}')",
            f"(select {words} from duckdb_views() where schema_name = '{name}')",
        ]
        for name in ("people", "fraud", "album", "city")
    ]
    parts = stored(path, catalog, *models)

    def look():
        with duckdb.connect(path) as plain:
            sample_workspace.check_answers(plain, sample_workspace.ANSWERS)
        return parts()

    kill("query", path, "select 1", look=look)
