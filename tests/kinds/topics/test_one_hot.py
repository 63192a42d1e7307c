"""One-hot tables, as their usual writers make them, give the pairs that their baskets give."""

from collections import Counter
from itertools import combinations
from random import Random

import pandas as pd
import pyarrow as pa
import pytest

from covey.errors import CoveyError
from support import rows

TEA = {("jam", "tea"): 1, ("rye", "tea"): 1}


def pairs(workspace, source=None, **options):
    if source is not None:
        workspace.topics("m", source, min_count=1, min_consistency=0, **options)
    return {(a, b): count for a, b, count, _ in rows(workspace, "from m.pairs")}


def tags(workspace):
    return dict(rows(workspace, "from m.tags"))


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "t.csv").write_text(text.replace(" / ", "\n") + "\n")
        return tmp_path / "t.csv"

    return file


@pytest.mark.core
@pytest.mark.parametrize("start", [None, ",0,1,2,3", "id,7,3,5,1", "who,ann,bob,cy,dee"])
@pytest.mark.parametrize(
    ("yes", "no"),
    [("1", "0"), ("True", "False"), ("TRUE", "FALSE"), ("1.0", "0.0"), ("1", ""), ("1", "NA")],
)
def test_each_spelling_of_yes_and_no(workspace, file, start, yes, no):
    table = [["tea", "jam", "rye", "oat"], [yes, yes, no, no], [yes, no, yes, no]]
    table += [[no, no, no, yes], [no, no, no, yes]]
    if start:
        table = [[cell, *row] for cell, row in zip(start.split(","), table, strict=True)]
    assert pairs(workspace, file(" / ".join(map(",".join, table)))) == TEA
    assert tags(workspace) == {"tea": 2, "jam": 1, "rye": 1, "oat": 2}
    assert rows(workspace, "select tag from m.recommend('jam', k := 1)") == [("tea",)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("tea,jam,rye / 1,1,0 / 1,0,1 / 0,0,1", {}),
        (",tea,jam,rye / 0,1,1,0 / 1,1,0,1", {}),
        ("tea,jam,rye / x,x, / x,,x / ,,x", {"format": "one-hot"}),
        ("order,tea,jam,rye / 1,1,0,0 / 1,0,1,0 / 2,1,0,1 / 3,0,0,1", {"set": "order"}),
    ],
)
def test_small_tables(workspace, file, text, options):
    workspace.topics("m", file(text), **options)
    assert rows(workspace, "from m.tags order by tag")[::2] == [("jam", 1), ("tea", 2)]
    assert set(tags(workspace)) == {"tea", "jam", "rye"}


def test_the_writers_agree_with_the_baskets(workspace, tmp_path):
    pl = pytest.importorskip("polars")
    chance = Random(1)
    products = ["tea", "jam", "rye bread", 'a"b', "it's", "7", "id", "oat"]
    baskets = [chance.sample(products, chance.randint(1, 3)) for _ in range(60)]
    lines = pd.DataFrame({"order": range(60), "item": baskets}).explode("item")
    expected = pairs(workspace, pa.table({"tags": baskets}))
    counts = Counter(pair for basket in baskets for pair in combinations(sorted(basket), 2))
    assert expected and expected.items() <= counts.items()

    wide = pd.get_dummies(lines["item"]).groupby(level=0).max()
    wide.to_csv(tmp_path / "a.csv")
    pd.crosstab(lines["order"].to_numpy(), lines["item"].to_numpy()).to_excel(tmp_path / "b.xlsx")
    wide.astype(float).where(wide).to_parquet(tmp_path / "c.parquet")
    workspace.load("wide", wide.astype("int8"))
    for source in (wide, wide.astype(float).where(wide), "wide", *sorted(tmp_path.iterdir())):
        assert pairs(workspace, source) == expected, source

    long = pl.from_pandas(lines).to_dummies("item")
    with pytest.raises(CoveyError, match=r'"order" holds more than 0 and 1.*--set'):
        workspace.topics("m", long)
    prefixed = {(f"item_{a}", f"item_{b}"): count for (a, b), count in expected.items()}
    assert pairs(workspace, long, set="order") == prefixed


def test_a_refresh_finds_a_new_column(workspace, file):
    workspace.load("t", file("tea,jam / 1,1 / 0,1"))
    workspace.topics("m", "t")
    workspace.load("t", file("tea,jam,rye / 1,0,1"), append=True)
    workspace.refresh()
    assert tags(workspace) == {"tea": 2, "jam": 2, "rye": 1}


def test_tags_that_are_numbers_need_the_format(workspace, file):
    source = file("101,205,307 / 1,1,0 / 1,0,1 / 0,0,1 / 0,0,1")
    with pytest.raises(CoveyError, match="--format one-hot"):
        workspace.topics("m", source)
    workspace.topics("m", source, format="one-hot")
    assert tags(workspace) == {"101": 2, "205": 1, "307": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tea,jam,rye / 2,1,0 / 1,0,1 / 0,0,1 / 1,1,1", '"tea" holds more than 0 and 1'),
        ("id,tea,jam / 5,2,0 / 6,0,3 / 7,1,1 / 8,0,4", '"jam" holds more than 0 and 1'),
        ("order,item,gift,paid / 1,tea,0,1 / 1,jam,1,1 / 2,tea,0,0", "Say where"),
        ("user,item,rating / 1,5,1 / 1,6,4 / 2,5,3 / 3,5,1", "Say where"),
    ],
)
def test_other_tables_are_refused(workspace, file, text, message):
    with pytest.raises(CoveyError, match=message):
        workspace.topics("m", file(text))


@pytest.mark.parametrize("options", [{"set": "tea", "tag": "jam"}, {"format": "baskets"}])
def test_answers_that_are_taken_for_tags_are_warned_of(workspace, file, options):
    built = workspace.topics("m", file("tea,jam / 1,1 / 1,0 / 0,1"), **options)
    assert "If each column is a tag" in built.warnings[0]


def test_a_column_of_words_is_never_passed_over_for_two_flags(workspace, file):
    orders = file("order,item,gift,paid / 1,tea,0,1 / 1,jam,1,1 / 2,tea,0,0")
    with pytest.raises(CoveyError, match=r'"item" holds more.*--tag'):
        workspace.topics("m", orders, set="order")
    posts = file("id,words,new,paid / 1,a b,0,1 / 2,b c,1,1 / 3,c,0,0")
    assert "Left out words" in workspace.topics("m", posts).warnings[0]
