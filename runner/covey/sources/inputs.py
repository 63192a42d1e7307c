"""From what a user typed to plain files on disk: globs, standard input and compression."""

import glob
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from covey import addresses
from covey.errors import CoveyError, did_you_mean
from covey.sources import databases, folders, limits
from covey.sources.scratch import Scratch

CHUNK_BYTES = 1 << 17  # Small enough to stay in the cache, and off fresh pages.
STANDARD_INPUT = "-"

_PACKINGS = {
    "gzip": rb"\x1f\x8b",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK\x03\x04",
}
_PACKED_SUFFIXES = (".gz", ".gzip", ".zst", ".zstd", ".bz2", ".xz", ".zip")
_FILE_SUFFIX = re.compile(
    r"\.(csv|tsv|tab|psv|txt|dat|edges|edgelist|parquet|pq|json|jsonl|ndjson|xls[xmb]?|ods|mtx"
    r"|graph|metis|gr|dimacs|net|paj|gml|graphmlz?|gexf|cyjs|ncol|lgl|adjlist"
    r"|gz|zst|bz2|xz|zip)$",
    re.IGNORECASE,
)


class EmptyFile(CoveyError):
    """A file with nothing in it, which is harmless beside files that have rows."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is empty: it has no header and no rows. Check the export.")
        self.name = name


@dataclass(frozen=True)
class Input:
    name: str
    """As the user wrote it, for messages."""
    path: Path
    """The uncompressed bytes."""
    suffix: str
    scratch: Scratch

    def head(self, size: int) -> bytes:
        with self.path.open("rb") as file:
            return file.read(size)

    def chunks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk


def looks_like_file(text: str) -> bool:
    """Whether `text` is meant as a file, a glob or standard input, even if nothing is there."""
    if text == STANDARD_INPUT or _exists(text) or databases.is_address(text):
        return True
    if "\n" in text or re.match(r"(?i)\s*(\(|--|/\*|(select|from|with|values)\s)", text):
        return False
    is_path = _FILE_SUFFIX.search(text) or re.search(r"[/\\*?]", text)
    return bool(is_path) or addresses.has_variables(text)


def open_inputs(patterns: Sequence[str | Path], scratch: Scratch) -> list[Input]:
    names, held = matching_files(patterns), databases.held_files()
    opened = []
    for name in names:
        file = _on_disk(name, scratch)
        databases.refuse_file(file.name, file.path, held)
        opened.append(_unpacked(file))
        if opened[-1].path != file.path:
            databases.refuse_file(file.name, opened[-1].path, held)
    return opened


def matching_files(patterns: Sequence[str | Path]) -> list[str]:
    """Each file that the patterns name, once, in the order given; a glob's in order of name."""
    if not patterns:
        raise CoveyError("There is no file to load. Name at least one.")
    names = [name for pattern in patterns for name in _matches(str(pattern))]
    distinct = {Path(name).expanduser().resolve(): name for name in names}
    folders.refuse_logged_tables(
        path.parent.as_posix() for path in distinct if path.suffix in folders.PARQUET_SUFFIXES
    )
    return list(distinct.values())


def _exists(name: str) -> bool:
    try:
        path = Path(name).expanduser()
        return path.exists() and not path.is_dir()
    except (OSError, RuntimeError, ValueError):
        return False


def _matches(pattern: str) -> list[str]:
    if pattern == STANDARD_INPUT or _exists(pattern):
        return [pattern]
    databases.refuse_address(pattern)
    if addresses.has_variables(pattern):
        databases.refuse_address(addresses.expanded(pattern))
    if url := re.search(r"\w*://", pattern):  # The rest may hold a password or a token.
        raise CoveyError(f"{url[0]}... is not a local file. Download it, or pipe it in and name -.")
    path = Path(pattern).expanduser() if pattern.startswith("~/") else Path(pattern)
    if path.is_dir():
        return _parquet_folder(path)
    if re.search(r"[*?[]", pattern):
        matched = sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207
        if folders.are_parquet(Path(name) for name in matched if _exists(name)):
            matched = [file for name in matched for file in _parquet_within(name)]
        if found := list(filter(_exists, matched)):
            return found
        raise CoveyError(f"No file matches {pattern}. Check the folder and the pattern.")
    siblings = [sibling.name for sibling in path.parent.glob("*")]
    hint = did_you_mean(path.name, siblings, str(path.parent / "{}")) or " Check the path."
    raise CoveyError(f"There is no file {pattern}.{hint}")


