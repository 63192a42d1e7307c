"""Rings that know the money and the fraud, at the end and at each arrival, in random histories."""

from datetime import datetime, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

import networkx as nx
import pytest

from covey import CoveyError
from covey.kernels.rings import index
from covey.kinds.rings import arrivals
from group_oracles import PLACEHOLDERS, ring_graph
from support import insert, make_table, rows

START, TICK = datetime(2025, 1, 1), timedelta(minutes=10)
COLUMNS = (
    "n int, seen timestamp, card text, spare text, device text, ip text, "
    "amount text, fraud text, told timestamp"
)
TYPES = ("card", "card", "device", "ip")
MODEL = {
    "id": "n",
    "time": "seen",
    "keys": ["card", "card=spare", "device", "ip"],
    "measure": {
        "spent": "sum(amount)",
        "least": "min(amount)",
        "most": "max(amount)",
        "dear": "count_if(amount > 50)",
    },
    "label": "fraud",
    "halt": ["known_fraud > 0"],
    "review": ["spent > 150 or device_count > 2"],
}
FIGURES = (
    "size, first_time, last_time, card_count, device_count, ip_count, "
    "spent, least, most, dear, known_fraud, decision"
)
SETTINGS = [
    {"label_delay": 3 * TICK},
    {"within": {"ip": 3 * TICK}, "expire": {"device": 5 * TICK}, "label_time": "told"},
    {"expire": {"ip": 2 * TICK, "card": 9 * TICK}, "max_links": 4, "block": ["d3"]},
    {"within": {"device": 2 * TICK}, "max_links": 3, "label_delay": TICK, "label_time": "told"},
]


class Order(NamedTuple):
    n: int
    seen: datetime | None
    card: str | None
    spare: str | None
    device: str | None
    ip: str | None
    amount: str | None
    fraud: str | None
    told: datetime | None

    @property
    def turn(self):
        return self.seen or datetime.max, self.n


def random_order(random, n, tick, variety=1):
    def key(prefix, choices):
        roll = random.random()
        return (
            None
            if roll < 0.2
            else "NULL"
            if roll < 0.25
            else f"{prefix}{random.randrange(choices)}"
        )

    seen = None if tick is None else START + TICK * tick
    amount = f"${Decimal(random.randrange(-500, 9000)) / 100}".replace("$-", "-$")
    told = START + TICK * ((tick or 0) + random.randrange(-1, 8))
    keys = key("a", 170), key("a", 170), key("d", 30 * variety), key("ip", 18 * variety)
    label = random.choice(["yes", "no", "no", "no", "0", None])
    return Order(
        n,
        seen,
        *keys,
        random.choice([amount] * 5 + [None]),
        label,
        random.choice([told, told, None]),
    )


def ring_row(orders, ring, as_of, options, judged=(), arriving=None):
    """The figures of one ring of records, by the book."""
    own = [order for order in orders if order.n in ring]
    times = [order.seen for order in own if order.seen]
    keys = {
        (value, type)
        for order in own
        for value, type in zip(order[2:6], TYPES, strict=True)
        if value and value.lower() not in PLACEHOLDERS
    }
    counts = [sum(held == type for _, held in keys) for type in ("card", "device", "ip")]
    amounts = [Decimal(order.amount.replace("$", "")) for order in own if order.amount]
    money = [float(total(amounts)) if amounts else None for total in (sum, min, max)]

    def is_known(order):
        delay = options.get("label_delay")
        delayed = order.seen + delay if delay and order.seen else None
        known_at = (order.told if "label_time" in options else None) or delayed
        return order.fraud == "yes" and (known_at is None or known_at <= as_of)

    fraud = sum(order.n != arriving and (is_known(order) or order.n in judged) for order in own)
    is_doubtful = (money[0] or 0) > 150 or counts[1] > 2
    decision = "halt" if fraud else "review" if is_doubtful else "allow"
    ends = min(times, default=None), max(times, default=None)
    return len(own), *ends, *counts, *money, sum(a > 50 for a in amounts), fraud, decision


def graph_of(orders, as_of, options):
    guards = {name: value for name, value in options.items() if not name.startswith("label")}
    return ring_graph([order[:6] for order in orders], TYPES, as_of=as_of, **guards)[0]


