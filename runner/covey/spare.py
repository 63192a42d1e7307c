"""An empty database in memory, for questions about SQL and settings that need no data."""

from functools import cache

import duckdb


def cursor() -> duckdb.DuckDBPyConnection:
    """Opening a database takes as long as a small step, so a process opens this one just once."""
    return _database().cursor()


def statements(sql: str) -> list[duckdb.Statement]:
    with cursor() as parser:
        return parser.extract_statements(sql)


@cache
def _database() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})
