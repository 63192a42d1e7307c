"""What the receiver makes of requests. `test_histories.py` has the long random ones."""

import random
import time
from contextlib import closing
from datetime import datetime, timedelta
from decimal import Decimal

import networkx as nx
import pytest

from covey.catalog.records import now
from covey.live import Conflict, Receiver, Refusal, admission, json_values
from group_oracles import cluster_graph, components, ring_graph
from receiving import receive, together
from support import grouped, make_table, rows, value, wait_until

START = datetime(2025, 1, 1)


def runs(workspace):
    return value(workspace, "select count(*) from covey.runs")


def minute(number):
    return START + timedelta(minutes=number)


@pytest.mark.seeds
@pytest.mark.parametrize(
    "options",
    [{"expire": {"ip": 40}}, {"within": {"ip": 20}, "max_links": 3}],
    ids=["expire", "within"],
)
def test_each_record_is_judged_as_of_its_place(workspace, options, seed):
    draw = random.Random(seed)

    def record(id, at):
        card = draw.choice([None, "unknown", *[f"c{draw.randrange(70)}"] * 4])
        return id, minute(at), card, f"ip{draw.randrange(30)}"

    stored = [record(n, n - 60) for n in range(60)]
    make_table(workspace, "t", "id bigint, seen timestamp, card varchar, ip varchar", stored)
    timed = [flag for flag in ("within", "expire") if flag in options]
    flags = options | {flag: {"ip": f"{options[flag]['ip']}m"} for flag in timed}
    workspace.rings("m", "t", id="id", time="seen", keys=["card", "ip"], **flags)
    arrivals = [record(100 + n, 2 * n + draw.choice([0, 0, 0, -30])) for n in range(30)]
    arrivals[20] = arrivals[3]
    names = ("id", "seen", "card", "ip")

    answers = receive(workspace, "m", *([dict(zip(names, row, strict=True))] for row in arrivals))

    rules = options | {flag: {"ip": timedelta(minutes=options[flag]["ip"])} for flag in timed}
    for row, (answer,) in zip(arrivals, answers, strict=True):
        assert answer["is_new"] == (row not in stored)
        stored += [row] * (row not in stored)
        graph, _ = ring_graph(stored, ["card", "ip"], **rules)
        ring = nx.node_connected_component(graph, row[0])
        root = min(ring, key=lambda id: (graph.nodes[id]["time"], id))
        assert (answer["record_id"], answer["size"], answer["root_id"]) == (row[0], len(ring), root)
    found = grouped(rows(workspace, "select ring_id, record_id from m.records"))
    assert set(found.values()) == components(graph)
    assert rows(workspace, "from t") == stored
    assert runs(workspace) < len(arrivals)
    assert workspace.status().models[0].state == "fresh"


@pytest.mark.seeds
@pytest.mark.parametrize("options", [{"max_links": 3}, {"unique": ["login"]}], ids=str)
def test_each_row_of_clusters_is_judged_as_of_its_place(workspace, options, seed):
    draw = random.Random(seed)
    logins = [None, "anonymous", *(f"u{n}" for n in range(40))]
    visits = [(minute(n), 0, f"c{draw.randrange(70)}", draw.choice(logins)) for n in range(80)]
    columns = "seen timestamp, score integer, cookie varchar, login varchar"
    make_table(workspace, "t", columns, visits[:60])
    workspace.clusters("m", "t", keys=["cookie", "login"], time="seen", **options)
    names = ("seen", "score", "cookie", "login")

    answers = receive(workspace, "m", *([dict(zip(names, v, strict=True))] for v in visits[60:]))

    for place, (answer,) in enumerate(answers, 60):
        graph, _ = cluster_graph(visits[: place + 1], ["cookie", "login"], **options)
        held = [node for node in zip(visits[place][2:], names[2:], strict=True) if node in graph]
        cluster = nx.node_connected_component(graph, held[0]) if held else []
        assert answer["size"] == (len(cluster) or None)
        assert [(id["id"], id["id_type"]) for id in answer["ids"] if id["cluster_id"]] == held
    found = grouped(rows(workspace, "select cluster_id, (id, id_type) from m.members"))
    assert set(found.values()) == components(graph)


