"""How well exact keys find people beside Splink, and what cleaning and overrides cost."""

import gzip
import io
import json
import sys
from collections import Counter
from functools import partial
from itertools import count
from math import comb
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from group_inputs import check_same_groups, contacts
from harness import (
    COVEY,
    DATA,
    ROOT,
    WORK,
    Measured,
    Report,
    fresh_workspace,
    generated,
    measure,
    medians,
    run_sections,
)

SIZE = 5_000_000
# For each data set: its title, its records with `unique_id` and `truth`, and Covey's keys.
PEOPLE = {
    "febrl": (
        "FEBRL dataset3",
        f"""
        select rec_id as unique_id, split_part(rec_id, '-', 2) as truth, * exclude (rec_id)
        from (
            select nullif(trim(columns(*)), '')
            from read_csv('{DATA / "febrl" / "dataset3.csv.gz"}', all_varchar = 1)
        )
        """,
        "soc_sec_id surname+date_of_birth given_name+date_of_birth postcode+date_of_birth "
        "given_name+surname+postcode address_1+postcode",
    ),
    "fake_1000": (
        "`fake_1000`",
        "select * rename (cluster as truth) "
        f"from read_csv('{DATA / 'splink' / 'fake_1000.csv'}', all_varchar = 1)",
        "email surname+dob first_name+dob city+dob first_name+surname+city",
    ),
    "historical": (
        "historical figures",
        "select * rename (cluster as truth) from historical",
        "surname+dob first_name+dob postcode_fake+dob first_name+surname+postcode_fake "
        "birth_place+postcode_fake",
    ),
}


def pair_counts(rows: list[tuple[object, object]]) -> tuple[int, int, int]:
    """From each record's (group, truth): the pairs that are right, found and true."""
    grouped = [row for row in rows if row[0] is not None]
    tallies = Counter(grouped), Counter(g for g, _ in grouped), Counter(t for _, t in rows)
    right, found, true = (sum(comb(n, 2) for n in tally.values()) for tally in tallies)
    return right, found, true


def f1(right: int, found: int, true: int) -> float:
    return 2 * right / (found + true)


def scored(counts: tuple[int, int, int], run: Measured) -> list[str]:
    right, found, true = counts
    pairs = [f"{right:,} of {true:,}", f"{found - right:,}"]
    return [*pairs, f"{f1(*counts):.3f}", f"{run.seconds:.1f} s"]


def with_covey(records: Path, keys: list[str]) -> list[str]:
    flags = [word for key in keys for word in ("--key", key)]
    workspace = WORK / "identity.duckdb"
    [run] = medians(
        lambda: measure(
            COVEY, "clusters", fresh_workspace("identity"), "m", "--from", records, *flags
        )
    )
    with duckdb.connect(workspace, read_only=True) as connection:
        counts = pair_counts(connection.sql("select cluster_id, truth from m.rows").fetchall())
    said = measure(COVEY, "evaluate", workspace, "m", "--truth", "truth", "--format", "json")
    if abs(json.loads(said.output)[0]["f1"] - f1(*counts)) > 1e-9:
        raise SystemExit(f"covey evaluate disagrees with {counts}: {said.output}")
    return scored(counts, run)


def with_splink(name: str, records: Path) -> list[str]:
    found = WORK / "peer.parquet"
    peer = ROOT / "benchmarks" / "peers" / "identity_splink.py"
    run = measure(sys.executable, peer, name, records, found)
    by_threshold = duckdb.sql(
        f"""
        select list((cluster_id, truth))
        from '{found}' join read_csv('{records}', all_varchar = 1) using (unique_id)
        group by threshold
        """
    ).fetchall()
    best = max((pair_counts(rows) for (rows,) in by_threshold), key=lambda counts: f1(*counts))
    return scored(best, run)


