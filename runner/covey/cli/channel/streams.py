"""Makes `sys.stdin`, `sys.stdout` and `sys.stderr` the caller's, in a thread that has one."""

import io
import os
import re
import socket
import stat
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TextIO

from covey import caller
from covey.cli.channel import wire

# A path that means another file in each process.
OWN_FILE = re.compile(r"(?<![\w./])/(?:dev/std(?:in|out|err)|(?:dev|proc/self)/fd/\d{1,6})\b")

_WAITING_BYTES = 1 << 22

callers: ContextVar[Mapping[str, TextIO | None]] = ContextVar("streams")


class _Switch:
    def __init__(self, name: str) -> None:
        self._name, self._usual = name, getattr(sys, name)

    def chosen(self) -> Any:
        return callers.get({}).get(self._name, self._usual)

    def __getattr__(self, attribute: str) -> Any:
        return getattr(self.chosen(), attribute)


@contextmanager
def switched() -> Iterator[None]:
    usual = {name: getattr(sys, name) for name in ("stdin", "stdout", "stderr")}
    vars(sys).update({name: _Switch(name) for name in usual})
    try:
        yield
    finally:
        vars(sys).update(usual)


def own(stream: TextIO) -> TextIO:
    """This thread's stream itself, for another thread to write to."""
    return stream.chosen() if isinstance(stream, _Switch) else stream


def sort_of(stream: TextIO) -> str:
    """Where the stream leads: to a `terminal`, a `file` or a `pipe`."""
    if isinstance(buffer := getattr(stream, "buffer", None), Relay):
        return buffer.sort
    if stream.isatty():
        return "terminal"
    with suppress(OSError):
        if stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            return "file"
    return "pipe"


class NothingPiped(io.StringIO):
    """Stands for a terminal, where the caller has sent no standard input."""

    def isatty(self) -> bool:
        return True


class Outbox:
    """Frames on their way to a caller. `deliver` waits for the caller, so that `put` seldom does.

    A command that only reads is slowed to its caller's pace. One that others wait for sets
    `is_urgent`, and its output is then held for as long as it takes.
    """

    def __init__(self, channel: socket.socket) -> None:
        self.is_urgent = False
        self._channel = channel
        self._waiting = bytearray()
        self._has_ended = False
        self._changed = threading.Condition()

    def put(self, sort: int, content: bytes) -> None:
        with self._changed:
            while len(self._waiting) > _WAITING_BYTES and sort == wire.OUT and not self.is_urgent:
                caller.stop_if_interrupted()
                self._changed.wait(0.1)
            if not self._has_ended:
                self._waiting += wire.frame(sort, content)
                self._has_ended = sort == wire.STATUS
                self._changed.notify_all()

    def deliver(self) -> None:
        """Returns once the exit status is sent, or the caller has gone."""
        is_last = False
        with suppress(OSError):
            while not is_last:
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting)
                    frames, self._waiting, is_last = self._waiting, bytearray(), self._has_ended
                    self._changed.notify_all()
                self._channel.sendall(frames)


class Relay(io.BufferedIOBase):
    """The bytes of a caller's standard output or error."""

    def __init__(self, outbox: Outbox, number: int, sort: str) -> None:
        self._outbox, self._number, self.sort = outbox, number, sort

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self.sort == "terminal"

    def write(self, content: Any) -> int:
        self._outbox.put(self._number, bytes(content))
        return len(content)
