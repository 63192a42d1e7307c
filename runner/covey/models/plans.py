"""Remembers the steps of a full build, so that `covey sql` can print them without running them."""

from collections.abc import Callable

from covey import models
from covey.catalog.records import Model
from covey.engines import Row
from covey.errors import CoveyError
from covey.masking import masked
from covey.models.columns import Columns
from covey.models.run import Run
from covey.templates import ident, render

_ACTIONS = {
    "step": "a working table",
    "lazy": "inlined where it is read",
    "keep": "stored with the model",
    "read": "read by the runner",
}


def condense(run: Run) -> list[Row]:
    """The run's steps, with those that repeat listed once."""
    steps: dict[tuple[object, ...], Row] = {}
    for step in run.plan:
        in_round = step["round"] is not None
        if not in_round or step["round"] == 1:
            detail = None if in_round else repr(step.get("with"))
            steps.setdefault((step["name"], step.get("file"), step.get("of"), detail), step)
    return list(steps.values())


def script(model: Model, dialect: str, translate: Callable[[str], str]) -> str:
    from jinja2 import TemplateError

    kept = {step["name"] for step in model.plan if step["action"] == "keep"}
    made = {step["name"] for step in model.plan} - kept | {"source", "node_source"}
    seen = model.fingerprint
    context = {
        "ref": lambda name: (
            ident(model.name, name) if name in model.objects and name not in made else ident(name)
        ),
        "settings": models.kind(model.kind).settings.from_options(model.settings),
        "state": model.state,
        "columns": Columns(seen["source"]["columns"], model.source),
        "node_columns": Columns(seen.get("node_source", {}).get("columns", {}), "--nodes"),
        "run_id": model.run_id,
    }
    source = " ".join(masked(model.source).split())
    parts = [f"-- {model.name}: the steps of a full build. source is {source}"]
    for step in model.plan:
        repeats = ", in each round" if step["round"] else ""
        if step["action"] == "alias":
            parts.append(f"-- {step['name']}: another name for {step['of']}{repeats}")
            continue
        try:
            select = render(step["file"], dialect, **context | step["with"])
        except TemplateError:
            raise CoveyError(
                f"{model.name} was built by a release with other steps. "
                "Run covey refresh --full, and then this again."
            ) from None
        heading = f"-- {step['name']} ({step['file']}.sql): {_ACTIONS[step['action']]}{repeats}"
        parts.append(f"{heading}\n{translate(select)}\n;")
    return "\n\n".join(parts)
