"""The example project under dbt, with a few awkward models added. Run with `make test-dbt`."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest

import covey

EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "dbt"
KEYS = 'keys=["email", "card"]'


def python_model(arguments, result="members", config='materialized="table"'):
    return (
        "from covey.dbt import build\n"
        "def model(dbt, session):\n"
        f"    dbt.config({config})\n"
        f'    return build(dbt, session, {arguments})["{result}"]\n'
    )


MORE_MODELS = {
    "order.sql": "{{ config(materialized='view', schema='staging', alias='Order lines') }} "
    "select * from {{ ref('orders') }}",
    # It has the database's name, is in a custom schema, and reads a view.
    "shop.py": python_model(
        f'"clusters", dbt.ref("order"), {KEYS}', config='schema="marts", tags=["daily"]'
    ),
    # It has its schema's name. Its source is made by a hook, in dbt's transaction.
    "main.py": python_model(
        '"clusters", "hooked", nodes=dbt.ref("raw_orders")',
        config='pre_hook="create table hooked as select 1 as a, 2 as b"',
    ),
    "large.py": python_model(
        f'"clusters", dbt.ref("orders").filter("amount >= 40"), name="big_spenders", {KEYS}',
        config='tags=["daily"]',
    ),
    "warns.py": python_model(
        """"rings", "select * from (values ('a'), (null)) t(card)", keys=["card"]""", "rings"
    ),
    "typo.py": python_model('"clusters", dbt.ref("orders"), keys=["emial", "card"]'),
    "spaced.py": python_model('"clusters", "select 1, 2"', config='alias="two words"'),
}
DAILY = ["--select", "+spending", "person_sizes", "fraud", "+tag:daily"]


@dataclass
class Invocation:
    errors: dict  # Each failed model's message.
    log: list  # Each line's level and text.
    tables: dict  # The rows of each table, afterwards.


def invoke(project, *arguments):
    from dbt.cli.main import dbtRunner

    events = []
    folders = ["--project-dir", str(project), "--profiles-dir", str(project)]
    outcome = dbtRunner(callbacks=[events.append]).invoke([*arguments, *folders, "--no-write-json"])
    assert outcome.exception is None
    queries = {
        "models": "select name, source from covey.models",
        "runs": "select run_id, model, mode from covey.runs",
        "emails": "select id, cluster_id from people where id_type = 'email'",
        "spending": "from spending",
        "person_sizes": "from person_sizes",
        "fraud": "select ring_id, size, decision from fraud",
        "shop": "select id, cluster_id from main_marts.shop where id_type = 'email'",
        "main": "select count(*), count(distinct cluster_id) from main.main",
        "large": "select id from large where id_type = 'card'",
    }
    with duckdb.connect(project / "shop.duckdb") as connection:
        tables = {name: sorted(connection.sql(sql).fetchall()) for name, sql in queries.items()}
    return Invocation(
        {run.node.name: run.message for run in outcome.result if run.status == "error"},
        [(event.info.level, event.info.msg) for event in events],
        tables,
    )


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Four invocations of dbt, which the tests share because each takes seconds."""
    project = tmp_path_factory.mktemp("dbt") / "shop"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DO_NOT_TRACK", "1")
        pytest.importorskip("dbt.adapters.duckdb", reason="dbt is tested by make test-dbt")
        shutil.copytree(EXAMPLE, project, ignore=shutil.ignore_patterns("*.duckdb", "target"))
        patch.chdir(project)
        for name, text in MORE_MODELS.items():
            (project / "models" / name).write_text(text)
        days = {"first": invoke(project, "build")}

        # In a first build, card0 would make this new person number 1.
        with (project / "seeds" / "raw_orders.csv").open("a") as seed:
            seed.write("9,2025-03-05 09:00:00,abe@example.com,card0,45\n")
            seed.write("10,2025-03-05 10:00:00,raj@example.com,card5,5\n")
        days["second"] = invoke(project, "build", *DAILY)

        days["empty"] = invoke(project, "run", "--empty", "--select", "orders", "people")

        with (project / "profiles.yml").open("a") as profile:
            profile.write("      disable_transactions: true\n")
        days["full refresh"] = invoke(project, "build", "--full-refresh", *DAILY)
    return days


def runs_between(before, after):
    return {model: mode for _, model, mode in {*after.tables["runs"]} - {*before.tables["runs"]}}


@pytest.mark.dbt
class TestProject:
    def test_later_models_read_the_results(self, days):
        tables = days["first"].tables
        assert tables["spending"] == [(1, 3, 65), (2, 2, 65), (3, 1, 80), (4, 1, 25), (5, 1, 40)]
        assert tables["person_sizes"] == [(1, 4), (2, 2), (3, 2), (4, 2), (5, 2)]
        assert [ring for ring in tables["fraud"] if ring[2] == "review"] == [(1, 3, "review")]

    def test_a_ref_is_read_in_place_and_another_relation_is_copied(self, days):
        sources = dict(days["first"].tables["models"])
        assert sources["main__people"] == sources["main__fraud"] == "orders"
        assert sources["main_marts__shop"] == '"main_staging"."Order lines"'
        assert sources["big_spenders"] == "big_spenders_input"
        assert days["second"].tables["large"] == [("card0",), ("card3",), ("card4",), ("card6",)]

    def test_models_on_four_threads_each_get_a_run_of_their_own(self, days):
        assert [run_id for run_id, _, _ in days["first"].tables["runs"]] == [1, 2, 3, 4, 5, 6]

    def test_a_model_sees_what_its_hook_wrote(self, days):
        assert days["first"].tables["main"] == [(8, 7)]  # Eight nodes, with 1 and 2 linked.

    def test_a_second_run_is_incremental_and_keeps_the_ids(self, days):
        first, second = days["first"], days["second"]
        assert second.errors == {}
        modes = runs_between(first, second)
        assert {modes[name] for name in ("main__people", "main__fraud", "main_marts__shop")} == {
            "incremental"
        }
        expected = dict(first.tables["emails"]) | {"abe@example.com": 6, "raj@example.com": 4}
        assert dict(second.tables["emails"]) == dict(second.tables["shop"]) == expected
        assert second.tables["spending"][3:] == [(4, 3, 70), (6, 1, 45)]

    def test_an_empty_run_is_refused(self, days):
        assert "--exclude people+" in days["empty"].errors["people"]
        assert runs_between(days["second"], days["empty"]) == {}

    def test_a_full_refresh_of_the_same_rows_changes_nothing(self, days):
        assert days["full refresh"].errors == {}
        assert days["full refresh"].tables == days["second"].tables
        assert any(
            text.startswith("main__people: 5 clusters") and "fresh" in text
            for _, text in days["full refresh"].log
        )

    def test_a_mistake_fails_its_model_alone_and_says_why(self, days):
        errors = days["first"].errors
        assert errors.keys() == {"typo", "spaced"}
        assert 'orders has no column "emial"' in errors["typo"].strip().splitlines()[-1]
        assert "workspace.py" not in errors["typo"]
        assert 'name="people"' in errors["spaced"]

    def test_warnings_reach_the_log(self, days):
        warnings = [text for level, text in days["first"].log if level == "warn"]
        assert any("main__warns: 1 record" in text for text in warnings), warnings


def test_a_connection_to_a_database_called_covey_is_refused(tmp_path):
    """A dbt profile with `path: covey.duckdb` gives such a connection."""
    with duckdb.connect(tmp_path / "covey.duckdb") as connection:
        with pytest.raises(covey.CoveyError, match="Rename the file"):
            covey.connect(connection)
        assert connection.sql("from duckdb_tables()").fetchall() == []
