"""`covey serve` as a process: its lock, and its ends."""

import random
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


@pytest.mark.seeds
def test_sigkill_loses_no_acknowledged_row_and_no_id(path, seed):
    """A reader keeps folds running, so the kill may come in a decision, in a fold, or in both."""
    draw, given = random.Random(seed), {}
    last = draw.randrange(20, 120)

    def stream(first):
        with suppress(httpx.TransportError):
            for id in range(first, first + 400, 2):
                pair = [{"id": id, "card": id % 397}, {"id": id + 1, "card": id % 397}]
                answers = client.post("/api/fraud/rows", json=pair).raise_for_status().json()
                given[id] = answers[0]["ring_id"]
                if len(given) >= last:
                    server.kill()

    def read():
        with suppress(httpx.TransportError):
            while True:
                for id in [*given][-1:]:
                    ring = client.get(f"/api/fraud/ring_of?record_id={id}").json()
                    assert given[id] == ring[0]["ring_id"]

    with started(path) as (server, client), ThreadPoolExecutor(5) as pool:
        reader = pool.submit(read)
        list(pool.map(stream, [1000, 2000, 3000, 4000]))
        assert server.wait() == -signal.SIGKILL
        reader.result()

    with covey.connect(path, read_only=bool(seed % 2)) as workspace:
        stored = dict(rows(workspace, "select id, card from orders"))
        assert len(given) >= last
        assert all(id ^ 1 in stored for id in stored)  # No request is there by half.
        rings = dict(rows(workspace, "select record_id, ring_id from fraud.records"))
        assert given.items() <= rings.items()
        assert len({(stored[id], rings[id]) for id in stored}) == len({*stored.values()})
        assert len({*rings.values()}) == len({*stored.values()})
        logged = rows(workspace, "select record_id, ring_id from fraud.decisions")
        assert sorted(logged) == sorted(item for item in rings.items() if item[0] >= 1000)
        assert workspace.status().models[0].state == "fresh"


def test_a_server_that_cannot_start_says_why(path, cli, monkeypatch):
    monkeypatch.delenv("COVEY_TOKEN", raising=False)
    assert "There is no workspace" in cli("serve", "missing.duckdb").err
    assert "needs a token" in cli("serve", "missing.duckdb", "--host", "0.0.0.0").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve", path, "--port", taken.getsockname()[1])
    assert (outcome.status, "is in use" in outcome.err) == (2, True)
