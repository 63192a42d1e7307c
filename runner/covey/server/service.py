"""What the routes share: a workspace's models, its reader and its writer."""

from contextlib import ExitStack

from covey import kinds
from covey.catalog import records
from covey.catalog.records import Model
from covey.errors import did_you_mean, excerpt
from covey.pinning import pinned
from covey.server.problems import Problem
from covey.server.reader import Reader
from covey.server.writer import Writer
from covey.workspace import Workspace


class Service:
    """No route defines or drops a model, so their names, kinds and settings are read once."""

    def __init__(self, workspace: Workspace) -> None:
        # Pinned once here, the settings need no change for each decision.
        self._pins = ExitStack()
        self._pins.enter_context(pinned(workspace.connection))
        self.title = workspace.path.name if workspace.path else "workspace"
        self.models = {model.name: model for model in records.models(workspace.connection)}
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

    def close(self) -> None:
        self.writer.close()
        self.reader.close()
        self._pins.close()
