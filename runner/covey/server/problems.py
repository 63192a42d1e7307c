"""JSON answers, and errors in one shape: `{"error": ..., "field": ..., "row": ...}`."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from covey.errors import CoveyError
from covey.live import Busy, Conflict, Missing, Refusal
from covey.server import limits


class Problem(Exception):
    def __init__(
        self, status: int, message: str, field: str | None, row: int | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.field, self.row = status, field, row

    def response(self) -> Response:
        body = {"error": str(self), "field": self.field}
        headers = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}
        place = {} if self.row is None else {"row": self.row}
        return answer(body | place, self.status, headers.get(self.status))


def answer(body: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    text = json.dumps(_plain(body), separators=(",", ":"))
    return Response(text + "\n", status, headers, "application/json")


def check_row_count(rows: int) -> None:
    if rows > limits.MAX_RESULT_ROWS:
        message = f"There are over {limits.MAX_RESULT_ROWS:,} rows. Page with limit and offset."
        raise Problem(413, message, "limit")


@contextmanager
def as_problem(statuses: Mapping[str, int]) -> Iterator[None]:
    """Gives an operation's error the status of its field. Any other is a conflict."""
    try:
        yield
    except CoveyError as error:
        if error.field is None or error.field not in statuses:
            raise Problem(409, str(error), "model") from None
        message = str(error).replace("with --types", "as type_a and type_b")
        message = message.replace("with --type", "with ?type=")
        raise Problem(statuses[error.field], message, error.field) from None


def handle_errors(app: FastAPI) -> None:
    for sort in (Problem, Busy, CoveyError, HTTPException, Exception):
        app.add_exception_handler(sort, _explain)


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Problem():
            problem = error
        case Busy():
            problem = Problem(429, str(error), "queue")
        case Refusal():
            status = {Conflict: 409, Missing: 404}.get(type(error), 422)
            problem = Problem(status, str(error), error.field, error.row)
        case CoveyError():  # Such as a full disk.
            problem = Problem(503, str(error), None)
        case HTTPException():
            message = f"There is no route {request.method} {request.url.path}. See /docs."
            field = "method" if error.status_code == 405 else "path"
            problem = Problem(error.status_code, message, field)
        case _:
            problem = Problem(500, "The server failed. Its standard error has the cause.", None)
    return problem.response()


def _plain(value: object) -> object:
    match value:
        case None | str() | int():
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case dict():
            return {str(name): _plain(item) for name, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case datetime():
            return value.isoformat() + ("" if value.tzinfo else "Z")
        case date():
            return value.isoformat()
    return str(value)
