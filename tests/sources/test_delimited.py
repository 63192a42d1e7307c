import bz2
import csv
import gzip
import io
import lzma
import zipfile
from datetime import date, datetime

import pyarrow as pa
import pytest

from covey.errors import CoveyError

pytestmark = pytest.mark.core


def test_a_late_leading_zero_keeps_two_ids(load):
    loaded = load("id,n\n" + "7,1\n" * 30_000 + "007,1\n")
    assert {row[0] for row in loaded.rows} == {"7", "007"}
    assert loaded.types == {"id": "VARCHAR", "n": "BIGINT"}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", "-20", "9223372036854775807"], [1, -20, 2**63 - 1]),
        (["0.5", "12.0", "1e-05"], [0.5, 12.0, 1e-5]),
        (["2024-02-29"], [date(2024, 2, 29)]),
        (["2024-01-31 13:45:00.25"], [datetime(2024, 1, 31, 13, 45, 0, 250_000)]),
        (["true", "false"], [True, False]),
    ],
)
def test_values_that_print_back_are_typed(load, cells, expected):
    assert load("id\n" + "\n".join(cells)).rows == [(value,) for value in expected]


@pytest.mark.parametrize(
    ("usual", "odd"),
    [
        *(("1", odd) for odd in ("+1", "1e3", "0x10", "1_000", "-0", "2.5", "9223372036854775808")),
        *(("1.5", odd) for odd in ("1.50", "2", "nan", "inf", "-inf", "0.12345678901234567891")),
        *(("2024-01-31", odd) for odd in ("2023-02-29", "2024-1-2", "infinity")),
        ("2024-01-31 13:45:00", "2024-01-31T13:45:00"),
        ("2024-01-31 13:45:00", "2024-01-31 13:45:00+02"),
        ("true", "True"),
        ("12345678901234567890", "12345678901234567891"),
    ],
)
def test_one_late_value_that_would_change_keeps_the_column_text(load, usual, odd):
    rows = load("id,n\n" + f"{usual},1\n" * 300 + f"{odd},1\n").rows
    assert (rows[0][0], rows[-1][0]) == (usual, odd)