def expected_arrivals(orders, options, verdicts=()):
    """`verdicts` are (record, verdict, the as-of time when it was given), in order."""
    orders, expected = sorted(orders, key=lambda order: order.turn), {}
    for place, order in enumerate(orders, 1):
        as_of = max(earlier.seen for earlier in orders[:place] if earlier.seen)
        ring = nx.node_connected_component(graph_of(orders[:place], as_of, options), order.n)
        judged = judged_fraud(verdict for verdict in verdicts if verdict[2] < as_of)
        expected[order.n] = ring_row(orders, ring, as_of, options, judged, arriving=order.n)
    return expected


def judged_fraud(verdicts):
    latest = {record: verdict for record, verdict, _ in verdicts}
    return {record for record in latest if latest[record] == "fraud"}


def found_arrivals(workspace):
    found = rows(workspace, f"select record_id, {FIGURES} from m.arrivals")
    assert len(found) == len({row[0] for row in found})
    return {row[0]: row[1:] for row in found}


class History:
    def __init__(self, workspace, seed, options):
        self.workspace, self.random, self.options = workspace, Random(seed), options
        self.orders, self.verdicts, self.floor, self.serial = {}, [], None, 0
        make_table(workspace, "t", COLUMNS, [])
        self.add(n // 2 for n in range(70))
        workspace.rings("m", "t", arrivals=True, **MODEL, **options)

    @property
    def as_of(self):
        return max(filter(None, [self.floor, *(order.seen for order in self.orders.values())]))

    @property
    def last_tick(self):
        return (max(order.seen or START for order in self.orders.values()) - START) // TICK

    def add(self, ticks):
        new, variety = [], 1 if "within" in self.options or "expire" in self.options else 7
        for tick in ticks:
            self.serial += 1
            new.append(random_order(self.random, self.serial, tick, variety))
        self.orders |= {order.n: order for order in new}
        insert(self.workspace, "t", new)

    def refresh(self, **options):
        return self.workspace.refresh(**options)[0]

    def append(self):
        self.add([self.last_tick + self.random.randrange(3) for _ in range(2)])
        return self.refresh()

    def late(self):
        self.add([self.random.randrange(self.last_tick)])
        return self.refresh()

    def untimed(self):
        self.add([None, None])
        return self.refresh()

    def erase(self):
        n = self.random.choice(sorted(self.orders))
        del self.orders[n]
        return self.workspace.erase("m", n).build

    def charge_back(self):
        n = self.random.choice([n for n, order in self.orders.items() if order.fraud != "yes"])
        self.orders[n] = self.orders[n]._replace(fraud="yes", amount="$77.01")
        self.workspace.sql(f"update t set fraud = 'yes', amount = '$77.01' where n = {n}")
        return self.refresh()

    def wait(self):
        self.floor = self.as_of + TICK
        return self.refresh(as_of=self.floor)

    def review(self):
        """Of a recent record's ring, which later records are likely to join."""
        n = self.random.choice(sorted(self.orders)[-5:])
        ring = rows(self.workspace, f"select ring_id, record_id from m.ring_of({n})")
        verdict = self.random.choice(["fraud", "fraud", "clear"])
        self.verdicts += [(record, verdict, self.as_of) for _, record in ring]
        return self.workspace.review("m", ring[0][0], verdict=verdict).build

    def check(self):
        orders = list(self.orders.values())
        assert found_arrivals(self.workspace) == expected_arrivals(
            orders, self.options, self.verdicts
        )
        rings = nx.connected_components(graph_of(orders, self.as_of, self.options))
        judged = judged_fraud(self.verdicts)
        expected = [ring_row(orders, ring, self.as_of, self.options, judged) for ring in rings]
        found = rows(self.workspace, f"select {FIGURES} from m.rings")
        assert sorted(found, key=repr) == sorted(expected, key=repr)


@pytest.mark.seeds
@pytest.mark.parametrize("options", SETTINGS, ids="+".join)
def test_any_history_gives_the_rings_and_arrivals_of_the_rules(workspace, seed, options):
    history, modes = History(workspace, seed, options), []
    history.check()
    moves = ["append", "append", "late", "erase", "review", "charge_back", "wait"]
    for move in [*Random(seed).sample(moves, len(moves)), "untimed", "append"]:
        modes.append(getattr(history, move)().mode)
        history.check()
    history.refresh(full=True)
    history.check()
    assert modes.count("incremental") >= 4


@pytest.mark.seeds
@pytest.mark.parametrize("options", SETTINGS, ids="+".join)
def test_batches_and_turns_change_nothing(workspace, seed, options, monkeypatch):
    monkeypatch.setattr(arrivals, "BATCH_RECORDS", 25)
    monkeypatch.setattr(arrivals, "BATCHES_AT_ONCE", 2)
    random = Random(seed)
    orders = [random_order(random, n, random.randrange(60)) for n in range(200)]
    make_table(workspace, "t", COLUMNS, orders)
    workspace.rings("m", "t", arrivals=True, **MODEL, **options)
    assert found_arrivals(workspace) == expected_arrivals(orders, options)


@pytest.mark.seeds
@pytest.mark.long
def test_an_arrival_is_its_ring_in_a_fresh_build_of_the_records_up_to_it(workspace, seed):
    """With two rows a record, text IDs and cleaned keys. A delay keeps a record's own label out."""
    random = Random(seed)
    lines = [random_order(random, n // 2, random.randrange(12)) for n in range(26)]
    make_table(workspace, "lines", COLUMNS, lines)
    workspace.sql(
        "create table t as select * replace ('r' || n as n, "
        "case when hash(card) % 2 = 0 then upper(device) else device end as device, "
        "'ip' || length(ip) || hash(ip) % 5 as ip) from lines"
    )
    options = MODEL | {"merge_rows": True, "clean": ["device=lower"], "max_links": 5}
    options |= {"expire": {"ip": 2 * TICK}, "within": {"device": TICK}, "label_delay": TICK}
    workspace.rings("m", "t", arrivals=True, **options)
    found, so_far = found_arrivals(workspace), []
    for (record,) in rows(workspace, "select n from t group by n order by min(seen), n"):
        so_far.append(record)
        workspace.rings("prefix", f"from t where n in {so_far}", **options)
        ring = f"(select ring_id from prefix.records where record_id = '{record}')"
        assert [found.pop(record)] == rows(
            workspace, f"select {FIGURES} from prefix.rings where ring_id = {ring}"
        )
    assert found == {}


def replayed(workspace):
    steps = "from covey.steps where run_id = (select max(run_id) from covey.runs)"
    return rows(workspace, f"select sum(rows) from ({steps}) where name like 'turn%'")[0][0]


@pytest.mark.core
def test_a_refresh_replays_only_what_a_change_can_reach(workspace):
    """Each of 100 devices has three orders one day, and three a month later."""
    workspace.sql(
        "create table t as select n, timestamp '2025-01-01' + to_days(n // 300 * 30) as seen, "
        "'d' || n % 100 as device from range(600) t(n)"
    )
    options = {"keys": ["device"], "expire": {"device": "2d"}, "arrivals": True}
    workspace.rings("m", "t", id="n", time="seen", **options)
    for change in (
        "insert into t values (600, '2025-02-01', 'd1')",
        "insert into t values (601, '2024-12-31', 'd2')",
    ):
        workspace.sql(change)
        workspace.refresh()
        assert replayed(workspace) == 4
    workspace.erase("m", 3)
    assert replayed(workspace) == 2
    sizes = "select list(size order by record_id) from m.arrivals where record_id % 100 = {}"
    assert rows(workspace, sizes.format(2)) == [([2, 3, 4, 1, 2, 3],)]
    assert rows(workspace, sizes.format(3)) == [([1, 2, 1, 2, 3],)]


def test_without_a_time_records_arrive_in_order_of_id(workspace):
    make_table(workspace, "t", "card text, bad int", [("a", 1), ("b", 0), ("a", 1), ("a", 0)])
    workspace.rings("m", "t", keys=["card"], label="bad", arrivals=True)
    query = "select size, known_fraud, event_time from m.arrivals order by record_id"
    assert rows(workspace, query) == [(1, 0, None), (1, 0, None), (2, 1, None), (3, 2, None)]


def test_a_giant_ring_whose_keys_keep_expiring_is_refused_with_the_guard(workspace, monkeypatch):
    """Each order shares a device with the next, so the ring's oldest is always dropping off."""
    workspace.sql(
        "create table t as select n, timestamp '2025-01-01' + to_minutes(n) as seen, "
        "['d' || n, 'd' || n + 1] as device from range(4000) t(n)"
    )
    monkeypatch.setattr(index, "FREE_STEPS", 1000)
    options = {"id": "n", "time": "seen", "keys": ["device"], "arrivals": True}
    with pytest.raises(CoveyError, match=r"ring of 1,4\d\d records .* device keys .* --within"):
        workspace.rings("m", "t", expire={"device": "1d"}, **options)
    workspace.rings("m", "t", within={"device": "1d"}, **options)
    assert rows(workspace, "select max(size) from m.arrivals") == [(4000,)]
