"""Tables as R, pandas, NumPy, MySQL, ClickHouse, Neo4j and Gephi write them give the right rows."""

from random import Random

import numpy as np
import pandas as pd
import pytest

from covey.errors import CoveyError

ROWS = [("ann", "bob", 1.5), ("ann", "cy", 2.5), ("bob", "cy", 3.5)]
FRAME = pd.DataFrame(ROWS, columns=["p", "q", "w"])
LEVELS = pd.MultiIndex.from_tuples([("ends", "p"), ("ends", "q"), ("size", "w")])


@pytest.mark.core
@pytest.mark.parametrize("mark", [" ", "\t", ","])
@pytest.mark.parametrize("header", ['"p" "q"', '"" "p" "q"'])
def test_rs_row_names_are_an_unnamed_first_column(load, mark, header):
    text = f'{header}\n"1" "ann" "bob"\n"2" "bob" "cy"\n"5" "cy" NA\n'
    loaded = load(text.replace(" ", mark))
    assert loaded.columns == ["column1", "p", "q"]
    assert loaded.rows == [(1, "ann", "bob"), (2, "bob", "cy"), (5, "cy", "NA")]


def test_a_short_header_without_quotes_is_read_only_over_row_numbers(load):
    assert load("p\tq\n1\tann\tbob\n2\tbob\tcy\n").rows == [(1, "ann", "bob"), (2, "bob", "cy")]
    with pytest.raises(CoveyError, match="Add the missing name"):
        load("source target\n1 2 5\n2 3 4\n", skip_bad_rows=True)


@pytest.mark.parametrize(
    ("frame", "index"),
    [
        (FRAME, True),
        (FRAME.set_axis([9, 4, 6]), True),
        (FRAME.set_axis(range(3), axis=1), True),
        (FRAME.set_axis(range(3), axis=1), False),
        (FRAME.set_index(["p", "q"]), True),
        (FRAME.set_axis(LEVELS, axis=1), True),
        (FRAME.groupby(["p", "q"]).agg({"w": ["sum"]}), True),
    ],
)
def test_pandas_indexes_and_levels(load, tmp_path, frame, index):
    frame.to_csv(tmp_path / "a.csv", index=index)
    frame.to_excel(tmp_path / "a.xlsx", index=index)
    frame.to_excel(tmp_path / "b.xlsx", index=index, startrow=2, startcol=3)
    for path in sorted(tmp_path.iterdir()):
        assert [row[-3:] for row in load(path).rows] == ROWS, path.name


def test_levels_are_joined_where_the_lowest_names_repeat(load):
    sums = FRAME.assign(n=1).groupby("p").agg({"w": ["sum", "max"], "n": ["sum"]})
    for text in (sums.to_csv(), sums.reset_index().to_csv(index=False)):
        loaded = load(text)
        assert loaded.columns == ["p", "w_sum", "w_max", "n_sum"]
        assert loaded.rows == [("ann", 4.0, 2.5, 2), ("bob", 3.5, 3.5, 1)]


def test_a_frames_named_index_is_kept(load):
    loaded = load(FRAME.set_index(["p", "q"]))
    assert (loaded.columns, loaded.rows) == (["w", "p", "q"], [(w, p, q) for p, q, w in ROWS])
    assert load(FRAME).rows == ROWS


ESCAPES = {
    "MySQL": {"\\": "\\\\", "\t": "\\\t", "\n": "\\\n"},
    "ClickHouse": {"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r", "'": "\\'"},
}


@pytest.mark.core
@pytest.mark.parametrize("database", ESCAPES)
def test_a_databases_escapes_are_undone(load, database):
    chance = Random(database)
    pieces = ["\\", "\t", "\n", "\r\n", "'", '"', "n", "t", ",", " ", "é"]
    for _ in range(15):
        rows = [
            (f"u{n}", *(f"a{''.join(chance.choices(pieces, k=3))}z" for _ in "12"))
            for n in range(8)
        ]
        escapes = str.maketrans(ESCAPES[database])
        text = "".join("\t".join(cell.translate(escapes) for cell in row) + "\n" for row in rows)
        assert load(f"{text}u9\t\\N\tb\n", header=False).rows == [*rows, ("u9", "\\N", "b")], text


@pytest.mark.parametrize("path", ["C:\\new\\table", "\\\\server\\share", "C:\\", "CORP\\nancy"])
def test_other_backslashes_stay(load, path):
    assert load(f"path\tid\n{path}\t1\nb\t2\n").rows == [(path, 1), ("b", 2)]


def test_mysqls_csv_and_the_way_to_keep_backslashes(load):
    assert load('1,"a\\"b\\\nc\\\\"\n2,\\N\n').rows == [(1, 'a"b\nc\\'), (2, "\\N")]
    assert load("1,Lee\\, Ann\n2,\\N\n").rows == [(1, "Lee, Ann"), (2, "\\N")]
    assert load("1\ta\\\\b\n2\tc\n", format="csv").rows == [(1, "a\\\\b"), (2, "c")]


