"""What NetworkX, igraph and Gephi write comes back as they read it themselves."""

import json
import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from covey.errors import CoveyError
from covey.sources import limits
from covey.sources.graphs import edges

TEXTS = ["é & <b>", "it's", 'a "b" c', "007", "x,y;z", "{'a': 1}", "#1", "\\N \x85 ."]
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_graph(seed):
    """With loops, isolated nodes, parallel edges, and attributes that some edges lack."""
    chance = random.Random(seed)
    graph = KINDS[seed % 4]()
    graph.add_nodes_from(f"é&{n}" for n in range(20))
    for _ in range(30):
        values = {
            "km": chance.choice([chance.randint(-5, 5), chance.random(), 1e-7]),
            "lanes": chance.choice([1, 2, 2**62]),
            "road": chance.choice(TEXTS),
            "toll": chance.random() < 0.5,
            "ref": chance.choice([7, "A7"]),
        }
        values = {name: value for name, value in values.items() if chance.random() < 0.7}
        ends = chance.choices(list(graph)[:15], k=2)
        graph.add_edge(*ends, weight=chance.choice([2, 0.25, 30]), **values)
    return graph


def as_json(to_data, **options):
    return lambda graph, path: path.write_text(json.dumps(to_data(graph, **options)))


WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "edgelist": nx.write_edgelist,
    "edgelist with tabs": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "edgelist with commas": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "multiline": nx.write_multiline_adjlist,
    "links": as_json(nx.node_link_data, edges="links"),
    "edges": as_json(nx.node_link_data, edges="edges"),
    "adjacency": as_json(nx.adjacency_data),
    "cytoscape": as_json(nx.cytoscape_data),
}


def bag(edges, names, directed):
    """Edges in any order. `ref` mixes numbers with text, and so is text."""
    return Counter(
        (
            *((a, b) if directed else sorted((a, b))),
            *(str(data[n]) if n == "ref" and data.get(n) else data.get(n) for n in names),
        )
        for a, b, data in edges
    )


def edges_of(loaded):
    rows = (dict(zip(loaded.columns, row, strict=True)) for row in loaded.rows)
    return [(row["source"], row["target"], row) for row in rows if row["target"] is not None]


def isolated(loaded):
    return {row[0] for row in loaded.rows if row[1] is None}


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.core), 1, 2, 3])
@pytest.mark.parametrize("writer", WRITERS)
def test_every_attribute_that_networkx_writes_comes_back(load, tmp_path, monkeypatch, writer, seed):
    monkeypatch.setattr(edges, "_BATCH_EDGES", 7)
    graph = random_graph(seed)
    WRITERS[writer](graph, tmp_path / "unnamed")
    loaded = load(tmp_path / "unnamed")
    names, directed = ["weight", "km", "lanes", "road", "toll", "ref"], graph.is_directed()
    assert bag(edges_of(loaded), names, directed) == bag(graph.edges(data=True), names, directed)
    assert (loaded.types["km"], loaded.types["lanes"]) == ("DOUBLE", "BIGINT")
    if not writer.startswith("edgelist"):
        assert isolated(loaded) == set(nx.isolates(graph))
    says_nothing = writer.startswith(("edgelist", "multiline"))
    assert loaded.reports[0].directed == (None if says_nothing else directed)


@pytest.mark.filterwarnings("ignore:Edge attribute")
@pytest.mark.parametrize("seed", range(4))
def test_pajek_from_networkx_keeps_its_text_attributes(load, tmp_path, seed):
    graph = random_graph(seed)
    for *_, data in graph.edges(data=True):
        data["road"] = "High Street" if data.get("toll") else "A1"
    nx.write_pajek(graph, tmp_path / "g.net")
    names, directed = ["weight", "road"], graph.is_directed()
    expected = nx.read_pajek(tmp_path / "g.net").edges(data=True)
    assert bag(edges_of(load(tmp_path / "g.net")), names, directed) == bag(
        expected, names, directed
    )


@pytest.mark.filterwarnings("ignore:The boolean edge attribute")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("format", ["graphml", "graphmlz", "gml", "pajek", "ncol", "lgl"])
def test_what_igraph_writes_comes_back(load, tmp_path, format, directed):
    import igraph

    chance = random.Random(format)
    pairs = [chance.sample(range(12), 2) for _ in range(25)]
    graph = igraph.Graph(pairs, n=14, directed=directed)
    graph.vs["name"] = [f'v"{n}&' for n in range(14)]
    graph.es["weight"] = [chance.choice([1, 0.5, 1e-9, 3e20]) for _ in pairs]
    graph.es["road"] = [chance.choice(TEXTS[:-1]) for _ in pairs]
    graph.es["toll"] = [chance.random() < 0.5 for _ in pairs]
    path = tmp_path / ("g.ncol" if format == "ncol" else "unnamed")
    graph.write(str(path), format)
    loaded = load(path)
    names = ["weight", "road", "toll"] if "ml" in format else ["weight"]
    written = [(*graph.vs[edge.tuple]["name"], edge.attributes()) for edge in graph.es]
    assert bag(edges_of(loaded), names, directed) == bag(written, names, directed)
    if format != "ncol":
        assert isolated(loaded) == set(graph.vs.select(_degree=0)["name"])
    assert loaded.reports[0].directed == (None if format in ("ncol", "lgl") else directed)


