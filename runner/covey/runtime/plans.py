"""A plan is the list of steps that a run took. `covey sql` prints it.

A build stores its plan with the model. Any other plan is found by a rehearsal.
"""

from collections.abc import Callable, Sequence

from covey.catalog.records import Model
from covey.engines import Row, Stored
from covey.engines.duckdb import DuckDBEngine
from covey.masking import masked
from covey.runtime.columns import Columns
from covey.runtime.run import Run
from covey.runtime.settings import Settings
from covey.templates import Sql, exists, ident, render

_ACTIONS = {
    "step": "a working table",
    "inline": "inlined where it is read",
    "keep": "stored with the model",
    "read": "read by the runner",
    "alias": "another name for {of}",
    "empty": "no rows, with the columns of {of}",
    "insert": "gains the rows of {of}",
    "delete": "loses the rows that match {of}",
}


class Rehearsal(DuckDBEngine):
    """Runs steps, but changes nothing that is stored with a model."""

    def keep(self, schema: str, name: str, select: Sql) -> Stored:
        return self.store(name, select)

    def insert(self, table: Sql, select: Sql) -> int:
        return 0

    def delete(self, table: Sql, select: Sql, on: Sequence[str]) -> int:
        return 0


def condense(run: Run) -> list[Row]:
    """The run's steps, with those that repeat listed once."""
    steps: dict[tuple[object, ...], Row] = {}
    for step in run.plan:
        in_round = step["round"] is not None
        if not in_round or step["round"] == 1:
            detail = None if in_round else repr(step.get("with"))
            origin = step.get("file") or (step["action"], step["of"])
            steps.setdefault((step["name"], origin, detail), step)
    return list(steps.values())


def is_current(plan: list[Row]) -> bool:
    """Whether this release has all of a stored plan's files."""
    return all(exists(step["file"]) for step in plan if "file" in step)


def script(
    model: Model, settings: Settings, title: str, dialect: str, translate: Callable[[str], str]
) -> str:
    """The model's plan as SQL, with a comment above each step."""
    naming = ("step", "inline", "alias", "empty")
    working = {step["name"] for step in model.plan if step["action"] in naming}
    stored = set(model.objects) - working
    seen = model.fingerprint
    context = {
        "ref": lambda name: ident(model.name, name) if name in stored else ident(name),
        "settings": settings,
        "state": model.state,
        "columns": Columns(seen["source"]["columns"], model.source),
        "node_columns": Columns(seen.get("node_source", {}).get("columns", {}), "--nodes"),
        "run_id": model.run_id,
    }
    source = " ".join(masked(model.source).split())
    blocks = [f"-- {model.name}: the steps of {title}. source is {source}"]
    for step in model.plan:
        action = _ACTIONS[step["action"]].format(of=step.get("of"))
        action += ", in each round" if step["round"] else ""
        if "file" in step:
            select = translate(render(step["file"], dialect, **context | step["with"]))
            blocks.append(f"-- {step['name']} ({step['file']}.sql): {action}\n{select}\n;")
        else:
            blocks.append(f"-- {step['name']}: {action}")
    return "\n\n".join(blocks)
