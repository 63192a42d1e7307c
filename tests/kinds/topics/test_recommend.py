from collections import Counter, defaultdict
from random import Random

import duckdb
import pyarrow as pa
import pytest

import covey
from covey.kernels.topics import blend
from covey.kinds.topics import recommender
from covey.templates import literal
from kinds.topics.reference import build, planted, tangled
from support import assert_matches, make_table, rows, value

SETS = tangled(5, count=2500, tags=150)
TAGS = sorted({tag for tags in SETS for tag in tags})
INPUTS = [Random(size).sample(TAGS, size) for size in (1, 2, 3, 5, 9)]


@pytest.fixture(scope="module")
def fitted():
    with covey.connect() as workspace:
        build(workspace, SETS)
        yield workspace


def recommend(workspace, tags, k=10, macro="recommend"):
    return rows(workspace, f"from m.{macro}({literal(tags)}, k := {k})")


@pytest.mark.core
def test_the_topic_score_gives_the_worked_example(workspace, fixtures):
    build(workspace, [["a", "b"]] * 2)
    members = literal(str(fixtures / "topics" / "worked_members.csv"))
    workspace.connection.execute(f"insert into m.members select 2, tag, importance from {members}")
    assert_matches(
        workspace,
        "from m.recommend_by_topic(['snowboard', 'frontside', 'railslide'])",
        fixtures / "topics" / "worked_members.expected.csv",
    )


@pytest.mark.parametrize("given", INPUTS)
def test_the_topic_score_adds_up_over_topics(fitted, given):
    topics, expected = defaultdict(dict), Counter()
    for topic, tag, importance in rows(fitted, "from m.members"):
        topics[topic][tag] = importance
    for members in topics.values():
        if score := sum(members.get(tag, 0) for tag in given):
            expected.update({t: score * weight for t, weight in members.items() if t not in given})
    assert dict(recommend(fitted, given, 1000, "recommend_by_topic")) == pytest.approx(expected)


@pytest.mark.core
@pytest.mark.parametrize("macro", ["recommend", "recommend_by_topic"])
def test_inputs_never_return_and_unknown_or_repeated_ones_change_nothing(fitted, macro):
    for given in INPUTS:
        found = recommend(fitted, given, 1000, macro)
        assert found
        assert not {row[0] for row in found} & set(given)
        assert [row[1] for row in found] == sorted((row[1] for row in found), reverse=True)
        padded = ["unknown", None, "", *given, f" {given[0]} "]
        assert recommend(fitted, padded, 7, macro) == found[:7]


@pytest.mark.parametrize("given", [[], ["unknown"], None])
def test_popular_tags_stand_in_where_nothing_is_known(fitted, given):
    counts = Counter(tag for tags in SETS for tag in set(tags))
    popular = sorted(counts, key=lambda tag: (-counts[tag], tag))
    found = recommend(fitted, given, 1000)
    assert [(tag, reason) for tag, _, reason in found] == [(tag, "popular") for tag in popular]
    assert recommend(fitted, given, macro="recommend_by_topic") == []


def test_a_reason_names_an_input_tag_and_a_topic_that_holds_both(fitted):
    kinds = set()
    for given in INPUTS:
        for tag, _, reason in recommend(fitted, given, 1000):
            words = reason.split()
            kinds.add(len(words))
            if reason != "popular":
                assert words[1] in given
                assert any({tag, words[1]} <= set(tags) for tags in SETS)
            if "topic" in words:
                held = rows(fitted, f"select tag from m.members where topic_id = {words[-1]}")
                assert {(tag,), (words[1],)} <= set(held)
    assert kinds == {1, 2, 5}


