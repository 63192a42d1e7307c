"""The fixed queries behind the explorer's pages, each a file of `sql/<kind>/explorer/`.

Besides its parameters, a query sees what a view sees, and the functions of `_context`.
"""

from functools import cache, partial
from typing import Any

from fastapi import Response

from covey import kinds
from covey.catalog import records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.engines.spark.storage import parquet_for_views
from covey.runtime import definitions, keys
from covey.runtime.columns import Columns
from covey.runtime.kind import Parameter
from covey.server import results
from covey.server.problems import Problem, answer
from covey.templates import Sql, exists, ident, render

MAX_DRAWN_NODES = 200
MAX_DRAWN_BRANCHES = 400
MAX_EXPORTED_ROWS = 200_000
PAGE_ROWS = 24

# The queries of `sql/server/` that serve every kind. A kind's own of the same name comes first.
_SHARED = {"sizes": (), "runs": (), "complete": (Parameter("text"),)}


@cache
def offered(kind: str) -> dict[str, tuple[Parameter, ...]]:
    """Each query of a kind's pages, with its parameters."""
    listed = {**_SHARED, **kinds.kind(kind).explorer.queries}
    return {name: given for name, given in listed.items() if _template(kind, name)}


def as_json(cursor: Connection, model: str, query: str, given: Row) -> Response:
    select = _select(cursor, model, query, given | {"page_rows": PAGE_ROWS})
    return answer({"rows": exact(fetch_rows(cursor, select)), "sql": str(select)})


def as_csv(cursor: Connection, model: str, query: str, given: Row) -> Response:
    """All of a paged query's rows."""
    select = _select(cursor, model, query, given | {"page": 0, "page_rows": MAX_EXPORTED_ROWS})
    if results.hold(cursor, select) > MAX_EXPORTED_ROWS:
        message = f"There are over {MAX_EXPORTED_ROWS:,} rows. Filter them, or use covey query."
        raise Problem(413, message, "query")
    return results.held_as_csv(cursor, f"{model}_{query}")


def exact(value: object) -> object:
    """A browser rounds a number past 2^53, so such an ID travels as text."""
    if isinstance(value, list):
        return [exact(item) for item in value]
    if isinstance(value, dict):
        return {name: exact(item) for name, item in value.items()}
    return str(value) if isinstance(value, int) and abs(value) >= 2**53 else value


def _template(kind: str, name: str) -> str | None:
    folders = [f"{kind}/explorer", f"{kinds.kind(kind).explorer.page}/explorer", "server"]
    return next(filter(exists, (f"{folder}/{name}" for folder in folders)), None)


def _select(cursor: Connection, model: str, query: str, given: Row) -> Sql:
    cursor.execute("begin")  # The state must be that of the results.
    return _context(cursor, records.model(cursor, model), given)["part"](query)


def _context(cursor: Connection, model: Model, given: Row) -> dict[str, Any]:
    def ref(name: str) -> Sql:
        """A table that an earlier release didn't keep reads as empty."""
        if name not in model.objects and exists(empty := f"{model.kind}/empty/{name}"):
            return Sql(f"(\n{render(empty, **context)}\n)")
        return ident(model.name, name)

    def part(name: str, **more: object) -> Sql:
        """Another file of the explorer's, as a part of this query."""
        return render(str(_template(model.kind, name)), **context | more)

    def view(name: str, source: Sql, columns: Columns, **instead: Sql) -> Sql:
        """One of the model's views over only some source rows, which is far quicker."""
        own = {"source": source, "columns": columns, "ref": lambda n: instead.get(n) or ref(n)}
        return render(f"{model.kind}/views/{name}", **context | own)

    def column(result: str, text: str, field: str) -> Sql:
        return ident(results.column_of(_columns(cursor, ref(result), result), text, field))

    context: dict[str, Any] = {
        "model": model.name,
        "explorer": kinds.kind(model.kind).explorer,
        "settings": kinds.settings_of(model),
        "state": model.state,
        "objects": model.objects,
        "most_nodes": MAX_DRAWN_NODES,
        "most_branches": MAX_DRAWN_BRANCHES,
        "ref": ref,
        "part": part,
        "view": view,
        "column": column,
        "open_source": partial(_source, cursor, model),
        "as_id": lambda text: _as_id(cursor, text, model.state["integer_ids"]),
        "meanings": partial(keys.meanings, cursor, spellings=model.state.get("spellings", [])),
        **given,
    }
    return context


def _source(cursor: Connection, model: Model) -> tuple[Sql, Columns]:
    if "_rows" not in model.objects:
        raise Problem(409, f"{model.name} can't read its source's rows. See covey status.", "model")
    if definitions.SOURCE_COPY in model.objects:
        relation = ident(model.name, definitions.SOURCE_COPY)
    else:
        text = model.source
        relation = parquet_for_views(text) or relations.resolve(cursor, text).relation
    return relation, _columns(cursor, relation, model.source)


def _columns(cursor: Connection, relation: Sql, label: str) -> Columns:
    return Columns(DuckDBEngine(cursor).describe(Sql(f"select * from {relation}")), label)


def _as_id(cursor: Connection, text: str, integer: bool) -> object:
    """Worked out first, so that the SQL at the foot of a page has a plain value."""
    return cursor.execute(render("server/as_id", text=text, integer=integer)).fetchall()[0][0]
