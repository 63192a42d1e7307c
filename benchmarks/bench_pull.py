"""Times `covey load` from PostgreSQL against `psql \\copy` and DuckDB's `read_csv`.

Give a number of rows, such as 500000, for a trial that only prints.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb

from bench_load import READ_CSV, disabled_compression
from harness import COVEY, GB, ROOT, WORK, Measured, Report, fresh_workspace, measure, medians

sys.path.append(str(ROOT / "tests"))
import postgres

ROWS = 5_000_000
MEMORY = "150MB"

ORDERS = """
create unlogged table orders as
select
    i::bigint as order_id,
    timestamptz '2024-01-01 00:00Z' + i * interval '3 seconds' as placed_at,
    'user' || abs(hashint8extended(i, 1) % 2000000) || '@example.org' as email,
    md5((hashint8extended(i, 2) % 1500000)::text)::uuid as device,
    lpad(abs(hashint8extended(i, 3) % 10000000000)::text, 10, '0') as card,
    (array['Zürich', 'São Paulo', 'Paris, TX', 'Leeds', 'Osaka'])[1 + i % 5] as city,
    (abs(hashint8extended(i, 5) % 50000) / 100.0)::numeric(9, 2) as amount
from generate_series(1, {rows}) as i;
create view fifth as select * from orders where order_id <= {rows} / 5;
create view twice as select * from orders union all select * from orders
"""
# `read_csv` takes the amounts for DOUBLE.
CHECKSUM = """
select count(*), bit_xor(hash(concat_ws('|', *columns(* exclude amount), amount::decimal(9, 2))))
from loaded
"""


def pull(server: postgres.Database, table: str, *flags: str) -> tuple[Measured, Path]:
    workspace = fresh_workspace("pull")
    run = measure(COVEY, "load", workspace, "loaded", server.url, "--table", table, *flags)
    return run, workspace


def copy_and_read(server: postgres.Database, disabled: str) -> tuple[Measured, Path]:
    file, workspace = WORK / "pull.csv", fresh_workspace("pull")
    command = f"\\copy orders to '{file}' (format csv, header)"
    copy = measure(postgres.programs() / "psql", "-Xc", command, server.url)
    read = measure(sys.executable, "-c", READ_CSV, workspace, file, disabled)
    file.unlink()
    peak = max(copy.peak_bytes, read.peak_bytes)
    return Measured(copy.seconds + read.seconds, peak, ""), workspace


def checksum(workspace: Path) -> tuple[int, int]:
    """The number of rows and a checksum of their text. The workspace is removed."""
    with duckdb.connect(workspace, read_only=True) as connection:
        [found] = connection.execute(CHECKSUM).fetchall()
    workspace.unlink()
    return found


def main(rows: int) -> None:
    if not postgres.programs():
        print("Skipped pull, which needs PostgreSQL: on Debian, apt-get install postgresql.")
        return
    checksums = set()

    def checked(program: Callable[[], tuple[Measured, Path]]) -> Measured:
        run, workspace = program()
        checksums.add(checksum(workspace))
        if len(checksums) > 1:
            raise SystemExit(f"The tables differ: {checksums}")
        return run

    with postgres.server() as server:
        server.psql(ORDERS.format(rows=rows))
        server.psql("vacuum analyze orders")
        ours, peer = medians(
            partial(checked, partial(pull, server, "orders")),
            partial(checked, partial(copy_and_read, server, disabled_compression())),
        )
        fifth, _ = pull(server, "fifth")
        limited = checked(partial(pull, server, "orders", "--memory", MEMORY))
        twice_limited, workspace = pull(server, "twice", "--memory", MEMORY)
        workspace.unlink()
    runs = [
        ("`covey load`", rows, ours),
        ("`psql \\copy`, then `read_csv`", rows, peer),
        ("`covey load`", rows // 5, fifth),
        (f"`covey load --memory {MEMORY}`", rows, limited),
        (f"`covey load --memory {MEMORY}`", rows * 2, twice_limited),
    ]
    report = Report("pull")
    report.table(
        ["program", "rows", "seconds", "peak memory (GB)"],
        [(what, f"{n:,}", f"{r.seconds:.1f}", f"{r.peak_bytes / GB:.2f}") for what, n, r in runs],
    )
    report.at_most("time over the peer's", ours.seconds / peer.seconds, 1.5)
    report.at_most("memory for five times the rows", ours.peak_bytes / fifth.peak_bytes, 1.25)
    growth = twice_limited.peak_bytes / limited.peak_bytes
    report.at_most(f"memory for twice the rows, with `--memory {MEMORY}`", growth, 1.1)
    report.save(partial=rows != ROWS)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else ROWS)
