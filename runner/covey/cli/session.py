"""Opens the workspace for one command, with a progress bar where a person is watching."""

import glob
import re
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

import duckdb

from covey import caller, spare
from covey.cli.channel import call, streams, surroundings
from covey.workspace import Workspace, connect

_PATIENCE = 0.5  # Seconds of work before a bar is worth drawing.


def reading(database: Path) -> AbstractContextManager[Workspace]:
    """It takes a shared lock, so that it can run beside other readers."""
    return _served(database, writes=False) or connect(database, read_only=True)


@contextmanager
def for_statements(database: Path, sql: str) -> Iterator[Workspace]:
    """For a user's own SQL, where that is more than a SELECT."""
    served = _served(database, writes=True)
    with (
        served or connect(database, create=False) as workspace,
        workspace._context.holding(() if _only_adds(sql) else None),
        surroundings.as_found(workspace.connection) if served else nullcontext(),
    ):
        yield workspace


@contextmanager
def writing(database: Path, *, create: bool = False, quiet: bool = False) -> Iterator[Workspace]:
    try:
        with (
            _served(database, writes=True) or _held(database, create=create) as workspace,
            nullcontext() if quiet or not sys.stderr.isatty() else _progress(workspace),
        ):
            yield workspace
    except KeyboardInterrupt:
        print("Interrupted. The unfinished work was undone.", file=sys.stderr)
        sys.exit(130)


def terminal_width() -> int:
    remote = caller.current.get()
    return int(remote.environment["COLUMNS"]) if remote else shutil.get_terminal_size().columns


def _only_adds(sql: str) -> bool:
    """Whether the statements can't change a table that exists, so that decisions may go on."""
    with suppress(duckdb.Error):
        return all(
            statement.type == duckdb.StatementType.SELECT
            or re.match(r"(?i)\s*(create\s+(?!or\b)\w|copy\s*\()", statement.query)
            for statement in spare.statements(sql)
        )
    return True


def _served(database: Path, *, writes: bool) -> AbstractContextManager[Workspace] | None:
    """The server's workspace, if this command runs in the server."""
    remote = call.current.get()
    return remote.workspace(writes=writes) if remote and remote.is_about(database) else None


@contextmanager
def _held(database: Path, *, create: bool) -> Iterator[Workspace]:
    """A command that made the file and then failed takes it away again."""
    is_new = create and not database.exists() and str(database) != ":memory:"
    with connect(database, create=create) as workspace:
        _clear_spills(database.resolve())
        # A command ends soon, so DuckDB may reuse its blocks instead of handing each one back.
        workspace.connection.execute("set block_allocator_memory = '50%'")
        try:
            yield workspace
        except BaseException:
            if is_new and _is_unused(workspace):
                if sys.platform == "win32":  # It can't delete a file that is open.
                    workspace.close()
                database.unlink()  # While it is still locked, so that no other command is in it.
                workspace.close()
                Path(f"{database}.wal").unlink(missing_ok=True)
            raise


def _clear_spills(database: Path) -> None:
    """This process holds the lock and has spilled nothing yet, so killed ones left these."""
    for spilled in Path(f"{database}.tmp").glob("duckdb_temp_*"):
        spilled.unlink(missing_ok=True)
    for readers_folder in database.parent.glob(
        f"{glob.escape(database.name)}.tmp-{'[0-9a-f]' * 12}"
    ):
        shutil.rmtree(readers_folder, ignore_errors=True)


def _is_unused(workspace: Workspace) -> bool:
    with suppress(duckdb.Error):
        return (
            not workspace.sql("from covey.loads").fetchall()
            + workspace.sql("from covey.runs").fetchall()
        )
    return False


@contextmanager
def _progress(workspace: Workspace) -> Iterator[None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    connection = workspace.connection
    connection.execute(
        "set enable_progress_bar_print = false; set progress_bar_time = 0; "
        "set enable_progress_bar = true"
    )
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    is_remote = caller.current.get() is not None
    console = Console(
        file=streams.own(sys.stderr),
        width=terminal_width() if is_remote else None,
        _environ=caller.environment(),
    )
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=not is_remote,
    )
    task = bar.add_task("", total=None)

    def show(step: str) -> None:
        caller.stop_if_interrupted()
        bar.update(task, description=step)

    workspace.progress = show
    done = threading.Event()

    def follow() -> None:
        if not done.wait(_PATIENCE):
            with bar:
                while not done.wait(0.1):
                    percent = connection.query_progress()
                    bar.tasks[0].total = 100 if 0 < percent < 100 else None
                    bar.tasks[0].completed = max(percent, 0)

    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    try:
        yield
    finally:
        done.set()
        follower.join()
