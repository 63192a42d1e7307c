"""The Python API: a workspace, with a method for each command."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

import duckdb

from covey import keywords
from covey.catalog import database, records
from covey.catalog.database import Connection
from covey.engines.options import EngineOptions
from covey.engines.spark.sessions import Launcher
from covey.errors import CoveyError
from covey.keywords import Source
from covey.operations import overrides, upgrade
from covey.operations.backup import backup
from covey.operations.change import change
from covey.operations.context import Context
from covey.operations.define import define
from covey.operations.drop import drop
from covey.operations.erase import Erasure, erase
from covey.operations.evaluate import evaluate
from covey.operations.follow import start
from covey.operations.load import load
from covey.operations.project import file as project_file
from covey.operations.refresh import Builds, refresh
from covey.operations.review import Review, review
from covey.operations.status import Status, source_change, status
from covey.operations.steps import steps
from covey.pinning import pinned
from covey.runtime.build import Build
from covey.sources import LoadOptions, LoadReport

if TYPE_CHECKING:  # These are imported where they are used, so that other commands start sooner.
    from covey.kinds.rings.backtest import Backtest
    from covey.live import Receiver
    from covey.operations.project.apply import Application
    from covey.operations.publish import Publication


def connect(
    target: str | PathLike[str] | Connection = ":memory:",
    *,
    read_only: bool = False,
    create: bool = True,
) -> Workspace:
    """Opens a workspace: a DuckDB file, or a connection that stays the caller's to close."""
    if isinstance(target, Connection):
        return Workspace(target, owned=False)
    if str(target) == ":memory:":
        return Workspace(duckdb.connect(), owned=True)
    path = Path(target).expanduser()
    connection = database.open_file(path, read_only=read_only, create=create and not read_only)
    try:
        if read_only and upgrade.is_needed(connection):
            connection.close()
            connect(path).close()
            connection = database.open_file(path, read_only=True, create=False)
        return Workspace(connection, owned=True, path=path)
    except BaseException:
        connection.close()
        raise


def apply(
    file: str | PathLike[str] = project_file.NAME, *, dry_run: bool = False, prune: bool = False
) -> Application:
    """Makes the workspace that a project file names match that file."""
    with connect(workspace_of(file, dry_run=dry_run)) as workspace:
        return workspace.apply(file, dry_run=dry_run, prune=prune)


def workspace_of(file: str | PathLike[str], *, dry_run: bool) -> Path:
    """A dry run of a workspace that doesn't exist yet is made in memory."""
    project = project_file.read(file)
    if project.workspace is None:
        raise CoveyError(
            f'{project.file}, workspace: It is missing. Begin with workspace = "shop.duckdb".'
        )
    return Path(":memory:") if dry_run and not project.workspace.exists() else project.workspace


