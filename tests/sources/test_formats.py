import io
import json
import random
from datetime import datetime

import networkx as nx
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from covey.errors import CoveyError


def workbook(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def test_a_workbook_is_read_by_the_rules_for_text(load):
    noon = datetime(2024, 1, 31, 12)
    table = [
        ["Orders of March"],
        [],
        [None, "id", "card", "at"],
        [None, 1, "007", noon],
        [None, 2, 7],
    ]
    book = workbook(notes=[["Exported today"]], orders=table, Links=[[1, 2]])
    loaded = load(book, name="book.xlsx")
    assert loaded.columns == ["id", "card", "at"]
    assert loaded.rows == [(1, "007", noon), (2, "7", None)]
    assert "--sheet" in loaded.said
    assert load(book, sheet="links").rows == load(book, sheet=3).rows == [(1, 2)]
    with pytest.raises(CoveyError, match=r'no sheet "x".*notes, orders, Links'):
        load(book, sheet="x")


ROWS = [
    {"id": 12345678901234567890123, "card": "007", "w": 1, "tags": ["a", 2], "a/b": {"c": 1}},
    {"id": 12345678901234567890124, "w": 0.5, "card": 7, "tags": [], "ID": True},
]


@pytest.mark.core
@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ROWS, indent=1),
        "\ufeff" + json.dumps(ROWS),
        "\r\n\r\n".join(map(json.dumps, ROWS)),
        json.dumps({"count": 2, "data": ROWS}),
    ],
    ids=["list", "mark", "lines", "wrapped"],
)
def test_json_keeps_digits_lists_and_late_keys(load, text):
    loaded = load(text, name="export")
    assert loaded.columns == ["id", "card", "w", "tags", "a/b", "ID_2"]
    assert loaded.rows == [
        ("12345678901234567890123", "007", 1.0, ["a", "2"], '{"c":1}', None),
        ("12345678901234567890124", "7", 0.5, [], None, True),
    ]


def test_json_pairs_get_numbered_columns(load):
    assert load("[[1, 2], [2, 3]]").rows == load("[1, 2]\n[2, 3]\n").rows == [(1, 2), (2, 3)]


def test_a_bad_json_line_is_named_or_rejected(load):
    text = '{"a": 1}\n{"a": \n{"a": 3}\n'
    with pytest.raises(CoveyError, match="line 2: not JSON"):
        load(text)
    assert load(text, skip_bad_rows=True).rows == [(1,), (3,)]
    with pytest.raises(CoveyError, match="line 2: not JSON"):
        load('[{"a": 1},\n{"a": 2')


def test_baskets_are_numbered_on_across_files_and_appends(load, fixtures):
    load(fixtures / "files" / "baskets.csv", "Item 1;Item 2\nham;\n", format="baskets")
    loaded = load("10 20 \n\n30\n", format="baskets", append=True)
    assert loaded.columns == ["set_id", "tag"]
    assert loaded.rows == [
        *[(1, "whole milk"), (1, "bread"), (2, "bread"), (2, "butter"), (2, "jam"), (3, "tea")],
        *[(4, "ham"), (5, "10"), (5, "20"), (6, "30")],
    ]


@pytest.mark.parametrize("format", ["baskets", "adjacency"])
def test_a_comma_on_one_line_of_words_is_not_the_separator_in_silence(load, format):
    text = "tea jam\ntea 1,5l\nrye\njam milk\n"
    assert "--delimiter space" in load(text, name="a.txt", format=format).said
    followed = load(text, name="a.txt", format=format, delimiter="space")
    assert {"jam", "1,5l", "milk"} <= {item for _, item in followed.rows}
    assert not followed.said
    assert not load("whole milk\ntea,jam\nrye,brown bread\n", name="a.txt", format=format).said


def undirected(rows):
    return sorted((*sorted(map(str, row[:2])), *row[2:]) for row in rows if row[1] is not None)


