"""Followed files and databases."""

import os
import random
import shlex
import sqlite3
import sys
import threading
import time
from contextlib import closing

import duckdb
import pytest

import covey
from covey import CoveyError
from covey.operations.follow import files
from covey.sources import file_states
from support import rows


def csv(*numbers):
    return "id,card\n" + "".join(f"{n},card{n % 5}\n" for n in numbers)


def ids(workspace):
    return [id for (id,) in rows(workspace, "select id from orders order by id")]


@pytest.fixture
def followed(workspace, drop, tmp_path):
    drop("drops/a.csv", csv(*range(1, 21)))
    drop("drops/b.csv", csv(21, 22))
    workspace.load("orders", tmp_path / "drops/*.csv", follow=True)
    workspace.rings("fraud", "orders", id="id", key="card")
    return workspace


def test_a_new_file_is_appended_once_even_under_another_name(followed, drop, tmp_path):
    drop("drops/c.csv", csv(23))
    assert [model.state for model in followed.status().models] == ["stale"]
    builds = followed.refresh()
    assert [(p.action, p.rows) for p in builds.pulls] == [("appended", 1)]
    (tmp_path / "drops/c.csv").rename(tmp_path / "drops/z.csv")
    assert [model.state for model in followed.status().models] == ["fresh"]
    drop("drops/copy.csv", csv(23))
    assert [build.mode for build in followed.refresh()] == ["fresh"]
    assert ids(followed) == list(range(1, 24))


