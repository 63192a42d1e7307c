"""`why` on graphs that are mostly long rows of passages, which its search jumps across."""

from itertools import count, pairwise
from random import Random

import networkx as nx
import pytest

from support import make_table, rows

pytestmark = pytest.mark.core


def stretched_graph(random):
    """A few junctions, joined by paths of many lengths, with loops and with routes that tie."""
    graph, fresh = nx.Graph(), count(12)
    ends = [*pairwise(range(12)), *(random.choices(range(12), k=2) for _ in range(14))]
    for one, other in ends:
        between = [next(fresh) for _ in range(random.choice([0, 1, 2, 39, 39, 79, 200]))]
        nx.add_path(graph, [one, *between, other])
    # Names in no order, of which the search samples every 61st. No junction is among those.
    names = random.sample(range(-2000, 2000), len(graph))
    names.sort(key=lambda name: name % 61 == 0)
    return nx.relabel_nodes(graph, dict(zip(sorted(graph), names, strict=True))), names


def smallest_shortest_path(graph, a, b):
    """Back from b, always to the smallest neighbour that is one step nearer to a."""
    depths, path = nx.shortest_path_length(graph, a), [b]
    while path[-1] != a:
        path.append(min(n for n in graph[path[-1]] if depths[n] == depths[path[-1]] - 1))
    return path[::-1]


@pytest.mark.parametrize("seed", range(3))
def test_a_chain_through_passages_is_the_one_that_a_plain_search_finds(workspace, seed):
    random = Random(seed)
    graph, names = stretched_graph(random)
    make_table(workspace, "t", "a bigint, b bigint", [*graph.edges, *list(graph.edges)[::3]])
    workspace.clusters("m", "t")
    for among in [names[:12], names[:40], names] * 4:
        a, b = random.choices(among, k=2)
        steps = enumerate(pairwise(smallest_shortest_path(graph, a, b)), 1)
        expected = [(step, *ends) for step, ends in steps]
        assert rows(workspace, f"select step, from_id, to_id from m.why({a}, {b})") == expected


def test_a_long_chain_of_records_names_each_shared_key(workspace):
    source = "select i, i // 2 as card, (i + 1) // 2 as email, i as own from range(3000) t(i)"
    workspace.rings("m", source, id="i", keys=["card", "email", "own"])
    assert rows(workspace, "from m.why(2990, 5)") == [
        (2991 - i, i, i - 1, f"{'card' if i % 2 else 'email'}={i // 2}") for i in range(2990, 5, -1)
    ]
