"""Covey in a notebook, beside other readers, and on a system that locks open files."""

import subprocess
import sys
from pathlib import Path

import pytest

import covey
from covey import renaming
from covey.errors import CoveyError

pytestmark = pytest.mark.core

# DuckDB knows a notebook by the name of IPython's shell and this entry in its configuration.
IN_A_NOTEBOOK = """
import sys, types
shell = types.SimpleNamespace(config={"IPKernelApp": {}})
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: shell)
sys.modules["ipywidgets"] = None
import duckdb, covey
try:
    duckdb.connect().execute("set enable_progress_bar = false")
except duckdb.InvalidInputException:
    print("no bar")
print(covey.connect(sys.argv[1]).clusters("p", "select 1 a, 2 b").mode)
"""
SPILLING = """
import sys, pathlib, covey
workspace = covey.connect(sys.argv[1], read_only=True)
workspace.sql("set memory_limit = '40MB'; set threads = 1")
workspace.sql(f"create temp table t as select hash(range) h, {sys.argv[2]} n from range(8000000)")
[(folder,)] = workspace.sql("select current_setting('temp_directory')").fetchall()
print(folder, any(pathlib.Path(folder).iterdir()), flush=True)
input()
print(workspace.sql("select sum(n), count(h) from t").fetchall())
workspace.close()
"""


def test_a_notebook_without_ipywidgets_can_connect(tmp_path):
    command = [sys.executable, "-c", IN_A_NOTEBOOK, tmp_path / "w.duckdb"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout == "no bar\nfull\n", done.stderr


@pytest.mark.parametrize("name", ["w.duckdb", "covey.duckdb"])
def test_readers_that_spill_have_a_folder_each(tmp_path, cli, name):
    covey.connect(tmp_path / name).close()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", SPILLING, tmp_path / name]
    with (
        subprocess.Popen([*command, "1"], **pipes) as one,
        subprocess.Popen([*command, "2"], **pipes) as other,
    ):
        lines = {reader.stdout.readline() for reader in (one, other)}
        assert len(lines) == 2 and all(line.endswith("True\n") for line in lines)
        other.kill()
        assert one.communicate("\n")[0] == "[(8000000, 8000000)]\n"
    assert len(list(tmp_path.glob("*.tmp*"))) == 1  # That of the reader that was killed.
    assert cli("refresh", name).status == 0
    assert list(tmp_path.glob("*.tmp*")) == []


@pytest.fixture
def held_open(monkeypatch):
    """Windows' refusal to rename over a file, for as many tries as each name is given."""
    tries, replace = {}, Path.replace

    def refusing(draft, target):
        if tries.get(target.name):
            tries[target.name] -= 1
            error = PermissionError(13, "Access is denied")
            error.winerror = 5
            raise error
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(renaming, "_PAUSES", (0.001,) * 3)
    return tries


def test_a_publication_waits_for_an_open_file_and_then_names_it(workspace, tmp_path, held_open):
    workspace.clusters("p", "select 1 a, 2 b")
    held_open.update({"members.parquet": 3, "catalog.duckdb": 2})
    assert workspace.publish(tmp_path).written == ["p"]
    workspace.clusters("q", "select 1 a, 2 b")
    held_open["catalog.duckdb"] = 4
    with pytest.raises(CoveyError, match=r"catalog\.duckdb is open in another program"):
        workspace.publish(tmp_path)
    assert workspace.publish(tmp_path).written == ["q"]
