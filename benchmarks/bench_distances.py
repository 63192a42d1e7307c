"""Distances against NetworKit and exact answers. Sections: labels pairs bounds resistance paths
similar large."""

import os
import sys
from collections import defaultdict
from functools import partial
from statistics import median

import numpy as np
import pyarrow as pa
from scipy.sparse import diags_array
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import cg, splu

import covey
from bench_distances_graphs import PAIRS, Case, cases, coauthor_cases, write_power_law
from covey.kernels.distances.graph import components, graph_of
from covey.kernels.distances.sketches import sketch
from covey.kernels.runtime import new_stop
from harness import DATA, GB, ROOT, WORK, generated, measure, run_sections, timed

PEER = ROOT / "benchmarks" / "peers" / "distances_networkit.py"
ANSWERS = "select ifnull(distance, 'inf') as distance, is_exact from g.distances('asked')"


def peer(task, case, *more):
    np.savez(WORK / "distances-graph.npz", **case.arrays)
    return measure(sys.executable, PEER, task, WORK / "distances-graph.npz", *more).output.split()[
        -1
    ]


def best_time(work):
    """The best of up to five runs, as for the peer."""
    times = []
    while len(times) < 5 and sum(times) < 10:
        times.append(timed(work))
    return min(times)


def label_seconds(case):
    size, directed, sources, targets, lengths, _ = case.arrays.values()
    graph = graph_of(size, sources, targets, lengths if case.length else None, directed)
    return best_time(lambda: sketch(graph, components(graph), None, 0, new_stop()))


def rebuilt(case, **options):
    """An in-memory model of the same graph, whose IDs are the nodes' numbers."""
    size, directed, sources, targets, lengths, pairs = case.arrays.values()
    workspace = covey.connect()
    workspace.load("asked", pa.table({"a": pairs[:, 0], "b": pairs[:, 1]}))
    edges = pa.table({"a": sources, "b": targets} | ({"length": lengths} if case.length else {}))
    options |= {"directed": directed, "length": case.length and "length"}
    workspace.distances("g", edges, nodes=f"select * from range({size})", **options)
    return workspace


def labels(report, graphs):
    rows, ratios = [], []
    label_seconds(graphs[0])  # Loads the compiled code.
    for case in graphs:
        ours, theirs = label_seconds(case), peer("labels", case)
        over, theirs = "over " * theirs.startswith(">"), float(theirs.lstrip(">"))
        ratios.append(theirs / ours)
        with case.open() as connection:
            [(entries,)] = connection.execute("select count(*) from g._sketches").fetchall()
        size, whole = case.arrays["size"], case.built[1]
        rows.append(
            [
                case.name,
                f"{size:,}",
                f"{len(case.arrays['sources']):,}",
                f"{entries / size:.0f}",
                f"{ours:.3f}",
                f"{over}{theirs:.3f}",
                f"{over}{theirs / ours:.1f}",
                f"{whole.seconds:.1f}",
            ]
        )
    header = ["graph", "nodes", "edges", "entries a sketch", "labels (s)", "NetworKit (s)"]
    report.table([*header, "times as fast", "whole build (s)"], rows)
    report.at_least("labels: times as fast as NetworKit, on the worst graph", min(ratios), 1.5)


def checked_peer(task, case, found):
    """NetworKit's seconds for all the pairs, and how many it answered. They must be Covey's."""
    answers = WORK / "distances-answers.npy"
    seconds = float(peer(task, case, answers))
    expected = np.load(answers).astype(float)
    expected[expected > 1e18] = np.inf
    if not np.array_equal(found[: len(expected)], expected):
        raise SystemExit(f"{case.name}: the distances differ from NetworKit's {task}")
    return seconds, len(expected)


def pair_seconds(case, threads):
    with case.open() as connection:
        connection.execute(f"set threads = {threads}")
        return best_time(lambda: connection.sql("from g.distances('asked')").to_arrow_table())


def answers(case):
    with case.open() as connection:
        return connection.sql(ANSWERS).fetchnumpy()


