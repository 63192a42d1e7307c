"""`paths` against NetworkX's simple paths."""

from collections import Counter

import networkx as nx
import pytest

from kinds.distances.graphs import build, random_graph, rows


def counts(workspace, a, b):
    return rows(workspace, "select min_length, path_count from g.paths(?, ?)", a, b)


@pytest.mark.core
@pytest.mark.parametrize(
    ("directed", "lengths", "size"),
    [(False, "hops", None), (True, "hops", None), (False, "hops", 2), (True, "zeros", None)],
)
def test_counts_are_exact_up_to_3_hops_and_never_too_high(workspace, directed, lengths, size):
    graph = nx.convert_node_labels_to_integers(
        random_graph("grid", lengths, directed).subgraph(n for n in range(60) if n % 20 < 5).copy()
    )
    graph.add_edges_from([(0, 6), (6, 2), (1, 7)], length=1)
    nx.add_path(graph, [14, 15, 16, 17, 18], length=1)
    build(workspace, graph, lengths != "hops", sketch_size=size)
    query = "select x.id, y.id, p.* from g.nodes x, g.nodes y, g.paths(x.id, y.id) p"
    found = {}
    for a, b, low, high, count, is_exact, _ in rows(workspace, query):
        assert (high, is_exact) == (2 * low - 1, high <= 3)
        found.setdefault((a, b), Counter())[low] = count
    for a in graph:
        paths = nx.all_simple_paths(graph, a, set(graph) - {a})
        hops = Counter((path[-1], len(path) - 1) for path in paths)
        for b in graph:
            given = found.get((a, b), Counter())
            truth = {low: sum(hops[b, n] for n in range(low, 2 * low)) for low in (1, 2, 4, 8, 16)}
            assert (given[1], given[2]) == (truth[1], truth[2])
            assert given[4] >= hops[b, 4]
            assert all(count <= truth[low] for low, count in given.items())
            assert bool(given) == any(truth.values())


@pytest.mark.parametrize("size", [None, 2])
def test_a_chain_and_a_star_have_one_path(workspace, size):
    build(workspace, nx.disjoint_union(nx.path_graph(7), nx.star_graph(20)), sketch_size=size)
    assert rows(workspace, "from g.paths(0, 6)") == [(4, 7, 1, False, 5)]
    assert rows(workspace, "from g.paths(8, 9)") == [(2, 3, 1, True, 1)]
    assert counts(workspace, 7, 8) == [(1, 1)]
    assert counts(workspace, 0, 0) == counts(workspace, 0, 99) == []


def test_a_detour_to_a_hub_is_no_part_of_a_path(workspace):
    graph = nx.star_graph(70)
    nx.add_path(graph, [0, *range(100, 115)])
    build(workspace, graph, sketch_size=2)
    assert len(rows(workspace, "from g.route(108, 114)")) > 8
    assert counts(workspace, 108, 114) == [(4, 1)]


def test_shortest_routes_side_by_side_are_all_counted(workspace):
    graph = nx.Graph()
    for lane in (10, 20, 30):
        nx.add_path(graph, [0, *range(lane, lane + 5), 1])
    build(workspace, graph)
    assert counts(workspace, 0, 1) == [(4, 3)]


def test_zebra_has_413_short_paths_to_france(workspace, data):
    workspace.distances("g", data / "wikispeedia" / "links.tsv.gz", directed=True, neighbours=1)
    query = "select sum(path_count) from g.paths('Zebra', 'France') where is_exact"
    assert rows(workspace, query) == [(413,)]