@pytest.mark.core
def test_requests_share_one_fold(shop):
    before = runs(shop)
    orders = [[{"id": 100 + n, "card": f"card{n}", "email": "unknown"}] for n in range(1, 4)]
    orders += [[{"id": 200 + n, "card": f"new{n}"}] for n in range(3)]
    shop.connection.execute("insert into orders (id, email) values (99, 'unknown')")
    assert [answer["size"] for (answer,) in receive(shop, "fraud", *orders)] == [2, 2, 2, 1, 1, 1]
    assert runs(shop) == before + 3  # The others took in order 99, and folded `people`.


def test_requests_that_meet_only_in_a_ring_do_not_see_ahead(shop):
    one, other = {"id": 101, "card": "card1"}, {"id": 102, "email": "mail1"}
    answers = receive(shop, "fraud", [one], [other])
    assert [(a["size"], a["decision"]) for (a,) in answers] == [(2, "allow"), (3, "halt")]


@pytest.mark.core
def test_a_later_request_does_not_expire_an_earlier_ones_key(workspace):
    stored = [(n, minute(0), f"ip{n}") for n in range(20)]
    make_table(workspace, "t", "id bigint, seen timestamp, ip varchar", stored)
    workspace.rings("m", "t", id="id", time="seen", keys=["ip"], expire={"ip": "30m"})
    soon = [{"id": 100, "seen": minute(10), "ip": "ip1"}]
    late = [{"id": 101, "seen": minute(41), "ip": "other"}]
    assert [answer["size"] for (answer,) in receive(workspace, "m", soon, late, soon)] == [2, 1, 1]


@pytest.mark.core
def test_bad_requests_leave_their_neighbours_alone(workspace):
    columns = "id bigint, card varchar, seen varchar, price integer check (price > 0), ref uuid"
    make_table(workspace, "t", columns, [(n, f"c{n}", "2025-01-01", 1, None) for n in range(20)])
    workspace.rings("m", "t", id="id", time="seen", keys=["card"])
    bad = {
        "price": [{"id": 50}, {"id": 51, "price": -1}],
        "seen": [{"id": 52, "seen": "whenever"}],
        "ref": [{"id": 53, "ref": "nonsense"}],
        "crad": [{"id": 54, "crad": "c"}],
        "id": [{"card": "c"}],
        "card": [{"id": 1, "card": "changed", "seen": "2025-01-01", "price": 1}],
    }
    requests = [r for n, rows in enumerate(bad.values()) for r in ([{"id": 100 + n}], rows)]

    outcomes = receive(workspace, "m", *requests)

    assert [refusal.field for refusal in outcomes[1::2]] == list(bad)
    assert [type(refusal) for refusal in outcomes[1::2]] == [Refusal] * 5 + [Conflict]
    assert [answer["record_id"] for (answer,) in outcomes[::2]] == list(range(100, 106))
    assert rows(workspace, "select id from t where id >= 20") == [(n,) for n in range(100, 106)]


@pytest.mark.core
def test_a_record_is_the_same_however_its_values_are_spelt(shop):
    first = {"id": 101, "placed": "2025-01-02T10:00:00Z", "card": "x", "amount": 3}
    again = {"ID": "101", "placed": "2025-01-02 12:00+02:00", "card": " x ", "amount": "3.00"}
    other = first | {"amount": 4}
    twice, (repeat,), changed, at_odds = receive(
        shop, "fraud", [first, again], [again], [other], [first | {"id": 102}, other | {"id": 102}]
    )
    assert [answer["is_new"] for answer in (*twice, repeat)] == [True, False, False]
    assert [(type(e), e.field, e.row) for e in (changed, at_odds)] == [
        (Conflict, "amount", 0),
        (Conflict, "amount", 1),
    ]
    assert rows(shop, "from orders where id > 20") == [
        (101, datetime(2025, 1, 2, 10), "x", None, 3)
    ]


