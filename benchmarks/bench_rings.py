"""Rings beside pandas + SciPy, with a hot key, and at two sizes."""

import sys
from functools import partial
from pathlib import Path

from group_inputs import check_same_groups, orders
from harness import COVEY, ROOT, WORK, Measured, Report, fresh_workspace, measure, medians

SIZE = 5_000_000
OPTIONS = ["--id", "order_id", "--key", "card", "--key", "email", "--key", "device", "--key", "ip"]


def covey(source: Path, *more: object) -> Measured:
    return measure(COVEY, "rings", fresh_workspace("rings"), "m", "--from", source, *OPTIONS, *more)


def peer(source: Path) -> Measured:
    """Runs after Covey on the same source, and compares the answers."""
    answer = WORK / "peer.parquet"
    run = measure(sys.executable, ROOT / "benchmarks/peers/rings_scipy.py", source, answer)
    check_same_groups(WORK / "rings.duckdb", "select record_id, ring_id from m.records", answer)
    return run


def main() -> None:
    report = Report("rings")
    ours, theirs, hot, small = medians(
        partial(covey, orders(SIZE)),
        partial(peer, orders(SIZE)),
        partial(covey, orders(SIZE, hot=1_000_000)),
        partial(covey, orders(SIZE // 10)),
    )
    fresh_workspace("rings")
    report.table(
        ["input", "Covey", "pandas + SciPy"],
        [
            ["5M records", ours, theirs],
            ["5M records, a million of them on one key", hot, ""],
            ["500,000 records", small, ""],
        ],
    )
    report.at_most(
        "5M records: Covey's time over pandas + SciPy's", ours.seconds / theirs.seconds, 1
    )
    report.at_most("time with the hot key over time without", hot.seconds / ours.seconds, 2)
    report.at_most("time of 5M records over that of 500,000", ours.seconds / small.seconds, 15)
    report.save()


if __name__ == "__main__":
    main()
