"""What routes and commands share: a workspace's models, and the ways to read and change it."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from covey.catalog import database, records
from covey.catalog.records import Model
from covey.errors import did_you_mean, excerpt
from covey.live import Receiver
from covey.pinning import pinned
from covey.server.metrics import Metrics
from covey.server.problems import Problem
from covey.server.reader import Reader
from covey.server.writer import Writer
from covey.workspace import Workspace


class Service:
    """The models' names, kinds and settings are read again after each command that writes."""

    def __init__(self, workspace: Workspace) -> None:
        self.title = workspace.path.name if workspace.path else "workspace"
        self.models = {model.name: model for model in records.models(workspace.connection)}
        self._path, self._one_writer = workspace.path, threading.Lock()
        self._exits = exits = ExitStack()
        exits.enter_context(pinned(workspace.connection))  # Some settings are shared by all.
        self.receiver = exits.enter_context(closing(Receiver(workspace.connection)))
        self.reader = exits.enter_context(closing(Reader(self.receiver)))
        self.writer = exits.enter_context(closing(Writer(partial(self.command, writes=True))))
        self.metrics = Metrics(self.receiver)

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
            cursor = stack.enter_context(self.receiver.cursor())
            if writes:
                stack.enter_context(self._one_writer)
                stack.callback(self._take_stock)
            self.receiver.wait_for_folds()
            lent = Workspace(cursor, owned=False, path=self._path, receiver=self.receiver)
            yield stack.enter_context(lent)

    def check_health(self) -> None:
        with database.explained(), self.receiver.cursor() as cursor:
            cursor.execute("select 1")  # It fails once DuckDB has given up on the file.

    def close(self) -> None:
        self._exits.close()

    def _take_stock(self) -> None:
        self.receiver.take_stock()
        with self.receiver.cursor() as cursor:
            self.models = {model.name: model for model in records.models(cursor)}
