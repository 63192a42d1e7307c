"""The macros of a folder publication, against the answers of the workspace's own."""

import duckdb
import pytest

import covey
import every_kind
from covey.catalog import records
from covey.kinds import NAMES
from covey.runtime import definitions
from support import insert, make_table, rows


def reading(folder):
    return duckdb.connect(folder / "catalog.duckdb", read_only=True)


def answers(connection, calls):
    return {call: sorted(rows(connection, call), key=repr) for call in calls}


@pytest.mark.core
@pytest.mark.long
def test_every_macro_of_every_kind_answers_as_in_the_workspace(workspace, tmp_path):
    every_kind.play(workspace, tmp_path)
    calls = {
        call: f"{model.kind}/{name}"
        for model in records.models(workspace.connection)
        for name, named in every_kind.macro_calls(workspace.connection, model).items()
        for call in named
    }
    expected = answers(workspace, calls)
    every_macro = {f"{kind}/{name}" for kind in NAMES for name in definitions.macro_names(kind)}
    assert {macro for call, macro in calls.items() if expected[call]} == every_macro
    with reading(tmp_path / "published") as reader:
        for table in ("edges", "baskets"):  # Some macros take a table of the caller's.
            reader.register(table, workspace.sql(f"from main.{table}").to_arrow_table())
        every_kind.assert_same(answers(reader, calls), expected)
    assert list((tmp_path / "published").glob("[!.]*/_*")) == []


def test_a_connected_readers_macros_follow_a_refresh(workspace, tmp_path):
    make_table(workspace, "roads", "a int, b int, km int", [(n, n + 1, 2) for n in range(30)])
    workspace.distances("city", "roads", length="km", sketch_size=2)
    workspace.sql("""
        create table baskets as
        select range // 4 as basket, (range // 4 % 5) * 4 + hash(range) % 6 as item from range(4000)
    """)
    workspace.topics("aisles", "baskets", sets=["basket"], tag="item")
    calls = ["from city.distance(3, 25)", "from aisles.recommend([1, 2])"]
    workspace.publish(tmp_path)
    with reading(tmp_path) as reader:
        before = answers(reader, calls)
        states = [model.state for model in records.models(workspace.connection)]
        insert(workspace, "roads", [(3, 25, 9)])
        workspace.sql(
            "insert into baskets select 5000 + range // 3, hash(range) % 9 from range(900)"
        )
        workspace.refresh()
        aisles, city = (model.state for model in records.models(workspace.connection))
        assert aisles["ranking"] != states[0]["ranking"] and city["longest"] == 9
        assert not workspace.publish(tmp_path).reconnect
        after = answers(reader, calls)
    every_kind.assert_same(after, answers(workspace, calls))
    assert all(after[call] != before[call] for call in calls)


def test_an_outdated_macro_fails_rather_than_misread_the_new_tables(workspace, tmp_path):
    workspace.clusters("people", "select 1 as a, 2 as b")
    workspace.publish(tmp_path)
    with reading(tmp_path) as reader:
        workspace.clusters("people", "select '1' as a, 'x' as b")
        assert workspace.publish(tmp_path).reconnect
        with pytest.raises(duckdb.IOException, match="reconnect-if-missing"):
            rows(reader, "from people.cluster_of(1)")
    with reading(tmp_path) as reader:
        assert rows(reader, "select from_id, to_id from people.why(1, 'x')") == [("1", "x")]


def test_macros_work_in_a_catalog_that_is_mounted_elsewhere_and_attached(tmp_path):
    with covey.connect() as workspace:
        workspace.clusters("people", "from (values (1, 2), (2, 3)) as pairs (a, b)")
        workspace.publish(tmp_path / "out", path_prefix=str(tmp_path / "mount"))
    (tmp_path / "out").rename(tmp_path / "mount")
    with duckdb.connect() as reader:
        reader.execute(f"attach '{tmp_path}/mount/catalog.duckdb' as bi (read_only)")
        assert rows(reader, "select from_id, to_id from bi.people.why(1, 3)") == [(1, 2), (2, 3)]
