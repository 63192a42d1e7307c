"""Finds and deletes the source rows that hold an ID or a record."""

from dataclasses import dataclass, field, replace

from covey import kinds
from covey.catalog import dependencies, origins, ownership, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, did_you_mean, excerpt
from covey.operations import erased_ids
from covey.operations.context import Context
from covey.runtime import keys
from covey.runtime.build import Build
from covey.runtime.columns import Columns
from covey.templates import Sql, ident, render


@dataclass(frozen=True)
class Erasure:
    rows: dict[str, list[Row]]  # By table: what went, or would go.
    build: Build | None = None  # The regrouping. None for a dry run.
    stale: list[str] = field(default_factory=list)  # Other models that may still hold the ID.


def erase(context: Context, name: str, id: str, id_type: str | None, *, dry_run: bool) -> Erasure:
    connection = context.connection
    with context.writing(changes=[name, *records.model(connection, name).sources]):
        model = records.model(connection, name)
        erasure = _erase_rows(connection, model, id, id_type, dry_run=dry_run)
        if dry_run:
            return erasure
        # Even where no row matched, the model may hold the ID from before a plain DELETE.
        return replace(erasure, build=context.builder(model).refresh())


def _erase_rows(
    connection: Connection, model: Model, id: str, id_type: str | None, *, dry_run: bool
) -> Erasure:
    mentions = _mentions(connection, model)
    meanings = keys.meanings(connection, id, id_type, model.state.get("spellings", []))
    given = {"mentions": mentions.values(), "meanings": meanings}
    listed = fetch_rows(connection, render("operations/erase/types", **given))
    holding = [row["id_type"] for row in listed if row["holds_id"]]
    if id_type is not None:
        id_type = _find_type(id_type, [row["id_type"] for row in listed], model)
    elif len(holding) > 1:
        raise CoveyError(
            f'"{id}" is an ID of several types: {", ".join(holding)}. Choose one with --type.',
            "type",
        )
    elif holding:
        id_type = holding[0]
    erased = {}
    for table, select in mentions.items():
        condition = render(
            "operations/erase/condition", mentions=select, meanings=meanings, id_type=id_type
        )
        if rows := fetch_rows(connection, f"select * from {ident(*table)} where {condition}"):
            names = (t for t in model.sources if relations.resolve(connection, t).table == table)
            erased[next(names)] = rows
            if not dry_run:
                _delete(connection, table, condition)
    if dry_run:
        return Erasure(erased)
    for text, reader in zip(model.sources, erased_ids.readers(model), strict=True):
        erased_ids.remember(connection, _table(connection, model, text), reader, meanings, id_type)
    others = _other_holders(connection, model)
    holders = [model.name, *others]
    _forget_corrections(connection, model, holders, meanings, id_type)
    if id_column := model.settings.get("id"):
        given = {"models": holders, "id_column": id_column, "meanings": meanings}
        connection.execute(render("operations/erase/decisions", **given))
    return Erasure(erased, stale=others if erased else [])


def _forget_corrections(
    connection: Connection,
    model: Model,
    holders: list[str],
    meanings: list[Row],
    id_type: str | None,
) -> None:
    """Those of the other models that read the erased rows go too, and those models go stale."""
    own = kinds.kind(model.kind).corrections
    corrected = {m.name for m in records.models(connection) if own and own.applied(m.state).rows}
    if not (own and corrected):
        return
    erased = {"meanings": meanings, "id_type": id_type, "erasing": model}
    for name in corrected & {*holders}:
        template, given = f"operations/erase/{own.name}", own.relation(name)
        connection.execute(render(template, model=name, given=given, **erased))


def _delete(connection: Connection, table: relations.Table, condition: Sql) -> None:
    """A followed table can still be loaded afresh, since its erased rows won't come back."""
    origin = origins.find(connection, table)
    stays_loaded = origin and origin.follow and ownership.is_as_loaded(connection, table)
    connection.execute(f"delete from {ident(*table)} where {condition}")
    if stays_loaded:
        ownership.record_load(connection, table)


def _other_holders(connection: Connection, model: Model) -> list[str]:
    """The models that may read this one's sources or results, directly or through others."""
    others = [other for other in records.models(connection) if other.name != model.name]
    if not others:
        return []
    erased_from = {relations.resolve(connection, text).table for text in model.sources}
    changed = {(table[0].lower(), table[1].lower()) for table in erased_from if table}
    needs = dependencies.needs(connection, [model, *others])
    reads = {other.name: dependencies.tables_read(connection, other, needs) for other in others}
    holders = [model.name]
    for name in dependencies.in_order(needs, reads):
        tables = reads.get(name, set())
        if tables is None or tables & changed or {*holders} & (needs[name] or set()):
            holders.append(name)
    return sorted(holders[1:])


def _find_type(name: str, stored: list[str], model: Model) -> str:
    """The type of that very name, or else the only one that differs from it just in letter case."""
    if name in stored:
        return name
    alike = [known for known in stored if known.lower() == name.strip().lower()]
    if len(alike) == 1:
        return alike[0]
    raise CoveyError(
        f'{model.name} has no type "{name}". Its types are: {excerpt(", ".join(stored), 300)}.'
        + ("" if alike else did_you_mean(name, stored, "--type {}"))
    )


def _mentions(connection: Connection, model: Model) -> dict[relations.Table, Sql]:
    """For each table that the model reads, a SELECT of every ID in it: place, id and id_type."""
    if kinds.kind(model.kind).mentions is None:
        able = " and ".join(kinds.having(lambda kind: kind.mentions))
        raise CoveyError(
            f"erase works on {able}, and {model.name} is a {model.kind} model. "
            "Delete the rows from its source, and refresh it."
        )
    if kinds.settings_of(model).numbers_rows:
        raise CoveyError(
            f"{model.name} numbers its records by row, so erasing one would renumber the rest. "
            "Define it with --id COL."
        )
    selects: dict[relations.Table, list[Sql]] = {}  # The source and --nodes may be one table.
    for text, reader in zip(model.sources, erased_ids.readers(model), strict=True):
        table = _table(connection, model, text)
        columns = Columns(ownership.columns_of(connection, table), text)
        selects.setdefault(table, []).append(reader.mentions(ident(*table), columns))
    return {table: Sql("\nunion all\n").join(own) for table, own in selects.items()}


def _table(connection: Connection, model: Model, text: str) -> relations.Table:
    table = relations.resolve(connection, text).table
    if table is None or model.engine["name"] != "duckdb":
        raise CoveyError(
            f"A source of {model.name} is not a table of the workspace, so Covey can't delete "
            "from it. Delete the rows where they are stored, and refresh."
        )
    if records.find_model(connection, table[0]):
        raise CoveyError(f"{text} is a model's result. Erase the ID from that model's source.")
    return table
