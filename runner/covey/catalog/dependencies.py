"""Which models read which, and so the order of a refresh."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from covey.catalog import relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import is_select
from covey.errors import CoveyError
from covey.templates import render

# Each model's name, with the models that it reads. None where sqlglot can't parse its source.
Needs = dict[str, set[str] | None]


def needs(connection: Connection, models: Sequence[Model]) -> Needs:
    names = {model.name.lower(): model.name for model in models}
    found: Needs = {}
    for model in models:
        tables = tables_read(connection, model, names)
        found[model.name] = None if tables is None else {names[s] for s, _ in tables if s in names}
    return found


def tables_read(
    connection: Connection, model: Model, model_names: Iterable[str]
) -> set[relations.Table] | None:
    """The tables and results behind a model's sources, in lower case. None if that is unknown."""
    return _tables_read(connection, model.sources, {name.lower() for name in model_names}, set())


def may_read(connection: Connection, models: Iterable[Model], table: relations.Table) -> bool:
    """Whether one of the models reads the table, or has a source that can't be parsed."""
    wanted = table[0].lower(), table[1].lower()
    reads = (tables_read(connection, model, ()) for model in models)
    return any(tables is None or wanted in tables for tables in reads)


def in_order(graph: Needs, wanted: Iterable[str]) -> list[str]:
    """The wanted models and all that they read, each after what it reads."""
    unknown = {name for name, read in graph.items() if read is None}
    edges = {name: read or set() for name, read in graph.items()}
    try:
        order = list(TopologicalSorter({n: sorted(r) for n, r in edges.items()}).static_order())
    except CycleError as error:
        raise CoveyError(
            f"These models read each other in a cycle: {' -> '.join(reversed(error.args[1]))}. "
            "Give one of them another source."
        ) from None
    chosen = set(wanted)
    for name in reversed(order):
        if name in chosen:
            chosen |= edges[name]
    for name in order:  # A source that can't be parsed goes last, and so does whatever reads it.
        if edges[name] & unknown:
            unknown.add(name)
    return sorted((name for name in order if name in chosen), key=lambda name: name in unknown)


def _tables_read(
    connection: Connection, texts: Iterable[str], models: set[str], seen: set[relations.Table]
) -> set[relations.Table] | None:
    """Looks through the user's views, but not through those of a model."""
    tables: set[relations.Table] = set()
    for text in texts:
        if found := relations.find_relation(connection, text):
            table, is_table = found
            tables.add((table[0].lower(), table[1].lower()))
            if is_table or table[0].lower() in models or table in seen:
                continue
            seen.add(table)
            text = connection.execute(render("catalog/view_text", view=table)).fetchall()[0][0]
        elif not is_select(text):
            schema, _, name = text.lower().rpartition(".")  # A result that isn't built yet.
            tables.add((schema, name))
            continue
        names = _names_in(text)
        inner = None if names is None else _tables_read(connection, names, models, seen)
        if inner is None:
            return None
        tables |= inner
    return tables


def _names_in(sql: str) -> list[str] | None:
    import logging

    import sqlglot
    from sqlglot import exp

    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    try:
        tree = sqlglot.parse_one(sql, read="duckdb")
    except (sqlglot.errors.SqlglotError, RecursionError):
        return None
    query = tree.expression if isinstance(tree, exp.Create) else tree
    if query is None or isinstance(query, exp.Command):
        return None
    local = {cte.alias.lower() for cte in query.find_all(exp.CTE)}
    return [
        f"{table.db}.{table.name}" if table.db else table.name  # A macro has a schema but no name.
        for table in query.find_all(exp.Table)
        if table.db or table.name.lower() not in local
    ]
