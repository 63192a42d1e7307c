"""Opens a workspace's file, and turns DuckDB's failures into errors that a user can act on."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from covey.errors import CoveyError, first_line
from covey.pinning import pinned, setting
from covey.templates import ident, literal, render

Connection = duckdb.DuckDBPyConnection

# DuckDB 2's own format can't be opened by the 1.x drivers that BI tools ship.
STORAGE_VERSION = "v1.2.0"
# DuckDB would open these through an extension or as a throwaway database. It judges other files
# itself: reading their first bytes here would release any lock that this process has on them.
_DATA_SUFFIXES = frozenset(
    [
        ".avro",
        ".csv",
        ".gz",
        ".json",
        ".jsonl",
        ".ndjson",
        ".parquet",
        ".sqlite",
        ".sqlite3",
        ".tsv",
        ".xlsx",
        ".zst",
    ]
)


class Locked(CoveyError):
    """Another process has the file open."""

    def __init__(self, message: str, path: Path = Path()) -> None:
        super().__init__(message)
        self.path = path


class Rollback(Exception):
    """Raised inside a transaction, and suppressed outside it, to undo a dry run."""


def open_file(path: Path, *, read_only: bool, create: bool) -> Connection:
    try:
        if not path.exists() or (path.is_file() and path.stat().st_size == 0):
            if not create:
                raise CoveyError(
                    f"There is no workspace {path}. Start one with covey load or covey demo."
                )
            _create(path)
        if not path.is_file() or path.suffix.lower() in _DATA_SUFFIXES:
            raise _not_a_database(path)
        connection = _connect(path.resolve(), read_only)
    except OSError as error:
        raise CoveyError(f"Can't open the workspace {path}: {error.strerror}.") from None
    except duckdb.Error as error:
        raise _opening_error(path, error) from None
    if not own_file(connection):
        connection.close()
        raise _not_a_database(path)
    # Jupyter without ipywidgets has no bar and refuses to be told so, as does a locked connection.
    with suppress(duckdb.InvalidInputException):
        connection.execute("set enable_progress_bar = false")
    # IDs and keys rarely repeat, so packing their text would triple a load's time for little gain.
    with suppress(duckdb.InvalidInputException):
        connection.execute("set disabled_compression_methods = 'fsst,dictionary'")
    if read_only:
        _spill_apart(connection, path.resolve())
    return connection


def own_file(connection: Connection) -> Path | None:
    """Where the workspace is stored, unless it is in memory."""
    rows = connection.execute(render("catalog/own_file")).fetchall()
    return Path(rows[0][0]).resolve() if rows else None


def server_note(path: Path) -> Path:
    """The file in which a running server leaves its process ID and address, a line each."""
    path = path.resolve()
    return path.with_name(path.name + ".server")


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    """All of the work or none of it, under pinned settings."""
    with explained(), ExitStack() as afterwards:
        try:
            connection.execute("begin")
        except duckdb.TransactionException:
            raise CoveyError(
                "The connection was inside a transaction. Roll it back, and commit before calling "
                "Covey: a load or build is a transaction of its own."
            ) from None
        try:
            afterwards.enter_context(pinned(connection))
            yield
            connection.execute("commit")
        except BaseException:
            with suppress(duckdb.Error):
                connection.interrupt()
                connection.execute("rollback")
            raise


@contextmanager
def explained() -> Iterator[None]:
    """Rewords the failures that come from the machine or the data rather than from a bug."""
    try:
        yield
    except (duckdb.OutOfMemoryException, MemoryError) as error:
        raise CoveyError(
            "Out of memory, and nothing was changed. Raise --memory or lower --threads. "
            f"({first_line(error).split(' Possible solutions')[0] or 'in a kernel'})"
        ) from None
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        cause = first_line(error)
        if re.search("No space left|File too large|quota exceeded", cause):
            raise CoveyError(
                f"The disk is full. Free some space and try again. ({cause})"
            ) from None
        raise CoveyError(f"DuckDB could not finish: {cause}") from None
    except (duckdb.DataError, duckdb.InvalidInputException) as error:
        raise CoveyError(f"DuckDB stopped, and nothing was changed: {first_line(error)}") from None
    except duckdb.BinderException as error:
        if 'Ambiguous reference to catalog or schema "covey"' not in str(error):
            raise
        raise CoveyError(
            'The connection has a database called "covey", and Covey needs that name for its '
            "schema. Rename the file, or attach it under another name."
        ) from None
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # How DuckDB passes on Ctrl-C.
            raise KeyboardInterrupt from None
        raise


def check_limits(memory: str | None, threads: int | None) -> None:
    if memory is not None and not re.fullmatch(r"(?i)\s*\d+(\.\d+)?\s*[KMGT]i?B?\s*", str(memory)):
        raise CoveyError(f'--memory needs an amount with a unit, such as 2GB, not "{memory}".')
    if threads is not None and not 1 <= threads <= 1024:
        raise CoveyError(f"--threads needs a number from 1 to 1024, not {threads}.")


def memory_limit(connection: Connection) -> int:
    """In bytes: --memory, or else DuckDB's share of the machine's."""
    amount, unit = str(setting(connection, "memory_limit")).split()
    return int(float(amount) * 1024 ** "bKMGTPE".index(unit[0]))


@contextmanager
def limited(connection: Connection, memory: str | None, threads: int | None) -> Iterator[None]:
    """Caps DuckDB's memory and threads for a while."""
    check_limits(memory, threads)
    caps = {"memory_limit": memory, "threads": threads}
    with ExitStack() as undo:
        if memory is not None or threads is not None:
            # Inside the caller's own transaction this refuses now, before a cap could get stuck.
            with transaction(connection):
                for name, value in caps.items():
                    if value is not None:
                        undo.callback(put_back, connection, name, setting(connection, name))
                        connection.execute(f"set {name} = {literal(value)}")
        yield


