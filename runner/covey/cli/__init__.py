"""The `covey` command: a thin front end on the workspace."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from io import TextIOWrapper


def main(arguments: Sequence[str] | None = None) -> None:
    _prepare_process()
    import duckdb

    from covey.cli.app import application
    from covey.cli.display import printable
    from covey.errors import CoveyError, first_line

    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        application(words[0] if words else None)(args=words, prog_name="covey")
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