@pytest.mark.parametrize(
    ("text", "columns", "rows"),
    [
        ("id\nu1\nu2;u3\n", ["id"], [("u1",), ("u2;u3",)]),
        ("tags\na|b\nc|d|e\n", ["tags"], [("a|b",), ("c|d|e",)]),
        ("name\nAnn Lee\nBo Ray\n", ["name"], [("Ann Lee",), ("Bo Ray",)]),
        ("C#,F#\nF#,C\n", None, [("C#", "F#"), ("F#", "C")]),
        ("#sql,#db\n#db,#ai\n", None, [("#sql", "#db"), ("#db", "#ai")]),
        ("%C3%85\tb\nb\t%c\n", None, [("%C3%85", "b"), ("b", "%c")]),
        ("# A graph\r\n# From\tTo\r\n1\t2\r\n# more\r\n2\t3\r\n", None, [(1, 2), (2, 3)]),
        ('% a "quote\n%\n\n1 2\n 2   3 \n3\t4\n', None, [(1, 2), (2, 3), (3, 4)]),
        ("1\t2\n2 3\n" + "1\t2\n" * 400, None, [(1, 2), (2, 3)] + [(1, 2)] * 400),
        ("3\n1 2\n2 3\n", None, [(1, 2), (2, 3)]),
        ("u7,3\n1,2\n", None, [("u7", 3), ("1", 2)]),
        ("ann,\nbob,cy\n", None, [("ann", None), ("bob", "cy")]),
        ("user1,user2\nuser2,user3\n", None, [("user1", "user2"), ("user2", "user3")]),
        ("a;b;0,5\nb;c;1,5\n", None, [("a", "b", "0,5"), ("b", "c", "1,5")]),
        ("1 2 0,5\n2 3 1,5\n", None, [(1, 2, "0,5"), (2, 3, "1,5")]),
        ("1,a|b\n2,c|d\n", None, [(1, "a|b"), (2, "c|d")]),
        ("source,target\n", ["source", "target"], []),
        ("Monthly report\n\nid\tkey\n1\t2\n", ["id", "key"], [(1, 2)]),
        ("id weight\na 0,5\nb 1,5\n", ["id", "weight"], [("a", "0,5"), ("b", "1,5")]),
        (
            "Post;Ort\na@x.org;Ulm\nb@x.org;Hof\n",
            ["Post", "Ort"],
            [("a@x.org", "Ulm"), ("b@x.org", "Hof")],
        ),
        ("#id,name\n1,a\n", ["id", "name"], [(1, "a")]),
        ("#,name\n1,a\n", ["#", "name"], [(1, "a")]),
        (",a,A,a\n0,1,2,3\n", ["column1", "a", "A_2", "a_3"], [(0, 1, 2, 3)]),
        ("a,b,\n1,2,\n3,4\n", ["a", "b"], [(1, 2), (3, 4)]),
        ("name,2023,2024\nann,1,2\n", ["name", "2023", "2024"], [("ann", 1, 2)]),
        ("a,b\n1,2\na,b\n3,4\n", ["a", "b"], [(1, 2), (3, 4)]),
        ("a,b\n1,2\n3,4\nTotal,6\n", ["a", "b"], [(1, 2), (3, 4)]),
        ("id,mass\n-,kg\n1,2\n3,4\n", ["id", "mass"], [(1, 2), (3, 4)]),
        ("Who,,What\nid,name,amount\n1,a,2\n", ["id", "name", "amount"], [(1, "a", 2)]),
        (
            'id\tname\n1\t"Al" Y\n2\t"7\n3\t5" x\n',
            ["id", "name"],
            [(1, '"Al" Y'), (2, '"7'), (3, '5" x')],
        ),
        ('a,b\n1,  "x,y" \n2,"say \\"hi\\""\n', ["a", "b"], [(1, "x,y"), (2, 'say "hi"')]),
        ('a,b\n1,"x\r\n\r\n# y\rz"\n2,w', ["a", "b"], [(1, "x\r\n\r\n# y\rz"), (2, "w")]),
        (
            'order,"a""b",{{ 7*7 }}\n1,\'); drop table t; --,<b>\n',
            ["order", 'a"b', "{{ 7*7 }}"],
            [(1, "'); drop table t; --", "<b>")],
        ),
    ],
)
def test_awkward_files_are_read_as_meant(load, text, columns, rows):
    loaded = load(text)
    assert loaded.rows == rows
    assert loaded.columns == (columns or [f"column{i + 1}" for i in range(len(rows[0]))])


def test_the_guess_about_the_header_is_printed_and_can_be_overruled(cli, fixtures, load):
    friends = fixtures / "files" / "friends.csv"
    outcome = cli("load", "w.duckdb", "friends", friends)
    assert "3 rows (csv, utf-8, comma-separated, no header)" in outcome.out + outcome.err
    assert "--header" in outcome.err
    assert load(friends, header=True).columns == ["ann", "bob"]
    assert load(friends, expected_columns=["BOB"]).columns == ["ann", "bob"]
    assert load("a,b\n1,2\n", header=False).rows == [("a", "b"), ("1", "2")]


def rewritten(text, **dialect):
    output = io.StringIO()
    csv.writer(output, **dialect).writerows(csv.reader(io.StringIO(text)))
    return output.getvalue()


def zipped(text):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("orders.csv", text)
    return output.getvalue()


RESAVES = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "utf-32",
            "latin-1",
            "mac-roman",
            "cp850",
        )
    },
    **{repr(mark): lambda text, mark=mark: rewritten(text, delimiter=mark) for mark in "\t;|"},
    "bare CR": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2),
    "all quoted": lambda text: rewritten(text, quoting=csv.QUOTE_ALL),
    "spaces after commas": lambda text: text.replace(",", ", ").replace(",  TX", ", TX"),
    "title": lambda text: "Orders of March, by day\n\n" + text,
    "padded title": lambda text: "Orders,,,,,\n,,,,,\n" + text + ",,,,,\n",
    "empty rows": lambda text: "\n" + text.replace("\n", "\n \n"),
    "sep line": lambda text: "sep=;\n" + rewritten(text, delimiter=";"),
    "code fence": lambda text: f"```csv\n{text}```\n",
    "NUL padding": lambda text: text.replace("Zürich", "Zürich\0\0"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "zstd": lambda text: pa.compress(text.encode(), "zstd", asbytes=True),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": zipped,
}