def pairs(report, graphs):
    rows, ratios, shares = [], [], []
    for case in graphs:
        found = answers(case)
        ours, on_all_cores = pair_seconds(case, 1), pair_seconds(case, os.cpu_count())
        searches, compared = checked_peer("searches", case, found["distance"])
        # NetworKit's labels count hops, so they can't answer for a graph with lengths.
        lookups = np.inf if case.length else checked_peer("lookups", case, found["distance"])[0]
        ratios.append(min(lookups, searches) / ours)
        shares.append(found["is_exact"].mean())
        times = [f"{t:.3f}" if t < np.inf else "" for t in (ours, lookups, searches, on_all_cores)]
        rows.append([case.name, *times[:3], f"{ratios[-1]:.2f}", times[3], f"{compared:,}"])
    header = [f"{PAIRS:,} pairs on one thread (s)", "Covey", "NetworKit's labels", "its search"]
    more = ["times as fast as the quicker", "Covey on all cores", "searches compared"]
    report.table([*header, *more], rows)
    report.at_least("share of default answers that are exact, on the worst graph", min(shares), 1)
    report.at_least("pairs: times as fast as NetworKit, on the worst graph", min(ratios), 1)


def bounds(report, graphs):
    rows, errors = [], []
    for case in [*(case for case in graphs if case.social), *coauthor_cases()]:
        with case.open() as connection, rebuilt(case, sketch_size=64) as workspace:
            truth = connection.sql(ANSWERS).fetchnumpy()["distance"]
            found, is_exact = workspace.sql(ANSWERS).fetchnumpy().values()
        joined = np.isfinite(truth)
        found, truth, is_exact = found[joined], truth[joined], is_exact[joined]
        errors.append(np.where(np.isinf(found), 1, found / truth - 1).mean())
        shares = errors[-1], (found == truth).mean(), is_exact.mean(), np.isinf(found).mean()
        rows.append([case.name, *(f"{share:.2%}" for share in shares)])
    header = ["graph, `--sketch-size 64`", "mean error", "right", "known exact", "route missed"]
    report.table(header, rows)
    if errors:
        report.at_most("mean relative error at size 64, on the worst graph", max(errors), 0.08)


def true_resistances(case, count):
    """Pairs of the largest component, each with its resistance and hitting time."""
    matrix = case.matrix()
    matrix.data = 1 / matrix.data
    if case.directed:  # Arcs both ways are one edge if they are equally long, else two.
        matrix = matrix.maximum(matrix.T) + matrix.minimum(matrix.T) * (matrix != matrix.T)
    _, component = connected_components(matrix)
    nodes = np.flatnonzero(component == np.bincount(component).argmax())
    whole = laplacian(matrix[nodes][:, nodes]).tocsc()
    degrees, jacobi = whole.diagonal(), diags_array(1 / whole.diagonal())
    factor = None if case.social or case.name == "Wikispeedia" else splu(whole[1:, 1:])
    random = np.random.default_rng(0)
    for a, b in (random.choice(len(nodes), 2, replace=False) for _ in range(count)):
        current = np.zeros(len(nodes))
        current[[a, b]] = 1, -1
        if factor:
            voltage = np.append(0, factor.solve(current[1:]))
        else:
            voltage, failed = cg(whole, current, M=jacobi, rtol=1e-4)
            assert not failed
        yield (
            int(nodes[a]),
            int(nodes[b]),
            voltage[a] - voltage[b],
            degrees @ (voltage - voltage[b]),
        )


def resistance(report, graphs):
    rows, worst = [], 0
    for case in graphs:
        a, b, *truth = zip(*true_resistances(case, 100), strict=True)
        with rebuilt(case, resistance=True, sketch_size=2, neighbours=1) as workspace:
            workspace.load("some", pa.table({"n": range(len(a)), "a": a, "b": b}))
            query = 'select resistance, hitting_time from "some", g.resistance(a, b) order by n'
            found = np.array(workspace.sql(query).fetchall()).T
            step = "select seconds from covey.steps where name = 'embedding'"
            [(seconds,)] = workspace.sql(step).fetchall()
        ohms, times = np.median(np.abs(found / truth - 1), axis=1)
        worst = max(worst, ohms)
        rows.append([case.name, f"{ohms:.1%}", f"{times:.1%}", f"{seconds:.1f}"])
    report.table(["graph", "resistance error", "hitting time error", "solving (s)"], rows)
    report.at_most("median resistance error, on the worst graph", worst, 0.1)


