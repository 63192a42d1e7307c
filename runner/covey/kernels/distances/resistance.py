"""Places nodes so that the squared distance between two is their effective resistance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from covey.kernels.distances.chance import draw, draws
from covey.kernels.distances.elimination import Circuit, factorise
from covey.kernels.distances.graph import Nodes
from covey.kernels.distances.laplacian import solve
from covey.kernels.runtime import Floats, Ints, Stop, kernel, spread, stopped

# A large component is placed in this many random dimensions. A resistance then has a relative error
# with a standard deviation of sqrt(2 / DIMENSIONS).
DIMENSIONS = 256
EXACT_NODES = 1024  # The largest component that may be placed exactly.
EXACT_VALUES = 16_000_000  # The most coordinates in all, of exact components over DIMENSIONS.
_COLUMNS = 32  # This many dimensions are solved at once.


class Embedding(NamedTuple):
    """Node v is at `values[starts[v]:starts[v] + widths[v]]`."""

    starts: Ints
    widths: Ints
    values: Floats
    is_exact: NDArray[np.bool_]


def embed(
    component: Ints,
    sources: Nodes,
    targets: Nodes,
    conductances: Floats,
    seed: int,
    threads: int,
    stop: Stop,
) -> Embedding:
    """Small components exactly, in as many dimensions as they have nodes; others by projection."""
    sizes = np.bincount(component)
    by_size = np.argsort(sizes, kind="stable")
    cost = np.cumsum(np.where(sizes > DIMENSIONS, sizes**2, 0)[by_size])
    exact = np.empty(len(sizes), np.bool_)
    exact[by_size] = (sizes[by_size] <= EXACT_NODES) & (cost <= EXACT_VALUES)
    is_exact = exact[component]

    # Projected nodes come first, and then the rest by component; each from the lowest degree up.
    degrees = np.bincount(np.concatenate([sources, targets]), minlength=len(component))
    order = np.lexsort((draws(seed, len(component)), degrees, is_exact * (component + 1)))
    places = np.argsort(order).astype(np.uint32)
    widths = np.where(is_exact, sizes[component], DIMENSIONS)
    starts = (np.cumsum(widths[order]) - widths[order])[places]
    values = np.zeros(widths.sum())
    lows = np.minimum(places[sources], places[targets])
    highs = np.maximum(places[sources], places[targets])
    edges = np.lexsort((highs, lows))
    lows, highs, conductances = lows[edges], highs[edges], conductances[edges]

    projected = len(component) - int(is_exact.sum())
    split = np.searchsorted(lows, projected)
    if projected:
        circuit = Circuit(projected, lows[:split], highs[:split], conductances[:split])
        points = values[: projected * DIMENSIONS].reshape(projected, DIMENSIONS)
        _project(circuit, points, seed, threads, stop)
    if exact.any():
        circuit = Circuit(projected, lows[split:], highs[split:], conductances[split:])
        _place_exactly(circuit, sizes[exact], values[projected * DIMENSIONS :], stop)
    return Embedding(starts, widths, values, is_exact)


def _project(circuit: Circuit, points: Floats, seed: int, threads: int, stop: Stop) -> None:
    """Each dimension is the voltage that a random current along every edge sets up."""
    factor = factorise(circuit, seed, stop)
    streams = draws(seed + 1, DIMENSIONS)

    def fill(first: int) -> None:
        if stop[0]:
            return
        currents = np.zeros((circuit.size, _COLUMNS))
        _random_currents(circuit, streams[first], currents)
        voltages = solve(circuit, factor, currents, stop)
        points[:, first : first + _COLUMNS] = voltages / np.sqrt(DIMENSIONS)

    spread(fill, range(0, DIMENSIONS, _COLUMNS), threads)


@kernel
def _random_currents(circuit: Circuit, stream: np.uint64, currents: Floats) -> None:
    for edge in range(len(circuit.lows)):
        signs, size = draw(stream, edge), np.sqrt(circuit.conductances[edge])
        for column in range(_COLUMNS):
            flow = size if (signs >> np.uint64(column)) & np.uint64(1) else -size
            currents[circuit.lows[edge], column] += flow
            currents[circuit.highs[edge], column] -= flow


@kernel
def _place_exactly(circuit: Circuit, sizes: Ints, values: Floats, stop: Stop) -> None:
    """Gives each component a square of `values`. Their nodes follow on from `circuit.size`."""
    first, start, edge = circuit.size, 0, 0
    for size in sizes:
        if stopped(stop):
            return
        square = values[start : start + size * size].reshape(size, size)
        while edge < len(circuit.lows) and circuit.lows[edge] < first + size:
            low, high = circuit.lows[edge] - first, circuit.highs[edge] - first
            square[low, high] += circuit.conductances[edge]
            edge += 1
        _eliminate_square(square)
        first, start = first + size, start + size * size


@kernel
def _eliminate_square(square: Floats) -> None:
    """Turns an upper triangle of conductances into a row of coordinates for each node.

    A node lies at the weighted mean of those it was joined to when it went, and one over the root
    of its conductance along an axis of its own. Nothing is subtracted, so no digits are lost.
    """
    size = len(square)
    for node in range(size - 1):
        row, total = square[node], 0.0
        for other in range(node + 1, size):
            total += row[other]
        for other in range(node + 1, size):
            if row[other]:
                _add(square[other, other + 1 :], row[other] / total, row[other + 1 :])
        row[node] = total
    for node in range(size - 2, -1, -1):
        row = square[node]
        row[size - 1] = 0.0  # The last node is the origin.
        for other in range(size - 2, node, -1):  # Backwards, so each share is read in time.
            if row[other]:
                share, row[other] = row[other] / row[node], 0.0
                _add(row[other:], share, square[other, other:])
        row[node] = 1 / np.sqrt(row[node])


@kernel
def _add(target: Floats, factor: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


def remoteness(embedding: Embedding, component: Ints, strengths: Floats) -> Floats:
    """Each node's squared distance from its component's centre, where a walk is on average."""
    widths = np.zeros(component.max() + 1, np.int64)
    widths[component] = embedding.widths
    totals = np.bincount(component, strengths)[component]
    shares = np.divide(strengths, totals, out=np.zeros(len(totals)), where=totals > 0)
    found = np.zeros(len(component))
    offsets = (np.cumsum(widths) - widths)[component]
    _measure_from_centres(embedding, shares, offsets, np.zeros(widths.sum()), found)
    return found


@kernel
def _measure_from_centres(
    embedding: Embedding, shares: Floats, offsets: Ints, centres: Floats, found: Floats
) -> None:
    starts, widths, values, _ = embedding
    for node in range(len(found)):
        for axis in range(widths[node]):
            centres[offsets[node] + axis] += shares[node] * values[starts[node] + axis]
    for node in range(len(found)):
        for axis in range(widths[node]):
            found[node] += (values[starts[node] + axis] - centres[offsets[node] + axis]) ** 2
