"""Reads and checks `covey.toml`, as far as that can be done without the workspace."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from covey import addresses, kinds
from covey.catalog import database
from covey.catalog.origins import Origin
from covey.engines.options import EngineOptions
from covey.errors import CoveyError, did_you_mean
from covey.runtime.settings import Settings, flag_of
from covey.sources import LoadOptions
from covey.sources.options import DATABASE_OPTIONS, FILE_OPTIONS

NAME = "covey.toml"
MAX_BYTES = 1_000_000

_Types = dict[str, type | tuple[type, ...]]
_LIMITS: _Types = {"memory": str, "threads": int}
_PUBLISHING: _Types = {"path_prefix": str, "schema": str, "with_rows": bool}
_TOP: _Types = {"workspace": str, "publish": str, "tables": dict, "models": dict}
_TOP |= _PUBLISHING | _LIMITS
_READING: _Types = dict.fromkeys(FILE_OPTIONS, str)
_READING |= {"header": bool, "skip_bad_rows": bool, "sheet": (str, int)}
_TABLE: _Types = {"from": (str, list), **_READING, **dict.fromkeys(DATABASE_OPTIONS, str)}
_ENGINE: _Types = {"engine": str, "master": str, "work_dir": str, **_LIMITS}
_MODEL: _Types = {"kind": str, "from": str, **_READING, **_ENGINE}
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a table, as in [models.NAME]",
}


@dataclass(frozen=True)
class ModelEntry:
    kind: str
    source: str
    settings: Settings
    reading: LoadOptions  # For a file that is given as the source.
    engine: EngineOptions


@dataclass(frozen=True)
class Project:
    file: Path
    workspace: Path | None
    tables: dict[str, Origin]
    models: dict[str, ModelEntry]
    publish: str | None  # An absolute folder, or a URL.
    publishing: dict[str, Any]  # The other keywords of `publish`.
    limits: dict[str, Any]  # `memory` and `threads`.

    @property
    def folder(self) -> Path:
        return self.file.resolve().parent


def read(given: str | PathLike[str]) -> Project:
    file = Path(given).expanduser()
    file = file / NAME if file.is_dir() else file
    top, folder = _parse(file), file.resolve().parent
    with naming(file, ""):
        _check_keys(top, _TOP)
        for option in top.keys() & _PUBLISHING.keys() if "publish" not in top else ():
            raise CoveyError('It needs a destination, as in publish = "published".', option)
        workspace = _path(top["workspace"], folder) if "workspace" in top else None
    limits = _only(top, _LIMITS)
    with naming(file, "", limits):
        database.check_limits(limits.get("memory"), limits.get("threads"))
    tables, models = {}, {}
    for name, entry in _entries(file, top, "tables"):
        with naming(file, f"tables.{name}", entry):
            tables[name] = _table(entry, folder)
    for name, entry in _entries(file, top, "models"):
        with naming(file, f"models.{name}", entry):
            models[name] = _model(limits | entry, folder)
    publish = top.get("publish")
    if publish is not None and not (addresses.is_url(publish) or publish.startswith("${")):
        publish = str(_path(publish, folder))
    return Project(file, workspace, tables, models, publish, _only(top, _PUBLISHING), limits)


@contextmanager
def naming(
    file: Path, table: str, keys: Mapping[str, object] | None = None, *, key: str | None = None
) -> Iterator[None]:
    """Says where in the file a mistake is: at `key`, unless the error tells better. With `keys`, it
    also spells flags as those keys.
    """
    try:
        yield
    except CoveyError as error:
        message = re.sub(r"Did you mean --[\w-]+ ", "Did you mean ", str(error))
        key = error.field or key
        if keys is not None:
            flags = [_key(flag, keys) for flag in re.findall(r"(?<![\w-])--([a-z-]+)", message)]
            key = _key(key, keys) if key else next((flag for flag in flags if flag in keys), None)
            message = re.sub(r"(?<![\w-])--([a-z-]+)", lambda m: _key(m[1], keys), message)
        place = " ".join(filter(None, [table and f"[{table}]", key]))
        raise CoveyError(f"{file}{', ' * bool(place)}{place}: {message}", key) from None


def _key(flag: str, keys: Mapping[str, object]) -> str:
    name = flag.replace("-", "_")
    return f"{name}s" if name not in keys and name in ("key", "set") else name


def _parse(file: Path) -> dict[str, Any]:
    try:
        if file.stat().st_size > MAX_BYTES or file.suffix.lower() == ".duckdb":
            raise CoveyError(
                f"{file} is no project file: that is TOML, of up to {MAX_BYTES:,} bytes. "
                "covey export DB prints the one of a workspace."
            )
        data = file.read_bytes()
        # PowerShell's > writes UTF-16, and Notepad may add a byte order mark to UTF-8.
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return tomllib.loads(text)
    except FileNotFoundError:
        raise CoveyError(
            f"There is no file {file}. Name the project file, or make one from a workspace with: "
            f"covey export DB > {NAME}"
        ) from None
    except OSError as error:
        raise CoveyError(f"{file} can't be read: {error.strerror}.") from None
    except UnicodeError:
        raise CoveyError(f"{file} is not UTF-8 text. Save it as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = (
            " Put a Windows path in 'single quotes'."
            if "\\" in str(error) or "hex" in str(error)
            else ""
        )
        raise CoveyError(f"{file} is not valid TOML: {error}.{hint}") from None


def _entries(file: Path, top: dict[str, Any], section: str) -> Iterator[tuple[str, dict[str, Any]]]:
    seen = set()
    for name, entry in top.get(section, {}).items():
        with naming(file, section):
            if not isinstance(entry, dict):
                raise CoveyError(f"Each entry is a table of its own, as in [{section}.NAME].", name)
            if name.lower() in seen:
                raise CoveyError("That name is there twice, in different letter case.", name)
        seen.add(name.lower())
        yield name, entry


def _table(entry: dict[str, Any], folder: Path) -> Origin:
    if entry.get("follow") is True:
        entry = {key: value for key, value in entry.items() if key != "follow"}
    for key in entry.keys() & {"follow", "append", "replace"}:
        raise CoveyError("A project's tables are always followed, so leave this key out.", key)
    _check_keys(entry, _TABLE, required=["from"])
    given = entry["from"] if isinstance(entry["from"], list) else [entry["from"]]
    if not given or not all(isinstance(source, str) and source.strip() for source in given):
        raise CoveyError(
            "It needs a file, a glob or a database's address, or a list of files.", "from"
        )
    origin = Origin.of(given, _reading(entry), folder)
    if origin is None:
        raise CoveyError("A pipe can't be followed. Save its rows as a file.", "from")
    return origin


def _model(entry: dict[str, Any], folder: Path) -> ModelEntry:
    if "kind" not in entry:
        typo = did_you_mean("kind", entry, '"{}" to be kind')
        raise CoveyError(f"It is missing. The kinds are: {', '.join(kinds.NAMES)}.{typo}", "kind")
    settings = kinds.kind(str(entry["kind"])).settings
    own = [n for f in fields(settings) for n in (f.name, flag_of(f)[2:].replace("-", "_"))]
    for key in entry.keys() & {*DATABASE_OPTIONS} - {*own}:
        raise CoveyError("It belongs in a [tables.NAME]. Give that NAME as the model's from.", key)
    _check_keys(entry, _MODEL | dict.fromkeys(own, object), required=["from"])
    options = {key: value for key, value in entry.items() if key not in _MODEL}
    for key in options:
        if key != settings.setting(key).name and settings.setting(key).name in options:
            raise CoveyError(f"It means the same as {settings.setting(key).name}. Keep one.", key)
    engine = EngineOptions(**_only(entry, _ENGINE))
    database.check_limits(engine.memory, engine.threads)
    engine.check_options_apply(to_spark=engine.on_spark)
    if engine.work_dir and not addresses.is_url(str(engine.work_dir)):
        engine = replace(engine, work_dir=str(folder / engine.work_dir))
    return ModelEntry(
        entry["kind"], entry["from"], settings.from_options(options), _reading(entry), engine
    )


def _reading(entry: dict[str, Any]) -> LoadOptions:
    options = {key: entry[key] for key in (*FILE_OPTIONS, *DATABASE_OPTIONS) if key in entry}
    for key, value in options.items():
        try:
            if key in FILE_OPTIONS:
                LoadOptions(**{key: value})
        except CoveyError as error:
            raise CoveyError(str(error), key) from None
    return LoadOptions(**options)


def _check_keys(entry: dict[str, Any], types: _Types, required: list[str] | None = None) -> None:
    for key, value in entry.items():
        if key not in types:
            hint = did_you_mean(key, types) or f" The keys are: {', '.join(types)}."
            raise CoveyError(f"There is no such key.{hint}", key)
        wanted = types[key]
        if not isinstance(value, wanted) or (wanted is int and isinstance(value, bool)):
            first = wanted[0] if isinstance(wanted, tuple) else wanted
            raise CoveyError(f"It needs {_TYPE_NAMES[first]}.", key)
    for key in set(required or ()) - entry.keys():
        raise CoveyError("It is missing.", key)


def _only(entry: dict[str, Any], keys: _Types) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key in keys}


def _path(text: str, folder: Path) -> Path:
    return folder / Path(addresses.expanded(text)).expanduser()
