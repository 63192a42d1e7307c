"""The figures of `docs/fraud-walk-through.md`, against a replay in plain Python."""

import csv
import gzip
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import covey

PAGE = (Path(__file__).resolve().parents[3] / "docs" / "fraud-walk-through.md").read_text()
FILE = "ecommerce-fraud/fraud_data.csv.gz"
BURST = "size >= 2 and last_time - first_time < interval 1 hour"


@pytest.fixture(scope="module")
def arrivals(data):
    """For each purchase, its ring at arrival, with itself last, and the ring's final size.

    A purchase is its time and whether it is fraud.
    """
    with gzip.open(data / FILE, "rt", encoding="utf-8-sig", newline="") as text:
        lines = sorted(csv.DictReader(text), key=lambda line: (time_of(line), int(line["user_id"])))
    ring_of, first_users, found = [], {}, []
    for number, line in enumerate(lines):
        keys = [(column, line[column]) for column in ("device_id", "ip_address") if line[column]]
        ring_of.append({number})
        ring = {number}.union(*(ring_of[first_users.setdefault(key, number)] for key in keys))
        for member in ring:
            ring_of[member] = ring
        found.append([(time_of(lines[n]), lines[n]["class"] == "1") for n in sorted(ring)])
    return list(zip(found, map(len, ring_of), strict=True))


def time_of(line):
    written = line["purchase_time"]
    return datetime.strptime(written, "%m/%d/%Y %H:%M") if written else datetime.max


@pytest.fixture(scope="module")
def shop(data):
    with covey.connect() as workspace:
        keys, spent = ["device_id", "ip_address"], "spent=sum(purchase_value)"
        options = {"keys": keys, "measure": spent, "label": "class", "arrivals": True}
        workspace.rings("fraud", data / FILE, id="user_id", time="purchase_time", **options)
        yield workspace


def counts(rings):
    return len(rings), sum(ring[-1][1] for ring in rings)


def cells(fired, fraud):
    return f"{fired:,} | {fraud:,} ({fraud / fired:.0%})"


def backtested(shop, rule):
    return shop.backtest("fraud", halt=rule).scores.fetchall()[0][2:4]


@pytest.mark.parametrize("size", [2, 3])
def test_what_a_rule_catches_at_arrival_and_in_hindsight(arrivals, shop, size):
    then = counts([ring for ring, _ in arrivals if len(ring) >= size])
    finally_ = counts([ring for ring, final in arrivals if final >= size])
    assert backtested(shop, f"size >= {size}") == then
    assert f"| `size >= {size}` | {cells(*then)} | {cells(*finally_)} |" in PAGE


def test_the_rule_on_bursts(arrivals, shop):
    hour = timedelta(hours=1)
    fired = counts(
        [ring for ring, _ in arrivals if len(ring) > 1 and ring[-1][0] - ring[0][0] < hour]
    )
    assert backtested(shop, BURST) == fired
    assert f"| `{BURST}` | {cells(*fired)} |" in PAGE


@pytest.mark.parametrize("days", [0, 1, 30])
def test_what_known_fraud_catches_after_each_delay(arrivals, shop, days):
    def knows_fraud(ring):
        return any(
            is_fraud and ring[-1][0] - time >= timedelta(days) for time, is_fraud in ring[:-1]
        )

    shop.set("fraud", **{"label_delay": f"{days}d"} if days else {"unset": "label_delay"})
    fired = counts([ring for ring, _ in arrivals if knows_fraud(ring)])
    assert backtested(shop, "known_fraud > 0") == fired
    assert f"| {f'after {days}d' if days else 'at once'} | {cells(*fired)} |" in PAGE


def test_the_training_table_leaves_out_the_last_month(arrivals, shop):
    times = [ring[-1][0] for ring, _ in arrivals if ring[-1][0] != datetime.max]
    table = shop.sql(re.search(r"```sql\n([^`]*)```", PAGE)[1]).fetchall()
    last = max(times) - timedelta(30)
    assert len(table) == sum(time <= last for time in times)
