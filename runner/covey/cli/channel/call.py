"""One command that the server runs for a caller."""

import io
import os
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol, TextIO

import duckdb

from covey import caller
from covey.cli import display
from covey.cli.channel import streams, surroundings, wire
from covey.errors import CoveyError
from covey.templates import literal
from covey.workspace import Workspace

current: ContextVar["Call | None"] = ContextVar("call", default=None)


class Lender(Protocol):
    def __call__(self, *, writes: bool) -> AbstractContextManager[Workspace]: ...


class Call:
    """`files` are the descriptors that came with the request. `run` closes them."""

    def __init__(
        self,
        channel: socket.socket,
        request: wire.Request,
        files: list[int],
        path: Path,
        lend: Lender,
    ) -> None:
        self.outbox = streams.Outbox(channel)
        self._request, self._path, self._lend = request, path, lend
        self._files = dict(zip(request.files, files, strict=True))
        self._caller = caller.Caller(Path(request.folder), request.environment)
        self._working: Workspace | None = None
        self._changed = threading.Condition()

    def run(self, execute: Callable[[list[str]], None]) -> None:
        """Needs a thread of its own, which it makes the caller's."""
        status = 0
        with ExitStack() as stack:
            for number in self._files.values():
                stack.callback(os.close, number)
            current.set(self)
            caller.current.set(self._caller)
            streams.callers.set(self._streams(stack))
            try:
                with surroundings.in_folder(self._caller.folder, self._request.umask):
                    execute([self._with_own_files(word) for word in self._request.words])
            except SystemExit as ended:
                status = int(ended.code or 0)
            except KeyboardInterrupt:
                status = 130
            except CoveyError as error:
                status = 2
                display.tell([str(error)])
            except Exception:
                status = 1
                traceback.print_exc(file=sys.stderr)
        self.outbox.put(wire.STATUS, b"%d" % status)

    def is_about(self, database: Path) -> bool:
        return database.expanduser().exists() and database.expanduser().samefile(self._path)

    @contextmanager
    def workspace(self, *, writes: bool) -> Iterator[Workspace]:
        caller.stop_if_interrupted()
        with self._lend(writes=writes) as workspace:
            workspace.progress = lambda _: caller.stop_if_interrupted()
            if zone := self._caller.environment.get("TZ"):
                with suppress(duckdb.Error):
                    workspace.connection.execute(f"set session TimeZone = {literal(zone)}")
            with self._changed:
                caller.stop_if_interrupted()
                self._working, self.outbox.is_urgent = workspace, writes
            try:
                yield workspace
            except Exception:
                caller.stop_if_interrupted()  # An interrupted query fails in many ways.
                raise
            finally:
                with self._changed:
                    self._working, self.outbox.is_urgent = None, False
                    self._changed.notify_all()
                with suppress(duckdb.Error):  # The interruption may have hit the rollback itself.
                    workspace.connection.execute("rollback")

    def interrupt(self, reason: str = "") -> None:
        """Returns once the command has let go of the workspace, which it can't then take again."""
        with self._changed:
            self._caller.interrupted.set()
            if reason:
                self.outbox.put(wire.ERR, f"{reason}\n".encode())
            if not self._working:  # It may be far back in the line of writers.
                self.outbox.put(wire.STATUS, b"130")
            while self._working:  # DuckDB forgets an interruption that comes between two queries.
                self._working.connection.interrupt()
                self._changed.wait(0.1)

    def _streams(self, stack: ExitStack) -> dict[str, TextIO]:
        found: dict[str, TextIO] = {"stdin": streams.NothingPiped()}
        if "-" in self._files:
            found["stdin"] = stack.enter_context(os.fdopen(self._files["-"], closefd=False))
        names = {"stdout": wire.OUT, "stderr": wire.ERR}
        for (name, number), (sort, encoding) in zip(
            names.items(), self._request.outputs, strict=True
        ):
            relay = streams.Relay(self.outbox, number, sort)
            found[name] = io.TextIOWrapper(relay, encoding, "replace", write_through=True)  # type: ignore[type-var]
        return found

    def _with_own_files(self, word: str) -> str:
        def here(name: str) -> str:
            if name not in self._files:
                raise CoveyError(f"There is no file {name}. Check the path.")
            return f"/dev/fd/{self._files[name]}"

        if word != "-" and word in self._files:
            return here(word)
        return streams.OWN_FILE.sub(lambda name: here(name[0]), word)
