"""A generated shop, built from a project file with a model of each kind.

Each kind's module generates one table. `covey.toml` has the models.
"""

import csv
import io
import json
import tempfile
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from random import Random

from covey.catalog import records, relations
from covey.demo.shop import Sample
from covey.errors import CoveyError
from covey.kinds import NAMES
from covey.runtime.build import Build
from covey.templates import ident, literal, render
from covey.workspace import Workspace

PROJECT = Path(__file__).with_name("covey.toml")
_MARK = "Sample data from covey demo."


@dataclass(frozen=True)
class Example:
    build: Build
    queries: dict[str, str]


def project_file(database: Path) -> Path:
    """`demo.duckdb` has its project file and its CSV files in the folder `demo-project`."""
    return database.with_name(f"{database.stem}-project") / PROJECT.name


def build_demo(workspace: Workspace, seed: int) -> list[Example]:
    """A project file that is there already is kept, since the user may have changed it."""
    _check_room(workspace)
    samples = [sample(kind, seed) for kind in NAMES]
    with tempfile.TemporaryDirectory() as scratch:
        database = workspace.path or Path(scratch, "demo.duckdb")
        file = project_file(database)
        _write_project(file, database, samples)
        builds = {build.model: build for build in workspace.apply(file).builds}
    examples = []
    for made in samples:
        if relations.find_relation(workspace.connection, made.table):
            workspace.connection.execute(
                f"comment on table {ident(made.table)} is {literal(_MARK)}"
            )
        if made.model in builds and builds[made.model].summary:
            examples.append(Example(builds[made.model], made.queries))
        elif records.find_model(workspace.connection, made.model):
            examples.append(Example(workspace.set(made.model), made.queries))  # For its summary.
    return examples


def sample(kind: str, seed: int) -> Sample:
    made: Sample = import_module(f"covey.demo.{kind}").generate(Random(f"{seed} {kind}"))
    return made


def _write_project(file: Path, database: Path, samples: list[Sample]) -> None:
    try:
        file.parent.mkdir(exist_ok=True)
        if not file.exists():
            name = json.dumps(f"../{database.name}", ensure_ascii=False)
            file.write_text(PROJECT.read_text("utf-8").replace('"WORKSPACE"', name), "utf-8")
        for made in samples:
            text, path = io.StringIO(), file.with_name(f"{made.table}.csv")
            writer = csv.DictWriter(text, list(made.rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(made.rows)
            path.write_text(text.getvalue(), "utf-8")
    except OSError as error:
        raise CoveyError(f"Can't write the demo to {file.parent}: {error.strerror}.") from None


def _check_room(workspace: Workspace) -> None:
    """The demo replaces its own tables and models, and so must not meet anyone else's."""
    found = workspace.connection.execute(render("catalog/foreign_tables", mark=_MARK)).fetchall()
    if found:
        raise CoveyError(
            f"This workspace already has your own data ({relations.label(found[0])}). "
            "Give the demo a file of its own: covey demo demo.duckdb"
        )
