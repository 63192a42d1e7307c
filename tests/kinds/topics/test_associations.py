"""Support, confidence and lift, `--min-lift`, and the coherence of any set."""

from itertools import combinations, permutations
from random import Random

import pytest

import covey
from covey.errors import CoveyError
from covey.templates import literal
from kinds.topics import reference
from kinds.topics.reference import build, planted, tangled
from support import grouped, make_table, rows, value

SETS = tangled(4)
# Beef and dog food are mostly bought alone, so they meet less often than chance.
LONERS = [["beef", "dog food"]] * 3 + [["beef"], ["dog food"]] * 20 + [["gin", "ice"]] * 7
WEATHER = ["rain", "storm", "cloudy", "umbrella"]
SWEETS = ["candy", "cocoa", "chocolate", "coffee"]


@pytest.fixture(scope="module")
def fitted():
    with covey.connect() as workspace:
        workspace.connection.execute("set threads = 1")
        build(workspace, SETS, min_count=3, min_consistency=0.05)
        yield workspace


def coherence(workspace, tags):
    return dict(rows(workspace, f"from m.coherence({literal(tags)})"))


@pytest.mark.core
def test_associations_are_counted_from_the_sets_before_denoising(fitted):
    sets = [set(tags) for tags in SETS if tags]

    def share(*tags):
        return sum(set(tags) <= own for own in sets) / len(sets)

    expected = {
        (a, b): pytest.approx([count, both, both / share(a), both / share(a) / share(b)])
        for a, b in permutations(set().union(*sets), 2)
        if (count := round((both := share(a, b)) * len(sets))) >= 3
    }
    assert {(a, b): rest for a, b, *rest in rows(fitted, "from m.associations")} == expected
    assert len(expected) > 2 * value(fitted, "select count(*) from m.pairs")


def test_groceries_has_its_22_pairs_with_support_of_1_percent_and_lift_of_2(workspace, data):
    built = workspace.topics("m", data / "groceries" / "groceries.csv.gz", format="baskets")
    strong = rows(workspace, "from m.associations where support >= 0.01 and lift >= 2")
    assert len(strong) == 2 * 22
    shown = {(row["tag"], row["other_tag"]) for row in built.summary.listings[-1].rows}
    assert ("beef", "root vegetables") in shown


def test_the_summary_names_each_pair_above_chance_once_from_its_rarer_tag(workspace):
    listing = build(workspace, [*LONERS, *[["gin"]] * 3]).summary.listings[-1]
    assert listing.rows == [
        {"tag": "ice", "other_tag": "gin", "support": "13.21%", "confidence": "100%", "lift": 5.3}
    ]


def test_a_topic_that_is_rarer_than_chance_is_warned_of_and_the_advice_removes_it(workspace):
    assert build(workspace, LONERS).warnings == [
        'A pair of tags that is rarer than chance is in 1 topic: "beef" with "dog food" has a '
        "lift of 0.28. --min-lift 1 leaves such pairs out."
    ]
    assert build(workspace, LONERS, min_lift=1).warnings == []
    assert rows(workspace, "select label from m.topics") == [("gin, ice",)]
    assert value(workspace, "select count(*) from m.associations") == 4
    assert (
        "Lower --min-lift: the highest is 7.14." in build(workspace, LONERS, min_lift=8).warnings[0]
    )
    with pytest.raises(CoveyError, match="--min-lift is 0 or more"):
        build(workspace, LONERS, min_lift=-1)


def test_every_pair_of_every_topic_has_the_minimum_lift(workspace):
    build(workspace, SETS, min_lift=2.5, min_consistency=0)
    lifts = dict(rows(workspace, "select (tag, other_tag), lift from m.associations"))
    topics = grouped(rows(workspace, "select topic_id, tag from m.members")).values()
    assert min(lifts[pair] for tags in topics for pair in combinations(tags, 2)) >= 2.5


@pytest.mark.core
def test_chocolate_is_noise_among_rain_and_central_among_sweets(workspace):
    build(workspace, planted(0, 300, [WEATHER, SWEETS], noise=["chocolate"]))
    in_weather, in_sweets = (
        coherence(workspace, [*WEATHER, "chocolate"]),
        coherence(workspace, SWEETS),
    )
    assert list(in_weather)[-1] == "chocolate"
    assert in_weather["chocolate"] == 0 < in_weather["rain"]
    assert in_sweets["chocolate"] > 0.2


def test_the_coherence_of_any_set_is_that_of_numpy(fitted):
    tags, npmi, _ = reference.denoise(SETS, 3, 0.05)
    for size in [*range(1, 9), 12, 16, len(tags)]:
        members = Random(size).sample(range(len(tags)), size)
        names = [tags[member] for member in members]
        expected = dict(zip(names, reference.importances(npmi, members), strict=True))
        assert coherence(fitted, names) == pytest.approx(expected, abs=1e-8)


@pytest.mark.core
def test_coherence_gives_the_topics_own_when_called_on_a_column(fitted):
    make_table(fitted, "lists", "n int, tags text[]", [])
    fitted.sql("insert into lists select topic_id, list(tag) from m.members group by topic_id")
    found = rows(fitted, "select n, min(importance) from lists, m.coherence(lists.tags) group by n")
    expected = dict(rows(fitted, "select topic_id, coherence from m.topics"))
    assert dict(found) == pytest.approx(expected, abs=1e-8)


def test_coherence_of_odd_sets(workspace):
    build(workspace, [[1, 2], [3, 4]] * 2)
    alone = pytest.approx(0.5**0.5)
    assert coherence(workspace, ["1", " 2", "2.0", "", None]) == {1: alone, 2: alone}
    assert coherence(workspace, ["1", "2", "9", "x"]) == {1: alone, 2: alone, 9: 0, None: 0}
    assert coherence(workspace, [1, 2, 3, 4]) == dict.fromkeys([1, 2, 3, 4], 0.5)
    assert coherence(workspace, []) == coherence(workspace, None) == {}
    with pytest.raises(Exception, match="coherence takes up to 500 tags"):
        coherence(workspace, list(range(501)))
