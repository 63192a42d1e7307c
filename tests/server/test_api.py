"""The routes, on a real server on loopback."""

import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

import covey
from covey import kinds
from covey.catalog import records
from covey.errors import CoveyError
from covey.server import limits
from covey.server.access import Access
from covey.server.explorer import STATIC
from covey.templates import folder
from support import rows, value, wait_until

TOKEN = "a-secret-of-some-length"


@pytest.fixture
def client(shop, serve):
    return serve()


@pytest.fixture(scope="module")
def idle(serving):
    """A server for the requests that change nothing."""
    with covey.connect() as workspace:
        workspace.connection.execute(
            "create table orders as select n as id, if(n > 2, 'hub', 'pair') as card "
            f"from range(1, {limits.MAX_RESULT_ROWS + 4}) t(n)"
        )
        workspace.rings("fraud", "orders", id="id", keys=["card"])
        with serving(workspace) as client:
            yield client


def refusal(response):
    assert response.headers["content-type"] == "application/json"
    assert response.json()["error"]
    return response.status_code, response.json()["field"]


@pytest.mark.core
def test_a_row_gets_its_ring_and_an_array_gets_an_array(client):
    order = {"id": 21, "placed": "2025-01-02T01:00:00+01:00", "card": "card1", "email": "mail2"}
    assert client.post("/api/fraud/rows", json=order).json() == {
        "record_id": 21,
        "ring_id": 1,
        "root_id": 1,
        "size": 3,
        "first_time": "2025-01-01T00:01:00Z",
        "last_time": "2025-01-02T00:00:00Z",
        "card_count": 2,
        "email_count": 2,
        "decision": "halt",
        "rule": "size >= 3",
        "is_new": True,
    }
    answers = client.post("/api/fraud/rows", json=[order, {"id": 22}]).json()
    assert [(a["decision"], a["is_new"]) for a in answers] == [("halt", False), ("allow", True)]
    assert refusal(client.post("/api/fraud/rows", json=order | {"card": "x"})) == (409, "card")
    chain = client.get("/api/fraud/why", params={"a": 1, "b": 2}).json()
    assert [step["via"] for step in chain] == ["card=card1", "email=mail2"]
    assert client.get("/api/fraud/current_id?group_id=2").json() == [{"group_id": 1}]


@pytest.mark.core
def test_refresh_and_erase_do_what_their_commands_do(client):
    def states():
        return {model["name"]: model["state"] for model in client.get("/api/models").json()}

    client.post("/api/fraud/rows", json={"id": 21, "card": "card1", "email": "a/b"})
    assert states() == {"fraud": "fresh", "people": "fresh"}
    assert client.delete("/api/fraud/rows/20").json()["stale"] == ["people"]
    assert states() == {"fraud": "fresh", "people": "stale"}
    modes = {run["model"]: run["mode"] for run in client.post("/api/refresh").json()}
    assert modes == {"fraud": "fresh", "people": "incremental"}
    assert client.post("/api/refresh?model=fraud&full=true").json()[0]["mode"] == "full"
    assert refusal(client.post("/api/refresh?as_of=whenever")) == (422, "as_of")
    assert client.delete("/api/people/rows/a%2Fb?dry_run=true").json()["run"] is None
    erasure = client.delete("/api/people/rows/a%2Fb").json()
    assert (erasure["rows"], erasure["stale"]) == ({"orders": 1}, ["fraud"])
    assert client.get("/api/people/cluster_of?id=a/b").json() == []
    assert client.post("/api/fraud/rows", json={"id": 22, "card": "card1"}).json()["size"] == 2


def test_a_broken_model_is_listed_and_refuses_rows(shop, serve):
    shop.connection.execute("alter table orders drop column placed")
    client = serve()
    assert [model["state"] for model in client.get("/api/models").json()] == ["broken", "fresh"]
    assert refusal(client.post("/api/fraud/rows", json={"id": 21})) == (409, "model")


