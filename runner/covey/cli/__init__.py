"""The `covey` command: a thin front end on the workspace."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from io import TextIOWrapper


def main(arguments: Sequence[str] | None = None) -> None:
    _prepare_process()
    words = list(sys.argv[1:] if arguments is None else arguments)
    execute(words, may_forward=words[:1] != ["serve"])


def execute(words: list[str], *, may_forward: bool = False) -> None:
    """Runs a command, and exits. With `may_forward`, a server that holds the file runs it."""
    import duckdb

    from covey.catalog.database import Locked
    from covey.cli.app import application
    from covey.cli.display import printable
    from covey.errors import CoveyError, first_line

    try:
        try:
            application(words[0] if words else None)(args=words, prog_name="covey")
        except Locked as locked:
            from covey.cli.channel import client

            if may_forward and (channel := client.connect(locked.path)):
                sys.exit(client.run(channel, words))
            raise
    except (CoveyError, duckdb.Error) as error:
        said = error if isinstance(error, CoveyError) else f"DuckDB stopped: {first_line(error)}"
        print(printable(str(said)), file=sys.stderr)
        sys.exit(2)


def _prepare_process() -> None:
    # Idle BLAS threads spin, and take cores from DuckDB and the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects belong to modules, so looking for garbage mainly slows the start and the exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, TextIOWrapper):  # What is piped is UTF-8 in any locale.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
