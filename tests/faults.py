"""Runs a command in a child process that a test can kill or starve."""

import multiprocessing
import os
import resource
import sys
import time
from pathlib import Path

_context = multiprocessing.get_context("forkserver")
# Loaded beforehand, so that a kill falls in the command's work and not in its imports.
_context.set_forkserver_preload(
    ["covey.cli.app", "covey.workspace", "pyarrow.parquet", "sqlglot.dialects.duckdb", "faults"]
)


def pairs(start, stop):
    """A SELECT of pairs that form clusters of three."""
    return (
        f"select md5(i::text) as a, md5((i // 3 * 3)::text) as b from range({start}, {stop}) t(i)"
    )


def _child(arguments, started, errors, environment, file_limit):
    from covey.cli import main

    os.environ.update(environment)
    sys.stdout = sys.stderr = Path(errors).open("w", buffering=1)  # noqa: SIM115
    if file_limit:
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))
    started.set()
    main(arguments)


class Command:
    """`covey ...`, already under way once this is made."""

    def __init__(self, log, *arguments, file_limit=None):
        started, self.log = _context.Event(), log
        settings = [str(argument) for argument in arguments], started, log, dict(os.environ)
        self.process = _context.Process(target=_child, args=(*settings, file_limit))
        self.process.start()
        assert started.wait(60)
        self.start = time.perf_counter()

    def finish(self):
        """The exit status, and what was printed."""
        self.process.join(120)
        self.seconds = time.perf_counter() - self.start
        return self.process.exitcode, self.log.read_text()

    def kill_after(self, seconds):
        self.process.join(seconds)
        self.process.kill()
        return self.finish()[0]