@pytest.mark.core
def test_clusters_store_an_identical_row_once(shop):
    row = {"card": "card1", "email": "new"}
    answers = receive(shop, "people", [row], [row], [row | {"amount": 1}])
    assert [(a["size"], a["is_new"]) for (a,) in answers] == [(3, True), (3, False), (3, True)]
    assert value(shop, "select count(*) from orders") == 22


def test_two_models_on_one_table_see_each_others_rows(shop):
    with closing(Receiver(shop.connection)) as receiver:
        sizes = [
            receiver.receive(name, [{"id": id, "card": "card1", "email": id}]).result()[0]["size"]
            for id, name in enumerate(["fraud", "people", "fraud", "people"], 100)
        ]
    assert sizes == [2, 4, 4, 6]
    assert [model.state for model in shop.status().models] == ["fresh", "fresh"]


def test_without_ids_each_row_is_a_new_record(shop):
    shop.rings("numbered", "orders", keys=["card"])
    answers = receive(shop, "numbered", [{"card": "card1"}], [{"card": "z"}, {"card": "card1"}])
    found = [(answer["record_id"], answer["size"]) for request in answers for answer in request]
    assert found == [(21, 2), (22, 1), (23, 3)]
    assert shop.refresh("numbered")[0].mode == "fresh"


@pytest.mark.core
def test_lists_and_defaults_are_stored(workspace):
    workspace.connection.execute(
        "create sequence serial start 100; create table t (id bigint default nextval('serial'), "
        "phones varchar[], stored timestamp default now(), about struct(age integer))"
    )
    workspace.connection.execute("insert into t (id, phones) select n, [n] from range(9) t(n)")
    workspace.rings("m", "t", id="id", keys=["phones"])
    row = {"phones": [1, "2"], "about": {"age": 30}}
    (first,), (again,) = receive(workspace, "m", [row], [row | {"id": 100}])
    assert (first["record_id"], first["size"], again["is_new"]) == (100, 3, False)
    stored = "select phones, stored is not null, about.age from t where id = 100"
    assert rows(workspace, stored) == [(["1", "2"], True, 30)]


@pytest.mark.core
def test_a_guessed_type_widens_for_an_id_or_a_fraction_but_not_for_nonsense(workspace, tmp_path):
    (tmp_path / "t.csv").write_text("id,zip,price\n" + "".join(f"{n},{n},5\n" for n in range(9)))
    workspace.rings("m", tmp_path / "t.csv", id="id", keys=["zip"])
    requests = (
        [{"id": 20, "price": "free"}],
        [{"id": 21, "zip": "007"}],
        [{"id": "A", "price": 2.5}],
    )
    refusal, *answers = receive(workspace, "m", *requests, [{"id": 22, "zip": 7}])
    assert refusal.field == "price"
    assert [(a["record_id"], a["size"]) for (a,) in answers] == [(21, 1), ("A", 1), ("22", 2)]
    assert rows(workspace, "select sum(price), min(zip) from m_input") == [(47.5, "0")]


def test_a_users_own_table_keeps_its_types(shop):
    (refusal,) = receive(shop, "fraud", [{"id": "A-1"}])
    assert (refusal.field, "BIGINT" in str(refusal)) == ("id", True)


def test_only_rings_and_clusters_on_a_table_take_rows(shop):
    shop.rings("selected", "select * from orders", keys=["card"])
    shop.clusters("second", "people.links")
    for name in ("selected", "second"):
        (refusal,) = receive(shop, name, [{"card": "x"}])
        assert isinstance(refusal, Conflict)
        assert "not a table that Covey can add to" in str(refusal)


