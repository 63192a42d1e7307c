"""The README's table: Covey beside the strongest peer that we know, each on one core."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import bench_clusters
import bench_density
import bench_distances
import bench_rings
import bench_topics
from bench_density_graphs import graph_file
from bench_distances_graphs import PAIRS, cases
from group_inputs import integer_pairs, orders, text_pairs
from harness import DATA, ROOT, Measured, Report, fresh_workspace, medians, one_core

Program = Callable[..., Measured]


def race(task: str, source: Path, covey: Program, name: str, peer: Program) -> list[str]:
    """A row of the table, from whole processes that start with the same file."""
    with one_core():
        ours, theirs = medians(partial(covey, source, "--threads", 1), partial(peer, source))
    [on_all_cores] = medians(partial(covey, source))
    times = [f"{run.seconds:.1f} s" for run in (ours, theirs, on_all_cores)]
    print(task, *times, flush=True)
    return [task, times[0], f"{name} {times[1]}", times[2]]


def builds(rows: int = 5_000_000, edges: int = 1_000_000) -> list[list[str]]:
    scipy = partial(bench_clusters.peer, sys.executable, "clusters_scipy.py")
    clusters = bench_clusters.covey, "pandas + SciPy", scipy
    rings = bench_rings.covey, "pandas + SciPy", bench_rings.peer
    density = bench_density.covey, "igraph's Leiden", partial(bench_density.peer, "leiden")
    graph = partial(graph_file, "hyperbolic", edges)
    many, linked = f"{rows / 1e6:g}M", f"{edges / 1e6:g}M"
    bench_density.compile_kernels()
    table = [
        race(f"clusters of {many} pairs of text IDs", text_pairs(rows), *clusters),
        race(f"clusters of {many} pairs of integers", integer_pairs(rows), *clusters),
        race(f"rings of {many} orders with four keys", orders(rows), *rings),
        race(f"communities in {linked} edges", graph(), *density),
        race(f"communities in {linked} weighted edges", graph(weighted=True), *density),
    ]
    for name in ("clusters", "rings", "density"):
        fresh_workspace(name)
    return table


def distances() -> list[str]:
    [enron] = [case for case in cases() if case.name == "email-Enron"]
    found = bench_distances.answers(enron)["distance"]
    ours, on_all_cores = (bench_distances.pair_seconds(enron, n) for n in (1, os.cpu_count()))
    theirs, _ = bench_distances.checked_peer("lookups", enron, found)
    task = f"{PAIRS:,} exact distances in email-Enron"
    return [task, f"{ours:.2f} s", f"NetworKit's labels {theirs:.2f} s", f"{on_all_cores:.2f} s"]


def recall() -> list[str]:
    _, recalls = bench_topics.unseen_recalls()
    task = "recall at 5 of a hidden Delicious tag, never tuned on"
    return [task, f"{recalls['recommend']:.3f}", f"EASE {recalls['EASE']:.3f}", ""]


def main() -> None:
    if not DATA.is_dir():
        print("Skipped the README's table, which needs the public data: see docs/data.md.")
        return
    report = Report("readme", page=ROOT / "README.md")
    header = ["task", "Covey, one core", "peer, one core", "Covey, all cores"]
    report.table(header, [*builds(), distances(), recall()])
    report.save()


if __name__ == "__main__":
    main()
