"""The server's side: takes calls on the workspace's socket, each in threads of its own."""

import json
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from covey.cli import display
from covey.cli.channel import streams, wire
from covey.cli.channel.call import Call, Lender

_STOPPING = "The server is stopping. Run this again once it has stopped, or is back."


class Listener:
    """Callers can connect from the start of its `with`. They are answered during `answering`.

    Enter it only while holding the workspace's lock, which proves that an older socket is dead.
    """

    def __init__(self, path: Path, execute: Callable[[list[str]], None]) -> None:
        self._path, self._execute = path, execute
        self._folder = wire.folder_of(path)
        self._socket: socket.socket | None = None
        self._calls: dict[Call, threading.Thread] = {}
        self._is_stopping = False
        self._changing = threading.Lock()

    def __enter__(self) -> "Listener":
        try:
            self._socket = self._listen()
        except OSError as error:
            cause = f"Can't listen in {self._folder}: {error.strerror or error}."
            display.tell(warnings=[f"{cause} Other commands will refuse until the server stops."])
        return self

    def __exit__(self, *_: object) -> None:
        if self._socket:
            self._socket.close()
        with suppress(OSError):
            self._remove_folder()

    @contextmanager
    def answering(self, lend: Lender) -> Iterator[None]:
        with streams.switched():
            if self._socket:
                _start(self._accept, self._socket, lend)
            try:
                yield
            finally:
                with self._changing:
                    self._is_stopping, calls = True, dict(self._calls)
                for interruption in [_start(call.interrupt, _STOPPING) for call in calls]:
                    interruption.join()
                deadline = time.monotonic() + 2  # For last words, which a caller may not read.
                for thread in calls.values():
                    thread.join(max(0, deadline - time.monotonic()))

    def _listen(self) -> socket.socket:
        if not hasattr(socket, "AF_UNIX"):
            raise OSError("this system has no local sockets")
        with suppress(FileNotFoundError):
            self._remove_folder()
        self._folder.mkdir(0o700)
        with wire.address(self._folder) as address:
            listener = socket.create_server(address, family=socket.AF_UNIX, backlog=128)
        (self._folder / wire.SOCKET).chmod(0o600)
        return listener

    def _remove_folder(self) -> None:
        if (self._folder / wire.SOCKET).is_socket() and not self._folder.is_symlink():
            (self._folder / wire.SOCKET).unlink()
        self._folder.rmdir()

    def _accept(self, listener: socket.socket, lend: Lender) -> None:
        while not self._is_stopping:
            try:
                _start(self._answer, listener.accept()[0], lend)
            except (OSError, RuntimeError):  # Out of descriptors or threads, for the moment.
                time.sleep(0.1)

    def _answer(self, channel: socket.socket, lend: Lender) -> None:
        with channel:
            call = self._receive(channel, lend)
            with self._changing:
                if call is None or self._is_stopping:
                    return
                self._calls[call] = threading.current_thread()
            command = _start(call.run, self._execute)
            _start(_interrupt_at_end, channel, call)
            call.outbox.deliver()
            with suppress(OSError):
                channel.shutdown(socket.SHUT_RDWR)
            command.join()
            with self._changing:
                del self._calls[call]

    def _receive(self, channel: socket.socket, lend: Lender) -> Call | None:
        """None if the caller leaves, or says something else than a request."""
        with suppress(OSError, ValueError, TypeError), ExitStack() as on_failure:
            files = socket.recv_fds(channel, 1, wire.MAX_FILES)[1]
            for number in files:
                on_failure.callback(os.close, number)
            with channel.makefile("rb") as lines:
                request = wire.Request(**json.loads(lines.readline()))
            call = Call(channel, request, files, self._path, lend)
            on_failure.pop_all()
            return call
        return None


def _interrupt_at_end(channel: socket.socket, call: Call) -> None:
    with suppress(OSError):
        channel.recv(1)
    call.interrupt()


def _start(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, name="command", daemon=True)
    thread.start()
    return thread
