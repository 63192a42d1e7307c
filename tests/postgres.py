"""A real PostgreSQL server on loopback, with a password."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

PASSWORD = "correct-horse-7"
_NUMBERS = count()


def programs():
    """The folder of the server's programs, or None where it is not installed."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")) or [shutil.which("pg_ctl")]
    return found[-1] and Path(found[-1]).resolve().parent


@dataclass(frozen=True)
class Database:
    port: int
    name: str = "postgres"

    @property
    def url(self):
        return f"postgresql://covey:{PASSWORD}@127.0.0.1:{self.port}/{self.name}"

    def psql(self, sql):
        """Runs SQL in PostgreSQL's own client, and returns the rows as tuples of text."""
        flags = ["-XqAtz", "-R", "\x1e", "-v", "ON_ERROR_STOP=1", "-c", sql]
        done = subprocess.run([programs() / "psql", *flags, self.url], capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        text = done.stdout.decode().removesuffix("\n")
        return [tuple(row.split("\0")) for row in text.split("\x1e")] if text else []

    def new(self):
        """An empty database on the same server."""
        name = f"shop{next(_NUMBERS)}"
        self.psql(f"create database {name}")
        return replace(self, name=name)


@contextmanager
def server():
    user = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [programs() / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        Path(folder, "password").write_text(PASSWORD)
        login = ["-U", "covey", "--pwfile", "password", "-A", "scram-sha-256"]
        run("initdb", *login, "-E", "UTF8", "--locale=C", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -k {folder} -c fsync=off"
        run("pg_ctl", "-w", "-l", "log", "-o", options, "start")
        try:
            yield Database(port)
        finally:
            run("pg_ctl", "-w", "-m", "immediate", "stop")