def test_waiting_requests_share_a_fold_while_reads_go_on(shop, client, monkeypatch):
    monkeypatch.setattr("covey.live.line.MAX_WAITING", 8)
    receiver = client.service.receiver
    orders = [{"id": 100 + n, "card": f"new{n}"} for n in range(7)] + [{"id": "bad"}]
    with ThreadPoolExecutor(8) as pool, receiver.hold(["fraud"]):
        sent = [pool.submit(client.post, "/api/fraud/rows", json=order) for order in orders]
        wait_until(lambda: len(receiver.line) == 8)
        assert len(client.get("/api/fraud/ring_of?record_id=1").json()) == 1
        surplus = client.post("/api/fraud/rows", json={"id": 200})
    assert (refusal(surplus), surplus.headers["retry-after"]) == ((429, "queue"), "1")
    assert [future.result().status_code for future in sent] == [200] * 7 + [422]
    assert len(client.get("/api/fraud/decisions").json()) == 7
    reasons = "select reason from covey.runs where run_id > 2 and model = 'fraud'"
    assert rows(shop, reasons) == [("7 rows added to orders",)]


def test_concurrent_clients_end_with_a_fresh_builds_results(shop, client):
    def send(n):
        order = {"id": 100 + n % 20, "card": f"card{n % 20 * 7 % 15}", "email": f"mail{n % 10}"}
        return client.post(f"/api/{'fraud' if n % 5 else 'people'}/rows", json=order).json()

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(send, range(26)))
    client.post("/api/refresh")
    assert sum(answer["is_new"] for answer in answers) == 20
    shop.define("rings", "again", "orders", **records.model(shop.connection, "fraud").settings)
    everything = (
        "select * exclude (ring_id) from {0}.records join {0}.rings using (ring_id) order by 1"
    )
    assert rows(shop, everything.format("fraud")) == rows(shop, everything.format("again"))


def test_text_stays_text(shop, client):
    card = "'); drop table orders; -- {{ 7 * 7 }} \0 <b>é"
    assert client.post("/api/people/rows", json={"card": card}).json()["base_id"] == card
    assert client.get("/api/people/cluster_of", params={"id": card}).json()[0]["id"] == card
    assert client.get("/explore/people/find", params={"id": card}).json()["rows"][0]["id"] == card
    assert value(shop, "select count(*) from orders") == 21


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "field"),
    [
        ("POST", "/api/fraud/rows", "{", 400, "body"),
        ("POST", "/api/fraud/rows", b"\xff\xfe\xff", 400, "body"),
        ("POST", "/api/fraud/rows", "[" * 100_000, 400, "body"),
        ("POST", "/api/fraud/rows", '{"id": NaN}', 400, "body"),
        ("POST", "/api/fraud/rows", '{"id": 1e-99999999999999999999}', 400, "body"),
        ("POST", "/api/fraud/rows", "7", 422, "body"),
        ("POST", "/api/fraud/rows", "[7]", 422, "body"),
        ("POST", "/api/fraud/rows", '{"id": 1, "id": 2}', 422, "id"),
        ("POST", "/api/fraud/rows", '{"id": -1, "card": ["a"]}', 422, "card"),
        ("POST", "/api/fraud/rows", '{"id": -1, "\\ud800": 1}', 422, "\ud800"),
        ("POST", "/api/fruad/rows", "{}", 404, "model"),
        ("POST", "/api/refresh", '{"full": true}', 422, "body"),
        ("POST", "/api/refresh?full=maybe", "", 422, "full"),
        ("GET", "/api/fraud/ring_of", "", 422, "record_id"),
        ("GET", "/api/fraud/ring_of?record=1", "", 422, "record"),
        ("GET", "/api/fraud/ring_of?record_id=1&record_id=2", "", 422, "record_id"),
        ("GET", "/api/fraud/ring_of?record_id=1&limit=-1", "", 422, "limit"),
        ("GET", "/api/fraud/_members", "", 404, "macro"),
        ("GET", "/api/covey/models", "", 404, "model"),
        ("GET", "/explore/fraud/macros", "", 404, "query"),
        ("GET", "/static/%2e%2e/limits.py", "", 404, "path"),
        ("PUT", "/api/models", "", 405, "method"),
    ],
    ids=lambda part: ascii(part)[:40],
)
def test_an_error_is_json_that_names_the_field(idle, method, path, body, status, field):
    assert refusal(idle.request(method, path, content=body)) == (status, field)


def test_an_error_in_an_array_names_its_row(idle):
    assert idle.post("/api/fraud/rows", json=[{"id": -1}, {"card": "x"}]).json()["row"] == 1


