"""Defines or redefines a model, and builds it."""

import dataclasses
import time
from pathlib import Path
from typing import Any

from covey import kinds
from covey.catalog import dependencies, records
from covey.catalog.records import Model
from covey.engines.options import EngineOptions
from covey.operations.backends import check_can_run, open_backend
from covey.operations.context import Context
from covey.operations.model_sources import names_files
from covey.runtime import definitions
from covey.runtime.build import Build
from covey.sources import FILE_OPTIONS, LoadOptions


def define(
    context: Context,
    kind_name: str,
    name: str,
    source: Any,
    options: dict[str, Any],
    engine: EngineOptions,
    *,
    replace: bool = False,
) -> Build:
    """`options` are the kind's settings, and the options for reading a file given as `source`."""
    start, connection = time.perf_counter(), context.connection
    kind = kinds.kind(kind_name)
    options, nodes = dict(options), options.get("nodes")
    load_names = options.keys() & set(FILE_OPTIONS)
    reading = LoadOptions(**{option: options.pop(option) for option in load_names})
    if nodes is not None:
        options["nodes"] = f"{name}_nodes"
    checked = kind.settings.from_options(options)
    reading = dataclasses.replace(
        reading, expected_columns=checked.header_hints(), may_be_empty=nodes is not None
    )
    engine = engine.for_source(source)
    engine.check_options_apply(to_spark=engine.on_spark)
    check_can_run(engine, kind, checked)

    is_table = isinstance(source, str) and not names_files(connection, source)
    loaded = [f"{name}_input"] * (not is_table) + [f"{name}_nodes"] * (nodes is not None)
    with open_backend(context, engine, name, *loaded) as backend:
        stored = records.find_model(connection, name)
        if stored is None:
            definitions.check_new_name(connection, name)
        name, settings = stored.name if stored else name, checked.as_options()
        context.progress(f"{name}: loading")
        text, loads = backend.as_source(source, f"{name}_input", reading, overwrite=replace)
        shown = str(source) if loads and isinstance(source, str | Path) else ""
        if nodes is not None:
            table = f"{name}_nodes"
            settings["nodes"], more = backend.as_source(
                nodes, table, LoadOptions(), overwrite=replace
            )
            loads += more
        model = Model(name, kind.name, text, settings)
        if stored and stored.kind == kind.name:  # What a refresh needs, if that is all it takes.
            model = dataclasses.replace(stored, source=text, settings=settings)
        if stored:  # Only a name that others could already read can close a cycle.
            others = [other for other in records.models(connection) if other.name != name]
            dependencies.in_order(dependencies.needs(connection, [*others, model]), [name])
        build = backend.define(model, stored, shown=shown)
    return build.amended(loads=loads, seconds=time.perf_counter() - start)
