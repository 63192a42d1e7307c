import pytest

import covey
from covey.demo import PROJECT, build_demo
from covey.demo.rings import CAFE_IP
from covey.runtime.definitions import contents
from support import rows, value


@pytest.fixture(scope="module")
def shop():
    with covey.connect() as workspace:
        yield workspace, build_demo(workspace, seed=1)


def test_each_kind_is_built_and_each_query_to_try_has_an_answer(shop):
    workspace, examples = shop
    assert value(workspace, "select count(distinct kind) from covey.models") == 5
    for example in examples:
        for query in [*example.queries.values(), example.build.summary.query]:
            assert rows(workspace, query), query


def test_the_planted_rings_are_caught_and_the_cafe_ties_nobody(shop):
    workspace, _ = shop
    flagged = "select decision, size from fraud.rings where decision <> 'allow' order by size"
    assert rows(workspace, flagged) == [("review", 6), ("review", 9), ("review", 12), ("halt", 20)]
    guests = f"from orders join fraud.records on order_id = record_id where ip = '{CAFE_IP}'"
    assert rows(workspace, f"select count(*), count(distinct ring_id) {guests}") == [(100, 100)]


def test_every_result_and_column_has_a_comment(shop):
    workspace, examples = shop
    for example in examples:
        model = example.build.model
        public = [
            name for name in contents(workspace.connection, model, macros=False) if name[0] != "_"
        ]
        described = f"""
            select table_name from information_schema.tables
            where table_schema = '{model}' and table_comment is not null
            except
            select table_name from duckdb_columns()
            where schema_name = '{model}' and comment is null
        """
        assert sorted(name for (name,) in rows(workspace, described)) == sorted(public)


def test_the_demo_keeps_out_of_a_users_workspace(workspace):
    workspace.sql("create table orders as select 1 as mine")
    with pytest.raises(covey.CoveyError, match="your own data"):
        build_demo(workspace, seed=1)
    assert rows(workspace, "from orders") == [(1,)]


def test_the_demo_builds_from_a_project_file_that_the_user_may_change(cli, tmp_path):
    (tmp_path / "demo-project").mkdir()
    project = tmp_path / "demo-project" / "covey.toml"
    text = PROJECT.read_text("utf-8").replace("WORKSPACE", "../demo.duckdb")
    project.write_text(text[: text.index("# Which circles")].replace(">= 20", ">= 21"), "utf-8")
    first = cli("demo").out
    assert "0 to halt" in first
    assert "covey apply demo-project/covey.toml" in first
    assert cli("demo").out == first
    project.write_text(project.read_text("utf-8").replace(">= 21", ">= 20"), "utf-8")
    assert "1 to halt" in cli("apply", project).out
