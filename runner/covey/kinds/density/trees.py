"""`covey trees`: proves that a community reaches level k, by k spanning trees sharing no edge."""

from numbers import Integral

import duckdb

from covey.catalog.records import Model
from covey.engines.duckdb import DuckDBEngine
from covey.errors import CoveyError, counted
from covey.templates import render

MAX_TREE_EDGES = 200_000  # In all the trees together. At worst, time grows as the square of this.


def trees(
    connection: duckdb.DuckDBPyConnection, model: Model, community_id: int
) -> duckdb.DuckDBPyRelation:
    """Rows of (tree, source, target). An edge is in at most as many trees as it weighs."""
    from covey.kinds.density.udfs import trees_udf

    if model.kind != "density":
        raise CoveyError(f"{model.name} is a {model.kind} model, and only density has trees.")
    if not isinstance(community_id, Integral) or isinstance(community_id, bool):
        raise CoveyError(f"A community's ID is a whole number, not {community_id!r}.")
    engine = DuckDBEngine(connection)
    found = engine.rows(
        render("density/trees/community", model=model.name, community_id=int(community_id))
    )
    if not found:
        raise CoveyError(
            f"{model.name} has no community {community_id}. {model.name}.communities lists them."
        )
    count, size = found[0]["max_level"], found[0]["size"]
    if count * (size - 1) > MAX_TREE_EDGES:
        raise CoveyError(
            f"Community {community_id} has {counted(count, 'tree')} on {size:,} nodes: "
            f"{count * (size - 1):,} rows, and the limit is {MAX_TREE_EDGES:,}. Choose a smaller "
            "community, or build the model with a lower --scale or --max-level."
        )
    with engine.udf(trees_udf()):
        rows = engine.arrow(render("density/trees/trees", model=model.name, community=found[0]))
    return connection.from_arrow(rows)
