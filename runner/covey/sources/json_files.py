"""Reads JSON and JSON Lines: an object a row, typed by the same rule as text.

DuckDB parses the two usual shapes. Python finds the line of a fault, and rewrites other shapes as
JSON Lines.
"""

import codecs
import json
import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from covey.errors import CoveyError, excerpt
from covey.sources import limits, source_rows, type_rules
from covey.sources.graphs import read_graph
from covey.sources.graphs.node_link import find_graph, read_node_link
from covey.sources.headers import column_names
from covey.sources.inputs import EmptyFile
from covey.sources.json_shapes import items_of
from covey.sources.options import LoadOptions
from covey.sources.records import PADDING
from covey.sources.source_rows import Rejects, SourceRows
from covey.sources.text import UNDECODED, Text
from covey.templates import render


def read_json(cursor: DuckDBPyConnection, text: Text, options: LoadOptions) -> SourceRows:
    text = _without_byte_order_mark(text)
    rejects = Rejects(text.file, options.skip_bad_rows)
    must_be_graph = options.format == "node-link"
    is_lines = options.format == "jsonl" or (not must_be_graph and _is_lines(text))
    format = "jsonl" if is_lines else "json"
    if is_lines or (not must_be_graph and text.file.head(4096).lstrip().startswith(b"[")):
        try:
            if source := _read_objects(cursor, text, text.file.path, format, is_lines):
                return source
        except duckdb.InvalidInputException:
            pass
    notes: list[str] = []
    if is_lines:
        rows = _line_rows(text, rejects)
    else:
        document = _document(text)
        if graph := find_graph(document):
            return read_graph(cursor, text, "node-link", options, partial(read_node_link, graph))
        if must_be_graph:
            raise CoveyError(
                f'{text.name} has no list of "nodes" beside a list of "links" or "edges". '
                "Leave out --format to read it as rows."
            )
        rows = map(_row, items_of(text.name, document, notes))
    copy = text.file.scratch.path()
    with copy.open("w", encoding="utf-8", errors="replace") as output:
        output.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
    try:
        source = _read_objects(cursor, text, copy, format, is_lines=True)
    except duckdb.InvalidInputException:
        raise limits.line_too_long(text.name, 1) from None
    if source is None:
        raise EmptyFile(text.name)
    return rejects.attach(source_rows.noted(source, *notes))


def _without_byte_order_mark(text: Text) -> Text:
    if text.file.head(3) != codecs.BOM_UTF8:
        return text
    copy = text.file.scratch.path()
    with text.file.path.open("rb") as marked, copy.open("wb") as output:
        marked.seek(3)
        shutil.copyfileobj(marked, output)
    return replace(text, file=replace(text.file, path=copy))


def _is_lines(text: Text) -> bool:
    """Whether the first line is a whole value, and others follow it."""
    lines = text.file.head(limits.MAX_LINE_LENGTH).strip().split(b"\n", 2)
    if text.file.suffix in (".jsonl", ".ndjson") and not lines[0].startswith(b"["):
        return lines[0].strip() != b"{"
    try:
        return len(lines) > 1 and json.loads(lines[0]) is not None
    except (ValueError, RecursionError):
        return False


def _read_objects(
    cursor: DuckDBPyConnection, text: Text, path: Path, format: str, is_lines: bool
) -> SourceRows | None:
    """A row for each object of the file, or None if it holds anything but objects."""
    objects = render(
        "sources/json/objects",
        path=source_rows.sql_path(path),
        layout="newline_delimited" if is_lines else "array",
    )
    query = render("sources/json/keys", rows=objects, most=limits.MAX_COLUMNS + 1)
    keys = [key for (key,) in cursor.execute(query).fetchall()]
    if not keys or None in keys:
        return None
    if len(keys) > limits.MAX_COLUMNS:
        raise CoveyError(
            f"{text.name} has more than the limit of {limits.MAX_COLUMNS:,} distinct keys. "
            "Write each row as an object with the same few keys."
        )
    copy = text.file.scratch.path()
    pointers = ["/" + key.replace("~", "~0").replace("/", "~1") for key in keys]
    cursor.execute(render("sources/json/flatten", rows=objects, pointers=pointers, path=str(copy)))
    flat = render("sources/read_parquet", path=source_rows.sql_path(copy))
    texts = render("sources/trimmed", rows=flat, width=len(keys), padding=PADDING)
    found = type_rules.profile_clean(cursor, texts, len(keys))
    kinds = cursor.execute(render("sources/json/kinds", rows=flat, width=len(keys))).fetchall()[0]
    types = [
        kind if type == "VARCHAR" else type for type, kind in zip(found.types, kinds, strict=True)
    ]
    found = replace(found, types=types, has_empty_rows=False)
    return source_rows.typed(texts, column_names(keys), found, text.report(format))


def _line_rows(text: Text, rejects: Rejects) -> Iterator[dict[str, Any]]:
    for number, line in text.lines():
        if not line.strip():
            continue
        try:
            if UNDECODED.search(line):
                raise ValueError("not UTF-8 text")
            row = _row(json.loads(line))
        except (ValueError, RecursionError) as error:
            rejects.add(number, _cause(error), line.rstrip())
        else:
            yield row


def _document(text: Text) -> Any:
    if text.file.path.stat().st_size > limits.MAX_JSON_DOCUMENT_BYTES:
        raise CoveyError(
            f"{text.name} is not a well-formed list of objects, and other JSON is limited to "
            f"{limits.MAX_JSON_DOCUMENT_BYTES // 10**6} MB. "
            "Write it as JSON Lines, or a graph as GraphML."
        )
    try:
        return json.loads(text.file.path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"{_cause(error)}. Correct it, or name --format.") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise text.error(line, "not UTF-8 text, as the rest is. Correct the line.") from None
    except (ValueError, RecursionError) as error:
        raise CoveyError(f"{text.name}: {_cause(error)}. Write each row as an object.") from None


def _row(item: Any) -> dict[str, Any]:
    if isinstance(item, dict):
        return item
    values = item if isinstance(item, list) else [item]
    return {f"column{position}": value for position, value in enumerate(values, 1)}


def _cause(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"not JSON ({error.msg.removesuffix(' at').lower()} at character {error.colno:,})"
    return "nested too deeply" if isinstance(error, RecursionError) else excerpt(str(error))