def test_bodies_and_rows_are_limited(idle):
    full = b"[]".ljust(limits.MAX_BODY_BYTES)
    assert idle.post("/api/fraud/rows", content=full).json() == []
    assert refusal(idle.post("/api/fraud/rows", content=iter([full, b" "]))) == (413, "body")
    most = [{"id": 1, "card": "pair"}] * limits.MAX_ROWS
    assert len(idle.post("/api/fraud/rows", json=most).json()) == limits.MAX_ROWS
    assert refusal(idle.post("/api/fraud/rows", json=[*most, {}])) == (413, "body")


def test_a_large_result_comes_in_pages(idle):
    ring, most = "/api/fraud/ring_of?record_id=3", limits.MAX_RESULT_ROWS
    assert (
        refusal(idle.get(ring)) == refusal(idle.get(f"{ring}&limit={most + 1}")) == (413, "limit")
    )
    pages = idle.get(f"{ring}&limit={most}").json() + idle.get(f"{ring}&offset={most}").json()
    assert [row["record_id"] for row in pages] == list(range(3, most + 4))
    names = "model=fraud&" * (limits.MAX_LIST_ITEMS + 1)
    assert refusal(idle.post(f"/api/refresh?{names}")) == (413, "model")


def test_reads_are_limited_in_number_and_time(shop, serve, monkeypatch):
    shop.connection.execute(
        "create or replace macro fraud.why(a, b) as table "
        "select sum(hash(n)) from range(1e11::bigint) t(n)"
    )
    monkeypatch.setattr(limits, "MAX_READ_SECONDS", 0.3)
    client = serve()
    assert refusal(client.get("/api/fraud/why?a=1&b=2")) == (503, "query")
    monkeypatch.setattr(limits, "MAX_WAITING_READS", 0)
    assert refusal(client.get("/api/models")) == (429, "queue")


