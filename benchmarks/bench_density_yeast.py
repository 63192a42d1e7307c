"""How well each method's groups match the CYC2008 complexes of yeast proteins."""

import random
from collections.abc import Iterator
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

import covey
from harness import DATA, Report

NETWORKS = {
    "Collins": "collins2007.txt",
    "Krogan core": "krogan2006_core.txt",
    "Krogan extended": "krogan2006_extended.txt.gz",
}
SMALLEST = 3
MATCH = 0.25
CPM_RESOLUTION = 0.1

Groups = list[frozenset[str]]


def complexes(report: Report) -> None:
    folder = DATA / "yeast-ppi"
    if not folder.is_dir():
        raise SystemExit(f"The yeast data is absent from {folder}, so nothing was saved.")
    rows = []
    for network, file in NETWORKS.items():
        graph = nx.read_weighted_edgelist(folder / file)
        known = _known(graph)
        for method, groups in _methods(folder / file, graph):
            scores = [f"{score:.2f}" for score in _scores(groups, known)]
            rows.append([f"{network} ({len(known)})", method, len(groups), *scores])
    header = ["network (complexes)", "method", "groups", "precision", "recall", "F1", "MMR"]
    report.table(header, rows)


def complex_f1(graph: nx.Graph, labels: dict[str, int]) -> float:
    """The F1 of a partition, given as each protein's group."""
    groups = map(frozenset, nx.utils.groups(labels).values())
    return _scores(_large(list(groups)), _known(graph))[2]


def _known(graph: nx.Graph) -> Groups:
    lines = (DATA / "yeast-ppi" / "CYC2008_complexes.txt").read_text().splitlines()
    return _large([frozenset(line.split()) & frozenset(graph) for line in lines])


def _methods(file: Path, graph: nx.Graph) -> Iterator[tuple[str, Groups]]:
    for name, nested in [
        ("Covey, weighted", _communities(file, "column3")),
        ("Covey, unweighted", _communities(file, None)),
        ("k-core", _cores(graph)),
    ]:
        yield f"{name}: all", nested
        yield f"{name}: innermost", [a for a in nested if not any(b < a for b in nested)]
    yield "Leiden, modularity", _leiden(graph, "modularity", 1)
    yield "Leiden, CPM", _leiden(graph, "CPM", CPM_RESOLUTION)


def _communities(file: Path, weight: str | None) -> Groups:
    with covey.connect() as workspace:
        workspace.density("yeast", file, weight=weight)
        rows = workspace.sql("select list(id) from yeast.members group by community_id").fetchall()
    return _large([frozenset(members) for (members,) in rows])


def _cores(graph: nx.Graph) -> Groups:
    numbers = nx.core_number(graph)
    cores = (nx.k_core(graph, k, numbers) for k in set(numbers.values()))
    return _large([frozenset(part) for core in cores for part in nx.connected_components(core)])


def _leiden(graph: nx.Graph, objective: str, resolution: float) -> Groups:
    random.seed(0)
    converted = igraph.Graph.TupleList(graph.edges(data="weight"), weights=True)
    parts = converted.community_leiden(objective, "weight", resolution, n_iterations=10)
    return _large([frozenset(converted.vs[part]["name"]) for part in parts])


def _large(groups: Groups) -> Groups:
    return [group for group in dict.fromkeys(groups) if len(group) >= SMALLEST]


def _scores(groups: Groups, known: Groups) -> tuple[float, float, float, float]:
    overlap = np.array([[len(a & b) ** 2 / (len(a) * len(b)) for b in known] for a in groups])
    precision, recall = ((overlap.max(axis) >= MATCH).mean() for axis in (1, 0))
    matching = overlap[linear_sum_assignment(overlap, maximize=True)].sum() / len(known)
    return precision, recall, 2 * precision * recall / (precision + recall or 1), matching
