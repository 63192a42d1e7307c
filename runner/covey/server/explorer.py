"""The explorer's pages, and the fixed queries behind them, each in `sql/<kind>/explorer/`."""

from functools import partial
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from covey import kinds
from covey.catalog import records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.masking import masked
from covey.runtime import keys
from covey.runtime.kind import Parameter
from covey.server.parameters import arguments
from covey.server.problems import Problem, answer
from covey.server.service import Service
from covey.templates import ident, render

STATIC = Path(__file__).with_name("static")
# Python would ask the machine, and Windows often calls a script text/plain, which no browser runs.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}

MAX_DRAWN_NODES = 200
MAX_DRAWN_COMMUNITIES = 400
PAGE_ROWS = 24

# The queries of `sql/server/` that serve every kind. A kind's own of the same name comes first.
_SHARED = {"sizes": (), "runs": (), "complete": (Parameter("text"),)}


class Files(StaticFiles):
    """The explorer's scripts and styles, with the same types on every machine."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if media_type := _MEDIA_TYPES.get(Path(path).suffix):
            response.headers["Content-Type"] = media_type
        return response


def routes(service: Service) -> APIRouter:
    router = APIRouter()

    @router.get("/")
    @router.get("/docs")
    @router.get("/models/{model}")
    async def page() -> Response:
        return FileResponse(STATIC / "index.html", media_type=_MEDIA_TYPES[".html"])

    @router.get("/explore")
    async def describe() -> Response:
        models = [_describe(model) for model in service.models.values()]
        return answer({"title": service.title, "models": models, "page_rows": PAGE_ROWS})

    @router.get("/explore/{model}/{query}")
    async def explore(model: str, query: str, request: Request) -> Response:
        found = service.model(model)
        known = queries(found.kind)
        if query not in known:
            raise Problem(404, f"The queries are: {', '.join(known)}.", "query")
        template, parameters = known[query]
        given = dict.fromkeys(p.name for p in parameters) | arguments(request, parameters)
        return answer(await service.reader.read(lambda c: _run(c, found.name, template, given)))

    return router


def queries(kind: str) -> dict[str, tuple[str, tuple[Parameter, ...]]]:
    """Each query of a kind's pages, with its template and its parameters."""
    own = kinds.kind(kind).explorer.queries
    return {name: (f"server/{name}", given) for name, given in _SHARED.items()} | {
        name: (f"{kind}/explorer/{name}", given) for name, given in own.items()
    }


def _describe(model: Model) -> Row:
    kind = kinds.kind(model.kind)
    looks = {name: getattr(kind.explorer, name) for name in ("page", "colour", "group", "member")}
    about = {"name": model.name, "kind": kind.name, "question": kind.question}
    return about | looks | {"source": masked(model.source)}


def _run(cursor: Connection, name: str, template: str, given: Row) -> Row:
    cursor.execute("begin")  # The state must be that of the results.
    model = records.model(cursor, name)
    select = render(
        template,
        ref=lambda result: ident(name, result),
        model=name,
        explorer=kinds.kind(model.kind).explorer,
        settings=kinds.settings_of(model),
        state=model.state,
        as_id=lambda text: _as_id(cursor, text, model.state["integer_ids"]),
        meanings=partial(keys.meanings, cursor, spellings=model.state.get("spellings", [])),
        most_nodes=MAX_DRAWN_NODES,
        most_communities=MAX_DRAWN_COMMUNITIES,
        page_rows=PAGE_ROWS,
        **given,
    )
    rows = [
        {name: _exact(cell) for name, cell in row.items()} for row in fetch_rows(cursor, select)
    ]
    return {"rows": rows, "sql": str(select)}


def _as_id(cursor: Connection, text: str, integer: bool) -> object:
    """Worked out first, so that the SQL at the foot of a page has a plain value."""
    return cursor.execute(render("server/as_id", text=text, integer=integer)).fetchall()[0][0]


def _exact(cell: object) -> object:
    """A browser rounds a number past 2^53, so such an ID travels as text."""
    if isinstance(cell, list):
        return [_exact(item) for item in cell]
    return str(cell) if isinstance(cell, int) and abs(cell) >= 2**53 else cell
