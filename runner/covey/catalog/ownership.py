"""Remembers what loads put in a table, so that no load overwrites rows that came from elsewhere.

A table is Covey's to replace only while it holds exactly the rows that loads gave it. Its name
proves nothing: rows may have been posted, edited or erased, or it may be another table by now.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from covey.catalog import fingerprints, records
from covey.catalog.database import Connection
from covey.catalog.fingerprints import Fingerprint
from covey.catalog.relations import Table
from covey.engines.duckdb import DuckDBEngine
from covey.templates import Sql, ident, render


@dataclass(frozen=True)
class Loaded:
    """A row of `covey.tables`."""

    first_load: Fingerprint  # The rows that the table was made with.
    all_loads: Fingerprint  # Those and the rows of appended files.


def find(connection: Connection, table: Table) -> Loaded | None:
    for row in records.rows_about(connection, "tables", table):
        return Loaded(*(Fingerprint(**json.loads(text)) for text in row.values()))
    return None


def is_as_loaded(connection: Connection, table: Table) -> bool:
    """Whether the table holds the rows that loads gave it, and no others."""
    if loaded := find(connection, table):
        now = fingerprint(connection, table)
        if now.same_rows(loaded.all_loads) or now.hashing == loaded.all_loads.hashing:
            return now.same_rows(loaded.all_loads)
    # Release 1.0.0 kept no fingerprint, and another DuckDB may hash differently. So count rows.
    return bool(connection.execute(render("catalog/has_loaded_size", table=table)).fetchall()[0][0])


def was_loaded(connection: Connection, table: Table) -> bool:
    """Whether a load ever made a table of this name."""
    return bool(connection.execute(render("catalog/was_loaded", table=table)).fetchall())


def has_loaded_columns(connection: Connection, table: Table, columns: Mapping[str, str]) -> bool:
    """Whether a load chose the table's columns, and so only guessed their types."""
    if loaded := find(connection, table):
        return loaded.all_loads.columns.keys() <= columns.keys()
    return was_loaded(connection, table)


def record_load(connection: Connection, table: Table) -> None:
    rows = fingerprint(connection, table)
    _save(connection, table, Loaded(rows, rows))


def record_append(
    connection: Connection, table: Table, columns_before: dict[str, str], added_rows: int
) -> None:
    """Counts the table's last rows as loaded. Any other change to it stays noticeable."""
    loaded = find(connection, table)
    if not loaded or columns_before != loaded.all_loads.columns:
        return
    engine, before = DuckDBEngine(connection), loaded.all_loads
    columns = columns_of(connection, table)
    parts = {"table": ident(*table), "columns": columns, "count": added_rows}
    if columns == before.columns:
        added = Sql(f"(\n{render('catalog/last_rows', **parts)}\n)")
        after = before.plus(fingerprints.take(engine, added, columns)[0])
    else:  # The append widened or added a column, which changes the hashes of the earlier rows.
        earlier = Sql(f"(\n{render('catalog/earlier_rows', **parts, types=before.columns)}\n)")
        if not fingerprints.take(engine, earlier, before.columns)[0].same_rows(before):
            return
        after = fingerprint(connection, table)
    _save(connection, table, Loaded(loaded.first_load, after))


def fingerprint(connection: Connection, table: Table) -> Fingerprint:
    columns = columns_of(connection, table)
    return fingerprints.take(DuckDBEngine(connection), ident(*table), columns)[0]


def columns_of(connection: Connection, table: Table) -> dict[str, str]:
    return DuckDBEngine(connection).describe(Sql(f"from {ident(*table)}"))


def _save(connection: Connection, table: Table, loaded: Loaded) -> None:
    row = {name: json.dumps(value) for name, value in asdict(loaded).items()}
    records.replace_about(connection, "tables", table, [row])
