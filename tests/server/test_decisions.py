"""Checks, labels, the log and the metrics over HTTP, and decisions while commands run."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support import rows, value


def post(client, id, model="fraud", route="rows", **more):
    order = {"id": id, "placed": "2025-01-02", "card": "card1", **more}
    return client.post(f"/api/{model}/{route}", json=order).raise_for_status().json()


def metrics(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


@pytest.mark.core
def test_the_log_and_the_metrics_have_what_was_answered(shop, serve):
    client = serve()
    assert post(client, 21, route="check") == post(client, 21)
    assert [post(client, id)["decision"] for id in (21, 22, 21)] == ["allow", "halt", "halt"]
    assert client.post("/api/fraud/rows", json={"id": "x"}).status_code == 422
    assert metrics(client)["covey_fold_lag_seconds", "fraud"] > 0

    logged = client.get("/api/fraud/decisions?sort=decided_at").json()

    # The first repeat was told what the log has already.
    assert [(row["record_id"], row["size"]) for row in logged] == [(21, 2), (22, 3), (21, 3)]
    assert (logged[1]["rule"], logged[1]["card_count"], logged[1]["root_id"]) == ("size >= 3", 1, 1)
    found = metrics(client)
    outcomes = {key[2]: count for key, count in found.items() if key[0] == "covey_decisions_total"}
    assert outcomes == {"allow": 1, "halt": 1, "repeat": 2, "refused": 1}
    assert found["covey_decision_seconds_count", "fraud"] == 5
    assert (found["covey_fold_lag_seconds", "fraud"], found["covey_queue_length",]) == (0, 0)
    for id in (1, 21):
        client.delete(f"/api/fraud/rows/{id}").raise_for_status()
    assert rows(shop, "select record_id, root_id from fraud.decisions") == [(22, None)]
    of_all = "select model, record_id, root_id, size, figures from covey.decisions"
    assert rows(shop, of_all) == [("fraud", "22", None, 3, {"card_count": 1, "email_count": 1})]


@pytest.mark.parametrize(
    ("label", "time", "stored"),
    [
        ("false", "null::timestamp", (True, datetime(2025, 1, 2))),
        ("0", "1735689600000", (1, 1_735_776_000_000)),
        ("'no'", "'2025-01-01T00:00:00Z'", ("true", "2025-01-02 00:00:00")),
    ],
)
def test_a_label_counts_from_the_next_decision_on(shop, serve, label, time, stored):
    shop.sql(f"create table t as select *, {label} as is_bad, {time} as found from orders")
    given = {"id": "id", "time": "placed", "keys": ["card"], "halt": ["known_fraud > 0"]}
    shop.rings("m", "t", label="is_bad", label_time="found", **given)
    client = serve()
    assert post(client, 21, "m")["decision"] == "allow"

    client.post("/api/m/labels", json={"record_id": 21, "label": True}).raise_for_status()

    assert post(client, 22, "m")["decision"] == "halt"
    assert post(client, 21, "m")["is_new"] is False  # Although it now has another label.
    assert client.get("/api/m/rings?ring_id=1").json()[0]["known_fraud"] == 1
    assert rows(shop, "select is_bad, found from t where id = 21") == [stored]
    refused = [
        client.post(f"/api/{model}/labels", json=body).status_code
        for model, body in (
            ("m", {"record_id": 99, "label": True}),
            ("m", {"record_id": 1, "label": "yes"}),
            ("m", {"record_id": 1, "label": True, "time": "soon"}),
            ("fraud", {"record_id": 1, "label": True}),
        )
    ]
    assert refused == [404, 422, 422, 409]


def test_decisions_go_on_during_the_refresh_of_another_model_on_their_table(shop, serve):
    client, has_started, may_end = serve(), threading.Event(), threading.Event()

    def refresh():
        with client.service.command(writes=True) as workspace:
            workspace.progress = lambda _: has_started.set() or may_end.wait(60)
            workspace.refresh("people", full=True)

    with ThreadPoolExecutor(1) as pool:
        refreshing = pool.submit(refresh)
        try:
            assert has_started.wait(60)
            assert post(client, 21, email="new")["size"] == 2
            assert len(client.get("/api/fraud/ring_of?record_id=21").json()) == 2
        finally:
            may_end.set()
        refreshing.result()
    assert len(client.get("/api/people/cluster_of?id=new").json()) == 3
    assert value(shop, "select count(*) - count(distinct run_id) from covey.runs") == 0


def test_what_a_command_changes_is_served_at_once(shop, serve, tmp_path):
    client = serve()
    assert post(client, 21)["decision"] == "allow"
    (tmp_path / "more.csv").write_text("id,placed,card\n30,2025-01-02,card1\n")
    with client.service.command(writes=True) as workspace:
        workspace.load("orders", tmp_path / "more.csv", append=True)
    assert post(client, 22)["size"] == 4
    with client.service.command(writes=True) as workspace:
        workspace.set("fraud", measure="spent=sum(amount)")
        workspace.rings("cards", "orders", id="id", keys=["card"])
        workspace.drop("people")
    assert post(client, 23, amount=2)["spent"] == 3.5
    assert post(client, 24, "cards")["size"] == 6
    assert client.post("/api/people/rows", json={"card": "x"}).status_code == 404
    spent = [row["spent"] for row in client.get("/api/fraud/decisions?sort=record_id").json()]
    assert spent == [None, None, 3.5]


def test_past_its_memory_a_model_says_so_and_takes_the_slow_path(shop, serve, monkeypatch, caplog):
    monkeypatch.setattr("covey.catalog.database.memory_limit", lambda _: 100_000)
    client = serve()
    assert "fraud takes the slow path, because its index needs 2 MB, which is past" in caplog.text
    assert post(client, 21, route="check") == post(client, 21)
    assert (post(client, 22)["decision"], post(client, 23, "people")["size"]) == ("halt", 2)
    assert metrics(client)["covey_index_bytes", "fraud"] == 0
    assert len(client.get("/api/fraud/ring_of?record_id=23").json()) == 4
    assert value(shop, "select count(*) from fraud.decisions") == 2


def test_a_refresh_that_finds_no_new_file_leaves_the_index_in_use(workspace, serve, tmp_path):
    (tmp_path / "a.csv").write_text("id,placed,card\n1,2025-01-01,card1\n")
    workspace.load("orders", str(tmp_path / "*.csv"), follow=True)
    workspace.rings("fraud", "orders", id="id", keys=["card"])
    client = serve()
    model = client.service.receiver.models["fraud"]
    index, sizes = model.index, []
    for id in (2, 3):
        assert [run["mode"] for run in client.post("/api/refresh").json()] == ["fresh"]
        sizes.append(post(client, id)["size"])
    assert model.index is index
    (tmp_path / "b.csv").write_text("id,placed,card\n9,2025-01-01,card1\n")
    client.post("/api/refresh").raise_for_status()
    assert [*sizes, post(client, 4)["size"]] == [2, 3, 5]


def test_rows_that_come_during_a_command_do_not_make_a_model_stale(shop, serve):
    client = serve()
    with client.service.command(writes=False) as workspace:
        post(client, 21)
        assert [model.state for model in workspace.status().models] == ["fresh", "fresh"]
        assert len(workspace.evaluate("fraud", "card").fetchall()) == 1
