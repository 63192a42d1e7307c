"""What the routes share: a workspace's models, its reader and its writer."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from covey import kinds
from covey.catalog import records
from covey.catalog.records import Model
from covey.errors import did_you_mean, excerpt
from covey.pinning import pinned
from covey.server.problems import Problem
from covey.server.reader import Reader
from covey.server.writer import Writer
from covey.templates import ident
from covey.workspace import Workspace


class Service:
    """The models' names, kinds and settings are read again after each command that writes."""

    def __init__(self, workspace: Workspace) -> None:
        # Pinned once here, the settings need no change for each decision.
        self._pins = ExitStack()
        self._pins.enter_context(pinned(workspace.connection))
        self.title = workspace.path.name if workspace.path else "workspace"
        self.models = {model.name: model for model in records.models(workspace.connection)}
        self._path = workspace.path
        [(self._database,)] = workspace.connection.execute("select current_database()").fetchall()
        self._idle = workspace.connection.cursor()
        self.reader = Reader(workspace.connection)
        clocked = [
            model.name
            for model in self.models.values()
            if kinds.settings_of(model).follows_clock and model.engine["name"] == "duckdb"
        ]
        self.writer = Writer(workspace, clocked)

    def model(self, name: str) -> Model:
        for model in self.models.values():
            if model.name.lower() == name.lower():
                return model
        raise Problem(
            404,
            f'There is no model "{excerpt(name)}". '
            + (f"The models are: {', '.join(self.models)}." if self.models else "There are none.")
            + did_you_mean(name, self.models),
            "model",
        )

    @contextmanager
    def command(self, *, writes: bool) -> Iterator[Workspace]:
        """Lends a workspace, on a cursor of its own, to one command in the calling thread."""
        with ExitStack() as stack:
            if writes:
                started, finished = threading.Event(), threading.Event()

                def wait(_: Workspace) -> None:
                    started.set()
                    finished.wait()

                stack.callback(finished.set)
                self.writer.run(wait)
                started.wait()
            cursor = stack.enter_context(self._idle.cursor())
            cursor.execute(f"use {ident(self._database)}")
            yield stack.enter_context(Workspace(cursor, owned=False, path=self._path))
            if writes:
                self.models = {model.name: model for model in records.models(cursor)}

    def close(self) -> None:
        self.writer.close()
        self.reader.close()
        self._idle.close()
        self._pins.close()
