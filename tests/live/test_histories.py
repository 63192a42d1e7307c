"""Random histories of requests, checks, labels and folds, against NetworkX and the ID rules."""

import random
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta
from decimal import Decimal

import networkx as nx
import pytest

from covey.live import Receiver, Refusal
from group_oracles import Numbering, cluster_graph, components, is_excluded, ring_graph
from receiving import together
from support import grouped, make_table, rows, value

START = datetime(2025, 1, 1)
COLUMNS = ("id", "seen", "card", "ip", "device", "amount", "is_bad")
TYPES = ["card", "ip", "device"]
DELAY = timedelta(minutes=25)
RINGS = {
    "timed": {"within": {"ip": 10}, "expire": {"device": 30}},
    "guarded": {"expire": {"ip": 15, "card": 50}, "max_links": 7, "block": ["d1"]},
}


@pytest.fixture(autouse=True)
def no_warnings(caplog):
    """Among them is the one that an index has come to differ from its results."""
    yield
    assert not caplog.get_records("call")


class Orders:
    """The rings by the book, as orders come one at a time."""

    def __init__(self, stored, options):
        self.stored, self.options, self.numbering = stored, dict(options), Numbering()
        for flag in ("within", "expire"):
            self.options[flag] = {t: timedelta(minutes=n) for t, n in options.get(flag, {}).items()}
        self.judged = set()
        self._advance(stored)

    def add(self, order):
        """Rings split as time moves, then as keys pass --max-links, and then they merge."""
        after = [*self.stored, order]
        as_of, (_, excluded) = newest(after), self._graph(after)
        blocked = [*self.options.get("block", []), *(key for key, _ in excluded)]
        for orders, more in ((self.stored, {}), (self.stored, {"block": blocked}), (after, {})):
            self._advance(orders, as_of=as_of, **more)
            self.numbering.turn -= 1
        self.stored, self.numbering.turn = after, self.numbering.turn + 1

    def answer(self, id):
        [(ring_id, ring)] = [item for item in self.numbering.groups.items() if id in item[1]]
        orders, as_of = [order for order in self.stored if order[0] in ring], newest(self.stored)
        times = [order[1] for order in orders if order[1]]
        amounts = [order[5] for order in orders if order[5] is not None]
        counts = {
            f"{name}_count": len({o[n] for o in orders if o[n] and not is_excluded(o[n], ())})
            for n, name in enumerate(TYPES, 2)
        }
        known = [o[0] for o in orders if o[6] and (o[1] is None or o[1] + DELAY <= as_of)]
        return {
            "record_id": id,
            "ring_id": ring_id,
            "root_id": min(map(place, orders))[1],
            "size": len(ring),
            "first_time": min(times, default=None),
            "last_time": max(times, default=None),
            **counts,
            "spent": float(sum(Decimal(str(amount)) for amount in amounts)) if amounts else None,
            "least": min(amounts, default=None),
            "large": sum(amount > 50 for amount in amounts),
            "known_fraud": len({*known} | (self.judged & ring)),
            "decision": "halt" if len(ring) >= 4 else "allow",
            "rule": "size >= 4" if len(ring) >= 4 else None,
        }

    def _graph(self, orders, **more):
        return ring_graph([order[:5] for order in orders], TYPES, **self.options | more)

    def _advance(self, orders, **more):
        places = {order[0]: place(order) for order in orders}
        parts = components(self._graph(orders, **more)[0])
        self.numbering.advance(parts, lambda part: min(map(places.get, part)))


def newest(orders):
    return max(order[1] for order in orders if order[1])


def place(order):
    return order[1] or datetime.max, order[0]