@pytest.mark.parametrize("resave", RESAVES)
def test_a_resaved_file_gives_the_clean_files_rows(load, fixtures, resave):
    text = (fixtures / "files" / "orders.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(io.StringIO(text))
    loaded = load(RESAVES[resave](text), name="ORDERS [1]*.CSV")
    assert loaded.columns == header
    assert loaded.texts == [tuple(cell or None for cell in row) for row in rows]
    assert list(loaded.types.values())[::5] == ["BIGINT", "DOUBLE"]


def test_a_padded_title_above_rows_without_a_header_is_no_header(load):
    loaded = load("Friends in March,\n,\nann,bob\nbob,cy\n")
    assert (loaded.columns, loaded.rows) == (
        ["column1", "column2"],
        [("ann", "bob"), ("bob", "cy")],
    )
    assert "Skipped 1 line above the table" in loaded.said
    assert load("Ann Lee,\nann,bob\nbob,cy\n", header=False).rows[0] == ("Ann Lee", None)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", "Москва Новосибирск Екатеринбург Казань Самара Омск"),
        ("cp1250", "Łódź Gdańsk Wrocław Częstochowa Białystok Rzeszów Poznań"),
        ("cp932", "東京都 おおさか 京都府 さっぽろ カタカナ 横浜市"),
        ("cp1252", "Köln naïve “Ærø” 5€ l’été"),
    ],
)
def test_a_code_page_is_guessed_aloud(load, encoding, words):
    loaded = load(("id,city\n" + "".join(f"1,{w}\n" for w in words.split())).encode(encoding))
    assert [city for _, city in loaded.rows] == words.split()
    assert "--encoding" in loaded.said


def test_a_legacy_byte_far_into_the_file_is_found(load):
    assert load(b"id,city\n" + b"1,Leeds\n" * 200_000 + b"2,K\xf6ln\n").rows[-1] == (2, "Köln")


def test_a_named_encoding_and_delimiter_are_obeyed(load):
    assert load("1::Ω\n".encode("cp1253"), encoding="cp1253", delimiter="::").rows == [(1, "Ω")]
    assert load("name\nLee, Ann\n", delimiter="none").rows == [("Lee, Ann",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2,3\n4,5,6\n", "line 2: every row has 3 values where the header has 2"),
        ("a,b,c\n1,2\n4,5\n", "line 2: 2 comma-separated values where the header has 3"),
        ("id\n1,2\n3,4\n", "line 2: 2 comma"),
        ('a,b\n1,"x\ny"\n' + "1,2\n" * 5000 + "3\n", "line 5,004: 1 comma"),
        ('a,b\n1,"x\n2,y\n', "line 2: a quote is opened"),
        ("a,b\n1,é\n2,é\n".encode() + b"3,\xe9\n", "line 4: not UTF-8"),
        ("milk,tea\nbread\njam,tea,ham\n", "--format baskets"),
        ("", "is empty"),
        ("# only\n# comments\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x02\x10", "is not text"),
        (gzip.compress(b"a,b\n" * 1000, mtime=0)[:-12], "damaged or unfinished gzip"),
        (b"PAR1\x15\x04", "not a whole Parquet file"),
        ("<!DOCTYPE html><p>Not found</p>", "web page"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_malformed_file_is_named_and_nothing_is_stored(load, workspace, content, message):
    load("a,b\n8,9\n")
    with pytest.raises(CoveyError, match=rf"data\.csv.*{message}"):
        load(content)
    assert workspace.sql("from t").fetchall() == [(8, 9)]


def test_skipped_rows_are_kept_until_the_table_is_replaced(load, workspace):
    loaded = load('a,b\n1,2\n3\n4,"5\n6,7\n8,9,0\n', skip_bad_rows=True)
    assert loaded.rows == [(1, 2), (6, 7)]
    assert loaded.reports[0].rejected_rows == 3
    assert "3 malformed rows" in loaded.said
    rejects = workspace.sql("select table_name, line, text from covey.rejects")
    assert rejects.fetchall() == [("t", 3, "3"), ("t", 4, '4,"5'), ("t", 6, "8,9,0")]
    load("a,b\n1,2\n")
    assert workspace.sql("from covey.rejects").fetchall() == []
