import csv
import pickle
from importlib import import_module
from random import Random

import networkx as nx
import pyarrow as pa
import pytest

import covey
from covey.errors import CoveyError
from covey.kinds.density.udfs import communities_udf
from kinds.density.density_reference import brute_force, model_of, random_edges, rows
from support import demo_model

steps = import_module("covey.kinds.density.build")

pytestmark = pytest.mark.core

RESULTS = ("communities", "members", "nodes", "edges")
EXAMPLES = ("five_nodes", "triangle", "four_clique", "two_triangles", "heavy_edge", "over_merged")
COMMUNITIES = """
    select community_id, parent_id, min_level, max_level, size, weight, list(id order by id)
    from m.communities join m.members using (community_id) group by all order by community_id
"""


def results(workspace):
    return [rows(workspace, f"from m.{result} order by all") for result in RESULTS]


@pytest.mark.parametrize("example", EXAMPLES)
def test_worked_examples(workspace, fixtures, example):
    workspace.density("m", fixtures / "density" / f"{example}.csv")
    found = [
        ["" if value is None else str(value) for value in numbers] + [" ".join(members)]
        for *numbers, members in rows(workspace, COMMUNITIES)
    ]
    expected = (fixtures / "density" / f"{example}.expected.csv").read_text().splitlines()
    assert found == list(csv.reader(expected))[1:]


def test_nodes_edges_and_macros_of_the_five_node_example(workspace, fixtures):
    workspace.density("m", fixtures / "density" / "five_nodes.csv")
    assert rows(workspace, "select list(level order by id) from m.nodes") == [([3, 3, 3, 1, 1],)]
    assert rows(workspace, "select source || target, weight, level from m.edges") == [
        ("ab", 2, 3),
        ("ac", 3, 3),
        ("bc", 2, 3),
        ("bd", 1, 0),
        ("de", 2, 1),
    ]
    at = [[c for _, c in rows(workspace, f"from m.at_level({k})")] for k in (0, 1, "'2'", 3, 4)]
    assert at == [[1] * 5, [2, 2, 2, 3, 3], *[[2, 2, 2, None, None]] * 2, [None] * 5]
    assert rows(workspace, "select community_id from m.communities_of('d')") == [(1,), (3,)]
    assert rows(workspace, "from m.communities_of('nobody')") == []


def test_every_result_agrees_with_brute_force_on_many_small_graphs(workspace, monkeypatch):
    random, edges, expected = Random(1), [], {}
    for graph in range(40):
        small = random_edges(random, 6, random.randint(1, 16), random.choice([1, 4, 10**9]))
        small = [(a * 40 + graph, b * 40 + graph, w) for a, b, w in small]
        edges += small
        expected |= brute_force(small)
    monkeypatch.setattr(steps, "BATCH_EDGES", 25)
    model_of(workspace, edges)
    found = rows(workspace, COMMUNITIES)
    sets = {row[0]: frozenset(row[-1]) for row in found}
    assert len(found) == len(expected)
    for number, parent, first, last, size, weight, _ in found:
        nodes = sets[number]
        assert (first, last) == expected[nodes]
        assert (size, weight) == (len(nodes), sum(w for a, b, w in edges if {a, b} <= nodes))
        assert sets.get(parent) == min((s for s in expected if nodes < s), key=len, default=None)
    deepest = "select [id], level, community_id from m.nodes union all "
    deepest += "select [source, target], level, community_id from m.edges"
    for nodes, level, community in rows(workspace, deepest):
        assert sets[community] == min((s for s in expected if s >= set(nodes)), key=len)
        assert level == expected[sets[community]][1]
    for k in (0, 1, 2, 5, 10**8):
        lasting = [s for s, (first, last) in expected.items() if first <= k <= last]
        at_level = rows(workspace, f"from m.at_level({k})")
        assert {n: sets[c] for n, c in at_level if c} == {n: s for s in lasting for n in s}


def test_level_zero_is_the_connected_components(workspace):
    edges = random_edges(Random(2), 400, 300, 3)
    model_of(workspace, edges)
    found = rows(workspace, "select list(id) from m.at_level(0) group by community_id")
    expected = nx.connected_components(nx.Graph([edge[:2] for edge in edges]))
    assert {frozenset(nodes) for (nodes,) in found} == set(map(frozenset, expected))


def test_row_order_direction_threads_and_batches_change_nothing(workspace, monkeypatch):
    random = Random(3)
    edges = random_edges(random, 600, 650, 20)
    model_of(workspace, edges, threads=1)
    expected = results(workspace)
    random.shuffle(edges)
    monkeypatch.setattr(steps, "BATCH_EDGES", 7)
    model_of(workspace, [(*random.sample([a, b], 2), w) for a, b, w in edges], threads=2)
    assert results(workspace) == expected


def test_renamed_nodes_have_the_same_communities(workspace):
    random = Random(4)
    edges = random_edges(random, 300, 700, 9)
    names = [f"'); drop table x; -- {random.random()}" for _ in range(300)]
    model_of(workspace, edges)
    expected = {(*r[2:6], frozenset(names[n] for n in r[6])) for r in rows(workspace, COMMUNITIES)}
    model_of(workspace, [(names[a], names[b], w) for a, b, w in edges])
    assert {(*r[2:6], frozenset(r[6])) for r in rows(workspace, COMMUNITIES)} == expected


