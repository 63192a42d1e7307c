"""Loads from a real PostgreSQL."""

from covey.sources import is_database


def test_a_table_is_loaded(workspace, postgres):
    postgres.psql("create table orders as select 1 as id, 'tea'::text as item")
    assert is_database(postgres.url)
    workspace.load("t", postgres.url, table="orders")
    assert workspace.sql("from t").fetchall() == [(1, "tea")]
