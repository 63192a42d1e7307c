"""The kernels as Arrow UDFs. Each takes a batch of node numbers.

A `shift` chooses a direction: it is added to a node to give its slot, as `Graph` explains.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from covey.engines import Udf
from covey.kernels.distances import links
from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.distances.hops import Scratch, new_scratch
from covey.kernels.distances.neighbourhoods import breadth_first, most_visited
from covey.kernels.distances.resistance import Embedding
from covey.kernels.distances.sketches import Sketches
from covey.kernels.runtime import Floats, Stop, spread
from covey.kinds.distances.settings import DistanceSettings

_TYPES = {"b": "BOOLEAN", "i": "BIGINT", "u": "BIGINT", "f": "DOUBLE"}


class Scratches:
    """Lends out working arrays, which are as long as the graph and too slow to make per batch."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._idle: list[Scratch] = []

    @contextmanager
    def borrow(self) -> Iterator[Scratch]:
        try:
            scratch = self._idle.pop()
        except IndexError:
            scratch = new_scratch(self._graph)
        yield scratch
        self._idle.append(scratch)


def facts(name: str, columns: Mapping[str, NDArray[Any]]) -> Udf:
    """Looks up values that are already known for every node."""
    fields = ", ".join(f"{key} {_TYPES[values.dtype.kind]}" for key, values in columns.items())
    return _udf(
        name,
        f"STRUCT({fields})",
        lambda nodes: _struct({key: values[nodes] for key, values in columns.items()}),
    )


def path_sketch(sketches: Sketches, shift: int, scratches: Scratches, stop: Stop) -> Udf:
    def entries(nodes: Nodes) -> pa.Array:
        with scratches.borrow() as scratch:
            found = sketches.entries(nodes + np.uint32(shift), scratch.ahead, stop)
        ends, hubs, distances, vias, previous = found
        values = _struct({"hub": hubs, "distance": distances, "via": vias, "previous": previous})
        return pa.ListArray.from_arrays(ends, values[: ends[-1]])

    returns = "STRUCT(hub INTEGER, distance DOUBLE, via INTEGER, previous INTEGER)[]"
    return _udf("covey_path_sketch", returns, entries, stop)


def sketch_radius(sketches: Sketches, scratches: Scratches, stop: Stop) -> Udf:
    shift = np.uint32(sketches.graph.backward)

    def radii(nodes: Nodes) -> pa.Array:
        with scratches.borrow() as scratch:
            inward = sketches.balls(nodes, scratch.ahead, stop).radii
            outward = sketches.balls(nodes + shift, scratch.ahead, stop).radii if shift else inward
        return _struct({"radius": outward, "radius_in": inward})

    return _udf("covey_sketch_radius", "STRUCT(radius DOUBLE, radius_in DOUBLE)", radii, stop)


def link_sketch(sets: links.Sets, vectors: links.Words, size: int) -> Udf:
    def sketch(nodes: Nodes) -> pa.Array:
        starts = sets.starts[nodes]
        counts = np.minimum(sets.starts[nodes + 1] - starts, size)
        words = vectors[nodes].astype("<u8", copy=False)
        width = pa.binary(links.BITS // 8)
        bits = pa.Array.from_buffers(width, len(nodes), [None, pa.py_buffer(words)])
        minhash = _slices(sets.hashes.view(np.int32), starts, counts)
        return _struct({"bits": bits.cast(pa.binary()), "minhash": minhash})

    return _udf("covey_link_sketch", "STRUCT(bits BLOB, minhash INTEGER[])", sketch)


def link_bands(sets: links.Sets, seed: int, stop: Stop) -> Udf:
    def keys(nodes: Nodes) -> pa.Array:
        found = links.bands(sets, nodes, seed, stop)
        return _lists(np.full(len(nodes), links.BANDS), pa.array(found.ravel()))

    return _udf("covey_link_bands", "BIGINT[]", keys, stop)


def neighbourhood(
    graph: Graph,
    odds: Floats,
    settings: DistanceSettings,
    scratches: Scratches,
    threads: int,
    stop: Stop,
    *,
    shift: int,
) -> Udf:
    size = settings.neighbours

    def batch(roots: Nodes) -> pa.Array:
        with scratches.borrow() as scratch:
            if settings.walk == "bfs":
                found = breadth_first(graph, roots, size, scratch, stop)
            else:
                found = most_visited(graph, odds, roots, size, settings.seed, scratch, stop)
        held = np.arange(size) < found.counts[:, None]
        columns = {
            "neighbour": found.slots[held] - np.uint32(shift),
            "hops": found.hops[held],
            "visits": found.visits[held],
        }
        return _lists(found.counts, _struct({k: v.view(np.int32) for k, v in columns.items()}))

    def whole(nodes: Nodes) -> pa.Array:
        batches = np.array_split(nodes + np.uint32(shift), threads)
        return pa.concat_arrays(spread(batch, batches, threads))

    returns = "STRUCT(neighbour INTEGER, hops INTEGER, visits INTEGER)[]"
    return _udf("covey_neighbourhood", returns, whole, stop)


def point(embedding: Embedding) -> Udf:
    starts, widths, values, _ = embedding
    return _udf(
        "covey_point", "DOUBLE[]", lambda nodes: _slices(values, starts[nodes], widths[nodes])
    )


def _udf(
    name: str, returns: str, function: Callable[[Nodes], pa.Array], stop: Stop | None = None
) -> Udf:
    def call(nodes: pa.Array) -> pa.Array:
        return function(nodes.to_numpy().astype(np.uint32))

    return Udf(name, call, ("INTEGER",), returns, stop)


def _struct(columns: Mapping[str, Any]) -> pa.Array:
    return pa.StructArray.from_arrays(list(columns.values()), names=list(columns))


def _lists(counts: NDArray[Any], values: pa.Array) -> pa.Array:
    ends = np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])
    return pa.ListArray.from_arrays(ends.astype(np.int32), values)


def _slices(values: NDArray[Any], starts: NDArray[Any], counts: NDArray[Any]) -> pa.Array:
    """A list for each start, of the next so many values."""
    counts = counts.astype(np.int64)
    positions = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    return _lists(counts, pa.array(values[positions]))
