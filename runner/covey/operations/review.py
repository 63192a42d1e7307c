"""Records an analyst's verdict on the present records of a ring."""

from dataclasses import dataclass
from functools import partial
from numbers import Integral

from covey.catalog import database, records
from covey.catalog.corrections import REVIEWS
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.options import EngineOptions
from covey.errors import CoveyError, excerpt
from covey.operations.context import Context
from covey.operations.correcting import check_note, correctable, own_backend
from covey.operations.refresh import refresh
from covey.operations.status import source_change
from covey.pinning import pinned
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
    judged = _records_of(connection, model, int(ring_id))
    # Rows that are in the source already came before this verdict, so they must not learn of it.
    with pinned(connection):
        is_stale = model.name not in context.kept_current() and source_change(connection, model)
    if is_stale:
        refresh(context, [model.name], EngineOptions(), pull=False)
    with own_backend(context, model) as backend:
        model = records.model(connection, name)
        number = REVIEWS.applied(model.state).last_id + 1
        row = {"model": model.name, "review_id": number, "id_column": model.settings["id"]}
        row |= {"verdict": verdict, "note": note, "made_at": records.now()}
        row |= {"as_of": model.state["as_of"]}
        connection.execute(render("operations/review/record", review=row), [judged])
        return Review(number, len(judged), backend.apply_corrections(model.name))


def _records_of(connection: Connection, model: Model, ring_id: int) -> list[str]:
    """The ring's records as the analyst saw them."""
    given = {"ring_id": ring_id, "ref": partial(ident, model.name)}
    with database.explained():
        [(ids, successor)] = connection.execute(
            render("operations/review/ring", **given)
        ).fetchall()
    if not ids:
        fate = f" It was merged into ring {successor}." if successor else ""
        raise CoveyError(f"{model.name} has no ring {ring_id}.{fate}", "ring_id")
    return list(ids)
