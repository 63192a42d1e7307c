"""The graphs of bench_distances.py: public files, and two generated."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from harness import COVEY, DATA, fresh_workspace, generated, measure

PAIRS = 100_000


@dataclass
class Case:
    name: str
    file: Path
    directed: bool = False
    length: str | None = None
    social: bool = False

    @cached_property
    def built(self):
        """The default build, as a whole process from the file: its workspace and its cost."""
        path = fresh_workspace(f"distances-{self.file.name.partition('.')[0]}")
        flags = ["--directed"] * self.directed + ["--length", self.length] * bool(self.length)
        return path, measure(COVEY, "distances", path, "g", "--from", self.file, "--quiet", *flags)

    def open(self):
        """The default build, with `asked`: random pairs of its IDs."""
        connection = duckdb.connect(self.built[0], read_only=True)
        ids = connection.sql("select id from g._ids order by node").to_arrow_table()["id"]
        sources, targets = self.arrays["pairs"].T
        connection.register("drawn", pa.table({"a": ids.take(sources), "b": ids.take(targets)}))
        connection.execute("create temporary table asked as from drawn")
        return connection

    @cached_property
    def arrays(self):
        """The graph that was read, with its nodes numbered, and the random pairs."""
        with duckdb.connect(self.built[0], read_only=True) as connection:
            [(size,)] = connection.execute("select count(*) from g.nodes").fetchall()
            edges = connection.sql("from g._edges").fetchnumpy()
        random = np.random.default_rng(0)
        sources = random.integers(0, size, PAIRS)
        return {
            "size": size,
            "directed": self.directed,
            "sources": edges["source"],
            "targets": edges["target"],
            "lengths": edges.get("length", np.empty(0)),
            "pairs": np.column_stack([sources, (sources + random.integers(1, size, PAIRS)) % size]),
        }

    def matrix(self):
        """Lengths between nodes, in both directions unless directed."""
        size, _, sources, targets, lengths, _ = self.arrays.values()
        values = lengths if self.length else np.ones(len(sources))
        matrix = csr_array((values, (sources, targets)), shape=(size, size))
        return matrix if self.directed else matrix + matrix.T


def write_roads(path, size=50_000):
    """Random points, their least spanning tree, and a fifth of the other short Delaunay edges."""
    random = np.random.default_rng(1)
    points = random.random((size, 2))
    corners = Delaunay(points).simplices
    sides = np.vstack([corners[:, :2], corners[:, 1:], corners[:, ::2]])
    one, other = np.unique(np.sort(sides), axis=0).T
    metres = np.ceil(np.hypot(*(points[one] - points[other]).T) * 100_000)
    tree = minimum_spanning_tree(csr_array((metres, (one, other)), shape=(size, size)))
    kept = (tree[one, other] > 0) | ((random.random(len(one)) < 0.2) & (metres < 1_500))
    pq.write_table(pa.table({"a": one[kept], "b": other[kept], "metres": metres[kept]}), path)


def write_power_law(path, size=1_000_000, edges=10_000_000):
    """Chung and Lu's model, with degrees of exponent 2.5."""
    random = np.random.default_rng(1)
    ends = random.permutation(size)[(size * random.random((edges * 21 // 20, 2)) ** 3).astype(int)]
    ends = np.sort(ends[ends[:, 0] != ends[:, 1]])
    keys = random.permutation(np.unique(ends[:, 0] * size + ends[:, 1]))[:edges]
    pq.write_table(pa.table({"a": keys // size, "b": keys % size}), path)


def write_coauthors(path, authors, papers, large_papers, loyalty, seed):
    """Each paper is a clique of authors, most of them from one field. A few papers are large."""
    random, fields, pairs = np.random.default_rng(seed), 150, []
    activity = np.cumsum(random.pareto(2.2, authors) + 0.3)
    usual = np.minimum(random.zipf(2.6, papers) + 1, 25)
    for size in [*usual, *random.integers(40, 240, large_papers)]:
        width = max(authors // fields, 2 * size)
        first = min(random.integers(fields) * (authors // fields), authors - width)
        from_field = random.uniform(activity[first], activity[first + width - 1], size)
        is_loyal = random.random(size) < (loyalty if size < 40 else 0.97)
        drawn = np.where(is_loyal, from_field, random.uniform(0, activity[-1], size))
        pairs += combinations(np.unique(np.searchsorted(activity, drawn)), 2)
    one, other = np.unique(pairs, axis=0).T
    pq.write_table(pa.table({"a": one, "b": other}), path)


def coauthor_cases():
    """Only ever score on these. The order of hubs was chosen on others from the same generator."""
    shapes = {"12,000": (12_000, 15_000, 15, 0.8, 11), "20,000": (20_000, 30_000, 25, 0.9, 12)}
    return [
        Case(
            f"generated co-authors, {name}",
            generated(f"coauthors-{shape[0]}.parquet", lambda p, s=shape: write_coauthors(p, *s)),
            social=True,
        )
        for name, shape in shapes.items()
    ]


def cases():
    every = [
        Case("email-Eu-core", DATA / "snap-email-eu-core/email-Eu-core.txt", True, social=True),
        Case("ego-Facebook", DATA / "snap-ego-facebook/facebook_combined.txt.gz", social=True),
        Case("ca-GrQc", DATA / "snap-ca-grqc/CA-GrQc.txt.gz", social=True),
        Case("wiki-Vote", DATA / "snap-wiki-vote/wiki-Vote.txt.gz", True, social=True),
        Case("ca-CondMat", DATA / "snap-ca-condmat/CA-CondMat.txt.gz", social=True),
        Case("email-Enron", DATA / "snap-email-enron/Email-Enron.txt.gz", social=True),
        Case("Wikispeedia", DATA / "wikispeedia/links.tsv.gz", True),
        Case("US power grid", DATA / "us-power-grid/power.graph"),
        Case("Rome", DATA / "road-rome99/rome99.gr", True, "weight"),
        Case("generated roads", generated("roads.parquet", write_roads), length="metres"),
    ]
    return [case for case in every if case.file.exists()]
