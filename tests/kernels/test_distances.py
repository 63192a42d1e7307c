"""The kernels against NetworkX, SciPy and brute force, without SQL."""

import threading
import time
from itertools import product

import networkx as nx
import numpy as np
import pytest

from covey.kernels.distances import laplacian, links, resistance, sketches
from covey.kernels.distances.chance import draw, draws
from covey.kernels.distances.graph import components, graph_of, pagerank
from covey.kernels.distances.hops import new_scratch
from covey.kernels.distances.hubs import hub_labels
from covey.kernels.distances.nearest import nearest, shortest_first
from covey.kernels.distances.neighbourhoods import breadth_first, most_visited
from covey.kernels.runtime import new_stop
from kinds.distances.graphs import LENGTHS, SHAPES, random_graph, true_distances

EVERY_SORT = list(product(SHAPES, LENGTHS, [False, True]))
EVEN = np.empty(0)


def arrays(graph, weighted=False):
    sources, targets = np.array(graph.edges).T
    lengths = np.array([w for *_, w in graph.edges(data="length")], float) if weighted else None
    return graph_of(len(graph), sources, targets, lengths, graph.is_directed())


def slots(graph):
    return np.arange(graph.slots, dtype=np.uint32)


def test_random_numbers_are_those_published_for_splitmix64():
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert draws(1234567, 3).tolist() == published
    assert draw(np.uint64(1234567), 2) == published[2]


@pytest.mark.parametrize(("shape", "lengths", "directed"), EVERY_SORT)
def test_hub_labels_give_every_distance(shape, lengths, directed):
    source = random_graph(shape, lengths, directed, seed=3)
    graph = arrays(source, lengths != "hops")
    labels = hub_labels(graph, components(graph), 10**9, 10**9, 0, new_stop())
    table = np.full((graph.slots, graph.size), np.inf)
    for slot, (first, end) in enumerate(zip(labels.first, labels.end, strict=True)):
        table[slot, labels.hubs[first:end]] = labels.distances[first:end]
    found = (table[-graph.size :, None] + table[None, : graph.size]).min(axis=2)
    np.testing.assert_allclose(found, true_distances(source), rtol=1e-12)


def test_labels_of_an_ordered_chain_stay_logarithmic():
    graph = arrays(nx.path_graph(20_000))
    labels = hub_labels(graph, components(graph), 10**9, 10**9, 0, new_stop())
    assert (labels.end - labels.first).mean() < 1.5 * np.log2(20_000)


@pytest.mark.parametrize(
    ("constant", "value", "size"),
    [("BUDGET", 9_000, None), ("BUDGET_PER_NODE", 9, None), ("MAX_ENTRIES", 9_000, 10**6)],
)
def test_labels_stop_within_one_search_of_their_budget(monkeypatch, constant, value, size):
    monkeypatch.setattr(sketches, constant, value)
    graph = arrays(nx.random_regular_graph(4, 1_000, seed=1))
    found = sketches.sketch(graph, components(graph), size, 0, new_stop())
    assert found.size == 9
    assert 9_000 < (found.labels.end - found.labels.first).sum() <= 10_000
    entries = found.entries(slots(graph), new_scratch(graph).ahead, new_stop())
    assert np.diff(entries.ends).max() <= 9


def test_a_long_search_ends_soon_after_it_is_stopped():
    small = arrays(nx.random_regular_graph(4, 1_000, seed=1))
    hub_labels(small, components(small), 10**9, 10**9, 0, new_stop())  # Compiles.
    ends = np.unique(np.sort(np.random.default_rng(0).integers(0, 50_000, (200_000, 2))), axis=0)
    graph, stop = graph_of(50_000, *ends[ends[:, 0] != ends[:, 1]].T), new_stop()
    threading.Timer(0.1, stop.fill, [1]).start()
    start = time.process_time()
    hub_labels(graph, components(graph), 10**8, 10**9, 0, stop)
    assert time.process_time() - start < 2  # To its budget, it would take minutes.


@pytest.mark.parametrize(("shape", "lengths", "directed"), EVERY_SORT[::3])
def test_a_ball_holds_all_that_is_nearer_than_its_radius(shape, lengths, directed):
    source = random_graph(shape, lengths, directed)
    graph, truth = arrays(source, lengths != "hops"), true_distances(source)
    balls = nearest(
        shortest_first(graph), slots(graph)[: graph.size], 7, new_scratch(graph).ahead, new_stop()
    )
    for node, count in enumerate(balls.counts):
        ranked = np.sort(truth[node])
        np.testing.assert_allclose(balls.distances[node, :count], ranked[:count])
        np.testing.assert_allclose(truth[node, balls.slots[node, :count]], ranked[:count])
        assert balls.radii[node] == pytest.approx(ranked[count])


