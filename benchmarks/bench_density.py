"""Times `covey density` beside Leiden and k-cores, and scores it on yeast.

Usage: bench_density.py [speed] [scale] [yeast] [groups] [groups_speed]
"""

import sys
from functools import partial
from pathlib import Path

import duckdb

from bench_density_graphs import graph_file
from bench_density_groups import quality
from bench_density_yeast import complexes
from harness import (
    COVEY,
    GB,
    ROOT,
    WORK,
    Measured,
    Report,
    fresh_workspace,
    measure,
    medians,
    one_core,
    run_sections,
)

EDGES = 10**6
HEADER = ["graph", "edges", "communities", "deepest level", "Covey, all cores", "peak memory"]
SHAPES = [("hyperbolic", False), ("hyperbolic", True), ("uniform", False), ("grid", False)]


def covey(file: Path, *options: object) -> Measured:
    return measure(COVEY, "density", fresh_workspace("density"), "m", "--from", file, *options)


def cells(run: Measured) -> list[str]:
    """A run's cells of a table, with the counts of the graph that was built last."""
    with duckdb.connect(WORK / "density.duckdb", read_only=True) as connection:
        query = "select count(*), count(distinct community_id), max(level) from m.edges"
        counts = [f"{count:,}" for count in connection.sql(query).fetchall()[0]]
    return [*counts, f"{run.seconds:.1f} s", f"{run.peak_bytes / GB:.2f} GB"]


def peer(name: str, file: Path) -> Measured:
    return measure(sys.executable, ROOT / "benchmarks/peers" / f"density_{name}.py", file)


def compile_kernels() -> None:
    covey(ROOT / "fixtures/density/five_nodes.csv", "--groups")


def speed(report: Report) -> None:
    rows, over_leiden = [], []
    for shape, weighted in SHAPES:
        file = graph_file(shape, EDGES, weighted)
        quick = (partial(peer, name, file) for name in ("leiden", "igraph_cores"))
        with one_core():
            alone, leiden, cores = medians(partial(covey, file, "--threads", 1), *quick)
            networkx = peer("networkx", file)
        times = [f"{run.seconds:.1f} s" for run in (alone, leiden, cores, networkx)]
        rows.append([shape + ", weighted" * weighted, *cells(covey(file)), *times])
        over_leiden.append(alone.seconds / leiden.seconds)
    on_one = ["Covey, one core", "igraph Leiden", "igraph k-cores", "NetworkX k-cores"]
    report.table([*HEADER, *on_one], rows)
    report.at_most("time on one core ÷ Leiden's, on the worst graph", max(over_leiden), 1)


def groups_speed(report: Report) -> None:
    rows, over_leiden = [], []
    for shape, weighted in [*SHAPES, ("hub", False)]:
        file = graph_file(shape, EDGES, weighted)
        own = partial(covey, file, "--groups", "--threads", 1)
        with one_core():
            alone, leiden = medians(own, partial(peer, "leiden", file))
        with duckdb.connect(WORK / "density.duckdb", read_only=True) as connection:
            query = "select seconds from covey.steps where name = 'cosines'"
            [(triangles,)] = connection.sql(query).fetchall()
        over_leiden.append(alone.seconds / leiden.seconds)
        times = alone, f"{triangles:.1f} s", leiden, f"{over_leiden[-1]:.1f}"
        rows.append([shape + ", weighted" * weighted, *times])
    header = ["a million edges, one core", "`--groups`", "of which triangles", "igraph Leiden"]
    report.table([*header, "ratio"], rows)
    report.at_most("time with --groups ÷ Leiden's, on the worst graph", max(over_leiden), 3)


def scale(report: Report) -> None:
    [million] = medians(partial(covey, graph_file("hyperbolic", EDGES)))
    run = covey(graph_file("hyperbolic", 10 * EDGES))
    report.table(HEADER, [["hyperbolic", *cells(run)]])
    report.at_most("ten million edges: time ÷ a million's", run.seconds / million.seconds, 20)
    report.at_most("ten million edges: peak memory in GB", run.peak_bytes / GB, 4)


if __name__ == "__main__":
    compile_kernels()
    sections = {"speed": speed, "scale": scale, "yeast": complexes, "groups": quality}
    run_sections("density", sections | {"groups_speed": groups_speed}, ["yeast", "groups"])