def paths(report, graphs):
    rows, shares = [], []
    for case in graphs:
        links = (case.matrix() > 0).astype(float)
        random, pairs, truth = np.random.default_rng(0), [], []
        for a in random.permutation(case.arrays["size"]):
            one = links[[a]].toarray()[0]
            two = one @ links
            two[a] = 0
            # Walks of three steps, less those that come to b twice: a, b, x, b.
            loops = links.multiply(links.T).sum(axis=1) - links[:, [a]].toarray()[:, 0]
            counts = one + two + two @ links - one * loops
            counts[a] = 0
            if counts.any():
                b = random.choice(np.flatnonzero(counts))
                pairs.append((a, b))
                truth.append(counts[b])
            if len(pairs) == 200:
                break
        with case.open() as connection:
            ids = connection.sql("select id from g._ids order by node").to_arrow_table()["id"]
            a, b = np.array(pairs).T
            connection.register(
                "near", pa.table({"n": range(len(a)), "a": ids.take(a), "b": ids.take(b)})
            )
            found = connection.sql("""
                select (select ifnull(sum(path_count), 0) from g.paths(a, b) where max_length <= 3)
                from near order by n
            """).fetchall()
            call = partial(connection.execute, "from g.paths(?, ?)")
            ends = zip(ids.take(a).to_pylist()[:30], ids.take(b).to_pylist(), strict=False)
            seconds = median(timed(lambda p=pair, call=call: call(p).fetchall()) for pair in ends)
        shares.append(np.mean(np.ravel(found) == truth))
        rows.append([case.name, f"{shares[-1]:.0%}", f"{max(truth):,.0f}", f"{seconds * 1e3:.0f}"])
    report.table(["graph", "counts that are right", "the highest count", "a call (ms)"], rows)
    report.at_least(
        "share of counts up to 3 hops that are right, on the worst graph", min(shares), 1
    )


def similar(report, graphs):
    for case in (case for case in graphs if case.name == "Wikispeedia"):
        categories = defaultdict(set)
        for line in (DATA / "wikispeedia/categories.tsv").read_text().splitlines():
            if line and not line.startswith("#"):
                categories[line.split("\t")[0]].add(line.split("\t")[1])
        incoming = case.matrix().T.tocsr()
        sizes = incoming.sum(axis=1)
        chosen = np.random.default_rng(0).choice(np.flatnonzero(sizes), 500, replace=False)
        shared = (incoming[chosen] @ incoming.T).toarray()
        jaccard = shared / (sizes[chosen, None] + sizes - shared)
        jaccard[np.arange(len(chosen)), chosen] = 0
        ours = exact = 0
        with case.open() as connection:
            ids = [
                name for (name,) in connection.sql("select id from g._ids order by node").fetchall()
            ]
            for node, scores in zip(chosen, jaccard, strict=True):
                own = categories[ids[node]]
                found = connection.execute(
                    "select id from g.most_similar(?)", [ids[node]]
                ).fetchall()
                ours += sum(bool(own & categories[other]) for (other,) in found)
                best = [other for other in np.argsort(-scores, kind="stable")[:10] if scores[other]]
                exact += sum(bool(own & categories[ids[other]]) for other in best)
        shares = [f"{hits / (10 * len(chosen)):.1%}" for hits in (ours, exact)]
        header = ["top 10 in the same category", "`most_similar`", "exact Jaccard on in-links"]
        report.table(header, [[case.name, *shares]])


def large(report, graphs):
    case = Case("power law", generated("power-law.parquet", write_power_law))
    path, cost = case.built
    with case.open() as connection:
        seconds = timed(lambda: connection.sql(ANSWERS).fetchnumpy())
        one = best_time(lambda: connection.sql("from g.distance(1, 2)").fetchall())
    size = f"{case.arrays['size']:,} nodes, {len(case.arrays['sources']):,} edges"
    figures = (
        f"{cost.seconds:.0f}",
        f"{path.stat().st_size / GB:.1f}",
        f"{seconds:.1f}",
        f"{one:.3f}",
    )
    header = [
        "power-law graph",
        "whole build (s)",
        "file (GB)",
        f"{PAIRS:,} pairs (s)",
        "one pair (s)",
    ]
    report.table(header, [[size, *figures]])
    report.at_most("peak memory for 10M edges (GB)", cost.peak_bytes / GB, 8)
    path.unlink()


if __name__ == "__main__":
    graphs = cases()
    public = labels, pairs, bounds, resistance, paths, similar
    sections = {section.__name__: partial(section, graphs=graphs) for section in (*public, large)}
    run_sections("distances", sections, [section.__name__ for section in public])
