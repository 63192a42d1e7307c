"""The routes under /api."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

import duckdb
from fastapi import APIRouter, Request, Response
from starlette.convertors import PathConvertor, register_url_convertor

from covey import kinds
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.errors import excerpt
from covey.operations.evaluate import evaluate
from covey.operations.status import Status, status
from covey.runtime import definitions
from covey.runtime.build import Build
from covey.runtime.kind import Macro, Parameter, optional
from covey.server import results
from covey.server.parameters import PAGING, arguments, page_size
from covey.server.problems import Problem, answer, as_problem, check_row_count
from covey.server.service import Service
from covey.templates import ident, render
from covey.workspace import Workspace

EVALUATE = (Parameter("truth"),)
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
        work = partial(_status, service)
        return answer([asdict(model) for model in (await service.reader.read(work)).models])

    @router.post("/refresh")
    async def refresh(request: Request) -> Response:
        given = arguments(request, REFRESH)
        if await anext(request.stream(), b"") not in (b"", b"{}"):
            raise Problem(422, "A refresh takes its options in the URL, as in ?full=true.", "body")
        names = [service.model(name).name for name in given.pop("model", [])]
        builds = await _change(service, lambda workspace: workspace.refresh(*names, **given))
        return answer([described(build) for build in builds])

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
                "run": described(erasure.build) if erasure.build else None,
                "stale": erasure.stale,
            }
        )

    @router.get("/{model}/evaluate")
    async def score(model: str, request: Request) -> Response:
        name, given = service.model(model).name, arguments(request, EVALUATE)

        def scores(cursor: Connection) -> Row:
            cursor.execute("begin")  # Or a row that arrives meanwhile would look like staleness.
            relation = evaluate(cursor, name, given["truth"], service.receiver.kept_current())
            found = dict(zip(relation.columns, relation.fetchall()[0], strict=True))
            cursor.execute("rollback")
            return found

        with as_problem({"truth": 422}):
            return answer(await service.reader.read(scores))

    @router.get("/{model}/{name}")
    async def read(model: str, name: str, request: Request) -> Response:
        found = service.model(model)
        if name in offered_macros(found):
            return await call(found, name, request)
        if name in results.offered(found):
            page = partial(results.page, model=found, name=name, query=request.query_params)
            return await service.reader.read(page)
        why = f"is not a macro or a result of {found.name}"
        if name in definitions.macro_names(found.kind) & {*found.objects} and name[0] != "_":
            why = "reads a table by its name, so only SQL can call it"
        offered = ", ".join([*offered_macros(found), *results.offered(found)])
        raise Problem(404, f'"{excerpt(name)}" {why}. The API offers: {offered}.', "macro")

    async def call(model: Model, macro: str, request: Request) -> Response:
        parameters = offered_macros(model)[macro].parameters
        given = arguments(request, (*parameters, *PAGING))
        select = render(
            "server/call",
            macro=ident(model.name, macro),
            in_order=[given[p.name] for p in parameters if p.required],
            by_name={
                p.name: given[p.name] for p in parameters if not p.required and p.name in given
            },
            **page_size(given),
        )
        rows = await service.reader.rows(select)
        check_row_count(len(rows))
        return answer(rows)

    return router


def offered_macros(model: Model) -> dict[str, Macro]:
    """The kind's macros, less those that this model's settings leave out."""
    return {name: m for name, m in kinds.kind(model.kind).macros.items() if name in model.objects}


def _status(service: Service, cursor: Connection) -> Status:
    """One snapshot, or a row that arrives between two of its queries would look like staleness."""
    current = service.receiver.kept_current()
    with suppress(duckdb.TransactionException, duckdb.InvalidInputException):
        cursor.execute("begin")
        return status(cursor, current)
    cursor.execute("rollback")  # A broken source ended the transaction.
    return status(cursor, current)


async def _change(service: Service, task: Callable[[Workspace], object]) -> Any:
    with as_problem({"type": 422, "as_of": 422}):
        return await asyncio.wrap_future(service.writer.run(task))


def described(build: Build) -> Row:
    names = ("model", "mode", "reason", "run_id", "seconds", "warnings")
    return {name: getattr(build, name) for name in names}
