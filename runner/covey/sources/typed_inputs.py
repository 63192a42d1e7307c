"""Reads what has types of its own: Parquet files, data frames and Arrow tables."""

from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from covey.errors import CoveyError
from covey.sources import limits, wide_numbers
from covey.sources.folders import folder_values
from covey.sources.inputs import Input
from covey.sources.matrices import read_matrix
from covey.sources.options import LoadOptions, LoadReport
from covey.sources.records import Record
from covey.sources.scratch import Scratch
from covey.sources.source_rows import SourceRows, sql_path
from covey.templates import Sql, ident, render

_FRAME_VIEW = "covey_loading_frame"


def read_parquet(cursor: DuckDBPyConnection, file: Input) -> SourceRows:
    """A folder named `key=value` adds a column, unless the file has one of that name."""
    values = folder_values(Path(file.name).expanduser().absolute().parent.as_posix())
    try:
        path = wide_numbers.exact_parquet(cursor, file)
        select = render("sources/read_parquet", path=sql_path(path))
        if values:
            own = set(map(str.lower, column_types(cursor, select)))
            added = {key: value for key, value in values.items() if key.lower() not in own}
            select = render("sources/folder_values", rows=select, values=added)
        return _with_own_types(cursor, select, LoadReport(file.name, "parquet"))
    except (duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except duckdb.Error:
        raise CoveyError(
            f"{file.name} is not a whole Parquet file. Get it again, or name its --format."
        ) from None


def read_frame(connection: DuckDBPyConnection, frame: Any, scratch: Scratch) -> SourceRows:
    if isinstance(frame, duckdb.DuckDBPyRelation):
        frame = frame.to_arrow_table()  # It may belong to another connection.
    elif hasattr(frame, "read_all"):
        frame = frame.read_all()  # An append reads its rows twice, and a stream has them once.
    elif type(frame).__module__.startswith("pandas") and hasattr(frame, "columns"):
        if matrix := _frame_matrix(connection, frame, scratch):
            return matrix
        frame = _with_index(frame)
    select = render("sources/table", table=ident(_FRAME_VIEW))
    try:
        if type(frame).__module__.startswith("pyarrow") and hasattr(frame, "num_columns"):
            frame = wide_numbers.exact_arrow(frame)
        connection.register(_FRAME_VIEW, frame)
        if type(frame).__module__.startswith("pandas"):
            frame = wide_numbers.exact_pandas(frame, column_types(connection, select))
            connection.register(_FRAME_VIEW, frame)
    except (duckdb.InvalidInputException, duckdb.NotImplementedException) as error:
        raise CoveyError(
            f"This {type(frame).__name__} can't be loaded: {str(error).splitlines()[0]} "
            "Give a path, a data frame or an Arrow table."
        ) from None
    scratch.callback(_unregister, connection)
    return _with_own_types(connection, select, LoadReport("data frame", "frame"))


def _frame_matrix(
    connection: DuckDBPyConnection, frame: Any, scratch: Scratch
) -> SourceRows | None:
    """The edges of a pandas frame whose rows have the names of its columns."""
    if len(frame) != len(frame.columns) or set(frame.index) != set(frame.columns):
        return None
    rows = chain([("", *frame.columns)], frame.itertuples(name=None))
    records = (
        Record(line, "", [str(cell).replace("<NA>", "") for cell in row])
        for line, row in enumerate(rows, 1)
    )
    file, report = Input("data frame", Path(), "", scratch), LoadReport("data frame", "frame")
    return read_matrix(connection, file, records, report, LoadOptions(header=True))


def _with_index(frame: Any) -> Any:
    """DuckDB leaves out a pandas index. One that has a name is data, so it becomes last columns."""
    names = [name for name in frame.index.names if isinstance(name, str) and name not in frame]
    levels = {name: frame.index.get_level_values(name) for name in dict.fromkeys(names)}
    return frame.assign(**levels) if levels else frame


def column_types(connection: DuckDBPyConnection, select: Sql) -> dict[str, str]:
    """Binds the query and reads no rows."""
    relation = connection.sql(select)
    return {name: str(type) for name, type in zip(relation.columns, relation.types, strict=True)}


def _with_own_types(connection: DuckDBPyConnection, select: Sql, report: LoadReport) -> SourceRows:
    types = column_types(connection, select)
    limits.check_columns(report.file, len(types))
    known = {name: None if type == '"NULL"' else type for name, type in types.items()}
    return SourceRows(select, known, report, from_text=False)


def _unregister(connection: DuckDBPyConnection) -> None:
    with suppress(duckdb.Error):  # After a failure, the rollback removes it.
        connection.unregister(_FRAME_VIEW)