def test_nodes_without_edges_stay_and_are_alone(workspace):
    edges = [
        ("a", "b", 2),
        ("loop", "loop", 9),
        ("half", None, None),
        (" ", "b", 1),
        ("a", "nil", 0),
    ]
    model_of(workspace, edges, nodes=pa.table({"id": ["listed", "a"]}))
    alone = [(name, None, None) for name in ("half", "listed", "loop", "nil")]
    assert rows(workspace, "from m.nodes") == [("a", 1, 1), ("b", 1, 1), *alone]
    assert rows(workspace, "select count(*), count(community_id) from m.at_level(0)") == [(6, 2)]


def test_a_source_without_edges_builds_and_warns(workspace):
    built = model_of(workspace, [(1, 1, 1)])
    assert "no community" in built.warnings[0]
    assert results(workspace) == [[], [], [(1, None, None)], []]
    assert rows(workspace, "from m.at_level(0)") == [(1, None)]


def test_far_apart_integer_ids_stay_integers(workspace):
    model_of(workspace, [(5, 9 * 10**17, 3)])
    assert rows(workspace, "from m.edges") == [(5, 9 * 10**17, 3, 2, 1)]


def test_columns_may_have_any_name(workspace):
    table = pa.table({"order": ["a"], 'a"b': ["b"], "{{ 7*7 }}": [4]})
    workspace.density("m", table, pair=("ORDER", 'a"b'), weight="{{ 7*7 }}")
    assert rows(workspace, "select source, target, level from m.edges") == [("a", "b", 3)]


def test_max_level_cuts_the_tree_and_at_level_refuses_to_look_below_it(workspace, fixtures):
    workspace.density("m", fixtures / "density" / "five_nodes.csv", max_level=2)
    assert rows(workspace, "select max_level from m.communities") == [(0,), (2,), (1,)]
    assert len(rows(workspace, "from m.at_level(2) where community_id = 2")) == 3
    with pytest.raises(Exception, match="stops at --max-level 2"):
        rows(workspace, "from m.at_level(3)")


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_NODES", "3 nodes"), ("MAX_COMPONENT_EDGES", "3 edges")]
)
def test_a_graph_past_a_limit_is_refused(workspace, monkeypatch, limit, message):
    triangle = [(1, 2, 1), (2, 3, 1), (1, 3, 1)]
    monkeypatch.setattr(steps, limit, 3)
    model_of(workspace, triangle)
    monkeypatch.setattr(steps, limit, 2)
    with pytest.raises(CoveyError, match=f"{message}.*up to 2"):
        model_of(workspace, [(a, b, 2) for a, b, _ in triangle])


def test_an_over_merged_cluster_splits_at_level_one(workspace, fixtures):
    workspace.clusters("people", fixtures / "density" / "over_merged.csv")
    workspace.density("m", "people.links", pair=("id_a", "id_b"))
    parts = rows(workspace, "select count(*), min(id) from m.at_level(1) group by community_id")
    assert sorted(parts) == [(1, "kiosk"), (3, "cookie-3"), (4, "cookie-1")]


def test_the_command_draws_the_tree(cli, fixtures):
    outcome = cli("density", "w.duckdb", "m", "--from", fixtures / "density" / "five_nodes.csv")
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert "3 communities among 5 nodes and 5 edges, down to level 3" in lines[0]
    assert {"1 0 5 10", "├─2 1-3 3 7 a, b, c", "└─3 1 2 2 d, e"} <= set(lines)
    with covey.connect("w.duckdb", read_only=True) as reader:
        assert len(rows(reader, "from m.members")) == 10


def test_a_deep_tree_is_drawn_by_its_ends(workspace):
    built = model_of(workspace, [(n, n + 1, n + 1) for n in range(100)])
    drawn = [(row["community"].strip(), row["size"]) for row in built.summary.listings[0].rows]
    assert drawn == [("1", 101), ("└─2", 100), ("└─3", 99), ("└┄100", 2)]


def test_the_udf_answers_each_row_alone_and_can_be_sent_to_another_process():
    function = pickle.loads(pickle.dumps(communities_udf(1).function))
    edge = pa.struct([("low", pa.int32()), ("high", pa.int32()), ("weight", pa.int64())])
    graphs = pa.array([[(0, 1, 1)], [(7, 900_000_000, 5)], [(0, 1, 9), (1, 2, 2)]], pa.list_(edge))
    answers = function(graphs[1:], pa.array([100, 6])).to_pylist()
    assert [[(row["high"], row["level"]) for row in rows] for rows in answers] == [
        [(900_000_000, 4)],
        [(1, 6), (2, 1)],
    ]


def test_the_demo_finds_its_eight_towns_and_closer_circles_inside(workspace):
    example = demo_model(workspace, "density", Random(0))
    assert all(rows(workspace, query) for query in example.queries.values())
    sizes = "select size from circles.communities where {} between min_level and max_level"
    assert [40 < size <= 60 for (size,) in rows(workspace, sizes.format(3))] == [True] * 8
    assert max(rows(workspace, sizes.format(12))) < (30,)
