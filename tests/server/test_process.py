"""`covey serve` as a process: its lock, and its ends."""

import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import pytest

import covey
from serving import started
from support import rows


@pytest.fixture
def path(tmp_path):
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        workspace.sql("create table orders as select n as id, n as card from range(200) t(n)")
        workspace.rings("fraud", "orders", id="id", keys=["card"])
    return tmp_path / "shop.duckdb"


def test_sigkill_loses_no_acknowledged_row(path):
    acknowledged = []

    def stream(first):
        with suppress(httpx.TransportError):
            for id in range(first, first + 100, 2):
                pair = [{"id": id, "card": id % 97}, {"id": id + 1, "card": id % 97}]
                client.post("/api/fraud/rows", json=pair).raise_for_status()
                acknowledged.append(id)
                if len(acknowledged) >= 15:
                    server.kill()

    with started(path) as (server, client), ThreadPoolExecutor(4) as pool:
        list(pool.map(stream, [1000, 2000, 3000, 4000]))
        assert server.wait() == -signal.SIGKILL

    with covey.connect(path) as workspace:
        stored = dict(rows(workspace, "select id, card from orders where id >= 1000"))
        assert len(acknowledged) >= 15
        assert set(acknowledged) <= stored.keys()
        assert all(id ^ 1 in stored for id in stored)  # No request is there by half.
        roots = dict(
            rows(workspace, "select record_id, root_id from fraud.records where record_id >= 1000")
        )
        assert roots == stored
        assert workspace.status().models[0].state == "fresh"


def test_a_server_that_cannot_start_says_why(path, cli, monkeypatch):
    monkeypatch.delenv("COVEY_TOKEN", raising=False)
    assert "There is no workspace" in cli("serve", "missing.duckdb").err
    assert "needs a token" in cli("serve", "missing.duckdb", "--host", "0.0.0.0").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve", path, "--port", taken.getsockname()[1])
    assert (outcome.status, "is in use" in outcome.err) == (2, True)
