"""Link sketches, neighbourhoods and what is asked of them."""

from itertools import combinations

import duckdb
import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

from covey.kinds.distances.build import MAX_BUCKET
from kinds.distances.graphs import build, edges, random_graph, rows


def jaccard(one, other):
    return len(one & other) / max(len(one | other), 1)


def build_sets(workspace, sets, **options):
    """A graph in which each set's members link to its name."""
    links = [(f"from{member}", name) for name, members in sets.items() for member in members]
    return workspace.distances("g", edges(links), directed=True, **options)


@pytest.mark.core
def test_words_of_link_labels_make_nodes_alike(workspace, fixtures):
    workspace.distances("g", fixtures / "distances/pages.csv", directed=True, link_label="anchor")
    expected = workspace.connection.read_csv(str(fixtures / "distances/pages.expected.csv"))
    assert rows(workspace, "from g.near_duplicates") == expected.fetchall()
    # {shop, sale} against {shop, offers, sale}
    assert rows(workspace, "from g.similarity('shop', 'offers')")[0][:2] == (1, 2 / 3)
    assert rows(workspace, "from g.most_similar('shop')") == [("offers", 2 / 3)]
    assert rows(workspace, "from g.diversify(['news-mirror', 'shop', 'news'])") == [
        ("news-mirror", True, None),
        ("shop", True, None),
        ("news", False, "news-mirror"),
    ]


@pytest.mark.parametrize("directed", [False, True])
def test_small_sets_are_compared_exactly(workspace, directed):
    graph = random_graph("social", directed=directed)
    build(workspace, graph)
    linking = {node: set(nx.DiGraph(graph).predecessors(node)) for node in graph}
    near = dict(rows(workspace, "select id, list(neighbour_id) from g.neighbourhoods group by id"))
    query = "select a, b, s.* from range(12) x(a), range(12) y(b), g.similarity(a, b) s"
    found = rows(workspace, query)
    assert len(found) == 144
    for a, b, hamming, by_labels, by_neighbours in (row for row in found if row[0] != row[1]):
        assert hamming == len(linking[a] ^ linking[b])
        assert by_labels == pytest.approx(jaccard(linking[a], linking[b]))
        assert by_neighbours == pytest.approx(jaccard(set(near.get(a, ())), set(near.get(b, ()))))
    ranked = sorted((-jaccard(linking[5], linking[node]), node) for node in graph if node != 5)
    assert rows(workspace, "from g.most_similar(5, k := 7)") == [(n, -s) for s, n in ranked[:7]]
    assert len(rows(workspace, "from g.most_similar(5)")) == 10


def test_large_sets_are_estimated(workspace):
    sets = {"a": range(2_000), "b": range(1_000, 3_000), "c": range(200), "d": range(2_000)}
    build_sets(workspace, sets)
    for a, b in combinations(sets, 2):
        [(found,)] = rows(workspace, "select label_similarity from g.similarity(?, ?)", a, b)
        assert found == pytest.approx(jaccard(set(sets[a]), set(sets[b])), abs=0.1)


def test_near_duplicates_are_those_of_brute_force(workspace):
    random = np.random.default_rng(0)
    originals = [random.choice(500, 30, replace=False) for _ in range(25)]
    sets = {
        f"p{number:02}{copy}": {member for member in members if random.random() < 0.92}
        for number, members in enumerate(originals)
        for copy in "abcd"
    }
    build_sets(workspace, sets)
    pairs = [(a, b, jaccard(sets[a], sets[b])) for a, b in combinations(sets, 2)]
    expected = [pair for pair in pairs if pair[2] >= 0.8]
    assert 50 < len(expected) < 150
    assert rows(workspace, "from g.near_duplicates") == expected


def test_a_crowd_of_twins_is_paired_with_its_first(workspace):
    limit = MAX_BUCKET
    built = build(workspace, nx.disjoint_union(nx.star_graph(limit), nx.star_graph(limit + 1)))
    crowd = [(limit + 2, leaf) for leaf in range(limit + 3, 2 * limit + 3)]
    expected = [*combinations(range(1, limit + 1), 2), *crowd]
    assert rows(workspace, "select id_a, id_b from g.near_duplicates") == expected
    assert f"{limit + 1} nodes" in built.notes[-1]


