"""Puts parts into a table: a new one, or the end of one that exists."""

from collections.abc import Sequence
from dataclasses import replace

import duckdb
from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, did_you_mean, excerpt
from covey.sources import limits
from covey.sources.options import GRAPH_FORMATS, LoadReport
from covey.sources.source_rows import SourceRows, noted, warned
from covey.templates import Sql, render

_SMALL_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "UTINYINT", "USMALLINT", "UINTEGER")


class Table:
    """The table being written, and its columns as they now stand."""

    def __init__(
        self, connection: DuckDBPyConnection, name: str, sql: Sql, types: dict[str, str]
    ) -> None:
        self.connection = connection
        self.name = name
        self.sql = sql
        self.types = types

    def create(self, parts: Sequence[SourceRows]) -> list[LoadReport]:
        """Replaces the table. Each column gets the type that holds the values of all parts."""
        self.types = dict.fromkeys(parts[0].types, "VARCHAR")
        parts = [self._aligned(part) for part in parts]
        for part in parts:
            self.types |= dict.fromkeys(part.types, "VARCHAR")
        limits.check_columns(self.name, len(self.types))
        for name in self.types:
            self.types[name] = self._type_for(name, {p.types.get(name) for p in parts} - {None})
        return [
            self._write(part, "sources/insert" if position else "sources/create")
            for position, part in enumerate(parts)
        ]

    def append(self, parts: Sequence[SourceRows]) -> list[LoadReport]:
        """Adds rows at the end. All changes to columns come first, as DuckDB requires."""
        fitted = [self._make_room(self._aligned(part)) for part in parts]
        return [self._write(part, "sources/insert") for part in fitted]

    def _type_for(self, column: str, types: set[str | None]) -> str:
        if common := _common_type(types):
            return common
        raise CoveyError(
            f'The column "{column}" of {self.name} would hold both '
            f"{' and '.join(sorted(map(str, types)))}, and no type keeps lists or structs beside "
            "other values. Export it in one way, or load the files into separate tables."
        )

    def _unknown_column(self, place: str, name: str) -> CoveyError:
        return CoveyError(
            f'{place} has a column "{excerpt(name)}" that {self.name} lacks. '
            f"Its columns are: {excerpt(', '.join(self.types), 200)}."
            + (did_you_mean(name, self.types, '"{}"') or " Rename the column to match.")
        )

    def _aligned(self, part: SourceRows) -> SourceRows:
        """The part under the table's names: by name, or by position if it has no header."""
        file = part.report.file
        by_lower = {name.lower(): name for name in self.types}
        names = [by_lower.get(name.lower(), name) for name in part.types]
        if part.report.header is False and self.types.keys().isdisjoint(names):
            if len(names) != len(self.types):
                raise CoveyError(
                    f"{file} has no header and {len(names)} columns, where {self.name} has "
                    f"{len(self.types)}. Add a header that names them."
                )
            names = list(self.types)
            part = noted(part, f"Matched columns by position: {excerpt(', '.join(names), 200)}.")
        given = set(names)
        extra = [name for name in names if name not in self.types]
        missing = [name for name in self.types if name not in given]
        # That is most likely one column under two names, but graphs' attributes do differ.
        if (
            extra
            and missing
            and not (part.report.format in GRAPH_FORMATS and names[0] not in extra)
        ):
            raise self._unknown_column(file, extra[0])
        if extra:
            part = warned(part, f"{file} adds columns to {self.name}: {', '.join(extra)}.")
        if missing:
            part = warned(part, f"{file} has no values for: {', '.join(missing)}.")
        if names == list(part.types):
            return part
        select = render(
            "sources/renamed", rows=part.select, names=zip(part.types, names, strict=True)
        )
        return replace(
            part, select=select, types=dict(zip(names, part.types.values(), strict=True))
        )

    def _make_room(self, part: SourceRows) -> SourceRows:
        """Adds the columns that the table lacks, and widens those that the values don't fit."""
        for name, type in part.types.items():
            if name not in self.types:
                limits.check_columns(self.name, len(self.types) + 1)
                self._alter(name, type or "VARCHAR", "add")
        doubtful = {
            name: (type, self.types[name])
            for name, type in part.types.items()
            if type not in (None, self.types[name]) and self.types[name] != "VARCHAR"
        }
        if not doubtful:
            return part
        query = render("sources/misfits", rows=part.select, columns=doubtful, text=part.from_text)
        misfits = self.connection.execute(query).fetchall()[0]
        for (name, (new, old)), value in zip(doubtful.items(), misfits, strict=True):
            if value is None:
                continue
            cause = f'"{excerpt(value)}" in {part.report.file} does not fit {old}'
            wider = self._type_for(name, {new, old})
            try:
                self._alter(name, wider, "widen")
            except (duckdb.BinderException, duckdb.CatalogException, duckdb.DependencyException):
                raise CoveyError(
                    f"{cause}, and a constraint or index on {self.name} keeps the column "
                    f'"{name}" from being widened. Correct the value, or change the table.'
                ) from None
            part = warned(part, f'Widened "{name}" of {self.name} to {wider}: {cause}.')
        return part

    def _alter(self, name: str, type: str, change: str) -> None:
        statement = render(
            "sources/alter",
            table=self.sql,
            name=name,
            given=self.types.get(name),
            type=type,
            change=change,
        )
        self.connection.execute(statement)
        self.types[name] = type

    def _write(self, part: SourceRows, template: str) -> LoadReport:
        statement = render(
            template, table=self.sql, rows=part.select, given=part.types, types=self.types
        )
        try:
            [(count,)] = self.connection.execute(statement).fetchall()
        except (
            duckdb.ConstraintException,
            duckdb.ConversionException,
            duckdb.InvalidInputException,
            duckdb.BinderException,
        ) as error:
            cause = str(error).splitlines()[0].partition("Error: ")[2].rstrip(".")
            raise CoveyError(
                f"{part.report.file} can't be stored in {self.name}: {excerpt(cause, 200)}. "
                "Correct the rows and load them again."
            ) from None
        return replace(part.report, rows=count)


def _common_type(types: set[str | None]) -> str | None:
    """The type that holds the values of all of these unchanged, if there is one."""
    known = set(filter(None, types))
    if len(known) <= 1:
        return next(iter(known), "VARCHAR")
    if known <= {*_SMALL_INTEGERS, "BIGINT"}:
        return "BIGINT"
    if lists := {type for type in known if type.endswith("]")}:
        return "VARCHAR[]" if lists == known else None
    if any(type.startswith(("STRUCT", "MAP")) for type in known):
        # A file's objects are loaded as JSON text, and a key can name a field of that too.
        has_objects = all(type.startswith(("STRUCT", "MAP", "JSON", "VARCHAR")) for type in known)
        return "VARCHAR" if has_objects else None
    return "DOUBLE" if known == {"FLOAT", "DOUBLE"} else "VARCHAR"
