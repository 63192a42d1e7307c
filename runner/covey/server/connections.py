"""Keeps clients that stall from using up the server's connections."""

import asyncio
import sys
from contextlib import suppress

from uvicorn.protocols.http.h11_impl import H11Protocol

from covey.server import limits


class Connection(H11Protocol):
    """Hangs up on a client that neither finishes its request nor takes any of its answer.

    Uvicorn itself only times the wait between two requests. Its other parser, where that is
    installed, takes no URL over 64 KB.
    """

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._look(None)

    def connection_lost(self, exc: Exception | None) -> None:
        self._next_look.cancel()
        super().connection_lost(exc)

    def _look(self, last_seen: object) -> None:
        request, unsent = self.cycle, self.transport.get_write_buffer_size()
        is_clients_turn = not request or request.more_body or request.response_complete or unsent
        seen = (request, unsent) if is_clients_turn else None
        if seen and seen == last_seen:
            self.transport.abort()
        self._next_look = self.loop.call_later(limits.MAX_STALL_SECONDS, self._look, seen)


def allow_many() -> None:
    """Each connection is an open file, and many systems start a process with 1,024 or fewer."""
    if sys.platform != "win32":
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, min(most, 1 << 16)), most))