@pytest.mark.core
@pytest.mark.parametrize("k", [3, 120])
def test_the_batch_form_agrees_with_single_calls(fitted, k):
    asked = [*INPUTS, ["unknown"], [TAGS[0], TAGS[0], None]]
    expected = [
        (number, rank, *row)
        for number, given in enumerate([*asked, [], None])
        for rank, row in enumerate(recommend(fitted, given, k), 1)
    ]
    make_table(fitted, "lists", "n int, items text[]", list(enumerate([*asked, [], None])))
    assert rows(fitted, f"from m.recommend_for('lists', k := {k})") == expected
    uses = [(number, tag, 1.5) for number, given in enumerate(asked) for tag in given]
    make_table(fitted, "uses", "k int, tags text, set_id double", uses)
    assert rows(fitted, f"from m.recommend_for('uses', k := {k})") == [
        row for row in expected if row[0] < len(asked)
    ]


@pytest.mark.core
@pytest.mark.parametrize(
    ("among", "excluding"),
    [
        (TAGS[::9], None),
        (None, [*TAGS[:-6], None]),
        (TAGS[::2], TAGS[::3]),
        ([], []),
        (["?"], None),
    ],
)
def test_filters_apply_before_the_top_k_are_taken(fitted, among, excluding):
    filters = f"k := 4, among := {literal(among)}, excluding := {literal(excluding)}"
    allowed = set(TAGS if among is None else among) - set(excluding or [])
    asked, batch = [INPUTS[0], INPUTS[3], []], []
    for number, given in enumerate(asked):
        for macro in ("recommend_by_topic", "recommend"):
            expected = [row for row in recommend(fitted, given, 999, macro) if row[0] in allowed][
                :4
            ]
            assert rows(fitted, f"from m.{macro}({literal(given)}, {filters})") == expected
        batch += [(number, rank, *row) for rank, row in enumerate(expected, 1)]
    make_table(fitted, "lists", "n int, items text[]", list(enumerate(asked)))
    assert rows(fitted, f"from m.recommend_for('lists', 'n', 'items', {filters})") == batch


def test_long_sets_give_the_same_answers_singly_in_batches_and_on_any_threads(workspace):
    random = Random(1)
    sets = [{int(300 * random.random() ** 2) for _ in range(20)} for _ in range(400)]
    answers = []
    for threads in (1, 2):
        build(workspace, sets, threads=threads, min_count=50)
        answers.append(recommend(workspace, [3, 70], 250))
        random.shuffle(sets)
    assert value(workspace, "select count(*) from m._links where source = 3") > 100
    make_table(workspace, "lists", "n int, items int[]", [(1, [3, 70])])
    batch = rows(workspace, "select tag, score, reason from m.recommend_for('lists', k := 250)")
    assert answers == [batch, batch]
    assert len(batch) == 250


@pytest.mark.core
def test_a_filter_may_be_a_query_or_a_column(fitted):
    make_table(
        fitted, "stock", "among text[], excluding text[]", [(TAGS[:3], TAGS[:1]), (TAGS[5:7], None)]
    )
    by_row = "stock, m.recommend([], among := stock.among, excluding := stock.excluding)"
    assert rows(fitted, f"select tag from {by_row} order by tag") == [
        (TAGS[i],) for i in (1, 2, 5, 6)
    ]
    by_query = "m.recommend([], among := (select list(tag) from m.tags where tag = 't07'))"
    assert rows(fitted, f"select tag from {by_query}") == [("t07",)]


@pytest.mark.core
def test_a_macro_takes_a_column_of_the_callers_table(fitted):
    make_table(fitted, "carts", "id int, tags text[]", list(enumerate(INPUTS)))
    for macro in ("recommend", "recommend_by_topic"):
        found = rows(
            fitted, f"select id, r.* from carts, m.{macro}(tags, 20) r order by 1, 3 desc, 2"
        )
        assert found == [
            (number, *row)
            for number, given in enumerate(INPUTS)
            for row in recommend(fitted, given, 20, macro)
        ]


def test_arguments_are_read_as_the_tags_were(workspace):
    build(workspace, [[7, 8]] * 2 + [[1]] * 3)
    for given in ([7], ["7"], 7):
        assert recommend(workspace, given, 1)[0][::2] == (8, "with 7 in topic 1")
    assert recommend(workspace, ["007"], 1)[0][::2] == (1, "popular")
    build(workspace, [["Tea", "milk"], ["TEA", "Milk"]], ignore_case=True)
    assert [row[0] for row in recommend(workspace, "tEa")] == ["milk"]
    assert value(workspace, "select label from m.topics_of('MILK')") == "milk, tea"


