"""Puts a thread in its caller's folder, and undoes what a caller's SQL did to the server."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from covey.catalog.database import Connection, put_back
from covey.errors import CoveyError
from covey.templates import ident, render

_CLONE_FS = 0x200  # Linux's flag for a thread's working directory and umask.


@contextmanager
def in_folder(folder: Path, umask: int) -> Iterator[None]:
    """For this thread, and those that it starts. The rest of the process stays where it is."""
    home = Path.cwd()
    if not _leave_shared_folder():
        if folder != home:
            raise CoveyError(
                f"On this system, the server can run commands only from its own folder, {home}. "
                "Go there, and run this again."
            )
        yield
        return
    try:
        os.chdir(folder)
    except OSError as error:
        raise CoveyError(
            f"The server can't enter {folder}: {error.strerror}. Run this from another folder."
        ) from None
    usual_umask = os.umask(umask)
    try:
        yield
    finally:  # DuckDB may have started threads meanwhile, and those stay.
        os.umask(usual_umask)
        os.chdir(home)


def _leave_shared_folder() -> bool:
    """Python 3.12 has this as `os.unshare`. Docker's default profile refuses it."""
    return sys.platform == "linux" and ctypes.CDLL(None).unshare(_CLONE_FS) == 0


@contextmanager
def as_found(connection: Connection) -> Iterator[None]:
    """A SET or an ATTACH lasts for one command, as it does when the command is its own process."""
    before = _shared_state(connection)
    try:
        yield
    finally:
        with suppress(duckdb.Error):
            connection.execute("rollback")
        for (sort, name), value in _shared_state(connection).items():
            if sort == "database" and (sort, name) not in before:
                with suppress(duckdb.Error):
                    home = before["current", ""]
                    connection.execute(f"use {ident(home)}; detach {ident(name)}")
            elif sort == "setting" and value != before.get((sort, name), value):
                put_back(connection, name, before[sort, name])


def _shared_state(connection: Connection) -> dict[tuple[str, str], str]:
    rows = connection.execute(render("cli/shared_state")).fetchall()
    return {(sort, name): value for sort, name, value in rows}
