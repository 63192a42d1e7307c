"""Where a workspace's socket is, and what is said on it.

The caller sends one byte with its open files attached, and then a `Request` as a line of JSON. The
server answers with frames: output, and at last the exit status. A caller that closes its side asks
for the command to be interrupted.
"""

import os
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

OUT, ERR, STATUS = 1, 2, 3
FRAME_HEAD = struct.Struct("!BI")  # Which of those three follows, and its length in bytes.
MAX_FILES = 250  # Linux passes 253 in one message.
SOCKET = "socket"

_MAX_ADDRESS_BYTES = 100  # 107 on Linux, and 103 on macOS.


@dataclass(frozen=True)
class Request:
    words: list[str]
    folder: str
    umask: int
    environment: dict[str, str]
    files: list[str]  # What the words call each attached file, such as - or /dev/fd/63.
    outputs: list[list[str]]  # Of stdout and stderr: "terminal", "file" or "pipe", and an encoding.


def folder_of(workspace: Path) -> Path:
    path = workspace.resolve()
    return path.with_name(path.name + ".channel")


@contextmanager
def address(folder: Path) -> Iterator[str]:
    """A socket's address must be short, so a deep folder is reached through a passing link."""
    if len(os.fsencode(folder / SOCKET)) <= _MAX_ADDRESS_BYTES:
        yield str(folder / SOCKET)
        return
    with tempfile.TemporaryDirectory(dir="/tmp") as short:  # TMPDIR may be deep too.
        Path(short, "link").symlink_to(folder)
        yield f"{short}/link/{SOCKET}"


def frame(sort: int, content: bytes) -> bytes:
    return FRAME_HEAD.pack(sort, len(content)) + content
