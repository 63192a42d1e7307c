"""Publishes the results as Parquet, with a small catalog of views for BI tools to hold open."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

import duckdb

from covey.catalog import records
from covey.catalog.database import STORAGE_VERSION, Connection
from covey.errors import CoveyError
from covey.operations.publish import parquet, results
from covey.operations.publish.folder import VERSIONS, Folder, Result
from covey.operations.publish.macros import Macros
from covey.operations.publish.publication import Publication
from covey.renaming import replace_file
from covey.templates import Sql, ident, literal, render

_MANIFEST = ("covey", "published")

# What the folder remembers of a model: its `run`, `published_at`, and `results` by name.
Entry = dict[str, Any]


@dataclass(frozen=True)
class ToFolder:
    workspace: Path | None
    target: Path
    prefix: str | None
    with_rows: bool

    def check(self) -> None:
        with self._folder() as folder:
            folder.check_writable()
            _check_publisher(folder, self.workspace, folder.read_state().get("workspace"))

    def is_current(self, connection: Connection) -> bool:
        offers = results.offers(connection, with_rows=self.with_rows)
        with self._folder() as folder:
            state = folder.read_state()
            entries = state.get("models", {})
            return (
                folder.catalog.exists()
                and self.prefix in (None, state.get("path_prefix"))
                and len(entries) == len(offers)
                and all(
                    _holds(folder, entries, o, Macros(connection, o, with_rows=self.with_rows))
                    for o in offers
                )
            )

    def publish(self, connection: Connection) -> Publication:
        with self._folder() as folder, folder.locked():
            return _publish(connection, self.workspace, folder, self.prefix, self.with_rows)

    @contextmanager
    def _folder(self) -> Iterator[Folder]:
        try:
            yield Folder(self.target.resolve())
        except OSError as error:
            raise CoveyError(f"Can't publish to {self.target}: {error.strerror}.") from None


def _publish(
    connection: Connection,
    workspace: Path | None,
    folder: Folder,
    prefix: str | None,
    with_rows: bool,
) -> Publication:
    state = folder.read_state()
    _check_publisher(folder, workspace, state.get("workspace"))
    before: dict[str, Entry] = state.get("models", {})
    offers = results.offers(connection, with_rows=with_rows)
    macros = {o.model.name: Macros(connection, o, with_rows=with_rows) for o in offers}
    helpers = {(model, name) for model in macros for name in macros[model].helpers}
    entries, drafts = _write_drafts(connection, folder, offers, macros, before)
    written = sorted({model for model, _ in drafts})
    if written or entries.keys() != before.keys() or not folder.has(_MANIFEST):
        folder.check_free(_MANIFEST)
        drafts[_MANIFEST] = folder.draft()
        manifest = render("operations/publish/published", models=entries)
        parquet.copy(connection, manifest, drafts[_MANIFEST])

    for result in folder.results():
        folder.retire_older(result)
    for result, draft in drafts.items():
        folder.add(result, draft)
        # A reader opens each listed version, and DuckDB 1.x objects if their columns differ.
        if result != _MANIFEST and _columns(before, result) != _columns(entries, result):
            folder.retire_older(result)

    prefix = state.get("path_prefix") if prefix is None else prefix
    root = _root(folder, prefix)
    script = render(
        "operations/publish/catalog",
        models=entries,
        versions=VERSIONS,
        folder=root,
        macros={model: macros[model].statements(root) for model in macros},
    )
    shapes = [_columns(entries, result) for result in _results(entries)]
    digest = sha256(f"{script}{shapes}".encode()).hexdigest()
    had_catalog, is_changed = folder.catalog.exists(), digest != state.get("catalog")
    if is_changed or not had_catalog:
        _write_catalog(folder, script)
    for result in folder.results() - {*_results(entries), *helpers, _MANIFEST}:
        folder.remove(result)
    publisher = workspace and str(workspace)
    folder.write_state(
        {"workspace": publisher, "path_prefix": prefix, "catalog": digest, "models": entries}
    )
    return Publication(
        folder.catalog,
        written,
        unchanged=sorted(entries.keys() - written),
        removed=sorted(before.keys() - entries.keys()),
        reconnect=had_catalog and is_changed,
        withheld=results.withheld(offers),
    )


def _check_publisher(folder: Folder, workspace: Path | None, earlier: str | None) -> None:
    """A second workspace would remove the models of the first. One that has moved may go on."""
    if workspace == folder.catalog:
        raise CoveyError(f"{workspace} is a published catalog. Publish from the workspace itself.")
    if earlier and earlier != str(workspace) and Path(earlier).exists():
        raise CoveyError(
            f"{folder.path} holds what {earlier} published. Give each workspace its own folder."
        )


def _holds(folder: Folder, entries: dict[str, Entry], offer: results.Offer, macros: Macros) -> bool:
    """Whether the folder has all of a model's files, from its latest run."""
    model = offer.model.name
    names = [*(result.name for result in offer.results), *macros.helpers]
    is_latest = model in entries and entries[model]["run"] == offer.stamp
    return is_latest and all(folder.has((model, name)) for name in names)


def _write_drafts(
    connection: Connection,
    folder: Folder,
    offers: list[results.Offer],
    macros: dict[str, Macros],
    before: dict[str, Entry],
) -> tuple[dict[str, Entry], dict[Result, Path]]:
    """Each model's entry, and a finished file for each result of those that changed."""
    entries, drafts = {}, {}
    for offer in offers:
        model = offer.model.name
        if _holds(folder, before, offer, macros[model]):
            entries[model] = before[model]
            continue
        for name, helper in macros[model].helpers.items():
            drafts[model, name] = folder.draft()
            parquet.write(connection, helper, drafts[model, name])
        described = {}
        for result in offer.results:
            folder.check_free((model, result.name))
            drafts[model, result.name] = draft = folder.draft()
            described[result.name] = {
                "comment": result.comment,
                "columns": [[c.name, str(c.type), c.comment] for c in result.columns],
                "casts": parquet.casts(result),
                "renamed": parquet.renamed(result),
                "rows": parquet.write(connection, result, draft),
            }
        now = str(records.now())
        entries[model] = {"run": offer.stamp, "published_at": now, "results": described}
    return entries, drafts


def _results(entries: dict[str, Entry]) -> list[Result]:
    return [(model, name) for model, entry in entries.items() for name in entry["results"]]


def _columns(entries: dict[str, Entry], result: Result) -> list[list[str]] | None:
    model, name = result
    return entries.get(model, {}).get("results", {}).get(name, {}).get("columns")


def _root(folder: Folder, prefix: str | None) -> str:
    """Where a reader finds the folder, as the start of a glob."""
    return glob.escape((prefix or str(folder.path)).rstrip("/\\"))


def _write_catalog(folder: Folder, script: Sql) -> None:
    draft = folder.draft()
    with duckdb.connect() as scratch:
        # DuckDB binds a view as it is made, and the reader's path may not exist here.
        scratch.execute(f"set variable covey_folder = {literal(_root(folder, None))}")
        scratch.execute(
            f"attach {literal(str(draft))} as {ident('draft catalog')} "
            f"(type duckdb, storage_version {literal(STORAGE_VERSION)}); "
            f"use {ident('draft catalog')}"
        )
        scratch.execute(script)
    replace_file(draft, folder.catalog)
