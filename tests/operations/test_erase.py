import pytest

from covey import CoveyError
from support import make_table, rows, value

pytestmark = pytest.mark.core


def holders(workspace, text):
    """The tables anywhere in the workspace that hold some text."""
    tables = rows(workspace, "select schema_name || '.' || table_name from duckdb_tables()")
    search = "select count(*) from {} as r where contains(r::text, '{}')"
    return [table for (table,) in tables if value(workspace, search.format(table, text))]


def test_an_erased_id_is_in_no_table_and_its_cluster_splits(workspace):
    make_table(
        workspace,
        "t",
        "a text, b text",
        [("p", "q"), ("q", "secret"), (" secret", "r"), ("r", "s")],
    )
    make_table(workspace, "n", "id text", [("secret",), ("z",)])
    workspace.clusters("m", "t", nodes="n")
    preview = workspace.erase("m", "secret", dry_run=True)
    assert {table: len(found) for table, found in preview.rows.items()} == {"t": 2, "n": 1}
    assert "m._members" in holders(workspace, "secret")
    assert workspace.erase("m", "secret").rows == preview.rows
    assert holders(workspace, "secret") == []
    assert rows(workspace, "select base_id, size from m.clusters order by 1") == [
        ("p", 2),
        ("r", 2),
        ("z", 1),
    ]


def test_an_erased_record_takes_its_own_keys_with_it(workspace):
    records = [("secret", "c", "secret-mail"), *((f"r{n}", f"c{n}", "e") for n in range(3))]
    make_table(workspace, "t", "id text, card text, email text", records)
    workspace.rings("m", "t", id="id", keys=["card", "email"])
    workspace.clusters("other", "t", keys=["card", "email"])
    assert workspace.erase("m", "secret").stale == ["other"]
    workspace.refresh()
    assert holders(workspace, "secret") == []


@pytest.mark.parametrize(
    ("kind", "source", "options", "message"),
    [
        ("clusters", "select * from t", {}, "not a table"),
        ("clusters", "v", {}, "not a table"),
        ("clusters", "t", {"keys": ["a", "b"]}, "several types: a, b"),
        ("rings", "t", {"keys": ["a"]}, "--id COL"),
    ],
)
def test_erase_refuses_what_it_cannot_do_exactly(workspace, kind, source, options, message):
    make_table(workspace, "t", "a text, b text", [("1", "2"), ("3", "1")])
    workspace.sql("create view v as from t")
    workspace.define(kind, "m", source, **options)
    with pytest.raises(CoveyError, match=message):
        workspace.erase("m", "1")
    assert value(workspace, "select count(*) from t") == 2


def test_erase_names_every_model_that_may_still_hold_the_id(workspace):
    make_table(workspace, "t", "a text, b text", [("ann", "bob"), ("cy", "di")])
    make_table(workspace, "street", "a text, b text", [("x", "y")])
    workspace.sql("create view v as from t")
    workspace.clusters("p", "t")
    workspace.clusters("q", "v")
    workspace.clusters("r", "select id_a, id_b from q.links")
    workspace.clusters("unrelated", "street")
    assert workspace.erase("p", "ann").stale == ["q", "r"]


def test_erase_takes_the_very_type_that_was_named(workspace):
    links = [(7, "User", 1, "login"), (7, "user", 2, "login")]
    make_table(workspace, "t", "id_a int, type_a text, id_b int, type_b text", links)
    workspace.clusters("m", "t")
    for wrong, message in [("logins", "Did you mean --type login"), ("USER", "User, login, user")]:
        with pytest.raises(CoveyError, match=message):
            workspace.erase("m", 7, type=wrong)
    assert workspace.erase("m", 1, type="LOGIN", dry_run=True).rows
    workspace.erase("m", 7, type="user")
    assert rows(workspace, "select type_a from t") == [("User",)]


def test_an_id_goes_from_both_roles_of_a_table_that_is_also_the_list_of_nodes(workspace):
    lines = [("secret", "p", "q"), ("x", "secret", "r"), ("y", "s", "t")]
    make_table(workspace, "t", "id text, a text, b text", lines)
    workspace.clusters("m", "t", pair=("a", "b"), nodes="t")
    assert len(workspace.erase("m", "secret").rows["t"]) == 2
    assert holders(workspace, "secret") == []
