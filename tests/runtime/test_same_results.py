"""Neither the optimiser nor a connection's settings change what Covey gives."""

import duckdb
import pytest

import covey
import every_kind
from covey.errors import CoveyError
from covey.kinds import NAMES
from covey.pinning import pinned, setting
from covey.server import queries
from covey.templates import folder
from support import rows

ORDERS = {"default_order": "desc", "default_null_order": "nulls_first"}
UNUSUAL = ORDERS | {
    "Calendar": "japanese",
    "TimeZone": "Pacific/Chatham",
    "arrow_output_version": "1.5",
    "arrow_large_buffer_size": True,
    "arrow_lossless_conversion": True,
    "arrow_output_list_view": True,
    "binary_as_string": True,
    "default_collation": "nocase",
    "disable_timestamptz_casts": True,
    "enable_macro_dependencies": True,
    "enable_view_dependencies": True,
    "errors_as_json": True,
    "ieee_floating_point_ops": False,
    "integer_division": True,
    "lambda_syntax": "DISABLE_SINGLE_ARROW",
    "old_implicit_casting": True,
    "order_by_non_integer_literal": True,
    "pandas_analyze_sample": 1,
    "preserve_identifier_case": False,
    "preserve_insertion_order": False,
    "produce_arrow_string_view": True,
    "python_enable_replacements": False,
    "scalar_subquery_error_on_multiple_rows": False,
}


def connect(settings, scope=""):
    connection = duckdb.connect()
    for name, value in settings.items():
        connection.execute(f"set {scope} {name} = '{value}'")
    return connection


def settings_of(connection):
    listed = connection.execute("select name, value from duckdb_settings()").fetchall()
    return dict(listed) | {name: setting(connection, name) for name in UNUSUAL}


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    """A connection with DuckDB's defaults, what its runs reported, and all that it reads."""
    with covey.connect() as workspace:
        # Tables that one thread wrote have other statistics, and so other plans, than the rest.
        workspace.sql("set threads = 1")
        reports = every_kind.play(workspace, tmp_path_factory.mktemp("usual"))
        yield workspace.connection, reports, every_kind.read(workspace.connection)


@pytest.mark.core
def test_the_comparisons_reach_every_view_macro_and_query(usual):
    _, reports, found = usual
    sql = folder("sql")
    stored = [*sql.glob("*/views/*.sql"), *sql.glob("*/macros/*.sql")]
    wanted = {f"{path.parents[1].name}/{path.stem}" for path in stored}
    wanted |= {queries._template(kind, name) for kind in NAMES for name in queries.offered(kind)}
    assert wanted - {name for (name, _), rows in found.items() if rows} == set()
    assert {kind for kind, *_ in every_kind.MODELS.values()} == set(NAMES)
    updated = {model for model, mode, *_ in reports["runs"] if mode == "incremental"}
    assert updated >= {"people", "elders", "pairs", "fraud", "bursts"}


def test_results_are_the_same_with_the_optimiser_off(usual, tmp_path):
    connection = duckdb.connect()
    connection.execute("pragma disable_optimizer")
    assert every_kind.play(covey.connect(connection), tmp_path) == usual[1]
    every_kind.assert_same(every_kind.read(connection), usual[2])


@pytest.mark.long
def test_no_setting_changes_a_result_and_each_is_left_as_it_was(usual, tmp_path):
    connection = connect(UNUSUAL, "global")
    connection.execute("create schema mine; create table mine.visits (a int); use mine")
    before = settings_of(connection)
    assert every_kind.play(covey.connect(connection), tmp_path) == usual[1]
    assert settings_of(connection) == before
    with pinned(connection):
        every_kind.assert_same(every_kind.read(connection), usual[2])


def test_views_and_macros_ignore_a_clients_default_order_and_division(usual):
    with usual[0].cursor() as client:
        for name, value in (ORDERS | {"integer_division": True}).items():
            client.execute(f"set session {name} = '{value}'")
        found = every_kind.read(client, explore=False)
    every_kind.assert_same(found, {key: usual[2][key] for key in found})


