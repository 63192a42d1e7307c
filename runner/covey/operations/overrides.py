"""Records a correction of a model's clusters, or withdraws one, and regroups.

`kinds/clusters/overrides.py` has the steps that apply them.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, NamedTuple

from covey import kinds
from covey.catalog import records
from covey.catalog.corrections import OVERRIDES
from covey.catalog.database import Connection, Rollback
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, excerpt
from covey.operations.context import Context
from covey.operations.correcting import check_note, correctable, own_backend
from covey.runtime import definitions
from covey.runtime.build import Build
from covey.templates import ident, render

MAX_OVERRIDES = 10_000
_MOST_NAMED = 10

Action = Literal["join", "split"]


class Id(NamedTuple):
    id: str
    type: str


class Standing(NamedTuple):
    override_id: int
    action: str
    a: Id
    b: Id

    def __str__(self) -> str:
        return f'{self.override_id} ({self.action} "{excerpt(self.a.id)}" "{excerpt(self.b.id)}")'


@dataclass(frozen=True)
class Override:
    override_id: int
    action: str
    build: Build | None  # The regrouping. None where the same override was already there.
    refused: list[Row] = field(default_factory=list)  # For a split: id_a, type_a, id_b, type_b.
    sizes: list[int] = field(default_factory=list)  # For a split: of its two IDs' clusters.


def add(
    context: Context,
    name: str,
    action: Action,
    texts: tuple[str, str],
    types: Sequence[str | None] | None,
    note: str | None,
    *,
    dry_run: bool = False,
) -> Override:
    """A dry run does all the work and then undoes it, so it tells exactly what would happen."""
    connection, model = context.connection, correctable(context.connection, name, OVERRIDES)
    if types is not None and (isinstance(types, str) or len(types) != 2):
        raise CoveyError("--types takes two types: the first ID's, and the second's.", "types")
    check_note(note)
    with suppress(Rollback), own_backend(context, model) as backend:
        model = records.model(connection, name)  # A server may have refreshed it just now.
        a, b = map(partial(_find, connection, model), "ab", texts, types or (None, None))
        if a == b:
            raise CoveyError(f'Both IDs are "{excerpt(a.id)}". Give two different ones.', "id_b")
        standing = _standing(connection, model)
        same = next((o for o in standing if o.action == action and {o.a, o.b} == {a, b}), None)
        number, build = (
            same.override_id if same else OVERRIDES.applied(model.state).last_id + 1,
            None,
        )
        if not same:
            _check_fits(Standing(number, action, a, b), standing)
            row = {"model": model.name, "override_id": number, "action": action}
            row |= {"id_a": texts[0], "type_a": a.type, "id_b": texts[1], "type_b": b.type}
            row |= {"note": note, "made_at": records.now()}
            records.insert(connection, "overrides", [row])
            build = backend.apply_corrections(model.name)
        made = Override(number, action, None if dry_run else build)
        if action == "split":
            ask = partial(_ask, connection, records.model(connection, name))
            sizes = [row["size"] for row in ask("sizes", ends=(a, b))]
            made = replace(made, refused=ask("refused", override_id=number), sizes=sizes)
        if dry_run:
            raise Rollback
    return made


def undo(context: Context, name: str, override_id: int) -> Build:
    connection, model = context.connection, correctable(context.connection, name, OVERRIDES)
    with own_backend(context, model) as backend:
        if not OVERRIDES.forget(connection, model.name, override_id=override_id):
            raise CoveyError(
                f"{model.name} has no override {override_id}. See {model.name}.overrides.",
                "override_id",
            )
        return backend.apply_corrections(model.name)


def _ask(connection: Connection, model: Model, template: str, **given: Any) -> list[Row]:
    settings, ref = kinds.settings_of(model), partial(ident, model.name)
    select = definitions.rendered(model, settings, f"overrides/{template}", ref, **given)
    return fetch_rows(connection, select)


def _find(connection: Connection, model: Model, side: str, text: str, id_type: str | None) -> Id:
    """The one ID of the model that a text means."""

    def named(only: str | None) -> list[Id]:
        rows = _ask(connection, model, "named", id=text, id_type=only)
        return [Id(row["id"], row["id_type"]) for row in rows]

    found = named(id_type) or named(None)
    types = list(dict.fromkeys(id.type for id in found))
    fitting = [id for id in found if id_type is None or id.type.lower() == id_type.strip().lower()]
    if len({id.type for id in fitting}) == 1:
        return fitting[0]
    if not found:
        raise CoveyError(
            f'{model.name} has no ID "{excerpt(text)}". If its rows are new, run covey refresh.',
            f"id_{side}",
        )
    problem = (
        "of several types" if fitting else f'not of the type "{excerpt(str(id_type))}", but of'
    )
    raise CoveyError(
        f'"{excerpt(text)}" is an ID {problem}: {excerpt(", ".join(types), 300)}. '
        "Give the types of both IDs with --types.",
        f"type_{side}",
    )


def _standing(connection: Connection, model: Model) -> list[Standing]:
    if not model.state.get("overrides"):
        return []
    given = {"kept": ident(model.name, "_overrides"), "given": OVERRIDES.relation(model.name)}
    rows = connection.execute(render("operations/overrides/standing", **given)).fetchall()
    return [Standing(n, action, Id(*ends[:2]), Id(*ends[2:])) for n, action, *ends in rows]


def _check_fits(new: Standing, standing: list[Standing]) -> None:
    """Refuses an override that would leave a chain of joins between the two IDs of a split."""
    if len(standing) >= MAX_OVERRIDES:
        raise CoveyError(
            f"A model takes {MAX_OVERRIDES:,} overrides at most. Undo some, or put the "
            "corrections in the source."
        )
    joins = [override for override in standing if override.action == "join"]
    from_a, from_b = _reached(new.a, joins), _reached(new.b, joins)
    against = []
    if new.b in from_a:
        against = _chain(from_a, new.b) if new.action == "split" else []
    elif new.action == "join":
        for split in (override for override in standing if override.action == "split"):
            for one, other in ((split.a, split.b), (split.b, split.a)):
                if one in from_a and other in from_b:
                    against += [split, *_chain(from_a, one), *_chain(from_b, other)]
    if against := sorted(set(against)):
        named = ", ".join(map(str, against[:_MOST_NAMED]))
        more = f" and {len(against) - _MOST_NAMED:,} more" if len(against) > _MOST_NAMED else ""
        which = "overrides" if len(against) > 1 else "override"
        raise CoveyError(
            f"This {new.action} contradicts {which} {named}{more}. "
            f"Withdraw {'one of them' if len(against) > 1 else 'that'} with covey undo first.",
            "action",
        )


def _reached(start: Id, joins: list[Standing]) -> dict[Id, Standing | None]:
    """Each ID that joins tie to `start`, with the join by which it was reached."""
    at = defaultdict(list)
    for join in joins:
        at[join.a].append((join.b, join))
        at[join.b].append((join.a, join))
    reached: dict[Id, Standing | None] = {start: None}
    line = [start]
    for here in line:
        for there, join in at[here]:
            if there not in reached:
                reached[there] = join
                line.append(there)
    return reached


def _chain(reached: dict[Id, Standing | None], end: Id) -> list[Standing]:
    chain = []
    while join := reached[end]:
        chain.append(join)
        end = join.a if end == join.b else join.b
    return chain
