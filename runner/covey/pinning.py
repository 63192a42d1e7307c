"""Holds a connection's settings at DuckDB's defaults while Covey works, and then puts them back.

A caller's `set default_order = 'desc'` would otherwise turn every step's `order by` around. A
source's SELECT sees the pinned settings too, so that it gives the same rows from a notebook today
and from the command line tomorrow.

Limits are not pinned (memory, threads, time, access to files): they can stop a run, but can't
change what it gives.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache

import duckdb
from duckdb import DuckDBPyConnection as Connection

from covey import spare
from covey.errors import CoveyError
from covey.templates import ident, literal

# Each is held at its default. A version of DuckDB may lack some of them.
_PINNED = [
    # How rows are ordered and compared.
    "default_collation",
    "default_null_order",
    "default_order",
    "preserve_insertion_order",
    # What an expression means.
    "Calendar",
    "TimeZone",
    "dialect_compatibility_mode",
    "disable_timestamptz_casts",
    "ieee_floating_point_ops",
    "integer_division",
    "lambda_syntax",
    "old_implicit_casting",
    "order_by_non_integer_literal",
    "preserve_identifier_case",
    "scalar_subquery_error_on_multiple_rows",
    # How files and data frames are read.
    "binary_as_string",
    "enable_geoparquet_conversion",
    "pandas_analyze_sample",
    # The arrays that kernels are handed.
    "arrow_large_buffer_size",
    "arrow_lossless_conversion",
    "arrow_output_list_view",
    "arrow_output_version",
    "produce_arrow_string_view",
    # Whether a result can be replaced while a view reads it, and how errors are worded.
    "enable_macro_dependencies",
    "enable_view_dependencies",
    "errors_as_json",
]
# DuckDB takes its defaults for these from the machine.
_EVERYWHERE = {"TimeZone": "UTC", "Calendar": "gregorian"}
# It shares the work of branches that look alike, and has been seen to lose rows of a `union all`
# whose branches differ only in which end of a link they join on.
_FAULTY_OPTIMISER = "common_subplan"
# Covey's own SQL is right without these, so a locked configuration is not refused for them.
_PRECAUTIONS = ("TimeZone", "disabled_optimizers")


@contextmanager
def pinned(connection: Connection) -> Iterator[None]:
    """Costs one query where nothing needs changing. Leave it outside a failed transaction."""
    defaults, query = _defaults()
    *values, optimisers, path, database, schema, locked = connection.execute(query).fetchall()[0]
    changes = {
        name: (value, default)
        for (name, default), value in zip(defaults.items(), values, strict=True)
        if value != default and (name, value) != ("TimeZone", "Etc/UTC")
    }
    if _FAULTY_OPTIMISER not in optimisers:
        changes["disabled_optimizers"] = optimisers, f"{optimisers},{_FAULTY_OPTIMISER}".strip(",")
    if schema != "main":  # A bare name means the table of `main`, if that has one.
        changes["search_path"] = path, f"{ident(database, 'main')},{path}"
    with ExitStack() as undo:
        for name, (value, wanted) in changes.items():
            if locked and name in _PRECAUTIONS:
                continue
            try:
                _set(connection, name, wanted)
            except duckdb.InvalidInputException:
                raise CoveyError(
                    f"Covey needs {name} = {literal(wanted)}, and the connection has it locked at "
                    f"{literal(value)}. Leave it unset, or list it in allowed_configs."
                ) from None
            undo.callback(_restore, connection, name, value)
        yield


@contextmanager
def pinned_cursor(connection: Connection) -> Iterator[Connection]:
    """A second connection to the database. It inherits the caller's global settings, not pins."""
    with connection.cursor() as cursor, pinned(cursor):
        yield cursor


def setting(connection: Connection, name: str) -> object:
    return connection.execute(f"select current_setting({literal(name)})").fetchall()[0][0]


@cache
def _defaults() -> tuple[dict[str, object], duckdb.Statement]:
    """The value to hold each setting at, and a parsed query of their present values."""
    defaults = {}
    with spare.cursor() as fresh:
        for name in _PINNED:
            with suppress(duckdb.CatalogException):
                defaults[name] = _EVERYWHERE.get(name, setting(fresh, name))
        names = [*defaults, "disabled_optimizers", "search_path"]
        [query] = fresh.extract_statements(
            f"select {', '.join(f'current_setting({literal(name)})' for name in names)}, "
            "current_database(), current_schema(), current_setting('lock_configuration')"
        )
    return defaults, query


def _set(connection: Connection, name: str, value: object) -> None:
    """For this connection alone, where DuckDB allows that."""
    scope = "global" if name == "disabled_optimizers" else "session"
    connection.execute(f"set {scope} {name} = {literal(value)}")


def _restore(connection: Connection, name: str, value: object) -> None:
    with suppress(duckdb.Error):  # The error that closed or broke the connection matters more.
        if name != "disabled_optimizers":
            # A value of the session's own would hide what the caller later sets globally.
            connection.execute(f"reset session {name}")
            if setting(connection, name) == value:
                return
        _set(connection, name, value)
