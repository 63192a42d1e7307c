"""Rings on an export that has a row for each line item."""

import random
from datetime import datetime, timedelta

import networkx as nx
import pytest

from covey import CoveyError
from serving import serve
from support import grouped, insert, make_table, rows, value

pytestmark = pytest.mark.core

SHOPIFY = """Name,Email,Paid at,Lineitem name,Billing Phone
#1,pat@example.com,2025-01-05 10:00:00 +0100,Tea,555-0100
#1,pat@example.com,,Jam,
#1,pat@example.com,,Rye,
#2,sam@example.com,2025-01-04 10:00:00 +0100,Tea,555-0100
#3,kim@example.com,2025-01-06 10:00:00 +0100,Tea,
#3,kim@example.com,,Jam,
"""


def test_following_the_advice_makes_one_record_of_an_order(cli, tmp_path):
    (tmp_path / "orders.csv").write_text(SHOPIFY)
    command = [
        "rings",
        "w.duckdb",
        "f",
        "--from",
        "orders.csv",
        "--id",
        "Name",
        "--time",
        "Paid at",
    ]
    command += ["--key", "email=Email", "--key", "phone=Billing Phone"]
    refusal = cli(*command)
    assert refusal.status == 2
    assert '"#1" is on rows 1 and 3' in refusal.err and "--merge-rows" in refusal.err
    assert cli(*command, "--merge-rows").status == 0
    query = "select root_id, size, email_count, phone_count, last_time from f.rings order by 1"
    assert cli("query", "w.duckdb", query, "--format", "csv").out.splitlines()[1:] == [
        "#2,2,2,1,2025-01-05 09:00:00",
        "#3,1,1,0,2025-01-06 09:00:00",
    ]
    assert "3 rows erased" in cli("erase", "w.duckdb", "f", "#1").out


@pytest.mark.parametrize("missing", [None, "NULL", "\\N"])
def test_rows_without_an_id_are_not_merged_into_one_record(workspace, missing):
    make_table(workspace, "t", "id text, k text", [("a", "x"), (missing, "y"), (missing, "z")])
    with pytest.raises(CoveyError, match="row 2 has no record ID"):
        workspace.rings("f", "t", id="id", keys="k", merge_rows=True)


def test_line_items_can_be_posted_one_by_one_and_sent_again(workspace):
    make_table(workspace, "t", "id int, card text, item text", [(1, "a", "tea"), (2, "b", "tea")])
    workspace.rings("f", "t", id="id", keys="card", merge_rows=True)
    lines = [{"id": 3, "card": "a", "item": "tea"}, {"id": 3, "card": "b", "item": "jam"}]
    with serve(workspace) as client:
        answers = [client.post("/api/f/rows", json=line).json() for line in lines * 2]
    assert [(a["size"], a["is_new"]) for a in answers] == [
        (2, True),
        (3, True),
        (3, False),
        (3, False),
    ]
    assert value(workspace, "select count(*) from t") == 4


def expected_rings(lines, window):
    """By brute force: records are tied by any card, and by an IP whose uses follow each other."""
    times = {id: min(line[1] for line in lines if line[0] == id) for id, *_ in lines}
    graph = nx.Graph()
    graph.add_nodes_from(times)
    for one, _, card, ip in lines:
        for other, _, other_card, other_ip in lines:
            is_soon = abs(times[one] - times[other]) <= window
            if (card and card == other_card) or (ip == other_ip and is_soon):
                graph.add_edge(one, other)
    return {frozenset(ring) for ring in nx.connected_components(graph)}, times


@pytest.mark.seeds
def test_random_histories_of_line_items_equal_brute_force(workspace, seed):
    chance = random.Random(seed)

    def line(ids):
        moment = datetime(2025, 1, 1) + timedelta(minutes=chance.randrange(600))
        card = chance.choice([None, f"c{chance.randrange(300)}"])
        return chance.choice(ids), moment, card, f"ip{chance.randrange(25)}"

    make_table(workspace, "t", "id int, seen timestamp, card text, ip text", [])
    insert(workspace, "t", [line(range(100)) for _ in range(160)])
    options = {"id": "id", "time": "seen", "keys": ["card", "ip"], "within": "ip=20m"}
    workspace.rings("f", "t", merge_rows=True, **options)
    modes = set()
    for turn in range(9):
        if turn % 3 == 2:
            workspace.sql(f"delete from t where rowid % 60 = {chance.randrange(60)}")
        else:
            insert(
                workspace, "t", [line(range(100) if turn % 3 else [100 + turn]) for _ in range(3)]
            )
        modes.add(workspace.refresh()[0].mode)
        rings, times = expected_rings(rows(workspace, "from t"), timedelta(minutes=20))
        assert (
            set(grouped(rows(workspace, "select ring_id, record_id from f.records")).values())
            == rings
        )
        assert dict(rows(workspace, "select record_id, event_time from f.records")) == times
    assert "incremental" in modes
