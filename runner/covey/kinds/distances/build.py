"""A build of distances: small sketches of each node, which SQL joins to answer questions.

Take `fixtures/distances/roads.csv`, with `--length km`. The path sketches of two nodes are:

    harbour   station 5, park 6, market 2, harbour 0
    airport   station 8, park 6, airport 0

Both list the station and the park, and the shorter way is by the park: 6 + 6 = 12. The build
chooses these hubs so that any two connected nodes both list a hub on a shortest route between them.

    sketch           answers                                   made in `kernels/distances/`
    path sketches    distance, distances, route                sketches.py
    link sketches    similarity, most_similar, diversify       links.py
    neighbourhoods   neighbourhood_similarity, shared_nodes    neighbourhoods.py
    points           resistance                                resistance.py

Each is worked out by a kernel, and stored by a step that reads it through a UDF of `udfs.py`.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from covey.errors import CoveyError, counted
from covey.kernels.distances import links, resistance
from covey.kernels.distances.graph import Graph, components, graph_of, pagerank
from covey.kernels.distances.sketches import Sketches, sketch
from covey.kernels.runtime import Ints, Stop, new_stop
from covey.kinds.distances import reading, udfs
from covey.kinds.distances.settings import DistanceSettings
from covey.runtime.run import Run

MAX_PACKED_DIGITS = 5  # Sketches are packed only if no distance has more binary digits than this.
MAX_PACKED_ENTRIES = 10_000_000  # A query unpacks them all, however few its pairs.
MINHASH_SIZE = 128  # How many of the least hashes of its labels a node keeps.
NEAR_DUPLICATE = 0.8  # The least label similarity of near-duplicates.
MAX_BUCKET = 100  # Where more nodes than this share a band, each is compared only with the first.


def build(run: Run, settings: DistanceSettings) -> None:
    stop = new_stop()
    reading.keep_graph(run, settings)
    graph = _load_graph(run, settings)
    component = components(graph)
    _keep_nodes(run, graph, component, stop)
    _keep_path_sketches(run, settings, graph, component, stop)
    _pack_path_sketches(run, settings)
    vectors = _keep_link_sketches(run, settings, graph, stop)
    _keep_neighbourhoods(run, settings, graph, vectors, stop)
    if settings.resistance:
        _keep_points(run, settings, component, stop)


def _fetch(run: Run, step: str) -> list[NDArray[Any]]:
    return [column.to_numpy() for column in run.fetch(step).columns]


def _load_graph(run: Run, settings: DistanceSettings) -> Graph:
    sources, targets, *rest = _fetch(run, "_edges")
    lengths = rest[0] if settings.length else None
    return graph_of(run.size("_ids"), sources, targets, lengths, bool(settings.directed))


def _keep_nodes(run: Run, graph: Graph, component: Ints, stop: Stop) -> None:
    importance = run.compute("pagerank", lambda: pagerank(graph, stop), stop)
    known = {"degree": graph.degrees, "component_id": component + 1, "importance": importance}
    with run.udf(udfs.facts("covey_node_facts", known)):
        run.keep("build/nodes", name="_nodes")


def _keep_path_sketches(
    run: Run, settings: DistanceSettings, graph: Graph, component: Ints, stop: Stop
) -> None:
    sketches = run.compute(
        "hub labels",
        lambda: sketch(graph, component, settings.sketch_size, settings.seed, stop),
        stop,
    )
    run.state["sketch_size"] = sketches.size
    scratches = udfs.Scratches(graph)
    # The paths from a node to its hubs are found by searching backwards from each hub.
    with run.udf(udfs.path_sketch(sketches, graph.backward, scratches, stop)):
        run.keep("build/sketches", name="_sketches")
    if settings.directed:
        with run.udf(udfs.path_sketch(sketches, 0, scratches, stop)):
            run.keep("build/sketches", name="_sketches_in")
    if sketches.size is None:
        return
    _keep_coverage(run, sketches, component, scratches, stop)
    if settings.sketch_size is None:
        run.warn(
            "Exact distances would pass the budget for hub labels, so some answers are bounds: "
            "see is_exact and lower_bound. A large --sketch-size raises the budget."
        )


def _keep_coverage(
    run: Run, sketches: Sketches, component: Ints, scratches: udfs.Scratches, stop: Stop
) -> None:
    """What sketches that were cut short still hold, from which queries work out lower bounds."""
    graph = sketches.graph
    cuts, meets = sketches.cuts(), sketches.meets_first_hub(component)
    known = {
        "hub_rank": sketches.labels.ranks,
        "cut": cuts[graph.backward :],
        "cut_in": cuts[: graph.size],
        "reaches_first_hub": meets[graph.backward :],
        "first_hub_reaches": meets[: graph.size],
    }
    with (
        run.udf(udfs.facts("covey_sketch_facts", known)),
        run.udf(udfs.sketch_radius(sketches, scratches, stop)),
    ):
        run.keep("build/coverage", name="_coverage")


def _pack_path_sketches(run: Run, settings: DistanceSettings) -> None:
    """A second form of exact sketches with short distances, which answers many pairs faster."""
    run.state["digits"] = None
    if settings.length or run.state["sketch_size"] or run.size("_sketches") > MAX_PACKED_ENTRIES:
        return
    digits = run.one("build/farthest")["distance"].bit_length()
    if 0 < digits <= MAX_PACKED_DIGITS:
        run.state |= {"digits": digits, "blocks": run.step("build/hub_bits") // 64 + 1}
        run.keep("build/packed", name="_packed", sketches="_sketches")
        if settings.directed:
            run.keep("build/packed", name="_packed_in", sketches="_sketches_in")


def _keep_link_sketches(
    run: Run, settings: DistanceSettings, graph: Graph, stop: Stop
) -> links.Words:
    """Also keeps the near-duplicates. Returns each node's bit vector, for `--walk similar`."""
    if settings.link_label:
        nodes, labels = _fetch(run, "build/labels_from_words")
    else:
        nodes, labels = _fetch(run, "build/labels_from_nodes")
    sets = links.sets_of(graph.size, nodes, labels, settings.seed)
    vectors = links.bit_vectors(sets)
    run.state |= {"minhash_size": MINHASH_SIZE, "near_duplicate": NEAR_DUPLICATE}
    with run.udf(udfs.link_sketch(sets, vectors, MINHASH_SIZE)):
        run.keep("build/link_sketches", name="_link_sketches")
    _keep_near_duplicates(run, sets, settings.seed, stop)
    return vectors


