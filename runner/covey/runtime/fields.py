"""Finds a field inside a JSON or STRUCT column, as in `--key traits.email`.

`sql/lib/fields.jinja` reads it.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import duckdb

_JSON_HOLDERS = ("VARCHAR", "JSON", "MAP")  # A file's nested objects are loaded as text.


@dataclass(frozen=True)
class Field:
    """A column, then the members to take from structs in it, then the path to follow in JSON."""

    column: str
    holder: str  # The type of what the members lead to.
    members: tuple[str, ...] = ()
    json_path: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return ".".join([self.column, *self.members, *self.json_path])

    @property
    def type(self) -> str:
        return "JSON" if self.json_path else self.holder

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer, in which no name needs quotes."""
        return "".join(f"/{name.replace('~', '~0').replace('/', '~1')}" for name in self.json_path)

    @property
    def spark_path(self) -> str:
        return "$" + "".join(f"['{name}']" for name in self.json_path)


def locate(name: str, types: Mapping[str, str]) -> Field | None:
    """The field that a dotted name means. Only the names inside JSON must match in letter case."""
    if name in types:
        return Field(name, types[name])
    steps = name.strip().split(".")
    columns = {column.casefold(): column for column in types}
    for count in range(len(steps) - 1, 0, -1):  # A column's own name may have dots.
        if column := columns.get(".".join(steps[:count]).casefold()):
            return _descend(Field(column, types[column]), steps[count:])
    return None


def members_of(column_type: str) -> dict[str, str]:
    """The names and types of a struct's members. Other types have none."""
    with suppress(duckdb.Error):
        if column_type.startswith("STRUCT") and column_type.endswith(")"):
            children: Any = duckdb.sqltype(column_type).children
            return {name: str(member_type) for name, member_type in children}
    return {}


def _descend(field: Field, steps: list[str]) -> Field | None:
    if not steps:
        return field
    if field.holder.startswith(_JSON_HOLDERS) and not field.holder.endswith("]"):
        return replace(field, json_path=tuple(steps))
    for member, member_type in members_of(field.holder).items():
        if member.casefold() == steps[0].casefold():
            inner = replace(field, holder=member_type, members=(*field.members, member))
            return _descend(inner, steps[1:])
    return None
