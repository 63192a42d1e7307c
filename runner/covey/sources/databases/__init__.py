"""Tells a database from a file of rows, and refuses the databases that Covey does not read."""

import os
import re
from contextlib import suppress
from pathlib import Path

from covey import addresses
from covey.errors import CoveyError
from covey.sources.databases.postgres_connection import is_postgres

_NAMES = {
    "postgres": "PostgreSQL",
    "mysql": "MySQL",
    "mariadb": "MariaDB",
    "sqlite": "SQLite",
    "duckdb": "DuckDB",
    "mssql": "SQL Server",
    "sqlserver": "SQL Server",
    "oracle": "Oracle",
    "clickhouse": "ClickHouse",
    "snowflake": "Snowflake",
    "redshift": "Redshift",
    "bigquery": "BigQuery",
    "databricks": "Databricks",
    "trino": "Trino",
    "mongodb": "MongoDB",
    "neo4j": "Neo4j",
    "bolt": "Neo4j",
}
_URL = re.compile(rf"(?i)\s*(?:jdbc:(\w+):|({'|'.join(_NAMES)})[\w+]*:/)")
_KEYWORDS = re.compile(r"(?i)\s*(host|dbname|server|driver|dsn|user)=[^/]*[ ;]\w+=")
_MYSQL_EXPORT = 'mysql DATABASE --batch -e "select * from TABLE" > rows.tsv'
_OTHER_FORMS = {
    "PostgreSQL": "postgresql://USER@HOST:PORT/DATABASE",
    "SQLite": "the path of its file",
    "DuckDB": "the path of its file",
}


def is_database(text: str) -> bool:
    """Whether the text names a database that a load can read. False if a variable is not set."""
    return format_of(text) is not None


def format_of(text: str) -> str | None:
    """`postgres`, `sqlite`, `duckdb` or `delta`."""
    with suppress(CoveyError, OSError, RuntimeError, ValueError):
        if not os.path.lexists(text) and is_postgres(text):
            return "postgres"
        path = local_path(text)
        if (path / "_delta_log").is_dir():
            return "delta"
        if path.is_file():  # Not a pipe, whose first bytes can be read only once.
            return _file_format(path, held_files())
    return None


def local_path(text: str) -> Path:
    return Path(text if os.path.lexists(text) else addresses.expanded(text)).expanduser().resolve()


def is_address(text: str) -> bool:
    """Whether the text is a database's URL, or its like `host=db dbname=shop`."""
    return bool(_URL.match(text) or _KEYWORDS.match(text))


def refuse_address(text: str) -> None:
    """For where files are wanted. The message never repeats the address, or its password."""
    if not is_address(text):
        return
    if is_database(text):
        raise CoveyError(
            "That is the address of a PostgreSQL database. Load a table of it first, with "
            "covey load and --table, and name that table here."
        )
    url = _URL.match(text)
    scheme = (url[1] or url[2]).lower() if url else ""
    name = next((name for start, name in _NAMES.items() if scheme.startswith(start)), "")
    if name in _OTHER_FORMS:
        raise CoveyError(
            f"Covey does not take that form of address for a {name} database. "
            f"Give it as {_OTHER_FORMS[name]}."
        )
    way_out = "Export the rows as CSV or Parquet, and name that file."
    if name == "MySQL":
        way_out = f"Export the rows, and name that file: {_MYSQL_EXPORT}"
    elif not name:
        way_out = f"Give PostgreSQL as {_OTHER_FORMS['PostgreSQL']}. For others: {way_out}"
    raise CoveyError(
        f"That is the address of a {name + ' ' if name else ''}database, which Covey does not "
        f"connect to. {way_out}"
    )


def refuse_file(name: str, path: Path, held: dict[tuple[int, int], int]) -> None:
    """For a database that came in a glob, a pipe or an archive. `held` is from `held_files`."""
    if format := _file_format(path, held):
        raise CoveyError(
            f"{name} is a {_NAMES[format]} database, not a file of rows. "
            "Load it on its own, by the path of its uncompressed file."
        )


def held_files() -> dict[tuple[int, int], int]:
    """A descriptor of each file that this process has open, by its device and inode."""
    held = {}
    for entry in Path("/dev/fd").glob("*"):
        with suppress(OSError):
            found = os.fstat(int(entry.name))
            held[found.st_dev, found.st_ino] = int(entry.name)
    return held


def _file_format(path: Path, held: dict[tuple[int, int], int]) -> str | None:
    head = _head(path, held)
    if head == b"SQLite format 3\0":
        return "sqlite"
    return "duckdb" if head[8:12] == b"DUCK" and b"\0" in head[12:] else None


def _head(path: Path, held: dict[tuple[int, int], int]) -> bytes:
    # The file may be the workspace itself. Closing a second descriptor of it would release the
    # POSIX lock that keeps other writers out, so it is read through the one that DuckDB has.
    found = path.stat()
    with suppress(KeyError, OSError):
        descriptor = held[found.st_dev, found.st_ino]
        if os.path.samestat(found, os.fstat(descriptor)):
            return os.pread(descriptor, 16, 0)
    with path.open("rb") as file:
        return file.read(16)