def test_too_many_files_are_refused_until_some_are_moved(followed, drop, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILES", 2)
    drop("drops/c.csv", csv(23))
    with pytest.raises(CoveyError, match="would follow 3 files, and the limit is 2"):
        followed.refresh()
    (tmp_path / "drops/a.csv").rename(tmp_path / "a.csv")
    followed.refresh()
    assert ids(followed) == list(range(1, 24))


def test_a_pull_with_nothing_new_opens_no_file(followed, monkeypatch):
    monkeypatch.delattr(file_states.FileState, "digested")
    monkeypatch.delattr("covey.sources.loader.load")
    assert [pull.action for pull in followed.refresh().pulls] == ["unchanged"]


def test_equal_files_in_different_partitions_both_count(workspace, drop, tmp_path):
    duckdb.sql("select 1 as id").write_parquet(str(tmp_path / "one.parquet"))
    for day in (1, 2):
        drop(f"logs/day={day}/a.parquet", (tmp_path / "one.parquet").read_bytes())
        workspace.load("orders", tmp_path / "logs", follow=True)
    assert sorted(rows(workspace, "select id, day::text from orders")) == [(1, "1"), (1, "2")]


@pytest.mark.parametrize("other_rows", ["gone", "inserted", "frame"])
def test_a_changed_file_never_costs_other_rows(followed, drop, tmp_path, other_rows):
    if other_rows == "gone":
        (tmp_path / "drops/a.csv").unlink()
    elif other_rows == "inserted":
        followed.sql("insert into orders values (99, 'x')")
    else:
        followed.load("orders", duckdb.sql("select 99 as id, 'x' as card").arrow(), append=True)
    followed.refresh()
    before = ids(followed)
    drop("drops/b.csv", csv(21))
    with pytest.raises(CoveyError, match=r"b\.csv changed, but would lose the rows"):
        followed.refresh()
    assert ids(followed) == before


def test_the_advice_of_that_refusal_works(cli, drop, tmp_path):
    drop("my drops/a.csv", "1;x\n"), drop("my drops/b.csv", "2;y\n")
    cli("load", "DB", "t", "my drops/*.csv", "--follow", "--no-header", "--delimiter", ";")
    (tmp_path / "my drops/a.csv").unlink()
    drop("my drops/b.csv", "33;y\n")
    advice = cli("refresh", "DB").err.partition("with: covey ")[2]
    assert cli(*shlex.split(advice)).status == 0
    assert cli("query", "DB", "from t", "--format", "csv").out.split()[1:] == ["33,y"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows who has a file open")
def test_a_file_that_is_open_for_writing_waits(followed, drop):
    path = drop("drops/c.csv", csv(23) + "2")
    with path.open("a") as writer:
        [pull] = followed.refresh().pulls
        assert "still being written" in pull.warnings[0]
        assert ids(followed)[-1] == 22
        writer.write("4,card4\n")
    os.utime(path, (1e9, 1e9))
    followed.refresh()
    assert ids(followed) == list(range(1, 25))


def test_a_file_that_keeps_growing_waits(followed, tmp_path):
    path, stop = tmp_path / "drops/c.csv", threading.Event()
    path.write_text(csv(23))

    def grow():
        while not stop.wait(0.02):
            with path.open("a") as file:
                file.write("24,card4\n")

    writer = threading.Thread(target=grow)
    writer.start()
    try:
        followed.refresh()
    finally:
        stop.set()
        writer.join()
    assert ids(followed) == list(range(1, 23))


def test_an_erased_id_stays_erased_and_is_not_stored(workspace, drop, tmp_path):
    drop("a.csv", "cookie,login\nc1,ann@example.com\nc2,bob\nc5,cy\n")
    workspace.load("logins", tmp_path / "*.csv", follow=True)
    workspace.clusters("people", "logins", keys=["cookie", "login"])
    workspace.erase("people", "ann@example.com")
    assert "ann" not in str(rows(workspace, "from covey.erased"))
    workspace.drop("people")

    drop("b.csv", "cookie,login\nc3, ann@example.com \nann@example.com,dee\n")
    [pull] = workspace.refresh().pulls
    assert "Left out 1 row with an erased ID." in pull.loads[-1].notes
    assert pull.rows == 1
    drop("a.csv", "cookie,login\nc1,ann@example.com\nc4,bob\n")
    workspace.refresh()
    assert sorted(rows(workspace, "from logins")) == [("ann@example.com", "dee"), ("c4", "bob")]


def test_a_plain_load_does_not_overwrite_a_followed_table(followed, drop):
    with pytest.raises(CoveyError, match="is followed"):
        followed.load("orders", drop("other.csv", csv(7)))
    followed.load("orders", drop("other.csv", csv(7)), replace=True)
    assert (followed.refresh().pulls, ids(followed)) == ([], [7])


def test_without_follow_new_files_are_mentioned_and_the_advice_takes_them(cli, drop):
    drop("drops/a.csv", csv(1, 2))
    cli("rings", "DB", "m", "--from", "drops/*.csv", "--id", "id", "--key", "card")
    drop("drops/b.csv", csv(3))
    assert "m_input has not loaded drops/b.csv" in cli("status", "DB").out
    said = cli("refresh", "DB").err
    assert "m_input has not loaded drops/b.csv" in said
    assert "1 row" in cli(*shlex.split(said.partition("run: covey ")[2])).out
    assert "incremental" in cli("refresh", "DB").out


def test_a_folder_can_move_with_its_workspace(drop, tmp_path):
    drop("old [1]/drops/a.csv", csv(1))
    with covey.connect(tmp_path / "old [1]/w.duckdb") as workspace:
        workspace.load("orders", tmp_path / "old [[]1]/drops/*.csv", follow=True)
    (tmp_path / "old [1]").rename(tmp_path / "new [2]")
    drop("new [2]/drops/b.csv", csv(2))
    with covey.connect(tmp_path / "new [2]/w.duckdb") as workspace:
        workspace.refresh()
        assert ids(workspace) == [1, 2]


@pytest.mark.seeds
def test_a_random_history_of_files_leaves_each_content_once(workspace, drop, tmp_path, seed):
    """Nothing is deleted here, so the table must equal the distinct files, less the erased."""
    chance, files, erased, numbers = random.Random(seed), {}, set(), iter(range(1000))

    def write(name, content):
        files[name] = content
        os.utime(drop(f"d/{name}.csv", csv(*content)), (time.time() - 60 - next(numbers),) * 2)

    write(0, (next(numbers),))
    workspace.load("orders", tmp_path / "d/*.csv", follow=True)
    workspace.rings("fraud", "orders", id="id", key="card")
    for step in range(1, 16):
        old = chance.choice(sorted(files))
        match chance.choice(["new", "copy", "change", "rotate", "erase"]):
            case "new":
                write(step, (next(numbers), next(numbers)))
            case "copy":
                write(step, files[old])
            case "change" if list(files.values()).count(files[old]) == 1:
                write(old, (*files[old][1:], next(numbers)))
            case "rotate":
                write(step, files[old])
                write(old, (next(numbers),))
            case "erase":
                erased.add(files[old][0])
                workspace.erase("fraud", files[old][0])
        workspace.refresh()
        expected = sorted({n for content in files.values() for n in content} - erased)
        assert ids(workspace) == expected
        assert (
            sorted(id for (id,) in rows(workspace, "select record_id from fraud.records"))
            == expected
        )


@pytest.fixture
def shop_db(postgres, monkeypatch):
    monkeypatch.setenv("SHOP_DB", postgres.url)
    postgres.psql(
        "create table orders as select id, 'card' || id % 5 as card from generate_series(1, 20) id"
    )
    return postgres


@pytest.mark.parametrize("cursor", [None, "id"])
def test_a_database_is_pulled_and_erased_rows_stay_out(workspace, shop_db, cursor):
    workspace.load("orders", "${SHOP_DB}", table="orders", cursor=cursor, follow=True)
    workspace.rings("fraud", "orders", id="id", key="card")
    workspace.erase("fraud", 20)
    builds = workspace.refresh()
    assert (builds.pulls[0].action, builds[0].mode) == ("unchanged", "fresh")
    shop_db.psql("insert into orders values (21, 'new'); delete from orders where id = 1")
    assert workspace.refresh()[0].mode == "incremental"
    assert ids(workspace) == [*([1] if cursor else []), *range(2, 20), 21]
    assert workspace.refresh().pulls[0].action == "unchanged"


@pytest.mark.parametrize("cursor", [None, "id"])
@pytest.mark.parametrize("change", ["drop column card", "alter card type int using 1"])
def test_a_changed_column_leaves_the_table_as_it_was(workspace, shop_db, cursor, change):
    workspace.load("orders", "${SHOP_DB}", table="orders", cursor=cursor, follow=True)
    before = rows(workspace, "from orders")
    shop_db.psql(f"insert into orders values (21, 'new'); alter table orders {change}")
    with pytest.raises(CoveyError, match='"card"'):
        workspace.refresh()
    assert rows(workspace, "from orders") == before


def test_a_written_password_is_never_stored(postgres, tmp_path, monkeypatch):
    from postgres import PASSWORD

    postgres.psql("create table orders as select 1 as id")
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        [report] = workspace.load("orders", postgres.url, table="orders", follow=True)
        assert "PGPASSWORD" in report.warnings[0]
        assert PASSWORD not in f"{report}{workspace.status()}{workspace.export()}"
        monkeypatch.setenv("PGPASSWORD", PASSWORD)
        postgres.psql("insert into orders values (2)")
        workspace.refresh()
        assert ids(workspace) == [1, 2]
    assert PASSWORD.encode() not in (tmp_path / "w.duckdb").read_bytes()


def test_a_database_file_is_followed_from_any_directory(workspace, tmp_path, monkeypatch):
    pytest.importorskip("adbc_driver_sqlite")
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect("shop.db", isolation_level=None)) as source:
        source.executescript("create table orders (id integer); insert into orders values (1)")
        workspace.load("orders", "shop.db", cursor="id", follow=True)
        monkeypatch.chdir("/")
        source.execute("insert into orders values (2)")
    workspace.refresh()
    assert ids(workspace) == [1, 2]
