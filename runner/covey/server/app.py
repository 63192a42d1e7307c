"""Puts the routes together, and runs them on a socket."""

import asyncio
import errno
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, suppress
from functools import partial

import uvicorn
from fastapi import FastAPI, Response

from covey.catalog import database
from covey.errors import CoveyError
from covey.server import api, backtests, corrections, decisions, explorer, limits, openapi
from covey.server.access import Access, Guard
from covey.server.connections import Connection, allow_many
from covey.server.problems import answer, handle_errors
from covey.server.service import Service
from covey.workspace import Workspace

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_PATIENCE_SECONDS = 3
_FAREWELL_SECONDS = 10  # How long a stopping server waits for its callers.


def create_server(service: Service, access: Access) -> uvicorn.Server:
    # FastAPI's own page loads its scripts from the internet, so the explorer has one instead.
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.include_router(decisions.routes(service))
    app.include_router(backtests.routes(service))
    app.include_router(api.routes(service))
    app.include_router(corrections.routes(service))
    app.include_router(explorer.routes(service))
    app.mount("/static", explorer.Files(directory=explorer.STATIC))
    handle_errors(app)

    @app.get("/healthz")
    async def health() -> Response:
        await asyncio.to_thread(service.check_health)
        return answer({"status": "ok"})

    @app.get("/openapi.json")
    async def describe() -> Response:
        models, needs_token = list(service.models.values()), bool(access.tokens)
        work = partial(openapi.document, models=models, needs_token=needs_token)
        return answer(await service.reader.read(work))

    config = uvicorn.Config(
        Guard(app, access),
        http=Connection,
        h11_max_incomplete_event_size=limits.MAX_HEAD_BYTES,
        lifespan="off",
        ws="none",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_FAREWELL_SECONDS,
    )
    return uvicorn.Server(config)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CoveyError(f"Port {port} is in use. Choose another with --port.") from None
        cause = str(error.strerror).partition(" (")[0]
        raise CoveyError(f"Can't listen on {host}, port {port}: {cause}.") from None
    # Otherwise an answer's body waits 40 ms for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run(
    workspace: Workspace,
    access: Access,
    port: int,
    announce: Callable[[str], None],
    beside: Callable[[Service], AbstractContextManager[None]],
) -> None:
    """Serves until SIGINT or SIGTERM, and then finishes the writes that wait.

    `beside` is entered for as long as the service runs.
    """
    assert workspace.path
    allow_many()
    # A decision takes Python's lock back after each statement, and a fold would keep it for 5 ms.
    sys.setswitchinterval(0.0002)
    note = database.server_note(workspace.path)
    with (
        listen(access.host, port) as listener,
        closing(Service(workspace)) as service,
        beside(service),
    ):
        server = create_server(service, access)
        if not service.receiver.line.wait_until_idle(_PATIENCE_SECONDS):
            print("Loading the models into memory...", file=sys.stderr, flush=True)
            service.receiver.line.wait_until_idle()
        for number in _STOP_SIGNALS:  # Uvicorn raises them again as it ends.
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
        host = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(access.host, access.host)
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        with suppress(OSError):  # Without the note, other commands still say that it is locked.
            note.write_text(f"{os.getpid()}\n{address}\n")
        try:
            announce(address)
            server.run([listener])
        finally:
            for number in _STOP_SIGNALS:  # Another one ends a long refresh, which is then undone.
                signal.signal(number, signal.SIG_DFL)
            with suppress(OSError):
                note.unlink()
