"""Loads from a real PostgreSQL."""

import json
import select as readiness
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import pytest

from covey.errors import CoveyError
from postgres import PASSWORD

ID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
DIGITS = "1234567890" * 5

# For each column: its type there, a value as it is typed, and the type and value that are stored.
VALUES = [
    ("bool", "t", "BOOLEAN", True),
    ("int2", "-32768", "SMALLINT", -(2**15)),
    ("int4", "2147483647", "INTEGER", 2**31 - 1),
    ("int8", "-9223372036854775808", "BIGINT", -(2**63)),
    ("float4", "0.5", "FLOAT", 0.5),
    ("float8", "0.30000000000000004", "DOUBLE", 0.1 + 0.2),
    ("text", ' 007\t"é"\n\\N', "VARCHAR", ' 007\t"é"\n\\N'),
    ("varchar(9)", "", "VARCHAR", ""),
    ("char(4)", "ab", "VARCHAR", "ab  "),
    ("bytea", "\\x00ff", "BLOB", b"\0\xff"),
    ("uuid", ID, "UUID", UUID(ID)),
    ("numeric(12,2)", "-0.10", "DECIMAL(12,2)", Decimal("-0.10")),
    ("numeric(38,0)", "9" * 38, "DECIMAL(38,0)", Decimal("9" * 38)),
    ("numeric(5,5)", "0.00001", "DECIMAL(5,5)", Decimal("0.00001")),
    ("numeric(5,2)", "NaN", "VARCHAR", "NaN"),
    ("numeric(50,0)", DIGITS, "VARCHAR", DIGITS),
    ("numeric", f"0.{DIGITS}", "VARCHAR", f"0.{DIGITS}"),
    ("date", "1999-12-31", "DATE", date(1999, 12, 31)),
    ("time", "23:59:59.999999", "TIME", time(23, 59, 59, 999999)),
    ("timestamp", "1969-07-20 20:17:40.000001", "TIMESTAMP", datetime(1969, 7, 20, 20, 17, 40, 1)),
    (
        "timestamptz",
        "2024-03-10 02:30:00.5+05:30",
        "TIMESTAMP WITH TIME ZONE",
        datetime(2024, 3, 9, 21, 0, 0, 500000, UTC),
    ),
    ("interval", "3 days 0.000001 s", "INTERVAL", timedelta(3, microseconds=1)),
    ("interval", "3000000 hours", "VARCHAR", "3000000:00:00"),
    ("jsonb", f'{{"n":{DIGITS}}}', "JSON", f'{{"n": {DIGITS}}}'),
    ("jsonb", "null", "JSON", "null"),
    ("json", '{"a":1,  "a":2}', "JSON", '{"a":1,  "a":2}'),
    ("mood", "so-so", "VARCHAR", "so-so"),
    ("cents", "1.50", "DECIMAL(9,2)", Decimal("1.50")),
    ("inet", "10.0.0.1", "VARCHAR", "10.0.0.1"),
    ("int4range", "[1,5)", "VARCHAR", "[1,5)"),
    ("pair", "(,)", "VARCHAR", "(,)"),
    ("int4[]", "{1,NULL,3}", "INTEGER[]", [1, None, 3]),
    ("int4[]", "{}", "INTEGER[]", []),
    ("text[]", '{"a,b","NULL",NULL,""}', "VARCHAR[]", ["a,b", "NULL", None, ""]),
    ("uuid[]", f"{{{ID}}}", "UUID[]", [UUID(ID)]),
    ("mood[]", "{glad,so-so}", "VARCHAR[]", ["glad", "so-so"]),
    ("numeric(4,1)[]", "{1.5,NULL}", "VARCHAR[]", ["1.5", None]),
    ("jsonb[]", '{"[1, 2]"}', "JSON[]", ["[1, 2]"]),
    ("date[]", "{2024-02-29}", "DATE[]", [date(2024, 2, 29)]),
    ("interval[]", "{3000000 hours}", "VARCHAR", "{3000000:00:00}"),
    ("interval[]", "{1 hour}", "INTERVAL[]", [timedelta(hours=1)]),
    ("date[]", "{infinity}", "VARCHAR", "{infinity}"),
    ("int4[]", "{{1,2},{3,4}}", "VARCHAR", "{{1,2},{3,4}}"),
    ("int4[]", "[0:1]={7,8}", "VARCHAR", "[0:1]={7,8}"),
]


@pytest.fixture
def shop(postgres):
    postgres.psql(
        "create table orders (id int, item text); insert into orders values (1, 'tea'), (2, 'jam')"
    )
    return postgres


def rows(workspace, query="from t order by all"):
    return workspace.sql(query).fetchall()