def test_each_stored_macro_is_offered_unless_it_takes_a_table():
    for kind in kinds.NAMES:
        files = {path.stem: path.read_text() for path in folder("sql").glob(f"{kind}/macros/[!_]*")}
        safe = {name for name, text in files.items() if "query_table" not in text}
        assert set(kinds.kind(kind).macros) == safe, "list the macro in the kind's KIND"


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Host", "other.example"),
        ("Host", "localhost.other.example"),
        ("Host", "other.example@localhost"),
        ("Host", "192.0.2.1"),
        ("Origin", "https://other.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_foreign_hosts_and_origins_are_refused(idle, header, text):
    for method, path in (("GET", "/"), ("POST", "/api/refresh")):
        assert refusal(idle.request(method, path, headers={header: text})) == (403, header)


def test_loopback_answers_to_its_own_names(idle):
    for host in ("localhost:9000", "[::1]:9000"):
        headers = {"Host": host, "Origin": f"http://{host}"}
        assert idle.get("/api/models", headers=headers).status_code == 200


def test_a_token_guards_all_data(shop, serve):
    client = serve(token=TOKEN, other_hosts=("covey.example",))
    good = {"Authorization": f"Bearer {TOKEN}", "Host": "covey.example"}
    for path in ("/api/models", "/explore", "/explore/fraud/sizes", "/openapi.json"):
        for headers in ({}, {"Authorization": f"Bearer {TOKEN}x"}, {"Authorization": TOKEN}):
            assert refusal(client.get(path, headers=headers)) == (401, "Authorization")
        assert client.get(path, headers=good).status_code == 200
    assert refusal(client.delete("/api/fraud/rows/1")) == (401, "Authorization")


@pytest.mark.parametrize(
    "options",
    [{"host": "0.0.0.0"}, {"host": ""}, {"other_hosts": ("a.example",)}, {"token": "short"}],
    ids=str,
)
def test_any_other_host_needs_a_real_token(options):
    with pytest.raises(CoveyError, match="token"):
        Access(**options)


def test_the_openapi_document_lists_the_workspaces_own_routes(idle):
    from fastapi.openapi.models import OpenAPI

    document = idle.get("/openapi.json").json()
    OpenAPI.model_validate(document)
    assert {path.removeprefix("/api/") for path in document["paths"]} == {
        "/healthz",
        "models",
        "refresh",
        *(f"fraud/{name}" for name in ("ring_of", "why", "current_id", "rows", "rows/{id}")),
        *(f"fraud/{name}" for name in ("records", "rings", "keys", "excluded", "history")),
        *(
            f"fraud/{name}"
            for name in ("changes", "evaluate", "cases", "reviews", "decisions", "check")
        ),
    }
    body = document["paths"]["/api/fraud/rows"]["post"]["requestBody"]["content"]
    row = body["application/json"]["schema"]["oneOf"][0]
    assert (list(row["properties"]), row["required"]) == (["id", "card"], ["id"])


@pytest.mark.long
def test_any_id_that_can_be_posted_can_be_looked_up_and_erased(shop, serve):
    shop.clusters("people", "orders", keys=["card", "email"], keep_placeholders=True)
    client = serve()
    client.post("/api/people/rows", json={"card": "x", "email": "kept"}).raise_for_status()
    odd = ["x\ny", "x\n", "\rx", "a/b", "/", "a//", "../x", "%", "%2F", "a+b c", "a?b#c&d", "é\0"]
    for number, id in enumerate([*odd, ".", "..", "é" * 9_000]):
        for by_path in [False] + [True] * (id.strip(".") != ""):
            row = {"card": id, "email": f"odd{number}"}
            client.post("/api/people/rows", json=row).raise_for_status()
            found = client.get("/api/people/cluster_of", params={"id": id}).json()
            assert {member["id"] for member in found} == set(row.values())
            if by_path:
                erased = client.delete(f"/api/people/rows/{quote(id, safe='')}")
            else:
                erased = client.delete("/api/people/rows", params={"id": id})
            assert erased.json()["rows"] == {"orders": 1}, id
            assert client.get("/api/people/cluster_of", params={"id": id}).json() == []
    assert len(client.get("/api/people/cluster_of?id=x").json()) == 2


def _sent_in_pieces(client, line):
    head = f"{line} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode()
    with socket.create_connection(("127.0.0.1", client.base_url.port)) as sender:
        sender.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for start in range(0, len(head), 1400):
            sender.sendall(head[start : start + 1400])
            time.sleep(0.002 if start < 50_000 else 0)
        return json.loads(sender.makefile("rb").read().partition(b"\r\n\r\n")[2])


def test_the_longest_urls_may_arrive_in_pieces(shop, serve):
    shop.topics(
        "aisles",
        "select range // 2 as s, 'tag' || range % 4 as t from range(40)",
        sets=["s"],
        tag="t",
    )
    client = serve()
    tags = [f"tags={number:036}" for number in range(limits.MAX_LIST_ITEMS - 1)]
    query = "&".join([*tags, "tags=tag0", "k=1"])
    assert _sent_in_pieces(client, f"GET /api/aisles/recommend?{query}")[0]["tag"] == "tag1"
    id = "/" * (limits.MAX_BODY_BYTES - 100)
    client.post("/api/people/rows", json={"card": id}).raise_for_status()
    erased = _sent_in_pieces(client, f"DELETE /api/people/rows/{quote(id, safe='')}")
    assert erased["rows"] == {"orders": 1}


def test_the_explorers_files_keep_their_types_whatever_the_machine_says(serve, monkeypatch):
    monkeypatch.setattr("starlette.responses.guess_type", lambda _: ("text/plain", None))
    client = serve()
    types = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for path in STATIC.rglob("*.*"):
        found = client.get(f"/static/{path.relative_to(STATIC).as_posix()}").headers["content-type"]
        assert found.partition(";")[0] == (types | {".html": "text/html"})[path.suffix]
    assert client.get("/").headers["content-type"].startswith("text/html")


def test_no_route_shows_a_sources_password(workspace, serve):
    workspace.clusters("p", "select 1 a, 2 b where 'host=db password=hunter2' <> ''")
    client = serve()
    for path in ("/api/models", "/explore"):
        assert "password=***'" in client.get(path).text
    assert "hunter2" not in client.post("/api/p/rows", json={"a": 1}).text


def test_the_explorer_reads_an_id_as_the_macros_do(shop, serve):
    client = serve()
    client.post("/api/fraud/rows", json={"id": 21, "placed": "2025-01-02", "card": "5.0"})
    client.post("/api/people/rows", json={"card": "6.0", "email": "it's"})
    found = {
        path: len(client.get(f"/explore/{path}").json()["rows"])
        for path in ("fraud/find?id=7.0", "fraud/find?id=007", "fraud/holders?id=5.0")
    }
    assert list(found.values()) == [1, 0, 2]  # The search finds the record 5, and the card 5.
    for typed, id in (("6.0", "6"), (" it's", "it's")):
        [row] = client.get("/explore/people/find", params={"id": typed}).json()["rows"]
        assert row["id"] == id
