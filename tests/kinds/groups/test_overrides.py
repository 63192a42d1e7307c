"""Joins and splits by hand. `test_living_groups.py` checks them in random histories."""

from itertools import combinations
from random import Random

import networkx as nx
import pyarrow as pa
import pytest

from covey import CoveyError
from covey.operations import overrides
from group_oracles import cluster_graph, components
from support import grouped, insert, make_table, rows, value

LOGINS = [
    (1, "c1", "ann"),
    (2, "c1", "bob"),
    (3, "c2", "bob"),
    (4, "c3", "cy"),
    (5, "c4", "unknown"),
    *((n, f"other{n}", f"user{n}") for n in range(6, 20)),
]
SHAPE = {"keys": ["cookie", "login"], "time": "seen"}


def log_in(workspace, logins):
    insert(workspace, "t", [(f"2025-01-{day:02}", *ids) for day, *ids in logins])


@pytest.fixture
def people(workspace):
    make_table(workspace, "t", "seen date, cookie text, login text", [])
    log_in(workspace, LOGINS)
    workspace.clusters("m", "t", **SHAPE)
    return workspace


def beside(workspace, id, model="m"):
    return {member for (member,) in rows(workspace, f"select id from {model}.cluster_of('{id}')")}


@pytest.mark.core
def test_a_split_refuses_the_latest_link_and_undo_brings_it_back(people):
    made = people.split("m", "ann", "bob", note="A shared tablet")
    assert (made.override_id, made.build.mode) == (1, "incremental")
    assert made.refused == [{"id_a": "bob", "type_a": "login", "id_b": "c1", "type_b": "cookie"}]
    assert (beside(people, "ann"), beside(people, "bob")) == ({"ann", "c1"}, {"bob", "c2"})
    assert rows(people, "select * exclude (made_at) from m.overrides") == [
        (1, "split", "ann", "login", "bob", "login", "A shared tablet")
    ]
    assert rows(people, "select event, from_group_id from m.history") == [("split", 1)]
    assert rows(people, "from m.excluded where id <> 'unknown'") == []
    people.undo("m", 1)
    assert beside(people, "ann") == {"ann", "bob", "c1", "c2"}
    assert value(people, "select cluster_id from m.members where id = 'bob'") == 1
    assert people.join("m", "ann", "cy").override_id == 2


@pytest.mark.core
def test_why_shows_a_join_as_a_step(people):
    people.join("m", "c2", "cy", note="Her work laptop's cookie")
    assert rows(people, "select from_id, to_id, via from m.why('bob', 'cy')") == [
        ("bob", "c2", "login=bob, cookie=c2, time=2025-01-03 00:00:00"),
        ("c2", "cy", "join 1: Her work laptop's cookie"),
    ]


def test_a_join_takes_in_an_excluded_id_but_not_its_links(people):
    people.join("m", "unknown", "cy")
    people.join("m", "c4", "user6")
    for full in (False, True):
        people.refresh(full=full)
        assert beside(people, "cy") == {"cy", "c3", "unknown"}
    people.join("m", "cy", "user6")
    assert value(people, "select count(*) from m.why('unknown', 'c4')") == 3
    assert rows(people, "from m.links where 'unknown' in (id_a, id_b)") == []
    people.undo("m", 1)
    assert beside(people, "unknown") == set()


def test_unique_gives_way_to_a_join_and_lists_only_its_own_refusals(people):
    people.set("m", unique=["login"])
    refused = "select id from m.excluded where reason = 'unique' order by id"
    assert rows(people, refused) == [("bob",), ("c1",)]
    people.split("m", "c3", "cy")
    people.join("m", "ann", "bob")
    assert beside(people, "ann") == {"ann", "bob", "c1", "c2"}
    assert rows(people, refused) == []


def test_a_contradiction_names_the_overrides_and_changes_nothing(people):
    people.join("m", "ann", "cy")
    people.join("m", "user6", "user7")
    people.join("m", "cy", "user8")
    with pytest.raises(CoveyError, match=r'overrides 1 \(join "ann" "cy"\), 3 \(join .*\)\. '):
        people.split("m", "ann", "user8")
    people.split("m", "ann", "user7")
    with pytest.raises(CoveyError, match=r"overrides 1 .*, 2 .*, 4 \(split"):
        people.join("m", "cy", "user6")
    assert value(people, "select count(*) from m.overrides") == 4
    assert people.status().models[0].state == "fresh"


def test_the_same_override_again_changes_nothing(people):
    first = people.split("m", "ann", "bob")
    again = people.split("m", "bob", "ann")
    assert (again.override_id, again.build, again.refused) == (1, None, first.refused)


def test_mistakes_are_refused_with_the_way_out(people, monkeypatch):
    log_in(people, [(20, "ann", "dee")])
    with pytest.raises(CoveyError, match=r'no ID "dee"\. If its rows are new, run covey refresh'):
        people.join("m", "dee", "cy")
    people.refresh()
    with pytest.raises(CoveyError, match=r"several types: cookie, login.*--types"):
        people.join("m", "ann", "cy")
    with pytest.raises(CoveyError, match='not of the type "cookie", but of: login'):
        people.join("m", "ann", "cy", types=("login", "cookie"))
    with pytest.raises(CoveyError, match="two different"):
        people.split("m", "cy", " cy")
    with pytest.raises(CoveyError, match="no override 1"):
        people.undo("m", 1)
    with pytest.raises(CoveyError, match="1,000 characters"):
        people.join("m", "bob", "cy", note="x" * 1001)
    people.join("m", "ann", "cy", types=("Cookie", "login"))
    assert beside(people, "cy") == {"ann", "dee", "cy", "c3"}
    monkeypatch.setattr(overrides, "MAX_OVERRIDES", 1)
    with pytest.raises(CoveyError, match="overrides at most"):
        people.join("m", "bob", "cy")
    people.rings("r", "t", keys=["cookie"])
    with pytest.raises(CoveyError, match="Only clusters take overrides"):
        people.join("r", 1, 2)


