"""The figures that `docs/rings.md` gives for the e-commerce data, against a replay in Python."""

import csv
import gzip
import re
from datetime import datetime
from pathlib import Path

import pytest
from networkx.utils import UnionFind

from support import rows

PAGE = (Path(__file__).resolve().parents[3] / "docs" / "rings.md").read_text()
FILE = "ecommerce-fraud/fraud_data.csv.gz"


def replay(file):
    """For each purchase: its ring's size when it arrives, the size at the end, and its label."""
    with gzip.open(file, "rt", encoding="utf-8-sig", newline="") as text:
        purchases = sorted(csv.DictReader(text), key=arrival_order)
    rings, first_users, at_arrival = UnionFind(), {}, []
    for number, purchase in enumerate(purchases):
        keys = [(column, purchase[column]) for column in ("device_id", "ip_address")]
        rings.union(number, *(first_users.setdefault(key, number) for key in keys if key[1]))
        at_arrival.append(rings.weights[rings[number]])
    return [
        (at_arrival[number], rings.weights[rings[number]], purchase["class"] == "1")
        for number, purchase in enumerate(purchases)
    ]


def arrival_order(purchase):
    written = purchase["purchase_time"]
    time = datetime.strptime(written, "%m/%d/%Y %H:%M") if written else datetime.max
    return time, int(purchase["user_id"])


@pytest.mark.parametrize("size", [2, 3])
def test_what_a_rule_catches_at_arrival_and_in_hindsight(data, size):
    purchases = replay(data / FILE)
    cells = []
    for moment in (0, 1):
        fired = [purchase[2] for purchase in purchases if purchase[moment] >= size]
        cells += [f"{len(fired):,}", f"{sum(fired):,} ({sum(fired) / len(fired):.0%})"]
    assert f"| `size >= {size}` | {' | '.join(cells)} |" in PAGE


def test_the_query_gives_the_table_shown(workspace, data):
    keys = ["device_id", "ip_address"]
    workspace.rings("fraud", data / FILE, id="user_id", time="purchase_time", keys=keys)
    query, table = re.search(r"```sql\n([^`]*)```\s+```text\n([^`]*)```", PAGE).groups()
    shown = [re.split(r"  +", line) for line in table.splitlines()[2:]]
    assert [[str(cell) for cell in row] for row in rows(workspace, query)] == shown
