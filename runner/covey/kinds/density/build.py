"""The steps of a density model."""

from covey.errors import CoveyError
from covey.kinds.density.settings import DensitySettings
from covey.kinds.density.weights import MAX_TOTAL_WEIGHT, scale_weights
from covey.runtime import ids
from covey.runtime.components import label_components
from covey.runtime.run import Run

MAX_NODES = 10**9  # The kernels number nodes and communities together, in 32 bits.
MAX_COMPONENT_EDGES = 10**8  # A component is one value in memory.
BATCH_EDGES = 250_000  # Small components share a call of the UDF, up to about this size.


def build(run: Run, settings: DensitySettings) -> None:
    assert settings.pair
    run.state["integer_ids"] = ids.are_integers(run, settings.pair)
    scale_weights(run, settings)
    _find_pairs(run, settings)
    _batch_components(run)
    _place_edges(run, settings)
    run.step("build/tree")
    run.step("build/tree_edges", inline=True)
    run.keep("build/edges")
    run.keep("build/nodes")
    run.keep("build/communities")


def _find_pairs(run: Run, settings: DensitySettings) -> None:
    nodes = run.step("build/ids")
    if nodes > MAX_NODES:
        raise CoveyError(
            f"{run.columns.source} has {nodes:,} nodes, and density takes up to {MAX_NODES:,}. "
            "Use a SELECT of a part of it as the source."
        )
    ids.warn_of_placeholders(run, "ids")
    may_double = settings.sums_repeats and settings.repeats is None
    if not run.step("build/pairs", checks_directions=may_double):
        run.warn("No row joins two different IDs with a weight above 0, so there is no community.")
    elif may_double and not run.one("build/one_way")["pairs"]:
        run.warn(
            "Every edge is listed in both directions, and the two weights were added. "
            "If they are one edge written twice, give --repeats max."
        )


def _batch_components(run: Run) -> None:
    label_components(run, "pairs")
    run.step("build/batches", batch_edges=BATCH_EDGES)
    edges = run.one("build/largest_component")["edges"]
    if edges > MAX_COMPONENT_EDGES:
        raise CoveyError(
            f"{run.columns.source} has a connected component of {edges:,} edges, and density takes "
            f"up to {MAX_COMPONENT_EDGES:,}. Use a SELECT of its heavier edges as the source."
        )


def _place_edges(run: Run, settings: DensitySettings) -> None:
    from covey.kinds.density.udfs import communities_udf

    # Another engine spreads the batches over its own workers.
    threads = run.threads if run.engine.dialect == "duckdb" else 1
    max_level = MAX_TOTAL_WEIGHT if settings.max_level is None else settings.max_level
    with run.udf(communities_udf(threads)):
        run.step("build/placed", max_level=min(max_level, MAX_TOTAL_WEIGHT))
    run.forget("pairs", "labels", "batches")
