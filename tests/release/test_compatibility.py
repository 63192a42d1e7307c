"""A released workspace opens in every later release, and with either line of DuckDB."""

import gzip
import os
import subprocess
from pathlib import Path

import duckdb
import pytest

import sample_workspace
from sample_workspace import FIXTURES

OLDER_PYTHON = FIXTURES.parent / ".venv-duckdb1" / "bin" / "python"


@pytest.mark.core
@pytest.mark.parametrize(
    "packed", sorted((FIXTURES / "workspaces").glob("*.gz")), ids=lambda p: p.name
)
def test_a_released_workspace_opens_answers_and_refreshes(tmp_path, packed):
    path = tmp_path / "released.duckdb"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    with duckdb.connect(path, read_only=True) as plain:
        sample_workspace.check_answers(plain, sample_workspace.ANSWERS)
    sample_workspace.check(path)


def test_each_format_has_a_released_workspace():
    newest = max(path.name[:4] for path in (FIXTURES.parent / "migrations").glob("*.sql"))
    assert (FIXTURES / "workspaces" / f"format-{newest}.duckdb.gz").exists()


@pytest.mark.skipif(not OLDER_PYTHON.exists(), reason="make test-duckdb1 makes its environment")
@pytest.mark.parametrize("older_step", ["build", "check"])
@pytest.mark.long
def test_what_one_duckdb_builds_the_other_refreshes(tmp_path, monkeypatch, older_step):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "w.duckdb"
    for step in ("build", "check"):
        if step == older_step:
            # Two versions of Numba would overwrite each other's compiled kernels.
            own_cache = os.environ | {"NUMBA_CACHE_DIR": str(OLDER_PYTHON.parents[1] / "numba")}
            command = [OLDER_PYTHON, Path(sample_workspace.__file__), step, path]
            subprocess.run(command, check=True, env=own_cache)
        else:
            getattr(sample_workspace, step)(path)
