"""Finds the rows in a JSON document that is not simply a list of them."""

import re
from collections.abc import Iterable
from typing import Any, TypeGuard

from covey.errors import CoveyError, excerpt
from covey.sources.headers import column_names

_AS_RECORDS = 'Write it as [{"a": 1, "b": 2}, ...]; in pandas, with orient="records".'


def items_of(file: str, document: Any, notes: list[str]) -> list[Any]:
    """The rows of a list, of a data frame, of an object that wraps a list, or of one object."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    if (rows := _frame_rows(document)) is not None:
        return rows
    lists = [
        key
        for key, value in document.items()
        if isinstance(value, list) and value and isinstance(value[0], dict | list)
    ]
    if len(lists) > 1:
        raise CoveyError(
            f"{file} holds several lists of rows: {excerpt(', '.join(lists))}. "
            "Save the one to load as a file of its own."
        )
    if lists == ["children"] and document.keys() & {"id", "name"}:
        raise CoveyError(
            f"{file} is a tree of nested children, which Covey does not read. "
            "Write it as a list of edges; in NetworkX, with node_link_data."
        )
    if lists:
        if others := [key for key in document if key != lists[0]]:
            left_out = excerpt(", ".join(others))
            notes.append(f'Took the rows of "{excerpt(lists[0])}", and left out: {left_out}.')
        return document[lists[0]]
    if len(document) > 1 and all(isinstance(value, dict | list) for value in document.values()):
        raise CoveyError(
            f"{file} is one object of lists or objects, not a list of rows. {_AS_RECORDS} "
            "For a graph in NetworkX, use node_link_data."
        )
    if len(document) > 1 and _are_numbers(document):
        raise CoveyError(f"{file} is one object of numbered values, not rows. {_AS_RECORDS}")
    return [document]


def _frame_rows(document: dict[str, Any]) -> list[dict[str, Any]] | None:
    """The rows of a data frame in one of the forms that pandas and Polars write."""
    names, data, values = document.get("columns"), document.get("data"), list(document.values())
    if _all(names, (str, int)) and _all(data, list):  # pandas' orient="split"
        if any(len(row) != len(names) for row in data):
            return None
        return _table(list(map(str, names)), data, document.get("index"))
    if len(document) == 1 and _all(names, dict) and all("datatype" in name for name in names):
        columns: Any = [column.get("values") for column in names]  # Polars, before version 1
        if _all(columns, list) and len(set(map(len, columns))) == 1:
            titles = [str(column.get("name")) for column in names]
            return _table(titles, list(zip(*columns, strict=True)), None)
    if not _all(values, dict) or any(value.keys() != values[0].keys() for value in values):
        return None
    # Only row numbers tell orient="columns", {"a": {"0": 1}}, from "index", {"0": {"a": 1}}.
    outer, inner = list(document), list(values[0])
    if _are_numbers(inner) and not _are_numbers(outer):
        return _table(outer, [[value[key] for value in values] for key in inner], inner)
    if inner and _are_numbers(outer) and not _are_numbers(inner):
        return _table(inner, [[value[key] for key in inner] for value in values], outer)
    return None


def _table(names: list[str], rows: list[Any], index: Any) -> list[dict[str, Any]]:
    """An index that is more than the row numbers is a last column, `index`."""
    has_index = isinstance(index, list) and len(index) == len(rows)
    if has_index and any(str(label) != str(number) for number, label in enumerate(index)):
        names = [*names, "index"]
        rows = [[*row, label] for row, label in zip(rows, index, strict=True)]
    names = column_names(names)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _all(items: Any, kind: type | tuple[type, ...]) -> TypeGuard[list[Any]]:
    return isinstance(items, list) and bool(items) and all(isinstance(i, kind) for i in items)


def _are_numbers(keys: Iterable[str]) -> bool:
    return bool(keys) and all(re.fullmatch("[0-9]+", key) for key in keys)
