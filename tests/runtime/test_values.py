import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

from covey.errors import CoveyError
from covey.runtime import values

pytestmark = pytest.mark.core


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", ".5", "1e3", " 2.50 ", "+3"], [1, 0.5, 1000, 2.5, 3]),
        (["0,5", "1.234,5", "1 234", "1.234"], [0.5, 1234.5, 1234, 1234]),
        (["1,234.5", "1,234", "1'000", "1,23,456"], [1234.5, 1234, 1000, 123456]),
        (["$1,200.50", "−3", "4 €"], [1200.5, -3, 4]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1", "", None], [1, None, None]),
    ],
)
def test_the_notation_is_settled_from_the_whole_column(column, cells, expected):
    source = column(cells)
    assert source.numbers(negative=True, blank=True) == expected
    assert source.said == []


@pytest.mark.parametrize(
    ("cells", "expected"), [(["950", "1,200"], [950, 1200]), (["950", "1.200"], [950, 1.2])]
)
def test_a_mark_that_could_be_either_is_warned_of(column, cells, expected):
    source = column(cells)
    assert source.numbers() == expected
    assert "thousands" in source.said[0]


@pytest.mark.parametrize(
    ("cells", "type", "message"),
    [
        *((["1", odd], "VARCHAR", f'"{odd}"') for odd in ("n/a", "NaN", "inf", "1e999", "1_0")),
        (["1.5", "1,5", "2.5"], "VARCHAR", '"1,5"'),
        (["1", " "], "VARCHAR", "blank"),
        ([1.0, float("inf")], "DOUBLE", '"inf"'),
        ([1, -2], "BIGINT", '"-2".*negative'),
        ([1, None], "INTEGER", "blank"),
    ],
)
def test_a_bad_weight_is_named_with_its_row(column, cells, type, message):
    with pytest.raises(CoveyError, match=f"row 2: .*{message}"):
        column(cells, type).numbers()


def test_a_float_keeps_its_printed_value(column):
    assert column([0.9], "FLOAT").numbers() == [0.9]


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        (["0,5"], ["1.000"], True),
        (["0.5"], ["3"], True),
        (["3"], ["0.5"], False),
        (["0.5"], ["0,5"], False),
    ],
)
def test_new_numbers_keep_the_known_reading_only_if_they_fit(column, old, new, fits):
    known = values.read_number(column(old), "x")
    assert known["whole"] == (old == ["3"])
    assert (values.read_number(column(new), "x", known=known) == known) == fits


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S", "%Y%m%d"),
        *("%Y%m%d%H%M%S", "%Y%m%dT%H%M%S%z", "%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M:%S,%f UTC"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y, %H:%M", "%m/%d/%y", "%d-%m-%Y"),
        *(
            "%d-%b-%y",
            "%d %B %Y",
            "%B %d, %Y at %I:%M%p",
            "%a, %d %b %Y %H:%M:%S %z",
            " %b. %d %Y ",
        ),
        *("%a %b %d %H:%M:%S %z %Y", "%d/%b/%Y:%H:%M:%S %z", "%A, %B %d, %Y", "%Y-%b-%d %H:%M"),
    ],
)
def test_times_agree_with_strptime(column, spelling):
    chance = random.Random(spelling)
    zones = [timezone(timedelta(minutes=15 * chance.randint(-48, 56))) for _ in range(80)]
    texts = [datetime.fromtimestamp(chance.uniform(0, 2e9), z).strftime(spelling) for z in zones]
    expected = [datetime.strptime(text, spelling) for text in texts]
    in_utc = [t.astimezone(UTC).replace(tzinfo=None) if t.tzinfo else t for t in expected]
    assert column([*texts, "", None]).times() == [*in_utc, None, None]


@pytest.mark.parametrize(
    ("cell", "type"),
    [
        ("2024-01-31T19:15:00+05:30", "VARCHAR"),
        ("2024-01-31 08:45:00-05", "VARCHAR"),
        ("2024-01-31 14:45:00+01", "TIMESTAMP WITH TIME ZONE"),
        ("1706708700", "VARCHAR"),
        (1706708700, "INTEGER"),
        (1706708700.0, "DOUBLE"),
        (1706708700_000, "BIGINT"),
        (1706708700_000_000_000, "BIGINT"),
        (20240131134500, "BIGINT"),
    ],
)
def test_times_are_utc_whatever_the_sessions_zone(column, workspace, cell, type):
    workspace.sql("set timezone = 'America/Lima'")
    assert column([cell], type).times() == [datetime(2024, 1, 31, 13, 45)]


