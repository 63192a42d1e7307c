"""One model's run on Spark: its session, its folders, and the sources that it reads in place."""

from __future__ import annotations

import re
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from duckdb import DuckDBPyConnection

from covey.engines.duckdb import is_select
from covey.engines.options import EngineOptions
from covey.engines.spark import results, sessions
from covey.engines.spark.storage import Location, is_url
from covey.errors import CoveyError
from covey.sources import databases
from covey.templates import Sql, render

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

    from covey.engines.spark.engine import SparkEngine


class SparkJob:
    def __init__(
        self,
        connection: DuckDBPyConnection,
        model: str,
        options: EngineOptions,
        launcher: sessions.Launcher,
    ) -> None:
        self.connection = connection
        sessions.check_installed()
        self._options, self._launcher = options, launcher
        running = options.session or sessions.running()
        self._given = running if options.session or running is not launcher.session else None
        self._master = options.master or f"local[{options.threads or '*'}]"
        if self._given:
            self._master = sessions.master_of(self._given)
        elif not running:
            sessions.check_java()
        if options.master not in (None, self._master):
            raise CoveyError(
                f"This process has a Spark session on {self._master}, and can't have another on "
                f"{options.master}. Stop it first, or pass it as the engine."
            )
        self._work_dir = self._find_work_dir()
        self.folder = self._work_dir / results.home(connection) / model.lower()

    def in_place(self, given: Any, table: str, format: str | None) -> str | None:
        """The text to store for a source that Spark can read where it lies, with no load."""
        if hasattr(type(given), "sparkSession"):
            given.createOrReplaceTempView(f"{table}_frame")
            return f"{table}_frame"
        if isinstance(given, str | PathLike):
            text = str(given).removeprefix("file://")
            databases.refuse_address(text)
            if is_url(text):
                return text
            if _is_parquet(text, format):
                return str(Path(text).expanduser().absolute())
        return None

    def start(
        self, sources: list[str], earlier: Location | None, exits: ExitStack
    ) -> tuple[SparkEngine, dict[str, Any]]:
        """The engine, and how the catalog is to remember it. `earlier` holds the last results."""
        from covey.engines.spark.engine import SparkEngine

        for text in sources:
            if Path(text).is_absolute() and not (Path(text).exists() or re.search(r"[*?[{]", text)):
                raise CoveyError(f"There is no file or folder {text}.")
        try:
            self.folder.create()
        except OSError as error:
            raise CoveyError(
                f"Can't write to --work-dir {self._work_dir.address}: {error}"
            ) from None
        session = self._given or self._launcher.on(self._master, self._options.memory)
        exits.enter_context(sessions.configured(session))
        run = uuid4().hex[:12]
        kept = self.folder / f"results-{run}"
        self._spark = SparkEngine(
            session,
            self.connection,
            scratch=self.folder / f"steps-{run}",
            results=kept,
            earlier=earlier,
        )
        exits.callback(self._spark.close)
        return self._spark, {
            "name": "spark",
            "master": self._master if self._given else self._options.master,
            "work_dir": self._work_dir.address,
            "results": kept.address,
        }

    @staticmethod
    def is_path(text: str) -> bool:
        return is_url(text) or (Path(text).is_absolute() and not is_select(text))

    def read(self, text: str, in_workspace: Sql | None) -> tuple[Sql, bool]:
        """A source as a relation, and whether it is in files, which read the same each time.

        It is Parquet, or else something in the workspace, or else a table or a SELECT of Spark's.
        """
        if self.is_path(text):
            return self._spark.parquet(text), True
        if in_workspace:
            return self._spark.export(in_workspace), True
        if re.match(r"(?i)\s*(\(|--|/\*|(select|from|with|values)\s)", text):
            select = f"select * from (\n{text.rstrip().rstrip(';')}\n) as source"
            return self._spark.source(lambda s: s.sql(select), "the source"), False
        return self._spark.source(lambda s: _table(s, text), text), False

    def _find_work_dir(self) -> Location:
        given = self._options.work_dir
        if given is None:
            given = results.default_work_dir(self.connection)
            if not given or not sessions.is_local(self._master):
                raise CoveyError(
                    f"Spark on {self._master} needs --work-dir: a folder for the results that "
                    "this machine and every executor share."
                )
        work_dir = Location.of_work_dir(str(given))
        if (
            work_dir.is_remote
            and not self.connection.execute(render("engines/spark/httpfs")).fetchall()
        ):
            raise CoveyError(
                f"The workspace's views need DuckDB's httpfs extension to read {given}. "
                "Install it, or give --work-dir a path that every machine has mounted."
            )
        return work_dir


def _is_parquet(text: str, format: str | None) -> bool:
    if format or is_select(text) or "\n" in text:
        return format == "parquet"
    try:
        return text.lower().endswith((".parquet", ".pq")) or Path(text).expanduser().is_dir()
    except (OSError, ValueError, RuntimeError):
        return False


def _table(session: SparkSession, name: str) -> DataFrame:
    if not session.catalog.tableExists(name):
        raise CoveyError(
            f'There is no table "{name}" in the workspace or in Spark\'s catalog, and no such '
            "folder of Parquet. A data frame lasts only as long as its session."
        )
    return session.table(name)
