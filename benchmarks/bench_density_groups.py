"""How well `--groups` and Leiden find known groups: complexes, departments and planted ones."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean

import igraph
import networkx as nx
import pyarrow as pa
from sklearn.metrics import adjusted_mutual_info_score

import covey
from bench_density_yeast import CPM_RESOLUTION, NETWORKS, complex_f1
from harness import DATA, Report

LEIDEN_SEEDS = 3
# Only ever score on these. Once one guides a change to the method, its figure is worthless.
LFR_SEED = 2026
# Nodes; mean and greatest degree; least and greatest size of a group.
LFR_SHAPES = {
    "small groups": (5000, 20, 50, 10, 50),
    "large groups": (5000, 20, 50, 20, 100),
    "sparse": (5000, 10, 100, 20, 200),
    "many nodes": (15_000, 20, 100, 20, 200),
}
LFR_MIXING = (0.3, 0.45, 0.6)

Labels = dict[object, int]  # By node.
Case = tuple[str, nx.Graph, Callable[[Labels], float]]


def _mutual_information(truth: Labels, found: Labels) -> float:
    return adjusted_mutual_info_score([truth[node] for node in found], list(found.values()))


def _tuned_on() -> Iterator[Case]:
    for name, file in NETWORKS.items():
        graph = nx.read_weighted_edgelist(DATA / "yeast-ppi" / file)
        yield f"{name}, F1", graph, partial(complex_f1, graph)
    folder = DATA / "snap-email-eu-core"
    graph = nx.read_edgelist(folder / "email-Eu-core.txt")
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    lines = (folder / "email-Eu-core-department-labels.txt").read_text().splitlines()
    yield "email-Eu-core", graph, partial(_mutual_information, dict(map(str.split, lines)))


def _unseen() -> Iterator[Case]:
    import networkit

    networkit.setNumberOfThreads(1)
    for name, (nodes, degree, most, smallest, largest) in LFR_SHAPES.items():
        for mixing in LFR_MIXING:
            networkit.setSeed(LFR_SEED, False)
            maker = networkit.generators.LFRGenerator(nodes)
            maker.generatePowerlawDegreeSequence(degree, most, -2)
            maker.generatePowerlawCommunitySizeSequence(smallest, largest, -1)
            maker.setMu(mixing)
            graph = nx.Graph(list(maker.generate().iterEdges()))
            truth = dict(enumerate(maker.getPartition().getVector()))
            yield f"LFR, {name}, μ = {mixing}", graph, partial(_mutual_information, truth)


def _own(graph: nx.Graph) -> Labels:
    columns = zip(*graph.edges(data="weight", default=1), strict=True)
    with covey.connect() as workspace:
        edges = pa.table(dict(zip(("source", "target", "weight"), columns, strict=True)))
        workspace.density("m", edges, groups=True)
        return dict(workspace.sql("select id, group_id from m.groups").fetchall())


def _leiden(graph: nx.Graph, objective: str, resolution: float) -> Iterator[Labels]:
    converted = igraph.Graph.TupleList(graph.edges(data="weight", default=1), weights=True)
    for seed in range(LEIDEN_SEEDS):
        random.seed(seed)
        parts = converted.community_leiden(objective, "weight", resolution, n_iterations=10)
        yield dict(zip(converted.vs["name"], parts.membership, strict=True))


def quality(report: Report) -> None:
    peers = {"Leiden, modularity": ("modularity", 1), "Leiden, CPM": ("CPM", CPM_RESOLUTION)}
    rows, every = [], []
    for title, cases in (("real graphs", _tuned_on()), ("LFR graphs", _unseen())):
        scores = []
        for name, graph, score in cases:
            theirs = [mean(map(score, _leiden(graph, *peer))) for peer in peers.values()]
            scores.append([score(_own(graph)), *theirs])
            rows.append([name, *(f"{figure:.2f}" for figure in scores[-1])])
        means = list(map(mean, zip(*scores, strict=True)))
        rows.append([f"**mean of the {title}**", *(f"{figure:.3f}" for figure in means)])
        every += scores
    ours, *theirs = map(mean, zip(*every, strict=True))
    rows.append(["**mean of all**", *(f"{figure:.3f}" for figure in (ours, *theirs))])
    report.table(["graph", "`--groups`", *peers], rows)
    for peer, figure in zip(peers, theirs, strict=True):
        report.at_least(f"mean of all ÷ that of {peer}", ours / figure, 1)
