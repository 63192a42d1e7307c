"""Reads a page of a result table, as a request's query string asks for it."""

import io
import re
from typing import Any

from fastapi import Response
from starlette.datastructures import QueryParams

from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine, fetch_rows
from covey.errors import CoveyError, excerpt
from covey.operations.row_text import write_csv
from covey.runtime import definitions
from covey.runtime.columns import Columns
from covey.runtime.kind import optional
from covey.server import limits
from covey.server.parameters import PAGING, arguments_in, page_size
from covey.server.problems import Problem, answer, check_row_count
from covey.sources.type_rules import is_integer
from covey.templates import Sql, ident, render

PARAMETERS = (optional("sort", "array"), *PAGING, optional("format"))
_FILTER_PREFIX = "where."  # For a column that is named like one of the parameters.


def offered(model: Model) -> dict[str, str]:
    """The model's results, each with its comment."""
    described = definitions.results(model.kind).items()
    return {name: result["comment"] for name, result in described if name in model.objects}


def page(cursor: Connection, model: Model, name: str, query: QueryParams) -> Response:
    """Any other name in the query string is a column, with a value that it must have."""
    own = {parameter.name for parameter in PARAMETERS}
    given = arguments_in(QueryParams([p for p in query.multi_items() if p[0] in own]), PARAMETERS)
    if given.get("format", "json") not in ("json", "csv"):
        raise Problem(422, f'format is json or csv, not "{excerpt(given["format"])}".', "format")
    table = ident(model.name, name)
    types = DuckDBEngine(cursor).describe(Sql(f"select * from {table}"))
    columns = Columns(types, f"{model.name}.{name}")
    filters = dict(_filter(columns, key, query.getlist(key)) for key in query if key not in own)
    order = [
        (column_of(columns, text.removeprefix("-"), "sort"), text.startswith("-"))
        for text in given.get("sort", [])
    ]
    asked: dict[str, Any] = {"filters": filters, "order": order, **page_size(given)}
    select = render("server/result", table=table, types=types, is_integer=is_integer, **asked)
    if given.get("format") != "csv":
        rows = fetch_rows(cursor, select)
        check_row_count(len(rows))
        return answer(rows)
    check_row_count(hold(cursor, select))
    return held_as_csv(cursor, f"{model.name}_{name}")


def hold(cursor: Connection, select: str) -> int:
    """Keeps a query's rows for `held_as_csv`, and counts them. They go with the cursor."""
    return int(cursor.execute(f"create temporary table page as\n{select}").fetchall()[0][0])


def held_as_csv(cursor: Connection, name: str) -> Response:
    text = io.StringIO()
    write_csv(cursor, cursor.sql("from temp.main.page"), text, raw=False)
    download = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return Response(text.getvalue(), 200, download, "text/csv")


def _filter(columns: Columns, key: str, texts: list[str]) -> tuple[str, list[str]]:
    name = column_of(columns, key if columns.named(key) else key.removeprefix(_FILTER_PREFIX), key)
    if len(texts) > limits.MAX_LIST_ITEMS:
        raise Problem(413, f"{name} may repeat {limits.MAX_LIST_ITEMS:,} times at most.", name)
    for text in texts if is_integer(columns[name]) else ():
        if not re.fullmatch(r"(-?[0-9]{1,38})?", text):  # A cast would round 1.5.
            raise Problem(422, f'{name} holds whole numbers, not "{excerpt(text)}".', name)
    return name, texts


def column_of(columns: Columns, text: str, field: str) -> str:
    try:
        return columns.find(text, "the column")
    except CoveyError as error:
        raise Problem(422, str(error), field[:200]) from None
