"""Tells what has happened to files without loading them: which exist, and which are finished."""

import glob
import hashlib
import os
import re
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from covey.errors import CoveyError, counted, excerpt
from covey.sources import folders
from covey.sources.inputs import matching_files

# A file counts as finished once it has not changed for this long.
SETTLE_SECONDS = 1
# What browsers, FTP servers and editors call a file until they have all of it.
_UNFINISHED_NAME = re.compile(r"(?i)\.(part|partial|filepart|tmp|temp|crdownload|download)$|/~\$")


@dataclass(frozen=True)
class FileState:
    path: str  # Absolute.
    size: int
    modified_ns: int
    digest: str | None = None

    @classmethod
    def of(cls, path: str) -> Self | None:
        """None if there is no such regular file."""
        with suppress(OSError, ValueError):
            if (file := Path(path)).is_file():
                found = file.stat()
                return cls(path, found.st_size, found.st_mtime_ns)
        return None

    @property
    def stamp(self) -> tuple[int, int]:
        """What changes when the file is written, but not when it is renamed."""
        return self.size, self.modified_ns

    @property
    def is_current(self) -> bool:
        now = self.of(self.path)
        return now is not None and now.stamp == self.stamp

    def digested(self) -> Self:
        """Reads the file. Folders such as `day=07` count too, since they add a column."""
        path = Path(self.path)
        try:
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256")
        except OSError as error:
            raise CoveyError(f"{shown(self.path)} can't be read: {error.strerror}.") from None
        if path.suffix.lower() in (*folders.PARQUET_SUFFIXES, ""):
            digest.update(repr(folders.folder_values(path.parent.as_posix())).encode())
        return replace(self, digest=digest.hexdigest())


def absolute(pattern: str, base: Path) -> str:
    """A path or a glob from `base`, in a form that means the same from any working directory."""
    path = Path(pattern).expanduser()
    is_glob = re.search(r"[*?[]", pattern) and not os.path.lexists(base / path)
    return os.path.normpath(Path(glob.escape(str(base)) if is_glob else base) / path)


def shown(path: str) -> str:
    """The path from the working directory, if it lies inside that."""
    with suppress(ValueError, OSError):
        return str(Path(path).relative_to(Path.cwd()))
    return path


def listed(paths: list[str]) -> str:
    """For a message: `a.csv and 2 other files`."""
    others = f" and {counted(len(paths) - 1, 'other file')}" if len(paths) > 1 else ""
    return excerpt(shown(paths[0]), 200) + others


def matching(patterns: Iterable[str]) -> list[FileState]:
    """The files that absolute patterns match now, in the order of a load. There may be none."""
    names: list[str] = []
    for pattern in patterns:
        with suppress(CoveyError):
            names += matching_files([pattern])
    return [state for name in dict.fromkeys(names) if (state := FileState.of(name))]


def finished(files: list[FileState]) -> list[FileState]:
    """Those that nobody is still writing. It waits until the newest could have settled."""
    ages = [time.time() - file.modified_ns / 1e9 for file in files]
    # A clock that runs ahead, as a file server's may, makes an age negative.
    time.sleep(min(SETTLE_SECONDS, max([0, *(SETTLE_SECONDS - age for age in ages)])))
    being_written = _open_for_writing() if files else set()
    return [
        file
        for file in files
        if file.size
        and file.is_current
        and not _UNFINISHED_NAME.search(Path(file.path).as_posix())
        and os.path.realpath(file.path) not in being_written
    ]


def _open_for_writing() -> set[str]:
    """The files that processes on this machine are writing, as far as Linux lets us see."""
    found = set()
    for link in map(Path, glob.iglob("/proc/[0-9]*/fd/*")):  # noqa: PTH207
        with suppress(OSError):
            if link.lstat().st_mode & stat.S_IWUSR:
                found.add(str(link.readlink()))
    return found
