from datetime import datetime, timedelta

import pyarrow as pa
import pytest

from covey.errors import CoveyError
from covey.kinds.topics.settings import MAX_SET_SIZE
from support import make_table, rows

COUNTS = {("a", "b"): 2, ("a", "c d"): 1, ("b", "c d"): 1}


def pairs(workspace, source, **options):
    workspace.topics("m", source, min_count=1, min_consistency=0, **options)
    return {(a, b): count for a, b, count, _ in rows(workspace, "from m.pairs")}


@pytest.mark.core
@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ([["a", "b", "c d"], ["b", "a"], ["e"], [], None], {}),
        (["a,b,c d", " b , a,", "e", "", None], {}),
        (["a|b|c d", "b|a", "e,f"], {}),
        (["a; b; c d", "b; a", "e"], {}),
        (["a.*b.*c d", "b.*a", "e,f"], {"split": ".*"}),
        (["a\tb\tc d", "b\ta"], {"split": "\\t"}),
        (["<a><b><c d>", "<b> <a>", "<e,f>", "g", None], {}),
        (["|a|b|c d|", "|b|a|"], {}),
        (['["a", "b", "c\\u0020d"]', "['b', 'a']", '["e,f"]', "[]", "g", None], {}),
        (['{a,b,"c d"}', "{b,a}", "{}"], {}),
        (["A,b,C d", "B,a,b"], {"ignore_case": True}),
    ],
)
def test_each_way_to_write_several_tags_gives_the_same_sets(workspace, cells, options):
    assert pairs(workspace, pa.table({"labels": cells}), tags="LABELS", **options) == COUNTS


def test_a_guessed_separator_is_printed(workspace):
    built = workspace.topics("m", pa.table({"id": [1, 2], "tags": ["a;b", "a;b"]}))
    assert "Splitting tags at ';'; --split chooses another separator." in built.notes


def test_a_file_of_baskets_needs_no_other_option(workspace, tmp_path):
    (tmp_path / "baskets.txt").write_text("a,b,c d\nb,a\ne\n")
    assert pairs(workspace, tmp_path / "baskets.txt", format="baskets") == COUNTS


@pytest.mark.parametrize(
    ("sets", "expected"),
    [
        (["item"], {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}),
        (["who"], {("a", "b"): 1, ("a", "d"): 1, ("b", "d"): 1}),
        (["who", "item"], {("a", "b"): 1}),
    ],
)
def test_a_set_is_a_resource_a_user_or_both(workspace, sets, expected):
    uses = [("1", "11", "a"), ("1", "11", "b"), ("11", "11", "c"), ("1", "1", "d")]
    make_table(workspace, "uses", "who text, item text, word text", uses)
    assert pairs(workspace, "uses", sets=sets, tag="word") == expected


def test_lists_of_one_set_are_joined(workspace):
    table = pa.table({"who": [1, 1, 2], "tags": ["a,b", "b,c d", "a,b"]})
    assert pairs(workspace, table, set="who") == COUNTS


@pytest.mark.parametrize("written", [lambda time: time, str, lambda t: f"{t:%d/%m/%Y %H:%M:%S}"])
def test_only_a_pause_longer_than_the_gap_starts_a_session(workspace, written):
    clicks = [
        ("u", 3601, "x"),
        ("u", 0, "a"),
        ("u", 1800, "b"),
        ("u", 3601, "y"),
        ("v", 2700, "p"),
        ("v", 2701, "q"),
    ]
    users, seconds, tags = zip(*clicks, strict=True)
    times = [written(datetime(2025, 3, 4) + timedelta(seconds=offset)) for offset in seconds]
    table = pa.table({"who": users, "at": times, "tag": tags})
    found = pairs(workspace, table, set="who", time="at", session_gap="30m", date_order="dmy")
    assert found == {("a", "b"): 1, ("p", "q"): 1, ("x", "y"): 1}


