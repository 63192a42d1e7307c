"""Sets a record's label in the source. An index hears of it at once, and the next fold later."""

from collections.abc import Sequence
from datetime import datetime

from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.engines import Row
from covey.errors import excerpt
from covey.live.refusals import Conflict, Missing, blaming_rows
from covey.live.served_model import ServedModel
from covey.live.statements import as_json
from covey.templates import Sql, ident, render


def set_label(
    connection: Connection,
    model: ServedModel,
    others: Sequence[ServedModel],
    record_id: str,
    label: bool,
    known_at: datetime | None,
) -> Row:
    """By default the label is known from the model's as-of time, so the next record sees it."""
    target = model.target
    if not (target and target.settings.label_columns and target.settings.record_id):
        raise Conflict(f"{model.name} takes no labels. Define it with --id and --label.", "model")
    columns, state = target.settings.label_columns, records.model(connection, model.name).state
    if known_at and len(columns) == 1:
        raise Conflict(f"{model.name} has no --label-time column to keep a time in.", "time")
    stored = datetime.fromisoformat(state["as_of"]) if state["as_of"] else records.now()
    as_of = (model.index and model.index.groups.as_of) or stored
    known_at = known_at or (records.now() if model.follows_clock else as_of)
    is_record = target.render("live/is_record", state, record_id=record_id)
    readers = [own for own in (model, *others) if _uses(own, columns)]
    with database.transaction(connection), blaming_rows(target.types):
        given = {"label": label, "known_at": known_at, "is_record": is_record}
        [(rows,)] = connection.execute(target.render("live/set_label", state, **given)).fetchall()
        if not rows:
            raise Missing(f'{model.name} has no record "{excerpt(record_id)}".', "record_id")
        marks = [(own.name, 0, None, None, None, None) for own in readers]
        connection.execute(render("live/give_ids", given=as_json(marks)))
    changed = Sql(f"(from {ident(*target.table)} where {is_record})")
    for own in readers:
        own.call_for_fold(needs_scan=True)
        is_only_label = own.target and own.target.settings.label_columns == columns
        is_only_label = is_only_label and _uses(own, columns) == len(columns)
        if own.index and not (is_only_label and own.index.groups.relabel(connection, changed)):
            own.drop_index(for_a_while=False)
    return {"rows": rows, "label": label, "time": known_at if len(columns) > 1 else None}


def _uses(model: ServedModel, columns: list[str]) -> int:
    """How many of a model's options name one of the columns."""
    named = model.target.settings.source_columns() if model.target else []
    return sum(name.lower() == column.lower() for name in named for column in columns)
