"""Folders of Parquet, and what is no file of rows: tables with a log, and databases."""

import gzip
import sqlite3
import subprocess
import sys
from contextlib import closing

import duckdb
import pytest

import covey
from covey.errors import CoveyError
from parquet_folders import LOGS, ROWS, logged_table, write_folder, write_parquet

pytestmark = pytest.mark.core


def test_a_files_own_column_wins_over_its_folder(load, tmp_path):
    file = write_parquet(tmp_path / "user=ann/day=07/in/a.parquet", User=["bob", None], n=[1, 2])
    loaded = load(file)
    assert loaded.columns == ["User", "n", "day"]
    assert loaded.rows == [("bob", 1, "07"), (None, 2, "07")]


@pytest.mark.parametrize("pattern", ["", "**/*.parquet", "*"])
def test_a_folder_gives_every_row_with_its_exact_text(load, workspace, tmp_path, pattern):
    load(write_folder(tmp_path / "events") / pattern)
    assert workspace.sql("select n, account from t order by n").fetchall() == ROWS


def test_the_advice_for_a_folder_of_text_reaches_every_file(load, tmp_path):
    (tmp_path / "logs/old").mkdir(parents=True)
    (tmp_path / "logs/a.tsv").write_text("id\tn\na\t1\n")
    (tmp_path / "logs/old/b.tsv").write_text("id\tn\nb\t2\n")
    with pytest.raises(CoveyError, match="is a folder") as refusal:
        load(tmp_path / "logs")
    assert load(tmp_path / str(refusal.value).split("'")[1]).rows == [("a", 1), ("b", 2)]


@pytest.mark.parametrize("name", LOGS)
@pytest.mark.parametrize(
    "given", ["", "t", "t/data/day=1", "t/data/day=1/a.parquet", "**/*.parquet"]
)
def test_a_table_with_a_log_is_refused_by_name(load, tmp_path, name, given):
    logged_table(tmp_path / "t", name)
    # From above, the files of Iceberg's log make it a folder of mixed files.
    refusal = f"t is an? {name} table" + "|is a folder" * (not given)
    if (name, given) == ("Delta", "t"):  # Its log is read, and this one is empty.
        pytest.importorskip("deltalake")
        refusal = "t: "
    with pytest.raises(CoveyError, match=refusal):
        load(tmp_path / given)


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("jdbc:postgresql://db.invalid/shop?password=hunter2", "Give it as postgresql://USER"),
        ("mysql+pymysql://ann:hunter2@db.invalid/shop", "MySQL"),
        ("jdbc:sqlserver://db.invalid;password=hunter2", "SQL Server"),
        ("sqlite:///hunter2.db", "SQLite"),
        ("host=db.invalid dbname=shop password=hunter2", "address of a database"),
        ("https://ann:hunter2@files.invalid/a.csv", "not a local file"),
    ],
)
def test_an_address_is_named_and_never_repeated(workspace, address, name):
    for attempt in (workspace.load, workspace.clusters):
        with pytest.raises(CoveyError, match=name) as refusal:
            attempt("m", address)
        assert "hunter2" not in str(refusal.value)


def test_a_database_among_files_is_named(load, tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as lite:
        lite.execute("create table t (a)")
    duckdb.connect(tmp_path / "b.db").close()
    with pytest.raises(CoveyError, match="is a SQLite database"):
        load(tmp_path / "a*.db")
    with pytest.raises(CoveyError, match="is a SQLite database"):
        load(gzip.compress((tmp_path / "a.db").read_bytes()))
    with pytest.raises(CoveyError, match="is a DuckDB database"):
        load(tmp_path / "b*.db")
    assert load("id,name,DUCK\n1,2,3\n").rows == [(1, 2, 3)]


def test_naming_the_workspace_as_a_file_leaves_it_locked(tmp_path):
    path = tmp_path / "shop.duckdb"
    with covey.connect(path) as workspace:
        with pytest.raises(CoveyError, match="is a DuckDB database"):
            workspace.load("t", tmp_path / "*.duckdb")
        opening = [sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])", path]
        assert "lock" in subprocess.run(opening, capture_output=True, text=True).stderr
