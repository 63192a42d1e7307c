"""The routes that take rows and labels as they arrive, and the metrics of those."""

import asyncio
from concurrent.futures import Future
from datetime import datetime
from typing import Any

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from covey.engines import Row
from covey.live import Refusal, json_values
from covey.server import limits
from covey.server.corrections import Body, fields
from covey.server.parameters import arguments, json_body
from covey.server.problems import Problem, answer
from covey.server.service import Service

LABEL = Body(("record_id", "label"), ("time",), {})


def routes(service: Service) -> APIRouter:
    router, metrics = APIRouter(), service.metrics

    async def receive(request: Request) -> Response:
        name, body = await _rows(service, request)
        rows = body if isinstance(body, list) else [body]
        with metrics.latency.labels(name).time():
            try:
                answers = await _outcome(service.receiver.receive(name, rows)) if rows else []
            except Exception as error:
                outcome = "refused" if isinstance(error, Refusal) else "failed"
                metrics.decisions.labels(name, outcome).inc(len(rows))
                raise
        for row in answers:
            metrics.decisions.labels(name, _outcome_of(row)).inc()
        return answer(answers if isinstance(body, list) else answers[0])

    # A plain route, since FastAPI takes longer over its parameters than the index over a row.
    router.add_route("/api/{model}/rows", receive, ["POST"])

    @router.post("/api/{model}/check")
    async def check(request: Request) -> Response:
        name, body = await _rows(service, request)
        rows = body if isinstance(body, list) else [body]
        answers = await _outcome(service.receiver.receive(name, rows, stores=False)) if rows else []
        return answer(answers if isinstance(body, list) else answers[0])

    @router.post("/api/{model}/labels")
    async def label(model: str, request: Request) -> Response:
        name, body = service.model(model).name, await json_body(request)
        arguments(request, ())
        is_fraud = body.get("label") if isinstance(body, dict) else None
        given = fields(body if is_fraud is None else body | {"label": ""}, LABEL)
        if not isinstance(is_fraud, bool):
            raise Problem(422, "label is true or false.", "label")
        done = service.receiver.label(name, given["record_id"], is_fraud, _time(given.get("time")))
        return answer({"record_id": body["record_id"]} | await _outcome(done))

    @router.get("/metrics")
    async def report() -> Response:
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    return router


async def _rows(service: Service, request: Request) -> tuple[str, Any]:
    """The model's name, and a row or a list of them."""
    name = service.model(request.path_params["model"]).name
    arguments(request, ())
    body = await json_body(request)
    if not isinstance(body, list | dict):
        raise Problem(422, "The body must be an object, or an array of objects.", "body")
    if isinstance(body, list) and len(body) > limits.MAX_ROWS:
        message = f"A request may have {limits.MAX_ROWS:,} rows, and this has {len(body):,}."
        raise Problem(413, message, "body")
    return name, body


async def _outcome(future: Future[Any]) -> Any:
    return await asyncio.wrap_future(future)


def _outcome_of(row: Row) -> str:
    return str(row.get("decision", "stored")) if row["is_new"] else "repeat"


def _time(text: str | None) -> datetime | None:
    try:
        moment = json_values.as_text(text, "TIMESTAMP")
    except json_values.Misfit as misfit:
        raise Problem(422, f"time takes {misfit}.", "time") from None
    return datetime.fromisoformat(str(moment)) if moment else None
