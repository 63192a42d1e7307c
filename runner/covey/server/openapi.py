"""The OpenAPI document, with a path for each macro and table of the workspace's own models."""

from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from covey import kinds
from covey.catalog.corrections import OVERRIDES, REVIEWS
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.errors import CoveyError
from covey.live import Target
from covey.runtime.kind import Parameter
from covey.server import api, backtests, corrections, decisions, limits, results
from covey.server.parameters import PAGING
from covey.sources.type_rules import is_integer

Json = dict[str, Any]

_OBJECT: Json = {"type": "object"}
_OBJECTS: Json = {"type": "array", "items": _OBJECT}
_PROBLEM = {
    "type": "object",
    "required": ["error", "field"],
    "properties": {
        "error": {"type": "string", "description": "The cause, and the way out."},
        "field": {"type": ["string", "null"], "description": "The column, parameter or header."},
        "row": {"type": "integer", "description": "The row's index in the request, from 0."},
    },
}


def document(cursor: Connection, models: Sequence[Model], *, needs_token: bool) -> Json:
    refresh = "Bring the named models, or all, up to date."
    ready = "Whether the server is ready. It needs no token."
    paths = {
        "/api/models": {"get": _operation("workspace", "models", "The models and their states.")},
        "/healthz": {
            "get": _operation("workspace", "health", ready, result=_OBJECT) | {"security": []}
        },
        "/api/refresh": {"post": _operation("workspace", "refresh", refresh, api.REFRESH)},
    }
    for model in models:
        for name, macro in api.offered_macros(model).items():
            parameters = (*macro.parameters, *PAGING)
            operation = _operation(model.name, name, macro.summary, parameters)
            paths[f"/api/{model.name}/{name}"] = {"get": operation}
        with suppress(CoveyError):  # A model that takes no rows.
            paths |= _row_paths(Target.open(cursor, model))
        if kinds.kind(model.kind).corrections == OVERRIDES:
            paths |= _override_paths(model.name)
        if kinds.kind(model.kind).corrections == REVIEWS:
            summary = "Record a verdict on a ring's present records."
            post = _posting(model.name, "review", summary, corrections.REVIEW)
            paths[f"/api/{model.name}/reviews"] = {"post": post}
        if model.settings.get("arrivals"):
            summary = "Try these rules, or else the model's, on each arrival."
            operation = _operation(model.name, "backtest", summary, backtests.PARAMETERS, _OBJECT)
            paths[f"/api/{model.name}/backtest"] = {"get": operation}
        if "_rows" in model.objects:
            summary = "Score the grouping of the source's rows against a column."
            operation = _operation(model.name, "evaluate", summary, api.EVALUATE, _OBJECT)
            paths[f"/api/{model.name}/evaluate"] = {"get": operation}
        for name, comment in results.offered(model).items():
            summary = f"{comment} Filter it with column=value."
            operation = _operation(model.name, f"read_{name}", summary, results.PARAMETERS)
            paths.setdefault(f"/api/{model.name}/{name}", {})["get"] = operation
    return {
        "openapi": "3.1.0",
        "info": {"title": "Covey", "version": version("covey")},
        "paths": paths,
        "components": {
            "schemas": {"Problem": _PROBLEM},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
        "security": [{"token": []}] if needs_token else [],
    }


def _row_paths(target: Target) -> Json:
    record_id = target.settings.record_id
    row = {
        "type": "object",
        "properties": {name: _column(column_type) for name, column_type in target.types.items()},
        "required": [record_id] if record_id and record_id not in target.defaults else [],
        "additionalProperties": False,
    }
    rows = {"type": "array", "items": row, "maxItems": limits.MAX_ROWS}
    summary = (
        f"Store a row or an array of rows, and get the {target.kind.explorer.group[0]} of each."
    )
    post = _operation(target.name, "rows", summary, result={"oneOf": [_OBJECT, _OBJECTS]})
    post["requestBody"] = {"required": True} | _content({"oneOf": [row, rows]})
    summary = "Delete the rows that hold an ID, and regroup what is left."
    delete = _operation(target.name, "erase", summary, api.ERASE, _OBJECT)
    id = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}
    delete["parameters"].insert(0, id)
    by_query = _operation(target.name, "erase_by_query", summary, api.ERASE_BY_QUERY, _OBJECT)
    path = f"/api/{target.name}/rows"
    summary = "Get the answer that these rows would get, and store nothing."
    check = post | {"operationId": f"{target.name}.check", "summary": summary}
    paths = {path: {"post": post, "delete": by_query}, path + "/{id}": {"delete": delete}}
    paths[f"/api/{target.name}/check"] = {"post": check}
    if target.settings.label_columns and record_id:
        label = _posting(target.name, "label", "Say whether a record was fraud.", decisions.LABEL)
        schema = label["requestBody"]["content"]["application/json"]["schema"]
        schema["properties"] |= {"label": {"type": "boolean"}, "time": _column("TIMESTAMP")}
        paths[f"/api/{target.name}/labels"] = {"post": label}
    return paths


