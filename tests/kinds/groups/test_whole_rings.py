"""An update that leaves a large ring whole must give what one that regroups it gives."""

import random
from datetime import datetime, timedelta
from importlib import import_module

import pytest

from support import make_table, rows, value

UPDATE = import_module("covey.kinds.rings.update")  # The package has a function of that name.


@pytest.mark.seeds
def test_a_whole_ring_ends_as_a_regrouped_one_does(workspace, monkeypatch, seed):
    draw, start = random.Random(seed), datetime(2025, 1, 1)

    def order(number):
        seen = start + timedelta(minutes=number - draw.choice([0, 0, 20, 200]))
        card = draw.choice(["hub", "unknown", "stolen", *[f"c{draw.randrange(400)}"] * 7])
        tags = [f"t{draw.randrange(2500)}" for _ in range(draw.randrange(3))]
        values = card, tags, f"ip{draw.randrange(150)}", draw.randrange(999) / 100
        return number, None if draw.random() < 0.05 else seen, *values, draw.random() < 0.2

    columns = "id int, seen timestamp, card text, tags text[], ip text, amount double, bad boolean"
    make_table(workspace, "t", columns, [order(number) for number in range(500)])
    timed = {"expire": {"ip": "7h"}} if seed % 2 else {"within": {"ip": "40m"}}
    settings = {"id": "id", "time": "seen", "keys": ["card", "tags", "ip"], "block": ["stolen"]}
    settings |= {"measure": ["spent=sum(amount)"], "label": "bad", "halt": ["size > 9"], **timed}
    for model in ("whole", "regrouped"):
        workspace.rings(model, "t", **settings)
    for first in range(500, 532, 8):
        more = [order(number) for number in range(first, first + 8)]
        workspace.connection.executemany("insert into t values (?, ?, ?, ?, ?, ?, ?)", more)
        for model, least_size in (("whole", 2), ("regrouped", 10**9)):
            monkeypatch.setattr(UPDATE, "LEAST_WHOLE_SIZE", least_size)
            workspace.refresh(model)
        for result in ("rings", "records"):
            found = [sorted(rows(workspace, f"from {m}.{result}")) for m in ("whole", "regrouped")]
            assert found[0] == found[1]
    for result in ("history", "changes"):
        told = f"select * exclude (run_id) from {{}}.{result} order by all"
        assert rows(workspace, told.format("whole")) == rows(workspace, told.format("regrouped"))
    assert value(workspace, "select count(*) from covey.steps where name = 'attached'") > 0


@pytest.mark.core
def test_joining_a_giant_ring_rewrites_it_only_if_it_takes_an_older_id(workspace):
    workspace.sql(
        "create table t as select n as id, sign(n) as card, n as mail from range(6000) t(n)"
    )
    workspace.rings("m", "t", id="id", keys=["card", "mail"])
    written = "select max(rows) from covey.steps where run_id = {} and name like '% to _members'"
    for row, ring, rewritten in (
        ("6000, 1, 7", (2, 1, 6000, 1, 5999), 1),
        ("6001, 1, 0", (1, 0, 6002, 2, 6000), 6000),
    ):
        workspace.sql(f"insert into t values ({row})")
        [build] = workspace.refresh()
        largest = (
            "select ring_id, root_id, size, card_count, mail_count from m.rings where size > 1"
        )
        assert (build.mode, rows(workspace, largest)) == ("incremental", [ring])
        assert value(workspace, written.format(build.run_id)) == rewritten
