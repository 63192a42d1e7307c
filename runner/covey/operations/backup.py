"""`covey backup`: a copy of the workspace as of one moment, while others go on writing."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from covey.catalog import database
from covey.catalog.database import Connection
from covey.errors import CoveyError
from covey.renaming import replace_file
from covey.templates import ident, render


def backup(connection: Connection, target: Path, *, replace: bool = False) -> None:
    """The file appears whole or not at all, and nobody can read it who can't read the workspace."""
    own, file = database.own_file(connection), target.expanduser().resolve()
    if file.is_dir():
        raise CoveyError(f"{target} is a folder. Give the name of a file.")
    if own and file.exists() and file.samefile(own):
        raise CoveyError(f"{target} is the workspace itself. Write to another file.")
    if file.exists() and not replace:
        raise CoveyError(f"{target} exists. Choose another name, or add --replace.")
    if Path(f"{file}.wal").exists() or database.server_note(file).exists():
        raise CoveyError(f"{target} is in use, or was not closed. Choose another name.")
    scratch = file.with_name(f".backup-{os.urandom(6).hex()}")
    try:
        scratch.mkdir(0o700)
        draft = scratch / "draft.duckdb"
        _copy(connection, draft, scratch.name)
        if own:
            shutil.copymode(own, draft)
        replace_file(draft, file)
    except OSError as error:
        raise CoveyError(f"Can't write {target}: {error.strerror}.") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _copy(connection: Connection, draft: Path, alias: str) -> None:
    [(source,)] = connection.execute("select current_database()").fetchall()
    names = {"source": source, "alias": alias, "version": database.STORAGE_VERSION}
    try:
        with database.explained():
            connection.execute(render("operations/backup", path=str(draft), **names))
    except BaseException:
        for undoing in ("rollback", f"detach {ident(alias)}"):
            with suppress(duckdb.Error):
                connection.execute(undoing)
        raise