def test_every_stored_ordering_says_its_direction(usual):
    """Rows that happen not to tie or be NULL would hide a missing one from the test above."""
    stored = """
        select view_name, regexp_replace(sql, '^CREATE VIEW .*? AS ', '')
        from duckdb_views() where not internal
        union all
        select function_name, macro_definition from duckdb_functions() where not internal
    """
    trees = f"select name, json_serialize_sql(sql) from ({stored}) as stored (name, sql)"
    found = usual[0].execute(trees).fetchall()
    assert all(tree.startswith('{"error":false') for _, tree in found)
    assert {name for name, tree in found if "ORDER_DEFAULT" in tree} == set()


@pytest.mark.core
def test_excluded_lists_both_ends_of_every_refused_link(usual):
    query = usual[0].execute
    cluster = {
        (t, i): c
        for t, i, c in query("select id_type, id, cluster_id from people.members").fetchall()
    }
    ids = {
        n: (t, i) for n, t, i in query("select node, id_type, id from people._members").fetchall()
    }
    partners = {}
    for link in query("select low, high from people._links").fetchall():
        ends = [ids[node] for node in link if node in ids]
        if len({cluster[end] for end in ends}) == 2:
            for here, there in (ends, ends[::-1]):
                partners.setdefault(here, set()).add(there)
    found = query("select id_type, id, link_count from people.excluded where reason = 'unique'")
    assert len(partners) > 500
    assert sorted(found.fetchall()) == sorted((*end, len(far)) for end, far in partners.items())


@pytest.mark.core
def test_excluded_is_whole_where_the_optimiser_once_lost_rows(usual):
    assert len(usual[0].execute("from unlucky.excluded").fetchall()) == 1329


@pytest.mark.parametrize("scope", ["session", "global"])
def test_settings_are_put_back_after_an_error(scope):
    connection = connect(UNUSUAL, scope)
    workspace, before = covey.connect(connection), settings_of(connection)
    caps = {"memory": "1GB", "threads": 1}
    with pytest.raises(CoveyError, match=r"changed: Could not convert"):
        workspace.clusters("p", "select 1 a, cast('x' || range as int) b from range(1)", **caps)
    assert settings_of(connection) == before
    connection.execute("begin")
    with pytest.raises(CoveyError, match="inside a transaction"):
        workspace.clusters("p", "select 1 a, 2 b", **caps)
    connection.execute("rollback")
    assert settings_of(connection) == before
    connection.execute("set global default_order = 'asc'")
    assert setting(connection, "default_order") == {"session": "DESC", "global": "ASC"}[scope]


def test_a_sources_select_sees_the_pinned_settings():
    workspace = covey.connect(connect(UNUSUAL))
    workspace.sql("create schema mine; create table mine.t as select 3 as n; use mine")
    workspace.clusters("p", "select n / 2 a, timestamptz '2025-01-01 23:00:00Z'::date b from t")
    assert sorted(rows(workspace, "select id from p.members")) == [("1.5",), ("2025-01-01",)]


@pytest.mark.core
def test_a_locked_configuration_is_refused_only_where_it_matters():
    harmless = covey.connect(connect({"TimeZone": "Asia/Tokyo", "lock_configuration": True}))
    assert harmless.clusters("p", "select 1 a, 2 b").mode == "full"
    locked = connect({"default_order": "desc", "lock_configuration": True})
    with pytest.raises(CoveyError, match=r"needs default_order = .* allowed_configs"):
        covey.connect(locked)
    allowed = connect({"default_order": "desc"})
    if not allowed.execute("from duckdb_settings() where name = 'allowed_configs'").fetchall():
        return  # DuckDB 1.5.0 lacks it.
    allowed.execute("set allowed_configs = ['default_order']; set lock_configuration = true")
    assert covey.connect(allowed).clusters("p", "select 1 a, 2 b").mode == "full"