@pytest.mark.parametrize(("shape", "directed"), list(product(SHAPES, [False, True])))
@pytest.mark.parametrize("size", [5, 60])
def test_neighbours_have_their_true_hops_both_ways(shape, directed, size):
    source = random_graph(shape, directed=directed)
    graph, truth = arrays(source), true_distances(source)
    truth, scratch = np.vstack([truth, truth.T]), new_scratch(graph)
    walked = most_visited(graph, EVEN, slots(graph), size, 0, scratch, new_stop())
    searched = breadth_first(graph, slots(graph), size, scratch, new_stop())
    for found, slot in product([walked, searched], range(graph.slots)):
        count = found.counts[slot]
        others = found.slots[slot, :count] % graph.size
        assert len(set(others) - {slot % graph.size}) == count
        assert found.hops[slot, :count].tolist() == truth[slot, others].tolist()
        assert (count > 0) == (np.isfinite(truth[slot]).sum() > 1)
    assert not scratch.ahead.any() and not scratch.behind.any()


def test_visits_follow_personalised_pagerank():
    source = nx.barabasi_albert_graph(40, 2, seed=1)
    graph = arrays(source)
    found = most_visited(graph, EVEN, slots(graph)[:1], 1_000, 0, new_scratch(graph), new_stop())
    expected = nx.pagerank(source, alpha=0.75, personalization={0: 1})
    others, visits = found.slots[0, :39], found.visits[0, :39]
    shares = np.array([expected[other] for other in others]) / (1 - expected[0])
    np.testing.assert_allclose(visits / visits.sum(), shares, atol=0.008)
    assert visits.tolist() == sorted(visits, reverse=True)


@pytest.mark.parametrize(("shape", "directed"), list(product(SHAPES, [False, True])))
def test_pagerank_and_components_match_networkx(shape, directed):
    source = random_graph(shape, directed=directed)
    graph, expected = arrays(source), nx.pagerank(source, tol=1e-13, max_iter=1_000)
    np.testing.assert_allclose(pagerank(graph, new_stop()), list(expected.values()), rtol=1e-6)
    groups = sorted(nx.connected_components(source.to_undirected()), key=min)
    numbers = {node: number for number, group in enumerate(groups) for node in group}
    assert components(graph).tolist() == [numbers[node] for node in source]


@pytest.mark.parametrize("shared", [50, 80, 95])
def test_bands_agree_as_often_as_theory_says(shared):
    own = (100 - shared) // 2
    one, other = np.arange(100 - own), np.arange(own, 100)
    labels = np.concatenate([part + 100 * pair for pair in range(200) for part in (one, other)])
    sets = links.sets_of(400, np.repeat(np.arange(400), len(one)), labels, 0)
    keys = links.bands(sets, np.arange(400, dtype=np.uint32), 0, new_stop())
    expected = ((100 - 2 * own) / 100) ** links.BAND_ROWS
    assert (keys[::2] == keys[1::2]).mean() == pytest.approx(expected, abs=0.025)


def resistances(source, threads=1):
    sources, targets = np.array(source.edges).T
    conductances = 1 / np.array([w for *_, w in source.edges(data="length", default=1)], float)
    component = components(arrays(source))
    found = resistance.embed(component, sources, targets, conductances, 0, threads, new_stop())
    points = [found.values[s : s + w] for s, w in zip(found.starts, found.widths, strict=True)]
    return found, lambda a, b: ((points[a] - points[b]) ** 2).sum()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("projected", [False, True])
def test_resistances_match_the_pseudoinverse(monkeypatch, shape, projected):
    if projected:
        monkeypatch.setattr(resistance, "EXACT_NODES", 10)
    source = random_graph(shape, "fractions")
    _, between = resistances(source)
    for *_, edge in source.edges(data=True):
        edge["weight"] = 1 / edge["length"]
    inverse = np.linalg.pinv(nx.laplacian_matrix(source).toarray(), 1e-10, hermitian=True)
    errors = [
        abs(between(a, b) / (inverse[a, a] + inverse[b, b] - 2 * inverse[a, b]) - 1)
        for group in nx.connected_components(source)
        for a, b in product(sorted(group)[::3], repeat=2)
        if a < b
    ]
    assert 0.01 < np.median(errors) < 0.1 if projected else max(errors) < 1e-9


def test_a_deep_tree_is_solved_at_once(monkeypatch):
    monkeypatch.setattr(laplacian, "MAX_ITERATIONS", 2)
    source = nx.balanced_tree(2, 11)
    nx.set_edge_attributes(source, 1, "length")
    _, between = resistances(source)
    pairs = [(leaf, leaf + 7) for leaf in range(2047, 4080, 8)]
    errors = [abs(between(a, b) / nx.shortest_path_length(source, a, b) - 1) for a, b in pairs]
    assert np.median(errors) < 0.1


def test_lengths_far_apart_in_size_lose_no_digits():
    source = nx.Graph()
    source.add_weighted_edges_from([(0, 1, 1e9), (1, 2, 1e-9), (2, 3, 1e9)], "length")
    _, between = resistances(source)
    assert [between(1, 2), between(0, 3)] == pytest.approx([1e-9, 2e9], rel=1e-6, abs=0)


def test_exact_components_are_the_smallest_that_fit(monkeypatch):
    monkeypatch.setattr(resistance, "EXACT_VALUES", 300**2 + 400**2)
    sizes = [resistance.EXACT_NODES + 1, 500, 400, 300, 5]
    source = nx.disjoint_union_all(map(nx.path_graph, sizes))
    found, _ = resistances(source)
    assert found.is_exact[np.cumsum(sizes) - 1].tolist() == [False, False, True, True, True]
    assert np.array_equal(found.values, resistances(source, threads=2)[0].values)
