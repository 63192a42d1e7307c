"""Writes the rows of one or more files into a new table, or at the end of one that exists."""

from collections.abc import Sequence
from dataclasses import replace

import duckdb
from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, did_you_mean, excerpt
from covey.sources import limits
from covey.sources.options import GRAPH_FORMATS, LoadReport
from covey.sources.source_rows import SourceRows, noted, warned
from covey.sources.type_rules import common_type
from covey.templates import Sql, render


class Table:
    """The table being written, and its columns as they now stand."""

    def __init__(
        self, connection: DuckDBPyConnection, name: str, sql: Sql, types: dict[str, str]
    ) -> None:
        self.connection = connection
        self.name = name
        self.sql = sql
        self.types = types

    def create(self, sources: Sequence[SourceRows]) -> list[LoadReport]:
        """Replaces the table. Each column gets the type that holds the values of all files."""
        self.types = dict.fromkeys(sources[0].types, "VARCHAR")
        sources = [self._aligned(source) for source in sources]
        for source in sources:
            self.types |= dict.fromkeys(source.types, "VARCHAR")
        limits.check_columns(self.name, len(self.types))
        for name in self.types:
            self.types[name] = self._type_for(name, {s.types.get(name) for s in sources} - {None})
        return [
            self._write(source, "sources/insert" if position else "sources/create")
            for position, source in enumerate(sources)
        ]

    def append(self, sources: Sequence[SourceRows]) -> list[LoadReport]:
        """Adds rows at the end. All changes to columns come first, as DuckDB requires."""
        fitted = [self._make_room(self._aligned(source)) for source in sources]
        return [self._write(source, "sources/insert") for source in fitted]

    def _type_for(self, column: str, types: set[str | None]) -> str:
        if common := common_type(types):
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

    def _aligned(self, source: SourceRows) -> SourceRows:
        """Renames the file's columns to the table's: by name, or by position without a header."""
        file = source.report.file
        by_lower = {name.lower(): name for name in self.types}
        names = [by_lower.get(name.lower(), name) for name in source.types]
        if source.report.header is False and self.types.keys().isdisjoint(names):
            if len(names) != len(self.types):
                raise CoveyError(
                    f"{file} has no header and {len(names)} columns, where {self.name} has "
                    f"{len(self.types)}. Add a header that names them."
                )
            names = list(self.types)
            source = noted(
                source, f"Matched columns by position: {excerpt(', '.join(names), 200)}."
            )
        given = set(names)
        extra = [name for name in names if name not in self.types]
        missing = [name for name in self.types if name not in given]
        # A new column beside a missing one is most likely one column under two names. Graph files
        # are exempt, since the attributes of their edges often differ.
        if (
            extra
            and missing
            and not (source.report.format in GRAPH_FORMATS and names[0] not in extra)
        ):
            raise self._unknown_column(file, extra[0])
        if extra:
            source = warned(source, f"{file} adds columns to {self.name}: {', '.join(extra)}.")
        if missing:
            source = warned(source, f"{file} has no values for: {', '.join(missing)}.")
        if names == list(source.types):
            return source
        select = render(
            "sources/renamed", rows=source.select, names=zip(source.types, names, strict=True)
        )
        return replace(
            source, select=select, types=dict(zip(names, source.types.values(), strict=True))
        )

    def _make_room(self, source: SourceRows) -> SourceRows:
        """Adds the columns that the table lacks, and widens those that the values don't fit."""
        for name, type in source.types.items():
            if name not in self.types:
                limits.check_columns(self.name, len(self.types) + 1)
                self._alter(name, type or "VARCHAR", "add")
        doubtful = {
            name: (type, self.types[name])
            for name, type in source.types.items()
            if type not in (None, self.types[name]) and self.types[name] != "VARCHAR"
        }
        if not doubtful:
            return source
        query = render(
            "sources/misfits", rows=source.select, columns=doubtful, text=source.from_text
        )
        misfits = self.connection.execute(query).fetchall()[0]
        for (name, (new, old)), value in zip(doubtful.items(), misfits, strict=True):
            if value is None:
                continue
            cause = f'"{excerpt(value)}" in {source.report.file} does not fit {old}'
            wider = self._type_for(name, {new, old})
            try:
                self._alter(name, wider, "widen")
            except (duckdb.BinderException, duckdb.CatalogException, duckdb.DependencyException):
                raise CoveyError(
                    f"{cause}, and a constraint or index on {self.name} keeps the column "
                    f'"{name}" from being widened. Correct the value, or change the table.'
                ) from None
            source = warned(source, f'Widened "{name}" of {self.name} to {wider}: {cause}.')
        return source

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

    def _write(self, source: SourceRows, template: str) -> LoadReport:
        statement = render(
            template, table=self.sql, rows=source.select, given=source.types, types=self.types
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
                f"{source.report.file} can't be stored in {self.name}: {excerpt(cause, 200)}. "
                "Correct the rows and load them again."
            ) from None
        return replace(source.report, rows=count)
