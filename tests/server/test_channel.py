"""Commands against a workspace that a server holds."""

import os
import signal
import socket
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

import covey
from covey import caller
from covey.cli.channel import client as channel
from covey.sources.databases import postgres_connection
from covey.sources.selects import for_caller
from serving import started

ENDLESS = "select sum(hash(n)) from range(1000000000000) t(n)"


def make(folder):
    folder.mkdir(parents=True)
    with covey.connect(folder / "shop.duckdb") as workspace:
        workspace.sql("create table orders as select n as id, n // 2 as card from range(20) t(n)")
        workspace.rings("fraud", "orders", id="id", keys=["card"])
    return folder / "shop.duckdb"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """Its path is longer than a socket's may be."""
    path = make(tmp_path_factory.mktemp("served") / ("deep" * 40))
    with started(path) as (server, client):
        client.path, client.server = path, server
        yield client


def process(*words, **options):
    command = [sys.executable, "-m", "covey", *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_commands_do_as_they_do_without_a_server(served, cli, tmp_path, monkeypatch):
    def play(folder, database):
        folder.mkdir()
        monkeypatch.chdir(folder)
        monkeypatch.setenv("DROPS", str(folder))
        Path("shop.duckdb").symlink_to(database)
        Path("pairs.csv").write_text("a,b\nx,y\ny,z\n")
        outcomes = [
            cli(command, "shop.duckdb", *rest)
            for command, *rest in [
                ["load", "pairs", "pairs.csv"],
                ["load", "more", "${DROPS}/pairs.csv", "--follow", "-q"],
                ["load", "none", "missing.csv"],
                ["query", "copy pairs to 'pairs.parquet'"],
                ["query", "from read_parquet(['pairs.parquet', 'pairs.parquet'])"],
                ["clusters", "people", "--from", "from 'pairs.parquet'", "-q"],
                ["set", "people", "--no-such-flag"],
                ["refresh", "people", "--publish", "out"],
                ["query", "from people.members order by id", "-o", "members.csv"],
                ["query", "select 'é' as text from range(1001)"],
                ["query", "attach 'side.duckdb'; set threads = 7; begin"],
                [
                    "query",
                    "select count(*), current_setting('threads') = 7 from duckdb_databases",
                ],
                ["query", "from nowhere"],
                ["drop", "people"],
            ]
        ]
        said = [(o.status, o.out.replace(str(folder), ""), o.err) for o in outcomes]
        return [*said, sorted(Path().iterdir()), Path("members.csv").read_text()]

    alone = play(tmp_path / "alone", make(tmp_path / "other"))
    assert [status for status, *_ in alone[:-2]] == [0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 0, 0, 2, 0]
    assert play(tmp_path / "through", served.path) == alone


def test_pipes_are_the_callers_and_a_slow_one_holds_up_no_decision(served, cli):
    read, write = os.pipe()
    words = ["load", served.path, "piped", "-", f"/dev/fd/{read}"]
    with process(*words, stdin=subprocess.PIPE, pass_fds=[read]) as load:
        os.close(read)
        load.stdin.write(b"a,b\n" + b"1,2\n" * 50_000)  # More than a pipe holds: it is being read.
        assert served.post("/api/fraud/rows", json={"id": 100, "card": 1}).json()["size"] == 3
        os.write(write, b"a,b\n3,4\n")
        os.close(write)
        assert load.communicate()[0] == b"piped: 50,001 rows loaded\n"
    assert cli("query", served.path, "select sum(b) from piped").out.split()[-1] == "100004"


def test_callers_that_stall_hold_up_nobody(served, cli):
    sql = "create table stalled (n int); select n, md5(n::varchar) from range(300000) t(n)"
    with (
        channel.connect(served.path) as silent,
        process("query", served.path, sql, "--format", "csv") as unread,
    ):
        silent.sendall(b'\0{"words"')
        unread.stdout.read(1)
        assert served.post("/api/fraud/rows", json={"id": 101, "card": 2}).json()["size"] == 3
        assert cli("query", served.path, "drop table stalled").status == 0
        unread.stdout.close()  # As `head` does.
        assert (unread.wait(), unread.stderr.read()) == (1, b"")


def test_ctrl_c_undoes_the_command(served, cli, tmp_path):
    sql = f"begin; delete from orders; copy (select 1) to 'begun.csv'; {ENDLESS}"
    with process("query", served.path, sql, cwd=tmp_path) as command:
        wait_for((tmp_path / "begun.csv").exists)
        command.send_signal(signal.SIGINT)
        assert command.wait(60) == 130
    assert served.post("/api/fraud/rows", json={"id": 102, "card": 3}).json()["size"] == 3


def test_only_the_owner_gets_in(served, cli, monkeypatch):
    folder = served.path.with_name("shop.duckdb.channel")
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert "served by another user" in cli("status", served.path).err


def test_python_and_a_second_server_are_told_what_to_do(served, cli):
    with pytest.raises(covey.CoveyError, match=r"covey serve holds .* covey backup"):
        covey.connect(served.path)
    assert str(served.base_url) in cli("serve", served.path).err


def test_a_backup_is_a_whole_workspace(served, cli):
    assert served.post("/api/fraud/rows", json={"id": 103, "card": 4}).json()["size"] == 3
    assert cli("backup", served.path, "copy.duckdb").status == 0
    assert "--replace" in cli("backup", served.path, "copy.duckdb").err
    assert "itself" in cli("backup", served.path, served.path, "--replace").err
    assert [file.name for file in Path().iterdir()] == ["copy.duckdb"]
    with covey.connect("copy.duckdb") as copy:
        assert copy.status().models[0].state == "fresh"
        copy.sql("insert into orders values (104, 4)")
        assert copy.refresh("fraud", pull=False)[0].mode == "incremental"
        assert copy.sql("select count(*) from fraud.ring_of(104)").fetchall() == [(4,)]


def test_a_command_outlives_no_server_and_a_dead_socket_is_replaced(tmp_path, cli):
    path = make(tmp_path / "shop")
    sql = f"copy (select 1) to 'begun.csv'; {ENDLESS}"
    for number, status, words in [
        (signal.SIGKILL, 2, b"ended"),
        (signal.SIGTERM, 130, b"stopping"),
    ]:
        with started(path) as (server, _), process("query", path, sql) as command:
            wait_for(Path("begun.csv").exists)
            server.send_signal(number)
            assert (command.wait(60), words in command.stderr.read()) == (status, True)
            server.wait(60)
        Path("begun.csv").unlink()
        assert cli("status", path).status == 0
    assert (server.returncode, list(path.parent.iterdir())) == (0, [path])


@pytest.fixture
def remote():
    token = caller.current.set(caller.Caller(Path("/it's"), {"PGPASSWORD": "a&b", "PGUSER": "bo"}))
    yield
    caller.current.reset(token)


def test_files_that_sql_writes_are_put_in_the_callers_folder(remote):
    assert for_caller("copy t to 'a''.csv'") == "copy t to '/it''s/a''.csv'"
    assert for_caller("attach if not exists 'b'") == "attach if not exists '/it''s/b'"
    for same in ["attach ':memory:'", "set x to 'a'", "a similar to 'b'", "select 'to ''a'''"]:
        assert for_caller(same) == same


def test_postgres_gets_the_callers_variables_where_the_url_is_silent(remote):
    url = postgres_connection._url("postgresql://ann@db/shop")
    assert ("&password=a%26b" in url, "user=" in url) == (True, False)


def test_a_client_that_stalls_over_http_is_dropped(shop, serve, monkeypatch):
    monkeypatch.setattr("covey.server.limits.MAX_STALL_SECONDS", 0.1)
    client = serve()
    head = b"POST /api/fraud/rows HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{"
    for sent in [b"", head[:20], head]:
        with socket.create_connection(("127.0.0.1", client.base_url.port), 30) as stalled:
            stalled.sendall(sent)
            assert client.get("/healthz").json() == {"status": "ok"}
            assert stalled.recv(1) == b""


def test_the_read_token_changes_nothing(shop, serve):
    client = serve(token="w" * 16, read_token="r" * 16)
    assert [client.get(path).status_code for path in ("/healthz", "/api/models")] == [200, 401]
    client.headers["Authorization"] = "Bearer " + "r" * 16
    assert client.get("/api/fraud/rings").status_code == 200
    assert client.post("/api/fraud/check", json={"id": 50}).status_code not in (401, 403)
    for route in ["POST /api/fraud/rows", "POST /api/refresh", "DELETE /api/fraud/rows/check"]:
        assert client.request(*route.split(), json={"id": 50}).status_code == 403
    client.headers["Authorization"] = "Bearer " + "w" * 16
    assert client.post("/api/fraud/rows", json={"id": 50}).json()["is_new"]
