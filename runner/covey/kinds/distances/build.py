"""The order of a distances model's steps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from covey.errors import CoveyError, counted
from covey.kernels.distances import links, resistance
from covey.kernels.distances.graph import Graph, components, graph_of, pagerank
from covey.kernels.distances.sketches import sketch
from covey.kernels.runtime import Ints, Stop, new_stop
from covey.kinds.distances import reading, udfs
from covey.kinds.distances.settings import DistanceSettings
from covey.runtime.run import Run

MAX_PACKED_DIGITS = 5  # Binary digits of a distance. Longer ones mean few hubs a block.
MAX_PACKED_ENTRIES = 10_000_000  # A query unpacks them all, however few its pairs.
MINHASH_SIZE = 128
NEAR_DUPLICATE = 0.8  # The least label similarity of near-duplicates.
MAX_BUCKET = 100  # Of nodes with a band in common. Those of a larger one pair only with its first.


def build(run: Run, settings: DistanceSettings) -> None:
    stop = new_stop()
    reading.keep_graph(run, settings)
    graph = _graph(run, settings)
    component = components(graph)
    _nodes(run, graph, component, stop)
    _path_sketches(run, settings, graph, component, stop)
    _packed_sketches(run, settings)
    vectors = _link_sketches(run, settings, graph, stop)
    _neighbourhoods(run, settings, graph, vectors, stop)
    if settings.resistance:
        _resistance(run, settings, component, stop)


def _fetch(run: Run, step: str) -> list[NDArray[Any]]:
    return [column.to_numpy() for column in run.fetch(step).columns]


def _graph(run: Run, settings: DistanceSettings) -> Graph:
    sources, targets, *rest = _fetch(run, "_edges")
    lengths = rest[0] if settings.length else None
    return graph_of(run.size("_ids"), sources, targets, lengths, bool(settings.directed))


def _nodes(run: Run, graph: Graph, component: Ints, stop: Stop) -> None:
    importance = run.compute("pagerank", lambda: pagerank(graph, stop), stop)
    known = {"degree": graph.degrees, "component_id": component + 1, "importance": importance}
    with run.udf(udfs.facts("covey_node_facts", known)):
        run.keep("build/nodes", name="_nodes")


def _path_sketches(
    run: Run, settings: DistanceSettings, graph: Graph, component: Ints, stop: Stop
) -> None:
    sketches = run.compute(
        "hub labels",
        lambda: sketch(graph, component, settings.sketch_size, settings.seed, stop),
        stop,
    )
    run.state["sketch_size"] = sketches.size
    scratches, back = udfs.Scratches(graph), graph.slots - graph.size
    for name, shift in {"_sketches": back, **({"_sketches_in": 0} if back else {})}.items():
        with run.udf(udfs.path_sketch(sketches, shift, scratches, stop)):
            run.keep("build/sketches", name=name)
    if sketches.size is None:
        return
    cuts, meets = sketches.cuts(), sketches.meets_first_hub(component)
    known = {
        "hub_rank": sketches.labels.ranks,
        "cut": cuts[back:],
        "cut_in": cuts[: graph.size],
        "reaches_first_hub": meets[back:],
        "first_hub_reaches": meets[: graph.size],
    }
    with (
        run.udf(udfs.facts("covey_sketch_facts", known)),
        run.udf(udfs.sketch_radius(sketches, scratches, stop)),
    ):
        run.keep("build/coverage", name="_coverage")
    if settings.sketch_size is None:
        run.warn(
            "Exact distances would pass the budget for hub labels, so some answers are bounds: "
            "see is_exact and lower_bound. A large --sketch-size raises the budget."
        )


def _packed_sketches(run: Run, settings: DistanceSettings) -> None:
    """A second form of exact sketches with short distances, which answers many pairs faster."""
    run.state["digits"] = None
    if settings.length or run.state["sketch_size"] or run.size("_sketches") > MAX_PACKED_ENTRIES:
        return
    digits = run.one("build/farthest")["distance"].bit_length()
    if 0 < digits <= MAX_PACKED_DIGITS:
        run.state |= {"digits": digits, "blocks": run.step("build/hub_bits") // 64 + 1}
        for side in ("", "_in") if settings.directed else ("",):
            run.keep("build/packed", name=f"_packed{side}", sketches=f"_sketches{side}")


def _link_sketches(run: Run, settings: DistanceSettings, graph: Graph, stop: Stop) -> links.Words:
    nodes, labels = _fetch(run, "build/link_labels")
    sets = links.sets_of(graph.size, nodes, labels, settings.seed)
    vectors = links.bit_vectors(sets)
    run.state |= {"minhash_size": MINHASH_SIZE, "near_duplicate": NEAR_DUPLICATE}
    with run.udf(udfs.link_sketch(sets, vectors, MINHASH_SIZE)):
        run.keep("build/link_sketches", name="_link_sketches")
    with run.udf(udfs.link_bands(sets, settings.seed, stop)):
        run.step("build/bands")
    run.step("build/buckets")
    run.forget("bands")
    run.keep("build/near_duplicates", max_bucket=MAX_BUCKET)
    if crowded := run.one("build/crowded", max_bucket=MAX_BUCKET)["nodes"]:
        run.note(
            f"{counted(crowded, 'node')} are in groups of over {MAX_BUCKET} with like links; "
            "near_duplicates pairs them with the group's first node, not with each other."
        )
    return vectors


def _neighbourhoods(
    run: Run, settings: DistanceSettings, graph: Graph, vectors: links.Words, stop: Stop
) -> None:
    odds = np.empty(0)
    if settings.walk == "similar":
        odds = run.compute("odds", lambda: links.similarity_odds(graph, vectors, stop), stop)
    scratches, back = udfs.Scratches(graph), graph.slots - graph.size
    for name, shift in {"_neighbours": 0, **({"_neighbours_in": back} if back else {})}.items():
        with run.udf(
            udfs.neighbourhood(graph, odds, shift, settings, scratches, run.threads, stop)
        ):
            run.keep("build/neighbours", name=name)
    if settings.node_label:
        run.keep("build/neighbourhood_sketches", name="_neighbourhood_labels")


def _resistance(run: Run, settings: DistanceSettings, component: Ints, stop: Stop) -> None:
    sources, targets, conductances = _fetch(run, "build/conductances")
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
