"""What the parts of the demo share."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import pyarrow as pa

from covey.catalog import relations
from covey.engines import Row
from covey.errors import CoveyError
from covey.runtime.build import Build
from covey.templates import ident, literal, render
from covey.workspace import Workspace

CUSTOMERS = 2_000
OPENING_DAY = datetime(2025, 1, 1)
_MARK = "Sample data from covey demo."


@dataclass(frozen=True)
class Example:
    build: Build
    queries: dict[str, str]  # Each question, with the SQL that answers it.


def customer(number: int) -> str:
    return f"user{number:04}"


def add_table(workspace: Workspace, name: str, rows: Sequence[Row]) -> None:
    workspace.load(name, pa.Table.from_pylist(rows))
    workspace.connection.execute(f"comment on table {ident(name)} is {literal(_MARK)}")


def check_room(workspace: Workspace) -> None:
    """The demo replaces its own tables and models, and so must not meet anyone else's."""
    found = workspace.connection.execute(render("catalog/foreign_tables", mark=_MARK)).fetchall()
    if found:
        raise CoveyError(
            f"This workspace already has your own data ({relations.label(found[0])}). "
            "Give the demo a file of its own: covey demo demo.duckdb"
        )
