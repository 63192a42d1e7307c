"""The files of a publication, changed in ways that no reader can trip over.

DuckDB opens a Parquet file once to plan a query and again to scan it, so a file that is renamed
over in between reads as garbage. The catalog's views therefore read versions that never change:

    <model>/<result>.parquet                   a hard link to the newest, for other readers
    .covey/versions/<model>/<result>/<number>  numbers count down, so that the newest sorts first
    .covey/retired/<model>/<result>/<number>   behind a symbolic link at its old path

A view lists its folder with `**`, which skips symbolic links, and reads the first file. So a
retired version is hidden from new queries, and is still there for those under way.

A name that starts with `_` is a table that only macros read. It has versions, but no other file.
"""

import errno
import json
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from covey.errors import CoveyError
from covey.renaming import replace_file

RETIRED_SECONDS = 600  # How long a query may go on with a version that has been retired.
VERSIONS = ".covey/versions"
_FIRST_NUMBER = 9_999_999_999

Result = tuple[str, str]  # A model, and one of its tables or views.


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.catalog = path / "catalog.duckdb"
        self._own = path / ".covey"
        self._drafts = self._own / "drafts"
        self._serial = count()

    def check_writable(self) -> None:
        """It makes nothing, not even the folder."""
        if self.catalog.exists() and not self._own.is_dir():
            raise _not_ours(self.catalog)
        nearest = next(path for path in (self._own, *self._own.parents) if path.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            cause = errno.EACCES if nearest.is_dir() else errno.ENOTDIR
            raise OSError(cause, os.strerror(cause))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other publishers out, and clears away the drafts of one that was killed."""
        self.check_writable()
        self._own.mkdir(parents=True, exist_ok=True)
        with (self._own / "lock").open("a") as lock:
            _wait_for_lock(lock.fileno())
            shutil.rmtree(self._drafts, ignore_errors=True)
            self._drafts.mkdir(exist_ok=True)
            try:
                yield
            finally:
                shutil.rmtree(self._drafts, ignore_errors=True)

    def read_state(self) -> dict[str, Any]:
        """What the last publication noted. Without it, everything is written again."""
        try:
            return dict(json.loads((self._own / "state.json").read_text(encoding="utf-8")))
        except (FileNotFoundError, ValueError):
            return {}

    def write_state(self, state: dict[str, Any]) -> None:
        draft = self.draft()
        draft.write_text(json.dumps(state, indent=1), encoding="utf-8")
        replace_file(draft, self._own / "state.json")

    def draft(self) -> Path:
        """A new path on the same file system, where no reader looks."""
        return self._drafts / str(next(self._serial))

    def file(self, result: Result) -> Path:
        return self.path / result[0] / f"{result[1]}.parquet"

    def results(self) -> set[Result]:
        return {(path.parent.name, path.name) for path in (self.path / VERSIONS).glob("*/*")}

    def has(self, result: Result) -> bool:
        is_linked = result[1].startswith("_") or self.file(result).exists()
        return is_linked and bool(self._listed(result))

    def check_free(self, result: Result) -> None:
        if self.file(result).exists() and not self._versions(result).is_dir():
            raise _not_ours(self.file(result))

    def add(self, result: Result, draft: Path) -> None:
        """Makes a finished file the result's newest version."""
        versions = self._versions(result)
        versions.mkdir(parents=True, exist_ok=True)
        numbers = [int(path.name) for path in versions.glob("[0-9]*")]
        version = versions / str(min(numbers, default=_FIRST_NUMBER + 1) - 1)
        replace_file(draft, version)
        if result[1].startswith("_"):
            return
        try:
            draft.hardlink_to(version)
        except OSError:
            shutil.copyfile(version, draft)
        self.file(result).parent.mkdir(exist_ok=True)
        replace_file(draft, self.file(result))

    def retire_older(self, result: Result) -> None:
        """Hides all but the newest version, and deletes those that were hidden long enough ago."""
        retired = self._retired(result)
        for version in self._listed(result)[1:]:
            kept, link = retired / version.name, self.draft()
            try:
                retired.mkdir(parents=True, exist_ok=True)
                kept.unlink(missing_ok=True)
                kept.hardlink_to(version)
                link.symlink_to(os.path.relpath(kept, version.parent))
                link.replace(version)
            except OSError:  # The file system has no links.
                with suppress(PermissionError):  # Windows: a query has it open, so it goes later.
                    kept.unlink(missing_ok=True)
                    version.unlink()
        for link in self._versions(result).glob("[0-9]*"):
            if link.is_symlink() and time.time() - link.lstat().st_mtime >= RETIRED_SECONDS:
                with suppress(PermissionError):
                    (retired / link.name).unlink(missing_ok=True)
                    link.unlink()

    def remove(self, result: Result) -> None:
        self.file(result).unlink(missing_ok=True)
        folders = self._retired(result), self._versions(result)
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
        for path in (self.file(result), *folders):
            with suppress(OSError):  # It holds other results, or the user's own files.
                path.parent.rmdir()

    def _versions(self, result: Result) -> Path:
        return self.path.joinpath(VERSIONS, *result)

    def _retired(self, result: Result) -> Path:
        return self._own.joinpath("retired", *result)

    def _listed(self, result: Result) -> list[Path]:
        """The versions that a new query sees, the newest first."""
        paths = self._versions(result).glob("[0-9]*")
        return sorted(path for path in paths if not path.is_symlink())


def _wait_for_lock(descriptor: int) -> None:
    """The lock lasts until the file is closed. Windows gives up after ten seconds."""
    if sys.platform == "win32":
        import msvcrt

        try:
            msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
        except OSError as error:
            raise OSError(error.errno, "another command is publishing there") from None
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX)


def _not_ours(path: Path) -> CoveyError:
    return CoveyError(
        f"{path} exists, and Covey did not publish it. Move it, or publish to another folder."
    )