def test_blank_tags_and_blank_sets_are_dropped_and_counted(workspace):
    uses = [("1", "a"), ("1", "b"), ("1", ""), ("1", " "), ("1", None), (None, "x"), (" ", "y")]
    make_table(workspace, "uses", "set_id text, tag text", uses)
    assert workspace.topics("m", "uses", min_count=1).warnings == [
        "Dropped 3 blank tags.",
        "Dropped 2 tags in rows with a blank set_id.",
    ]
    assert rows(workspace, "from m.tags") == [("a", 1), ("b", 1)]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"set_id": [1, 1], "tag": [10, 9]}, (9, 10)),
        ({"set_id": [1, 1, 1], "tag": [10.0, 9.0, None]}, (9, 10)),
        ({"tags": [[10, 9, None]]}, (9, 10)),
        ({"tags": ["7,007"]}, ("007", "7")),
    ],
)
def test_tags_are_integers_only_where_the_source_has_integers(workspace, columns, expected):
    assert pairs(workspace, pa.table(columns)) == {expected: 1}


@pytest.mark.core
@pytest.mark.parametrize("tags", [["7", "8", "7.0", "8.0", "007"], [7.0, 8.0, 7.0, 8.0, 0.5]])
def test_a_whole_number_written_as_a_float_is_that_tag(workspace, tags):
    table = pa.table({"set_id": ["1", "1.0", "2", "2", "3"], "tag": tags})
    assert pairs(workspace, table) == {("7", "8"): 2}
    workspace.sql("create table asked as select 1 as set_id, 7.0 as tag")
    calls = [
        "recommend([7.0], k := 1)",
        "recommend('7.0', k := 1)",
        "recommend_for('asked', k := 1)",
    ]
    for call in [*calls, "recommend_by_topic([7.0])"]:
        assert rows(workspace, f"select tag from m.{call}") == [("8",)], call
    assert (
        rows(workspace, "from m.topics_of(7.0)") == rows(workspace, "from m.topics_of('7')") != []
    )


@pytest.mark.core
def test_what_an_export_writes_for_nothing_is_no_set_and_no_tag(workspace):
    uses = [("NA", "x"), ("NA", "y"), ("\\N", "x"), ("1", "\\N"), ("1", "null"), ("1", "none")]
    make_table(workspace, "uses", "set_id text, tag text", uses)
    assert workspace.topics("m", "uses", min_count=1).warnings[:2] == [
        "Dropped 1 blank tag.",
        "Dropped 3 tags in rows with a blank set_id.",
    ]
    assert rows(workspace, "select tag from m.tags order by tag") == [("none",), ("null",)]


def test_odd_names_and_tags_stay_text(workspace):
    tags = ["'); drop table x; --", "{{ 7*7 }}"]
    table = pa.table({"order": [1, 1], 'a"b': tags})
    assert pairs(workspace, table, set="order", tag='a"b') == {tuple(tags): 1}
    assert rows(workspace, "select tag from m.recommend(['{{ 7*7 }}'])") == [(tags[0],)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Say where .* has its tags"),
        ({"tag": "word"}, "--set COL must say"),
        ({"tag": "word", "set": "word"}, "can't both hold the tags"),
        ({"tag": "word", "tags": "words"}, "either --tag"),
        ({"tag": "words", "set": "id"}, "use --tags words"),
        ({"tag": "word", "split": ","}, "use --tags word"),
        ({"tags": "words", "split": ","}, "leave out --split"),
        ({"tags": "word", "split": ""}, "--split needs"),
        ({"tags": "nested"}, "not a list of tags"),
        ({"tags": "word", "time": "id"}, "both --time COL and --session-gap"),
        ({"tags": "word", "time": "id", "session_gap": "soon"}, "not a duration"),
        ({"min_count": 0}, "1 or more"),
        ({"min_count": 2, "min_share": 0.1}, "not both"),
        ({"min_share": 5}, "0.01 for 1%"),
        ({"min_consistency": -0.1}, "at least 0 and below 1"),
        ({"max_set_size": MAX_SET_SIZE + 1}, "from 2 to 10,000"),
    ],
)
def test_a_mistaken_option_is_named(workspace, options, message):
    table = pa.table({"id": [1], "word": ["a"], "words": [["a"]], "nested": [[{"name": "a"}]]})
    with pytest.raises(CoveyError, match=message):
        workspace.topics("m", table, **options)
