"""The caller's side: sends a command to the server, and prints what comes back."""

import json
import os
import re
import shutil
import signal
import socket
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

from covey.cli.channel import streams, wire
from covey.errors import CoveyError

_NUMBERS = {"/dev/stdin": 0, "/dev/stdout": 1, "/dev/stderr": 2}


def connect(workspace: Path) -> socket.socket | None:
    """None if no server listens, as when a killed one has left its socket behind."""
    folder = wire.folder_of(workspace)
    if not hasattr(socket, "AF_UNIX") or not folder.is_dir():
        return None
    owner = folder.lstat().st_uid
    if owner != os.geteuid():  # Not even root sends its environment to another user's process.
        raise CoveyError(
            f"{workspace} is served by another user, and only that user's commands reach the "
            f"server. Run this with sudo -u '#{owner}', or use the server's HTTP API."
        )
    channel = socket.socket(socket.AF_UNIX)
    try:
        with wire.address(folder) as address:
            channel.connect(address)
    except OSError:
        channel.close()
        return None
    return channel


def run(channel: socket.socket, words: Sequence[str]) -> int:
    """Returns the command's exit status."""
    try:
        with channel, suppress(ConnectionResetError):
            _send(channel, words)
            with _passing_on_ctrl_c(channel), channel.makefile("rb") as frames:
                if (status := _print(frames)) is not None:
                    return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # As after `| head`. Python must not try to flush the rest.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    raise CoveyError(
        "The server ended before the command did. Unfinished work was undone: covey status shows "
        "where things stand."
    )


def _send(channel: socket.socket, words: Sequence[str]) -> None:
    umask = os.umask(0o077)
    os.umask(umask)
    columns = {"COLUMNS": str(shutil.get_terminal_size().columns)}
    with ExitStack() as stack:
        files = _files(words, stack)
        request = wire.Request(
            words=list(words),
            folder=str(Path.cwd()),
            umask=umask,
            environment=dict(os.environ) | columns,
            files=list(files),
            outputs=[[streams.sort_of(each), each.encoding] for each in (sys.stdout, sys.stderr)],
        )
        with suppress(BrokenPipeError):  # The answer then ends at once, and that is reported.
            socket.send_fds(channel, [b"\0"], list(files.values()))
            channel.sendall(json.dumps(asdict(request)).encode() + b"\n")


def _files(words: Sequence[str], stack: ExitStack) -> dict[str, int]:
    """The descriptors of what the words name and the server could not open, or would wait on.

    A pipe is read to its end here, so that a slow one keeps no writer in the server waiting.
    """
    import fcntl

    def copied(pipe: IO[bytes]) -> int:
        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(pipe, copy)
        copy.seek(0)
        return copy.fileno()

    files = {}
    if (
        any(re.fullmatch(r"(--[\w-]+=)?-", w) for w in words)
        and sys.stdin
        and not sys.stdin.isatty()
    ):
        files["-"] = copied(sys.stdin.buffer)
    for name in {name for word in words for name in streams.OWN_FILE.findall(word)}:
        number = _NUMBERS[name] if name in _NUMBERS else int(Path(name).name)
        with suppress(OSError):
            if number and fcntl.fcntl(number, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY:
                files[name] = number
            else:
                with os.fdopen(number, "rb", closefd=False) as pipe:
                    files[name] = copied(pipe)
    for flag, word in pairwise(words):
        with suppress(OSError, ValueError):
            if word not in files and flag not in ("-o", "--output") and Path(word).is_fifo():
                with Path(word).open("rb") as pipe:
                    files[word] = copied(pipe)
    if len(files) > wire.MAX_FILES:
        raise CoveyError(f"A server takes {wire.MAX_FILES} pipes at most. Save them as files.")
    return files


@contextmanager
def _passing_on_ctrl_c(channel: socket.socket) -> Iterator[None]:
    """The first Ctrl-C waits for the server to undo the work. A second one leaves it to that."""

    def interrupt(*_: Any) -> None:
        signal.signal(signal.SIGINT, usual)
        with suppress(OSError):
            channel.shutdown(socket.SHUT_WR)

    usual = signal.getsignal(signal.SIGINT)
    with ExitStack() as undo:
        if callable(usual):  # A job in the background ignores it.
            with suppress(ValueError):  # Only the main thread has signals.
                signal.signal(signal.SIGINT, interrupt)
                undo.callback(signal.signal, signal.SIGINT, usual)
        yield


def _print(frames: IO[bytes]) -> int | None:
    while len(head := frames.read(wire.FRAME_HEAD.size)) == wire.FRAME_HEAD.size:
        sort, length = wire.FRAME_HEAD.unpack(head)
        content = frames.read(length)
        if sort == wire.STATUS:
            return int(content) if content else None
        stream = sys.stdout if sort == wire.OUT else sys.stderr
        stream.buffer.write(content)
        stream.buffer.flush()
    return None
