"""A real server on loopback, for tests of any kind."""

import re
import subprocess
import sys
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
        service.receiver.line.wait_until_idle()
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


@contextmanager
def started(path):
    """`with started(path) as (server, client)` runs `covey serve` as a process of its own."""
    command = [sys.executable, "-m", "covey", "serve", str(path), "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
                yield server, client
        finally:
            server.kill()
