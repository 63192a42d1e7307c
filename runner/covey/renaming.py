"""Puts a finished file in the place of an older one."""

import errno
import time
from pathlib import Path

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # Seconds between tries.
_IN_USE = (5, 32, 33)  # Windows' codes for a file that another program has open.


def replace_file(draft: Path, target: Path) -> None:
    """Windows can't rename over an open file, and a query or a virus scan soon lets go of it."""
    for pause in (*_PAUSES, None):
        try:
            draft.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
        if pause:
            time.sleep(pause)
    cause = f"{target} is open in another program, or is read-only. Close it there, and try again"
    raise PermissionError(errno.EACCES, cause)