def test_a_spreadsheets_day_numbers_are_dates(column):
    source = column(["45322.57292", "45323"])
    assert source.times() == [datetime(2024, 1, 31, 13, 45), datetime(2024, 2, 1)]
    assert "day numbers" in source.said[0]
    assert column(["45323", "7"]).times()[1] == datetime(1970, 1, 1, 0, 0, 7)


def test_a_typed_time_costs_no_query(column):
    source = column(["2024-01-31"], "DATE")
    source.rows = None
    assert values.read_time(source, "x")["form"] == "typed"


def test_an_open_date_order_names_the_flag(column):
    source = column(["01/01/2024", "01/02/2024"])
    with pytest.raises(CoveyError, match=r'row 2: "01/02/2024".*--date-order'):
        source.times()
    assert source.times("dmy")[1] == datetime(2024, 2, 1)
    assert source.times("mdy")[1] == datetime(2024, 1, 2)
    with pytest.raises(CoveyError, match="--date-order"):
        column(["24-01-05"]).times()


@pytest.mark.parametrize(
    "cells",
    [
        *(["2024-01-31", odd] for odd in ("2024-02-30", "soon", "2024-01-31 10:00:00 EST", "17")),
        ["2024-01-31", "2024-01-31 13:00 PM"],
        ["13/01/2024", "01/14/2024", "15/01/2024"],
        ["1706708700", "soon", "1706708701"],
        ["1706708700000", "1706708700"],
    ],
)
def test_a_bad_time_is_named_with_its_row(column, cells):
    with pytest.raises(CoveyError, match=f'row 2: "{cells[1]}"'):
        column(cells).times()


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("13/01/2024", "01/02/2024", True),
        ("01/01/2024", "01/13/2024", False),
        ("2024-01-31T10:00:00+01:00", "2024-02-01", True),
        ("2024-01-31", "2024-01-31T10:00:00+01:00", False),
        ("2024-01-31", "1 Feb 2024", False),
        ("1706708700", "1706708700000", False),
        ("1706708700", None, True),
    ],
)
def test_new_times_keep_the_known_reading_only_if_they_fit(column, old, new, fits):
    known = values.read_time(column([old]), "x")
    assert (values.read_time(column([new]), "x", known=known) == known) == fits


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("30m", timedelta(minutes=30)),
        ("100D", timedelta(days=100)),
        ("1h30m", timedelta(minutes=90)),
        ("90 minutes", timedelta(minutes=90)),
        ("2 weeks, 1.5 days", timedelta(days=15.5)),
        ("250ms", timedelta(milliseconds=250)),
        (f"{values.MAX_DURATION_DAYS}d", timedelta(days=values.MAX_DURATION_DAYS)),
    ],
)
def test_durations(text, expected):
    assert timedelta(microseconds=values.parse_duration(text)) == expected


@pytest.mark.parametrize(
    "text", ["", "30", "-1h", "1M", "2 months", "1h30", "1,5h", f"{values.MAX_DURATION_DAYS + 1}d"]
)
def test_bad_durations_are_refused(text):
    with pytest.raises(CoveyError, match=r"duration|limit"):
        values.parse_duration(text)


def test_a_flags_time_is_read_as_a_columns():
    for text in (
        "2024-01-31 13:45",
        "2024-01-31T14:45+01:00",
        "Jan 31, 2024 1:45 PM",
        "1706708700",
    ):
        assert values.parse_time(text) == datetime(2024, 1, 31, 13, 45)
    assert abs(values.parse_time("now").replace(tzinfo=UTC) - datetime.now(UTC)).seconds < 60
    for text in ("", "2024", "01/02/2024", "2024-02-30"):
        with pytest.raises(CoveyError, match="not a clear time"):
            values.parse_time(text)
