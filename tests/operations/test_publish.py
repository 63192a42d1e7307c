"""Publications, as the clients of BI tools read them."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pandas as pd
import pytest

import covey
from covey.demo import build_demo
from covey.errors import CoveyError
from covey.kinds import NAMES
from covey.operations.publish import folder as folders
from covey.runtime import definitions
from source_columns import add_extras, every_type
from support import insert, make_table, rows, value

ALLOWED_TYPES = {"VARCHAR", "INTEGER", "BIGINT", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMP"}
COLUMNS = """
    select schema_name, table_name, column_name, data_type, comment
    from duckdb_columns()
    where not internal and schema_name not in ('main', 'covey') and table_name[1] <> '_'
    order by 1, 2, column_index
"""
READER = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
for query in sys.stdin:
    print(json.dumps(connection.sql(query).fetchall()), flush=True)
"""
REFLECTION = """
import json, sys, sqlalchemy
engine = sqlalchemy.create_engine(f"duckdb:///{sys.argv[1]}", connect_args={"read_only": True})
inspector = sqlalchemy.inspect(engine)
with engine.connect() as connection:
    count = connection.execute(sqlalchemy.text("select count(*) from people.members")).scalar()
columns = inspector.get_columns("members", "catalog.people")
print(json.dumps({
    "schemas": inspector.get_schema_names(),
    "views": sorted(inspector.get_view_names("catalog.people")),
    "columns": {c["name"]: str(c["type"]) for c in columns},
    "count": count,
}))
"""


@pytest.fixture(scope="session")
def old_python():
    """An interpreter with DuckDB 1.x, as BI tools ship it."""
    if duckdb.__version__.startswith("1."):
        return sys.executable
    python = Path(__file__).resolve().parents[2] / ".venv-duckdb1" / "bin" / "python"
    if not python.exists():
        pytest.skip("there is no environment with DuckDB 1.x")
    return python


@pytest.fixture
def shop(tmp_path):
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        make_table(workspace, "pairs", "a bigint, b bigint", [(1, 2), (2, 3), (7, 8)])
        workspace.clusters("people", "pairs")
        yield workspace


@pytest.fixture
def out(tmp_path):
    return tmp_path / "it's [a] b=c"


def reading(folder):
    return duckdb.connect(folder / "catalog.duckdb", read_only=True)


def files(folder):
    return {
        str(path.relative_to(folder)): (path.stat().st_ino, path.stat().st_mtime_ns)
        for path in [folder / "catalog.duckdb", *folder.glob("*/*.parquet")]
    }


def grow(shop, *pairs):
    insert(shop, "pairs", pairs)
    shop.refresh()


def test_every_result_of_every_kind_is_published_with_plain_types(workspace, out):
    build_demo(workspace, 1)
    withheld = workspace.publish(out).withheld
    expected = [row for row in rows(workspace, COLUMNS) if ".".join(row[:2]) not in withheld]
    assert {column[3] for column in expected} <= ALLOWED_TYPES
    assert all(column[4] for column in expected)
    kinds = dict(rows(workspace, "select name, kind from covey.models"))
    assert set(kinds.values()) == set(NAMES)
    with reading(out) as reader:
        assert rows(reader, COLUMNS) == expected
        comments = {
            row[:2]: row[2]
            for row in rows(reader, "select schema_name, view_name, comment from duckdb_views()")
        }
        published = rows(reader, "select model, result, run_id, row_count from covey.published")
        assert {row[:2] for row in published} == {column[:2] for column in expected}
        for model, name, run_id, count in published:
            digest = f"select count(*), sum(hash(t)) from {model}.{name} as t"
            assert rows(reader, digest) == rows(workspace, digest)
            assert count == rows(workspace, digest)[0][0]
            assert run_id == value(
                workspace, f"select run_id from covey.models where name = '{model}'"
            )
            assert comments[model, name] == definitions.results(kinds[model])[name]["comment"]


