"""What pulls of files and of databases share."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from covey.catalog import database, origins, ownership, relations
from covey.catalog.database import Connection
from covey.catalog.origins import Origin
from covey.catalog.relations import Table
from covey.errors import CoveyError
from covey.operations import load
from covey.sources import LoadReport, file_states


@dataclass(frozen=True)
class Pull:
    """What became of a followed table."""

    table: str
    action: str  # loaded, appended or unchanged.
    reason: str
    loads: list[LoadReport] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return sum(report.kept_rows for report in self.loads)

    def reports(self) -> list[LoadReport]:
        """The loads, with the pull's own warnings. If there was none, one of no rows stands in."""
        *others, last = self.loads or [
            LoadReport(self.table, "followed", notes=(f"Nothing to load: {self.reason}.",))
        ]
        return [*others, replace(last, warnings=(*last.warnings, *self.warnings))]


@dataclass
class Puller:
    connection: Connection
    table: Table
    origin: Origin
    stored: Origin | None

    def __post_init__(self) -> None:
        self.name = relations.label(self.table)
        self.known = origins.files(self.connection, self.table) if self.stored else {}
        self.warnings: list[str] = []

    def done(self, action: str, reason: str, loads: Iterable[LoadReport] = ()) -> Pull:
        origins.save(self.connection, self.table, self.origin)
        return Pull(self.name, action, reason, list(loads), self.warnings)

    def check_nothing_is_lost(self, reason: str, gone: list[str]) -> None:
        if not ownership.was_loaded(self.connection, self.table):
            raise load.not_ours(self.connection, self.table)
        if gone:
            lost = f"the rows of {file_states.listed(gone)}, which can't be read again"
        elif not ownership.is_as_loaded(self.connection, self.table):
            lost = "the rows that were posted to it or changed in it"
        else:
            return
        raise self.refusal(f"{self.name} must be loaded afresh, as {reason}, but would lose {lost}")

    def refusal(self, cause: str) -> CoveyError:
        return CoveyError(
            f"{cause}. Nothing was changed. Undo that change, or keep only what the source holds "
            f"now with: {self.reload_command()}"
        )

    def reload_command(self) -> str:
        return f"{load_command(self.connection, self.table, self.origin)} --follow --replace"


def load_command(connection: Connection, table: Table, origin: Origin) -> str:
    workspace = file_states.shown(str(database.own_file(connection) or "DB"))
    words = [workspace, relations.label(table), *map(file_states.shown, origin.storable_sources)]
    for name, value in origin.given_options.items():
        flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
        words += [flag] if isinstance(value, bool) else [flag, value]
    return f"covey load {shlex.join(words)}"
