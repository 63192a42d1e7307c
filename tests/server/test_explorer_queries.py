"""The queries behind the explorer, against the stored results."""

import gzip
from random import Random

import pytest

import covey
from covey.server import queries
from support import rows


def asked(client, path, **given):
    response = client.get(f"/explore/{path}", params=given)
    assert response.status_code == 200, response.text
    return response.json()["rows"]


@pytest.mark.parametrize("kind", ["rings", "clusters"])
def test_search_finds_a_number_any_spelling_and_a_start(workspace, serve, kind):
    workspace.sql(
        "create table t as from (values (7, 'Ann.Lee@gmail.com', '(415) 555-2671'), "
        "(8, 'bo%@example.com', 'unknown')) t(n, email, phone)"
    )
    options = {"keys": ["email", "phone"], "clean": ["email=email", "phone=phone:US"]}
    workspace.define(kind, "m", "t", **options | ({"id": "n"} if kind == "rings" else {}))
    client = serve()
    for text, found in {
        "#2": [(None, True)],
        "ANNLEE+x@gmail.com": [("annlee@gmail.com", True)],
        "415.555.2671": [("+14155552671", True)],
        "(415) 55": [("+14155552671", False)],
        "BO%": [("bo%@example.com", False)],
        "%": [],
        "9" * 30: [],
    }.items():
        assert [(r["value"], r["is_whole"]) for r in asked(client, "m/holders", id=text)] == found


@pytest.mark.seeds
def test_a_clusters_rows_and_profile_are_the_stored_ones(workspace, serve, seed):
    """The source reads a table that is named like a part of the query."""
    random = Random(seed)
    workspace.sql("create table members (n int, card text, email text)")
    for n in range(30):
        card = random.choice([None, "unknown", *(f"c{i}" for i in range(9))])
        email = random.choice([None, *(f"{u}{i}@x.org" for u in "uU" for i in range(9))])
        workspace.sql("insert into members values (?, ?, ?)", [n, card, email])
    options = {"keys": ["email", "card"], "clean": ["email=email"], "profile": ["n=sum"]}
    workspace.clusters("m", "select * from members", **options)
    workspace.split("m", *rows(workspace, "select id_a, id_b from m.links order by all")[0])
    stored = rows(workspace, "select cluster_id, list(n), sum(n) from m.rows group by 1")
    client = serve()
    for group, numbers, total in (row for row in stored if row[0]):
        found = asked(client, "m/rows", group=group)
        assert found[0]["total"] == len(numbers)
        assert {int(row["cells"][0]) for row in found} <= set(numbers)
        assert found[0]["profile"] == [{"column": "n", "rule": "sum", "value": str(total)}]


def test_the_queue_refuses_what_is_no_column_or_number(shop, serve, monkeypatch):
    shop.set("fraud", review=["size >= 1"])
    client = serve()
    for given in [{"sort": "size; drop table orders"}, {"measure": "size", "least": "1 or true"}]:
        assert client.get("/explore/fraud/cases", params=given).status_code == 422
    assert len(client.get("/explore/fraud/cases.csv").text.splitlines()) == 21
    monkeypatch.setattr(queries, "MAX_EXPORTED_ROWS", 19)
    assert client.get("/explore/fraud/cases.csv").status_code == 413
    assert "--arrivals" in client.get("/api/fraud/backtest").json()["error"]


def test_a_foreign_page_can_give_no_verdict(shop, serve):
    verdict = b'{"ring_id": 1, "verdict": "clear"}'
    client = serve()
    for origin in ("http://other.example", "null"):
        headers = {"Origin": origin, "Content-Type": "text/plain"}
        assert (
            client.post("/api/fraud/reviews", content=verdict, headers=headers).status_code == 403
        )
    assert client.get("/api/fraud/reviews").json() == []


def test_every_query_reads_a_workspace_of_the_first_release(fixtures, tmp_path, serving):
    sample = fixtures / "workspaces" / "format-0001.duckdb.gz"
    (tmp_path / "old.duckdb").write_bytes(gzip.decompress(sample.read_bytes()))
    with covey.connect(tmp_path / "old.duckdb") as workspace, serving(workspace) as client:
        for model in client.get("/explore").json()["models"]:
            offered = queries.offered(model["kind"]) if model["page"] == "groups" else {}
            for name in offered:
                given = {p.name: 1 for p in offered[name] if p.required or p.name in ("id", "to")}
                asked(client, f"{model['name']}/{name}", **given)
