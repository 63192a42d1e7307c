"""Finds the table that a user means, among those of a database."""

import shlex
from collections.abc import Callable, Sequence

from covey.errors import CoveyError, counted, did_you_mean, excerpt
from covey.sources.databases.database import SourceTable
from covey.templates import ident


def named_table(tables: Sequence[SourceTable], name: str, shown: str) -> SourceTable:
    """The name as it is spelt wins over another letter case, and the default schema over others."""
    tests: list[Callable[[SourceTable], bool]] = [
        lambda table: name in _spellings(table),
        lambda table: name.lower() in map(str.lower, _spellings(table)),
        lambda table: name.lower() == table.name.lower() and table.is_listed,
    ]
    for test in tests:
        found = list(filter(test, tables))
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(shlex.quote(_spellings(table)[0]) for table in found)
            raise CoveyError(
                f'{shown} has several tables "{name}". Give --table {choices}.', "table"
            )
    labels = [table.label for table in tables if table.is_listed]
    raise CoveyError(
        f'{shown} has no table "{excerpt(name)}". '
        + (f"Its tables are: {_listed(labels)}." if labels else "It has no tables.")
        + did_you_mean(name, labels, "--table {}"),
        "table",
    )


def only_table(
    tables: Sequence[SourceTable], shown: str, command: Callable[[str], str]
) -> SourceTable:
    """`command` gives the command line that loads the table with a given label."""
    listed = [table for table in tables if table.is_listed]
    if not listed:
        raise CoveyError(f"{shown} has no tables. Check that it is the right database.")
    if len(listed) > 1:
        labels = [table.label for table in listed]
        raise CoveyError(
            f"{shown} has {counted(len(labels), 'table')}: {_listed(labels)}. "
            f"Load one, as in: {command(labels[0])}",
            "table",
        )
    return listed[0]


def _spellings(table: SourceTable) -> list[str]:
    names = (table.name, str(ident(table.name)))
    schemas = (table.schema, str(ident(table.schema))) if table.schema else ()
    qualified = [f"{schema}.{name}" for schema in schemas for name in names]
    return qualified if table.needs_schema else [*qualified, *names]


def _listed(labels: Sequence[str]) -> str:
    return excerpt(", ".join(labels), 300)
