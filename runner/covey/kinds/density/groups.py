"""`--groups`: one flat partition, picked from the exact tree of a reweighted graph.

A social network's plain tree is one core that sheds nodes, because the ties between groups hold it
together. So edges are first weighed by how much their ends' neighbourhoods overlap. Take the
triangles abc and def, and the edges c-d and a-g:

    1. Reweight. e-f gets 28, but c-d only 1: c and d have no neighbour in common.
    2. Build the tree, as without the flag.
    3. Choose the cores: the communities whose weight is most surprising, here {a, b, c, g} and
       {d, e, f}.
    4. Each other node, if there is one, joins the group to which it has the most new weight.
    5. By the given weights, nodes outside the cores move to better groups, and a group that is only
       a piece of another is merged into it. That mends large, sparse groups, which have few
       triangles and so many small cores.
    6. Number the groups, keeping the IDs of the last build.

Steps 4 and 5 keep rewriting `grouped`: each node's core, and whether the node is in it.
"""

import duckdb

from covey.runtime.components import label_components
from covey.runtime.run import Run
from covey.templates import Sql

# The median edge's new weight. The finer the weights, the longer the tree of an evenly dense graph
# takes, so a large graph gets coarser ones, and one whose edges mostly tie gets the coarsest.
FINE, COARSE, COARSEST = 8, 2, 1
LARGE_EDGES = 100_000
LEAST_UNIT = 1e-9  # An affinity is at most 1, so the new weights can be added up.
# Nodes further than this from every core join in connected parts, so a long chain takes no longer.
JOINING_ROUNDS = 4
# Nodes all move at once, so a few may swap for ever. More rounds than this gain next to nothing.
MOVING_ROUNDS = 5


def reweight(run: Run) -> None:
    """Gives `pairs` their new weights, and leaves the old ones in `given_pairs`."""
    from covey.kinds.density.udfs import cosines_udf  # Numba is slow to import.

    with run.udf(cosines_udf()):
        run.step("groups/cosines")
    run.step("groups/affinities")
    run.step("groups/reweighted", unit=_unit_of_weight(run))
    run.forget("cosines", "affinities")
    run.alias("given_pairs", of="pairs")
    run.alias("pairs", of="reweighted")


def _unit_of_weight(run: Run) -> float:
    if not (edge_count := run.size("affinities")):
        return 1
    median, weight = run.one("groups/median", edge_count=edge_count), FINE
    if edge_count > LARGE_EDGES:
        weight = COARSEST if median["edges"] > edge_count / 2 else COARSE
    return float(max(median["affinity"] / weight, LEAST_UNIT))


def keep_groups(run: Run) -> None:
    from covey.kinds.density.udfs import cores_udf  # Numba is slow to import.

    run.step("groups/surprises")
    with run.udf(cores_udf()):
        run.step("groups/cores", name="grouped")
    _join_cores(run)
    _move_and_merge(run)
    _number(run)


def _join_cores(run: Run) -> None:
    for number in run.rounds():
        if run.size("grouped") == run.size("deepest") or number > JOINING_ROUNDS:
            break
        run.step("groups/joined", name="grouped")
    if run.size("grouped") < run.size("deepest"):
        run.step("groups/stray_pairs")
        label_components(run, "stray_pairs")
        run.step("groups/strays_joined", name="grouped")


def _move_and_merge(run: Run) -> None:
    run.step("groups/degrees")
    run.step("groups/volumes")
    for number in run.rounds():
        if moves := run.step("groups/moves"):
            run.step("groups/moved", name="grouped")
            run.step("groups/volumes")
        if number == MOVING_ROUNDS:
            break
        run.step("groups/group_pairs")
        if run.step("groups/merges"):
            run.step("groups/merged", name="grouped")
            run.step("groups/volumes")
        elif not moves:
            break


def _number(run: Run) -> None:
    before = run.previous or {}
    last_id = before.get("last_group_id", 0)
    run.step("groups/labelled")
    if last_id and _has_stored_groups(run):
        is_respelled = any(before[key] != run.state[key] for key in ("integer_ids", "id_rules"))
        inherited = run.step("groups/inherited", is_respelled=is_respelled)
    else:
        inherited = run.step("groups/none_inherited", name="inherited")
    groups = run.step("groups/numbered", last_id=last_id)
    run.state["last_group_id"] = last_id + groups - inherited
    run.keep("groups/groups")


def _has_stored_groups(run: Run) -> bool:
    """False where someone has dropped the table."""
    try:
        run.engine.describe(Sql(f"select * from {run.ref('groups')}"))
    except duckdb.CatalogException:
        run.warn(f"{run.model}.groups was dropped, so the groups have new IDs.")
        return False
    return True
