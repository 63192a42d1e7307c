"""Effective resistance, commute time and hitting time."""

import duckdb
import networkx as nx
import numpy as np
import pytest

from covey.kernels.distances import resistance
from kinds.distances.graphs import build, edges, random_graph, rows


@pytest.mark.core
@pytest.mark.parametrize(
    ("lengths", "expected"), [([1, 1, 1], (3, 18, 9)), ([1, 10, 1], (12, 50.4, 25.2))]
)
def test_the_ends_of_a_path_of_four(workspace, lengths, expected):
    links = [*zip("abc", "bcd", lengths, strict=True), ("x", "y", 1), ("z", "z", 1)]
    workspace.distances("g", edges(links), length="length", resistance=True)
    assert rows(workspace, "from g.resistance('a', 'd')")[0] == pytest.approx((*expected, True))
    assert rows(workspace, "from g.resistance('a', 'x')") == [(None, None, None, True)]
    for node in "az":
        assert rows(workspace, "from g.resistance(?, ?)", node, node) == [(0, 0, 0, True)]


def test_parallel_edges_add_up_but_a_mirrored_row_does_not(workspace):
    links = [
        ("a", "b", 2),
        ("a", "b", 2),
        ("b", "c", 4),
        ("c", "b", 4),
        ("c", "d", 3),
        ("d", "c", 6),
    ]
    workspace.distances("g", edges(links), length="length", resistance=True, directed=True)
    assert rows(workspace, "from g.resistance('d', 'a')")[0][0] == pytest.approx(1 + 4 + 2)
    workspace.distances("g", edges(links), resistance=True, directed=True)
    assert rows(workspace, "from g.resistance('d', 'a')")[0][0] == pytest.approx(3)


@pytest.mark.parametrize("projected", [False, True])
def test_times_match_the_walks_own_equations(workspace, monkeypatch, projected):
    if projected:
        monkeypatch.setattr(resistance, "EXACT_NODES", 10)
    graph = random_graph("social", "whole")
    build(workspace, graph, True, resistance=True)
    lengths = nx.to_numpy_array(graph, weight="length", nonedge=np.inf)
    moves = (1 / lengths) / (1 / lengths).sum(axis=1, keepdims=True)
    hitting = np.linalg.solve(np.eye(99) - moves[:-1, :-1], np.ones(99))
    query = "select r.* from range(99) t(a), g.resistance(a, 99) r order by a"
    ohms, _, times, is_exact = np.array(rows(workspace, query)).T
    expected = nx.resistance_distance(graph, nodeB=99, weight="length")
    errors = np.abs([times / hitting - 1, ohms / [expected[a] for a in range(99)] - 1])
    assert np.median(errors, axis=1).max() < 0.15 if projected else errors.max() < 1e-9
    assert set(is_exact) == {not projected}


@pytest.mark.core
@pytest.mark.parametrize("selected", ["*", "count(*)"])
def test_without_the_flag_the_macro_says_how_to_get_it(workspace, selected):
    build(workspace, nx.path_graph(3), resistance=True)
    build(workspace, nx.path_graph(3))
    with pytest.raises(duckdb.Error, match="again with --resistance"):
        rows(workspace, f"select {selected} from g.resistance(0, 2)")