def test_a_record_ahead_of_the_clock_waits_a_little_and_no_more(shop):
    shop.rings("live", "orders", id="id", time="placed", keys=["card"], as_of="now")
    ahead = now() + timedelta(seconds=0.7)
    far = now() + timedelta(seconds=admission.MAX_CLOCK_SKEW_SECONDS + 60)
    (answer,), refusal = receive(
        shop, "live", [{"id": 50, "placed": ahead}], [{"id": 51, "placed": far}]
    )
    assert (answer["size"], refusal.field) == (1, "placed")
    assert value(shop, "select max(id) from orders") == 50


def test_following_the_clock_runs_only_when_it_is_due(shop, monkeypatch):
    live = {"id": "id", "time": "placed", "keys": ["card"], "expire": ["card=1h"], "as_of": "now"}
    sources = {"on_table": "orders", "on_select": "select * from orders"}
    for name, source in sources.items():
        shop.rings(name, source, **live)
    before = runs(shop)
    with closing(Receiver(shop.connection)) as receiver:
        together(receiver, "on_table", [{"id": 1}])  # So that it has started.
        time.sleep(1.2)
        assert runs(shop) <= before + 1  # A model is refreshed before its index is loaded.
        monkeypatch.setattr("covey.live.served_model.MAX_CLOCK_LAG_SECONDS", 0)
        moved = "select count(distinct model) from covey.runs where run_id > ?"
        last = value(shop, "select max(run_id) from covey.runs")
        wait_until(lambda: shop.connection.execute(moved, [last]).fetchall() == [(2,)])


def test_keys_expire_while_nothing_arrives(workspace, serve):
    make_table(workspace, "t", "id bigint, seen timestamp, ip varchar", [(1, START, "old")])
    workspace.rings("m", "t", id="id", time="seen", keys=["ip"], expire={"ip": "1h"}, as_of="now")
    client = serve()
    seen = now() - timedelta(hours=1) + timedelta(seconds=1.5)
    pair = [{"id": id, "seen": seen.isoformat(), "ip": "cafe"} for id in (2, 3)]
    size = client.post("/api/m/rows", json=pair).json()[0]["size"]
    assert size == 2 or now() > seen + timedelta(hours=1)
    for _ in range(100):
        if (size := len(client.get("/api/m/ring_of?record_id=2").json())) == 1:
            break
        time.sleep(0.2)
    assert size == 1


@pytest.mark.parametrize(
    ("given", "column_type", "text"),
    [
        (Decimal("7.0"), "BIGINT", "7"),
        (Decimal("12.50"), "VARCHAR", "12.50"),
        (Decimal("12.5"), "DECIMAL(5,2)", "12.50"),
        (True, "VARCHAR", "true"),
        (" ", "BIGINT", None),
        ("2025-01-01T00:30:00+01:00", "TIMESTAMP WITH TIME ZONE", "2024-12-31 23:30:00+00"),
        ("one", "VARCHAR[]", ["one"]),
    ],
)
def test_a_value_keeps_its_meaning(given, column_type, text):
    assert json_values.as_text(given, column_type) == text


@pytest.mark.parametrize(
    ("given", "column_type"),
    [
        ("007", "BIGINT"),
        (Decimal("1.5"), "INTEGER"),
        (2**31, "INTEGER"),
        (-1, "UBIGINT"),
        (True, "INTEGER"),
        (2**53 + 1, "DOUBLE"),
        ("1,5", "DOUBLE"),
        (Decimal("1.005"), "DECIMAL(5,2)"),
        (1000, "DECIMAL(5,2)"),
        ("01/02/2025", "TIMESTAMP"),
        (20250101, "TIMESTAMP"),
        ("2025-01-01T10:00", "DATE"),
        (["a"], "VARCHAR"),
        ("\ud800", "VARCHAR"),
    ],
)
def test_a_value_that_a_cast_would_bend_is_refused(given, column_type):
    with pytest.raises(json_values.Misfit):
        json_values.as_text(given, column_type)
