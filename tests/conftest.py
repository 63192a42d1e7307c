import os
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest

import covey
from covey.catalog import database

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets."""
    folder = Path(os.environ.get("COVEY_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data sets are absent")
    return folder


@pytest.fixture(scope="session")
def fixtures():
    return ROOT / "fixtures"


@pytest.fixture
def workspace():
    """On a few rows, a second thread only doubles the time. `test_same_results.py` has several."""
    with covey.connect() as opened:
        opened.connection.execute("set threads = 1")
        yield opened


@pytest.fixture(autouse=True)
def files_on_one_thread(monkeypatch):
    """The same for the workspace files that a test opens in its own process."""
    usual = database.open_file

    def open_file(path, **options):
        connection = usual(path, **options)
        connection.execute("set threads = 1")
        return connection

    monkeypatch.setattr(database, "open_file", open_file)


@pytest.fixture
def column(workspace):
    from columns import Column

    return lambda cells, type="VARCHAR": Column(workspace.connection, cells, type)


@pytest.fixture(scope="session")
def postgres_server():
    import postgres

    pytest.importorskip("adbc_driver_postgresql")
    if not postgres.programs():
        pytest.skip("PostgreSQL is not installed: on Debian, apt-get install postgresql")
    with postgres.server() as server:
        yield server


@pytest.fixture
def postgres(postgres_server):
    """An empty PostgreSQL database, with its `url` and `psql(sql)`."""
    return postgres_server.new()


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs `covey ...` in this process, in an empty folder."""
    from covey.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def serving():
    """`with serving(workspace) as client` runs a real server on loopback."""
    from serving import serve

    return serve


@pytest.fixture
def serve(workspace, serving):
    """Starts a server on the test's workspace, and returns its client."""
    with ExitStack() as servers:
        yield lambda **access: servers.enter_context(serving(workspace, **access))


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


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=1, help="how many random histories to play")
    parser.addoption("--kills", type=int, default=3, help="how often to kill each command")
    parser.addoption("--spark-cluster", action="store_true", help="test Spark on two workers")


def pytest_terminal_summary(terminalreporter):
    """Says once for each reason why tests were skipped, which `-q` alone does not."""
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", []))
    for reason, count in reasons.items():
        terminalreporter.write_line(f"{reason} ({count} of the tests)")


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("seeds"):
        metafunc.parametrize("seed", range(metafunc.config.getoption("seeds")))
