"""What --arrivals adds to a build of rings, at two sizes and with a million records on one key."""

from functools import partial
from pathlib import Path

import duckdb

from bench_rings import OPTIONS
from group_inputs import timed_orders
from harness import COVEY, WORK, Measured, Report, fresh_workspace, measure, medians

SIZE = 5_000_000
TIMED = [*OPTIONS, "--time", "placed", "--within", "ip=3d", "--expire", "device=7d"]
MONEY = ["--measure", "spent=sum(amount)", "--label", "fraud", "--label-delay", "10d"]
MONEY += ["--halt", "known_fraud > 0", "--review", "spent > 1000"]
# Each order shares a device with the next, so the one ring's oldest order is always dropping off.
SLIDING = """
    select
        n as order_id,
        timestamp '2025-01-01' + to_seconds(n * 6) as placed,
        ['d' || n, 'd' || n + 1] as device
    from range(1000000) t(n)
"""


def build(source: Path, *more: str) -> Measured:
    workspace = fresh_workspace("arrivals")
    return measure(COVEY, "rings", workspace, "m", "--from", source, *TIMED, *more)


def replayed(source: Path, *more: str) -> Measured:
    """Stops unless the newest records' arrivals are their rings as the SQL build has them."""
    run = build(source, "--arrivals", *more)
    with duckdb.connect(WORK / "arrivals.duckdb", read_only=True) as connection:
        figures = "size, first_time, card_count, device_count, ip_count, decision"
        newest = f"select {figures} from m.{{}} order by last_time desc, size desc limit 1"
        ours, theirs = (connection.sql(newest.format(t)).fetchall() for t in ("arrivals", "rings"))
    if ours != theirs:
        raise SystemExit(f"the newest arrival is {ours}, and its ring is {theirs}")
    return run


def refusal(*more: str, status: int) -> Measured:
    options = ["--id", "order_id", "--time", "placed", "--key", "device", "--expire", "device=7d"]
    define = ["rings", fresh_workspace("arrivals"), "m", "--from", SLIDING, *options, *more]
    return measure(COVEY, *define, status=status)


def main() -> None:
    report, rows = Report("arrivals"), []
    replayed(timed_orders(10_000))  # Compiles the kernel.
    cases = [
        ("no hot key", "", []),
        ("a fifth on one card", "card", []),
        ("a fifth on one IP", "ip", []),
        ("a measure, labels and rules", "", MONEY),
    ]
    for name, hot, more in cases:
        large, small = timed_orders(SIZE, hot), timed_orders(SIZE // 10, hot)
        plain, whole, tenth = medians(
            partial(build, large, *more),
            partial(replayed, large, *more),
            partial(replayed, small, *more),
        )
        rows.append([name, plain, whole, tenth])
        report.at_most(f"{name}: time added over the build's", whole.seconds / plain.seconds - 1, 2)
        report.at_most(f"{name}: 5M records over 500,000", whole.seconds / tenth.seconds, 15)
    report.table(["input", "5M records", "with `--arrivals`", "500,000 with `--arrivals`"], rows)
    sliding = [refusal(status=0), refusal("--arrivals", status=2)]
    report.table(["input", "build", "refusal of `--arrivals`"], [["one sliding ring", *sliding]])
    fresh_workspace("arrivals")
    report.save()


if __name__ == "__main__":
    main()
