"""Records an analyst's verdict on the present records of a ring."""

from dataclasses import dataclass
from numbers import Integral

from covey.catalog import records
from covey.catalog.corrections import REVIEWS
from covey.errors import CoveyError, excerpt
from covey.operations.context import Context
from covey.operations.correcting import check_note, correctable, own_backend
from covey.runtime.build import Build
from covey.templates import ident, render

VERDICTS = ("fraud", "clear")


@dataclass(frozen=True)
class Review:
    review_id: int
    records: int  # How many it is about.
    build: Build  # The run that took it in.


def review(context: Context, name: str, ring_id: int, verdict: str, note: str | None) -> Review:
    connection, model = context.connection, correctable(context.connection, name, REVIEWS)
    check_note(note)
    if verdict not in VERDICTS:
        raise CoveyError(f'A verdict is fraud or clear, not "{excerpt(str(verdict))}".', "verdict")
    if not isinstance(ring_id, Integral) or isinstance(ring_id, bool):
        raise CoveyError(f"A ring's ID is a whole number, not {ring_id!r}.", "ring_id")
    if not model.settings.get("id"):
        raise CoveyError(
            f"{model.name} numbers its records by row, so a verdict could pass to other records. "
            "Define it with --id COL."
        )
    given = {part: ident(model.name, f"_{part}") for part in ("groups", "members")}
    ring = {"ring_id": int(ring_id), "current_id": ident(model.name, "current_id"), **given}
    with own_backend(context, model) as backend:
        [(size, successor)] = connection.execute(
            render("operations/review/ring", **ring)
        ).fetchall()
        if size is None:
            fate = f" It was merged into ring {successor}." if successor else ""
            raise CoveyError(f"{model.name} has no ring {ring_id}.{fate}", "ring_id")
        number = REVIEWS.applied(model.state).last_id + 1
        row = {"model": model.name, "review_id": number, "id_column": model.settings["id"]}
        row |= {"verdict": verdict, "note": note, "made_at": records.now()}
        row |= {"as_of": model.state["as_of"]}
        connection.execute(render("operations/review/record", review=row, **ring))
        return Review(number, size, backend.apply_corrections(model))