@pytest.mark.core
@pytest.mark.parametrize("suffix", ["mtx", "graph", "gr", "net", "gml", "graphml", "gexf", "json"])
def test_each_graph_format_gives_the_same_triangle(load, fixtures, suffix):
    folder = fixtures / "files" / "graphs"
    expected = load(folder / "triangle.expected.csv")
    text = (folder / f"triangle.{suffix}").read_text().replace("\n", "\r\n")
    loaded = load(text.encode("utf-16"), name="x.graph" if suffix == "graph" else "unnamed")
    assert loaded.types == expected.types | ({"value": "BIGINT"} if suffix == "gml" else {})
    assert undirected(row[:3] for row in loaded.rows) == undirected(expected.rows)
    assert loaded.rows[-1][:3] == (4, None, None)
    assert ("a directed" if suffix == "gr" else "undirected") in loaded.said


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("format", ["gml", "graphml", "pajek", "adjacency"])
def test_graphs_that_networkx_writes_come_back(load, tmp_path, format, seed):
    chance = random.Random(seed)
    graph = nx.gnm_random_graph(25, 20, seed, directed=seed == 1)
    graph = nx.relabel_nodes(graph, lambda n: f"é&{n}" if format == "adjacency" else f"é & <{n}>")
    if format != "adjacency":
        nx.set_edge_attributes(graph, {edge: chance.random() for edge in graph.edges}, "weight")
    getattr(nx, f"write_{format.replace('adjacency', 'adjlist')}")(graph, tmp_path / "graph")
    rows = load(tmp_path / "graph", format=format).rows
    edges = [(a, b, *data.values()) for a, b, data in graph.edges(data=True)]
    assert undirected(rows) == undirected(edges)
    assert {row[0] for row in rows if row[1] is None} == set(nx.isolates(graph))


@pytest.mark.parametrize("is_dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrices_that_scipy_writes_come_back(load, tmp_path, is_dense, symmetry):
    matrix = scipy.sparse.random(8, 8, 0.3, random_state=1)
    if symmetry == "symmetric":
        matrix = matrix + matrix.T
    scipy.io.mmwrite(
        tmp_path / "m.mtx", matrix.toarray() if is_dense else matrix, symmetry=symmetry
    )
    stored = scipy.sparse.tril(matrix) if symmetry == "symmetric" else matrix
    expected = {(i + 1, j + 1): value for (i, j), value in stored.todok().items()}
    rows = load(tmp_path / "m.mtx").rows
    assert {(a, b): weight for a, b, weight in rows if b} == pytest.approx(expected)


def test_a_matrix_that_is_not_square_keeps_rows_and_columns_apart(load):
    text = "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n"
    assert load(text).rows == [("r1", "c1"), ("c2", None)]


def test_nodes_that_share_a_label_stay_apart(load):
    loaded = load('*Vertices 4\n1 "Lee"\n2 "Lee"\n3 "4"\n*Arcslist\n1 2 3 4\n')
    assert loaded.rows == [("Lee (1)", "Lee (2)"), ("Lee (1)", "4 (3)"), ("Lee (1)", "4 (4)")]


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("dimacs", "p sp 2 2\na 1 2 5\n", "declares 2 edges and has 1"),
        ("dimacs", "p sp 2 1\na 1 3 5\n", 'line 2: "3" is not a node from 1 to 2'),
        ("dimacs", "p sp 2 1\na 1 2 nan\n", "line 2: the weight"),
        ("metis", "3 2\n2\n1 3\n", "only one of its ends"),
        ("mtx", "1 2\n", "line 1: expected %%MatrixMarket"),
        ("gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", '"2", which is not a node'),
        ("gml", "graph [\nnode [ id 1 ]\n", "line 2: .*cut short"),
        ("graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("graphml", "<graphml>\n<graph>", "line 2: not well-formed"),
    ],
)
def test_a_malformed_graph_is_refused(load, format, text, message):
    with pytest.raises(CoveyError, match=message):
        load(text, format=format)
