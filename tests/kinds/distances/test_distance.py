"""distance, distances and route."""

import csv
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from covey.kernels.distances import sketches
from covey.kinds.distances import build as steps
from kinds.distances.graphs import (
    all_pairs,
    build,
    edges,
    random_graph,
    rows,
    true_distances,
    walked,
)

SORTS = [
    ("sparse", "hops", False),
    ("social", "hops", True),
    ("grid", "fractions", False),
    ("grid", "zeros", True),
    ("islands", "whole", True),
    ("islands", "zeros", False),
]


def routes(workspace, size):
    """The routes between some pairs, all from one query."""
    pairs = [*np.random.default_rng(0).integers(0, size, (60, 2)).tolist(), (3, 3)]
    found = {tuple(pair): [] for pair in pairs}
    workspace.load("asked", edges(list(found)))
    query = "select source, target, step, id from asked, g.route(source, target) order by step"
    for source, target, step, node in rows(workspace, query):
        assert step == len(found[source, target])
        found[source, target].append(node)
    return found


def check_routes(workspace, graph, distance, simple):
    for (a, b), route in routes(workspace, len(graph)).items():
        if np.isinf(distance[a, b]):
            assert route == []
        else:
            assert (route[0], route[-1]) == (a, b)
            assert walked(graph, route) == pytest.approx(distance[a, b])
            assert not simple or len(set(route)) == len(route)


@pytest.mark.parametrize(("shape", "lengths", "directed"), SORTS)
def test_answers_are_exact_by_default(workspace, shape, lengths, directed):
    graph = random_graph(shape, lengths, directed)
    build(workspace, graph, lengths != "hops")
    distance, lower, is_exact = all_pairs(workspace)
    np.testing.assert_allclose(distance, true_distances(graph), rtol=1e-12)
    assert is_exact.all() and np.array_equal(lower, distance)
    check_routes(workspace, graph, distance, simple=True)


@pytest.mark.parametrize(
    ("sort", "size"), [*zip(SORTS, [4, 8, 5, 8, 2, 6], strict=True), (SORTS[4], 12)]
)
def test_bounds_hold_for_every_pair(workspace, sort, size):
    graph = random_graph(*sort)
    build(workspace, graph, sort[1] != "hops", sketch_size=size)
    distance, lower, is_exact = all_pairs(workspace)
    truth = true_distances(graph)
    assert (lower <= truth + 1e-9).all() and (truth <= distance + 1e-9).all()
    np.testing.assert_allclose(distance[is_exact], truth[is_exact], rtol=1e-12)
    assert np.array_equal(is_exact, lower == distance)
    assert is_exact.diagonal().all() and not is_exact.all()
    if not graph.is_directed():
        assert np.array_equal(np.isinf(distance), np.isinf(truth))
    assert rows(workspace, "select max(shared_nodes) from g.distances('pairs')")[0][0] <= size
    check_routes(workspace, graph, distance, simple=False)


@pytest.mark.core
@pytest.mark.parametrize(("size", "is_packed"), [(60, True), (140, False)])
def test_packed_sketches_answer_as_entries_do(workspace, monkeypatch, size, is_packed):
    def answers():
        all_pairs(workspace)
        packed = rows(workspace, "from duckdb_tables() where table_name = '_packed'")
        return bool(packed), rows(workspace, "from g.distances('pairs') order by all")

    build(workspace, nx.cycle_graph(size))
    first = answers()
    monkeypatch.setattr(steps, "MAX_PACKED_ENTRIES", size)
    workspace.refresh(full=True)
    second = answers()
    assert (first[0], second[0]) == (is_packed, False)
    assert first[1] == second[1]
    assert all(far == min((a - b) % size, (b - a) % size) for a, b, far, *_ in first[1])


def test_a_sketch_size_that_holds_every_label_is_exact(workspace):
    build(workspace, random_graph("social"), sketch_size=40)
    assert all_pairs(workspace)[2].all()


def test_a_large_clique_does_not_use_up_a_cut_sketch(workspace):
    graph = nx.barabasi_albert_graph(150, 2, seed=1)
    graph.add_edges_from([*combinations(range(150, 200), 2), (149, 150)])
    build(workspace, graph, sketch_size=8)
    distance, truth = all_pairs(workspace)[0], true_distances(graph)
    assert (distance / truth.clip(1) - 1)[truth > 0].mean() < 0.08
    sizes = "select distinct count(*) from g._sketches group by node"
    assert rows(workspace, sizes) == [(8,)]


def test_a_graph_without_hubs_falls_back_by_itself(workspace, monkeypatch):
    monkeypatch.setattr(sketches, "BUDGET_PER_NODE", 12)
    graph = nx.random_regular_graph(4, 200, seed=1)
    built = build(workspace, graph)
    assert "bounds" in built.warnings[0] and "up to 12 entries" in built.summary.headline
    distance, lower, is_exact = all_pairs(workspace)
    truth = true_distances(graph)
    assert (lower <= truth).all() and (truth <= distance).all() and np.isfinite(distance).all()
    assert is_exact.any() and not is_exact.all()


