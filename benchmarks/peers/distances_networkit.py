"""NetworKit on a saved graph, on one thread. Prints seconds.

Arguments: `labels GRAPH`, `lookups GRAPH ANSWERS` or `searches GRAPH ANSWERS`.
"""

import os
import sys
import threading
import time

import networkit
import numpy as np

LABEL_SECONDS = 30  # Past this, the build is stopped and this is its time.
PAIR_SECONDS = 2  # Past this, the time for all pairs is scaled from those answered.


def read(saved, weighted):
    graph = networkit.Graph(int(saved["size"]), weighted, bool(saved["directed"]))
    ends = saved["sources"].astype(np.uint64), saved["targets"].astype(np.uint64)
    graph.addEdges((saved["lengths"], ends) if weighted else ends)
    return graph


def labels(saved):
    """The best of up to five builds. It counts hops, since it takes no lengths."""
    graph, times = read(saved, weighted=False), []
    timer = threading.Timer(LABEL_SECONDS, give_up)
    timer.start()
    while len(times) < 5 and sum(times) < 10:
        start = time.perf_counter()
        networkit.distance.PrunedLandmarkLabeling(graph).run()
        times.append(time.perf_counter() - start)
    timer.cancel()
    print(min(times))


def give_up():
    print(f">{LABEL_SECONDS}", flush=True)
    os._exit(0)


def lookups(saved, answers):
    """The pairs, answered from labels that are already built: the best of five runs."""
    graph, times = read(saved, weighted=False), []
    index = networkit.distance.PrunedLandmarkLabeling(graph)
    index.run()
    sources, targets = saved["pairs"].T.tolist()
    for _ in range(5):
        start = time.perf_counter()
        found = list(map(index.query, sources, targets))
        times.append(time.perf_counter() - start)
    print(min(times))
    np.save(answers, np.array(found, float))


def searches(saved, answers):
    """The pairs, each by a search from both ends: the best of up to five runs."""
    weighted = len(saved["lengths"]) > 0
    graph, asked, times = read(saved, weighted), saved["pairs"].tolist(), []
    while len(times) < 5 and sum(times) < 10:
        start = time.perf_counter()
        found = search(graph, asked, weighted, start + PAIR_SECONDS)
        times.append((time.perf_counter() - start) * len(asked) / len(found))
    print(min(times))
    np.save(answers, found)


def search(graph, asked, weighted, deadline):
    distance, found = networkit.distance, []
    kind = distance.BidirectionalDijkstra if weighted else distance.BidirectionalBFS
    while len(found) < len(asked) and time.perf_counter() < deadline:
        # Reusing a search gives wrong answers, and Dijkstra without predecessors crashes.
        batch = asked[len(found) : len(found) + 500]
        found += [kind(graph, a, b, weighted).run().getDistance() for a, b in batch]
    return found


if __name__ == "__main__":
    task, path, *rest = sys.argv[1:]
    networkit.setNumberOfThreads(1)
    {"labels": labels, "lookups": lookups, "searches": searches}[task](np.load(path), *rest)
