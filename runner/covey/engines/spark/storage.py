"""Folders of Parquet that Spark writes, and that DuckDB and Python on the driver read."""

from __future__ import annotations

import glob
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from covey.engines.duckdb import is_select
from covey.errors import CoveyError
from covey.sources import folders, inputs
from covey.templates import Sql, literal

if TYPE_CHECKING:
    import pyarrow as pa
    from pyarrow.fs import FileSystem

# The object stores that DuckDB can read: Spark's scheme, with DuckDB's and Arrow's.
_SCHEMES = {"s3a": "s3", "s3": "s3", "gs": "gs"}
_URL = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+)://(.*)")


def is_url(text: str) -> bool:
    return bool(_URL.fullmatch(text))


@dataclass(frozen=True)
class Location:
    address: str  # An absolute path, or a URL as Spark takes it.

    @classmethod
    def of_work_dir(cls, text: str) -> Location:
        text = text.removeprefix("file://")
        url = _URL.fullmatch(text)
        if url and url[1] not in _SCHEMES:
            raise CoveyError(
                f"The workspace's views can't read results from {url[1]}://. Give --work-dir a "
                "path that every machine has mounted, or an s3a:// or gs:// URL."
            )
        address = text.rstrip("/") if url else Path(text).expanduser().resolve().as_posix()
        if special := re.search(r"[][*?{}\\]", address):
            raise CoveyError(
                f"Spark would take the {special[0]} in {address} for a pattern. "
                "Choose another --work-dir."
            )
        return cls(address)

    def __truediv__(self, name: str) -> Location:
        return Location(f"{self.address}/{name}")

    def table(self, name: str) -> Location:
        """Spark takes a folder whose name starts with an underscore for a hidden one."""
        return self / f"table.{name}"

    @property
    def parent(self) -> Location:
        return Location(self.address.rpartition("/")[0])

    @property
    def name(self) -> str:
        return self.address.rpartition("/")[2]

    @property
    def is_remote(self) -> bool:
        return is_url(self.address)

    @property
    def for_spark(self) -> str:
        """A bare path would mean the cluster's default file system."""
        return self.address if self.is_remote else f"file://{self.address}"

    @property
    def for_duckdb(self) -> str:
        url = _URL.fullmatch(self.address)
        return f"{_SCHEMES[url[1]]}://{url[2]}" if url else self.address

    def create(self) -> None:
        files, path = self._opened()
        files.create_dir(path)

    def children(self) -> list[Location]:
        from pyarrow.fs import FileSelector

        files, path = self._opened()
        listed = files.get_file_info(FileSelector(path, allow_not_found=True))
        return [self / child.base_name for child in listed]

    def remove(self) -> None:
        files, path = self._opened()
        with suppress(FileNotFoundError):
            files.delete_dir(path)

    def count_rows(self) -> int:
        """From the files' footers alone."""
        from pyarrow.dataset import dataset

        files, path = self._opened()
        return int(dataset(path, format="parquet", filesystem=files).count_rows())

    def write(self, table: pa.Table) -> None:
        from pyarrow.parquet import write_table

        self.create()
        files, path = (self / "part.parquet")._opened()
        write_table(table, path, filesystem=files)

    def _opened(self) -> tuple[FileSystem, str]:
        from pyarrow.fs import FileSystem, LocalFileSystem

        if not self.is_remote:
            return LocalFileSystem(), self.address
        files, path = FileSystem.from_uri(self.for_duckdb)
        return files, path


def parquet_for_views(source: str) -> Sql | None:
    """How a stored view reads Parquet that Spark reads in place, where both see the same rows."""
    if not Path(source).is_absolute() or is_select(source) or "{" in source:
        return None
    files = inputs.matching_files([source])
    if any(folders.folder_values(Path(file).parent.as_posix()) for file in files):
        return None
    listed = literal([glob.escape(file) for file in files])
    return Sql(f"read_parquet({listed}, union_by_name = true, hive_partitioning = false)")