@pytest.mark.core
@pytest.mark.parametrize(
    "text",
    [
        "p\tq\nUInt64\tNullable(String)\n1\tann\n2\tbob\n",
        '"p","q"\n"Int32","LowCardinality(String)"\n1,"ann"\n2,"bob"\n',
    ],
)
def test_clickhouses_row_of_types_is_no_row(load, text):
    loaded = load(text)
    assert (loaded.columns, loaded.rows) == (["p", "q"], [(1, "ann"), (2, "bob")])


def test_neo4js_headers(load):
    assert load(":START_ID(P),:END_ID(P)\nann,bob\nbob,cy\n").rows == [row[:2] for row in ROWS[::2]]
    apoc = load('"_id","_labels","_start","_end","_type"\n"0",":P",,,\n,,"0","1","KNOWS"\n')
    assert apoc.rows == [(0, ":P", None, None, None), (None, None, 0, 1, "KNOWS")]


@pytest.mark.parametrize(
    ("types", "directed"),
    [(("Directed",) * 2, True), (("Undirected",) * 2, False), (("Directed", "Undirected"), None)],
)
def test_gephis_edges_declare_their_direction(load, types, directed):
    text = "Source,Target,Type,Id,Label,Weight\na,b,{},0,,1.0\nb,c,{},1,,2.0\n".format(*types)
    assert load(text).reports[0].directed is directed


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_numpys_header_is_a_comment_until_it_is_asked_for(load, workspace, tmp_path, delimiter):
    path, edges = tmp_path / "edges.txt", [(5, 1, 2), (7, 2, 3)]
    np.savetxt(path, edges, "%d", delimiter, header=delimiter.join(["km", "source", "target"]))
    unasked = load(path)
    assert unasked.rows == edges and "add --header" in unasked.said
    asked = load(path, header=True)
    assert (asked.columns[1:], asked.rows) == (["source", "target"], edges)
    workspace.clusters("m", path, score="km", min_score=6)
    sizes = workspace.sql("select size from m.clusters order by size").fetchall()
    assert sizes == [(1,), (2,)]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_numpys_header_names_the_tags_of_a_one_hot_table(load, tmp_path, delimiter):
    path, answers = tmp_path / "sets.txt", [(1, 1, 0), (1, 0, 1), (0, 0, 1)]
    np.savetxt(path, answers, "%d", delimiter, header=delimiter.join(["tea", "jam", "rye"]))
    loaded = load(path, format="one-hot")
    assert (loaded.columns, loaded.rows) == (["tea", "jam", "rye"], answers)


@pytest.mark.parametrize(
    ("text", "columns", "rows"),
    [
        ("# source target\nann bob\nbob cy\n", ["source", "target"], 2),
        ("# of items,name\n3,tea\n4,jam\n", ["# of items", "name"], 2),
        ("# user links\nsource target\nann bob\n", ["source", "target"], 1),
        ("# Sales 2024\n2023 2024\n5 6\n", ["2023", "2024"], 1),
    ],
)
def test_a_comment_is_the_header_only_above_data(load, text, columns, rows):
    loaded = load(text, name="a.txt", header=True)
    assert (loaded.columns, len(loaded.rows)) == (columns, rows)


@pytest.mark.parametrize(
    "text",
    [
        "kunde,karte\n-----,-----\nann,1\nbob,2\n",
        "kunde     ,karte\r\n----------,-----------\r\nann       ,  1\r\nbob       ,  2\r\n",
        "kunde karte\n----- -----\nann       1\nbob       2\n",
        "| kunde | karte |\n|:------|------:|\n| ann   |     1 |\n| bob   |     2 |\n",
    ],
)
def test_the_dashes_under_a_header_are_no_row(load, text):
    loaded = load(text)
    assert (loaded.columns, loaded.rows) == (["kunde", "karte"], [("ann", 1), ("bob", 2)])
    assert "line 2, which underlines" in loaded.said


def test_the_advice_for_sqlcmds_count_of_rows_gives_the_table(load):
    text = "id,card\n--,----\n1,a\n2,b\n\n(2 rows affected)\n"
    with pytest.raises(CoveyError, match=r"line 6.*--skip-bad-rows"):
        load(text)
    assert load(text, skip_bad_rows=True).rows == [(1, "a"), (2, "b")]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ann,bob\n---,---\ncy,---\n", {}),
        ("ann,bob\n--,--\ncy,di\n", {}),
        ("ann,bob\n---,cy\ncy,di\n", {}),
        ("ann\n---\ncy\n", {}),
        ("1,2\n---,---\n3,4\n", {}),
        ("ann,bob\n---,---\ncy,di\n", {"header": False}),
    ],
)
def test_dashes_that_may_be_missing_values_stay(load, text, options):
    assert load(text, **options).texts == [tuple(line.split(",")) for line in text.split()]
