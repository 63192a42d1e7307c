"""A run on Spark: its session, its folders, and the sources that it reads where they lie."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import duckdb

from covey.catalog import sources
from covey.catalog.database import Connection, first_line
from covey.catalog.records import Model
from covey.catalog.sources import Source
from covey.engines import Engine
from covey.engines.spark import sessions
from covey.engines.spark.storage import Location, is_url
from covey.errors import CoveyError
from covey.files import LoadOptions, LoadReport, databases
from covey.models.sites import results
from covey.models.sites.local import Site
from covey.templates import Sql, render

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

    from covey.models.sites import Choice


class SparkSite(Site):
    def __init__(
        self, connection: Connection, name: str, choice: Choice, launcher: sessions.Launcher
    ) -> None:
        super().__init__(connection, name)
        sessions.check_installed()
        self._choice, self._launcher = choice, launcher
        running = choice.session or sessions.running()
        self._given = running if choice.session or running is not launcher.session else None
        self._master = choice.master or f"local[{choice.threads or '*'}]"
        if self._given:
            self._master = sessions.master_of(self._given)
        elif not running:
            sessions.check_java()
        if choice.master not in (None, self._master):
            raise CoveyError(
                f"This process has a Spark session on {self._master}, and can't have another on "
                f"{choice.master}. Stop it first, or pass it as the engine."
            )
        self._work_dir = self._find_work_dir()
        self._folder = self._work_dir / results.home(connection) / name.lower()

    def as_source(
        self, given: Any, table: str, options: LoadOptions, overwrite: bool
    ) -> tuple[str, list[LoadReport]]:
        if hasattr(type(given), "sparkSession"):
            given.createOrReplaceTempView(f"{table}_frame")
            return f"{table}_frame", []
        if isinstance(given, str | PathLike):
            text = str(given).removeprefix("file://")
            databases.refuse_address(text)
            if is_url(text):
                return text, []
            if _is_parquet(text, options) and not sources.find_relation(self.connection, text):
                return str(Path(text).expanduser().absolute()), []
        return super().as_source(given, table, options, overwrite)

    def _engine(self, model: Model, stored: Model | None) -> tuple[Engine, dict[str, Any]]:
        from covey.engines.spark.engine import SparkEngine

        for text in model.sources:
            if Path(text).is_absolute() and not (Path(text).exists() or re.search(r"[*?[{]", text)):
                raise CoveyError(f"There is no file or folder {text}.")
        self.folders.add(self._folder)
        try:
            self._folder.create()
        except OSError as error:
            raise CoveyError(
                f"Can't write to --work-dir {self._work_dir.address}: {error}"
            ) from None
        session = self._given or self._launcher.on(self._master, self._choice.memory)
        self.exits.enter_context(sessions.configured(session))
        run = uuid4().hex[:12]
        kept = self._folder / f"results-{run}"
        self._spark = SparkEngine(
            session,
            self.connection,
            scratch=self._folder / f"steps-{run}",
            results=kept,
            earlier=self.earlier,
        )
        self.exits.callback(self._spark.close)
        return self._spark, {
            "name": "spark",
            "master": self._master if self._given else self._choice.master,
            "work_dir": self._work_dir.address,
            "results": kept.address,
        }

    def _resolve(self, text: str) -> Source:
        """Parquet, or else something in the workspace, or else a table or a SELECT of Spark's."""
        if is_url(text) or (Path(text).is_absolute() and not sources.is_select(text)):
            return Source(text, self._spark.parquet(text), ("", text))
        if relation := self._in_workspace(text):
            return Source(text, self._spark.export(relation), ("", text))
        if re.match(r"(?i)\s*(\(|--|/\*|(select|from|with|values)\s)", text):
            select = f"select * from (\n{text.rstrip().rstrip(';')}\n) as source"
            return Source(text, self._spark.source(lambda s: s.sql(select), "the source"), None)
        return Source(text, self._spark.source(lambda s: _table(s, text), text), None)

    def _in_workspace(self, text: str) -> Sql | None:
        try:
            relation = sources.resolve(self.connection, text).relation
            self.connection.sql(f"select * from {relation}")
        except (CoveyError, duckdb.CatalogException):
            return None
        except duckdb.Error as error:
            if re.search(r"Catalog .* does not exist", str(error)):
                return None
            raise CoveyError(f"The source can't be read: {first_line(error)}") from None
        return relation

    def _find_work_dir(self) -> Location:
        given = self._choice.work_dir
        if given is None:
            given = results.default_work_dir(self.connection)
            if not given or not sessions.is_local(self._master):
                raise CoveyError(
                    f"Spark on {self._master} needs --work-dir: a folder for the results that "
                    "this machine and every executor share."
                )
        work_dir = Location.of_work_dir(str(given))
        if work_dir.is_remote and not self.connection.execute(render("spark/httpfs")).fetchall():
            raise CoveyError(
                f"The workspace's views need DuckDB's httpfs extension to read {given}. "
                "Install it, or give --work-dir a path that every machine has mounted."
            )
        return work_dir


def _is_parquet(text: str, options: LoadOptions) -> bool:
    if options.format or sources.is_select(text) or "\n" in text:
        return options.format == "parquet"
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
