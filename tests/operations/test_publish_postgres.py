"""Publications in a real PostgreSQL, as its own client reads them."""

import random
import subprocess
import threading
from contextlib import contextmanager

import pyarrow as pa
import pytest

import covey
from covey.demo import build_demo
from covey.errors import CoveyError
from covey.operations.publish import postgres_schema, to_postgres
from covey.runtime import definitions
from postgres import PASSWORD, programs
from source_columns import COLUMNS, add_extras, every_type
from support import insert, make_table, rows

SIZES = "select size from people_clusters order by size"
TABLES = "select tablename from pg_tables where schemaname = 'public' order by 1"


@pytest.fixture
def shop(tmp_path):
    with covey.connect(tmp_path / "shop.duckdb") as workspace:
        make_table(workspace, "pairs", "a bigint, b bigint", [(1, 2), (2, 3), (7, 8)])
        workspace.clusters("people", "pairs")
        yield workspace


def grow(shop, *pairs):
    insert(shop, "pairs", pairs)
    shop.refresh()


def column(postgres, query):
    return [value for (value,) in postgres.psql(query)]


def dump(postgres):
    """All that the database holds."""
    text = subprocess.check_output([programs() / "pg_dump", postgres.url], text=True)
    return [line for line in text.splitlines() if "restrict " not in line]  # A random key.


@contextmanager
def refused(postgres, cause):
    before = dump(postgres)
    with pytest.raises(CoveyError, match=cause) as caught:
        yield
    assert PASSWORD not in repr(caught.value.args)
    assert dump(postgres) == before


