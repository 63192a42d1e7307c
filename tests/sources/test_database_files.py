"""Loads from SQLite files, other DuckDB files and Delta tables."""

import shlex
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, date, datetime
from decimal import Decimal

import duckdb
import pyarrow as pa
import pytest

import covey
from covey.errors import CoveyError
from covey.sources import LoadOptions, is_database, loader


@pytest.fixture
def lite(tmp_path):
    """Runs SQL in a SQLite file, and returns the file's path."""
    pytest.importorskip("adbc_driver_sqlite")

    def run(sql, rows=None):
        path = tmp_path / "shop #1?.db"
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.executescript(sql) if rows is None else connection.executemany(sql, rows)
        return path

    return run


@pytest.fixture
def duck(tmp_path):
    """Runs SQL in a DuckDB file, and returns the file's path."""

    def run(sql):
        with duckdb.connect(tmp_path / "other.duckdb") as connection:
            connection.execute(sql)
        return tmp_path / "other.duckdb"

    return run


@pytest.fixture
def delta(tmp_path):
    """Appends columns to a Delta table, and returns its folder."""
    deltalake = pytest.importorskip("deltalake")

    def write(partition_by=None, **columns):
        path = tmp_path / "My Lake"
        deltalake.write_deltalake(path, pa.table(columns), mode="append", partition_by=partition_by)
        return path

    return write


@pytest.fixture(params=["lite", "duck", "delta"])
def add(request):
    """Adds rows (n, "Seen At") to the only table of each kind of database, and returns its path."""
    run = request.getfixturevalue(request.param)

    def add(*numbers):
        if request.param == "delta":
            return run(**{"n": numbers, "Seen At": [n * 5 for n in numbers]})
        values = ", ".join(f"({n}, {n * 5})" for n in numbers)
        return run(
            f'create table if not exists a (n bigint, "Seen At" bigint); '
            f"insert into a values {values}"
        )

    return add


def test_a_cursor_reads_each_row_once(pull, add):
    path = add(2, 1)
    assert is_database(str(path))
    assert pull(path, "seen at") == [1, 2]
    assert pull.after == "10"
    assert pull(path, "seen at") == [1, 2]
    assert pull(add(3), "seen at") == [1, 2, 3]


def test_a_cursor_past_every_row_is_warned_of(workspace, add):
    def warnings(after):
        options = LoadOptions(cursor="n", after=after)
        [report] = loader.load(workspace.connection, ("main", "t"), [path], options, append=True)
        return " ".join(report.warnings)

    path = add(1, 2)
    assert warnings("2") == ""
    assert "less than the greatest" in warnings("3")


def test_a_select_chooses_rows_and_columns(load, add):
    path = add(1, 2, 3)
    table = '"My Lake"' if path.is_dir() else "a"
    loaded = load(path, select=f'select "Seen At" as "Id" from {table} where n > 1;')
    assert (loaded.columns, sorted(loaded.rows)) == (["Id"], [(10,), (15,)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": "gone"}, 'no table "gone". Its tables are'),
        ({"select": "select * from gone"}, "gone|name of its folder"),
        ({"cursor": "seen_at"}, "Did you mean --cursor"),
        ({"delimiter": ";"}, "--delimiter is for files"),
        ({"table": "a", "select": "select 1"}, "Give one of them"),
    ],
)
def test_a_mistake_is_named_and_leaves_the_table(load, workspace, add, options, message):
    path = add(1)
    load(path)
    with pytest.raises(CoveyError, match=message):
        load(path, **options)
    assert workspace.sql("from t").fetchall() == [(1, 5)]


def test_a_file_is_no_database(load, write):
    file = write("a,b\n1,2\n")
    assert not any(map(is_database, [str(file), str(file.parent), "-", "${COVEY_UNSET}", "a\0"]))
    with pytest.raises(CoveyError, match="--cursor is for databases"):
        load(file, cursor="a")


