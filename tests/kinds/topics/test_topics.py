from importlib import import_module
from random import Random

import pyarrow as pa
import pytest

import covey
from covey.errors import CoveyError
from covey.kernels.topics.search import MAX_TOPIC_SIZE
from kinds.topics import reference
from kinds.topics.reference import build, planted, tangled
from support import assert_matches, grouped, rows, value

RIVER = ("bank", "boat", "fishing", "river")
MONEY = ("bank", "credit", "loan", "money")


def topics(workspace, where="true"):
    found = rows(workspace, f"select topic_id, tag from m.members where {where}")
    return set(grouped(found).values())


@pytest.mark.core
def test_the_example_has_its_four_topics(workspace, fixtures):
    workspace.topics("m", fixtures / "topics" / "photos.csv")
    assert_matches(
        workspace,
        "select string_agg(tag, ', ' order by tag) as tags "
        "from m.members join m.distinct_topics using (topic_id) group by topic_id",
        fixtures / "topics" / "photos.expected.csv",
    )


@pytest.mark.parametrize(("seed", "min_count", "threshold"), [(0, 1, 0), (1, 3, 0.05), (2, 4, 0.1)])
def test_every_result_matches_numpy(workspace, seed, min_count, threshold):
    sets = tangled(seed)
    build(workspace, sets, min_count=min_count, min_consistency=threshold)
    tags, npmi, iterations = reference.denoise(sets, min_count, threshold)

    assert dict(rows(workspace, "from m.tags")) == {t: sum(t in s for s in sets) for t in tags}
    assert len(iterations) > 1
    assert rows(workspace, "from m.denoising order by iteration") == [
        (number, pairs, pytest.approx(quality))
        for number, (pairs, quality) in enumerate(iterations)
    ]
    assert rows(workspace, "from m.pairs order by tag_a, tag_b") == [
        (
            tags[a],
            tags[b],
            sum({tags[a], tags[b]} <= set(s) for s in sets),
            pytest.approx(npmi[a, b]),
        )
        for a, b in reference.seeds(npmi)
    ]
    reached = [reference.climb(npmi, pair) for pair in reference.seeds(npmi)]
    assert topics(workspace) == {frozenset(tags[tag] for tag in members) for members in reached}
    for names, weights, size, coherence, label in rows(
        workspace,
        "select list(tag order by tag), list(importance order by tag), size, coherence, label "
        "from m.members join m.topics using (topic_id) group by topic_id, size, coherence, label",
    ):
        members = [tags.index(name) for name in names]
        assert weights == pytest.approx(reference.importances(npmi, members))
        assert (size, coherence) == (len(names), min(weights))
        ranked = sorted(names, key=lambda name: -weights[names.index(name)])
        assert label == ", ".join(ranked[:3])
        for step in (reference.grown, reference.shrunk):
            assert reference.coherence(npmi, step(npmi, members)) <= coherence + 1e-9


def test_planted_topics_are_recovered_with_a_tag_of_two_meanings_in_both(workspace):
    others = [[f"{topic}-{tag}" for tag in range(3 + topic % 5)] for topic in range(40)]
    build(workspace, planted(0, 8000, [RIVER, MONEY, *others], noise=["photo", "2024", "nice"]))
    best = "topic_id in (select topic_id from m.distinct_topics order by coherence desc limit 42)"
    assert topics(workspace, best) == set(map(frozenset, [RIVER, MONEY, *others]))
    of_bank = topics(workspace, "topic_id in (select topic_id from m.topics_of(' bank '))")
    assert of_bank == {frozenset(RIVER), frozenset(MONEY)}
    assert rows(workspace, "from m.topics_of('unknown')") == []


def test_near_copies_stay_in_topics_and_fold_into_a_more_coherent_one(workspace):
    build(workspace, tangled(1), min_count=2, min_consistency=0)
    members = grouped(rows(workspace, "select topic_id, tag from m.members"))
    coherence = dict(rows(workspace, "select topic_id, coherence from m.topics"))
    distinct = dict(rows(workspace, "select topic_id, folded_count from m.distinct_topics"))
    assert len(distinct) + sum(distinct.values()) == len(members) > len(distinct)
    for topic, into in rows(workspace, "select topic_id, distinct_id from m.topics"):
        enough = max(2, len(members[topic]) / 2)
        holders = [d for d in distinct if d <= topic and len(members[d] & members[topic]) >= enough]
        assert into == min(holders)
        assert coherence[into] >= coherence[topic]


def test_row_order_and_threads_change_nothing():
    sets = tangled(3, count=1500, tags=90)
    results = []
    for threads in (1, 4):
        Random(threads).shuffle(sets)
        with covey.connect() as workspace:
            workspace.topics("m", pa.table({"tags": sets}), threads=threads)
            names = ("tags", "pairs", "denoising", "topics", "members", "_links")
            calls = ("recommend(['t01', 't40'], 50)", "recommend_by_topic(['t01', 't40'], 50)")
            results.append([rows(workspace, f"from m.{n} order by all") for n in names + calls])
    assert results[0] == results[1]


def test_a_pair_at_exactly_the_minimum_share_stays(workspace):
    build(workspace, [["A", "B"]] * 7 + [["C"]] * 18, min_share=0.28)
    assert rows(workspace, "from m.pairs") == [("A", "B", 7, 1.0)]


