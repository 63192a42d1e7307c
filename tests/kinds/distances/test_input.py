"""What a distances model takes, what it refuses, and what it stores."""

from random import Random

import duckdb
import networkx as nx
import pyarrow as pa
import pytest

import covey
from covey.errors import CoveyError
from covey.kernels.distances import laplacian, resistance
from covey.kinds.distances import reading, settings
from kinds.distances.graphs import build, edges, random_graph, rows
from support import demo_model

MACROS = ["distance", "route", "paths", "similarity", "resistance"]


@pytest.mark.parametrize(
    ("length", "flags", "complaint"),
    [
        ("-1", [], "negative"),
        ("far", [], "not a finite number"),
        ("nan", [], "blank"),
        ("inf", [], "not a finite number"),
        ("", [], "blank"),
        (f"{reading.MAX_LENGTH * 10}", [], "another unit"),
        ("0", ["--resistance"], "leave out --resistance"),
        ("1e-200", ["--resistance"], "another unit"),
    ],
)
def test_a_bad_length_names_its_row(cli, tmp_path, length, flags, complaint):
    (tmp_path / "e.csv").write_text(f"source,target,km\na,b,1\nb,c,{length}\nc,d,2\n")
    outcome = cli("distances", "w.duckdb", "g", "--from", "e.csv", "--length", "km", *flags)
    assert outcome.status == 2
    assert "e.csv, row 2" in outcome.err and complaint in outcome.err


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"sketch_size": settings.MIN_SKETCH_SIZE - 1}, "--sketch-size is at least 2"),
        ({"neighbours": 0}, "--neighbours is from 1"),
        ({"neighbours": settings.MAX_NEIGHBOURS + 1}, "--neighbours is from 1"),
        ({"seed": -1}, "--seed"),
        ({"seed": settings.MAX_SEED + 1}, "--seed"),
        ({"walk": "dfs"}, "surfer, similar, bfs"),
        ({"node_label": "kind"}, "give --nodes"),
        ({"node_label": "kind", "nodes": "select 1 as id"}, 'no column "kind"'),
        ({"pair": ("source", "SOURCE")}, "two different columns"),
    ],
)
def test_bad_options_are_refused(workspace, options, complaint):
    with pytest.raises(CoveyError, match=complaint):
        workspace.distances("g", edges([(1, 2)]), **options)


def test_the_largest_options_work(workspace):
    largest = {"neighbours": settings.MAX_NEIGHBOURS, "seed": settings.MAX_SEED}
    build(workspace, nx.path_graph(3), sketch_size=10**30, resistance=True, **largest)
    assert rows(workspace, "select count(*) from g.neighbourhoods") == [(6,)]


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_EDGES", "MAX_RESISTANCE_NODES"])
def test_a_graph_past_a_limit_is_refused_and_the_old_results_stay(workspace, monkeypatch, limit):
    monkeypatch.setattr(reading, limit, 4)
    build(workspace, nx.cycle_graph(4), resistance=True)
    with pytest.raises(CoveyError, match="at most 4"):
        build(workspace, nx.cycle_graph(5), resistance=True)
    assert rows(workspace, "select distance from g.distance(0, 3)") == [(1,)]


def test_a_solve_that_does_not_converge_is_an_error(workspace, monkeypatch):
    monkeypatch.setattr(resistance, "EXACT_NODES", 10)
    monkeypatch.setattr(laplacian, "MAX_ITERATIONS", 1)
    with pytest.raises(CoveyError, match="orders of magnitude"):
        build(workspace, random_graph("social", "whole"), True, resistance=True)


@pytest.mark.core
@pytest.mark.parametrize("size", [None, 2])
def test_nodes_without_edges_are_alone(workspace, size):
    links = pa.table({"a": ["x", "y", " "], "b": ["x", None, "z"], "km": [0, 2, 3]})
    workspace.distances(
        "g", links, nodes="select 'w'", length="km", resistance=True, sketch_size=size
    )
    assert rows(workspace, "from g.nodes") == [(n, 0, c, 0.25) for c, n in enumerate("wxyz", 1)]
    assert rows(workspace, "from g.distance('w', 'w')") == [(0, 0, True, 1)]
    assert rows(workspace, "from g.route('w', 'w')") == [(0, "w")]
    assert rows(workspace, "from g.similarity('w', 'x')") == [(0, 0, 0)]
    assert rows(workspace, "from g.most_similar('w')") == []


def test_a_source_of_blanks_is_refused(workspace):
    with pytest.raises(CoveyError, match="blank in every row"):
        workspace.distances("g", edges([(" ", "")]))