def test_an_old_reader_in_another_process_follows_without_reconnecting(shop, out, old_python):
    shop.publish(out)
    command = [old_python, "-c", READER, out / "catalog.duckdb"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as reader:

        def ask(query):
            print(query, file=reader.stdin, flush=True)
            return json.loads(reader.stdout.readline())

        sizes = "select size from people.clusters order by size"
        assert ask("select version()")[0][0].startswith("v1.")
        assert ask(sizes) == [[2], [3]]
        grow(shop, (3, 7))
        assert not shop.publish(out).reconnect
        assert ask(sizes) == [[5]]
        assert ask("select distinct run_id from covey.published") == [[2]]

        # Other types, more columns and another model replace the catalog under the reader.
        shop.clusters("people", "select 'u' || a as a, b, 1 as p from pairs", score="p")
        shop.clusters("others", "pairs")
        assert shop.publish(out).reconnect
        assert ask("select max(id) from people.members") == [["u7"]]
        assert len(ask("from people.links limit 1")[0]) == 6
    with reading(out) as reconnected:
        assert value(reconnected, "select count(*) from others.members") == 5


def test_sqlalchemy_reflects_the_catalog(shop, out, old_python):
    if subprocess.run([old_python, "-c", "import duckdb_engine"], capture_output=True).returncode:
        pytest.skip("duckdb-engine is absent")
    shop.publish(out)
    command = [old_python, "-c", REFLECTION, out / "catalog.duckdb"]
    seen = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    assert "catalog.people" in seen["schemas"]
    assert set(seen["views"]) >= {"clusters", "excluded", "history", "links", "members"}
    assert seen["columns"] == {"id": "BIGINT", "id_type": "VARCHAR", "cluster_id": "BIGINT"}
    assert seen["count"] == 5


def test_pandas_reads_the_newest_file_by_a_fixed_name(shop, out):
    shop.publish(out)
    grow(shop, (8, 9))
    shop.publish(out)
    members = pd.read_parquet(out / "people" / "members.parquet")
    assert members.groupby("cluster_id")["id"].sum().to_dict() == {1: 6, 2: 24}


@pytest.mark.core
@pytest.mark.parametrize("publications", [1, 3])
def test_a_query_under_way_keeps_the_version_that_it_began_with(shop, out, publications):
    shop.publish(out)
    grow(shop, (8, 9))
    shop.publish(out)

    def publish_meanwhile(number: int) -> int:
        for step in range(publications):
            grow(shop, (100 + step, 200 + step))
            shop.publish(out)
        return number

    with reading(out) as reader:
        reader.create_function("meanwhile", publish_meanwhile, side_effects=True)
        query = "select count(id) from people.members where id > (select meanwhile(0))"
        assert value(reader, query) == 6
        assert value(reader, "select count(id) from people.members") == 6 + 2 * publications


def test_a_busy_reader_sees_only_whole_publications(shop, out):
    shop.publish(out)
    seen, done = set(), threading.Event()

    def read(reader):
        while not done.wait(0.002):
            try:
                seen.add(value(reader, "select count(id) from people.members"))
            except duckdb.Error as error:
                seen.add(str(error))

    with reading(out) as reader:
        thread = threading.Thread(target=read, args=[reader])
        thread.start()
        for step in range(5):
            grow(shop, (100 + step, 200 + step))
            shop.publish(out)
        done.set()
        thread.join()
    assert len(seen) > 1
    assert seen <= set(range(5, 16, 2))


def test_only_changed_models_are_rewritten(shop, out):
    shop.clusters("fixed", "select 1 as a, 2 as b")
    assert shop.publish(out).written == ["fixed", "people"]
    before = files(out)
    assert shop.publish(out).unchanged == ["fixed", "people"]
    assert files(out) == before
    grow(shop, (3, 7))
    assert shop.publish(out).written == ["people"]
    changed = {name.split("/")[0] for name, stamp in files(out).items() if stamp != before[name]}
    assert changed == {"people", "covey"}


def test_source_columns_are_published_only_while_they_are_asked_for(shop, out, monkeypatch):
    add_extras(shop, monkeypatch, "select 1 as cluster_id, 'ann@example.com' as email")

    def holds_the_email():
        paths = [path for path in out.rglob("*") if path.is_file()]
        return any(b"ann@example.com" in path.read_bytes() for path in paths)

    assert "people.extras" in shop.publish(out).withheld
    assert not holds_the_email()
    assert shop.publish(out, with_rows=True).withheld == []
    assert holds_the_email()
    assert shop.publish(out, with_rows=True).unchanged == ["people"]
    shop.sql("insert into extra_rows values (2, 'bob@example.com')")  # There is no new run.
    assert shop.publish(out, with_rows=True).written == ["people"]
    with reading(out) as reader:
        assert value(reader, "select max(email) from people.extras") == "bob@example.com"
    shop.publish(out)
    assert not holds_the_email()


@pytest.mark.core
def test_source_columns_of_any_type_keep_their_values(shop, out, monkeypatch):
    add_extras(shop, monkeypatch, every_type())
    shop.publish(out, with_rows=True)
    texts = "select cast(columns(*) as varchar) from people.extras order by 1"
    with reading(out) as reader:
        assert rows(reader, texts) == rows(shop, texts)
        assert value(reader, "select max(huge) from people.extras") == 2**127 - 1


def test_a_source_column_may_have_the_name_of_one_of_the_readers_own(shop, out, monkeypatch):
    add_extras(shop, monkeypatch, "select 7 as File_Index, 'a.csv' as filename")
    shop.publish(out, with_rows=True)
    with reading(out) as reader:
        assert rows(reader, "select file_index, filename from people.extras") == [(7, "a.csv")]


def test_lost_files_are_written_again(shop, out):
    shop.publish(out)
    for lost in ("people/links.parquet", "catalog.duckdb", ".covey/state.json"):
        (out / lost).unlink()
        shop.publish(out)
        assert (out / lost).exists()
    with reading(out) as reader:
        assert value(reader, "select count(*) from people.links") == 3


def test_a_workspace_made_anew_is_published_although_its_run_ids_repeat(out):
    for last in (2, 3):
        with covey.connect() as workspace:
            workspace.clusters("people", f"select 1 as a, {last} as b")
            workspace.publish(out)
    with reading(out) as reader:
        assert value(reader, "select max(id) from people.members") == 3


def test_old_versions_go_once_no_query_can_need_them(shop, out, monkeypatch):
    for step in range(3):
        grow(shop, (100 + step, 200 + step))
        shop.publish(out)
    shop.publish(out)
    assert len(list(out.glob(".covey/retired/people/members/*"))) == 2
    monkeypatch.setattr(folders, "RETIRED_SECONDS", 0)
    shop.publish(out)
    assert len(list(out.glob(".covey/*/people/members/*"))) == 1


def test_a_file_system_without_links_is_published_to(shop, out, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    for step in range(3):
        grow(shop, (100 + step, 200 + step))
        shop.publish(out)
    with reading(out) as reader:
        assert value(reader, "select count(*) from people.members") == 11
    assert len(pd.read_parquet(out / "people" / "members.parquet")) == 11


def test_a_dropped_model_goes_and_the_users_files_stay(shop, out):
    shop.publish(out)
    (out / "people" / "notes.txt").write_text("mine")
    shop.drop("people")
    assert shop.publish(out).removed == ["people"]
    assert [path.name for path in out.rglob("people/*")] == ["notes.txt"]
    with reading(out) as reader:
        assert rows(reader, "select view_name from duckdb_views() where not internal") == [
            ("published",)
        ]
        assert rows(reader, "from covey.published") == []


def test_a_path_prefix_is_for_a_folder_mounted_elsewhere_and_is_remembered(shop, out, tmp_path):
    mount = tmp_path / "mount [x]"
    shop.publish(out, path_prefix=f"{mount}/")
    grow(shop, (3, 7))
    assert not shop.publish(out).reconnect
    out.rename(mount)
    with duckdb.connect() as reader:
        reader.execute(f"attach '{mount}/catalog.duckdb' as bi (read_only)")
        assert rows(reader, "select size from bi.people.clusters") == [(5,)]


@pytest.mark.parametrize("name", ["catalog.duckdb", "people/members.parquet"])
def test_a_users_file_is_never_replaced(shop, out, name):
    (out / name).parent.mkdir(parents=True)
    (out / name).write_text("mine")
    for _ in range(2):
        with pytest.raises(CoveyError, match="Covey did not publish it"):
            shop.publish(out)
    assert (out / name).read_text() == "mine"


def test_a_folder_belongs_to_one_workspace(shop, workspace, out):
    shop.publish(out)
    with pytest.raises(CoveyError, match="Give each workspace its own folder"):
        workspace.publish(out)


def test_a_failure_leaves_the_last_publication(shop, out):
    shop.publish(out)
    before = files(out)
    grow(shop, (3, 7))
    shop.sql("drop table people._members")
    with pytest.raises(CoveyError, match="nothing was published"):
        shop.publish(out)
    assert files(out) == before


def test_refresh_publishes_for_cron(cli, fixtures):
    cli("clusters", "shop.duckdb", "people", "--from", fixtures / "clusters" / "letters.csv")
    assert "people: published" in cli("publish", "shop.duckdb", "bi").out
    cli("query", "shop.duckdb", "insert into people_input values ('A', 'J')")
    with reading(Path("bi")) as reader:
        outcome = cli("refresh", "shop.duckdb", "--publish", "bi", "--quiet")
        assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
        assert rows(reader, "select size from people.clusters") == [(14,)]
    assert "needs --publish" in cli("refresh", "shop.duckdb", "--path-prefix", "/mnt").err
    outcome = cli("publish", "shop.duckdb", "shop.duckdb")
    assert (outcome.status, outcome.err) == (2, "Can't publish to shop.duckdb: Not a directory.\n")
