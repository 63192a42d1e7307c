"""Adjacency matrices give the graph that was written, and no other table is taken for one."""

from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from covey.errors import CoveyError

PAIR = [("a", "b", 4), ("c", None, None)]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.core
@pytest.mark.parametrize(
    "text",
    [
        ";a;b;c / a;0;4;0 / b;4;0;0 / c;0;0;0",
        '"a" "b" "c" / "a" 0 4 0 / "b" 4 0 0 / "c" 0 0 0',
        '"","a","b","c" / "a",NA,4,0 / "b",4,NA,0 / "c",0,0,NA',
        "from,a,b,c / a,,4.0, / b,4.0,, / c,,,",
        ",c,a,b / a,0,0,4 / b,0,4,0 / c,0,0,0",
        ",a,b,c / a,-,, / b,4,-, / c,0,0,-",
        "a,b,c / 0,4,0 / 4,0,0 / 0,0,0",
        "sep=; / Who knows whom;;;;; / ;;;;; / ;;a;b;c; / ;a;0;4,0;0; / ;b;4,0;0;0; / ;c;0;0;0;",
        ",A,B,C / a,0,4,0 / b,4,0,0 / c,0,0,0",
        ",a,b,c / a,0,4,0 / b,4,0,0 / c,0,0,0 / Total,4,4,0",
        ",w,w,w / to,a,b,c / from,,, / a,,4, / b,4,, / c,,,0",
        "Sum of w,Column Labels,, / Row Labels,a,b,c / a,,4, / b,4,, / c,,,0",
        ",a,b,c,All / a,0,4,0,4 / b,4,0,0,4 / c,0,0,0,0 / All,4,4,0,8",
    ],
)
def test_each_way_to_write_one_matrix(load, text):
    loaded = load(lines(text))
    assert (loaded.columns, loaded.rows) == (["source", "target", "weight"], PAIR)
    assert loaded.reports[0].directed is False


def test_rs_changed_and_missing_names(load):
    named = '"","Ann.Lee","X2b" / "Ann Lee",0,4.5 / "2b",0,0'
    assert load(lines(named)).rows == [("Ann Lee", "2b", 4.5)]
    unnamed = '"V1" "V2" "V3" / "1" 0 4 0 / "2" 4 0 0 / "3" 0 0 0'
    assert load(lines(unnamed)).rows == [(1, 2, 4), (3, None, None)]


@pytest.mark.parametrize(
    ("first", "second", "weights"),
    [
        ("1.200", "4,5", [1200, 4.5]),
        ("1.200", "4.5", [1.2, 4.5]),
        ("1,200", "4.5", [1200, 4.5]),
        ("1,200", "4,5", [1.2, 4.5]),
        ("-1.001", "1.234,5", [-1001, 1234.5]),
        ("1,200", "1,000,000", [1200, 1000000]),
        ("1\xa0200", "1'234.5", [1200, 1234.5]),
        ("1.200", "4", [1.2, 4]),
    ],
)
def test_the_other_cells_tell_thousands_from_decimals(load, first, second, weights):
    named = f"|a|b / a|0|{first} / b|{second}|0"
    assert [row[2] for row in load(lines(named)).rows] == weights
    unnamed = f"0|{second} / {first}|0"
    assert [row[2] for row in load(lines(unnamed), format="matrix").rows] == weights[::-1]


def test_a_comma_among_semicolons_is_a_decimal_comma(load):
    assert [row[2] for row in load(lines(";a;b / a;0;1,200 / b;1.200;0")).rows] == [1.2, 1200]


