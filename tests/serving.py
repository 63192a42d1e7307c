"""A real server on loopback, for tests of any kind."""

import threading
from contextlib import closing, contextmanager

import httpx

from covey.server.access import Access
from covey.server.app import create_server, listen
from covey.server.service import Service


@contextmanager
def serve(workspace, **access):
    """`with serve(workspace) as client` gives an HTTP client of the workspace."""
    with listen("127.0.0.1", 0) as listener, closing(Service(workspace)) as service:
        server = create_server(service, Access(**access))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        try:
            with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
                client.service = service
                yield client
        finally:
            server.should_exit = True
            thread.join()
