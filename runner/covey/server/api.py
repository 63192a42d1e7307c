"""The routes under /api."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import duckdb
from fastapi import APIRouter, Request, Response
from starlette.convertors import PathConvertor, register_url_convertor

from covey.catalog.database import Connection
from covey.engines import Row
from covey.errors import CoveyError
from covey.files.layout import excerpt
from covey.models.building import Build
from covey.models.status import Status, status
from covey.server import limits, macros
from covey.server.parameters import Parameter, arguments, json_body, optional
from covey.server.problems import Problem, answer
from covey.server.service import Service
from covey.templates import ident, render
from covey.workspace import Workspace

ERASE = (optional("type"), optional("dry_run", "boolean"))
ERASE_BY_QUERY = (Parameter("id"), *ERASE)
REFRESH = (optional("model", "array"), optional("full", "boolean"), optional("as_of"))


class _AnyText(PathConvertor):
    """Starlette's `path` stops at a line break, and so would read the ID "x\\n" as "x"."""

    regex = "(?s:.*)"


register_url_convertor("any_text", _AnyText())


def routes(service: Service) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.get("/models")
    async def list_models(request: Request) -> Response:
        arguments(request, ())
        return answer([asdict(model) for model in (await service.reader.read(_status)).models])

    @router.post("/refresh")
    async def refresh(request: Request) -> Response:
        given = arguments(request, REFRESH)
        if await anext(request.stream(), b"") not in (b"", b"{}"):
            raise Problem(422, "A refresh takes its options in the URL, as in ?full=true.", "body")
        names = [service.model(name).name for name in given.pop("model", [])]
        builds = await _change(service, lambda workspace: workspace.refresh(*names, **given))
        return answer([_run(build) for build in builds])

    @router.post("/{model}/rows")
    async def receive(model: str, request: Request) -> Response:
        name = service.model(model).name
        arguments(request, ())
        body = await json_body(request)
        rows = body if isinstance(body, list) else [body]
        if len(rows) > limits.MAX_ROWS:
            message = f"A request may have {limits.MAX_ROWS:,} rows, and this has {len(rows):,}."
            raise Problem(413, message, "body")
        if not isinstance(body, list | dict):
            raise Problem(422, "The body must be an object, or an array of objects.", "body")
        answers = await asyncio.wrap_future(service.writer.receive(name, rows)) if rows else []
        return answer(answers if isinstance(body, list) else answers[0])

    @router.delete("/{model}/rows/{id:any_text}")
    async def erase_by_path(model: str, id: str, request: Request) -> Response:
        return await erase(service.model(model).name, id, **arguments(request, ERASE))

    @router.delete("/{model}/rows")
    async def erase_by_query(model: str, request: Request) -> Response:
        """For IDs such as "..", which clients and proxies tidy out of a path."""
        return await erase(service.model(model).name, **arguments(request, ERASE_BY_QUERY))

    async def erase(name: str, id: str, **given: Any) -> Response:
        erasure = await _change(service, lambda workspace: workspace.erase(name, id, **given))
        return answer(
            {
                "rows": {table: len(rows) for table, rows in erasure.rows.items()},
                "run": _run(erasure.build) if erasure.build else None,
                "stale": erasure.stale,
            }
        )

    @router.get("/{model}/{macro}")
    async def call(model: str, macro: str, request: Request) -> Response:
        found = service.model(model)
        offered = macros.offered(found)
        if macro not in offered:
            why = "reads a table by its name, so only SQL can call it"
            why = why if macro in macros.TAKE_A_TABLE else f"is not a macro of {found.name}"
            message = f'"{excerpt(macro)}" {why}. The API offers: {", ".join(offered)}.'
            raise Problem(404, message, "macro")
        parameters = offered[macro].parameters
        given = arguments(request, (*parameters, *macros.PAGING))
        for name in ("limit", "k"):
            if given.get(name, 0) > limits.MAX_RESULT_ROWS and (name, macro) != ("k", "at_level"):
                raise Problem(413, f"{name} may be {limits.MAX_RESULT_ROWS:,} at most.", name)
        select = render(
            "server/call",
            macro=ident(found.name, macro),
            in_order=[given[p.name] for p in parameters if p.required],
            by_name={
                p.name: given[p.name] for p in parameters if not p.required and p.name in given
            },
            limit=given.get("limit", limits.MAX_RESULT_ROWS + 1),
            offset=given.get("offset", 0),
        )
        rows = await service.reader.rows(select)
        if len(rows) > limits.MAX_RESULT_ROWS:
            message = f"There are over {limits.MAX_RESULT_ROWS:,} rows. Page with limit and offset."
            raise Problem(413, message, "limit")
        return answer(rows)

    return router


def _status(cursor: Connection) -> Status:
    """One snapshot, or a row that arrives between two of its queries would look like staleness."""
    with suppress(duckdb.TransactionException, duckdb.InvalidInputException):
        cursor.execute("begin")
        return status(cursor)
    cursor.execute("rollback")  # A broken source ended the transaction.
    return status(cursor)


async def _change(service: Service, task: Callable[[Workspace], object]) -> Any:
    try:
        return await asyncio.wrap_future(service.writer.run(task))
    except CoveyError as error:
        message = str(error).replace("with --type", "with ?type=")
        if "?type=" in message:
            raise Problem(422, message, "type") from None
        if "--as-of applies" in message or "is not a clear time" in message:
            raise Problem(422, message, "as_of") from None
        raise Problem(409, message, "model") from None


def _run(build: Build) -> Row:
    names = ("model", "mode", "reason", "run_id", "seconds", "warnings")
    return {name: getattr(build, name) for name in names}
