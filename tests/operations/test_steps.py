"""`covey sql`: the steps of a build and of an update."""

import gzip
import re

import duckdb
import pytest

import covey


def headings(script):
    return re.findall(r"^-- (\w+)(?: \((\S+)\.sql\))?: (.*)$", script, re.MULTILINE)[1:]


def contents(workspace):
    tables = workspace.sql("select schema_name, table_name from duckdb_tables()").fetchall()
    return {t: sorted(workspace.sql("from {}.{}".format(*t)).fetchall(), key=repr) for t in tables}


@pytest.mark.parametrize("model", ["fraud", "people"])
def test_the_printed_update_has_the_steps_that_a_real_one_takes(shop, model):
    before = contents(shop)
    script = shop.steps(model, update=True)
    assert contents(shop) == before
    assert duckdb.extract_statements(script)

    shop.sql("insert into orders values (21, '2025-01-02', 'card1', 'mail2', 1)")
    [build] = shop.refresh(model)
    assert build.mode == "incremental"
    logged = shop.sql(f"select name from covey.steps where run_id = {build.run_id}").fetchall()
    taken = {name.split()[-1] for (name,) in logged}
    assert taken <= {name for name, _, _ in headings(script)}
    assert ("_members", "", "gains the rows of new_members") in headings(script)


def test_a_kind_without_updates_says_so(workspace):
    workspace.density("circles", "select 1 as a, 2 as b")
    with pytest.raises(covey.CoveyError, match=r"Only clusters and rings.*leave out --update"):
        workspace.steps("circles", update=True)


def test_a_model_of_the_first_release_prints_todays_steps(fixtures, tmp_path):
    [sample] = fixtures.rglob("format-0001.duckdb.gz")
    (tmp_path / "old.duckdb").write_bytes(gzip.decompress(sample.read_bytes()))
    with covey.connect(tmp_path / "old.duckdb") as workspace:
        before = contents(workspace)
        for name, kind in workspace.sql("select name, kind from covey.models").fetchall():
            files = [file for _, file, _ in headings(workspace.steps(name))]
            assert any(file.startswith(f"{kind}/build/") for file in files)
        assert contents(workspace) == before