@pytest.mark.core
def test_diversify_folds_only_into_what_it_kept(workspace):
    build_sets(workspace, {"a": range(10), "b": range(1, 11), "c": range(2, 12)})
    assert rows(
        workspace, "from g.diversify(['a', 'nobody', 'b', 'c', 'a', 'from1', 'from2'])"
    ) == [
        ("a", True, None),
        ("b", False, "a"),
        ("c", True, None),
        ("a", False, "a"),
        ("from1", True, None),
        ("from2", True, None),
    ]
    loose = rows(workspace, "from g.diversify(['a', 'c'], min_similarity := 0.6)")
    assert loose == [("a", True, None), ("c", False, "a")]
    assert rows(workspace, "from g.diversify([])") == []


def test_neighbourhoods_are_compared_by_node_labels(workspace):
    nodes = pa.table({"id": [1, 2, 2, 4, 5, 9], "Kind": ["x", "y", "z", "x", "y", None]})
    links = edges([(0, 1), (0, 2), (3, 4), (3, 5), (3, 9)])
    workspace.distances("g", links, directed=True, nodes=nodes, node_label="kind")
    assert rows(workspace, "select neighbourhood_similarity from g.similarity(0, 3)") == [(2 / 3,)]


@pytest.mark.parametrize("walk", ["surfer", "similar", "bfs"])
def test_each_walk_gives_k_neighbours_with_their_hops(workspace, walk):
    graph = random_graph("social", "whole")
    build(workspace, graph, True, walk=walk, neighbours=6)
    hops = dict(nx.all_pairs_shortest_path_length(graph))
    found = rows(workspace, "from g.neighbourhoods")
    assert len({row[:2] for row in found}) == len(found) == 6 * len(graph)
    assert all(hops[a][b] == count > 0 and visits > 0 for a, b, count, visits in found)


def test_the_similar_walk_prefers_like_nodes(workspace):
    links = {"source": ["a", "a", "z"], "target": ["like", "unlike", "a"], "text": ["x", "y", "x"]}
    query = "select visits from g.neighbourhoods where id = 'a' order by neighbour_id"
    visits = {}
    for walk in ("surfer", "similar"):
        workspace.distances("g", pa.table(links), directed=True, link_label="text", walk=walk)
        visits[walk] = [count for (count,) in rows(workspace, query)]
    assert visits["surfer"] == [48, 48]
    assert visits["similar"] == pytest.approx([96 * 1.05 / 1.1, 96 * 0.05 / 1.1], abs=1)


@pytest.mark.core
def test_two_sites_that_carry_the_same_articles_fold_by_neighbourhood(workspace, fixtures):
    workspace.distances("g", fixtures / "distances/sites.csv", directed=True)
    call = "from g.diversify(['herald', 'gazette', 'courier', 'flood', 'strike']"
    assert rows(workspace, f"{call}, method := 'neighbourhood') where not kept") == [
        ("courier", False, "herald")
    ]
    assert rows(workspace, f"{call}) where not kept") == []
    for macro in ("diversify(['herald']", "most_similar('herald'"):
        with pytest.raises(duckdb.Error, match="method is 'labels' or 'neighbourhood'"):
            rows(workspace, f"from g.{macro}, method := 'near')")


def test_sites_fold_that_share_more_articles_than_a_neighbourhood_holds(workspace):
    build(workspace, nx.DiGraph((site, article) for site in (0, 1) for article in range(2, 300)))
    query = "select kept from g.diversify([0, 1], method := 'neighbourhood')"
    assert rows(workspace, query) == [(True,), (False,)]


@pytest.mark.core
@pytest.mark.parametrize("labelled", [False, True])
def test_by_neighbourhood_both_macros_agree_with_similarity(workspace, labelled):
    nodes = pa.table({"id": range(100), "kind": [f"k{node % 23}" for node in range(100)]})
    options = {"nodes": nodes, "node_label": "kind"} if labelled else {}
    build(workspace, random_graph("social", directed=True), neighbours=8, **options)
    query = "select id, neighbourhood_similarity from g.nodes, g.similarity(5, id) where id != 5"
    ranked = sorted(((n, s) for n, s in rows(workspace, query) if s), key=lambda r: (-r[1], r[0]))
    assert rows(workspace, "from g.most_similar(5, 999, 'neighbourhood')") == ranked
    other, similarity = ranked[0]
    query = f"select kept from g.diversify([5, {other}], ?, method := 'neighbourhood')"
    assert rows(workspace, query, similarity) == [(True,), (False,)]
    assert rows(workspace, query, similarity + 0.001) == [(True,), (True,)]
