"""The grow and grow-shrink search: from a pair of tags up to a local maximum of coherence.

A search starts from a seed, which is a kept pair. First it only adds tags. Then, at each step, it
adds a tag or removes one, until neither raises the coherence.

Invariant: every two tags of a set are a kept pair. The set is held as ascending `members`, with
their NPMI `matrix`. The next step depends on the set alone, so a seed that grows into a set that an
earlier seed passed through must end at the same topic, and is not searched further. For the same
reason, the way that seeds are divided among threads changes no result.
"""

import numpy as np

from covey.kernels.runtime import Floats, Ints, Stop, kernel, spread, stopped
from covey.kernels.topics.graph import Graph, Sets, starts_of
from covey.kernels.topics.importance import importances

# A topic of n tags has n²/2 seeds, each with n steps of n² work.
MAX_TOPIC_SIZE = 200
# Importances closer than this are tied: far above their rounding error, far below any real gap.
TIE = 1e-10
REMEMBERED = 1 << 14  # How many of the sets that earlier seeds passed through are kept.


class TopicTooLarge(Exception):
    """A set grew past `MAX_TOPIC_SIZE`."""


@kernel
def _weight(graph: Graph, tag: int, other: int) -> float:
    """The NPMI of two tags, or 0 where they are not paired."""
    low, end = graph.starts[tag], graph.starts[tag + 1]
    high = end
    while low < high:
        middle = (low + high) >> 1
        if graph.tags[middle] < other:
            low = middle + 1
        else:
            high = middle
    return graph.weights[low] if low < end and graph.tags[low] == other else 0.0


@kernel
def _matrix(graph: Graph, members: Ints) -> Floats:
    matrix = np.empty((len(members), len(members)))
    for i in range(len(members)):
        matrix[i, i] = 0.0
        for j in range(i):
            matrix[i, j] = matrix[j, i] = _weight(graph, members[i], members[j])
    return matrix


@kernel
def _narrow(graph: Graph, tag: int, candidates: Ints, least: Floats) -> tuple[Ints, Floats]:
    """The candidates that are paired with `tag` too, and their least NPMI, in the same arrays."""
    kept = 0
    for i in range(len(candidates)):
        weight = _weight(graph, tag, candidates[i])
        if weight > 0:
            candidates[kept], least[kept] = candidates[i], min(least[i], weight)
            kept += 1
    return candidates[:kept], least[:kept]


@kernel
def _candidates(graph: Graph, members: Ints) -> tuple[Ints, Floats]:
    """The tags paired with every member, ascending, and the least NPMI of each to the members."""
    starts, rarest = graph.starts, members[0]
    for tag in members:
        if starts[tag + 1] - starts[tag] < starts[rarest + 1] - starts[rarest]:
            rarest = tag
    candidates = graph.tags[starts[rarest] : starts[rarest + 1]].copy()
    least = graph.weights[starts[rarest] : starts[rarest + 1]].copy()
    for tag in members:
        if tag != rarest:
            candidates, least = _narrow(graph, tag, candidates, least)
    return candidates, least


@kernel
def _best(candidates: Ints, least: Floats) -> int:
    """The candidate whose weakest NPMI with the members is highest. Of equals, the first."""
    best = 0
    for i in range(len(least)):
        if least[i] > least[best]:
            best = i
    return candidates[best]


@kernel
def _with(graph: Graph, members: Ints, matrix: Floats, tag: int) -> tuple[Ints, Floats]:
    """The members and their matrix, with one more tag."""
    size, place = len(members), 0
    while place < size and members[place] < tag:
        place += 1
    grown, wider = np.empty(size + 1, np.int64), np.empty((size + 1, size + 1))
    grown[place], wider[place, place] = tag, 0.0
    for i in range(size):
        row = i + (i >= place)
        grown[row] = members[i]
        wider[row, place] = wider[place, row] = _weight(graph, tag, members[i])
        for j in range(place):
            wider[row, j] = matrix[i, j]
        for j in range(place, size):
            wider[row, j + 1] = matrix[i, j]
    return grown, wider


@kernel
def _coherence(matrix: Floats) -> float:
    least = np.inf
    for importance in importances(matrix):
        least = min(least, importance)
    return least


@kernel
def _without_weakest(members: Ints, matrix: Floats, coherence: float) -> Ints:
    weights, place = importances(matrix), 0
    while weights[place] > coherence + TIE:
        place += 1
    rest = np.empty(len(members) - 1, np.int64)
    for i in range(len(rest)):
        rest[i] = members[i + (i >= place)]
    return rest


