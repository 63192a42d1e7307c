"""The Python API: a workspace, with a method for each command."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Self

import duckdb

from covey import models
from covey.catalog import database, dependencies, migrations, records
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError
from covey.files import LoadOptions, LoadReport
from covey.models import definitions, erasure, loading, plans, publishing
from covey.models.building import Build, Builder
from covey.models.erasure import Erasure
from covey.models.publishing import Publication
from covey.models.sites import Choice, Sites, results
from covey.models.status import Status, status
from covey.pinning import pinned
from covey.templates import ident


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
        if read_only and _needs_upgrade(connection):
            connection.close()
            connect(path).close()
            connection = database.open_file(path, read_only=True, create=False)
        return Workspace(connection, owned=True, path=path)
    except BaseException:
        connection.close()
        raise


def _needs_upgrade(connection: Connection) -> bool:
    return bool(migrations.pending(connection) or _outmoded(connection))


def _outmoded(connection: Connection) -> list[Model]:
    return [
        model
        for model in records.models(connection)
        if model.definitions != definitions.digest(model.kind)
        and not (results.are_missing(model) or definitions.lost_tables(connection, model))
    ]


class Workspace:
    """One DuckDB database, with Covey's catalog and models in it. Open it with `connect`.

    The methods that build take the options of their commands as keywords: `--min-score 0.9` is
    `min_score=0.9`, and a flag that repeats takes a list.
    """

    def __init__(self, connection: Connection, *, owned: bool, path: Path | None = None) -> None:
        self.connection = connection
        self.path = path
        self.progress: Callable[[str], None] = lambda _: None  # Told of each step as it starts.
        self._owned = owned
        self._sites = Sites(connection)
        migrations.migrate(connection)
        for model in _outmoded(connection):
            with database.transaction(connection):
                records.save_model(connection, definitions.upgrade(connection, model), model)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._sites.close()
        if self._owned:
            self.connection.close()

    def sql(self, query: str, parameters: object = None) -> duckdb.DuckDBPyRelation:
        """Runs SQL, as DuckDB's own `sql` does."""
        return self.connection.sql(query, params=parameters)

    def load(
        self,
        table: str,
        *files: Any,
        append: bool = False,
        replace: bool = False,
        memory: str | None = None,
        threads: int | None = None,
        **options: Any,
    ) -> list[LoadReport]:
        """Loads files, a data frame or an Arrow table as a table."""
        if not files:
            raise CoveyError("There is nothing to load: give at least one file.")
        inputs = files[0] if not isinstance(files[0], str | PathLike) else files
        reading = LoadOptions(**options)
        with self._writing(memory, threads):
            self.progress(f"{table}: loading")
            return loading.load(
                self.connection, table, inputs, reading, append=append, replace=replace
            )

    def clusters(self, name: str, source: Any, **options: Any) -> Build:
        """Groups the IDs that pairs or shared rows tie together."""
        return self.define("clusters", name, source, **options)

    def rings(self, name: str, source: Any, **options: Any) -> Build:
        """Groups the records that share keys."""
        return self.define("rings", name, source, **options)

    def density(self, name: str, source: Any, **options: Any) -> Build:
        """Finds a network's nested, tightly knit communities."""
        return self.define("density", name, source, **options)

    def topics(self, name: str, source: Any, **options: Any) -> Build:
        """Finds the tags that go together, and fits a recommender."""
        return self.define("topics", name, source, **options)

    def distances(self, name: str, source: Any, **options: Any) -> Build:
        """Sketches a graph, for questions of nearness and likeness."""
        return self.define("distances", name, source, **options)

    def define(
        self,
        kind: str,
        name: str,
        source: Any,
        *,
        replace: bool = False,
        engine: Any = None,
        master: str | None = None,
        work_dir: str | PathLike[str] | None = None,
        memory: str | None = None,
        threads: int | None = None,
        **options: Any,
    ) -> Build:
        """Defines or redefines a model, and builds it. `engine` is a name or a SparkSession."""
        start = time.perf_counter()
        load_names = options.keys() & {option.name for option in dataclasses.fields(LoadOptions)}
        reading = LoadOptions(**{option: options.pop(option) for option in load_names})
        nodes = options.get("nodes")
        if nodes is not None:
            options["nodes"] = f"{name}_nodes"
        checked = models.kind(kind).settings.from_options(options)
        expected = tuple(checked.source_columns())
        reading = dataclasses.replace(
            reading, expected_columns=expected, may_be_empty=nodes is not None
        )
        choice = Choice(engine, master, work_dir, memory, threads).for_source(source)
        choice.check_options_apply(to_spark=choice.on_spark)
        choice.check_can_run(kind, checked)
        connection, settings = self.connection, checked.as_options()
        with self._sites.open(choice, name) as site, self._writing(memory, threads):
            stored = records.find_model(connection, name)
            if stored is None:
                definitions.check_new_name(connection, name)
            name = stored.name if stored else name
            self.progress(f"{name}: loading")
            text, loads = site.as_source(source, f"{name}_input", reading, replace)
            shown = str(source) if loads and isinstance(source, str | Path) else ""
            if nodes is not None:
                settings["nodes"], more = site.as_source(
                    nodes, f"{name}_nodes", LoadOptions(), replace
                )
                loads += more
            model = Model(name, kind, text, settings)
            others = [other for other in records.models(connection) if other.name != name]
            if stored:  # Only a name that others could already read can close a cycle.
                dependencies.in_order(dependencies.needs(connection, [*others, model]), [name])
            builder = site.builder(model, stored, shown=shown, progress=self.progress)
            build = builder.define()
        return dataclasses.replace(build, loads=loads, seconds=time.perf_counter() - start)

    def refresh(
        self,
        *names: str,
        full: bool = False,
        as_of: Any = None,
        publish: str | PathLike[str] | None = None,
        path_prefix: str | None = None,
        engine: Any = None,
        master: str | None = None,
        work_dir: str | PathLike[str] | None = None,
        memory: str | None = None,
        threads: int | None = None,
    ) -> list[Build]:
        """Brings the named models, or all, up to date, after the models that they read."""
        connection = self.connection
        defined = {model.name: model for model in records.models(connection)}
        wanted = [records.model(connection, name).name for name in names] or list(defined)
        order = wanted
        if len(defined) > 1:
            order = dependencies.in_order(
                dependencies.needs(connection, [*defined.values()]), wanted
            )
        if as_of is not None and not any(defined[name].kind == "rings" for name in wanted):
            raise CoveyError("--as-of applies to rings, and none of these models is one.")
        asked = Choice(engine, master, work_dir, memory, threads)
        choices = asked.for_models([defined[name] for name in order], wanted)
        builds = []
        for name in order:
            model = defined[name]
            moment = str(as_of) if as_of is not None and name in wanted else None
            try:
                with self._sites.open(choices[name], name) as site, self._writing(memory, threads):
                    afresh = full and name in wanted
                    build = site.refresh(model, full=afresh, as_of=moment, progress=self.progress)
                builds.append(build)
            except CoveyError as error:
                done = ", ".join(build.model for build in builds if build.mode != "fresh")
                raise CoveyError(
                    f"{name} keeps its old results{f' ({done} refreshed)' if done else ''}: {error}"
                ) from None
        if publish is not None:
            self.publish(publish, path_prefix=path_prefix)
        return builds

    def publish(
        self, folder: str | PathLike[str], *, path_prefix: str | None = None
    ) -> Publication:
        """Writes the results that changed as Parquet, with `catalog.duckdb` of views over them."""
        with database.transaction(self.connection):
            return publishing.publish(self.connection, self.path, Path(folder), path_prefix)

    def status(self) -> Status:
        """The tables and models, with what is stale and why."""
        with database.explained():
            return status(self.connection)

    def steps(self, name: str, *, engine: str | None = None) -> str:
        """The SQL of a model's steps for an engine, by default its own, without running them."""
        model = records.model(self.connection, name)
        if not Choice(engine).for_models([model], [model.name])[model.name].on_spark:
            return plans.script(model, "duckdb", str)
        from covey.engines.spark.translation import translate

        return plans.script(model, "spark", partial(translate, pretty=True))

    def drop(self, name: str) -> None:
        """Removes a model and its results. Its source stays, and so do the user's own tables."""
        connection = self.connection
        with self._sites.open(Choice(), name), self._writing():
            model = records.model(connection, name)
            needs = dependencies.needs(connection, records.models(connection))
            if readers := [other for other, read in needs.items() if model.name in (read or ())]:
                raise CoveyError(
                    f"{model.name} is read by {', '.join(readers)}. Drop or redefine that first."
                )
            own = {*model.objects} - definitions.users_own(connection, model)
            definitions.remove(connection, model.name, own)
            if not definitions.contents(connection, model.name):
                connection.execute(f"drop schema if exists {ident(model.name)}")
            records.forget_model(connection, model.name)

    def erase(
        self, name: str, id: object, *, type: str | None = None, dry_run: bool = False
    ) -> Erasure:
        """Deletes the source rows that hold an ID or a record, and regroups what is left."""
        connection = self.connection
        with self._writing():
            model = records.model(connection, name)
            rows = erasure.erase_rows(connection, model, str(id), type, dry_run=dry_run)
            if dry_run:
                return Erasure(rows)
            # Even where no row matched, the model may hold the ID from before a plain DELETE.
            engine = DuckDBEngine(connection)
            build = Builder(connection, engine, model, model, progress=self.progress).refresh()
            return Erasure(rows, build, erasure.other_holders(connection, model) if rows else [])

    def trees(self, name: str, community_id: int) -> duckdb.DuckDBPyRelation:
        """The edge-disjoint spanning trees that prove a community of a density model."""
        from covey.models.density.trees import trees

        with database.explained(), pinned(self.connection):
            return trees(self.connection, records.model(self.connection, name), community_id)

    @contextmanager
    def _writing(self, memory: str | None = None, threads: int | None = None) -> Iterator[None]:
        connection = self.connection
        with database.limited(connection, memory, threads), database.transaction(connection):
            yield
