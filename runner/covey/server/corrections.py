"""The routes that record corrections, as `covey join`, `split`, `undo` and `review` do."""

import asyncio
import re
from decimal import Decimal
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response

from covey.errors import excerpt
from covey.operations.review import VERDICTS
from covey.runtime.kind import optional
from covey.server.api import described
from covey.server.parameters import arguments, json_body
from covey.server.problems import Problem, answer, as_problem
from covey.server.service import Service
from covey.workspace import Workspace


class Body(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...]
    choices: dict[str, tuple[str, ...]]

    @property
    def fields(self) -> tuple[str, ...]:
        return self.required + self.optional


OVERRIDE = Body(
    ("action", "id_a", "id_b"), ("type_a", "type_b", "note"), {"action": ("join", "split")}
)
REVIEW = Body(("ring_id", "verdict"), ("note",), {"verdict": VERDICTS})
DRY_RUN = (optional("dry_run", "boolean"),)
_STATUSES = dict.fromkeys(OVERRIDE.fields, 422) | {
    "action": 409,
    "override_id": 404,
    "ring_id": 404,
}


def routes(service: Service) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.post("/{model}/overrides")
    async def add(model: str, request: Request) -> Response:
        name = service.model(model).name
        options = arguments(request, DRY_RUN)
        given: dict[str, Any] = fields(await json_body(request), OVERRIDE)

        def task(workspace: Workspace) -> object:
            command = workspace.join if given["action"] == "join" else workspace.split
            ids, types = (given["id_a"], given["id_b"]), (given.get("type_a"), given.get("type_b"))
            return command(name, *ids, types=types, note=given.get("note"), **options)

        with as_problem(_STATUSES):
            override = await asyncio.wrap_future(service.writer.run(task))
        return answer(
            {
                "override_id": override.override_id,
                "action": override.action,
                "refused": override.refused,
                "sizes": override.sizes,
                "run": override.build and described(override.build),
            }
        )

    @router.delete("/{model}/overrides/{override_id}")
    async def undo(model: str, override_id: str, request: Request) -> Response:
        name = service.model(model).name
        arguments(request, ())
        number = _whole_number(override_id, "override_id")
        with as_problem(_STATUSES):
            undone = service.writer.run(lambda workspace: workspace.undo(name, number))
            return answer({"run": described(await asyncio.wrap_future(undone))})

    @router.post("/{model}/reviews")
    async def review(model: str, request: Request) -> Response:
        name = service.model(model).name
        arguments(request, ())
        given: dict[str, Any] = fields(await json_body(request), REVIEW)
        ring_id = _whole_number(given.pop("ring_id"), "ring_id")
        with as_problem(_STATUSES):
            task = service.writer.run(lambda workspace: workspace.review(name, ring_id, **given))
            made = await asyncio.wrap_future(task)
        run = described(made.build)
        return answer({"review_id": made.review_id, "records": made.records, "run": run})

    return router


def _whole_number(text: str, field: str) -> int:
    if not re.fullmatch("[0-9]{1,15}", text):
        raise Problem(422, f'{field} takes a whole number, not "{excerpt(text)}".', field)
    return int(text)


def fields(body: Any, wanted: Body) -> dict[str, str]:
    if not isinstance(body, dict):
        raise Problem(422, f"The body must be an object with {', '.join(wanted.required)}.", "body")
    given = {name: value for name, value in body.items() if value is not None}
    for name, value in given.items():
        if name not in wanted.fields:
            listed = ", ".join(wanted.fields)
            message = f'There is no field "{excerpt(name)}". The fields are: {listed}.'
            raise Problem(422, message, name[:200])
        if type(value) not in (str, int, Decimal) or re.search("[\ud800-\udfff]", str(value)):
            raise Problem(422, f"{name} takes text or a number.", name)
        if value not in wanted.choices.get(name, [value]):
            raise Problem(422, f"{name} is {' or '.join(wanted.choices[name])}.", name)
    for name in (name for name in wanted.required if name not in given):
        raise Problem(422, f"The field {name} is missing.", name)
    return {name: str(value) for name, value in given.items()}
