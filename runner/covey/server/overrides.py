"""The routes that correct a model's clusters, as `covey join`, `split` and `undo` do."""

import asyncio
import re
from decimal import Decimal
from typing import Any

from fastapi import APIRouter, Request, Response

from covey.errors import excerpt
from covey.server.api import described
from covey.server.parameters import arguments, json_body
from covey.server.problems import Problem, answer, as_problem
from covey.server.service import Service
from covey.workspace import Workspace

REQUIRED = ("action", "id_a", "id_b")
FIELDS = (*REQUIRED, "type_a", "type_b", "note")
_STATUSES = dict.fromkeys(FIELDS, 422) | {"action": 409, "override_id": 404}


def routes(service: Service) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.post("/{model}/overrides")
    async def add(model: str, request: Request) -> Response:
        name = service.model(model).name
        arguments(request, ())
        given = _fields(await json_body(request))

        def task(workspace: Workspace) -> object:
            command = workspace.join if given["action"] == "join" else workspace.split
            types = given.get("type_a"), given.get("type_b")
            return command(name, given["id_a"], given["id_b"], types=types, note=given.get("note"))

        with as_problem(_STATUSES):
            override = await asyncio.wrap_future(service.writer.run(task))
        return answer(
            {
                "override_id": override.override_id,
                "action": override.action,
                "refused": override.refused,
                "run": override.build and described(override.build),
            }
        )

    @router.delete("/{model}/overrides/{override_id}")
    async def undo(model: str, override_id: str, request: Request) -> Response:
        name = service.model(model).name
        arguments(request, ())
        if not re.fullmatch("[0-9]{1,15}", override_id):
            raise Problem(422, f'"{excerpt(override_id)}" is not a whole number.', "override_id")
        with as_problem(_STATUSES):
            undone = service.writer.run(lambda workspace: workspace.undo(name, int(override_id)))
            return answer({"run": described(await asyncio.wrap_future(undone))})

    return router


def _fields(body: Any) -> dict[str, str]:
    if not isinstance(body, dict):
        raise Problem(422, f"The body must be an object with {', '.join(REQUIRED)}.", "body")
    given = {name: value for name, value in body.items() if value is not None}
    for name, value in given.items():
        if name not in FIELDS:
            message = f'There is no field "{excerpt(name)}". The fields are: {", ".join(FIELDS)}.'
            raise Problem(422, message, name[:200])
        if type(value) not in (str, int, Decimal) or re.search("[\ud800-\udfff]", str(value)):
            raise Problem(422, f"{name} takes text or a number.", name)
    for name in (name for name in REQUIRED if name not in given):
        raise Problem(422, f"The field {name} is missing.", name)
    if given["action"] not in ("join", "split"):
        raise Problem(422, "action is join or split.", "action")
    return {name: str(value) for name, value in given.items()}
