"""Followed tables of PostgreSQL, SQLite and Delta, from the command line."""

import json
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import pyarrow as pa
import pytest

from postgres import PASSWORD

ANN = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
BOB = "b0eebc99-9c0b-4ef8-bb6d-6bb9bd380a22"
either_way = pytest.mark.parametrize("cursor", [[], ["--cursor", "id"]], ids=["whole", "cursor"])


@pytest.fixture
def run(cli):
    """Runs a command on w.duckdb, and returns all that it said. None may print the password."""

    def run(command, *arguments, status=0):
        outcome = cli(command, *([] if command == "apply" else ["w.duckdb"]), *arguments)
        said = outcome.out + outcome.err
        assert outcome.status == status, said
        assert PASSWORD not in said
        return said

    return run


@pytest.fixture
def rows(cli):
    def rows(query="select id from logins order by id"):
        found = json.loads(cli("query", "w.duckdb", query, "--format", "json").out)
        return [value for row in found for value in row.values()]

    return rows


@pytest.fixture
def shop(postgres, monkeypatch):
    postgres.psql(
        f"""
        create table logins (id int, "Person" uuid, cookie text);
        insert into logins values (1, '{ANN}', 'c1'), (2, '{BOB}', 'c2')
        """
    )
    monkeypatch.setenv("SHOP_DB", postgres.url)
    monkeypatch.delenv("PGPASSWORD", raising=False)
    return postgres


@pytest.fixture
def lite(cli):
    """Runs SQL in app.db, which starts with two logins."""
    pytest.importorskip("adbc_driver_sqlite")

    def lite(sql):
        with closing(sqlite3.connect("app.db")) as connection:
            connection.executescript(sql)

    lite("create table logins (id, code); insert into logins values (1, 7), (2, 8)")
    return lite


def follow_advice(cli, said):
    command = said.rpartition("covey load")[2].splitlines()[0]
    assert cli("load", *shlex.split(command)).status == 0


@either_way
def test_an_erased_uuid_stays_out_of_every_later_pull(run, rows, shop, cursor):
    run("load", "logins", "${SHOP_DB}", "--follow", *cursor)
    run("clusters", "people", "--from", "logins", "--key", "Person", "--key", "cookie")
    run("erase", "people", ANN)
    shop.psql(f"insert into logins values (3, '{BOB}', 'c3'), (4, '{ANN}', 'c4')")
    assert "with an erased ID" in run("refresh")
    assert rows("select id from people.members order by id") == [BOB, "c2", "c3"]
    run("load", "logins", "${SHOP_DB}", "--follow", "--replace", *cursor)
    assert rows() == [2, 3]


@either_way
def test_a_pull_of_nothing_new_records_nothing(run, rows, shop, cursor):
    run("load", "logins", "${SHOP_DB}", "--follow", *cursor)
    assert "arning" not in run("refresh")
    assert rows("select rows from covey.loads") == [2]


@either_way
def test_an_export_has_no_password_and_gives_the_same_rows(run, rows, shop, monkeypatch, cursor):
    monkeypatch.setenv("SHOP_PASSWORD", PASSWORD)
    sources = {
        "logins": "${SHOP_DB}",
        "named": shop.url.replace(PASSWORD, "${SHOP_PASSWORD}"),
        "written": shop.url,
    }
    for name, source in sources.items():
        run("load", name, source, "--follow", *cursor)
    Path("covey.toml").write_text(run("export"))
    assert PASSWORD.encode() not in Path("w.duckdb").read_bytes()
    assert "PGPASSWORD" in run("refresh", status=2)
    Path("w.duckdb").unlink()
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    run("apply")
    assert "Nothing to do" in run("apply")
    assert [rows(f"select id from {name} order by id") for name in sources] == [[1, 2]] * 3