@pytest.mark.parametrize(
    ("module", "extra"), [("adbc_driver_sqlite", "sqlite"), ("deltalake", "delta")]
)
def test_a_missing_driver_names_its_extra(workspace, write, tmp_path, monkeypatch, module, extra):
    (tmp_path / "_delta_log").mkdir()
    given = {"sqlite": write(b"SQLite format 3\0"), "delta": tmp_path}
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(CoveyError, match=rf"pip install 'covey\[{extra}\]'"):
        workspace.load("t", given[extra])


def test_the_advice_for_a_source_of_several_tables_works(cli, lite):
    path = lite("create table links as select 1 as a, 2 as b; create table notes (text)")
    refusal = cli("clusters", "w.duckdb", "m", "--from", path).err
    assert "2 tables: links, notes" in refusal
    command, _, flag = refusal.partition("as in: covey ")[2].partition(" (then give ")
    assert cli(*shlex.split(command)).status == 0
    assert cli("clusters", "w.duckdb", "m", *flag.strip(")\n").split()).status == 0


def test_sqlite_keeps_values_whose_type_first_comes_late(load, lite):
    # For each column: its usual value, its last one, and the type and values that are stored.
    columns = [
        (None, "late", "VARCHAR", None, "late"),
        (7, "007", "VARCHAR", "7", "007"),
        (7, 0.1 + 0.2, "DOUBLE", 7.0, 0.1 + 0.2),
        (2**53 + 1, 0.5, "VARCHAR", "9007199254740993", "0.5"),
        (0.1 + 0.2, "x", "VARCHAR", "0.30000000000000004", "x"),
        (1, -(2**63), "BIGINT", 1, -(2**63)),
        (b"", b"\0\xff", "BLOB", b"", b"\0\xff"),
        ("a\0b", b"\xff", "VARCHAR", "a\0b", "\\xFF"),
    ]
    usual, last, types, stored_usual, stored_last = zip(*columns, strict=True)
    lite("create table a (A, B, C, D, E, F, G, H)")
    loaded = load(lite("insert into a values (?, ?, ?, ?, ?, ?, ?, ?)", [usual] * 9000 + [last]))
    assert loaded.types == dict(zip("ABCDEFGH", types, strict=True))
    assert loaded.rows == [stored_usual] * 9000 + [stored_last]


def test_an_empty_sqlite_table_has_its_declared_types(load, lite):
    loaded = load(lite("create table a (n integer, x real, day date, b blob)"))
    assert loaded.types == {"n": "BIGINT", "x": "DOUBLE", "day": "VARCHAR", "b": "BLOB"}
    assert loaded.rows == []


def test_an_append_from_sqlite_widens_a_column(load, lite):
    load(lite("create table a (n); insert into a values (1)"))
    loaded = load(lite("update a set n = 'one'"), append=True)
    assert loaded.rows == [("1",), ("one",)]
    assert 'Widened "n"' in loaded.said


@pytest.mark.parametrize(
    "values", [(0.3, 0.1 + 0.2), (2**53, 2**53 + 1), ("10", "9"), ("'a'", "it's"), (b"\0", b"\1")]
)
def test_a_sqlite_cursor_keeps_its_type(pull, lite, values):
    lite("create table a (n, seen)")
    assert pull(lite("insert into a values (1, ?)", [values[:1]]), "seen") == [1]
    assert pull(lite("insert into a values (2, ?)", [values[1:]]), "seen") == [1, 2]
    assert pull(lite(""), "seen") == [1, 2]


@pytest.mark.parametrize(
    ("values", "message"),
    [("(1), ('x')", "several types"), ("(cast(x'ff' as text))", "not UTF-8")],
)
def test_what_sqlite_lets_pass_is_refused(load, lite, values, message):
    path = lite(f"create table a (n); insert into a values {values}")
    with pytest.raises(CoveyError, match=message):
        load(path, cursor="n" if "several" in message else None)


def test_a_damaged_sqlite_file_leaves_the_table(load, lite, workspace):
    lite("create table a (n)")
    path = lite("insert into a values (?)", [(n,) for n in range(20_000)])
    load(path)
    path.write_bytes(path.read_bytes()[:-8192] + b"\xff" * 8192)
    with pytest.raises(CoveyError, match="malformed"):
        load(path)
    assert workspace.sql("select count(*) from t").fetchall() == [(20_000,)]