def _keep_near_duplicates(run: Run, sets: links.Sets, seed: int, stop: Stop) -> None:
    with run.udf(udfs.link_bands(sets, seed, stop)):
        run.step("build/bands")
    run.step("build/buckets")
    run.forget("bands")
    run.keep("build/near_duplicates", max_bucket=MAX_BUCKET)
    if crowded := run.one("build/crowded_nodes", max_bucket=MAX_BUCKET)["nodes"]:
        run.note(
            f"{counted(crowded, 'node')} are in groups of over {MAX_BUCKET} with like links; "
            "near_duplicates pairs them with the group's first node, not with each other."
        )


def _keep_neighbourhoods(
    run: Run, settings: DistanceSettings, graph: Graph, vectors: links.Words, stop: Stop
) -> None:
    odds = np.empty(0)
    if settings.walk == "similar":
        odds = run.compute("odds", lambda: links.similarity_odds(graph, vectors, stop), stop)
    scratches = udfs.Scratches(graph)
    walks = partial(udfs.neighbourhood, graph, odds, settings, scratches, run.threads, stop)
    with run.udf(walks(shift=0)):
        run.keep("build/neighbours", name="_neighbours")
    if settings.directed:
        with run.udf(walks(shift=graph.backward)):
            run.keep("build/neighbours", name="_neighbours_in")
    if settings.node_label:
        run.keep("build/neighbourhood_labels", name="_neighbourhood_labels")


def _keep_points(run: Run, settings: DistanceSettings, component: Ints, stop: Stop) -> None:
    """Places each node so that the squared distance between two is their resistance."""
    if settings.length:
        sources, targets, conductances = _fetch(run, "build/conductances_from_lengths")
    else:
        sources, targets, conductances = _fetch(run, "build/unit_conductances")
    threads = run.threads
    try:
        embedding = run.compute(
            "embedding",
            lambda: resistance.embed(
                component, sources, targets, conductances, settings.seed, threads, stop
            ),
            stop,
        )
    except ArithmeticError:
        raise CoveyError(
            f'The lengths in "{settings.length}" span too many orders of magnitude to solve for '
            "resistance. Clamp the extreme ones in a SELECT, or leave out --resistance."
            if settings.length
            else "The solver did not converge on this graph. Leave out --resistance."
        ) from None
    ends = np.concatenate([sources, targets])
    strengths = np.bincount(ends, np.tile(conductances, 2), len(component)).astype(np.float64)
    known = {
        "remoteness": resistance.remoteness(embedding, component, strengths),
        "conductance": np.bincount(component, strengths)[component] / 2,
        "is_exact": embedding.is_exact,
    }
    with run.udf(udfs.facts("covey_point_facts", known)), run.udf(udfs.point(embedding)):
        run.keep("build/points", name="_points")
