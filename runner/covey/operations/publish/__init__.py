"""Publishes the results as Parquet, with a small catalog of views for BI tools to hold open."""

import glob
from dataclasses import dataclass, field
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any

import duckdb

from covey.catalog import records
from covey.catalog.database import STORAGE_VERSION, Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, first_line
from covey.operations.publish.folder import VERSIONS, Folder, Result
from covey.renaming import replace_file
from covey.templates import Sql, ident, literal, render

_MANIFEST = ("covey", "published")

# What the folder remembers of a model: its `run`, `published_at`, and `results` by name.
Entry = dict[str, Any]


@dataclass(frozen=True)
class Publication:
    """What a call of `publish` did, by model."""

    catalog: Path
    written: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    reconnect: bool = False  # Whether there are views or columns that only a new connection sees.


def publish(
    connection: Connection,
    workspace_path: Path | None,
    target: str | PathLike[str],
    *,
    path_prefix: str | None = None,
    schema: str | None = None,
    with_rows: bool = False,
) -> Publication:
    """Call it inside a transaction, so that all files show the workspace at one moment."""
    if "://" in str(target) or schema is not None:
        raise CoveyError("Covey can publish only to a folder.")
    workspace = workspace_path
    folder = Folder(Path(target).expanduser().resolve())
    try:
        with folder.locked():
            return _publish(connection, workspace and workspace.resolve(), folder, path_prefix)
    except OSError as error:
        raise CoveyError(f"Can't publish to {target}: {error.strerror}.") from None


def _publish(
    connection: Connection, workspace: Path | None, folder: Folder, prefix: str | None
) -> Publication:
    state = folder.read_state()
    _check_publisher(folder, workspace, state.get("workspace"))
    before: dict[str, Entry] = state.get("models", {})
    entries, drafts = _write_drafts(connection, folder, before)
    written = sorted({model for model, _ in drafts})
    if written or entries.keys() != before.keys() or not folder.has(_MANIFEST):
        folder.check_free(_MANIFEST)
        drafts[_MANIFEST] = folder.draft()
        _copy(connection, render("operations/publish/published", models=entries), drafts[_MANIFEST])

    for result in folder.results():
        folder.retire_older(result)
    for result, draft in drafts.items():
        folder.add(result, draft)
        # A reader opens each listed version, and DuckDB 1.x objects if their columns differ.
        if result != _MANIFEST and _columns(before, result) != _columns(entries, result):
            folder.retire_older(result)

    prefix = state.get("path_prefix") if prefix is None else prefix
    script = render(
        "operations/publish/catalog",
        models=entries,
        versions=VERSIONS,
        folder=_root(folder, prefix),
    )
    shapes = [_columns(entries, result) for result in _results(entries)]
    digest = sha256(f"{script}{shapes}".encode()).hexdigest()
    had_catalog, is_changed = folder.catalog.exists(), digest != state.get("catalog")
    if is_changed or not had_catalog:
        _write_catalog(folder, script)
    for result in folder.results() - {*_results(entries), _MANIFEST}:
        folder.remove(result)
    publisher = workspace and str(workspace)
    folder.write_state(
        {"workspace": publisher, "path_prefix": prefix, "catalog": digest, "models": entries}
    )
    unchanged, removed = entries.keys() - written, before.keys() - entries.keys()
    return Publication(
        folder.catalog, written, sorted(unchanged), sorted(removed), had_catalog and is_changed
    )


def _check_publisher(folder: Folder, workspace: Path | None, earlier: str | None) -> None:
    """A second workspace would remove the models of the first. One that has moved may go on."""
    if workspace == folder.catalog:
        raise CoveyError(f"{workspace} is a published catalog. Publish from the workspace itself.")
    if earlier and earlier != str(workspace) and Path(earlier).exists():
        raise CoveyError(
            f"{folder.path} holds what {earlier} published. Give each workspace its own folder."
        )


def _write_drafts(
    connection: Connection, folder: Folder, before: dict[str, Entry]
) -> tuple[dict[str, Entry], dict[Result, Path]]:
    """Each model's entry, and a finished file for each result of those that changed."""
    runs = {run["model"]: run for run in fetch_rows(connection, render("catalog/last_runs"))}
    entries, drafts = {}, {}
    for model in records.models(connection):
        run = {
            "kind": model.kind,
            "run_id": model.run_id,
            "started_at": str(runs[model.name]["started_at"]),
            "definitions": model.definitions,
        }
        old = before.get(model.name)
        if old and old["run"] == run and all(map(folder.has, _results({model.name: old}))):
            entries[model.name] = old
            continue
        results = _describe(connection, model)
        for name, described in results.items():
            folder.check_free((model.name, name))
            drafts[model.name, name] = draft = folder.draft()
            select = Sql(f"select * from {ident(model.name, name)}")
            described["rows"] = _copy(connection, select, draft)
        entries[model.name] = {"run": run, "published_at": str(records.now()), "results": results}
    return entries, drafts


def _describe(connection: Connection, model: records.Model) -> dict[str, Row]:
    results: dict[str, Row] = {}
    for row in fetch_rows(connection, render("operations/publish/columns", model=model)):
        described = results.setdefault(row["result"], {"comment": row["about"], "columns": []})
        described["columns"].append([row["name"], row["type"], row["comment"]])
    return results


def _results(entries: dict[str, Entry]) -> list[Result]:
    return [(model, name) for model, entry in entries.items() for name in entry["results"]]


def _columns(entries: dict[str, Entry], result: Result) -> list[list[str]] | None:
    model, name = result
    return entries.get(model, {}).get("results", {}).get(name, {}).get("columns")


def _copy(connection: Connection, select: Sql, path: Path) -> int:
    try:
        copy = f"copy (\n{select}\n) to {literal(str(path))} (format parquet)"
        return int(connection.execute(copy).fetchall()[0][0])
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise CoveyError(
            f"A result can't be read, so nothing was published. Run covey refresh --full. "
            f"({first_line(error)})"
        ) from None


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
