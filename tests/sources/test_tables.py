import gzip
import io
import os
import sys
import tempfile
from datetime import datetime
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from covey.errors import CoveyError
from covey.sources import LoadOptions, looks_like_file

pytestmark = pytest.mark.core


def parquet(**columns):
    output = io.BytesIO()
    pq.write_table(pa.table(columns), output)
    return output.getvalue()


def test_an_append_matches_columns_by_name(load):
    load("a,b\n1,x\n")
    assert load("B;A\ny;2\n", append=True).rows == [(1, "x"), (2, "y")]


def test_an_append_that_does_not_fit_widens_to_text(load):
    load("id,score\n7,0.5\n")
    loaded = load("id,score\n007,1.50\n", append=True)
    assert loaded.rows == [("7", "0.5"), ("007", "1.50")]
    assert 'Widened "id"' in loaded.said


def test_an_append_without_a_header_goes_by_position(load):
    load("buyer,seller\nann,bob\n")
    assert load("cy,dee\n", append=True).rows == [("ann", "bob"), ("cy", "dee")]


def test_the_tables_names_settle_an_appended_files_header(load):
    load("zig,zag\nann,bob\n", header=True)
    assert load("zag,zig\ndee,cy\n", append=True).rows == [("ann", "bob"), ("cy", "dee")]


def test_new_and_missing_columns_warn_and_a_renamed_one_stops(load):
    load("id,email\n1,x\n")
    assert "adds columns" in load("id,email,n\n2,y,5\n", append=True).said
    loaded = load("id,n\n3,6\n", append=True)
    assert loaded.rows == [(1, "x", None), (2, "y", 5), (3, None, 6)]
    assert "no values for: email" in loaded.said
    with pytest.raises(CoveyError, match=r'"e-mail" that t lacks.*Did you mean "email"'):
        load("id,e-mail,n\n4,z,7\n", append=True)


def test_an_append_keeps_the_types_of_a_table_made_in_sql(load, workspace):
    workspace.sql("set timezone = 'Asia/Tokyo'")
    workspace.sql("""
        create table t (
            id integer primary key, price decimal(6, 2), share double, seen timestamp,
            zoned timestamptz, paid boolean, size enum('s', 'm'), note text default 'none'
        )
    """)
    header = "id,price,share,seen,zoned,paid,size\n"
    row = "1,12.5,3,2024-01-31T13:45:00+01:00,2024-01-31 13:45:00,TRUE,m\n"
    [(*start, zoned, paid, size, note)] = load(header + row, append=True).rows
    assert start == [1, Decimal("12.50"), 3.0, datetime(2024, 1, 31, 12, 45)]
    assert zoned == datetime.fromisoformat("2024-01-31T13:45:00Z")
    assert (paid, size, note) == (True, "m", "none")
    with pytest.raises(CoveyError, match=r"can't be stored in t: Duplicate key"):
        load(header + row, append=True)
    with pytest.raises(CoveyError, match=r'"u1" in .* does not fit INTEGER, and a constraint'):
        load(f"{header}u{row}", append=True)
    rounded = load("id,price\n2,1.005\n", append=True)
    assert [row[1] for row in rounded.rows] == ["12.50", "1.005"]


def test_a_small_integer_column_widens_to_bigint(load, workspace):
    workspace.sql("create table t as select 1 as id")
    assert load("id\n5000000000\n", append=True).rows == [(1,), (5_000_000_000,)]


def test_several_files_share_the_type_that_holds_them_all(load):
    loaded = load("a,b,c\n1,,5\n", "", "c,b,a\n6,2,x\n", parquet(a=[3], b=[4], c=[7]))
    assert loaded.rows == [("1", None, 5), ("x", 2, 6), ("3", 4, 7)]
    assert [report.rows for report in loaded.reports] == [1, 1, 1]
    assert "which is empty" in loaded.said


def test_an_empty_file_can_stand_for_no_pairs(load):
    loaded = load("# no edges\n", may_be_empty=True)
    assert (loaded.columns, loaded.rows) == (["column1", "column2"], [])


def test_a_glob_loads_each_file_once_in_order_of_name(load, tmp_path):
    for name in "ba":
        (tmp_path / f"{name}.csv").write_text(f"id\n{name}1\n")
    assert load(tmp_path / "*.csv", tmp_path / "a.csv").rows == [("a1",), ("b1",)]
    for missing, message in [
        ("*.tsv", "No file matches"),
        ("a.cvs", r"mean .*a\.csv"),
        ("", "folder"),
    ]:
        with pytest.raises(CoveyError, match=message):
            load(tmp_path / missing)


def test_standard_input_may_be_compressed(workspace, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1 2\n"))))
    [report] = workspace.load("t", "-")
    assert (report.file, workspace.sql("from t").fetchall()) == ("standard input", [(1, 2)])


def test_parquet_keeps_its_types_even_when_gzipped(load):
    loaded = load(gzip.compress(parquet(id=["7"], tags=[["a"]])), name="data")
    assert loaded.rows == [("7", ["a"])]


def test_frames_load_and_append(load):
    load(pa.table({"id": [1], "name": ["a"]}))
    loaded = load(pd.DataFrame({"name": ["b", "c"], "id": [2, None]}), append=True)
    assert loaded.rows == [(1, "a"), (2, "b"), (None, "c")]
    stream = pa.table({"id": [2.5], "name": ["d"]}).to_reader()
    assert [row[0] for row in load(stream, append=True).rows] == ["1", "2", None, "2.5"]
    with pytest.raises(CoveyError, match="data frame"):
        load(object())


def test_a_load_leaves_no_copies_and_sweeps_those_of_a_killed_one(load, tmp_path, monkeypatch):
    temporary = tmp_path / "temporary"
    (temporary / "covey-load-killed").mkdir(parents=True)
    os.utime(temporary / "covey-load-killed", (0, 0))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    load(gzip.compress(b"1,2\n"))
    assert list(temporary.iterdir()) == []


@pytest.mark.parametrize(
    "option", [{"format": "doc"}, {"encoding": "zip"}, {"delimiter": ""}, {"delimiter": '"'}]
)
def test_bad_options_are_refused(option):
    with pytest.raises(CoveyError, match=next(iter(option))):
        LoadOptions(**option)


def test_files_are_told_from_tables_and_queries():
    assert all(map(looks_like_file, ["-", "missing.csv", "logs/*", "a.CSV.gz", "data/edges"]))
    assert not any(map(looks_like_file, ["orders", "people.members", "select * from 'a.csv'"]))
