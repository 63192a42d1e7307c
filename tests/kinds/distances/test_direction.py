"""A new model follows the direction that a graph file declares."""

import csv
import io
from random import Random

import networkx as nx
import pytest

from covey.errors import CoveyError
from kinds.distances.graphs import all_pairs
from support import make_table


def streets(path):
    """Saves a town as OSMnx does, with every value as text, and returns it with its numbers."""
    chance = Random(5)
    town = nx.MultiDiGraph(crs="epsg:4326")
    for one, other in nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5)).edges:
        ends = chance.sample([10**10 + one, 10**10 + other], 2)
        oneway = chance.random() < 0.5
        for _ in range(chance.choice([1, 1, 2])):
            values = {
                "osmid": chance.choice([41, [41, 42]]),
                "name": chance.choice(["Mill Lane", ["Quay", "King's Road"]]),
                "oneway": oneway,
                "length": chance.choice([100, chance.uniform(10, 300)]),
            }
            town.add_edges_from([ends] if oneway else [ends, ends[::-1]], **values)
    nx.set_node_attributes(town, 51.5, "y")
    town.nodes[10**10]["name"] = "Market Cross"
    saved = town.copy()
    for *_, values in (*saved.nodes(data=True), *saved.edges(data=True)):
        values.update({name: str(value) for name, value in values.items()})
    nx.write_graphml(saved, path)
    return town


@pytest.mark.parametrize("flags", [[], ["--undirected"]])
def test_a_street_network_gives_the_metres_that_networkx_does(cli, tmp_path, flags):
    town = streets(tmp_path / "streets.graphml")
    built = cli(
        "distances", "w.duckdb", "roads", "--from", "streets.graphml", "--length", "length", *flags
    )
    assert built.status == 0
    assert ("--undirected" in built.err + built.out) == (not flags)
    pairs = "".join(f"{a},{b}\n" for a in town for b in town)
    (tmp_path / "pairs.csv").write_text("source,target\n" + pairs)
    cli("load", "w.duckdb", "pairs", "pairs.csv")
    answer = cli("query", "w.duckdb", "from roads.distances('pairs')", "--format", "csv")
    found = {
        (int(row["source"]), int(row["target"])): float(row["distance"])
        for row in csv.DictReader(io.StringIO(answer.out))
        if row["distance"]
    }
    graph = nx.MultiGraph(list(town.edges(data=True))) if flags else town
    lengths = nx.all_pairs_dijkstra_path_length(graph, weight="length")
    assert found == pytest.approx({(a, b): d for a, row in lengths for b, d in row.items()})


def back(workspace):
    """Against the one-way street from 101 to 102: 1 hop, or 2 round the block."""
    return workspace.sql("select distance from g.distance(102, 101)").fetchall()[0][0]


@pytest.mark.parametrize(
    ("options", "hops"),
    [({}, 2), ({"directed": True}, 2), ({"directed": False}, 1), ({"undirected": True}, 1)],
)
def test_options_outrank_the_file_and_a_refresh_keeps_the_choice(
    workspace, fixtures, tmp_path, options, hops
):
    text = (fixtures / "files" / "graphs" / "streets.graphml").read_text()
    path = tmp_path / "streets.graphml"
    path.write_text(text)
    workspace.load("streets", path)
    built = workspace.distances("g", "streets", pair=("source", "target"), **options)
    assert back(workspace) == hops
    assert ("--length length" in " ".join(built.warnings)) == ("directed" not in options)
    path.write_text(text.replace('"directed"', '"undirected"') if hops == 2 else text)
    workspace.load("streets", path)
    workspace.refresh("g", full=True)
    assert back(workspace) == hops


def test_directing_an_undirected_file_is_warned_of(workspace, fixtures):
    path = fixtures / "files" / "graphs" / "triangle.gml"
    assert "one way only" in " ".join(workspace.distances("g", path, directed=True).warnings)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"directed": True, "undirected": True}, "not both"),
        ({"length": "km"}, "km"),
        ({"length": "KM", "pair": ("to", "km")}, "both the length and an end"),
    ],
)
def test_options_that_contradict_are_refused(workspace, options, complaint):
    with pytest.raises(CoveyError, match=complaint):
        workspace.distances("g", "select 1 as to, 5 as km", **options)


@pytest.mark.core
def test_reverse_lengths_give_the_distances_of_networkx(workspace):
    chance, town, ways = Random(1), nx.MultiDiGraph(), []
    town.add_nodes_from(range(30))
    for a, b in [*nx.cycle_graph(30).edges, *nx.gnm_random_graph(30, 25, 1).edges]:
        cost, back = (chance.choice([-1, -0.5, 0, 2.5, 7, 9]) for _ in "ab")
        ways.append((a, b, cost, back))
        town.add_weighted_edges_from(way for way in ((a, b, cost), (b, a, back)) if way[2] >= 0)
    make_table(workspace, "ways", "a int, b int, cost double, back double", ways)
    workspace.distances("g", "ways", length="cost", reverse_length="back")
    assert (all_pairs(workspace)[0] == nx.floyd_warshall_numpy(town)).all()


def test_a_column_like_pgroutings_is_suggested_and_the_advice_works(workspace, fixtures):
    workspace.load("ways", fixtures / "distances" / "ways.csv")
    assert (
        "--length cost --reverse-length reverse_cost."
        in workspace.distances("g", "ways").warnings[-1]
    )
    with pytest.raises(CoveyError, match=r"row 3.*negative.* give --reverse-length reverse_cost\."):
        workspace.distances("g", "ways", length="cost")
    workspace.set("g", length="cost", reverse_length="reverse_cost")
    assert all_pairs(workspace)[0].tolist() == [[0, 4, 6], [4, 0, 2], [9, 13, 0]]
    workspace.sql("insert into ways values (4, 3, 4, 1, null)")
    with pytest.raises(CoveyError, match='row 4: column "reverse_cost" is blank'):
        workspace.refresh()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give --length COL too"),
        ({"length": "cost", "undirected": True}, "not both"),
        ({"length": "cost", "pair": ("source", "reverse_cost")}, "leave out --reverse-length"),
    ],
)
def test_a_reverse_length_that_makes_no_sense_is_refused(workspace, fixtures, options, message):
    with pytest.raises(CoveyError, match=message):
        workspace.distances(
            "g", fixtures / "distances/ways.csv", reverse_length="reverse_cost", **options
        )
