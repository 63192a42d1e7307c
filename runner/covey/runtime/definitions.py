"""A model's schema: its stored views and macros, its comments, and their removal."""

import re
import tomllib
from collections.abc import Callable, Collection
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from covey.catalog import relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine, is_select
from covey.errors import CoveyError
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings
from covey.templates import Sql, exists, folder, ident, literal, render

MAX_NAME_LENGTH = 63
SOURCE_COPY = "_source"  # The table that stands in for a source that only Spark can read.
_RESERVED = {"covey", "main", "temp", "system", "memory", "information_schema", "pg_catalog"}
_RESERVED |= {"catalog"}  # The database that `covey publish` writes.


def check_new_name(connection: Connection, name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or len(name) > MAX_NAME_LENGTH:
        raise CoveyError(
            f'"{name}" can\'t name a model. Use up to {MAX_NAME_LENGTH} letters, digits and '
            "underscores, starting with a letter."
        )
    holders = connection.execute(render("catalog/name_taken", name=name)).fetchall()
    if name.lower() in _RESERVED:
        cause = "the name is reserved"
    elif ("database",) in holders:
        cause = f"the database is called that too, so {name}.members would be ambiguous in SQL"
    elif holders:
        cause = "the workspace already has a schema of that name"
    elif not is_select(f"select * from {name}.members"):
        cause = "it is a keyword of SQL, and every query would have to quote it"
    else:
        return
    raise CoveyError(f'"{name}" can\'t name a model: {cause}. Choose another, like {name}_model.')


@cache
def digest(kind: str) -> str:
    """Changes with any template that a stored view or macro could be made from."""
    sql = folder("sql")
    paths = [*_files(kind), sql / kind / "results.toml", *sorted(sql.glob("lib/*.jinja"))]
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


def install(
    connection: Connection,
    model: Model,
    settings: Settings,
    tables: Collection[str],
    taken: Collection[str],
    source: Sql | None,
    warn: Callable[[str], None] = lambda _: None,
) -> Model:
    """Defines the views and macros over a build's tables, and comments on the results.

    It leaves alone the names that are `taken` by the user's own objects. `source` is how a view
    can read the model's source, if it can.
    """
    objects = list(dict.fromkeys(tables))
    if SOURCE_COPY in tables:
        source = ident(model.name, SOURCE_COPY)
    built, own = replace(model, objects=[*objects]), partial(ident, model.name)
    of_source = _source_context(connection, model, source, {*tables, *taken})
    for path in _files(model.kind):
        text = rendered(built, settings, f"{path.parent.name}/{path.stem}", own, **of_source)
        if not re.sub(r"--.*", "", text).strip():
            continue
        if path.stem in taken:
            warn(f"{model.name}.{path.stem} is your own, so the model has no result of that name.")
            continue
        objects.append(path.stem)
        if path.parent.name == "views":
            text = Sql(f"create or replace view {ident(model.name, path.stem)} as\n{text}")
        connection.execute(text)
    remove(connection, model.name, set(model.objects) - set(objects) - set(taken))
    _comment(connection, model, objects)
    return replace(model, objects=objects, definitions=digest(model.kind))


def rendered(
    model: Model, settings: Settings, template: str, ref: Callable[[str], Sql], **more: Any
) -> Sql:
    """The text of a view or a macro, such as `macros/why`. `ref` gives the SQL for each name.

    A table that an earlier release didn't keep reads as empty, until a build makes it.
    """
    given = {"model": model.name, "settings": settings, "state": model.state, **more}

    def or_empty(name: str) -> Sql:
        if name not in model.objects and exists(empty := f"{model.kind}/empty/{name}"):
            return Sql(f"(\n{render(empty, **given)}\n)")
        return ref(name)

    return render(f"{model.kind}/{template}", ref=or_empty, **given)


def upgrade(connection: Connection, model: Model, settings: Settings, source: Sql | None) -> Model:
    """Replaces the views and macros of another release with this one's."""
    templated = defined_names(model.kind)
    present = contents(connection, model.name, macros=False)
    taken = users_own(connection, model, model.kind)
    stored = [name for name in model.objects if name in present and name not in templated | taken]
    return install(connection, model, settings, stored, taken, source)


def users_own(connection: Connection, stored: Model, kind: str | None = None) -> set[str]:
    """The names, in lower case, of what the user has made in a model's schema.

    That includes a table or view that has taken the place of a result, which Covey would have
    commented on. Listing macros is slow, so they count only where `kind` has one that is new here.
    """
    has_new_macros = kind is not None and not macro_names(kind) <= set(stored.objects)
    select = render("catalog/schema_objects", schema=stored.name, macros=has_new_macros)
    return {
        name.lower()
        for name, sort, has_comment in connection.execute(select).fetchall()
        if name not in stored.objects
        or not (has_comment or name.startswith("_") or sort.startswith("macro"))
    }


def check_free(model: str, taken: Collection[str], name: str) -> None:
    if name.lower() in taken:
        raise CoveyError(
            f"{model}.{name} is your own, and the model needs that name for a result. "
            "Rename or drop yours, or give the model another name."
        )


def defined_names(kind: str) -> set[str]:
    """The names of a kind's stored views and macros."""
    return {path.stem for path in _files(kind)}


def required_names(kind: str) -> set[str]:
    """Those of `defined_names` that the user's own objects must not have."""
    optional = {name for name, result in results(kind).items() if result.get("is_optional")}
    return defined_names(kind) - optional


def has_source_rows(kind: str) -> bool:
    """Whether the kind shows each row of its source beside the row's group."""
    return "_rows" in defined_names(kind)


def macro_names(kind: str) -> set[str]:
    return {path.stem for path in _files(kind) if path.parent.name == "macros"}


def contents(connection: Connection, schema: str, *, macros: bool = True) -> dict[str, str]:
    """What a schema holds: each name, with `table`, `view`, `macro` or `macro table`."""
    select = render("catalog/schema_objects", schema=schema, macros=macros)
    return {name: sort for name, sort, _ in connection.execute(select).fetchall()}


def dropped(connection: Connection, model: Model) -> list[str]:
    """The model's tables and views that someone has dropped or renamed."""
    macros = macro_names(model.kind)
    gone = set(model.objects) - macros - contents(connection, model.name, macros=False).keys()
    # Listing macros is slow, but what is left may be those of another release.
    return sorted(gone and gone - contents(connection, model.name).keys())


def lost_tables(connection: Connection, model: Model) -> list[str]:
    """Those of `dropped` that held rows."""
    views = defined_names(model.kind)
    return [name for name in dropped(connection, model) if name not in views]


def remove(connection: Connection, schema: str, names: Collection[str]) -> None:
    if names:
        for name, sort in contents(connection, schema).items():
            if name in names:
                connection.execute(f"drop {sort} {ident(schema, name)}")


@cache
def results(kind: str) -> dict[str, Any]:
    """The kind's public tables and views, each with its `comment` and those of its `columns`."""
    return tomllib.loads((folder("sql") / kind / "results.toml").read_text(encoding="utf-8"))


def _files(kind: str) -> list[Path]:
    """In the order of their making: helpers named `_...` first, and views before macros."""
    root = folder("sql") / kind
    paths = [*sorted(root.glob("views/*.sql")), *sorted(root.glob("macros/*.sql"))]
    return sorted(paths, key=lambda path: not path.name.startswith("_"))


def _source_context(
    connection: Connection, model: Model, source: Sql | None, neighbours: set[str]
) -> dict[str, Any]:
    """`source` and its `columns`, for the views that read it."""
    if source is None or not has_source_rows(model.kind):
        return {"source": None}
    if source.startswith("("):
        # A view looks in its own schema first, so `from links` would read the model's `links`.
        own = neighbours | defined_names(model.kind)
        hidden = [n for s, n in relations.listed(connection) if s == "main" and n.lower() in own]
        source = render("runtime/source/from_main", relation=source, names=hidden)
    types = DuckDBEngine(connection).describe(Sql(f"select * from {source}"))
    return {"source": source, "columns": Columns(types, model.source)}


def _comment(connection: Connection, model: Model, objects: list[str]) -> None:
    statements = []
    for name, sort in contents(connection, model.name, macros=False).items():
        if name not in objects or name.startswith("_"):
            continue
        described = results(model.kind)[name]
        table = ident(model.name, name)
        statements.append(f"comment on {sort} {table} is {literal(described['comment'])}")
        texts = described.get("columns", {})
        if described.get("holds_rows"):
            texts = {**texts, "*": texts.get("*", "A column of the source.")}
        for column in connection.sql(f"select * from {table}").columns:
            text = texts.get(column) or next(t for p, t in texts.items() if fnmatchcase(column, p))
            statements.append(f"comment on column {table}.{ident(column)} is {literal(text)}")
    connection.execute(";\n".join(statements))
