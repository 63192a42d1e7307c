"""A refresh after 1% more rows, and one after no change, beside a full build. Also `why`."""

import os
import shutil
import time
from functools import partial
from pathlib import Path

import duckdb

import bench_clusters
import covey
from bench_rings import OPTIONS
from group_inputs import check_same_groups, integer_pairs, orders, text_pairs
from harness import COVEY, WORK, Measured, Report, fresh_workspace, measure, medians

SIZE, MORE = 5_000_000, 50_000
WORKSPACE, FOLDER = WORK / "refresh.duckdb", WORK / "followed"


def drop(file: Path) -> None:
    shutil.copy(file, FOLDER)
    os.utime(FOLDER / file.name, (0, 0))  # Or a pull would wait to see whether it still grows.


def build(source: Path, define: list[object]) -> Measured:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    drop(source)
    measure(COVEY, "load", fresh_workspace("refresh"), "t", FOLDER / "*.parquet", "--follow")
    return measure(COVEY, *define)


def refresh(more: Path | None = None) -> Measured:
    if more:
        drop(more)
    return measure(COVEY, "refresh", WORKSPACE)


def join_giant_ring(size: int) -> list[object]:
    """One more order from the IP that `size` of a million orders share."""
    define = ["rings", WORKSPACE, "m", "--from", "t", *OPTIONS]
    build(orders(1_000_000, hot=size), define)
    measure(COVEY, "query", WORKSPACE, "insert into t values (1e6, 'new', 'new', 'new', 'ip-hot')")
    run = refresh()
    with duckdb.connect(WORKSPACE, read_only=True) as connection:
        [(largest, written)] = connection.sql(
            "select (select max(size) from m.rings), sum(rows) from covey.steps "
            "where name = 'add to _members' and run_id = (select max(run_id) from covey.runs)"
        ).fetchall()
    return [f"{largest:,}", f"{run.seconds:.2f} s", written]


def explanations(report: Report) -> None:
    [built] = medians(partial(bench_clusters.covey, integer_pairs(1_000_000)))
    with covey.connect() as workspace:
        ring = (
            "select i, i // 2 as a, hash(i, 'b') % 30000 as b, 'all' as c from range(100000) t(i)"
        )
        workspace.sql(f"create table t as {ring}")
        workspace.clusters("net", "select i, hash(i, n) % 100000 from t, range(3) r(n)")
        workspace.clusters("line", "select i, i + 1 from t")
        workspace.clusters("ladder", "select i, i + n from t, range(1, 3) r(n)")
        workspace.rings("ring", "t", id="i", keys=["a", "b"])
        workspace.rings("hub", "t", id="i", keys=["a", "c"])
        calls = {
            "a cluster of 300,000 random links": "net.why(1, 99999)",
            "a ring on two small keys": "ring.why(1, 99999)",
            "a ring on one key": "hub.why(1, 99999)",
            "a ladder": "ladder.why(0, 10000)",
            "a chain": "line.why(1, 1001)",
            "a chain, end to end": "line.why(0, 100000)",
        }
        rows = []
        for name, call in calls.items():
            start = time.perf_counter()
            steps = len(workspace.sql(f"from {call}").fetchall())
            seconds = time.perf_counter() - start
            rows.append([name, f"{steps:,}", f"{seconds:.2f} s"])
    report.table(["`why` in a group of 100,000", "steps", "time"], rows)
    what = "`why` end to end, over a build of 1M integer pairs"
    report.at_most(what, seconds / built.seconds, 1)


def main() -> None:
    report, rows = Report("refresh"), []
    members, records = (
        "select id, cluster_id from {}.members",
        "select record_id, ring_id from {}.records",
    )
    cases = [
        ("md5 pairs", ["clusters"], members, text_pairs(SIZE), text_pairs(MORE, SIZE, SIZE)),
        ("integer pairs", ["clusters"], members, integer_pairs(SIZE), integer_pairs(MORE, SIZE)),
        ("records", ["rings", *OPTIONS], records, orders(SIZE), orders(MORE, SIZE, SIZE)),
    ]
    for name, (kind, *options), groups, first, more in cases:
        define = [kind, WORKSPACE, "m", "--from", "t", *options]
        full, idle, update = medians(partial(build, first, define), refresh, partial(refresh, more))
        if "fresh" not in idle.output or "incremental" not in update.output:
            raise SystemExit(f"unexpected refreshes:\n{idle.output}{update.output}")
        measure(COVEY, kind, WORKSPACE, "again", "--from", "t", *options)
        answer = WORK / "peer.parquet"
        with duckdb.connect(WORKSPACE, read_only=True) as connection:
            connection.sql(groups.format("again")).write_parquet(str(answer))
        check_same_groups(WORKSPACE, groups.format("m"), answer)
        rows.append([f"5M {name}", *(f"{run.seconds:.2f} s" for run in (full, update, idle))])
        report.at_most(f"{name}: 1% more over a full build", update.seconds / full.seconds, 1 / 8)
        report.at_most(f"{name}: no change over a full build", idle.seconds / full.seconds, 0.1)
    report.table(["input", "full build", "1% more", "no change"], rows)
    joins = [join_giant_ring(size) for size in (10_000, 500_000)]
    report.table(["a record joins a ring of", "refresh", "records written"], joins)
    report.at_most("records written when one joins the larger ring", joins[-1][-1], 1)
    fresh_workspace("refresh")
    shutil.rmtree(FOLDER)
    explanations(report)
    report.save()


if __name__ == "__main__":
    main()