def put_back(connection: Connection, name: str, shown: object) -> None:
    with suppress(duckdb.Error):
        connection.execute(f"set {name} = {literal(shown)}")
        if setting(connection, name) != shown:
            # DuckDB rounds sizes down, so 18.8 GiB would come back as 18.7, and then as 18.6.
            connection.execute(f"set {name} = {literal(str(shown).replace(' ', '5 '))}")


def _spill_apart(connection: Connection, path: Path) -> None:
    """Readers of one file would share `<file>.tmp`, where DuckDB 1.5's overwrite each other."""
    if setting(connection, "temp_directory") == f"{path}.tmp":
        parent = path.parent if os.access(path.parent, os.W_OK) else Path(tempfile.gettempdir())
        folder = parent / f"{path.name}.tmp-{os.urandom(6).hex()}"
        with suppress(duckdb.Error):  # This process has the file open already, and has spilled.
            connection.execute(f"set temp_directory = {literal(str(folder))}")


def _create(path: Path) -> None:
    """Makes the file under another name first, so that a kill can't leave half a header."""
    if not path.parent.is_dir():
        raise CoveyError(f"Can't create {path}: there is no folder {path.parent}.")
    draft = path.resolve().with_name(f".{path.name}.{os.getpid()}.new")
    try:
        with duckdb.connect() as scratch:
            scratch.execute(
                f"attach {literal(str(draft))} as draft "
                f"(storage_version {literal(STORAGE_VERSION)})"
            )
        try:
            os.link(draft, path)  # Unlike a rename, this never replaces another command's file.
        except OSError:
            if not path.exists() or path.stat().st_size == 0:
                draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _not_a_database(path: Path) -> CoveyError:
    return CoveyError(
        f"{path} is not a DuckDB database. The workspace comes first, and data files after it: "
        "covey load shop.duckdb orders orders.csv"
    )


def _connect(path: Path, read_only: bool) -> Connection:
    if path.name.lstrip(".").split(".")[0].lower() != "covey":
        return duckdb.connect(path, read_only=read_only)
    # A database named like the catalog's schema would make `covey.runs` ambiguous.
    connection = duckdb.connect()
    mode = "(type duckdb, read_only)" if read_only else "(type duckdb)"
    connection.execute(f"attach {literal(str(path))} as {ident('covey_workspace')} {mode}")
    connection.execute(f"set temp_directory = {literal(f'{path}.tmp')}; use covey_workspace")
    return connection


def _opening_error(path: Path, error: duckdb.Error) -> CoveyError:
    cause = first_line(error)
    if "not a valid DuckDB database" in cause or "sqlite" in cause:
        return _not_a_database(path)
    if "set lock" not in cause and "already open in" not in cause:
        return CoveyError(f"Can't open the workspace {path}: {cause}")
    holder = re.search(r"PID (\d+)", cause)
    with suppress(OSError, ValueError):
        process, address = server_note(path).read_text().split()
        if holder and holder[1] == process:
            return Locked(
                f"covey serve holds {path} (process {process}). Use its API at {address}, or the "
                "covey command, which works through the server. To open the file itself, stop the "
                "server, or open a copy that covey backup has made.",
                path,
            )
    return Locked(
        f"{path} is locked by another process{f' ({holder[1]})' if holder else ''}. Wait for it "
        "or close it, and try again. To share results with a dashboard, use covey publish.",
        path,
    )