def _parquet_folder(folder: Path) -> list[str]:
    folders.refuse_logged_tables([folder.resolve().as_posix()])
    files = folders.data_files(folder)
    if files and folders.are_parquet(files):
        return list(map(str, files))
    [(suffix, _)] = Counter([file.suffix for file in files] or [".csv"]).most_common(1)
    depth = "**" if any(file.parent != folder for file in files) else ""
    example = folder / depth / f"*{suffix}"
    raise CoveyError(f"{folder} is a folder. Name its files, as in '{example}'.")


def _parquet_within(name: str) -> list[str]:
    """A glob's match, or its files if it is a folder such as the `a.parquet` that Spark writes."""
    files = folders.data_files(Path(name)) if Path(name).is_dir() else []
    return [str(file) for file in files if file.suffix in folders.PARQUET_SUFFIXES] or [name]


def _on_disk(name: str, scratch: Scratch) -> Input:
    """A file that can be read more than once, which a pipe can't."""
    path = Path(name).expanduser().absolute()
    if name != STANDARD_INPUT and path.is_file():
        return Input(name, path, _suffix(name), scratch)
    copy = scratch.path()
    with ExitStack() as stack:
        if name != STANDARD_INPUT:
            pipe: Any = stack.enter_context(path.open("rb"))
        elif sys.stdin is None or sys.stdin.isatty():
            raise CoveyError("Nothing is piped to standard input. Pipe a file in, or name one.")
        else:
            name, pipe = "standard input", sys.stdin.buffer
        shutil.copyfileobj(pipe, stack.enter_context(copy.open("wb")), CHUNK_BYTES)
    return Input(name, copy, "", scratch)


def _suffix(name: str) -> str:
    path = Path(name.lower())
    return Path(path.stem).suffix if path.suffix in _PACKED_SUFFIXES else path.suffix


def _unpacked(file: Input) -> Input:
    head = file.head(10)
    packing = next((name for name, magic in _PACKINGS.items() if re.match(magic, head)), None)
    if packing is None:
        return file
    import lzma
    import zipfile
    import zlib

    try:
        if packing != "zip":
            return _copied(file, _decompressor(packing, file.path))
        with zipfile.ZipFile(file.path) as archive:
            names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX", name)]
            if {"[Content_Types].xml", "mimetype"} & set(names):
                return file  # A workbook.
            if len(names) != 1:
                raise CoveyError(f"{file.name} holds {len(names)} files. Unzip it and name them.")
            return replace(_copied(file, archive.open(names[0])), suffix=_suffix(names[0]))
    except (
        *(OSError, EOFError, RuntimeError, ValueError),
        *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
    ) as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise  # The disk's fault, not the file's.
        raise CoveyError(
            f"{file.name} is a damaged or unfinished {packing} file ({error}). Get it again."
        ) from None


def _decompressor(packing: str, path: Path) -> Any:
    if packing == "zstd":
        import pyarrow

        return pyarrow.input_stream(str(path), compression="zstd")
    import bz2
    import gzip
    import lzma

    openers: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
    return openers[packing](path)


def _copied(file: Input, stream: Any) -> Input:
    copy, packed_bytes = file.scratch.path(), file.path.stat().st_size
    with stream, copy.open("wb") as output:
        while chunk := stream.read(CHUNK_BYTES):
            output.write(chunk)
            limits.check_unpacked(file.name, packed_bytes, output.tell())
    return replace(file, path=copy)
