"""The fingerprint sees every change of value, and keeps the hashes of 1.0.0 where those did."""

import duckdb
import pytest

from covey.catalog import fingerprints
from covey.engines.duckdb import DuckDBEngine
from covey.templates import Sql
from support import rows

pytestmark = pytest.mark.core

HIGH = 2**64
# DuckDB's hash lets a change to a text's 8th byte cancel one to its 16th.
TEXTS = [f"'abcdefg{one}abcdefg{other}'" for one in "0123456789@P`p" for other in "0123456789@P`p"]
DIFFERENT = {
    "varchar": ["''", "' '", "chr(0)", "'a'", "'a' || chr(0)", "'NULL'", *TEXTS],
    "varchar collate nocase": ["'bob'", "'BOB'", "'Bob'"],
    "varchar collate noaccent": ["'e'", "'é'"],
    "varchar collate nfc": ["'é'", "'e' || chr(769)"],
    "varchar collate de": ["'é'", "'e' || chr(769)", "'a'", "'a' || chr(1)"],
    "blob": ["''", *TEXTS],
    "json": [f"to_json({text[:1]}{text[2:]})" for text in TEXTS],
    "bigint": [0, 1, -1, 2**32, 2**32 + 1, 2**63 - 1],
    "hugeint": [0, 1, HIGH, HIGH + 1, 2 * HIGH + 1, HIGH + 2, 2 * HIGH + 2, -1],
    "uhugeint": [0, 1, HIGH, HIGH + 1],
    "bignum": [0, 1, HIGH, HIGH + 1],
    "decimal(18, 2)": [0, 0.01, 1],
    "decimal(38, 0)": [0, 1, HIGH, HIGH + 1],
    "uuid": [f"'{a:016x}{b:016x}'" for a in (1, 2, 2**63 + 1, 2**63 + 2) for b in (1, 2)],
    "double": ["'0.0'", "'-0.0'", "'nan'", "'inf'", "'-inf'", "'5e-324'"],
    "float": ["'0.0'", "'-0.0'", "'nan'"],
    "boolean": ["true", "false"],
    "interval": ["'1 month'", "'30 days'", "'720 hours'", "'0 days'", "'1 month 1 day'"],
    "timetz": ["'10:00:00+01'", "'09:00:00+00'"],
    "timestamp_ns": ["'2025-01-01 00:00:00.000000001'", "'2025-01-01'"],
    "bit": ["'0'", "'00'", "'1'"],
    "enum('a', 'A')": ["'a'", "'A'"],
    "bigint[]": ["[]", "[null]", "[0]", "[0, 0]", "[1, 2]", "[2, 1]"],
    "double[]": ["['0.0']", "['-0.0']"],
    "hugeint[]": [[1], [HIGH]],
    "varchar[]": ["['a, b']", "['a', 'b']", "['NULL']", "[null]", *(f"['a', {t}]" for t in TEXTS)],
    "bigint[][]": ["[[1], [2]]", "[[1, 2]]", "[[1, 2], []]"],
    "struct(a int, b int)": ["(1, 2)", "(2, 1)", "(1, null)", "(null, 1)", "(null, null)"],
    "map(int, int)": ["map {}", "map {1: 2}", "map {2: 1}"],
    "union(a int, b varchar)": ["union_value(a := 1)", "union_value(b := '1')"],
}


def take(connection, select):
    engine = DuckDBEngine(connection)
    return fingerprints.take(engine, Sql(f"({select})"), engine.describe(Sql(select)))[0]


@pytest.mark.parametrize("column_type", DIFFERENT)
def test_each_value_has_its_own_fingerprint(column_type):
    values = [*DIFFERENT[column_type], "null"]
    connection = duckdb.connect()
    connection.execute(f"create table t (place int, v {column_type})")
    plain = column_type.partition(" collate")[0]
    listed = ", ".join(f"({n}, cast({v} as {plain}))" for n, v in enumerate(values))
    connection.execute(f"insert into t values {listed}")
    found = {
        take(connection, f"select v from t where place = {n}").digest for n in range(len(values))
    }
    assert len(found) == len(values)


@pytest.mark.parametrize("values", [("0", "1", "null"), ("''", "'a'", "null"), ("'0'", "'-0'")])
def test_values_that_move_between_columns_or_rows_are_seen(values):
    connection, found = duckdb.connect(), []
    sort = {"0": "bigint", "''": "varchar", "'0'": "double"}[values[0]]
    pairs = [f"(cast({a} as {sort}), cast({b} as {sort}))" for a in values for b in values]
    for place, one in enumerate(pairs):
        found += [take(connection, f"values {one}, {other}").digest for other in pairs[place:]]
    assert len(set(found)) == len(found)


@pytest.mark.parametrize("nest", ["[{}]", "struct_pack(a := {})"])
def test_a_collation_inside_a_list_or_struct_hides_nothing(nest):
    connection = duckdb.connect()
    values = [nest.format(f"'{name}' collate nocase") for name in ("bob", "BOB")]
    assert len({take(connection, f"select {value} as v").digest for value in values}) == 2


def test_columns_that_trade_names_are_seen():
    connection = duckdb.connect()
    assert not take(connection, "select 1 a, 2 b").same_rows(take(connection, "select 1 b, 2 a"))


def test_common_types_keep_the_hashes_of_the_first_release():
    connection = duckdb.connect()
    select = "select 7 a, 'Ann' b, 0.5::double c, date '2025-01-01' d, [1] e, 1.5 f"
    formula = "hash(hash(a, b, c, d, e, f, '....' || b, '....' || e::varchar)) >> 1"
    [(digest,)] = connection.execute(f"select {formula} from ({select})").fetchall()
    found = take(connection, select)
    assert (found.digest, found.hashing) == (str(digest), f"duckdb {duckdb.__version__}")


def test_a_model_with_older_hashes_is_rebuilt_once_and_keeps_its_ids(workspace):
    workspace.sql("create table t as select 5::hugeint a, 6::hugeint b union all select 8, 9")
    workspace.clusters("p", "t")
    workspace.sql("insert into t values (1, 2)")
    workspace.refresh()
    before = rows(workspace, "select id, cluster_id from p.members order by id")
    workspace.sql("update covey.models set fingerprint = replace(fingerprint, ' with text', '')")
    [build] = workspace.refresh()
    assert (build.mode, "another engine or version" in build.reason) == ("full", True)
    assert rows(workspace, "select id, cluster_id from p.members order by id") == before
    assert workspace.refresh()[0].mode == "fresh"