def test_a_tag_twice_in_a_set_counts_once(workspace):
    build(workspace, [["a", "a", "b", " b"], ["a", "b", "b"]])
    assert rows(workspace, "from m.pairs") == [("a", "b", 2, 1.0)]
    assert dict(rows(workspace, "from m.tags")) == {"a": 2, "b": 2}


def test_sets_that_all_hold_the_same_three_tags_give_one_topic(workspace):
    build(workspace, [["a", "b", "c"]] * 10)
    assert rows(workspace, "select label, size from m.topics") == [("a, b, c", 3)]


def test_one_basket_of_28_items_is_one_topic(workspace):
    build(workspace, [range(28)], min_count=1, min_consistency=0)
    assert topics(workspace) == {frozenset(range(28))}


def test_an_oversized_set_is_skipped_with_a_warning(workspace):
    built = build(workspace, [range(5000), [1, 2], [1, 2]])
    assert built.warnings == [
        "Skipped 1 set of more than 100 tags; the largest has 5,000. "
        "--max-set-size raises the limit."
    ]
    assert rows(workspace, "from m.tags order by tag") == [(1, 2), (2, 2)]


@pytest.mark.parametrize(
    ("sets", "options", "advice"),
    [
        ([["a", "b"]] * 3, {"min_count": 4}, "Lower --min-count: the most that two share is 3."),
        ([["a", "b"], ["c"]], {"min_share": 0.9}, "Lower --min-share"),
        (
            [["a", "b", "c"]] * 3,
            {"min_consistency": 0.5},
            "--min-consistency: the highest is 0.226",
        ),
        ([["a"], ["b"]], {}, "Check --set."),
        ([["a", "b", "c"]], {"max_set_size": 2}, "Raise --max-set-size."),
        ([["", " "]], {}, "No set with two tags"),
    ],
)
def test_thresholds_that_leave_no_pair_say_which_to_move(workspace, sets, options, advice):
    assert advice in build(workspace, sets, **options).warnings[-1]
    for result in ("pairs", "topics", "members", "distinct_topics", "recommend_by_topic(['a'])"):
        assert rows(workspace, f"from m.{result}") == []
    others = value(workspace, "select count(*) from m.tags where tag <> 'a'")
    assert len(rows(workspace, "from m.recommend(['a'])")) == others


def test_a_topic_past_the_size_limit_is_refused_and_the_old_results_stay(workspace):
    build(workspace, [[1, 2]] * 2)
    with pytest.raises(CoveyError, match=f"More than {MAX_TOPIC_SIZE} tags.*--max-set-size"):
        build(workspace, [range(MAX_TOPIC_SIZE + 1)] * 2, max_set_size=500, min_consistency=0)
    assert topics(workspace) == {frozenset([1, 2])}


def test_too_many_kept_pairs_are_refused(workspace, monkeypatch):
    monkeypatch.setattr(import_module("covey.kinds.topics.build"), "MAX_KEPT_PAIRS", 3)
    build(workspace, [["a", "b", "c"]] * 2)
    with pytest.raises(CoveyError, match=r"kept 4 pairs.*Raise --min-count"):
        build(workspace, [["a", "b", "c"], ["d", "e"]] * 2)


def test_a_refresh_takes_in_new_sets(workspace):
    build(workspace, [["a", "b"]] * 2)
    workspace.connection.execute(
        "insert into m_input values (8, 'c'), (8, 'd'), (9, 'c'), (9, 'd')"
    )
    workspace.refresh()
    assert topics(workspace) == {frozenset("ab"), frozenset("cd")}


def test_the_command_shows_the_best_topics(cli, fixtures):
    outcome = cli("topics", "w.duckdb", "m", "--from", fixtures / "topics" / "photos.csv")
    assert outcome.status == 0
    assert "4 distinct topics" in outcome.out
    assert "river" in outcome.out
    assert "covey_climb" in cli("sql", "w.duckdb", "m").out


@pytest.mark.parametrize(
    ("file", "options", "together"),
    [
        ("stackexchange-datascience/all_questions.csv.gz", {}, {"q-learning", "dqn"}),
        ("groceries/groceries.csv.gz", {"format": "baskets"}, {"sugar", "flour", "baking powder"}),
        ("movielens-small/movies.csv.gz", {"tags": "genres"}, {"Animation", "Children"}),
    ],
)
def test_the_defaults_find_known_topics_in_public_data(workspace, data, file, options, together):
    workspace.topics("m", data / file, **options)
    assert any(together <= topic for topic in topics(workspace, "topic_id <= 10"))


def test_the_example_that_opens_the_build_is_true(workspace):
    baskets = {"tea jam rye": 2, "tea jam": 2, "gin ice": 4, "tea ice": 2}
    build(workspace, [tags.split() for tags, times in baskets.items() for _ in range(times)])
    assert rows(workspace, "select tag_a, tag_b, round(npmi, 2) from m.pairs order by all") == [
        ("gin", "ice", 1),
        ("jam", "rye", 0.28),
        ("jam", "tea", 0.55),
        ("rye", "tea", 0.28),
    ]
    assert topics(workspace) == {frozenset({"gin", "ice"}), frozenset({"tea", "jam"})}
    coherences = rows(workspace, "select round(coherence, 2) from m.topics order by topic_id")
    assert coherences == [(0.71,), (0.39,)]
    assert rows(workspace, "select tag from m.recommend(['jam'], k := 2)") == [("tea",), ("rye",)]