WRITERS = {
    "frame": lambda frame, path: frame,
    "a.csv": lambda frame, path: frame.to_csv(path),
    "named.csv": lambda frame, path: frame.rename(index="n{}".format, columns="n{}".format).to_csv(
        path
    ),
    "a.txt": lambda frame, path: np.savetxt(path, frame),
    "a.tsv": lambda frame, path: frame.to_csv(path, sep="\t", index=False),
    "a.xlsx": lambda frame, path: frame.to_excel(path, startrow=2, startcol=1),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("directed", [False, True])
def test_a_random_graph_comes_back(load, tmp_path, writer, directed):
    chance = Random(f"{writer}{directed}")
    graph = nx.gnp_random_graph(12, 0.2, seed=chance.randrange(99), directed=directed)
    graph.add_node(12)
    for edge in graph.edges.values():
        edge["weight"] = chance.choice([1, 2.5, -3, 1e-7])
    written = WRITERS[writer](nx.to_pandas_adjacency(graph), tmp_path / writer)
    # With names along its top alone, a square that is not symmetric could be any table.
    format = "matrix" if directed and writer == "a.tsv" else None
    loaded = load(tmp_path / writer if written is None else written, format=format)
    found = type(graph)()
    for *ends, weight in loaded.rows:
        nodes = [int(str(end).lstrip("n")) for end in ends if end is not None]
        found.add_edge(*nodes, weight=weight) if weight else found.add_node(*nodes)
    assert nx.utils.graphs_equal(found, graph) and loaded.reports[0].directed is directed
    assert len(loaded.rows) == graph.size() + nx.number_of_isolates(graph)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2 / 1,2,5 / 2,3,1",
        "1 2 / 2 1",
        "source,target,weight / 0,1,1 / 1,0,1 / 1,2,0",
        "tea,jam,rye / 1,1,0 / 1,0,1 / 0,1,1",
        ",0,1,2 / 0,1,2,5 / 1,2,3,4 / 2,3,4,1",
        ",p,q / 0,1,2 / 1,2,3",
        "id,p,q / ann,1,2 / bob,2,3",
        "a,b,1 / b,c,2 / c,a,3",
    ],
)
def test_an_ordinary_table_stays_one(load, text):
    assert load(lines(text)).rows == load(lines(text), format="csv").rows


def test_the_format_or_a_named_column_keeps_a_matrix_as_a_table(load, workspace, write):
    text = lines(",a,b / a,0,4 / b,4,0")
    assert load(text, format="csv").rows == [("a", 0, 4), ("b", 4, 0)]
    assert workspace.clusters("m", write(text), pair=("a", "b")).loads[0].format == "csv"


def test_a_doubtful_square_is_refused_and_either_answer_is_followed(load):
    text = lines("0 1 0 / 0 0 2 / 0 0 0")
    with pytest.raises(CoveyError, match="--format matrix, or --format csv"):
        load(text)
    assert load(text, format="matrix").rows == [(0, 1, 1), (1, 2, 2)]
    assert load(text, format="csv").rows == [(0, 1, 0), (0, 0, 2), (0, 0, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b / a,0,many / b,4,0", '"many" on line 2 is not a number'),
        (",a,b,c / a,0,4,0 / b,4,0,0", 'may be an adjacency matrix.*column "c" has no row'),
        (",a,b,c / z,0,4,0 / b,4,0,0 / c,0,0,0", 'may be an adjacency matrix.*row "z" has no'),
        (',a,b / a,0,"1,200" / b,4,0', '"1,200" on line 2'),
    ],
)
def test_a_faulty_matrix_is_refused(load, text, message):
    with pytest.raises(CoveyError, match=message):
        load(lines(text))


def test_rows_and_columns_may_be_different_nodes(load):
    loaded = load(lines(",tea,jam / ann,1,0 / bob,2,0 / cy,0,0"), format="matrix")
    assert loaded.rows == [
        ("ann", "tea", 1),
        ("bob", "tea", 2),
        ("cy", None, None),
        ("jam", None, None),
    ]
    assert load(lines("1 0 2 / 0 3 0"), format="matrix").rows == [
        ("r0", "c0", 1),
        ("r0", "c2", 2),
        ("r1", "c1", 3),
    ]
    crossed = pd.crosstab(pd.Series(["a", "b"]), pd.Series(["b", "c"])).to_csv()
    assert load(crossed, format="matrix").reports[0].directed


def test_clusters_of_a_matrix(workspace, write):
    workspace.clusters("m", write(lines(";a;b;c / a;0;4;0 / b;4;0;0 / c;0;0;0")))
    found = workspace.sql(
        "select list(id order by id) from m.members group by cluster_id order by 1"
    )
    assert found.fetchall() == [(["a", "b"],), (["c"],)]