class Workspace:
    """One DuckDB database, with Covey's catalog and models in it. Open it with `connect`.

    The methods that build take the options of their commands as keywords: `--min-score 0.9` is
    `min_score=0.9`, and a flag that repeats takes a list.
    """

    def __init__(
        self,
        connection: Connection,
        *,
        owned: bool,
        path: Path | None = None,
        receiver: Receiver | None = None,
    ) -> None:
        """A server passes its `receiver` to a workspace that it lends to a command."""
        self.connection = connection
        self.path = path
        self.progress: Callable[[str], None] = lambda _: None  # Told of each step as it starts.
        self._owned = owned
        self._launcher = Launcher()
        self._receiver = receiver
        if receiver is None:
            upgrade.upgrade(self._context)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._launcher.close()
        if self._owned:
            self.connection.close()

    def sql(self, query: str, parameters: object = None) -> duckdb.DuckDBPyRelation:
        """Runs SQL, as DuckDB's own `sql` does."""
        return self.connection.sql(query, params=parameters)

    def load(
        self,
        table: str,
        /,
        *files: Source,
        append: bool = False,
        replace: bool = False,
        follow: bool = False,
        memory: str | None = None,
        threads: int | None = None,
        **options: Unpack[keywords.LoadKeywords],
    ) -> list[LoadReport]:
        """Loads files, a data frame, an Arrow table or a database's rows as a table."""
        if not files:
            raise CoveyError("There is nothing to load: give at least one file.")
        inputs = files[0] if not isinstance(files[0], str | PathLike) else files
        reading = LoadOptions.from_options(options)
        with self._context.writing(memory, threads, changes=[table]):
            self.progress(f"{table}: loading")
            if follow:
                pull = start(
                    self.connection, table, inputs, reading, append=append, overwrite=replace
                )
                return pull.reports()
            return load(self.connection, table, inputs, reading, append=append, replace=replace)

    def clusters(
        self, name: str, source: Source, **options: Unpack[keywords.ClusterKeywords]
    ) -> Build:
        """Groups the IDs that pairs or shared rows tie together."""
        return self.define("clusters", name, source, **options)

    def rings(self, name: str, source: Source, **options: Unpack[keywords.RingKeywords]) -> Build:
        """Groups the records that share keys."""
        return self.define("rings", name, source, **options)

    def density(
        self, name: str, source: Source, **options: Unpack[keywords.DensityKeywords]
    ) -> Build:
        """Finds a network's nested, tightly knit communities."""
        return self.define("density", name, source, **options)

    def topics(self, name: str, source: Source, **options: Unpack[keywords.TopicKeywords]) -> Build:
        """Finds the tags that go together, and fits a recommender."""
        return self.define("topics", name, source, **options)

    def distances(
        self, name: str, source: Source, **options: Unpack[keywords.DistanceKeywords]
    ) -> Build:
        """Sketches a graph, for questions of nearness and likeness."""
        return self.define("distances", name, source, **options)

    def define(
        self,
        kind: str,
        name: str,
        source: Source,
        *,
        replace: bool = False,
        engine: Any = None,
        master: str | None = None,
        work_dir: str | PathLike[str] | None = None,
        memory: str | None = None,
        threads: int | None = None,
        **options: Unpack[keywords.DefineKeywords],
    ) -> Build:
        """Defines or redefines a model of any kind, and builds it."""
        chosen = EngineOptions(engine, master, work_dir, memory, threads)
        return define(self._context, kind, name, source, dict(options), chosen, replace=replace)

    def set(
        self,
        name: str,
        *,
        unset: str | Sequence[str] = (),
        source: Source = None,
        engine: Any = None,
        master: str | None = None,
        work_dir: str | PathLike[str] | None = None,
        memory: str | None = None,
        threads: int | None = None,
        **options: Unpack[keywords.SettingKeywords],
    ) -> Build:
        """Changes only the given options of a model. A list is added to the stored one."""
        chosen = EngineOptions(engine, master, work_dir, memory, threads)
        removed = [unset] if isinstance(unset, str) else unset
        return change(self._context, name, source, dict(options), removed, chosen)

    def apply(
        self,
        file: str | PathLike[str] = project_file.NAME,
        *,
        dry_run: bool = False,
        prune: bool = False,
    ) -> Application:
        """Makes this workspace match a project file, whichever workspace the file names."""
        from covey.operations.project.apply import apply

        return apply(self._context, project_file.read(file), dry_run=dry_run, prune=prune)

    def export(self) -> str:
        """The text of a project file that would build this workspace again."""
        from covey.operations.project.export import export

        return export(self.connection)

    def refresh(
        self,
        *names: str,
        full: bool = False,
        pull: bool = True,
        as_of: str | date | None = None,
        publish: str | PathLike[str] | None = None,
        path_prefix: str | None = None,
        schema: str | None = None,
        with_rows: bool = False,
        engine: Any = None,
        master: str | None = None,
        work_dir: str | PathLike[str] | None = None,
        memory: str | None = None,
        threads: int | None = None,
    ) -> Builds:
        """Pulls the followed tables, and brings the named models, or all, up to date."""
        chosen = EngineOptions(engine, master, work_dir, memory, threads)
        moment = None if as_of is None else str(as_of)
        publishing: dict[str, Any] = {
            "path_prefix": path_prefix,
            "schema": schema,
            "with_rows": with_rows,
        }
        if publish is not None:
            from covey.operations.publish import destination

            destination(self.path, publish, **publishing).check()
        builds = refresh(self._context, names, chosen, full=full, as_of=moment, pull=pull)
        if publish is not None:
            self.publish(publish, **publishing)
        return builds

    def publish(
        self,
        folder: str | PathLike[str],
        *,
        path_prefix: str | None = None,
        schema: str | None = None,
        with_rows: bool = False,
    ) -> Publication:
        """Writes the results that changed to a folder, or to the database at a PostgreSQL URL."""
        from covey.operations.publish import destination

        target = destination(
            self.path, folder, path_prefix=path_prefix, schema=schema, with_rows=with_rows
        )
        with database.transaction(self.connection):
            return target.publish(self.connection)

    def backup(self, file: str | PathLike[str], *, replace: bool = False) -> None:
        """Copies the workspace as it is at this moment."""
        backup(self.connection, Path(file), replace=replace)

    def status(self) -> Status:
        """The tables and models, with what is stale and why."""
        with database.explained():
            return status(self.connection, self._context.kept_current())

    def steps(self, name: str, *, engine: str | None = None, update: bool = False) -> str:
        """The SQL of a model's build, or of an update, for an engine: by default its own."""
        return steps(self.connection, name, engine, update=update)

    def drop(self, name: str) -> None:
        """Removes a model and its results. Its source stays, and so do the user's own tables."""
        drop(self._context, name)

    def erase(
        self, name: str, id: object, *, type: str | None = None, dry_run: bool = False
    ) -> Erasure:
        """Deletes the source rows that hold an ID or a record, and regroups what is left."""
        return erase(self._context, name, str(id), type, dry_run=dry_run)

    def join(
        self,
        name: str,
        a: object,
        b: object,
        *,
        types: Sequence[str | None] | None = None,
        note: str | None = None,
        dry_run: bool = False,
    ) -> overrides.Override:
        """Puts two IDs in one cluster from now on, whatever the guards say."""
        ids = str(a), str(b)
        return overrides.add(self._context, name, "join", ids, types, note, dry_run=dry_run)

    def split(
        self,
        name: str,
        a: object,
        b: object,
        *,
        types: Sequence[str | None] | None = None,
        note: str | None = None,
        dry_run: bool = False,
    ) -> overrides.Override:
        """Keeps two IDs in different clusters from now on, and tells which links that refuses."""
        ids = str(a), str(b)
        return overrides.add(self._context, name, "split", ids, types, note, dry_run=dry_run)

    def undo(self, name: str, override_id: int) -> Build:
        """Withdraws a join or a split."""
        return overrides.undo(self._context, name, override_id)

    def evaluate(self, name: str, truth: str) -> duckdb.DuckDBPyRelation:
        """Scores the grouping of the source's rows against a column, in one row."""
        with database.explained(), pinned(self.connection):
            return evaluate(self.connection, name, truth, self._context.kept_current())

    def backtest(
        self, name: str, *, halt: str | Sequence[str] = (), review: str | Sequence[str] = ()
    ) -> Backtest:
        """Tries these rules, or else the model's, on each ring as it stood at each arrival."""
        from covey.kinds.rings.backtest import backtest

        with database.transaction(self.connection):
            model = records.model(self.connection, name)
            found = backtest(self.connection, model, halt, review)
            is_current = model.name in self._context.kept_current()
            if not is_current and (change := source_change(self.connection, model)):
                found.warnings.append(f"{model.name} is stale, so this misses a change: {change}.")
            return found

    def review(
        self,
        name: str,
        ring_id: int,
        *,
        verdict: Literal["fraud", "clear"],
        note: str | None = None,
    ) -> Review:
        """Records an analyst's verdict on a ring's present records."""
        return review(self._context, name, ring_id, verdict, note)

    def trees(self, name: str, community_id: int) -> duckdb.DuckDBPyRelation:
        """The edge-disjoint spanning trees that prove a community of a density model."""
        from covey.kinds.density.trees import trees

        with database.explained(), pinned(self.connection):
            return trees(self.connection, records.model(self.connection, name), community_id)

    @property
    def _context(self) -> Context:
        return Context(self.connection, self.path, self.progress, self._launcher, self._receiver)
