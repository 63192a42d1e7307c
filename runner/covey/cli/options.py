"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from covey.errors import CoveyError

Database = Annotated[Path, Argument(metavar="DB", help="The workspace: a DuckDB file.")]
Name = Annotated[str, Argument(metavar="NAME", help="The model's name.")]

Memory = Annotated[str | None, Option(metavar="SIZE", help="Cap DuckDB's memory, as in 2GB.")]
Threads = Annotated[int | None, Option(metavar="N", help="Use at most this many threads.")]
Engine = Annotated[Literal["duckdb", "spark"] | None, Option(help="What runs the steps.")]
Master = Annotated[str | None, Option(metavar="URL", help="Spark's master. Default: local[*].")]
WorkDir = Annotated[
    str | None, Option(metavar="DIR", help="A folder that all of Spark's workers can reach.")
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only warnings and errors.")]
PathPrefix = Annotated[
    str | None,
    Option(metavar="PATH", help="Where the BI tool has the folder mounted. It is remembered."),
]

FileFormat = Annotated[
    str | None, Option("--format", metavar="F", help="The file's format, where it can't be told.")
]
Header = Annotated[
    bool | None, Option("--header/--no-header", help="Whether the first row names the columns.")
]
Delimiter = Annotated[str | None, Option(metavar="D", help="What separates the fields.")]
Encoding = Annotated[str | None, Option(metavar="E", help="The text's encoding, as in cp1252.")]
Sheet = Annotated[str | None, Option(metavar="S", help="The sheet of a workbook.")]
SkipBadRows = Annotated[
    bool, Option("--skip-bad-rows", help="Keep malformed rows in covey.rejects, and go on.")
]

RowFormat = Annotated[
    Literal["table", "csv", "json", "parquet"] | None,
    Option("--format", help="How to write the rows. Default: by the file's ending, else table."),
]
Output = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write to a file.")]
Note = Annotated[str | None, Option(metavar="TEXT", help="The reason, to be kept with it.")]
Raw = Annotated[
    bool, Option("--raw", help="In CSV, leave cells as they are even if they look like formulas.")
]


def check_output(output: Path | None, database: Path) -> None:
    if output and output.exists() and database.exists() and output.samefile(database):
        raise CoveyError(f"{output} is the workspace itself. Write to another file.")


def row_format(
    asked: str | None, output: Path | None
) -> Literal["table", "csv", "json", "parquet"]:
    match asked or (output.suffix.lower()[1:] if output else None):
        case "csv":
            return "csv"
        case "json":
            return "json"
        case "parquet":
            return "parquet"
    return "table"
