"""Compiled kernels are kept between processes, and never outlive a change to their sources."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from covey.kernels import runtime

pytestmark = pytest.mark.core

CALLEE = """
from kernels.runtime import kernel

@kernel
def step(number):
    return number + {}
"""
CALLER = """
from kernels.inner.callee import step
from kernels.runtime import kernel

@kernel
def twice(number):
    return step(step(number))
"""
PROGRAM = "from caller import twice; print(twice(0), len(twice.stats.cache_hits))"


@pytest.fixture
def project(tmp_path):
    """A copy of the runtime, with a kernel that calls one in another file."""
    (tmp_path / "kernels" / "inner").mkdir(parents=True)
    shutil.copy(runtime.__file__, tmp_path / "kernels")
    (tmp_path / "kernels" / "inner" / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    return tmp_path


def run(project: Path):
    """The kernel's answer in a new process, and whether its code came from the cache."""
    environment = os.environ | {"XDG_CACHE_HOME": str(project / "user"), "NUMBA_CACHE_DIR": ""}
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", PROGRAM], cwd=project, env=environment
    )
    answer, hits = map(int, printed.split())
    return answer, "cached" if hits else "compiled"


def forbid_caching_beside_sources(project):
    """A file in the place of the cache's folder stops even root, which permissions don't."""
    for folder in (project, project / "kernels" / "inner"):
        (folder / "__pycache__").touch()


def test_a_change_to_a_called_kernel_reaches_its_caller(project):
    assert [run(project), run(project)] == [(2, "compiled"), (2, "cached")]
    (project / "kernels" / "inner" / "callee.py").write_text(CALLEE.format(5))
    assert [run(project), run(project)] == [(10, "compiled"), (10, "cached")]


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME names the folder on Linux")
def test_a_read_only_install_caches_in_the_users_folder_or_not_at_all(project):
    forbid_caching_beside_sources(project)
    assert [run(project), run(project)] == [(2, "compiled"), (2, "cached")]
    shutil.rmtree(project / "user")
    (project / "user").touch()
    assert run(project) == (2, "compiled")