@contextmanager
def session(postgres, isolation="read committed"):
    """Gives a function that asks for one value, always in the same transaction."""
    command = [programs() / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", postgres.url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as client:

        def ask(query):
            print(f"{query};", file=client.stdin, flush=True)
            return client.stdout.readline().strip()

        ask(f"begin isolation level {isolation}; set statement_timeout = '20s'; select 1")
        yield ask


def after_each_table(monkeypatch, action):
    replace_rows = postgres_schema.Schema.replace_rows

    def then_act(*arguments):
        replace_rows(*arguments)
        action()

    monkeypatch.setattr(postgres_schema.Schema, "replace_rows", then_act)


def test_every_result_of_every_kind_arrives_with_its_comments(workspace, postgres, tmp_path):
    build_demo(workspace, 1)
    publication = workspace.publish(postgres.url, with_rows=True)
    kinds = dict(rows(workspace, "select name, kind from covey.models"))
    assert publication.written == sorted(kinds)
    public = """
        select table_schema, table_name from information_schema.tables
        where table_schema not in ('main', 'covey') and table_name[1] <> '_'
    """
    listed = postgres.psql("select model, result, row_count from covey_published")
    assert {row[:2] for row in listed} == set(rows(workspace, public))
    for model, result, count in listed:
        table, file = f"{model}_{result}", tmp_path / "table.csv"
        postgres.psql(f"\\copy {table} to '{file}' csv header")
        workspace.sql(f"create or replace temp table back as from {model}.{result} limit 0")
        workspace.sql(
            f"copy back from '{file}' (header, auto_detect false, allow_quoted_nulls false)"
        )
        digest = "select count(*), sum(hash(t)) from {} as t"
        expected = rows(workspace, digest.format(f"{model}.{result}"))
        assert rows(workspace, digest.format("back")) == expected
        assert int(count) == expected[0][0]
        assert column(postgres, f"select obj_description('{table}'::regclass)") == [
            definitions.results(kinds[model])[result]["comment"]
        ]
        assert postgres.psql(
            f"select attname, col_description(attrelid, attnum) from pg_attribute "
            f"where attrelid = '{table}'::regclass and attnum > 0 order by attnum"
        ) == rows(
            workspace,
            f"select column_name, comment from duckdb_columns() "
            f"where schema_name = '{model}' and table_name = '{result}' order by column_index",
        )


def test_the_ids_have_one_index_each_however_long_they_are(shop, postgres):
    long_id = random.Random(1).randbytes(5000).hex()
    shop.clusters("long", f"select 'a' as a, '{long_id}' as b")
    shop.publish(postgres.url)
    grow(shop, (3, 7))
    shop.publish(postgres.url)
    indexes = "select split_part(indexdef, 'USING ', 2) from pg_indexes where tablename = '{}'"
    assert sorted(column(postgres, indexes.format("people_members"))) == [
        "btree (cluster_id)",
        "btree (id)",
    ]
    assert "hash (id)" in column(postgres, indexes.format("long_members"))


@pytest.mark.core
def test_source_columns_of_any_type_keep_their_values(shop, postgres, monkeypatch):
    add_extras(shop, monkeypatch, every_type())
    for setting in ("standard_conforming_strings = off", "timezone = 'Asia/Tokyo'"):
        postgres.psql(f"alter database {postgres.name} set {setting}")
    shop.sql("set timezone = 'America/Lima'")
    shop.publish(postgres.url, with_rows=True)
    found = postgres.psql("set timezone = 'UTC'; select * from people_extras order by 1")
    assert found[0] == ("1", *(text for _, _, text in COLUMNS.values()))
    nulls = "select num_nonnulls(variadic array(select value from jsonb_each_text(to_jsonb(t))))"
    assert column(postgres, f"{nulls} from people_extras as t where cluster_id = 2") == ["1"]
    assert postgres.psql(
        "select attname, format_type(atttypid, atttypmod) from pg_attribute "
        "where attrelid = 'people_extras'::regclass and attnum > 1 order by attnum"
    ) == [(name, type) for name, (_, type, _) in COLUMNS.items()]


def test_any_text_stays_itself_in_columns_arrays_and_json(shop, postgres, monkeypatch):
    chance = random.Random(7)
    pieces = [*"\\\"'{}[],: \t\n\r$%é🙂", "NULL", "null", "\\N", "\\."]
    texts = ["".join(chance.choices(pieces, k=chance.randrange(6))) for _ in range(300)]
    make_table(shop, "texts", "n integer, t varchar", list(enumerate(texts)))
    add_extras(shop, monkeypatch, "select *, [t] as l, {'f': [t]} as s, map {t: t} as m from texts")
    monkeypatch.setattr(to_postgres, "_BATCH_ROWS", 7)
    shop.publish(postgres.url, with_rows=True)
    found = postgres.psql(
        "select t, l[1], s -> 'f' ->> 0, m ->> t, n from people_extras order by n"
    )
    assert found == [(text, text, text, text, str(n)) for n, text in enumerate(texts)]


def test_source_columns_are_there_only_while_they_are_asked_for(shop, postgres, monkeypatch):
    add_extras(shop, monkeypatch, "select 1 as cluster_id, 'ann' as name")
    assert "people.extras" in shop.publish(postgres.url).withheld
    assert "people_extras" not in column(postgres, TABLES)
    shop.publish(postgres.url, with_rows=True)
    shop.sql("update extra_rows set name = 'bob'")  # There is no new run.
    assert shop.publish(postgres.url, with_rows=True).written == ["people"]
    assert column(postgres, "select name from people_extras") == ["bob"]
    assert shop.publish(postgres.url).written == ["people"]
    assert "people_extras" not in column(postgres, TABLES)


def test_only_what_changed_is_written_again(shop, postgres):
    shop.clusters("Fixed", "select 1 as a, 2 as b")
    assert shop.publish(postgres.url).written == ["Fixed", "people"]
    writers = "select distinct xmin::text from fixed_members"
    first = postgres.psql(writers)
    assert shop.publish(postgres.url).unchanged == ["Fixed", "people"]
    grow(shop, (3, 7))
    assert shop.publish(postgres.url).written == ["people"]
    assert column(postgres, SIZES) == ["5"]
    assert postgres.psql(writers) == first
    for damage in ("truncate {}", "drop table {}", "alter table {} drop column size"):
        postgres.psql(damage.format("people_clusters"))
        assert shop.publish(postgres.url).written == ["people"]
        assert column(postgres, SIZES) == ["5"]
    shop.drop("Fixed")
    assert shop.publish(postgres.url).removed == ["Fixed"]
    assert not any("fixed" in line.lower() for line in dump(postgres))


def test_readers_see_the_old_rows_or_the_new_and_never_wait(shop, postgres, monkeypatch):
    shop.publish(postgres.url)
    grow(shop, (8, 9), (20, 21))
    counts = "select (select count(*) from people_members), (select sum(size) from people_clusters)"
    with session(postgres, "repeatable read") as earlier, session(postgres) as busy:
        seen = []
        after_each_table(monkeypatch, lambda: seen.append(busy(counts)))
        shop.publish(postgres.url)
        assert set(seen) == {"5|5"}
        assert busy(counts) == "8|8"
        assert earlier(counts) == "5|5"  # After a TRUNCATE, it would see no rows.


def test_a_users_view_and_grant_survive_new_rows_and_new_columns(shop, postgres):
    shop.publish(postgres.url)
    postgres.psql(
        "create view mine as select * from people_links; grant select on people_links to public"
    )
    shop.clusters("people", "select a, b, 0.5 as p from pairs where a < 7", score="p")
    shop.publish(postgres.url)
    assert column(postgres, "select id_a from mine order by 1") == ["1", "2"]
    assert column(postgres, "select distinct score from people_links") == ["0.5"]
    assert "GRANT SELECT ON TABLE public.people_links TO PUBLIC;" in dump(postgres)
    shop.drop("people")
    with refused(postgres, "people_links is no longer published.*a view reads it: mine"):
        shop.publish(postgres.url)
    postgres.psql("alter table people_links rename to kept")
    shop.publish(postgres.url)
    assert column(postgres, TABLES) == ["covey_published", "kept"]


def test_a_changed_column_is_refused_with_the_statements_that_mend_it(shop, postgres):
    shop.publish(postgres.url)
    postgres.psql("alter table people_members add column note text")
    with refused(postgres, '"note" is text in people_members, but there is no such column'):
        shop.publish(postgres.url)
    shop.clusters("people", "select 'u' || a as a, 'u' || b as b from pairs")
    with refused(postgres, '"base_id" is bigint in people_clusters, but it is text'):
        shop.publish(postgres.url)
    with pytest.raises(CoveyError) as caught:
        shop.publish(postgres.url)
    postgres.psql(str(caught.value).partition("\n")[2])
    shop.publish(postgres.url)
    assert column(postgres, "select max(id) from people_members") == ["u8"]


@pytest.mark.parametrize("name", ["people_members", "covey_published"])
@pytest.mark.parametrize("published_before", [False, True])
def test_a_users_table_is_never_written(shop, postgres, name, published_before):
    if published_before:
        shop.publish(postgres.url)
    postgres.psql(f"drop table if exists {name}; create table {name} as select 1 as id")
    with refused(postgres, f"public.{name} exists, and Covey did not publish it"):
        shop.publish(postgres.url)


def test_a_restored_backup_is_still_coveys(shop, postgres):
    shop.publish(postgres.url)
    restored, script = postgres.new(), "\n".join(dump(postgres)).encode()
    subprocess.run([programs() / "psql", "-Xq", restored.url], input=script, capture_output=True)
    assert shop.publish(restored.url).unchanged == ["people"]


def test_workspaces_share_a_schema_but_not_a_table(shop, postgres, tmp_path):
    shop.publish(postgres.url)
    with covey.connect(tmp_path / "other.duckdb") as other:
        other.clusters("others", "select 1 as a, 2 as b")
        assert other.publish(postgres.url).removed == []
        assert column(postgres, SIZES) == ["2", "3"]
        other.clusters("people", "select 1 as a, 2 as b")
        with refused(postgres, "Give each workspace its own schema"):
            other.publish(postgres.url)
        shop.close()
        (tmp_path / "shop.duckdb").unlink()
        assert other.publish(postgres.url).written == ["people"]


def test_a_publication_waits_for_one_that_is_under_way(postgres, monkeypatch):
    outcomes = []

    def publish(last):
        with covey.connect() as workspace:
            workspace.clusters("people", f"select 0 as a, range as b from range(1, {last})")
            outcomes.append(workspace.publish(postgres.url, schema="bi").written)

    second = threading.Thread(target=publish, args=[9])

    def start_the_second():
        if second.ident is None:
            second.start()
            while second.is_alive() and not postgres.psql(
                "select 1 from pg_locks where not granted"
            ):
                second.join(0.05)

    after_each_table(monkeypatch, start_the_second)
    publish(4)
    second.join()
    assert outcomes == [["people"], ["people"]]
    assert column(postgres, "select size from bi.people_clusters") == ["9"]


@pytest.mark.parametrize("moment", ["while rows are sent", "between tables"])
def test_a_dropped_connection_changes_nothing(shop, postgres, monkeypatch, moment):
    shop.publish(postgres.url)
    grow(shop, (3, 7))

    def disconnect():
        postgres.psql(
            "select pg_terminate_backend(pid, 5000) from pg_stat_activity "
            "where datname = current_database() and pid <> pg_backend_pid()"
        )

    def stage(schema, table, batches, stage=postgres_schema.Schema.stage):
        def interrupted():
            for batch in batches:
                yield batch
                disconnect()
                yield batch

        return stage(
            schema, table, pa.RecordBatchReader.from_batches(batches.schema, interrupted())
        )

    if moment == "between tables":
        after_each_table(monkeypatch, disconnect)
    else:
        monkeypatch.setattr(postgres_schema.Schema, "stage", stage)
    with refused(postgres, "Nothing was published.*the connection was lost"):
        shop.publish(postgres.url)
    monkeypatch.undo()
    shop.publish(postgres.url)
    assert column(postgres, SIZES) == ["5"]


def test_a_table_that_stays_locked_is_given_up_on(shop, postgres, monkeypatch):
    shop.publish(postgres.url)
    shop.drop("people")
    monkeypatch.setattr(postgres_schema, "LOCK_SECONDS", 1)
    with session(postgres) as reader:
        reader("select count(*) from people_members")
        with refused(postgres, "Another session kept a table locked"):
            shop.publish(postgres.url)


@pytest.mark.parametrize(
    ("select", "cause"),
    [
        ("select 'a' || chr(0) as note", "people_extras, line 1, column note.*NUL character"),
        (
            f"select 1 as {'é' * 32}",
            "names have 1 to 63 bytes. Rename that column of people.extras",
        ),
        ("select 1 as xmin", '[0-9]: column name "xmin" conflicts with a system column name$'),
    ],
)
def test_what_postgres_cannot_hold_is_refused(shop, postgres, monkeypatch, select, cause):
    add_extras(shop, monkeypatch, select)
    with refused(postgres, cause):
        shop.publish(postgres.url, with_rows=True)


def test_names_that_would_be_cut_short_or_be_the_same_are_refused(shop, postgres):
    shop.clusters("p" * 60, "pairs")
    with refused(postgres, "Give the model a shorter name"):
        shop.publish(postgres.url)
    shop.drop("p" * 60)
    for name in ("t", "t_distinct"):
        shop.topics(
            name, "select range // 3 as s, range % 3 as t from range(90)", sets=["s"], tag="t"
        )
    with refused(postgres, "would both be the table t_distinct_topics"):
        shop.publish(postgres.url)


def test_the_command_line_never_shows_the_password(cli, fixtures, postgres, monkeypatch):
    cli("clusters", "shop.duckdb", "people", "--from", fixtures / "clusters" / "letters.csv")
    shown = postgres.url.replace(f":{PASSWORD}", "")
    outcome = cli("publish", "shop.duckdb", postgres.url, "--schema", 'It\'s "BI"')
    assert outcome.out.endswith(f'The tables are in the schema It\'s "BI" of {shown}\n')
    monkeypatch.setenv("WAREHOUSE", postgres.url)
    cli("query", "shop.duckdb", "insert into people_input values ('A', 'J')")
    outcome = cli("refresh", "shop.duckdb", "--publish", "${WAREHOUSE}", "--quiet")
    assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
    assert column(postgres, SIZES) == ["14"]
    mistakes = {
        "password authentication failed": [postgres.url.replace(PASSWORD, f"{PASSWORD}@x")],
        "--path-prefix is for a folder": [postgres.url, "--path-prefix", "/mnt"],
        "--schema is for PostgreSQL": ["bi", "--schema", "bi"],
        "starts with postgresql://": [postgres.url.replace("postgresql", "mysql")],
        "Choose another --schema": [postgres.url, "--schema", ""],
    }
    for cause, arguments in mistakes.items():
        outcome = cli("publish", "shop.duckdb", *arguments)
        assert (outcome.status, cause in outcome.err) == (2, True)
        assert PASSWORD not in outcome.out + outcome.err
