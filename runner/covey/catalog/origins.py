"""Where each table was loaded from, and which files it holds, so that it can be pulled again.

A path inside the workspace's folder is stored relative to that, so the folder can move as a whole.
"""

import glob
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from covey import addresses, sources
from covey.catalog import database, records, relations
from covey.catalog.database import Connection
from covey.catalog.relations import Table
from covey.sources import LoadOptions, file_states
from covey.sources.file_states import FileState
from covey.sources.options import DATABASE_OPTIONS, FILE_OPTIONS


@dataclass(frozen=True)
class Origin:
    """A row of `covey.origins`."""

    sources: tuple[str, ...]  # Absolute paths and globs, or one database's address.
    options: LoadOptions = field(default_factory=LoadOptions)
    is_database: bool = False
    follow: bool = False
    last_cursor: str | None = None

    @classmethod
    def of(cls, inputs: Any, options: LoadOptions, base: Path | None = None) -> Self | None:
        """None for what can't be read twice: a data frame, standard input or a pipe."""
        given = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
        if not isinstance(given, Sequence):
            return None
        texts = [_absolute(str(source), base or Path.cwd()) for source in given]
        if "-" in map(str, given) or any(map(_is_stream, texts)):
            return None
        return cls(tuple(texts), options, any(map(sources.is_database, texts)))

    @property
    def patterns(self) -> list[str]:
        return [file_states.absolute(addresses.expanded(s), Path.cwd()) for s in self.sources]

    @property
    def storable_sources(self) -> list[str]:
        return [addresses.storable(source) for source in self.sources]

    @property
    def given_options(self) -> dict[str, Any]:
        """The options that the user chose."""
        defaults = LoadOptions()
        chosen = {name: getattr(self.options, name) for name in (*DATABASE_OPTIONS, *FILE_OPTIONS)}
        return {name: value for name, value in chosen.items() if value != getattr(defaults, name)}

    def is_like(self, other: Self) -> bool:
        """Whether both read the same sources in the same way."""
        same_sources = self.storable_sources == other.storable_sources
        return same_sources and self.given_options == other.given_options


def find(connection: Connection, table: Table) -> Origin | None:
    for row in records.rows_about(connection, "origins", table):
        folder = _folder(connection)
        texts = tuple(_absolute(text, folder) for text in json.loads(row["sources"]))
        options = LoadOptions(**json.loads(row["options"]))
        return Origin(texts, options, row["is_database"], row["follow"], row["last_cursor"])
    return None


def listed(connection: Connection) -> dict[Table, Origin]:
    """The origin of each table that has one and still exists."""
    named = connection.execute("select table_schema, table_name from covey.origins").fetchall()
    tables = (
        {(s.lower(), n.lower()): (s, n) for s, n in relations.listed(connection)} if named else {}
    )
    present = sorted(filter(None, (tables.get((s.lower(), n.lower())) for s, n in named)))
    return {table: origin for table in present if (origin := find(connection, table))}


def save(connection: Connection, table: Table, origin: Origin | None) -> None:
    rows = []
    if origin:
        folder = _folder(connection)
        texts = [_relative(text, folder) for text in origin.storable_sources]
        options = asdict(replace(origin.options, after=None))
        rows = [vars(origin) | {"sources": json.dumps(texts), "options": json.dumps(options)}]
    if rows != records.rows_about(connection, "origins", table):
        records.replace_about(connection, "origins", table, rows)


def files(connection: Connection, table: Table) -> dict[str, FileState]:
    """By path, the files whose rows the table holds. They need not exist any more."""
    folder = _folder(connection)
    rows = records.rows_about(connection, "files", table)
    states = [replace(FileState(**row), path=str(folder / row["path"])) for row in rows]
    return {state.path: state for state in states}


def save_files(connection: Connection, table: Table, states: Iterable[FileState]) -> None:
    folder = _folder(connection)
    rows = [vars(state) | {"path": _relative(state.path, folder)} for state in states]
    records.replace_about(connection, "files", table, rows)


def _folder(connection: Connection) -> Path:
    file = database.own_file(connection)
    return file.parent if file else Path(Path.cwd().anchor)


def _absolute(source: str, base: Path) -> str:
    if addresses.is_url(source) or source.startswith("${"):
        return source
    return file_states.absolute(source, base)


def _relative(source: str, folder: Path) -> str:
    for start in (str(folder), glob.escape(str(folder))):
        inside = source.removeprefix(start + os.sep)
        if inside != source:
            return f".{os.sep}{inside}" if inside.startswith(("~", "$")) else inside
    return source


def _is_stream(source: str) -> bool:
    try:
        return source.startswith(("/dev/fd/", "/dev/stdin", "/proc/")) or Path(source).is_fifo()
    except (OSError, ValueError):
        return False
