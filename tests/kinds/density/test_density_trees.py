from collections import Counter, defaultdict
from random import Random

import networkx as nx
import pytest

from covey.errors import CoveyError
from covey.kinds.density.trees import MAX_TREE_EDGES
from kinds.density.density_reference import model_of, random_edges, rows

pytestmark = pytest.mark.core


@pytest.mark.parametrize("heaviest", [1, 12])
def test_each_communitys_trees_are_spanning_and_disjoint(workspace, heaviest):
    edges = random_edges(Random(heaviest), 50, 220, heaviest)
    model_of(workspace, edges)
    weights = {(a, b): w for a, b, w in edges}
    communities = rows(
        workspace,
        "select community_id, max_level, list(id) from m.communities "
        "join m.members using (community_id) group by all",
    )
    assert len(communities) > 1
    for community, count, members in communities:
        found = workspace.trees("m", community).fetchall()
        trees = defaultdict(nx.MultiGraph)
        for tree, source, target in found:
            trees[tree].add_edge(source, target)
        assert list(trees) == list(range(1, count + 1))
        assert all(nx.is_tree(tree) and set(tree) == set(members) for tree in trees.values())
        assert all(uses <= weights[edge] for edge, uses in Counter(r[1:] for r in found).items())


def test_the_trees_do_not_depend_on_the_order_of_rows(workspace):
    edges = random_edges(Random(1), 20, 150, 3)
    model_of(workspace, edges)
    expected = workspace.trees("m", 1).fetchall()
    model_of(workspace, edges[::-1])
    assert expected and workspace.trees("m", 1).fetchall() == expected


def test_trees_are_listed_up_to_the_limit_and_refused_past_it(workspace):
    model_of(workspace, [(1, 2, MAX_TREE_EDGES + 1), (3, 4, MAX_TREE_EDGES + 2)])
    assert workspace.trees("m", 1).count("*").fetchall() == [(MAX_TREE_EDGES,)]
    with pytest.raises(CoveyError, match=f"the limit is {MAX_TREE_EDGES:,}"):
        workspace.trees("m", 2)


def test_the_command_prints_trees_and_explains_when_it_cannot(cli, fixtures):
    source = fixtures / "density" / "five_nodes.csv"
    cli("density", "w.duckdb", "m", "--from", source)
    cli("clusters", "w.duckdb", "c", "--from", source)
    listed = cli("trees", "w.duckdb", "m", 3, "--format", "csv")
    assert listed.out.split() == ["tree,source,target", "1,d,e"]
    component = cli("trees", "w.duckdb", "m", 1, "--format", "json")
    assert (component.status, component.out.split()) == (0, ["[]"])
    assert "level 0" in component.err
    for name, community, message in [("m", 4, "no community 4"), ("c", 1, "only density")]:
        refused = cli("trees", "w.duckdb", name, community)
        assert refused.status == 2 and message in refused.err
