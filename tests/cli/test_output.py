import csv
import io
import json
import re
from contextlib import redirect_stdout
from datetime import date, datetime
from decimal import Decimal
from zipfile import ZipFile

import pyarrow.parquet as pq
import pytest

import covey
from covey.cli.output import MAX_TABLE_ROWS, write_rows
from covey.errors import CoveyError

pytestmark = pytest.mark.core


@pytest.fixture
def written(workspace, capsys):
    def written(query, format, output=None, raw=False):
        write_rows(workspace.connection, workspace.sql(query), format, output, raw)
        return capsys.readouterr()

    return written


def test_no_csv_cell_runs_as_a_formula(written):
    risky = ["=1+1", "+1", "-1+1", "@a", " =a", "\t=a", '=HYPERLINK("a","b")']
    safe = ["-5", "-1.5e3", "a=b", "x\ny"]
    query = f'select unnest({risky + safe}) as "=name", -7 as n'.replace("\\t", "\t")
    query = query.replace("\\n", "\n")
    header, *rows = csv.reader(io.StringIO(written(query, "csv").out))
    assert header == ["'=name", "n"]
    assert rows == [[cell, "-7"] for cell in ["'" + cell for cell in risky] + safe]
    raw = csv.reader(io.StringIO(written(query, "csv", raw=True).out))
    assert [row[0] for row in raw] == ["=name", *risky, *safe]


def test_csv_keeps_repeated_names_nulls_and_order(written):
    assert written("select 1 as a, null as a, '' as b", "csv").out == 'a,a,b\n1,,""\n'
    assert written("select 1 as a where false", "csv").out == "a\n"
    assert written("from range(25000)", "csv").out.split()[1:] == list(map(str, range(25000)))


def test_json_is_one_strict_array_with_exact_numbers(written):
    query = f"""
        select {2**100} as big, 0.1::decimal(30, 30) as small, 'nan'::double as nan,
            ['inf'::double, 1] as list, {{'a': 'NaN"'}} as struct,
            date '2024-01-31' as day, 1 as day
        from range(2)
    """
    row = {"big": 2**100, "small": Decimal("0.1"), "nan": None, "list": [None, 1]}
    row |= {"struct": {"a": 'NaN"'}, "day": "2024-01-31", "day_2": 1}
    assert json.loads(written(query, "json").out, parse_float=Decimal) == [row, row]
    assert json.loads(written("select 1 where false", "json").out) == []


def test_a_table_shows_text_as_text_and_says_when_it_cuts(written):
    shown = written("select '[bold]a' || chr(27) || '[2J' || chr(10) as x", "table")
    assert shown.out.splitlines()[2:] == [r"[bold]a\x1b[2J\n"]
    assert written(f"from range({MAX_TABLE_ROWS})", "table").err == ""
    cut = written(f"from range({MAX_TABLE_ROWS + 1})", "table")
    assert len(cut.out.splitlines()) == MAX_TABLE_ROWS + 2
    assert "first 1,000 rows" in cut.err


def test_a_file_is_replaced_whole_or_not_at_all(written, tmp_path):
    output = tmp_path / "rows"
    written("select 7 as n", "parquet", output)
    with pytest.raises(CoveyError, match="late"):
        written(
            "select if(range < 900000, range, error('late')) from range(1000000)", "csv", output
        )
    assert pq.read_table(output).to_pylist() == [{"n": 7}]
    assert list(tmp_path.iterdir()) == [output]
    with pytest.raises(CoveyError, match="Can't write"):
        written("select 1", "csv", tmp_path / "missing" / "rows.csv")


def sheet_rows(path):
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()


def test_text_in_a_workbook_stays_text(workspace, written, tmp_path):
    texts = ["=1+1", "{=A1}", "https://example.com", "007", "1e5", " a ", "a\tb\r\nc", "\x01\x1b"]
    texts += ["_x0041_", "<r><t>a</t></r>", "<r>&_x0041_</r>", "#N/A", "é😀", "x" * 32_767]
    workspace.connection.execute('create table t as select unnest(?) as "=name"', [texts])
    written("from t", "table", tmp_path / "out.xlsx")
    assert sheet_rows(tmp_path / "out.xlsx") == [[text] for text in ["=name", *texts]]
    with ZipFile(tmp_path / "out.xlsx") as archive:
        assert not re.search(rb"<f[ >]|<hyperlink", archive.read("xl/worksheets/sheet1.xml"))


def test_a_value_that_a_cell_would_change_is_written_as_text(written, tmp_path):
    cells = {
        "999999999999999": 999999999999999,
        "1234567890123456789": "1234567890123456789",
        "1000000000000000": "1000000000000000",
        "-12.50": -12.5,
        "0.12345678901234567": "0.12345678901234567",
        "0.1::double + 0.2::double": 0.30000000000000004,
        "1e300": 1e300,
        "'nan'::double": "nan",
        "null": "",
        "true": True,
        "date '2024-01-31'": date(2024, 1, 31),
        "date '1899-12-31'": "1899-12-31",
        "timestamp '2024-01-31 13:45:01'": datetime(2024, 1, 31, 13, 45, 1),
        "timestamp '2024-01-31 13:45:01.000001'": "2024-01-31 13:45:01.000001",
        "[1, 2]": "[1, 2]",
    }
    written(f"select {', '.join(cells)}", "table", tmp_path / "out.XLSX")
    assert sheet_rows(tmp_path / "out.XLSX")[1] == list(cells.values())


@pytest.mark.parametrize(
    ("query", "limit"),
    [
        ("from range(1048576)", "1,048,575 rows"),
        ("select repeat('x', 32768)", "32,767 characters"),
        ("select repeat('😀', 16384)", "32,767 characters"),
    ],
)
def test_what_a_workbook_cant_hold_is_refused(written, tmp_path, query, limit):
    with pytest.raises(CoveyError, match=limit):
        written(query, "table", tmp_path / "out.xlsx")
    assert not list(tmp_path.iterdir())


def test_no_file_is_cut(cli, workspace, tmp_path):
    query = "select range, repeat('x', range // 5000) as text from range(10500)"
    covey.connect("shop.duckdb").close()
    assert cli("query", "shop.duckdb", query, "-o", "out.xlsx").err == ""
    assert [row[0] for row in sheet_rows("out.xlsx")] == ["range", *range(10500)]
    assert "out.dat as a text table" in cli("query", "shop.duckdb", query, "-o", "out.dat").err
    lines = (tmp_path / "out.dat").read_text().splitlines()
    assert [line.split() for line in lines[2:]] == [
        f"{n} {'x' * (n // 5000)}".split() for n in range(10500)
    ]
    with (tmp_path / "redirected").open("w") as file, redirect_stdout(file):
        write_rows(workspace.connection, workspace.sql(query), "table", None, False)
    assert (tmp_path / "redirected").read_text().splitlines() == lines