@either_way
@pytest.mark.parametrize("change", ["drop cookie", "alter cookie type int using 1"])
def test_the_advice_for_a_changed_column_keeps_the_table_followed(
    cli, run, rows, shop, monkeypatch, cursor, change
):
    monkeypatch.setenv("SHOP_PASSWORD", PASSWORD)
    run("load", "logins", shop.url.replace(PASSWORD, "${SHOP_PASSWORD}"), "--follow", *cursor)
    shop.psql(f"insert into logins values (3); alter table logins {change}")
    said = run("refresh", status=2)
    assert '"cookie"' in said
    assert rows("select cookie from logins order by id") == ["c1", "c2"]
    follow_advice(cli, said)
    shop.psql("insert into logins values (4)")
    run("refresh")
    assert rows() == [1, 2, 3, 4]


@either_way
def test_after_a_dropped_connection_the_next_pull_gets_each_row_once(run, rows, shop, cursor):
    shop.psql(
        """
        create table faults (id int);
        create function cookie_of(n int) returns text stable language sql as $$
            select pg_terminate_backend(pg_backend_pid())::text from faults where id = n
        $$;
        create view shaky as select id, coalesce(cookie_of(id), cookie) as cookie from logins
        """
    )
    run("load", "logins", "${SHOP_DB}", "--table", "shaky", "--follow", *cursor)
    shop.psql(
        """
        insert into logins select i, null, repeat('x', 1000) from generate_series(3, 9000) as i;
        insert into faults values (8000)
        """
    )
    assert "the connection was lost" in run("refresh", status=2)
    assert rows() == [1, 2]
    run("refresh", "--no-pull")
    shop.psql("delete from faults")
    run("refresh")
    assert rows() == list(range(1, 9001))


@pytest.mark.parametrize("command", ["refresh", "apply"])
def test_a_missing_variable_or_wrong_password_is_named(run, rows, shop, monkeypatch, command):
    run("load", "logins", "${SHOP_DB}", "--follow", "--cursor", "id")
    Path("covey.toml").write_text(run("export"))
    shop.psql("insert into logins values (3)")
    monkeypatch.delenv("SHOP_DB")
    assert "SHOP_DB is not set" in run(command, status=2)
    monkeypatch.setenv("SHOP_DB", shop.url.replace(PASSWORD, f"{PASSWORD}x"))
    assert "password authentication failed" in run(command, status=2)
    monkeypatch.setenv("SHOP_DB", shop.url)
    run(command)
    assert rows() == [1, 2, 3]


def test_a_cursor_that_started_again_is_warned_of(cli, run, rows, shop):
    run("load", "logins", "${SHOP_DB}", "--follow", "--cursor", "id")
    shop.psql("truncate logins")
    assert "arning" not in run("refresh")
    shop.psql("insert into logins values (1, null, 'again')")
    said = run("refresh")
    assert "less than" in said
    follow_advice(cli, said)
    assert rows("select cookie from logins") == ["again"]


@either_way
def test_a_sqlite_column_takes_the_type_that_new_values_need(run, rows, lite, cursor):
    run("load", "logins", "app.db", "--follow", *cursor)
    lite("insert into logins values (3, '007')")
    assert '"code"' in run("refresh")
    assert rows("select code from logins order by id") == ["7", "8", "007"]


@either_way
@pytest.mark.parametrize("command", ["refresh", "apply"])
def test_a_database_file_that_is_gone_is_named(run, rows, lite, cursor, command):
    run("load", "logins", "app.db", "--follow", *cursor)
    Path("covey.toml").write_text(run("export"))
    lite("insert into logins values (3, 9)")
    Path("app.db").rename("away.db")
    assert "app.db" in run(command, status=2)
    Path("away.db").rename("app.db")
    run("refresh")
    assert rows() == [1, 2, 3]


@either_way
def test_a_delta_table_is_followed_through_its_versions(run, rows, cursor):
    deltalake = pytest.importorskip("deltalake")
    deltalake.write_deltalake("lake", pa.table({"id": [1, 2]}))
    run("load", "logins", "lake", "--follow", *cursor)
    deltalake.write_deltalake("lake", pa.table({"id": [3]}), mode="append")
    deltalake.DeltaTable("lake").delete("id = 1")
    deltalake.DeltaTable("lake").optimize.compact()
    run("refresh")
    assert rows() == ([1, 2, 3] if cursor else [2, 3])