@pytest.mark.core
def test_the_worked_example(cli, fixtures):
    folder = fixtures / "distances"
    built = cli("distances", "w.duckdb", "roads", "--from", folder / "roads.csv", "--length", "km")
    assert "7 nodes and 8 edges in 2 components" in built.out
    cli("load", "w.duckdb", "trips", folder / "trips.csv")
    query = "select source, target, distance from roads.distances('trips')"
    answer = cli("query", "w.duckdb", query, "--format", "csv").out.splitlines()
    expected = (folder / "trips.expected.csv").read_text().splitlines()
    assert list(csv.reader(answer)) == list(csv.reader(expected))
    assert "covey_path_sketch" in cli("sql", "w.duckdb", "roads").out


def test_the_example_that_opens_the_build_is_true(workspace, fixtures):
    workspace.distances("g", fixtures / "distances" / "roads.csv", length="km")
    query = (
        "select hubs.id, distance from g._sketches join g._ids as own using (node) "
        "join g._ids as hubs on hub = hubs.node where own.id = ?"
    )
    harbour, airport = (dict(rows(workspace, query, node)) for node in ("harbour", "airport"))
    assert harbour == {"station": 5, "park": 6, "market": 2, "harbour": 0}
    assert airport == {"station": 8, "park": 6, "airport": 0}
    assert rows(workspace, "from g.distance('harbour', 'airport')") == [(12, 12, True, 2)]
    route = rows(workspace, "select id from g.route('harbour', 'airport')")
    assert route == [("harbour",), ("market",), ("park",), ("airport",)]


@pytest.mark.core
@pytest.mark.parametrize("size", [None, 2])
def test_nodes_in_different_components_are_exactly_unreachable(workspace, size):
    build(workspace, nx.disjoint_union(nx.path_graph(9), nx.path_graph(9)), sketch_size=size)
    assert rows(workspace, "from g.distance(0, 10)") == [(None, None, True, 0)]
    assert rows(workspace, "from g.route(0, 10)") == rows(workspace, "from g.paths(0, 10)") == []


@pytest.mark.core
def test_distances_keeps_the_order_and_repeats_of_its_table(workspace):
    build(workspace, nx.path_graph(5))
    workspace.sql("""
        create table asked as
        from (values ('4', 0, 'x'), (' 1', 2, 'y'), ('01', 2, ''), (null, 1, ''), ('4', 0, 'z'))
            as given (target, source, pair)
    """)
    found = rows(workspace, "select source, target, distance from g.distances('asked')")
    assert found == [(4, 0, 4), (1, 2, 1), (4, 0, 4)]


@pytest.mark.core
def test_arguments_may_be_columns_of_any_name(workspace):
    build(workspace, nx.path_graph(5), resistance=True)
    for one, other in [("id", "node"), ("b", "a"), ("source", "hub")]:
        given = f"(values (0, 3), (4, 2)) as t ({one}, {other})"
        for macro, value in [("distance", "distance"), ("resistance", "round(resistance)")]:
            query = f"select {value} from {given}, g.{macro}({one}, {other}) order by 1"
            assert rows(workspace, query) == [(2,), (3,)]


def test_of_parallel_edges_the_shortest_counts(workspace):
    source = edges([("a", "b", 5), ("b", "a", 2), ("a", "b", 9), ("b", "b", 1), ("b", "c", 0)])
    workspace.distances("g", source, length="length")
    assert rows(workspace, "select distance from g.distance('a', 'c')") == [(2,)]
    assert rows(workspace, "select degree from g.nodes order by id") == [(1,), (2,), (1,)]


def test_128_diamonds_in_a_row_overflow_nothing(workspace):
    graph = nx.Graph()
    for first, middle in product(range(0, 384, 3), [1, 2]):
        nx.add_path(graph, [first, first + middle, first + 3])
    build(workspace, graph)
    assert rows(workspace, "select distance from g.distance(0, 384)") == [(256,)]
    assert walked(graph, [node for _, node in rows(workspace, "from g.route(0, 384)")]) == 256
    assert rows(workspace, "from g.paths(0, 384)") == [(256, 511, 1, False, 0)]


LDBC = [
    (f"example/example-{name}.e", f"example/example-{name}-{task}", name == "directed", start)
    for (name, start), task in product([("directed", 1), ("undirected", 2)], ["BFS", "SSSP"])
] + [
    (f"{task}/{name}-input{suffix}", f"{task}/{name}-output", name == "dir", 1)
    for (task, suffix), name in product([("bfs", ""), ("sssp", ".e")], ["dir", "undir"])
]


@pytest.mark.parametrize(("given", "output", "directed", "start"), LDBC)
def test_ldbc_graphalytics_outputs(workspace, data, given, output, directed, start):
    folder = data / "ldbc-graphalytics"
    lines, answers = (
        map(str.split, (folder / n).read_text().splitlines()) for n in (given, output)
    )
    expected = {int(node): None if float(text) > 1e18 else float(text) for node, text in answers}
    if given.endswith(".e"):
        links = [(int(a), int(b), float(length)) for a, b, length in lines]
    else:
        links = [(int(a), int(b), 1.0) for a, *others in lines for b in others]
    workspace.load("asked", edges([(start, node) for node in expected]))
    length = "length" if "sssp" in output.lower() else None
    nodes = "select target from asked"
    workspace.distances("g", edges(links), length=length, directed=directed, nodes=nodes)
    found = dict(rows(workspace, "select target, distance from g.distances('asked')"))
    assert found == pytest.approx(expected)
