from collections import Counter
from random import Random

import networkx as nx
import numpy as np
import pytest

from covey.kernels.density import hierarchy as module
from covey.kernels.density.forests import pack
from covey.kernels.density.graph import adjacency, peeled_degrees
from covey.kernels.density.hierarchy import hierarchy
from covey.kernels.density.orientation import leaders_at
from covey.kernels.runtime import new_stop
from kinds.density.density_reference import arrays, brute_force, random_edges


def solve(edges, max_level=None, threads=1):
    return hierarchy(*arrays(edges), max_level, threads, new_stop())


def levels(edges, **options):
    found = solve(edges, **options)
    return found.max_levels[found.edge_communities]


def communities(edges):
    found, result = solve(edges), {}
    for number, (parent, last) in enumerate(zip(found.parents, found.lasts, strict=True)):
        inside = [
            e for e, c in zip(edges, found.edge_communities, strict=True) if number <= c <= last
        ]
        first = found.max_levels[parent] + 1 if parent >= 0 else 0
        result[frozenset(n for edge in inside for n in edge[:2])] = first, found.max_levels[number]
    assert len(result) == len(found.parents)
    return result


@pytest.mark.parametrize("heaviest", [1, 3, 20, 10**9])
def test_the_hierarchy_is_that_of_brute_force_over_all_partitions(heaviest):
    random = Random(heaviest)
    for _ in range(60):
        nodes = random.randint(2, 7)
        edges = random_edges(random, nodes, random.randint(1, 4 * nodes), heaviest)
        assert communities(edges) == brute_force(edges), edges


def test_plain_augmentation_agrees_with_brute_force():
    random = Random(1)
    for _ in range(80):
        edges = random_edges(random, 6, random.randint(3, 20), random.choice([1, 4]))
        expected, k = brute_force(edges), random.randint(1, 4)
        leaders = pack(*arrays(edges), k, new_stop()).leaders
        groups = {frozenset(np.flatnonzero(leaders == leader).tolist()) for leader in leaders}
        at_k = {nodes for nodes, (first, last) in expected.items() if first <= k <= last}
        assert {group for group in groups if len(group) > 1} == at_k, (edges, k)


@pytest.mark.parametrize("seed", range(40))
def test_the_fast_path_agrees_with_plain_augmentation_at_every_level(seed):
    random = Random(seed)
    nodes = random.choice([12, 40, 120, 300])
    edges = random_edges(random, nodes, nodes * random.randint(1, 7), random.choice([1, 2, 9]))
    low, high, weights = arrays(edges)
    fast = levels(edges)
    for k in range(1, fast.max() + 2):
        leaders = pack(low, high, weights, k, new_stop()).leaders
        assert ((leaders[low] == leaders[high]) == (fast >= k)).all(), k


@pytest.mark.parametrize("seed", range(20))
def test_a_packing_is_forests_that_use_no_edge_beyond_its_weight(seed):
    random = Random(seed)
    edges, k = random_edges(random, 60, 250, random.choice([1, 5])), random.randint(1, 9)
    packing = pack(*arrays(edges), k, new_stop())
    forests = [[edge for edge in forest if edge >= 0] for forest in packing.edges]
    assert all(nx.is_forest(nx.MultiGraph([edges[e][:2] for e in f])) for f in forests if f)
    assert all(uses <= edges[e][2] for e, uses in Counter(e for f in forests for e in f).items())
    # No packing can exceed what a partition allows, and this one meets that bound.
    between = sum(w for a, b, w in edges if packing.leaders[a] != packing.leaders[b])
    within = k * (len(packing.leaders) - len(set(packing.leaders)))
    assert sum(map(len, forests)) == between + within


def test_threads_task_size_and_edge_order_change_nothing(monkeypatch):
    edges = random_edges(Random(3), 2000, 5000, 1000)
    expected = solve(edges)
    monkeypatch.setattr(module, "TASK_ARCS", 50)
    found = solve(edges[::-1], threads=3)
    found = found._replace(edge_communities=found.edge_communities[::-1])
    assert len(expected.parents) > 100
    assert all((one == other).all() for one, other in zip(found, expected, strict=True))


@pytest.mark.parametrize("max_level", [0, 1, 7, 10**30])
def test_max_level_caps_the_levels_and_leaves_the_rest(max_level):
    edges = random_edges(Random(4), 200, 500, 9)
    expected = [min(level, max_level) for level in levels(edges).tolist()]
    assert levels(edges, max_level=max_level).tolist() == expected


def test_the_number_of_tries_follows_the_levels_and_not_the_weights(monkeypatch):
    tries, split = [], module.split
    monkeypatch.setattr(
        module, "split", lambda batch, *rest: tries.append(len(batch.pieces)) or split(batch, *rest)
    )
    edges = [(a, b, w * 10**14) for a, b, w in random_edges(Random(5), 300, 900, 3)]
    assert len(solve(edges).parents) * 4 >= sum(tries)


def test_running_out_of_space_for_holdings_changes_nothing():
    low, high, weights = arrays(random_edges(Random(6), 300, 1500, 9))
    graph = adjacency(300, low, high, weights, new_stop())
    for level in range(15, 26):
        leaders = leaders_at(graph, peeled_degrees(graph, level), level, 1, new_stop())
        expected = pack(low, high, weights, level, new_stop()).leaders
        assert ((leaders[low] == leaders[high]) == (expected[low] == expected[high])).all()


@pytest.mark.parametrize("reach", [1, 3])
def test_a_long_ring_lattice_lasts_to_the_level_of_its_reach(reach):
    nodes = np.arange(50_000, dtype=np.int32)
    high = np.concatenate([np.roll(nodes, step) for step in range(1, reach + 1)])
    found = hierarchy(
        np.tile(nodes, reach), high, np.ones(len(high), np.int64), None, 1, new_stop()
    )
    assert found.max_levels.tolist() == [reach]


def test_a_raised_flag_ends_both_kernels_with_the_work_undone():
    low, high, weights = arrays(random_edges(Random(7), 300, 1500, 9))
    stop = new_stop()
    stop[0] = 1
    graph = adjacency(300, low, high, weights, new_stop())
    assert len(set(leaders_at(graph, peeled_degrees(graph, 2), 2, 4, stop))) == 300
    assert (pack(low, high, weights, 2, stop).edges == -1).all()
    with pytest.raises(InterruptedError):
        hierarchy(low, high, weights, None, 2, stop)


def test_hubs_that_hold_hundreds_of_edges_agree_with_plain_augmentation():
    random = Random(8)
    edges = [(hub, node, random.randint(1, 2)) for hub in (0, 1) for node in range(2, 250)]
    edges += [(node, node + 1, random.randint(180, 210)) for node in range(2, 249)]
    low, high, weights = arrays(edges)
    fast = levels(edges)
    for k in (fast.min(), fast.min() + 1, int(np.median(fast)) + 1):
        leaders = pack(low, high, weights, k, new_stop()).leaders
        assert ((leaders[low] == leaders[high]) == (fast >= k)).all(), k
