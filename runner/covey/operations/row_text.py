"""A query's rows as CSV or JSON, for the command line and the server alike."""

from collections.abc import Iterator
from typing import Any, TextIO

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from covey.errors import CoveyError
from covey.sources.headers import column_names
from covey.templates import render

BATCH_ROWS = 10_000
NUMBER_TYPES = frozenset(
    {"tinyint", "smallint", "integer", "bigint", "hugeint", "float", "double", "decimal", "bignum"}
    | {"utinyint", "usmallint", "uinteger", "ubigint", "uhugeint"}
)


def arrow_batches(relation: DuckDBPyRelation) -> Iterator[Any]:
    """The rows as Arrow batches, none of them empty."""
    from pyarrow import ArrowException

    try:
        yield from (batch for batch in relation.to_arrow_reader(BATCH_ROWS) if batch.num_rows)
    except (OSError, ArrowException) as error:  # How Arrow passes on a failure in mid-stream.
        raise CoveyError(f"The query failed: {str(error).splitlines()[0]}") from None


def _lines(relation: DuckDBPyRelation, template: str, **context: object) -> Iterator[list[str]]:
    """Batches of the text that the template makes of each row."""
    names = column_names(relation.columns)
    columns = [
        (name, value_kind(type.id)) for name, type in zip(names, relation.types, strict=True)
    ]
    lines = relation.project(str(render(template, columns=columns, **context)))
    return (batch.column(0).to_pylist() for batch in arrow_batches(lines))


def value_kind(type_id: str) -> str:
    if type_id in ("list", "array", "struct", "map"):
        return "nested"
    return "number" if type_id in NUMBER_TYPES else type_id


def write_csv(
    connection: DuckDBPyConnection, relation: DuckDBPyRelation, stream: TextIO, raw: bool
) -> None:
    header = connection.sql(render("operations/row_text/names", names=relation.columns))
    [[names]] = _lines(header, "operations/row_text/csv_line", raw=raw)
    start = names + "\n"  # Held back, so that a query that fails at once prints nothing.
    for batch in _lines(relation, "operations/row_text/csv_line", raw=raw):
        stream.write(start + "\n".join(batch) + "\n")
        start = ""
    stream.write(start)


def write_json(relation: DuckDBPyRelation, stream: TextIO) -> None:
    is_empty = True
    for batch in _lines(relation, "operations/row_text/json_object"):
        stream.write(("[\n" if is_empty else ",\n") + ",\n".join(batch))
        is_empty = False
    stream.write("[]\n" if is_empty else "\n]\n")