def test_every_type_arrives_exactly_whatever_the_server_has_set(workspace, postgres):
    columns = ", ".join(f'"Col {i}" {value[0]}' for i, value in enumerate(VALUES))
    typed = ", ".join(f"$${value[1]}$$" for value in VALUES)
    postgres.psql(
        f"""
        create type mood as enum ('glad', 'so-so');
        create type pair as (a int, b int);
        create domain cents as numeric(9, 2);
        create table "Odd Table" ({columns});
        insert into "Odd Table" values ({typed});
        insert into "Odd Table" default values;
        alter database {postgres.name} set timezone = 'Asia/Tokyo';
        alter database {postgres.name} set datestyle = 'German';
        alter database {postgres.name} set intervalstyle = 'sql_standard';
        alter database {postgres.name} set client_encoding = 'LATIN1';
        """
    )
    workspace.load("t", postgres.url, table="Odd Table")
    table = workspace.sql("from t")
    values, nulls = table.fetchall()
    assert table.columns == [f"Col {i}" for i in range(len(VALUES))]
    assert list(zip(map(str, table.types), values, strict=True)) == [v[2:] for v in VALUES]
    assert set(nulls) == {None}


def test_times_beyond_pythons_arrive_exactly(workspace, postgres):
    select = """
        select 'infinity'::date as a, '-infinity'::timestamp as b, 'infinity'::timestamptz as c,
            '0044-03-15 BC'::date as d, '24:00'::time as e, '-1 year 2 mons -3 days 4 s'::interval
    """
    workspace.load("t", postgres.url, select=select)
    assert rows(workspace, "select columns(*)::varchar from t") == [
        (
            *("infinity", "-infinity", "infinity", "0044-03-15 (BC)", "24:00:00"),
            "-10 months -3 days 00:00:04",
        )
    ]


def test_many_batches_keep_every_row_in_order(workspace, postgres):
    select = "select i, repeat(md5(i::text), 4) as text from generate_series(0, 99999) as i"
    [report] = workspace.load("t", postgres.url, select=f"{select} -- All of them.")
    right = "select count(*) from t where i = rowid and text = repeat(md5(i::text), 4)"
    assert (report.rows, rows(workspace, right)) == (100_000, [(100_000,)])


def test_a_table_is_found_by_its_spelling_and_its_schema(workspace, postgres):
    postgres.psql(
        """
        create schema "Old";
        create view orders as select 1; create view "Orders" as select 2;
        create view "Old".orders as select 3; create view "Old"."a.b" as select 4;
        """
    )
    for name, number in {"orders": 1, "Orders": 2, "old.orders": 3, '"Old"."a.b"': 4}.items():
        workspace.load("t", postgres.url, table=name)
        assert rows(workspace) == [(number,)]
    with pytest.raises(CoveyError, match="several tables"):
        workspace.load("t", postgres.url, table="ORDERS")
    with pytest.raises(CoveyError, match=r'no table "ordrs".*Did you mean --table orders'):
        workspace.load("t", postgres.url, table="ordrs")


@pytest.mark.parametrize(
    ("type", "first", "second", "third"),
    [
        ("int8", 9, 2**53 + 1, 2**53 + 2),
        ("float8", 0.3, 0.1 + 0.2, 0.3000000000000001),
        ("numeric", 9, 10, f"10.{'0' * 40}1"),
        ("timestamptz", "2024-01-01 09:00+09", "2024-01-01 01:00Z", "2024-01-01 01:00:00.000001Z"),
        ("text", "a", "it's \\", "it's \\ {{ 1 }}"),
        ("uuid", "0" * 32, "7" + "f" * 31, "8" + "0" * 31),
    ],
)
def test_a_cursor_reads_each_row_once(pull, postgres, type, first, second, third):
    postgres.psql(f'create table a (n int, "Seen At" {type})')
    assert pull(postgres.url, "seen at") == []
    postgres.psql(f"insert into a values (2, $${second}$$), (1, $${first}$$)")
    assert pull(postgres.url, "seen at") == [1, 2]
    assert pull(postgres.url, "seen at") == [1, 2]
    postgres.psql(f"insert into a values (3, $${third}$$)")
    assert pull(postgres.url, "seen at") == [1, 2, 3]


@pytest.mark.parametrize(("value", "message"), [("null", "is NULL"), ("'infinity'", "no later")])
def test_a_cursor_that_would_lose_rows_is_refused(workspace, postgres, value, message):
    with pytest.raises(CoveyError, match=message):
        workspace.load("t", postgres.url, select=f"select {value}::date as day", cursor="day")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("alter id type text", '"id" .* was INTEGER and is now VARCHAR'),
        ("drop item", '"item" .* is gone'),
        ("add price int", '"price" .* is new'),
    ],
)
def test_a_changed_column_stops_an_append(workspace, shop, change, message):
    workspace.load("t", shop.url)
    shop.psql(f"alter table orders {change}")
    with pytest.raises(CoveyError, match=message) as refusal:
        workspace.load("t", shop.url, append=True)
    assert PASSWORD not in str(refusal.value)
    assert rows(workspace) == [(1, "tea"), (2, "jam")]


