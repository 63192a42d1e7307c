"""JSON loses nothing, and a data frame comes back in whichever form it was written."""

import json

import pandas as pd
import pytest

from covey.errors import CoveyError

DATA = {"user": ["007", "ann", None], "n": [2**62 + 1, 2, 3], "km": [0.5, None, 7.0]}
ROWS = list(zip(*DATA.values(), strict=True))


@pytest.mark.parametrize("height", [1, 3])
@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table"])
def test_each_of_pandas_orients_gives_the_frame(load, orient, width, height):
    frame = pd.DataFrame(DATA).iloc[:height, :width]
    options = {"index": False} if orient == "table" else {}
    loaded = load(frame.to_json(orient=orient, **options))
    assert loaded.columns == list(DATA)[:width]
    assert loaded.rows == [row[:width] for row in ROWS[:height]]


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_an_index_that_is_more_than_row_numbers_is_kept(load, orient):
    loaded = load(pd.DataFrame(DATA, index=[30, 10, 20]).to_json(orient=orient))
    assert loaded.columns == [*DATA, "index"]
    assert loaded.rows == [(*row, index) for row, index in zip(ROWS, [30, 10, 20], strict=True)]


def test_what_polars_writes_gives_the_frame(load):
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame(DATA)
    by_column = [{"name": name, "datatype": "Utf8", "values": DATA[name]} for name in DATA]
    for text in (frame.write_json(), frame.write_ndjson(), json.dumps({"columns": by_column})):
        loaded = load(text)
        assert (loaded.columns, loaded.rows) == (list(DATA), ROWS)


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame(DATA, index=list("abc")).to_json(),
        pd.DataFrame([[1, 2], [3, 4]]).to_json(),
        pd.Series(["a", "b"]).to_json(),
        json.dumps(DATA),
    ],
)
def test_a_form_that_could_be_read_two_ways_is_refused(load, text):
    with pytest.raises(CoveyError, match='orient="records"'):
        load(text)


def test_what_is_left_out_around_the_rows_is_named(load):
    assert "left out: order" in load('{"order": 1, "items": [{"sku": "a"}]}').said


@pytest.mark.core
@pytest.mark.parametrize("form", ["[{}]", '{{"rows": [{}]}}'])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("9007199254740993 1", [9007199254740993, 1]),
        ("9007199254740993 1.5", ["9007199254740993", "1.5"]),
        ("18446744073709551615 -1", ["18446744073709551615", "-1"]),
        ("-123456789012345678901234567890 1", ["-123456789012345678901234567890", "1"]),
        ("7.0 7", [7, 7]),
        ("1e2 0.1234567890123456", [100, 0.1234567890123456]),
        ("NaN 1.5", [None, 1.5]),
        ('NaN "ann"', [None, "ann"]),
        ('"NaN" "ann"', ["NaN", "ann"]),
    ],
)
def test_numbers_keep_their_values(load, form, values, expected):
    rows = ", ".join(f'{{"x": {value}}}' for value in values.split())
    assert [x for (x,) in load(form.format(rows)).rows] == expected


@pytest.mark.core
def test_keys_stay_apart_whatever_they_look_like(load):
    keys = ["id", "ID", "Id", "", "*", "0", "a.b", "a~/b", "$", " id", 'q"', "é", "É"]
    loaded = load(json.dumps([{key: n for n, key in enumerate(keys)}]))
    assert loaded.rows == [tuple(range(len(keys)))]
