from dataclasses import dataclass
from itertools import count

import pytest

from covey.sources import LoadOptions, loader


@dataclass
class Loaded:
    types: dict
    rows: list
    texts: list
    reports: list

    @property
    def columns(self):
        return list(self.types)

    @property
    def said(self):
        return " ".join(line for r in self.reports for line in (*r.notes, *r.warnings))


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a new file."""
    numbers = count()

    def write(content, name="data.csv"):
        path = tmp_path / str(next(numbers)) / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(workspace, write):
    """Loads paths, frames or the contents of files as the table `t`, and reads it back."""

    def load(*inputs, name="data.csv", **options):
        files = [write(i, name) if isinstance(i, str | bytes) else i for i in inputs]
        reports = workspace.load("t", *files, **options)
        table = workspace.sql("from t")
        types = dict(zip(table.columns, map(str, table.types), strict=True))
        texts = workspace.sql("select columns(*)::varchar from t").fetchall()
        return Loaded(types, table.fetchall(), texts, reports)

    return load


@dataclass
class Pull:
    """Appends to the table `t` what is past the last call's cursor, and returns all its `n`."""

    workspace: object
    after: str | None = None

    def __call__(self, source, cursor):
        connection = self.workspace.connection
        options = LoadOptions(cursor=cursor, after=self.after)
        [report] = loader.load(connection, ("main", "t"), [source], options, append=True)
        self.after = report.last_cursor
        return [n for (n,) in connection.execute("select n from t order by n").fetchall()]


@pytest.fixture
def pull(workspace):
    return Pull(workspace)