@pytest.mark.parametrize("append", [False, True])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("pg_terminate_backend(pg_backend_pid())::text", "the connection was lost"),
        ("(1 / (i - 90000))::text", "division by zero"),
    ],
)
def test_a_failure_after_many_rows_leaves_the_table(workspace, shop, append, fault, message):
    workspace.load("t", shop.url)
    select = f"""
        select i as id, case when i = 90000 then {fault} else repeat('x', 100) end as item
        from generate_series(1, 100000) as i
    """
    with pytest.raises(CoveyError, match=message) as refusal:
        workspace.load("t", shop.url, select=select, append=append)
    assert PASSWORD not in str(refusal.value)
    assert rows(workspace) == [(1, "tea"), (2, "jam")]
    assert rows(workspace, "select count(*) from covey.loads") == [(1,)]


def relay(listener, port, limit):
    """Passes one connection on to the server, and cuts it when `limit` bytes have come back."""
    with listener.accept()[0] as client, socket.create_connection(("127.0.0.1", port)) as server:
        while limit > 0:
            for side in readiness.select([client, server], [], [])[0]:
                if not (data := side.recv(65536)):
                    return
                (server if side is client else client).sendall(data)
                limit -= len(data) * (side is server)


def test_a_network_that_is_cut_without_a_word_leaves_the_table(workspace, shop):
    workspace.load("t", shop.url)
    select = "select i, repeat('x', 100) from generate_series(1, 100000) as i"
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        listener.settimeout(10)
        for _ in range(2):  # The driver reads the server's types on a connection of its own.
            pool.submit(relay, listener, shop.port, 6_000_000)
        with pytest.raises(CoveyError, match="the connection was lost"):
            workspace.load("t", replace(shop, port=listener.getsockname()[1]).url, select=select)
    assert rows(workspace) == [(1, "tea"), (2, "jam")]


@pytest.mark.parametrize(
    "select",
    ["delete from orders returning *", "select nextval('numbers')", "select 1; drop table orders"],
)
def test_a_select_does_not_write(workspace, shop, select):
    shop.psql("create sequence numbers")
    with pytest.raises(CoveyError):
        workspace.load("t", shop.url, select=select)
    assert shop.psql("select count(*), nextval('numbers') from orders") == [("2", "1")]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (PASSWORD, "hunter2", "password authentication failed"),
        (PASSWORD, "hunter2%zz", "password authentication failed"),
        (f":{PASSWORD}", "", "Set PGPASSWORD"),
        (PASSWORD, "${COVEY_UNSET}", "COVEY_UNSET"),
        ("/shop", "/gone", "does not exist"),
    ],
)
def test_a_failed_login_names_the_cause(cli, shop, monkeypatch, right, wrong, message):
    monkeypatch.delenv("PGPASSWORD", raising=False)
    outcome = cli("load", "w.duckdb", "t", shop.url.replace(right, wrong))
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err
    assert "hunter2" not in outcome.err and PASSWORD not in outcome.err
    assert not Path("w.duckdb").exists()


def test_a_missing_driver_names_its_extra(workspace, shop, monkeypatch):
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql", None)
    with pytest.raises(CoveyError, match=r"pip install 'covey\[postgres\]'"):
        workspace.load("t", shop.url)


def test_no_password_is_stored_or_printed(cli, shop, monkeypatch):
    odd = "odd@/:%41?&#horse"
    user = f"ann_{shop.name}"
    shop.psql(f"create user {user} password '{odd}'; grant select on orders to {user}")
    monkeypatch.setenv("SHOP_PASSWORD", odd)
    monkeypatch.setenv("SHOP_URL", shop.url)
    bare = shop.url.replace(f":{PASSWORD}", "")
    named = shop.url.replace(f"covey:{PASSWORD}", user + ":${SHOP_PASSWORD}")
    kept = {shop.url: bare, f"{bare}?password={PASSWORD}": bare, named: named}
    for number, (given, stored) in enumerate([*kept.items(), ("${SHOP_URL}", "${SHOP_URL}")]):
        said = [cli("load", f"{number}.duckdb", "t", given, "--table", "orders")]
        said += [cli("clusters", f"{number}.duckdb", "m", "--from", given, "--pair", "id", "item")]
        said += [cli("query", f"{number}.duckdb", "from covey.loads", "--format", "json")]
        assert [outcome.status for outcome in said] == [0, 0, 0]
        assert {load["file"] for load in json.loads(said[-1].out)} == {stored}
        assert not any("horse" in outcome.out + outcome.err for outcome in said)
        assert b"horse" not in Path(f"{number}.duckdb").read_bytes()
