import math
from random import Random

import duckdb
import networkx as nx
import pandas as pd
import pytest

import covey
from covey import CoveyError
from covey.runtime import run as runner
from covey.templates import Sql
from group_oracles import components
from support import assert_matches, grouped, insert, make_table, rows, value

pytestmark = pytest.mark.core


def clusters(workspace, model="m"):
    return set(grouped(rows(workspace, f"select cluster_id, id from {model}.members")).values())


def build(workspace, pairs, columns="a text, b text", **options):
    make_table(workspace, "t", columns, pairs)
    return workspace.clusters("m", "t", **options)


def sets(*groups):
    return {frozenset(group) for group in groups}


def test_the_worked_example_gives_two_clusters_with_bases_a_and_j(workspace, fixtures):
    workspace.clusters("m", fixtures / "clusters/letters.csv")
    joined = "from m.members join m.clusters using (cluster_id)"
    assert_matches(workspace, joined, fixtures / "clusters/letters.expected.csv")


def test_the_lowest_rank_is_the_base(workspace, fixtures):
    folder = fixtures / "clusters"
    workspace.clusters("m", folder / "ranked.csv", nodes=folder / "ranked.nodes.csv", rank="RANK")
    assert_matches(workspace, "from m.clusters", folder / "ranked.expected.csv")


def test_keys_link_across_a_row_and_placeholders_link_nobody(workspace, fixtures):
    found = workspace.clusters(
        "m", fixtures / "clusters/logins.csv", keys=["cookie", "LOGIN", "device"]
    )
    assert_matches(workspace, "from m.members", fixtures / "clusters/logins.expected.csv")
    assert rows(workspace, "from m.excluded") == [("anonymous", "login", "placeholder", 4)]
    assert "anonymous" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "base"),
    [
        ({"base": "largest"}, "z"),
        ({"base": "oldest", "time": "seen"}, "m"),
        ({"base": "newest", "time": "seen"}, "b"),
        ({"base": "largest", "nodes": "n", "rank": "r"}, "m"),
        ({"base": "smallest", "nodes": "n", "rank": "r"}, "z"),
    ],
)
def test_base_follows_the_option(workspace, options, base):
    make_table(workspace, "n", "id text, r text", [("m", "10"), ("z", "9.5"), ("a", None)])
    pairs = [("m", "z", "2025-01-01"), ("z", "a", "2025-01-02"), ("b", "m", "2025-01-03")]
    build(workspace, pairs, "a text, b text, seen text", **options)
    assert value(workspace, "select base_id from m.clusters") == base


@pytest.mark.parametrize("seed", range(4))
def test_random_graphs_match_networkx_in_any_row_order(workspace, seed):
    random = Random(seed)
    name = (lambda n: f"id{n}") if seed % 2 else (lambda n: n - 100)
    pairs = [
        (name(random.randrange(400)), name(random.randrange(400))) for _ in range(120 * (seed + 1))
    ]
    columns = "a text, b text" if seed % 2 else "a int, b bigint"
    build(workspace, pairs, columns)
    assert clusters(workspace) == components(nx.Graph(pairs))
    make_table(workspace, "shuffled", columns, random.sample(pairs, len(pairs)))
    workspace.clusters("other", "shuffled", threads=1)
    for result in ("members", "clusters", "links"):
        assert sorted(rows(workspace, f"from m.{result}")) == sorted(
            rows(workspace, f"from other.{result}")
        )


@pytest.mark.parametrize("order", ["i", "hash(i)"])
def test_a_chain_is_one_cluster_in_logarithmic_rounds(workspace, order):
    size = 50_000
    places = f"select i, row_number() over (order by {order}) as id from range({size}) t(i)"
    workspace.clusters("m", f"select id, lead(id) over (order by i) as next from ({places})")
    assert rows(workspace, "select size from m.clusters") == [(size,)]
    assert value(workspace, "select max(round) from covey.steps") <= math.log2(size)
    contracted = "select rows from covey.steps where name = 'open_pairs' order by step"
    counts = [count for (count,) in rows(workspace, contracted)]
    assert counts == sorted(counts, reverse=True)


def test_a_zigzag_and_far_apart_integers_are_joined(workspace):
    build(workspace, [(10, 50), (50, 40), (30, 40), (30, 20), (5, 900_000_000)], "a int, b int")
    assert clusters(workspace) == sets([10, 20, 30, 40, 50], [5, 900_000_000])


def test_ids_without_a_real_partner_are_clusters_of_one(workspace):
    build(workspace, [("a", "a"), ("b", ""), (None, "c"), ("d", "  "), (" e ", "f"), ("e", "g")])
    assert clusters(workspace) == sets("a", "b", "c", "d", "efg")


def test_nodes_alone_are_each_a_cluster(workspace):
    build(workspace, [], nodes="select unnest(['x', 'y'])")
    assert clusters(workspace) == sets("x", "y")