def quality(report: Report) -> None:
    file = DATA / "splink" / "historical_figures_with_errors_50k.parquet.gz"
    duckdb.register("historical", pq.read_table(io.BytesIO(gzip.decompress(file.read_bytes()))))
    rows = []
    for name, (title, select, listed) in PEOPLE.items():
        records = generated(f"{name}.csv", lambda to, s=select: duckdb.sql(s).write_csv(str(to)))
        keys = listed.split()
        if name == "febrl":
            rows.append([title, f"Covey, `{keys[0]}` alone", *with_covey(records, keys[:1])])
        rows.append([title, f"Covey, {len(keys)} keys", *with_covey(records, keys)])
        if name == "historical":
            fewer = [key for key in keys if key != "first_name+dob"]
            rows.append([title, "Covey, tuned: no `first_name+dob`", *with_covey(records, fewer)])
        rows.append([title, "Splink", *with_splink(name, records)])
    report.table(["data set", "method", "true pairs found", "false pairs", "F1", "time"], rows)


def cleaning(report: Report) -> None:
    def build(name: str, source: Path, *more: str) -> Measured:
        keys = ["--key", "customer", "--key", "email", "--key", "phone"]
        measure(COVEY, "load", workspace := fresh_workspace(name), "t", source)
        return measure(COVEY, "clusters", workspace, "m", "--from", "t", *keys, *more)

    rules = ["--clean", "email=email", "--clean", "phone=phone:US"]
    plain, cleaned = medians(
        partial(build, "plain", contacts(SIZE, is_messy=False)),
        partial(build, "identity", contacts(SIZE, is_messy=True), *rules),
    )
    members, answer = "select id, cluster_id from m.members", WORK / "peer.parquet"
    with duckdb.connect(WORK / "plain.duckdb", read_only=True) as connection:
        connection.sql(members).write_parquet(str(answer))
    check_same_groups(WORK / "identity.duckdb", members, answer)
    fresh_workspace("plain")
    report.table(
        ["5M rows", "build"], [["already clean", plain], ["messy, with `--clean`", cleaned]]
    )
    report.at_most("cleaned over plain", cleaned.seconds / plain.seconds, 1.5)


def overrides(report: Report) -> None:
    workspace, turns = fresh_workspace("identity"), count()
    measure(COVEY, "load", workspace, "t", contacts(SIZE, is_messy=False))
    keys = ["--key", "customer", "--key", "email", "--key", "phone"]
    measure(COVEY, "clusters", workspace, "m", "--from", "t", *keys)
    with duckdb.connect(workspace, read_only=True) as connection:
        some = connection.sql("select customer, email from t limit 100").fetchall()

    def incremental(*command: object) -> Measured:
        run = measure(COVEY, command[0], workspace, *command[1:])
        if "incremental" not in run.output:
            raise SystemExit(f"not an incremental run:\n{run.output}")
        return run

    def one_row() -> Measured:
        row = f"('new{next(turns)}', '{some.pop()[1]}', null)"
        measure(COVEY, "query", workspace, f"insert into t values {row}")
        return incremental("refresh")

    def undo() -> Measured:
        newest = "select max(override_id) from m.overrides"
        said = measure(COVEY, "query", workspace, newest, "--format", "csv")
        return incremental("undo", "m", said.output.split()[1])

    row, join, _, split, undone = medians(
        one_row,
        lambda: incremental("join", "m", some.pop()[0], some.pop()[0]),
        undo,
        lambda: incremental("split", "m", *some.pop()),
        undo,
        turns=5,
    )
    fresh_workspace("identity")
    runs = {"refresh after one new row": row, "join": join, "split": split, "undo": undone}
    report.table(["5M rows", "time"], [[name, f"{r.seconds:.2f} s"] for name, r in runs.items()])
    for name in ("join", "split", "undo"):
        report.at_most(f"{name} over that refresh", runs[name].seconds / row.seconds, 1)


if __name__ == "__main__":
    sections = {"quality": quality, "cleaning": cleaning, "overrides": overrides}
    run_sections("identity", sections, public=["quality"])
