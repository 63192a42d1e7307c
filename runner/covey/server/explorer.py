"""The explorer's pages, and the routes that feed them."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from covey import kinds
from covey.catalog.records import Model
from covey.engines import Row
from covey.masking import masked
from covey.server import queries
from covey.server.parameters import arguments
from covey.server.problems import Problem, answer
from covey.server.service import Service

STATIC = Path(__file__).with_name("static")
# Python would ask the machine, and Windows often calls a script text/plain, which no browser runs.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}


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
    async def describe(request: Request) -> Response:
        models = [_describe(model) for model in service.models.values()]
        about = {"title": service.title, "page_rows": queries.PAGE_ROWS}
        return answer(about | {"models": models, "may_write": request.state.may_write})

    @router.get("/explore/{model}/{query}")
    async def explore(model: str, query: str, request: Request) -> Response:
        found, name = service.model(model), query.removesuffix(".csv")
        known = queries.offered(found.kind)
        if name not in known:
            raise Problem(404, f"The queries are: {', '.join(known)}.", "query")
        given = dict.fromkeys(p.name for p in known[name]) | arguments(request, known[name])
        read = queries.as_json if name == query else queries.as_csv
        return await service.reader.read(lambda cursor: read(cursor, found.name, name, given))

    return router


def _describe(model: Model) -> Row:
    kind = kinds.kind(model.kind)
    looks = {name: getattr(kind.explorer, name) for name in ("page", "colour", "group", "member")}
    about = {"name": model.name, "kind": kind.name, "question": kind.question}
    options = {name: model.settings.get(name) for name in ("id", "time")}
    options |= {name: model.settings.get(name) or [] for name in ("halt", "review")}
    key_types = [{"name": t["name"], "count": t["count"]} for t in model.state.get("types", [])]
    figures = {"key_types": key_types, "totals": [t["name"] for t in model.state.get("totals", [])]}
    results = [name for name in model.objects if not name.startswith("_")]
    return about | looks | figures | options | {"source": masked(model.source), "results": results}
