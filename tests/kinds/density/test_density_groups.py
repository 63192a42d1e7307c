"""`--groups`: the new weights, the cores, the partition and its IDs."""

from importlib import import_module
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from scipy.stats import rankdata

import covey
from covey.kinds.density import groups as steps
from support import grouped, rows, value


def table(graph):
    ends = [(a, b, weight) for a, b, weight in graph.edges(data="weight", default=1)]
    return pa.table(dict(zip(("source", "target", "weight"), zip(*ends, strict=True), strict=True)))


def build(workspace, graph):
    return workspace.density("m", table(graph), groups=True)


def groups(workspace):
    return grouped(rows(workspace, "select group_id, id from m.groups"))


def cliques(*members):
    return nx.Graph(pair for nodes in members for pair in combinations(nodes, 2))


def tangle(seed, heaviest):
    """Several components, with triangles and hubs."""
    random = Random(seed)
    parts = [nx.powerlaw_cluster_graph(60, 3, 0.6, seed), nx.gnm_random_graph(30, 70, seed)]
    graph = nx.disjoint_union_all([*parts, nx.path_graph(2), nx.path_graph(25)])
    for *_, data in graph.edges(data=True):
        data["weight"] = random.randint(1, heaviest)
    return graph


@pytest.mark.core
def test_the_example_that_opens_the_module_is_true(workspace, fixtures):
    built = workspace.density("m", fixtures / "density" / "two_groups.csv", groups=True)
    assert groups(workspace) == {1: set("abcg"), 2: set("def")}
    weights = dict(rows(workspace, "select source || target, weight from m.edges"))
    assert (weights["ef"], weights["cd"]) == (28, 1)
    assert built.summary.headline.startswith("2 groups, from ")


@pytest.mark.parametrize("heaviest", [1, 50, 10**14])
def test_the_weights_and_cores_are_those_of_dense_numpy(workspace, heaviest):
    graph = tangle(heaviest, heaviest)
    build(workspace, graph)
    given = nx.to_numpy_array(graph, sorted(graph))
    vectors = given + np.diag(given.max(axis=1))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-9)
    cosines = np.where(given > 0, vectors @ vectors.T, 0).round(9)
    ranks = rankdata(-cosines, axis=1)
    affinities = cosines**4 / np.maximum(ranks, ranks.T)
    unit = np.quantile(affinities[np.triu(given) > 0], 0.5, method="lower") / steps.FINE
    new = nx.Graph()
    new.add_weighted_edges_from(rows(workspace, "select source, target, weight from m.edges"))
    assert new.number_of_edges() == graph.number_of_edges()
    for a, b, weight in new.edges(data="weight"):
        assert weight == pytest.approx(max(1, affinities[a, b] / unit), rel=1e-3, abs=0.51)

    members = grouped(rows(workspace, "select community_id, id from m.members"))
    parents = dict(rows(workspace, "select community_id, parent_id from m.communities"))

    def best(community):
        """The greatest sum of surprises in a community, and the cores that give it."""
        nodes = members[community]
        inside, volume = new.subgraph(nodes).size("weight"), nx.volume(new, nodes, "weight")
        own = inside * np.log(4 * inside * new.size("weight") / volume**2) * (len(nodes) > 2)
        below = [best(child) for child, parent in parents.items() if parent == community]
        total = sum(surprise for surprise, _ in below)
        return (own, {community}) if own > total else (total, set().union(*(c for _, c in below)))

    chosen = set().union(*(best(c)[1] or {c} for c, parent in parents.items() if parent is None))
    cores = grouped(rows(workspace, "select community_id, id from m.groups where is_core"))
    assert cores == {community: members[community] for community in cores.keys() & chosen}
    assert len(cores) > len(chosen) / 2
    assert rows(workspace, "select id from m.groups") == rows(workspace, "select id from m.nodes")
    distinct = "count(distinct community_id), count(distinct (group_id, community_id))"
    assert rows(workspace, f"select {distinct} from m.groups where community_id > 0") == [
        (len(cores), len(cores))
    ]


@pytest.mark.core
def test_planted_groups_are_found_where_the_plain_tree_is_a_chain(workspace):
    graph = nx.planted_partition_graph(6, 30, 0.4, 0.03, seed=1)
    assert "--groups" in workspace.density("m", table(graph)).notes[-1]
    assert value(workspace, "select count(*) from duckdb_tables() where table_name = 'groups'") == 0
    assert not any("--groups" in note for note in build(workspace, graph).notes)
    assert set(groups(workspace).values()) == set(map(frozenset, graph.graph["partition"]))