def test_a_duckdb_file_keeps_its_types(load, duck):
    select = """
        select
            'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid as "Id", (2::hugeint << 125) + 1 as huge,
            18446744073709551615::ubigint as big, 1.10::decimal(30, 2) as price,
            '{"a": 1}'::json as traits, [[1], null] as lists, {'A': true, 'b': ['x']} as fields,
            map {'k': 1} as pairs, [1, 2]::int[2] as two, '101'::bit as bits, true as flag,
            timestamptz '2024-01-01 00:00:00+09' as zoned, 'infinity'::date as day,
            '2024-01-01 00:00:00.000000001'::timestamp_ns as fine, timetz '01:00:00+02' as clock,
            interval '3 months 2 hours' as span, '\\xFF'::blob as bytes
    """
    loaded = load(duck(f"create schema old; create table old.a as {select}"), table="old.a")
    with covey.connect() as other:
        expected = other.sql(select)
        assert loaded.types == dict(zip(expected.columns, map(str, expected.types), strict=True))
        assert loaded.texts == other.sql(f"select columns(*)::varchar from ({select})").fetchall()


def test_a_duckdb_enum_arrives_as_its_labels(load, duck):
    loaded = load(duck("create table a (m enum('glad', 'sad')); insert into a values ('sad')"))
    assert (loaded.types, loaded.rows) == ({"m": "VARCHAR"}, [("sad",)])


def test_a_duckdb_file_that_is_open_is_refused(duck, tmp_path):
    path = duck("create table a as select 1")
    with covey.connect(tmp_path / "w.duckdb") as workspace, duckdb.connect(path):
        with pytest.raises(CoveyError, match="is the workspace itself"):
            workspace.load("t", tmp_path / "w.duckdb")
        with pytest.raises(CoveyError, match="is open in this program"):
            workspace.load("t", path)


def test_delta_gives_only_the_rows_of_its_newest_version(load, delta):
    from deltalake import DeltaTable

    path = delta(["account"], n=[1, 2, 3, 4], account=["007", "007", "a/b c", None])
    DeltaTable(path).delete("n = 2")
    loaded = load(path)
    assert sorted(loaded.rows) == [(1, "007"), (3, "a/b c"), (4, None)]
    with pytest.raises(CoveyError, match="Give that folder, on its own, to covey load"):
        load(path / "**/*.parquet")


def test_delta_keeps_its_types(load, delta):
    row = {
        "Price": Decimal("12345678901234567890.10"),
        "at": datetime(2024, 1, 1, 0, 0, 0, 1, UTC),
        "day": date(2024, 2, 29),
        "tags": ["a", None],
        "fields": {"A": 1},
        "bytes": b"\xff",
    }
    loaded = load(delta(**{name: [value] for name, value in row.items()}))
    assert (loaded.columns, loaded.rows) == (list(row), [tuple(row.values())])


@pytest.mark.parametrize(
    "values",
    [
        [datetime(2024, 1, 1, 0, 0, 0, micro, UTC) for micro in (1, 2)],
        [datetime(2024, 1, 1, 0, 0, 0, micro) for micro in (1, 2)],
        [Decimal("10000000000000000000.1"), Decimal("10000000000000000000.2")],
        ["it's", "it's \\"],
    ],
)
def test_a_delta_cursor_keeps_its_type(pull, delta, values):
    assert pull(delta(n=[1], seen=values[:1]), "seen") == [1]
    path = delta(n=[2], seen=values[1:])
    assert pull(path, "seen") == [1, 2]
    assert pull(path, "seen") == [1, 2]


def test_a_delta_table_that_lacks_a_file_leaves_the_table(load, delta, workspace):
    load(delta(n=[1]))
    path = delta(n=[2])
    next(path.glob("*.parquet")).unlink()
    with pytest.raises(CoveyError, match="lists a file that is not there"):
        load(path)
    assert workspace.sql("from t").fetchall() == [(1,)]
