from contextlib import ExitStack

import pytest

from serving import serve as _serving


@pytest.fixture(scope="session")
def serving():
    """`with serving(workspace) as client` runs a real server on loopback."""
    return _serving


@pytest.fixture
def serve(workspace):
    """Starts a server on the test's workspace, and returns its client."""
    with ExitStack() as servers:
        yield lambda **access: servers.enter_context(_serving(workspace, **access))


@pytest.fixture
def shop(workspace):
    """Twenty orders with nothing in common, under the rings `fraud` and the clusters `people`."""
    workspace.connection.execute(
        """
        create table orders as
        select
            n as id, timestamp '2025-01-01' + to_minutes(n) as placed,
            'card' || n as card, 'mail' || n as email, n * 1.5::double as amount
        from range(1, 21) t(n)
        """
    )
    keys = ["card", "email"]
    workspace.rings("fraud", "orders", id="id", time="placed", keys=keys, halt=["size >= 3"])
    workspace.clusters("people", "orders", keys=keys)
    return workspace