def test_the_same_value_under_two_types_is_two_ids(workspace):
    build(workspace, [(42, 1), (2, 42)], "login int, device int", keys=["login", "device"])
    assert value(workspace, "select count(*) from m.clusters") == 2
    assert len(rows(workspace, "from m.cluster_of(42)")) == 4
    assert rows(workspace, "select id from m.cluster_of(42, id_type := 'login')") == [(1,), (42,)]


def test_columns_can_share_a_type_or_take_it_from_another(workspace):
    build(workspace, [("x", "y"), ("y", "z")], keys=["email=a", "Email=b"])
    assert rows(workspace, "select distinct id_type, cluster_id from m.members") == [("email", 1)]
    typed = [("x", "y", "p", "q"), ("y", "z", "p", "q"), ("y", "w", "q", "q")]
    build(
        workspace, typed, "a text, b text, s text, t text", pair=("a", "b"), pair_types=("s", "t")
    )
    assert clusters(workspace) == sets("xyw", "yz")


def test_a_score_equal_to_the_minimum_links(workspace):
    scored = [("a", "b", 0.9), ("b", "c", 0.89), ("c", "d", None)]
    found = build(workspace, scored, "a text, b text, p double", score="p", min_score=0.9)
    assert clusters(workspace) == sets("ab", "c", "d")
    assert "1 pair with a blank score" in found.warnings[0]


@pytest.mark.parametrize("first", [None, "", "N/A", "spam", "00000000-0000-0000-0000-000000000000"])
def test_two_keys_link_when_the_first_is_blank_or_excluded(workspace, first):
    values = [(first, "x", "y"), (first, "v", "w")]
    build(workspace, values, "a text, b text, c text", keys=["a", "b", "c"], block="spam")
    assert clusters(workspace) == sets("xy", "vw")


def test_zero_is_a_real_id_and_placeholders_can_be_kept(workspace):
    build(workspace, [("0", "a"), ("0", "b"), ("[object Object]", "c"), ("[object Object]", "d")])
    assert clusters(workspace) == sets("0ab", "c", "d")
    workspace.clusters("m", "t", keep_placeholders=True)
    assert clusters(workspace) == sets("0ab", ["[object Object]", "c", "d"])


def test_a_giant_cluster_is_reported_with_what_holds_it_together(workspace):
    found = build(workspace, [("kiosk", f"u{n}") for n in range(40)] + [("p", "q")])
    assert "kiosk (40 links)" in found.warnings[0]
    assert "--block kiosk" in found.warnings[0]
    workspace.clusters("m", "t", max_links=39)
    assert rows(workspace, "from m.excluded") == [("kiosk", "id", "max_links", 40)]


def test_unique_refuses_the_later_link_and_lists_its_ends(workspace):
    seen = [("tablet", "u1", "2025-01-02"), ("tablet", "u2", "2025-01-01")]
    options = {"keys": ["device", "login"], "time": "seen", "unique": "login"}
    build(workspace, seen, "device text, login text, seen date", **options)
    assert clusters(workspace) == sets(["tablet", "u2"], ["u1"])
    assert sorted(rows(workspace, "select id, reason from m.excluded")) == [
        ("tablet", "unique"),
        ("u1", "unique"),
    ]


def test_integer_ids_turn_to_text_and_keep_their_clusters(workspace, tmp_path):
    (tmp_path / "one.csv").write_text("source,target\n9,8\n10,11\n")
    (tmp_path / "two.csv").write_text("source,target\nu7,1\n")
    workspace.load("t", tmp_path / "one.csv")
    workspace.clusters("m", "t")
    assert (
        rows(workspace, "from m.cluster_of('09')")
        == rows(workspace, "from m.cluster_of('x')")
        == []
    )
    workspace.load("t", tmp_path / "two.csv", append=True)
    workspace.refresh()
    found = grouped(rows(workspace, "select cluster_id, id from m.members"))
    assert found == {1: {"8", "9"}, 2: {"10", "11"}, 3: {"1", "u7"}}


def test_a_frame_whose_integers_became_floats_still_links(workspace):
    workspace.clusters("m", pd.DataFrame({"a": [1, 2, 4], "b": [2, 3, None]}))
    assert clusters(workspace) == sets([1, 2, 3], [4])
    workspace.clusters("m", pd.DataFrame({"a": ["1", "x"], "b": [2.0, 1.0]}))
    assert clusters(workspace) == sets("12x")


def test_ids_that_duckdbs_own_hash_confuses_stay_apart(workspace):
    similar = "select printf('%08d%08d', i % 10, i // 10) as a, i::text as b from range(100) t(i)"
    workspace.clusters("m", similar)
    assert value(workspace, "select count(*) from m.clusters where size = 2") == 100


@pytest.fixture
def tiny_hash(monkeypatch):
    """Leaves the first salt's hash of IDs only three bits."""
    render = runner.render

    def weakened(template, dialect, /, **context):
        text = render(template, dialect, **context)
        return (
            Sql(str(text).replace(">> 1 as", ">> 61 as"))
            if context["state"].get("salt") == 0
            else text
        )

    monkeypatch.setattr(runner, "render", weakened)


