"""A temporary folder for unpacked and converted copies, which a killed load does not leak."""

import os
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

_PREFIX = "covey-load-"
_SECONDS_TO_LOCK = 5  # A folder younger than this may be about to get its owner's lock.


class Scratch(ExitStack):
    """Hands out paths. The folder is made on first use and removed on exit."""

    def __init__(self) -> None:
        super().__init__()
        self._folder: Path | None = None
        self._numbers = count()

    def path(self) -> Path:
        if self._folder is None:
            _sweep()
            self._folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix=_PREFIX)))
            with suppress(OSError):
                _lock(self._folder, self)
        return self._folder / str(next(self._numbers))


def _lock(folder: Path, stack: ExitStack) -> None:
    """Holds the folder until the stack closes or the process dies. Raises if another does."""
    if sys.platform == "win32":
        raise OSError("folders can't be locked")
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    stack.callback(os.close, descriptor)
    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _sweep() -> None:
    """Removes the folders of loads that were killed."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError), ExitStack() as stack:
            if time.time() - folder.stat().st_mtime > _SECONDS_TO_LOCK:
                _lock(folder, stack)
                shutil.rmtree(folder)
