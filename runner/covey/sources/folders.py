"""Folders of Parquet, as both engines read them: their files, and what their names say."""

import glob
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from urllib.parse import unquote

from covey.errors import CoveyError

PARQUET_SUFFIXES = (".parquet", ".pq")

# Such a table keeps the files of its deleted and outdated rows, and only its log tells them apart.
_TABLE_LOGS = {
    "_delta_log": "a Delta table",
    ".hoodie": "a Hudi table",
    "metadata/[v0-9][0-9]*.metadata.json*": "an Iceberg table",
}
_LOAD_DELTA = "Give that folder, on its own, to covey load."
_EXPORT = "Export its rows to Parquet in another folder, or in Python pass them as a data frame."
_NO_VALUE = ("", "NULL", "__HIVE_DEFAULT_PARTITION__")


def data_files(folder: Path) -> list[Path]:
    """The files at any depth, in order of name, but not Spark's `_SUCCESS` and its like."""
    found = []
    for path in sorted(folder.iterdir()):
        if not (path.name.startswith(".") or (path.name.startswith("_") and "=" not in path.name)):
            found += data_files(path) if path.is_dir() else [path]
    return found


def are_parquet(files: Iterable[Path]) -> bool:
    """By their names. Hive and Trino write theirs with no ending."""
    return all(file.suffix.lower() in (*PARQUET_SUFFIXES, "") for file in files)


def folder_values(folder: str) -> dict[str, str | None]:
    """The text columns that a folder adds: `logs/day=07` adds `day`, holding `07`."""
    values: dict[str, str | None] = {}
    for key, value in re.findall(r"(?:^|/)([^/=]+)=([^/=]*)(?=/|$)", folder):
        values[unquote(key)] = None if value in _NO_VALUE else unquote(value)
    return dict(sorted(values.items()))


def _has_local(folder: str, pattern: str) -> bool:
    return bool(glob.glob(pattern, root_dir=folder))  # noqa: PTH207


def refuse_logged_tables(
    folders: Iterable[str], has: Callable[[str, str], bool] = _has_local
) -> None:
    """Looks in and above the folders. `has` says whether a folder holds a match of a glob."""
    seen = set()
    for folder in folders:
        while folder.strip("/") and not folder.endswith(":/") and folder not in seen:
            seen.add(folder)
            for log, table in _TABLE_LOGS.items():
                if has(folder, log):
                    way_out = _LOAD_DELTA if log == "_delta_log" and has is _has_local else _EXPORT
                    raise CoveyError(
                        f"{folder} is {table}, whose files may still hold deleted rows. {way_out}"
                    )
            folder = folder.rpartition("/")[0]