def test_a_weight_that_igraph_marks_as_missing_is_blank(load):
    loaded = load('*Vertices 2\n*Arcs\n1 2 NaN c "dark red"\n2 1 2 [1-3] l x\n')
    assert loaded.columns == ["source", "target", "weight", "c", "time", "l"]
    assert loaded.rows == [(1, 2, None, "dark red", None, None), (2, 1, 2, None, "[1-3]", "x")]


@pytest.mark.parametrize("writer", ["graphml", "gexf", "edgelist", "adjacency"])
def test_attributes_whose_names_clash_are_all_kept(load, tmp_path, writer):
    graph = nx.DiGraph([("a", "b", {"Source": "map", "target": "t", "Weight": 9, "weight": 2})])
    WRITERS[writer](graph, tmp_path / "g")
    [(_, _, row)] = edges_of(load(tmp_path / "g"))
    row.pop("id", None)
    assert row == {"source": "a", "target": "b", "weight": 2} | {
        "Source_2": "map",
        "target_2": "t",
        "Weight_2": 9,
    }


@pytest.mark.parametrize("writer", ["gml", "edgelist", "links"])
def test_lists_and_dictionaries_are_kept(load, tmp_path, writer):
    values = {"tags": ["x", "y"], "one": ["x"], "none": [], "at": {"x": 1.5}, "far": math.inf}
    WRITERS[writer](nx.Graph([("a", "b", values)]), tmp_path / "g")
    [(_, _, row)] = edges_of(load(tmp_path / "g"))
    assert row == {"source": "a", "target": "b"} | values | {"at": '{"x":1.5}'}


def test_an_edge_list_holds_what_python_prints(load, tmp_path):
    graph = nx.Graph()
    graph.add_edge((0, 1), (0, 2), weight=np.float64(1.5), n=np.int64(-3), ok=np.True_, x=math.nan)
    graph.add_edge("#sql", "#db")
    nx.write_edgelist(graph, tmp_path / "g")
    assert load(tmp_path / "g").rows == [
        ("(0, 1)", "(0, 2)", 1.5, -3, True, None),
        ("#sql", "#db", 1.0, None, None, None),
    ]


@pytest.mark.parametrize("options", [{}, {"format": "edgelist"}, {"delimiter": "space"}])
def test_an_edge_list_is_known_under_any_flag_that_fits_it(load, options):
    assert load("a b {'weight': 5}\nb c {}\n", **options).rows == [("a", "b", 5), ("b", "c", 1)]


def test_names_with_spaces_are_refused_and_the_advice_works(load, tmp_path):
    graph = nx.Graph([("New York", "Rome", {"weight": 5})])
    nx.write_edgelist(graph, tmp_path / "g")
    with pytest.raises(CoveyError, match=r"line 1: expected two nodes.*tabs"):
        load(tmp_path / "g")
    nx.write_edgelist(graph, tmp_path / "g", delimiter="\t")
    assert load(tmp_path / "g").rows == [("New York", "Rome", 5)]


def test_a_weighted_edge_list_may_lack_some_weights(load, tmp_path):
    path = tmp_path / "g.edgelist"
    nx.write_weighted_edgelist(nx.Graph([(1, 2, {"weight": 5}), (2, 3)]), path)
    assert load(path).rows == [(1, 2, 5), (2, 3, 1)]


def test_networkxs_adjacency_list_is_known_by_its_heading(load, tmp_path):
    graph = nx.complete_graph("abc", nx.DiGraph)  # Every line has three values, as in a table.
    nx.write_adjlist(graph, tmp_path / "g.txt")
    assert load(tmp_path / "g.txt").rows == list(graph.edges)


def test_an_ncol_name_may_start_like_a_comment(load):
    text = "# tags\n#source target weight\n#sql #db 5\n"
    assert load(text, name="g.ncol").rows == [("#sql", "#db", 5)]


def test_a_command_may_still_number_the_columns_of_an_edge_list(workspace, write):
    path = write("a b 5\nb c 2\n", "g.ncol")
    workspace.distances("g", path, pair=("column1", "column2"), length="column3")
    assert workspace.sql("select distance from g.distance('a', 'c')").fetchall() == [(7,)]