@pytest.mark.core
def test_an_unknown_id_gives_no_rows(workspace):
    workspace.distances("g", edges([(5, 900_000_000)]), resistance=True)
    assert rows(workspace, "select distance from g.distance('5', 900000000)") == [(1,)]
    for unknown in ("6", "'05'", "'x'", "null"):
        calls = [*(f"{macro}(5, {unknown})" for macro in MACROS), f"most_similar({unknown})"]
        assert [call for call in calls if rows(workspace, f"from g.{call}")] == []


@pytest.mark.core
def test_users_text_stays_text(workspace):
    odd = "'); drop table x; --"
    links = pa.table({"order": [odd, "007"], 'a"b': ["7", odd], "{{ 7*7 }}": ["1,5", "2"]})
    built = workspace.distances("g", links, length="{{ 7*7 }}", link_label="order")
    assert rows(workspace, "select id from g.route('007', 7)") == [("007",), (odd,), ("7",)]
    assert rows(workspace, "select distance from g.distance('007', 7)") == [(3.5,)]
    assert len(rows(workspace, built.summary.query)) > 1


@pytest.mark.parametrize(
    ("names", "label"), [("anchor, page, linked", "anchor"), ("note, source, target", "source")]
)
def test_a_label_is_an_end_only_where_the_ends_are_clear(workspace, names, label):
    source = f"select * from (values ('see this', 'a', 'b')) as links({names})"
    workspace.distances("g", source, link_label=label)
    assert rows(workspace, "select id from g.nodes order by id") == [("a",), ("b",)]


def stored(workspace):
    names = rows(workspace, "select table_name from duckdb_tables() where schema_name = 'g'")
    return {name: rows(workspace, f"from g.{name} order by all") for (name,) in names}


def test_the_seed_alone_decides_the_sketches(workspace, monkeypatch):
    monkeypatch.setattr(resistance, "EXACT_NODES", 10)
    links = list(random_graph("islands", "fractions", directed=True).edges(data="length"))
    options = {"length": "length", "directed": True, "resistance": True, "sketch_size": 8}
    workspace.distances("g", edges(links), threads=1, **options)
    first = stored(workspace)
    Random(0).shuffle(links)
    workspace.distances("g", edges(links), threads=3, **options)
    assert stored(workspace) == first
    workspace.distances("g", edges(links), seed=1, **options)
    changed = {name for name, table in stored(workspace).items() if table != first[name]}
    assert changed >= {"_neighbours", "_link_sketches", "_points"}


@pytest.mark.core
def test_macros_need_only_duckdb(tmp_path):
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        build(workspace, nx.cycle_graph(4), resistance=True)
    with duckdb.connect() as plain:
        plain.execute(f"attach '{tmp_path / 'w.duckdb'}' as w (read_only); use w")
        calls = [f"{macro}(0, 2)" for macro in MACROS] + ["most_similar(0)", "diversify([0, 2])"]
        answers = [plain.sql(f"from g.{call}") for call in calls]
        assert [len(answer.fetchall()) for answer in answers] == [1, 3, 1, 1, 1, 1, 2]
        types = {str(sort) for answer in answers for sort in answer.types}
        assert types <= {"INTEGER", "BIGINT", "DOUBLE", "BOOLEAN"}


def test_a_refresh_follows_the_source(workspace):
    workspace.load("links", edges([(1, 2), (2, 3)]))
    workspace.distances("g", "links")
    workspace.sql("insert into links values (3, 1)")
    assert [built.mode for built in workspace.refresh()] == ["full"]
    assert rows(workspace, "select distance from g.distance(1, 3)") == [(1,)]


@pytest.mark.parametrize("seed", range(2))
def test_each_query_of_the_demo_has_an_answer(workspace, seed):
    route, similar, folded = (
        rows(workspace, q)
        for q in demo_model(workspace, "distances", Random(seed)).queries.values()
    )
    assert len(route) > 2 and len(similar) == 3
    assert [kept for _, kept, _ in folded] == [True, True, False]


def test_a_weighted_edge_list_says_how_to_use_its_lengths(workspace, tmp_path):
    graph = nx.Graph([("a", "b", {"weight": 5}), ("b", "c", {"weight": 2.5})])
    nx.write_weighted_edgelist(graph, path := tmp_path / "roads.txt")
    assert "--length column3" in " ".join(workspace.distances("g", path).notes)
    workspace.distances("g", path, length="column3")
    assert rows(workspace, "select distance from g.distance('a', 'c')") == [(7.5,)]
    named = workspace.distances("h", "select 'a' as source, 'b' as target, 'A1' as road")
    assert "--length" not in " ".join(named.notes)
