"""Models that use no later feature, built by this checkout and by release 1.0.0."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import duckdb

from bench_density_graphs import graph_file
from bench_distances_graphs import write_roads
from bench_rings import OPTIONS
from bench_topics_data import write_million_sets
from group_inputs import integer_pairs, orders, text_pairs
from harness import ROOT, Measured, Report, fresh_workspace, generated, measure, medians

RELEASE = "3fc398ab8c355b81bc1458a2cfbb06b06faa4682"


def unpack_release(folder: Path) -> None:
    archive = folder.with_suffix(".tar")
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder)
    archive.unlink()


def build(checkout: Path, kind: str, source: Path, *options: object) -> Measured:
    """Both run on this environment's packages, so that only Covey's own code differs."""
    program = "env", f"PYTHONPATH={checkout / 'runner'}", sys.executable, "-m", "covey"
    return measure(*program, kind, fresh_workspace("release"), "m", "--from", source, *options)


def as_csv(source: Path) -> Path:
    return generated(
        f"{source.stem}.csv", lambda path: duckdb.read_parquet(str(source)).write_csv(str(path))
    )


def main() -> None:
    released = generated("release-1.0.0", unpack_release)
    models = {
        "clusters of 5M md5 pairs": ("clusters", text_pairs(5_000_000)),
        "clusters of 5M integer pairs": ("clusters", integer_pairs(5_000_000)),
        "rings of 1M orders, from CSV": ("rings", as_csv(orders(1_000_000)), *OPTIONS),
        "density of 1M edges": ("density", graph_file("hyperbolic", 1_000_000)),
        "topics of 1M sets": ("topics", generated("topics.parquet", write_million_sets)),
        "distances of 50,000 places": ("distances", generated("roads.parquet", write_roads)),
    }
    report, rows = Report("release"), []
    for name, model in models.items():
        # The first turn may compile kernels, and is then not the median.
        builds = partial(build, released, *model), partial(build, ROOT, *model)
        old, new = medians(*builds, turns=5)
        rows.append([name, old, new])
        report.at_most(f"{name}: time over that of 1.0.0", new.seconds / old.seconds, 1.05)
    fresh_workspace("release")
    report.table(["model", "1.0.0", "this release"], rows)
    report.save()


if __name__ == "__main__":
    main()