def test_a_tree_that_branches_suggests_nothing(workspace):
    built = workspace.density("m", table(nx.ring_of_cliques(8, 6)))
    assert not any("--groups" in note for note in built.notes)


def test_the_pieces_of_a_large_sparse_group_are_merged(workspace):
    graph = nx.planted_partition_graph(3, 200, 0.08, 0.004, seed=2)
    build(workspace, graph)
    largest = sorted(groups(workspace).values(), key=len)[-3:]
    for planted in graph.graph["partition"]:
        assert max(len(planted & found) / len(planted | found) for found in largest) > 0.8


@pytest.mark.core
def test_lone_nodes_pairs_and_far_nodes_each_get_a_group(workspace):
    graph = cliques(range(6), range(6, 12), [20, 21])
    graph.add_edges_from([(5, 6), (30, 30), (31, 31)])
    nx.add_path(graph, [0, *range(100, 400)])
    build(workspace, graph)
    found = set(groups(workspace).values())
    assert {frozenset(nodes) for nodes in (range(6, 12), [20, 21], [30], [31])} <= found
    assert rows(workspace, "select id from m.groups where community_id is null") == [(30,), (31,)]
    assert sum(map(len, found)) == len(graph)


def test_nodes_beyond_the_joining_rounds_join_in_connected_parts(workspace, monkeypatch):
    monkeypatch.setattr(steps, "JOINING_ROUNDS", 0)
    graph = tangle(2, 1)
    build(workspace, graph)
    assert value(workspace, "select count(*) from covey.steps where name = 'stray_pairs'") == 1
    ungrouped = rows(workspace, "select id from m.groups where community_id is null")
    assert ungrouped == []


def test_a_graph_without_edges_has_a_group_for_each_node(workspace):
    build(workspace, nx.Graph([(1, 1), (2, 2)]))
    assert groups(workspace) == {1: {1}, 2: {2}}


def test_a_large_graph_has_coarse_weights_and_a_lattice_the_coarsest(workspace, monkeypatch):
    monkeypatch.setattr(steps, "LARGE_EDGES", 100)
    build(workspace, tangle(1, 9))
    assert value(workspace, "select median(weight) from m.edges") == 2
    build(workspace, nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)))
    assert value(workspace, "select mode(weight) from m.edges") == 1


def test_row_order_threads_and_batches_change_nothing(monkeypatch):
    edges, results = table(tangle(3, 9)), []
    for threads in (1, 3):
        with covey.connect() as workspace:
            shuffled = edges.take(np.random.default_rng(threads).permutation(len(edges)))
            workspace.density("m", shuffled, groups=True, threads=threads)
            results.append([rows(workspace, f"from m.{name}") for name in ("groups", "edges")])
        monkeypatch.setattr(import_module("covey.kinds.density.build"), "BATCH_EDGES", 5)
    assert results[0] == results[1]


@pytest.mark.core
def test_an_id_goes_to_the_group_that_overlaps_most_and_is_never_used_again(workspace):
    def refreshed(*members, **options):
        workspace.connection.register("edges", table(cliques(*members)))
        workspace.sql("create or replace table ties as from edges")
        workspace.refresh(**options)
        return {group: "".join(sorted(map(str, ids))) for group, ids in groups(workspace).items()}

    workspace.load("ties", table(cliques([1, 2, 3], [4, 5, 6, 7, 8])))
    workspace.density("m", "ties", groups=True)
    assert refreshed("123", "45678") == {1: "45678", 2: "123"}  # The IDs are text now.
    assert refreshed("123", "45", "678", "uvwxyz") == {1: "678", 2: "123", 3: "uvwxyz", 4: "45"}
    assert refreshed("12345", "678", full=True) == {1: "678", 2: "12345"}
    assert refreshed("12345", "678", "uvw") == {1: "678", 2: "12345", 5: "uvw"}
    workspace.sql("drop table m.groups")
    assert refreshed("12345", "678") == {6: "12345", 7: "678"}


def test_the_departments_of_email_eu_core_are_found_better_than_by_leiden(workspace, data):
    igraph = pytest.importorskip("igraph")
    folder = data / "snap-email-eu-core"
    workspace.density("m", folder / "email-Eu-core.txt", groups=True)
    found = [group for (group,) in rows(workspace, "select group_id from m.groups order by id")]
    truth = np.loadtxt(folder / "email-Eu-core-department-labels.txt", int)[:, 1].tolist()
    graph = igraph.Graph(len(truth), rows(workspace, "select source, target from m.edges"))
    leiden = graph.community_leiden("modularity", n_iterations=10).membership
    ours, theirs = (igraph.compare_communities(p, truth, "adjusted_rand") for p in (found, leiden))
    assert ours > theirs
