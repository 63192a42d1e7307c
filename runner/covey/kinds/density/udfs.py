"""The density kernels as SQL functions.

Each takes its whole graph or tree as one list, so it can run on a Spark worker too.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from covey.engines import Udf
from covey.kernels.density.cores import choose_cores
from covey.kernels.density.graph import Nodes
from covey.kernels.density.hierarchy import hierarchy
from covey.kernels.density.overlap import cosines
from covey.kernels.runtime import Floats, Ints, Stop, new_stop

_EDGE = "low INTEGER, high INTEGER, weight BIGINT"
_PLACE = "community INTEGER, parent INTEGER, descendants INTEGER, level BIGINT"
_PARAMETERS = (f"STRUCT({_EDGE})[]", "BIGINT")

Columns = dict[str, NDArray[Any]]


def communities_udf(threads: int) -> Udf:
    """`covey_communities(edges, max_level)`: whole components' edges, each with its community."""
    stop = new_stop()
    function = partial(_each_row, partial(_place, threads=threads, stop=stop))
    return Udf("covey_communities", function, _PARAMETERS, f"STRUCT({_EDGE}, {_PLACE})[]", stop)


def cosines_udf() -> Udf:
    """`covey_cosines(edges)`: whole components' edges, each with its overlap in billionths."""
    stop = new_stop()
    function = partial(_each_row, partial(_cosines, stop=stop))
    returns = "STRUCT(low INTEGER, high INTEGER, cosine INTEGER)[]"
    return Udf("covey_cosines", function, _PARAMETERS[:1], returns, stop)


def cores_udf() -> Udf:
    """`covey_cores(communities)`: those of some whole components that lie in a core, with it."""
    given = "STRUCT(community_id BIGINT, descendants BIGINT, surprise DOUBLE)[]"
    returns = "STRUCT(community_id BIGINT, core BIGINT)[]"
    return Udf("covey_cores", partial(_each_row, _cores), (given,), returns, new_stop())


def trees_udf() -> Udf:
    """`covey_trees(edges, k)`: k edge-disjoint spanning trees of a graph that has them."""
    stop = new_stop()
    function = partial(_each_row, partial(_trees, stop=stop))
    returns = "STRUCT(tree INTEGER, low INTEGER, high INTEGER)[]"
    return Udf("covey_trees", function, _PARAMETERS, returns, stop)


def _each_row(work: Callable[..., Columns], lists: pa.Array, *numbers: pa.Array) -> pa.Array:
    """Calls `work` on each row's fields and numbers. Returns its columns as lists of structs."""
    answers = []
    for structs, *own in zip(lists, *(column.to_pylist() for column in numbers), strict=True):
        # Read-only arrays would have the kernels compiled a second time.
        fields = (np.require(f.to_numpy(), requirements="W") for f in structs.values.flatten())
        columns = work(*fields, *own)
        answers.append(pa.StructArray.from_arrays(list(columns.values()), names=list(columns)))
    ends = np.cumsum([0, *map(len, answers)], dtype=np.int32)
    joined = answers[0] if len(answers) == 1 else pa.concat_arrays(answers)
    return pa.ListArray.from_arrays(ends, joined)


def _place(
    low: Nodes, high: Nodes, weights: Ints, max_level: int, *, threads: int, stop: Stop
) -> Columns:
    tree = hierarchy(*_renumbered(low, high), weights, max_level, threads, stop)
    found = tree.edge_communities
    return {
        "low": low,
        "high": high,
        "weight": weights,
        "community": found,
        "parent": tree.parents[found],
        "descendants": tree.lasts[found] - found,
        "level": tree.max_levels[found],
    }


def _renumbered(low: Nodes, high: Nodes) -> tuple[Nodes, Nodes]:
    """The same edges on the nodes 0, 1, ..., which keep their order."""
    span = int(high.max()) + 1
    if span > 16 * len(low):  # Few nodes with high numbers: a sort is cheaper than a table.
        numbers = np.unique(np.concatenate([low, high]), return_inverse=True)[1].astype(np.int32)
        return numbers[: len(low)], numbers[len(low) :]
    present = np.zeros(span, np.int32)
    present[low] = present[high] = 1
    numbers = np.cumsum(present, dtype=np.int32) - 1
    return numbers[low], numbers[high]


def _cosines(low: Nodes, high: Nodes, weights: Ints, *, stop: Stop) -> Columns:
    found = cosines(*_renumbered(low, high), weights, stop)
    return {"low": low, "high": high, "cosine": np.rint(found * 1e9).astype(np.int32)}


def _cores(ids: Ints, descendants: Ints, surprises: Floats) -> Columns:
    order = np.argsort(ids)
    ids, cores = ids[order], choose_cores(descendants[order], surprises[order])
    return {"community_id": ids[cores >= 0], "core": ids[cores[cores >= 0]]}


def _trees(low: Nodes, high: Nodes, weights: Ints, count: int, *, stop: Stop) -> Columns:
    from covey.kernels.density.forests import NONE, pack

    if count == 0:
        return {"tree": low[:0], "low": low[:0], "high": high[:0]}
    order = np.lexsort((high, low))  # The trees would otherwise depend on the rows' order.
    low, high = low[order], high[order]
    edges = pack(low, high, weights[order], count, stop, until_spanning=True).edges
    trees, nodes = np.nonzero(edges != NONE)
    used = edges[trees, nodes]
    return {"tree": trees.astype(np.int32) + 1, "low": low[used], "high": high[used]}
