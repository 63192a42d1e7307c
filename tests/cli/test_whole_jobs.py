"""Jobs done from the command line alone, on a shop's export, and checked against NetworkX."""

import signal
from random import Random

import networkx as nx
import pandas as pd
import pytest

from serving import started

RINGS = ("rings", "w.duckdb", "fraud", "--from", "orders.csv", "--id", "Name", "--merge-rows")
RINGS += ("--time", "Created at", "--key", "email=Email", "--key", "phone=Billing Phone")


def line_items(numbers, seed):
    """Orders as Shopify exports them: only an order's first line has its time and phone."""
    chance, lines = Random(seed), []
    for number in numbers:
        order = {"Name": f"#{number}", "Email": f"buyer{chance.randrange(900)}@example.com"}
        placed = pd.Timestamp("2025-01-01T00:00+01:00") + pd.Timedelta(minutes=number)
        first = {
            "Created at": placed.strftime("%Y-%m-%d %H:%M:%S %z"),
            "Billing Phone": chance.choice([None, f"0555 {chance.randrange(300):04}"]),
        }
        items = chance.sample(["Tea", "Jam, plum", 'Rye 12"', "Käse"], chance.randint(1, 4))
        lines.append(order | first | {"Lineitem name": items[0]})
        lines += [order | {"Lineitem name": item} for item in items[1:]]
    return lines


def expected(lines, halt_at):
    """Each order's first order, ring size and decision."""
    graph = nx.Graph()
    for line in lines:
        keys = [(column, line.get(column)) for column in ("Email", "Billing Phone")]
        graph.add_edges_from((line["Name"], key) for key in keys if key[1])
    found = {}
    for nodes in nx.connected_components(graph):
        orders = [node for node in nodes if isinstance(node, str)]
        decision = "halt" if len(orders) >= halt_at else "allow"
        found |= dict.fromkeys(orders, (min(orders), len(orders), decision))
    return found


def exported(cli, table):
    assert cli("query", "w.duckdb", f"from {table}", "-o", "out.parquet").status == 0
    return pd.read_parquet("out.parquet")


def results(cli):
    rings = exported(cli, "fraud.rings").set_index("ring_id")
    records = exported(cli, "fraud.records")
    return {
        order: tuple(rings.loc[ring, ["root_id", "size", "decision"]])
        for order, ring in zip(records.record_id, records.ring_id, strict=True)
    }


@pytest.fixture
def lines(cli):
    lines = line_items(range(1001, 1401), seed=1)
    pd.DataFrame(lines).to_csv("orders.csv", index=False)
    assert cli(*RINGS, "--halt", "size >= 5").status == 0
    return lines


def test_an_export_of_line_items_gives_the_rings_of_its_orders(cli, lines):
    found = results(cli)
    assert found == expected(lines, halt_at=5)
    assert {decision for *_, decision in found.values()} == {"allow", "halt"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_rule_changes_after_rows_were_posted_and_every_row_stays(cli, lines, stop):
    posted = line_items(range(1401, 1441), seed=2)
    with started("w.duckdb") as (server, client):
        for start in range(0, len(posted), 25):
            client.post("/api/fraud/rows", json=posted[start : start + 25]).raise_for_status()
        server.send_signal(stop)
        server.wait(60)

    outcome = cli(*RINGS, "--halt", "size >= 3")
    assert outcome.status == 0, outcome.err
    stored = exported(cli, "fraud_input")
    assert sorted(zip(stored["Name"], stored["Lineitem name"], strict=True)) == sorted(
        (line["Name"], line["Lineitem name"]) for line in lines + posted
    )
    assert results(cli) == expected(lines + posted, halt_at=3)