@pytest.mark.parametrize(
    "columns",
    [
        {"id": [1, 2, 3], "tags": ["1|2|3", "1|2|3", "1|2"]},
        {"id": [1, 2, 3], "tags": ["<1><2><3>", "<1><2><3>", "<1><2>"]},
        {"id": [1, 2, 3], "tags": ["[1, 2, 3]", "[1, 2, 3]", "[1, 2]"]},
        {"set_id": [1, 1, 1, 2, 2, 2, 3, 3], "tag": [1.0, 2, 3, 1, 2, 3, 1, 2]},
    ],
)
def test_the_batch_form_reads_the_models_own_source(workspace, columns):
    workspace.topics("m", pa.table(columns))
    assert rows(workspace, "select set_id, tag::int from m.recommend_for('m_input')") == [(3, 3)]
    assert rows(workspace, "from m.recommend_for('m_input', k := 0)") == []


@pytest.mark.core
def test_the_batch_form_takes_columns_by_name(workspace):
    build(workspace, [["a", "b"]] * 2)
    make_table(workspace, "carts", 'price int, "the item" text, cart text', [(3, "a", "x")])
    query = "select set_id, rank, tag from m.recommend_for('carts', 'CART', 'the item', k := 1)"
    assert rows(workspace, query) == [("x", 1, "b")]


def test_a_sure_companion_outranks_a_more_popular_tag(workspace):
    build(workspace, [["a", "b", "c"]] * 1500 + [["d"]] * 5000 + [["e", "f"]] * 3)
    assert {row[0] for row in recommend(workspace, ["a"], 2)} == {"b", "c"}
    assert recommend(workspace, ["e"], 1)[0][0] == "f"


def test_the_macros_need_no_python(tmp_path):
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        build(workspace, [["a", "b"]] * 2)
    with duckdb.connect(tmp_path / "w.duckdb", read_only=True) as plain:
        for call in ("recommend(['a'])", "recommend_by_topic(['a'])"):
            assert plain.execute(f"select tag from m.{call}").fetchall() == [("b",)]


def test_the_context_picks_the_meaning_of_a_tag(workspace):
    topics = [["bank", "river", "boat", "reeds"], ["bank", "loan", "money", "credit"]]
    build(workspace, planted(0, 2000, topics, noise=["photo"]))
    assert {row[0] for row in recommend(workspace, ["bank", "boat"], 2)} == {"river", "reeds"}
    assert {row[0] for row in recommend(workspace, ["bank", "loan"], 2)} == {"money", "credit"}


def recall(workspace, questions):
    given = pa.table({"n": range(len(questions)), "tags": [tags[1:] for tags in questions]})
    workspace.load("given", given)
    found = rows(workspace, "select set_id, tag from m.recommend_for('given', 2)")
    return sum(questions[number][0] == tag for number, tag in found) / len(questions)


@pytest.fixture(scope="module")
def questions():
    unseen = [sorted(set(tags)) for tags in tangled(5, count=4000, tags=150)[len(SETS) :]]
    random = Random(0)
    return [random.sample(tags, len(tags)) for tags in unseen if len(tags) > 1]


def test_fitting_beats_the_starting_weights(fitted, workspace, questions, monkeypatch):
    monkeypatch.setattr(blend, "LEAST_SETS", 10**9)
    build(workspace, SETS)
    assert recall(fitted, questions) > recall(workspace, questions) > 0.5


def test_past_the_limit_only_the_commonest_pairs_are_learned(workspace, questions, monkeypatch):
    monkeypatch.setattr(recommender, "MAX_LEARNED_PAIRS", 900)
    build(workspace, SETS)
    assert 700 < value(workspace, "select count(*) from m._links where source < target") <= 900
    assert recall(workspace, questions) > 0.5