@pytest.mark.parametrize(
    "text",
    [
        'a\tb\t{}\nc\td\t{"x": 1}\ne\tf\t{"x": 2}\n',
        "source,target,data\na,b,{'x': 1}\n",
        "1\t2\t3\t{}\n4\t5\t6\t{}\n",
        "# edges\n1 2\n2 3\n# more\n3 4\n",
    ],
)
def test_a_table_that_only_resembles_an_edge_list_stays_a_table(load, text):
    assert load(text).reports[0].format == "csv"


def graphml(keys, body, default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def test_graphml_defaults_fill_what_an_edge_leaves_out(load):
    keys = """<key id="k" for="edge" attr.name="km" attr.type="int"><default>4</default></key>
        <key id="c" for="node" attr.name="colour"><default>red</default></key>
        <key id="v" for="edge" attr.name="value"/>"""
    body = """<edge source="a" target="b"><data key="v">007</data></edge>
        <edge source="b" target="c"><data key="k">9</data><data key="v">high</data></edge>"""
    loaded = load(graphml(keys, body))
    assert loaded.columns == ["source", "target", "km", "value"]
    assert loaded.rows == [("a", "b", 4, "007"), ("b", "c", 9, "high")]


def test_value_is_the_weight_in_gml_and_keeps_its_own_name_too(load):
    loaded = load("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]")
    assert (loaded.columns, loaded.rows) == (
        ["source", "target", "weight", "value"],
        [(1, 2, 3, 3)],
    )


def test_numbered_nodes_go_by_labels_only_if_all_have_one(load, tmp_path):
    graph = nx.Graph([(17, 23)])
    graph.nodes[17]["name"] = "Market"
    nx.write_graphml(graph, tmp_path / "g")
    assert load(tmp_path / "g").rows == [(17, 23)]
    graph.nodes[23]["name"] = "Quay"
    nx.write_graphml(graph, tmp_path / "g")
    assert load(tmp_path / "g").rows == [("Market", "Quay", 17, 23)]


MIXED = {
    "graphml": graphml(
        "", '<edge source="1" target="2" directed="true"/><edge source="2" target="3"/>'
    ),
    "gexf": """<gexf><graph defaultedgetype="mixed"><edges>
        <edge source="1" target="2" type="directed"/><edge source="2" target="3" type="undirected"/>
        </edges></graph></gexf>""",
    "pajek": "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n",
    "gml": """graph [ Creator "Gephi" node [ id 1 ] node [ id 2 ] node [ id 3 ]
        edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 directed 0 ] ]""",
    "graphology": """{"options": {"type": "mixed"}, "nodes": [{"key": "1"}], "edges": [
        {"source": "1", "target": "2"}, {"source": "2", "target": "3", "undirected": true}]}""",
}


@pytest.mark.parametrize("format", MIXED)
def test_in_a_mixed_graph_an_undirected_edge_leads_both_ways(load, format):
    loaded = load(MIXED[format])
    assert loaded.rows == [(1, 2, True), (2, 3, False), (3, 2, False)]
    assert loaded.reports[0].directed and "twice" in loaded.said


def test_edges_that_all_overrule_the_default_set_the_direction(load):
    loaded = load(graphml("", '<edge source="1" target="2" directed="false"/>', "directed"))
    assert (loaded.rows, loaded.reports[0].directed) == ([(1, 2)], False)


@pytest.mark.parametrize("namespace", ["http://www.gexf.net/1.2draft", "http://gexf.net/1.3"])
def test_gexf_in_the_form_that_gephi_saves(load, namespace):
    loaded = load(f"""<?xml version='1.0' encoding='UTF-8'?>
    <gexf xmlns="{namespace}" xmlns:viz="{namespace}/viz">
      <meta><creator>Gephi 0.10.1</creator><description></description></meta>
      <graph defaultedgetype="directed" mode="dynamic">
        <attributes class="edge" mode="static">
          <attribute id="0" title="km" type="float"><default>2.5</default></attribute>
          <attribute id="1" title="load" type="integer"/>
        </attributes>
        <attributes class="node" mode="static">
          <attribute id="0" title="Modularity Class" type="integer"><default>7</default></attribute>
        </attributes>
        <nodes>
          <node id="0" label="Quay"><attvalues><attvalue for="0" value="3"/></attvalues>
            <viz:size value="10.0"/></node>
          <node id="1" label="Mill"/><node id="2" label="Park"/>
        </nodes>
        <edges>
          <edge id="5" source="0" target="1" label="ferry" weight="8.0" type="mutual">
            <attvalues><attvalue for="0" value="4.0"/></attvalues><viz:thickness value="2"/></edge>
          <edge id="6" source="0" target="1" kind="bus"><attvalues>
            <attvalue for="1" value="3" start="1" end="2"/><attvalue for="1" value="4" start="2"/>
          </attvalues></edge>
        </edges>
      </graph>
    </gexf>""")
    ferry, back, bus = ({k: v for k, v in e[2].items() if v is not None} for e in edges_of(loaded))
    ends = {"source": "Quay", "target": "Mill", "source_id": 0, "target_id": 1}
    assert ferry == ends | {"weight": 8, "km": 4, "label": "ferry", "id": 5}
    assert back == ferry | {"source": "Mill", "target": "Quay", "source_id": 1, "target_id": 0}
    periods = ['{"value":3,"start":"1","end":"2"}', '{"value":4,"start":"2"}']
    assert bus == ends | {"weight": 1, "km": 2.5, "kind": "bus", "id": 6, "load": periods}
    assert isolated(loaded) == {"Park"}


@pytest.mark.parametrize(
    ("nodes", "link"),
    [
        ([{"name": "a"}, {"name": "b"}, {"name": "c"}], {"source": 1, "target": 0}),
        ([{"id": "a"}, {"id": "b"}, {"id": "c"}], {"source": 1, "target": 0}),
        ([{"name": "a"}, {"name": "b"}, {"name": "c"}], {"source": "b", "target": "a"}),
        ([{"id": "c"}], {"source": {"id": "b", "x": 0.5}, "target": {"id": "a", "x": 2}}),
        (["a", "b", "c"], {"source": 1.0, "target": 0.0}),
        (["a", "b", "c"], {"from": "b", "to": "a"}),
    ],
)
def test_json_edges_name_their_nodes_by_id_or_by_position(load, nodes, link):
    loaded = load(json.dumps({"nodes": nodes, "links": [link | {"value": 4}]}))
    assert loaded.rows == [("b", "a", 4), ("c", None, None)]


def test_ids_that_are_numbers_outrank_positions(load):
    graph = nx.DiGraph([(2, 0), (0, 1)])
    assert load(json.dumps(nx.node_link_data(graph, edges="links"))).rows == [(2, 0), (0, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "b">]><gexf><graph/></gexf>', "entities"),
        ("<gexf><graph/><graph/></gexf>", "a second graph"),
        ('<gexf><graph><edges><edge source="a"/></edges></graph></gexf>', "not a node"),
        ("graph [ " + "a [ " * 200, "nested too deeply"),
        ("a b {'x': 1}\nb c {'x': <Road at 0x1>}\n", "line 2: .* is not a dictionary"),
        pytest.param("a b {'x': 0x" + "f" * 9000 + "}", "not a dictionary", id="endless number"),
        ("a 2\nb {}\n", "ends among a node's neighbours"),
        ('{"nodes": [{"id": 1}, {"id": "1"}], "links": []}', "another's"),
        ('{"nodes": [], "links": [{"source": 1, "target": 2}, {"source": 1}]}', "edge 2 lacks"),
        ('{"nodes": [], "links": [{"source": 1}, {"source": 1, "target": 2}]}', "edge 1 lacks"),
        ('{"nodes": [{"name": "a"}], "links": [{"source": 0, "target": 1}]}', "edge 1 .*position"),
        ('{"id": 0, "children": [{"id": 1}]}', "a tree of nested children"),
        ("/* Created by igraph */\ndigraph {\n  0 -> 1;\n}\n", "Graphviz"),
        ("nodedef> name VARCHAR,label VARCHAR\n1,a\n", "GDF"),
        ("DL N = 2\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
    ],
)
def test_what_is_not_a_sound_graph_is_refused_by_name(load, text, message):
    with pytest.raises(CoveyError, match=message):
        load(text, name="edges.txt")


def test_too_many_attributes_are_refused(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_COLUMNS", 5)
    with pytest.raises(CoveyError, match="line 6: the edges pass the limit of 5 attributes"):
        load("".join(f"a b {{'x{n}': 1}}\n" for n in range(9)))


def test_a_gephi_table_of_mixed_edges_is_warned_of(load):
    loaded = load("Source,Target,Type\na,b,Directed\nb,c,Undirected\n")
    assert loaded.reports[0].directed is None
    assert "both directed and undirected" in loaded.said


def test_graph_files_with_other_attributes_load_together(load):
    loaded = load("a b {'km': 5}\n", "b c {'lanes': 2}\n", name="roads.txt")
    assert loaded.columns == ["source", "target", "km", "lanes"]
    assert loaded.rows == [("a", "b", 5, None), ("b", "c", None, 2)]


def test_the_advice_on_edges_with_and_without_weights_is_right(load):
    text = "a b\nb c 5\nc d\n"
    with pytest.raises(CoveyError, match="--format ncol"):
        load(text, name="edges.txt")
    assert load(text, format="ncol").rows == [("a", "b", 1), ("b", "c", 5), ("c", "d", 1)]
