"""Reads a request's query string and body, and refuses what doesn't belong in them."""

import json
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from fastapi import Request
from starlette.datastructures import QueryParams
from starlette.requests import ClientDisconnect

from covey.errors import did_you_mean, excerpt
from covey.runtime.kind import Parameter, optional
from covey.server import limits
from covey.server.problems import Problem

PAGING = (Parameter("limit", "integer", False, counts_rows=True), optional("offset", "integer"))


def arguments(request: Request, parameters: Sequence[Parameter]) -> dict[str, Any]:
    """The values of the parameters that the query string gives."""
    return arguments_in(request.query_params, parameters)


def page_size(given: dict[str, Any]) -> dict[str, int]:
    """Without a limit, one row more than is allowed, which shows that there are too many."""
    limit = given.get("limit", limits.MAX_RESULT_ROWS + 1)
    return {"limit": limit, "offset": given.get("offset", 0)}


def arguments_in(query: QueryParams, parameters: Sequence[Parameter]) -> dict[str, Any]:
    names = [parameter.name for parameter in parameters]
    for name in query:
        if name not in names:
            raise Problem(
                422,
                f'There is no parameter "{excerpt(name)}". '
                + (f"The parameters are: {', '.join(names)}." if names else "This route has none.")
                + did_you_mean(name, names),
                name[:200],
            )
    for parameter in parameters:
        if parameter.required and parameter.name not in query:
            raise Problem(422, f"The parameter {parameter.name} is missing.", parameter.name)
    return {p.name: _parse(p, query.getlist(p.name)) for p in parameters if p.name in query}


async def json_body(request: Request) -> Any:
    """A number keeps the digits that it was written with."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.MAX_BODY_BYTES:
                message = f"A body may have {limits.MAX_BODY_BYTES:,} bytes. Send fewer rows."
                raise Problem(413, message, "body")
        return json.loads(
            body, parse_float=_number, parse_constant=_number, object_pairs_hook=_object
        )
    except RecursionError:
        raise Problem(400, "The body is nested too deeply.", "body") from None
    except ClientDisconnect:
        raise Problem(400, "The body ended early.", "body") from None
    except ValueError as error:
        raise Problem(400, f"The body is not valid JSON: {error}.", "body") from None


def _number(text: str) -> Decimal:
    if not math.isfinite(float(text)) or len(text.lower().partition("e")[2]) > 4:
        raise ValueError(f"{excerpt(text)} is not a number in range; use null for a missing value")
    return Decimal(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise Problem(422, f'An object has "{excerpt(name)}" twice. Give it once.', name[:200])
        found[name] = value
    return found


def _parse(parameter: Parameter, texts: list[str]) -> object:
    name = parameter.name
    if parameter.type == "array":
        if len(texts) > limits.MAX_LIST_ITEMS:
            message = f"{name} may repeat {limits.MAX_LIST_ITEMS:,} times at most."
            raise Problem(413, message, name)
        return texts
    if len(texts) > 1:
        raise Problem(422, f"{name} takes one value. Give it once.", name)
    text = texts[0]
    match parameter.type:
        case "string":
            return text
        case "integer" if re.fullmatch("[0-9]{1,15}", text):
            if parameter.counts_rows and int(text) > limits.MAX_RESULT_ROWS:
                raise Problem(413, f"{name} may be {limits.MAX_RESULT_ROWS:,} at most.", name)
            return int(text)
        case "number" if re.fullmatch(r"[0-9]{1,15}(\.[0-9]*)?|\.[0-9]+", text):
            return float(text)
        case "boolean" if text.lower() in ("", "1", "true", "0", "false"):
            return text.lower() not in ("0", "false")
    wanted = {"integer": "a whole number", "number": "a number"}.get(parameter.type)
    wanted = f"{wanted} from 0 up" if wanted else "true or false"
    raise Problem(422, f'{name} takes {wanted}, not "{excerpt(text)}".', name)
