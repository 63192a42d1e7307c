"""Clusters beside pandas + SciPy and Splink. Sections: peers, splink, large."""

import subprocess
import sys
import venv
from functools import partial
from pathlib import Path

import duckdb

from group_inputs import chain, check_same_groups, integer_pairs, small_clusters, text_pairs
from harness import COVEY, DATA, GB, ROOT, WORK, Measured, Report, fresh_workspace, measure, medians

PEERS = ROOT / "benchmarks" / "peers"
MEMBERS = "select id, cluster_id from m.members"
WORKSPACE, ANSWER = WORK / "clusters.duckdb", WORK / "peer.parquet"
SIZE = 5_000_000


def splink_python() -> Path:
    """Splink needs DuckDB 1.5, and so an environment of its own."""
    folder = WORK / "splink-venv"
    if not (folder / "bin" / "python").exists():
        venv.create(folder, with_pip=True)
    wanted = ["splink==5.0.0", "duckdb==1.5.*", "pyarrow", "pandas"]
    subprocess.run(
        [folder / "bin" / "pip", "install", "-q", *wanted], check=True, capture_output=True
    )
    return folder / "bin" / "python"


def covey(source: Path | str, *options: object) -> Measured:
    return measure(COVEY, "clusters", fresh_workspace("clusters"), "m", "--from", source, *options)


def peer(python: object, script: str, source: Path) -> Measured:
    """Runs after Covey on the same source, and compares the answers."""
    run = measure(python, PEERS / script, source, ANSWER)
    check_same_groups(WORKSPACE, MEMBERS, ANSWER)
    return run


def main(sections: list[str]) -> None:
    report = Report("clusters")
    peers = {"pandas + SciPy": (sys.executable, "clusters_scipy.py")} if "peers" in sections else {}
    if "splink" in sections:
        peers["Splink 5.0"] = splink_python(), "clusters_splink.py"
    inputs = {
        "5M md5 pairs": text_pairs(SIZE),
        "5M md5 pairs in twos and threes": small_clusters(SIZE),
        "the same from a SELECT": small_clusters(SIZE),
        "5M integer pairs": integer_pairs(SIZE),
    }
    ours, rows = {}, []
    for name, source in inputs.items():
        given = f"select a, b from '{source}'" if "SELECT" in name else source
        scipy_limit = 1.2 if "integer" in name else 1
        others = [partial(peer, *program, source) for program in peers.values()]
        ours[name], *runs = medians(partial(covey, given), *others)
        for other, theirs in zip(peers, runs, strict=True):
            ratio = ours[name].seconds / theirs.seconds
            if other.startswith("Splink"):
                report.at_least(f"{name}: Splink's time over Covey's", 1 / ratio, 4)
            else:
                report.at_most(f"{name}: Covey's time over {other}'s", ratio, scipy_limit)
        rows.append([name, ours[name], *runs])

    [chained] = medians(partial(covey, chain(1_000_000)))
    rows.append(["ordered chain of 1M", chained, *[""] * len(peers)])
    ratio = chained.seconds / ours["5M integer pairs"].seconds
    report.at_most("the chain's time over that of 5M integer pairs", ratio, 1)
    if "large" in sections:
        large = covey(text_pairs(10 * SIZE), "--memory", "4GB")
        rows.append(["50M md5 pairs, `--memory 4GB`", large, *[""] * len(peers)])
        report.at_most("50M pairs: peak memory in GB", large.peak_bytes / GB, 6)
        report.at_most(
            "50M pairs: time over that of 5M", large.seconds / ours["5M md5 pairs"].seconds, 15
        )
    report.table(["input", "Covey", *peers], rows)
    if "splink" in sections and DATA.is_dir():
        report.table(
            ["Splink's predictions for fake_1000", "threshold", "clusters, the same in both"],
            [_fake_1000(peers["Splink 5.0"][0])],
        )
    fresh_workspace("clusters")
    report.save(partial=bool(sys.argv[1:]) or not DATA.is_dir())


def _fake_1000(python: Path) -> list[object]:
    records, threshold = DATA / "splink" / "fake_1000.csv", 0.95
    predictions = WORK / "predictions.parquet"
    measure(
        python, PEERS / "clusters_splink_predictions.py", records, threshold, predictions, ANSWER
    )
    scoring = "--score", "match_probability", "--min-score", threshold
    covey(predictions, *scoring, "--nodes", records)
    check_same_groups(WORKSPACE, MEMBERS, ANSWER)
    pairs = duckdb.sql(f"select count(*) from '{predictions}'").fetchall()[0][0]
    clusters = duckdb.sql(f"select count(distinct cluster_id) from '{ANSWER}'").fetchall()[0][0]
    return [f"{pairs:,} pairs", threshold, clusters]


if __name__ == "__main__":
    main(sys.argv[1:] or ["peers", "splink", "large"])