@kernel
def _grow_or_shrink(graph: Graph, members: Ints, stop: Stop) -> Ints:
    """Takes the better step while coherence rises. A tie between the steps goes to growing."""
    while len(members) <= MAX_TOPIC_SIZE and not stopped(stop):
        matrix = _matrix(graph, members)
        coherence = _coherence(matrix)
        chosen, best = members, coherence
        candidates, least = _candidates(graph, members)
        if len(candidates):
            grown, wider = _with(graph, members, matrix, _best(candidates, least))
            reached = _coherence(wider)
            if reached > best + TIE:
                chosen, best = grown, reached
        if len(members) > 2:
            shrunk = _without_weakest(members, matrix, coherence)
            if _coherence(_matrix(graph, shrunk)) > best + TIE:
                chosen = shrunk
        if len(chosen) == len(members):
            break
        members = chosen
    return members


@kernel
def _visit(members: Ints, marks: Ints, visits: Ints, seed: int) -> int:
    """The seed that first grew to this set, as far as is remembered.

    A set is known by the 128-bit XOR of its tags' random marks. A row of `visits` holds those two
    words and the seed; a newer set may take the row, which costs only repeated work.
    """
    high = low = 0
    for tag in members:
        high ^= marks[tag, 0]
        low ^= marks[tag, 1]
    row = low & (len(visits) - 1)
    if visits[row, 0] != high or visits[row, 1] != low:
        visits[row, 0], visits[row, 1], visits[row, 2] = high, low, seed
    return visits[row, 2]


@kernel
def _grow(
    graph: Graph, members: Ints, marks: Ints, visits: Ints, seed: int, stop: Stop
) -> tuple[Ints, int]:
    """Grows while coherence rises. Gives the set, and the seed whose path it is on."""
    matrix = _matrix(graph, members)
    coherence = _coherence(matrix)
    candidates, least = _candidates(graph, members)
    while len(candidates) and len(members) <= MAX_TOPIC_SIZE and not stopped(stop):
        tag = _best(candidates, least)
        grown, wider = _with(graph, members, matrix, tag)
        reached = _coherence(wider)
        if reached <= coherence + TIE:
            break
        members, matrix, coherence = grown, wider, reached
        first = _visit(members, marks, visits, seed)
        if first != seed:
            return members, first
        candidates, least = _narrow(graph, tag, candidates, least)
    return members, seed


@kernel
def _climb(
    graph: Graph, seeds: Ints, marks: Ints, visits: Ints, topics: Ints, sizes: Ints, stop: Stop
) -> None:
    """Writes each seed's topic to its row of `topics`, and ends early at an oversized one."""
    for seed in range(len(seeds)):
        members, first = _grow(graph, seeds[seed], marks, visits, seed, stop)
        if first == seed:
            members = _grow_or_shrink(graph, members, stop)
        else:
            members = topics[first, : sizes[first]]
        sizes[seed] = len(members)
        if len(members) > MAX_TOPIC_SIZE or stopped(stop):
            return
        for i in range(len(members)):
            topics[seed, i] = members[i]


@kernel
def _weigh(graph: Graph, topics: Sets, weights: Floats, stop: Stop) -> None:
    for topic in range(len(topics.starts) - 1):
        if stopped(stop):
            return
        start, end = topics.starts[topic], topics.starts[topic + 1]
        found = importances(_matrix(graph, topics.tags[start:end]))
        for i in range(end - start):
            weights[start + i] = found[i]


class Search:
    """The search over one graph of kept pairs, whose weights are all positive."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        shape = (len(graph.starts) - 1, 2)
        self.marks = np.random.default_rng(0).integers(-(2**63), 2**63, shape, np.int64)

    def topics(self, seeds: Ints, threads: int, stop: Stop) -> Sets:
        """The topic that each seed leads to. A seed is a row of two tags, the smaller first."""

        def climb(batch: Ints) -> tuple[Ints, Ints]:
            visits = np.zeros((REMEMBERED, 3), np.int64)
            topics = np.empty((len(batch), MAX_TOPIC_SIZE), np.int64)
            sizes = np.zeros(len(batch), np.int64)
            _climb(self.graph, batch, self.marks, visits, topics, sizes, stop)
            width = sizes.max(initial=0)
            if width > MAX_TOPIC_SIZE:
                raise TopicTooLarge
            return sizes, topics[:, :width][np.arange(width) < sizes[:, None]]

        batches = np.array_split(seeds, max(threads, len(seeds) // 2048))
        sizes, tags = zip(*spread(climb, batches, threads), strict=True)
        return Sets(starts_of(np.concatenate(sizes)), np.concatenate(tags))

    def importances(self, topics: Sets, stop: Stop) -> Floats:
        """The importance of each entry of `topics.tags`."""
        weights = np.zeros(len(topics.tags))
        _weigh(self.graph, topics, weights, stop)
        return weights
