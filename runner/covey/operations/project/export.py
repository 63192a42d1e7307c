"""Writes the project file that would build a workspace again."""

from pathlib import Path
from typing import Any

from covey import kinds
from covey.catalog import database, dependencies, origins, records, relations
from covey.catalog.database import Connection
from covey.catalog.origins import Origin
from covey.catalog.records import Model
from covey.catalog.relations import Table
from covey.masking import masked
from covey.sources.file_states import FileState
from covey.sources.selects import with_absolute_paths


def export(connection: Connection) -> str:
    """Its paths are absolute, so that it means the same wherever it is saved."""
    import tomli_w

    models, tables = records.models(connection), origins.listed(connection)
    remarks = _remarks(connection, models, tables)
    file = database.own_file(connection)
    folders = [Path.cwd(), *([file.parent] if file else [])]
    entries = {model.name: _model(model, tables, folders) for model in models}
    project = {
        "workspace": str(file or "covey.duckdb"),
        "tables": {relations.label(table): _table(origin) for table, origin in tables.items()},
        "models": entries,
    }
    comments = "".join(f"# {' '.join(remark.split())}\n" for remark in remarks)
    return comments + tomli_w.dumps({key: value for key, value in project.items() if value})


def _table(origin: Origin) -> dict[str, Any]:
    sources = origin.storable_sources
    return {"from": sources[0] if len(sources) == 1 else sources, **origin.given_options}


def _model(model: Model, tables: dict[Table, Origin], folders: list[Path]) -> dict[str, Any]:
    """A file that was given as --from is written so again, and leaves `tables`. The model's columns
    help to tell whether it has a header. A file that a SELECT reads is looked for in `folders`.
    """
    entry = {"kind": model.kind, "from": masked(model.source)}
    origin = tables.get(("main", model.source)) if model.source == f"{model.name}_input" else None
    if origin and len(origin.sources) == 1 and not origin.is_database:
        entry |= _table(tables.pop(("main", model.source)))
    entry |= kinds.settings_of(model).given_options()
    if model.engine["name"] == "duckdb":
        for key in entry.keys() & {"from", "nodes"}:
            entry[key] = with_absolute_paths(entry[key], *folders)
    else:
        engine = {"engine": model.engine["name"]}
        entry |= engine | {
            k: model.engine[k] for k in ("master", "work_dir") if model.engine.get(k)
        }
    return entry


def _remarks(connection: Connection, models: list[Model], tables: dict[Table, Origin]) -> list[str]:
    """What the file can't say, and so a new workspace would lack."""
    own = {"covey", *(model.name for model in models)}
    remarks = [
        f"{relations.label(table)} has no file or database on record, so a new workspace lacks it."
        for table in relations.listed(connection)
        if table not in tables
        and table[0] not in own
        and dependencies.may_read(connection, models, table)
    ]
    for table in tables:
        if gone := [path for path in origins.files(connection, table) if not FileState.of(path)]:
            remarks.append(f"{relations.label(table)} also holds rows of {gone[0]}, which is gone.")
    remarks += [
        f"{model.name} has {said.name}, which a new workspace lacks. See {model.name}.{said.name}."
        for model in models
        if (said := kinds.kind(model.kind).corrections) and said.applied(model.state).rows
    ]
    return remarks + [
        f"The source of {model.name} has a secret, shown as ***. A new workspace needs it."
        for model in models
        if masked(model.source) != model.source
    ]