@pytest.mark.seeds
@pytest.mark.parametrize(("name", "as_id"), [("timed", int), ("guarded", str)])
def test_rings_keep_to_the_rules_through_any_history(workspace, name, as_id, seed):
    draw, options = random.Random(seed), RINGS[name]

    def order(number, minute):
        seen = START + timedelta(minutes=minute - draw.choice([0, 0, 0, 3, 12, 45]))
        keys = [
            draw.choice([None, "unknown", *[f"{kind[0]}{draw.randrange(count)}"] * 6])
            for kind, count in zip(TYPES, (150, 14, 25), strict=True)
        ]
        amount = draw.choice([None, *[draw.randrange(-2000, 9000) / 100] * 4])
        is_bad = draw.random() < 0.15
        return as_id(number), None if draw.random() < 0.04 else seen, *keys, amount, is_bad

    def sent(order):
        return [dict(zip(COLUMNS, order, strict=True))]

    book = Orders([order(n, n) for n in range(120)], options)
    kinds = f"{'bigint' if as_id is int else 'text'} timestamp text text text double boolean"
    columns = ", ".join(map(" ".join, zip(COLUMNS, kinds.split(), strict=True)))
    make_table(workspace, "t", f"{columns}, check (amount < 1000)", book.stored)
    timed = {f: {t: f"{n}m" for t, n in options.get(f, {}).items()} for f in ("within", "expire")}
    settings = {"id": "id", "time": "seen", "keys": TYPES, "halt": ["size >= 4"]} | options | timed
    settings |= {"label": "is_bad", "label_delay": "25m"}
    settings["measure"] = ["spent=sum(amount)", "least=min(amount)", "large=count_if(amount > 50)"]
    workspace.rings("m", "t", **settings)
    workspace.rings("twin", "t", **settings)
    given, number = [], 120
    with closing(Receiver(workspace.connection)) as receiver:
        receiver.line.wait_until_idle()
        lent = type(workspace)(workspace.connection, owned=False, receiver=receiver)
        for turn in range(40):
            asked = draw.choice(["m", "m", "twin"])
            orders = [order(n, n) for n in range(number, number + draw.randint(1, 5))]
            orders += [draw.choice(book.stored)] * (turn % 7 == 0)
            number += len(orders)
            # Each of these two goes into the index, and has to be taken back.
            receiver.receive(asked, sent(order(900, number + 60)), stores=False).result()
            refused = receiver.receive(asked, sent((*order(901, number + 40)[:5], 5000, True)))
            trial = receiver.receive(asked, sent(orders[0]), stores=False)
            futures = [receiver.receive(asked, sent(own)) for own in orders]
            assert isinstance(refused.exception(), Refusal)
            assert trial.result() == futures[0].result()
            for own, future in zip(orders, futures, strict=True):
                if is_new := own not in book.stored:
                    book.add(own)
                assert future.result() == [book.answer(own[0]) | {"is_new": is_new}]
                given += [(asked, own[0], future.result()[0]["ring_id"])] * is_new
            if turn % 9 == 0:
                at, label = draw.randrange(len(book.stored)), draw.random() < 0.7
                receiver.label(asked, str(book.stored[at][0]), label, None).result()
                book.stored[at] = (*book.stored[at][:6], label)
            if turn == 20:
                ring_id, ring = max(book.numbering.groups.items(), key=lambda item: len(item[1]))
                receiver.wait_for_folds()
                for model in ("m", "twin"):
                    lent.review(model, ring_id, verdict="fraud")
                book.judged |= ring
                receiver.take_stock()
                receiver.line.wait_until_idle()
            if turn % 20 == 5:
                receiver.wait_for_folds()
    for model in ("m", "twin"):
        stored = grouped(rows(workspace, f"select ring_id, record_id from {model}.records"))
        assert stored == book.numbering.groups
        expected = [[*book.answer(min(ring)).values()][1:] for ring in stored.values()]
        assert sorted(map(list, rows(workspace, f"from {model}.rings"))) == sorted(expected)
        logged = rows(workspace, f"select '{model}', record_id, ring_id from {model}.decisions")
        assert {own for own in given if own[0] == model} <= set(logged)
    for ring_id in sorted(book.numbering.merged_into)[-5:]:
        assert value(workspace, f"from m.current_id({ring_id})") in book.numbering.groups
    assert [model.state for model in workspace.status().models] == ["fresh", "fresh"]
    assert value(workspace, "select count(*) from covey.runs") < 50
    assert value(workspace, "select count(*) from covey.unfolded") == 0


@pytest.mark.seeds
@pytest.mark.parametrize(
    "options", [{"base": "largest", "max_links": 5}, {"base": "newest", "min_score": 1}], ids=str
)
def test_clusters_keep_to_the_rules_through_any_history(workspace, options, seed):
    draw, types = random.Random(seed), ["cookie", "login"]
    rules = {name: given for name, given in options.items() if name != "base"}

    def visit(minute):
        login = draw.choice([None, "anonymous", *[f"u{draw.randrange(90)}"] * 5])
        return (
            START + timedelta(minutes=minute),
            draw.randrange(5),
            f"c{draw.randrange(150)}",
            login,
        )

    def base(part):
        seen = {}
        for time, _, *ids in visits:
            for node in zip(ids, types, strict=True):
                seen.setdefault(node, time)
        if options["base"] == "largest":
            return max(part)
        return min(part, key=lambda node: (START - seen[node], node))

    visits, numbering = [visit(n) for n in range(80)], Numbering()
    make_table(workspace, "t", "seen timestamp, score integer, cookie text, login text", visits)
    workspace.clusters("m", "t", keys=types, time="seen", score="score", **options)
    numbering.advance(components(cluster_graph(visits, types, **rules)[0]), base)
    with closing(Receiver(workspace.connection)) as receiver:
        for minute in range(80, 180):
            row = draw.choice(visits) if minute % 10 == 0 else visit(minute)
            sent = [dict(zip(("seen", "score", *types), row, strict=True))]
            trial = receiver.receive("m", sent, stores=False).result()
            [answer] = receiver.receive("m", sent).result()
            assert ([answer], answer["is_new"]) == (trial, row not in visits)
            visits += [row] * answer["is_new"]
            graph, _ = cluster_graph(visits, types, **rules)
            numbering.advance(components(graph), base)
            held = [node for node in zip(row[2:], types, strict=True) if node in graph]
            part = nx.node_connected_component(graph, held[0]) if held else None
            found = answer["size"], (answer["base_id"], answer["base_type"])
            assert found == ((len(part), base(part)) if part else (None, (None, None)))
            if "max_links" not in options:  # Its splits go by the runs, which folds make coarser.
                assert numbering.groups.get(answer["cluster_id"]) == part
    stored = grouped(rows(workspace, "select cluster_id, (id, id_type) from m.members"))
    assert set(stored.values()) == components(graph)
    assert "max_links" in options or stored == numbering.groups
    assert value(workspace, "select count(*) from covey.runs") < 30


@pytest.mark.core
def test_an_id_that_merged_before_it_was_stored_leads_to_its_successor(shop):
    orders = [{"id": 50, "card": "a"}, {"id": 51, "email": "b"}]
    orders += [{"id": 52, "card": "a", "email": "b"}, {"id": 53, "card": "c"}]
    with closing(Receiver(shop.connection)) as receiver:
        answers = together(receiver, "fraud", *([order] for order in orders))
    assert [answer["ring_id"] for (answer,) in answers] == [21, 22, 21, 23]
    assert Counter(rows(shop, "select ring_id from fraud.records where record_id > 20")) == {
        (21,): 3,
        (23,): 1,
    }
    assert rows(shop, "from fraud.current_id(22)") == [(21,)]
