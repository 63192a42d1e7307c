"""Knows a database's address or file when one is given as a file of rows, and refuses it."""

import os
import re
from contextlib import suppress
from pathlib import Path

from covey.errors import CoveyError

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
_EXPORTS = {
    "PostgreSQL": 'psql ADDRESS --csv -c "select * from TABLE" -o rows.csv',
    "MySQL": 'mysql DATABASE --batch -e "select * from TABLE" > rows.tsv',
    "SQLite": 'sqlite3 -header -csv FILE "select * from TABLE" > rows.csv',
    "DuckDB": "duckdb -readonly FILE \"copy TABLE to 'rows.parquet'\"",
}


def is_address(text: str) -> bool:
    """Whether the text is a database's URL, or its like `host=db dbname=shop`."""
    return bool(_URL.match(text) or _KEYWORDS.match(text))


def refuse_address(text: str) -> None:
    """The message never repeats the address, which may hold a password."""
    if is_address(text):
        url = _URL.match(text)
        scheme = (url[1] or url[2]).lower() if url else ""
        name = next((name for start, name in _NAMES.items() if scheme.startswith(start)), "")
        raise CoveyError(
            f"That is the address of a {name + ' ' if name else ''}database, which Covey does not "
            f"connect to. {_way_out(name)}"
        )


def refuse_file(name: str, path: Path, held: dict[tuple[int, int], int]) -> None:
    """`held` is the result of `held_files`."""
    head = _head(path, held)
    if head == b"SQLite format 3\0":
        raise CoveyError(f"{name} is a SQLite database, not a file of rows. {_way_out('SQLite')}")
    if head[8:12] == b"DUCK" and b"\0" in head[12:]:
        raise CoveyError(
            f"{name} is a DuckDB database, not a file of rows. Give it as the workspace, and name "
            f"one of its tables with --from. Or export one: {_EXPORTS['DuckDB']}"
        )


def held_files() -> dict[tuple[int, int], int]:
    """A descriptor of each file that this process has open, by its device and inode."""
    held = {}
    for entry in Path("/dev/fd").glob("*"):
        with suppress(OSError):
            found = os.fstat(int(entry.name))
            held[found.st_dev, found.st_ino] = int(entry.name)
    return held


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


def _way_out(name: str) -> str:
    if name in _EXPORTS:
        return f"Export the rows, and name that file: {_EXPORTS[name]}"
    return "Export the rows as CSV or Parquet, and name that file."
