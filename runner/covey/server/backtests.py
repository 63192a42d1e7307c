"""`GET /api/{model}/backtest`, which also feeds the explorer's panel of rules."""

from fastapi import APIRouter, Request, Response

from covey import kinds
from covey.catalog import records
from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError
from covey.runtime.kind import optional
from covey.server import queries
from covey.server.parameters import arguments
from covey.server.problems import Problem, answer
from covey.server.service import Service
from covey.templates import ident, render

PARAMETERS = (optional("halt", "array"), optional("review", "array"))
MAX_RULES = 20


def routes(service: Service) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.get("/{model}/backtest")
    async def backtest(model: str, request: Request) -> Response:
        found, given = service.model(model), arguments(request, PARAMETERS)
        if not found.settings.get("arrivals"):  # A replay would outlast a read's time.
            message = f"{found.name} keeps no arrivals. Rings do so with --arrivals."
            raise Problem(409, message, "model")
        halt, review = given.get("halt", []), given.get("review", [])
        if len(halt + review) > MAX_RULES:
            raise Problem(413, f"A backtest takes {MAX_RULES} rules at most.", "halt")
        return answer(await service.reader.read(lambda c: _try(c, found.name, halt, review)))

    return router


def _try(cursor: Connection, name: str, halt: list[str], review: list[str]) -> Row:
    from covey.kinds.rings.backtest import backtest
    from covey.kinds.rings.rules import compile_rules

    cursor.execute("begin")
    model = records.model(cursor, name)
    try:
        found = backtest(cursor, model, halt, review)
    except CoveyError as error:
        raise Problem(422, str(error), "halt" if halt or not review else "review") from None
    scores = [dict(zip(found.scores.columns, row, strict=True)) for row in found.scores.fetchall()]
    tried = [(f"--{score['decision']}", score["rule"]) for score in scores[:-1]]
    try:
        latest = render(
            "rings/explorer/latest_hits",
            ref=lambda table: ident(name, table),
            settings=kinds.settings_of(model),
            state=model.state,
            rules=compile_rules(tried, model.state),
            most=queries.PAGE_ROWS,
        )
    except CoveyError:  # The rule counts verdicts, which the stored arrivals don't yet.
        latest = None
    hits = queries.exact(fetch_rows(cursor, latest)) if latest else []
    totals = {"records": found.records, "frauds": found.frauds, "warnings": found.warnings}
    return {"scores": scores, **totals, "latest_hits": hits}