def test_an_override_leaves_new_rows_to_the_next_refresh(people):
    log_in(people, [(20, "c3", "dee")])
    people.join("m", "ann", "cy")
    assert people.status().models[0].reason == "1 row added to t"
    assert people.refresh()[0].mode == "incremental"
    assert {"ann", "dee"} <= beside(people, "cy")


def test_an_override_waits_for_an_id_that_has_left_the_source(people):
    people.split("m", "ann", "bob")
    people.sql("delete from t where login = 'ann'")
    assert "Override 1 has no effect" in people.refresh()[0].warnings[0]
    log_in(people, [(20, "c2", "ann")])
    assert people.refresh()[0].warnings == []
    assert beside(people, "ann") == {"ann"}


def test_overrides_follow_their_ids_into_a_new_spelling(people):
    log_in(people, [(20, "c5", "Dee"), (21, "c6", "ANN")])
    people.refresh()
    people.join("m", "Dee", "cy")
    people.split("m", "ann", "ANN")
    warnings = people.set("m", clean=["login=lower"]).warnings
    assert beside(people, "DEE") == {"dee", "c5", "cy", "c3"}
    assert any("Override 2 has no effect: it names two IDs that are now one" in w for w in warnings)
    people.set("m", unset="clean")
    assert beside(people, "Dee") == {"Dee", "c5", "cy", "c3"}


def test_integer_ids_keep_their_overrides_when_they_turn_to_text(workspace):
    make_table(workspace, "t", "a text, b text", [(n, n + 1) for n in (1, 2, *range(10, 40, 2))])
    workspace.sql("create view v as select cast(a as int) as a, cast(b as int) as b from t")
    workspace.clusters("m", "v")
    assert workspace.split("m", 1, 3).refused == [
        {"id_a": 2, "type_a": "id", "id_b": 3, "type_b": "id"}
    ]
    workspace.join("m", "3.0", 10)
    assert beside(workspace, 3) == {3, 10, 11}
    insert(workspace, "t", [("x", "11")])
    workspace.set("m", source="t")
    assert beside(workspace, 3) == {"3", "10", "11", "x"}


def test_an_erased_ids_overrides_go_with_it_in_every_model(people):
    people.set("m", clean=["login=lower"])
    people.clusters("other", "t", **SHAPE)
    people.join("m", "CY", "ann", note="Cy's second login")
    people.join("m", "user6", "user7")
    people.split("other", "cy", "c3")
    assert people.erase("m", "Cy").stale == ["other"]
    people.refresh()
    assert rows(people, "select model, id_a from covey.overrides") == [("m", "user6")]
    assert rows(people, "select id_a from m.overrides") == [("user6",)]
    assert rows(people, "from other.overrides") == []


def test_overrides_end_with_their_model(people):
    people.join("m", "ann", "cy")
    assert "m has overrides" in people.export()
    people.drop("m")
    people.clusters("m", "t", **SHAPE)
    assert people.join("m", "ann", "user6").override_id == 1
    people.rings("m", "t", keys=["cookie"])
    assert rows(people, "from covey.overrides") == []


def test_the_commands_say_what_they_did(cli, tmp_path):
    (tmp_path / "t.csv").write_text("cookie,login\nc1,ann\nc1,bob\nc2,cy\n")
    cli("clusters", "w.duckdb", "m", "--from", "t.csv", "--key", "cookie", "--key", "login")
    said = cli("split", "w.duckdb", "m", "ann", "bob", "--note", "Two people").out.splitlines()
    assert said[1:3] == ['Override 1 splits "ann" from "bob".', "It refuses 1 link:"]
    assert said[4].split() == ["bob", "login", "c1", "cookie"]
    refused = cli("join", "w.duckdb", "m", "ann", "bob", "--types", "login", "login")
    assert refused.status == 2 and 'override 1 (split "ann" "bob")' in refused.err
    assert "Override 1 is withdrawn" in cli("undo", "w.duckdb", "m", 1).out
    assert 'Override 2 joins "ann" and "cy"' in cli("join", "w.duckdb", "m", "ann", "cy").out


@pytest.mark.seeds
@pytest.mark.parametrize("compiled_from", [0, 10**6])
@pytest.mark.long
def test_many_splits_in_one_component_match_the_rule(workspace, seed, monkeypatch, compiled_from):
    monkeypatch.setattr("covey.kernels.unique.COMPILED_FROM", compiled_from)
    random = Random(seed)
    edges = list(nx.gnm_random_graph(40, 90, seed=seed).edges)
    links = [(n, 0, f"n{a}", f"n{b}") for n, (a, b) in enumerate(random.sample(edges, len(edges)))]
    table = [{"seen": f"{2000 + n}-01-01", "a": a, "b": b} for n, _, a, b in links]
    workspace.clusters("m", pa.Table.from_pylist(table), pair=("a", "b"), time="seen")
    ids = sorted({(id, "id") for link in links for id in link[2:]})
    splits = random.sample(list(combinations(ids[:12], 2)), 10)
    for (a, _), (b, _) in splits:
        workspace.split("m", a, b)
    found = grouped((c, (id, type)) for id, type, c in rows(workspace, "from m.members"))
    assert set(found.values()) == components(cluster_graph(links, ["id"] * 2, splits=splits)[0])
