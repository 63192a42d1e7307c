"""Result tables, scores and overrides over HTTP."""

import pytest

from covey.server import limits
from support import insert, rows


@pytest.fixture
def client(shop, serve):
    insert(shop, "orders", [(21, "2025-01-02", "card1", "=1+1", None)])
    shop.refresh()
    return serve()


def refusal(response):
    return response.status_code, response.json()["field"]


def test_a_result_is_filtered_sorted_and_paged(client):
    def ids(query):
        return [row["id"] for row in client.get(f"/api/people/rows?{query}").json()]

    assert ids("card=card1&sort=-id") == [21, 1]
    assert ids("card=card1&card=card3&sort=card&sort=-placed&limit=2&offset=1") == [1, 3]
    assert ids("amount=") == [21]
    assert ids("amount=4.5&where.placed=2025-01-01T00:03:00Z") == [3]
    assert ids("card=' or true --") == []
    pages = [ids(f"sort=card&limit=4&offset={offset}") for offset in range(0, 24, 4)]
    assert sorted(id for page in pages for id in page) == list(range(1, 22))
    assert client.get("/api/fraud/changes").json()[0]["event"] == "grown"


def test_csv_is_safe_in_a_spreadsheet(client):
    response = client.get("/api/people/members?cluster_id=1&sort=id&format=csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert response.text == "id,id_type,cluster_id\n'=1+1,email,1\ncard1,card,1\nmail1,email,1\n"


def test_a_bad_question_names_its_part(client, monkeypatch):
    for query, expected in {
        "sise=1": (422, "sise"),
        "sort=sise": (422, "sort"),
        "size=1.5": (422, "size"),
        "first_time=soon": (422, "query"),
        "format=xml": (422, "format"),
        "limit=10001": (413, "limit"),
    }.items():
        assert refusal(client.get(f"/api/fraud/rings?{query}")) == expected
    assert refusal(client.get("/api/fraud/_members")) == (404, "macro")
    monkeypatch.setattr(limits, "MAX_RESULT_ROWS", 3)
    for format in ("json", "csv"):
        assert refusal(client.get(f"/api/fraud/rings?format={format}")) == (413, "limit")


def test_a_model_is_scored(client):
    scores = client.get("/api/people/evaluate?truth=card").json()
    assert scores == {"precision": 1, "recall": 1, "f1": 1, "bcubed_f1": 1}
    assert refusal(client.get("/api/people/evaluate?truth=cart")) == (422, "truth")


def test_overrides_are_made_honoured_by_live_rows_and_withdrawn(client, shop):
    split = {"action": "split", "id_a": "mail2", "id_b": "mail3", "note": "Flatmates"}
    assert client.post("/api/people/overrides", json=split).json()["override_id"] == 1
    assert client.post("/api/people/rows", json={"card": "card2", "email": "mail3"}).is_success
    apart = "select count(distinct cluster_id) from people.members where id in ('mail2', 'mail3')"
    assert rows(shop, apart) == [(2,)]
    assert [o["note"] for o in client.get("/api/people/overrides").json()] == ["Flatmates"]
    for change, expected in [
        ({"action": "join"}, (409, "action")),
        ({"action": "cut"}, (422, "action")),
        ({"id_b": "nobody"}, (422, "id_b")),
        ({"id_b": None}, (422, "id_b")),
        ({"type_a": "card"}, (422, "type_a")),
        ({"notes": ""}, (422, "notes")),
    ]:
        assert refusal(client.post("/api/people/overrides", json=split | change)) == expected
    assert refusal(client.post("/api/fraud/overrides", json=split)) == (409, "model")
    assert client.delete("/api/people/overrides/1").json()["run"]["mode"] == "incremental"
    assert rows(shop, apart) == [(1,)]
    assert refusal(client.delete("/api/people/overrides/1")) == (404, "override_id")


def test_a_review_closes_a_case(client):
    ring = client.post("/api/fraud/rows", json={"id": 22, "card": "card1"}).json()["ring_id"]
    assert [case["ring_id"] for case in client.get("/api/fraud/cases?status=open").json()] == [ring]
    review = {"ring_id": ring, "verdict": "clear", "note": "A family"}
    assert client.post("/api/fraud/reviews", json=review).json()["records"] == 3
    assert [case["status"] for case in client.get("/api/fraud/cases").json()] == ["clear"]
    for change, expected in [
        ({"ring_id": 999}, (404, "ring_id")),
        ({"ring_id": 1.5}, (422, "ring_id")),
        ({"verdict": "bad"}, (422, "verdict")),
    ]:
        assert refusal(client.post("/api/fraud/reviews", json=review | change)) == expected
