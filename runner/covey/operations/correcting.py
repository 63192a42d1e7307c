"""What the commands that record an override or a review have in common."""

from contextlib import AbstractContextManager

from covey import kinds
from covey.catalog import records
from covey.catalog.corrections import Corrections
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.options import EngineOptions
from covey.errors import CoveyError
from covey.operations.backends import Backend, open_backend
from covey.operations.context import Context

MAX_NOTE_LENGTH = 1_000


def correctable(connection: Connection, name: str, sort: Corrections) -> Model:
    model = records.model(connection, name)
    if kinds.kind(model.kind).corrections != sort:
        able = " and ".join(kinds.having(lambda kind: kind.corrections == sort))
        raise CoveyError(f"Only {able} take {sort.name}, and {model.name} is a {model.kind} model.")
    return model


def check_note(note: str | None) -> None:
    if note and len(note) > MAX_NOTE_LENGTH:
        raise CoveyError(f"A note may have {MAX_NOTE_LENGTH:,} characters at most.", "note")


def own_backend(context: Context, model: Model) -> AbstractContextManager[Backend]:
    """One transaction, on the engine that built the model last."""
    engine = EngineOptions().for_model(model.engine, may_move=False)
    return open_backend(context, engine, model.name)