def _posting(model: str, name: str, summary: str, body: corrections.Body) -> Json:
    fields: Json = {field: {"type": ["string", "number"]} for field in body.fields}
    for field, choices in body.choices.items():
        fields[field] = {"enum": choices, "description": " or ".join(choices)}
    schema = {"properties": fields, "required": body.required, "additionalProperties": False}
    request = {"requestBody": {"required": True} | _content(_OBJECT | schema)}
    return _operation(model, name, summary, result=_OBJECT) | request


def _override_paths(model: str) -> Json:
    post = _posting(model, "override", "Join or split two IDs from now on.", corrections.OVERRIDE)
    post["parameters"] = _operation(model, "", "", corrections.DRY_RUN)["parameters"]
    delete = _operation(model, "undo", "Withdraw a join or a split.", result=_OBJECT)
    id = {"name": "override_id", "in": "path", "required": True, "schema": {"type": "integer"}}
    delete["parameters"].append(id)
    path = f"/api/{model}/overrides"
    return {path: {"post": post}, path + "/{override_id}": {"delete": delete}}


def _operation(
    tag: str, name: str, summary: str, parameters: Sequence[Parameter] = (), result: Json = _OBJECTS
) -> Json:
    problem = _content({"$ref": "#/components/schemas/Problem"})
    return {
        "tags": [tag],
        "operationId": f"{tag}.{name}",
        "summary": summary,
        "parameters": [
            {"name": p.name, "in": "query", "required": p.required, "schema": _schema(p)}
            for p in parameters
        ],
        "responses": {
            "200": {"description": "Done."} | _content(result),
            "default": {"description": "Refused."} | problem,
        },
    }


def _schema(parameter: Parameter) -> Json:
    details: dict[str, Json] = {
        "array": {"items": {"type": "string"}, "maxItems": limits.MAX_LIST_ITEMS},
        "integer": {"minimum": 0},
        "number": {"minimum": 0},
    }
    return {"type": parameter.type} | details.get(parameter.type, {})


def _column(column_type: str) -> Json:
    json_type, extras = "string", dict[str, Any]()
    if column_type.endswith("]"):
        json_type, extras = "array", {"items": _column(column_type.rpartition("[")[0])}
    elif is_integer(column_type):
        json_type = "integer"
    elif column_type.startswith(("FLOAT", "DOUBLE", "DECIMAL")):
        json_type = "number"
    elif column_type.startswith(("STRUCT", "MAP", "JSON")):
        json_type = "object"
    elif column_type == "BOOLEAN":
        json_type = "boolean"
    elif column_type.startswith(("DATE", "TIMESTAMP")):
        extras = {"format": "date" if column_type == "DATE" else "date-time"}
    return {"type": [json_type, "null"], "description": column_type} | extras


def _content(schema: Json) -> Json:
    return {"content": {"application/json": {"schema": schema}}}