@pytest.mark.parametrize("at_first", [20, 0])
def test_a_hash_collision_never_merges(workspace, tiny_hash, at_first):
    pairs = [(f"a{n}", f"b{n}") for n in range(20)]
    build(workspace, [("x", "x")] * 50 + pairs[:at_first])
    insert(workspace, "t", pairs[at_first:])
    workspace.refresh()
    assert clusters(workspace) == sets("x", *pairs)
    assert value(workspace, "select state ->> 'salt' from covey.models") == "1"


@pytest.mark.parametrize("guard", [{"max_links": 3}, {"block": ["a1", "a2", "a3"]}])
def test_a_hash_collision_never_excludes_the_wrong_id(workspace, tiny_hash, guard):
    pairs = [(f"a{n}", f"b{n}") for n in range(20)]
    build(workspace, pairs, **guard)
    blocked = set(guard.get("block", ()))
    assert {id for (id,) in rows(workspace, "select id from m.excluded")} == blocked
    assert clusters(workspace) == sets(*(set(pair) - blocked for pair in pairs))


def test_a_new_link_into_a_giant_cluster_reads_none_of_its_links(workspace):
    workspace.sql("create table t as select i as a, i + 1 as b from range(5000) t(i)")
    workspace.clusters("m", "t")
    insert(workspace, "t", [(7, 9001), (9001, 9002)])
    (update,) = workspace.refresh()
    assert update.mode == "incremental"
    assert (
        value(workspace, f"select max(rows) from covey.steps where run_id = {update.run_id}") < 10
    )
    assert rows(workspace, "select cluster_id, size from m.clusters") == [(1, 5003)]
    workspace.sql("delete from t where a = 100")
    (update,) = workspace.refresh()
    assert (update.mode, "most" in update.reason) == ("full", True)


def test_names_and_ids_that_look_like_code_stay_text(workspace):
    nasty = "'); drop table t; --"
    columns = '"order" text, "a""b" text, "{{ 7*7 }}" text'
    build(
        workspace, [(nasty, "<b>", "&")], columns, keys=["order", 'a"b', "{{ 7*7 }}"], block="it's"
    )
    found = workspace.sql("select id, id_type from m.cluster_of(?)", [nasty]).fetchall()
    assert sorted(found) == [("&", "{{ 7*7 }}"), (nasty, "order"), ("<b>", 'a"b')]


def test_macros_work_without_covey(tmp_path, fixtures):
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        workspace.clusters("m", fixtures / "clusters/letters.csv")
    with duckdb.connect() as plain:
        plain.execute(f"attach '{tmp_path / 'w.duckdb'}' as other (read_only); use other")
        assert plain.sql("select string_agg(id, '') from m.cluster_of('K')").fetchall() == [
            ("JKLMN",)
        ]
        assert plain.sql("select to_id from m.why('J', 'N')").fetchall() == [("K",), ("M",), ("N",)]
        assert plain.sql("from m.why('A', 'N')").fetchall() == []
        assert plain.sql("from m.cluster_of('nobody')").fetchall() == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keys": ["a", "e-mail"]}, 'no column "e-mail".*Did you mean --key email'),
        ({"pair": ("a", "email"), "keys": ["a"]}, "either --pair or --key"),
        ({"min_score": 1}, "needs --score"),
        ({"base": "oldest"}, "needs --time"),
        ({"keys": ["a", "email"], "unique": "mail"}, "Did you mean email"),
        ({"keys": ["a", "email"], "nodes": "select 'x' as id"}, "several types"),
        ({"keys": ["a"] * 33}, "at most 32"),
        ({"max_link": 3}, "Did you mean max_links"),
    ],
)
def test_a_bad_option_names_its_cause(workspace, options, message):
    with pytest.raises(CoveyError, match=message):
        build(workspace, [("x", "y")], "a text, email text", **options)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("wcc/dir-input", "wcc/dir-output"),
        ("wcc/undir-input", "wcc/undir-output"),
        ("example/example-directed-input", "example/example-directed-WCC"),
        ("example/example-undirected-input", "example/example-undirected-WCC"),
    ],
)
def test_ldbc_components(workspace, data, given, expected):
    folder = data / "ldbc-graphalytics"
    workspace.clusters("m", folder / given, format="adjacency")
    lines = [line.split() for line in (folder / expected).read_text().splitlines() if line.strip()]
    assert clusters(workspace) == set(grouped((c, int(node)) for node, c in lines).values())


def test_email_enron_has_its_published_components(workspace, data):
    workspace.clusters("m", data / "snap-email-enron/Email-Enron.txt.gz")
    assert rows(workspace, "select count(*), max(size) from m.clusters") == [(1065, 33696)]


@pytest.mark.parametrize("sort", ["float", "double", "decimal(4, 2)", "text"])
def test_a_score_that_reads_as_the_minimum_links_in_any_type(workspace, sort):
    build(workspace, [("a", "b", "0.9")], f"a text, b text, p {sort}", score="p", min_score=0.9)
    assert clusters(workspace) == sets("ab")
