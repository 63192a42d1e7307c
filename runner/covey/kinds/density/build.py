"""A build of density: the tree of a network's nested communities.

A set of nodes is dense enough for level k if, however it is cut into p parts, the weight between
the parts is more than k(p - 1). The largest such sets are the communities of level k. Take
`fixtures/density/five_nodes.csv`:

    edge  weight   1. The weights are whole already, and no pair is repeated.
    a-b   2        2. There is one connected component, so one batch for the kernel.
    a-c   3        3. The kernel gives each edge its deepest community. The weakest cut of {a, b, c}
    b-c   2           is into three, and 7 > 3 * 2, so it lasts to level 3. {d, e} lasts to level 1,
    b-d   1           and the whole graph only to level 0.
    d-e   2        4. SQL numbers them: 1 is the whole graph, 2 is {a, b, c} and 3 is {d, e}.

Step 1 is in `weights.py`, and step 3 in `kernels/density/`. `groups.py` adds `--groups`.
"""

from covey.errors import CoveyError
from covey.kinds.density import groups
from covey.kinds.density.settings import DensitySettings
from covey.kinds.density.weights import MAX_TOTAL_WEIGHT, scale_weights
from covey.runtime import ids
from covey.runtime.components import label_components
from covey.runtime.run import Run

MAX_NODES = 10**9  # The kernels number nodes and communities together, in 32 bits.
MAX_COMPONENT_EDGES = 10**8  # The kernel holds a whole component in memory.
BATCH_EDGES = 250_000  # Small components share a call of the UDF, up to about this size.


def build(run: Run, settings: DensitySettings) -> None:
    assert settings.pair
    run.state["integer_ids"] = ids.are_integers(run, settings.pair)
    scale_weights(run, settings)
    _find_pairs(run, settings)
    _batch_components(run)
    if settings.groups:
        groups.reweight(run)
    _place_edges(run, settings)
    _keep_tree(run, settings)
    if settings.groups:
        groups.keep_groups(run)


def _find_pairs(run: Run, settings: DensitySettings) -> None:
    nodes = run.step("build/ids")
    if nodes > MAX_NODES:
        raise CoveyError(
            f"{run.columns.source} has {nodes:,} nodes, and density takes up to {MAX_NODES:,}. "
            "Use a SELECT of a part of it as the source."
        )
    ids.warn_of_placeholders(run, "ids")
    # A file that lists a-b and b-a may mean one edge, whose weight the default would double.
    may_double = settings.sums_repeats and settings.repeats is None
    if not run.step("build/pairs", checks_directions=may_double):
        run.warn("No row joins two different IDs with a weight above 0, so there is no community.")
    elif may_double and not run.one("build/one_way_pairs")["pairs"]:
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
    from covey.kinds.density.udfs import communities_udf  # Numba is slow to import.

    # Spark spreads the batches over its own workers.
    threads = run.threads if run.engine.dialect == "duckdb" else 1
    max_level = MAX_TOTAL_WEIGHT if settings.max_level is None else settings.max_level
    with run.udf(communities_udf(threads)):
        run.step("build/placed", max_level=min(max_level, MAX_TOTAL_WEIGHT))
    run.forget("pairs", "labels", "batches")


def _keep_tree(run: Run, settings: DensitySettings) -> None:
    run.step("build/tree")
    run.step("build/tree_edges", inline=True)
    run.step("build/deepest", inline=not settings.groups)
    run.keep("build/edges")
    run.keep("build/nodes")
    run.keep("build/communities")
