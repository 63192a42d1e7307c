"""Each tag's links: the tags most often seen with it, and the evidence that it gives for each.

Tags are numbered from the most popular here. That keeps short the rows of `Counts.pairs`, in which
a pair stands once, under its rarer tag.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from covey.kernels.runtime import Floats, Ints, Stop, kernel, spread, stopped
from covey.kernels.topics import dense
from covey.kernels.topics.graph import Graph, Sets, graph_of, owners, starts_of

LINKS_PER_TAG = 64
# Where sets average this many tags, a popular tag gets up to DENSE_LINKS more, from `dense.py`.
LONG_SETS = 8
DENSE_LINKS = 128
PENALTY = 5.0  # The least ridge penalty of the regressions.
PENALTY_PER_TAG = 2.0  # The penalty grows with the mean size of a set.
# Sets added to a count before dividing by it, so that one sighting proves little.
SMOOTHING = 5.0
# The weight of a tag's popularity beside its chance of following the input tags.
POPULARITY_SHARE = 0.1


@dataclass(frozen=True)
class Counts:
    """What is known of the sets. A paired set is one with two tags or more."""

    pairs: sparse.csr_array
    least_count: int  # Pairs seen less often are missing.
    popularity: Floats  # Each tag's share of all sets.
    paired_sets: Floats  # How many paired sets each tag is in.
    partners: Floats  # The other tags in those sets, repeats and all.
    set_count: int  # Of paired sets.
    mean_size: float  # Of paired sets.

    @property
    def penalty(self) -> float:
        return max(PENALTY, 2.0 * self.least_count, PENALTY_PER_TAG * self.mean_size)

    def without(self, sets: Sets) -> "Counts":
        """The counts as if these sets, each of two tags or more, had never been seen."""
        sizes = np.diff(sets.starts)
        shape = (len(sizes), len(self.paired_sets))
        held = sparse.csr_array((np.ones(len(sets.tags)), sets.tags, sets.starts), shape)
        pairs = self.pairs - sparse.tril(held.T @ held, -1, "csr")
        pairs.data[pairs.data < self.least_count] = 0
        pairs.eliminate_zeros()
        paired_sets = self.paired_sets - held.sum(axis=0)
        share_left = 1 - len(sizes) / (self.set_count + 1)
        return Counts(
            pairs,
            self.least_count,
            self.popularity * (paired_sets + 1) / (self.paired_sets + 1) / share_left,
            paired_sets,
            self.partners - held.T @ (sizes - 1),
            self.set_count - len(sizes),
            self.mean_size,
        )


@dataclass(frozen=True)
class Links:
    """Tag `t` links to `targets.tags[targets.starts[t]:targets.starts[t + 1]]`."""

    targets: Sets
    evidence: Floats  # A row a link. The columns named below come first.
    traits: Floats  # A row a tag: measures of its own, such as its popularity.
    popularity: Floats


# The first columns of `Links.evidence`. For a link from jam to tea:
REGRESSION = 0  # How much jam adds to the chance of tea, once other tags are accounted for.
ODDS = 1  # CHANCE, relative to how popular tea is anyway.
CHANCE = 2  # The smoothed share of jam's paired sets that have tea.


@kernel
def _factor(gram: Floats, size: int, penalty: float) -> None:
    """Overwrites the upper triangle with its Cholesky factor.

    Full counts give no pivot below the penalty. Where missing pairs do, that tag is left out.
    """
    for i in range(size):
        scale = 1 / np.sqrt(gram[i, i]) if gram[i, i] > penalty / 2 else 0.0
        row = gram[i, i : size + 1]
        for j in range(len(row)):
            row[j] *= scale
        for below in range(i + 1, size + 1):
            factor, source, target = gram[i, below], row[below - i :], gram[below, below:]
            for j in range(len(source)):
                target[j] -= factor * source[j]


@kernel
def _regress(
    pairs: Graph,
    paired_sets: Floats,
    targets: Sets,
    penalty: float,
    tags: Ints,
    slopes: Floats,
    residuals: Floats,
    stop: Stop,
) -> None:
    """For each of `tags`, the ridge regression of its presence on that of its targets.

    The tag itself takes the last place in `gram`, so factoring leaves its residual in the corner.
    """
    place = np.full(len(paired_sets), -1)
    gram = np.empty((LINKS_PER_TAG + 1, LINKS_PER_TAG + 1))
    group = np.empty(LINKS_PER_TAG + 1, np.int64)
    for tag in tags:
        if stopped(stop):
            return
        start = targets.starts[tag]
        size = targets.starts[tag + 1] - start
        for i in range(size + 1):
            group[i] = targets.tags[start + i] if i < size else tag
            place[group[i]] = i
            for j in range(i, size + 1):
                gram[i, j] = paired_sets[group[i]] + penalty if i == j else 0.0
        for i in range(size + 1):
            for pair in range(pairs.starts[group[i]], pairs.starts[group[i] + 1]):
                j = place[pairs.tags[pair]]
                if j >= 0:
                    gram[min(i, j), max(i, j)] = pairs.weights[pair]
        for i in range(size + 1):
            place[group[i]] = -1
        _factor(gram, size, penalty)
        residuals[tag] = max(gram[size, size], penalty)
        for i in range(size - 1, -1, -1):
            rest = gram[i, size]
            for j in range(i + 1, size):
                rest -= gram[i, j] * slopes[start + j]
            slopes[start + i] = rest / gram[i, i] if gram[i, i] > 0 else 0.0


def _strongest(pairs: sparse.csr_array) -> tuple[Sets, Floats]:
    """Each tag's most frequent partners, with their counts. Ties go to the more popular."""
    starts, tags, counts = graph_of(pairs + pairs.T)
    kept = np.ones(len(tags), bool)
    for tag in np.flatnonzero(np.diff(starts) > LINKS_PER_TAG):
        row = slice(starts[tag], starts[tag + 1])
        kept[row][np.argsort(-counts[row], kind="stable")[LINKS_PER_TAG:]] = False
    return Sets(starts_of(np.minimum(np.diff(starts), LINKS_PER_TAG)), tags[kept]), counts[kept]


def _regression(counts: Counts, targets: Sets, threads: int, stop: Stop) -> Floats:
    """How much each link's source adds to its target once the other tags are accounted for.

    This is EASE's weight, from small local regressions instead of one dense inverse: the inverse
    is symmetric, so the slope of a on b gives that of b on a, by the ratio of their residuals.
    """
    pairs, tag_count = graph_of(counts.pairs), len(counts.paired_sets)
    slopes, residuals = np.zeros(len(targets.tags)), np.ones(tag_count)
    penalty = counts.penalty
    spread(
        lambda tags: _regress(
            pairs, counts.paired_sets, targets, penalty, tags, slopes, residuals, stop
        ),
        [np.arange(first, tag_count, threads) for first in range(threads)],
        threads,
    )
    return slopes * residuals[targets.tags] / residuals[owners(targets.starts)]


def _with_dense(counts: Counts, targets: Sets, regression: Floats) -> tuple[Sets, Floats, Floats]:
    """The links with those of `dense.py` added, their counts, and their best regression weights."""
    weights = dense.ease_weights(counts.pairs, counts.paired_sets, counts.penalty)
    shape, together = counts.pairs.shape, counts.pairs + counts.pairs.T
    marks = sparse.csr_array((np.ones(len(regression)), targets.tags, targets.starts), shape)
    marks += dense.largest(weights, DENSE_LINKS, shape[0])
    starts, target, times = graph_of(together * (marks > 0))
    source, size = owners(starts), shape[0]
    # Both lists of links are in order of source and then of target.
    places = np.searchsorted(source * size + target, owners(targets.starts) * size + targets.tags)
    slopes = np.zeros(len(target))
    slopes[places] = regression
    is_dense = np.maximum(source, target) < len(weights)
    slopes[is_dense] = weights[source[is_dense], target[is_dense]]
    return Sets(starts, target), times, slopes


def links_of(counts: Counts, threads: int, stop: Stop) -> Links:
    targets, together = _strongest(counts.pairs)
    regression = _regression(counts, targets, threads, stop)
    if counts.mean_size >= LONG_SETS:
        targets, together, regression = _with_dense(counts, targets, regression)
    source, target = owners(targets.starts), targets.tags
    paired_sets, partners = counts.paired_sets, counts.partners
    share = (paired_sets + 0.5) / (counts.set_count + 1)
    chance = together / (paired_sets[source] + SMOOTHING)
    by_partners = partners[source] * partners[target] / max(partners.sum(), 1)
    evidence = [
        regression,
        chance / (POPULARITY_SHARE * counts.popularity[target]),
        chance,
        np.sqrt(chance),
        np.sqrt(chance * together / (paired_sets[target] + SMOOTHING)),
        np.log((together + 1) / (paired_sets[source] * share[target] + 1)),
        np.log((together + SMOOTHING) / (by_partners + SMOOTHING)),
        np.ones(len(target)),
    ]
    traits = [
        np.ones(len(paired_sets)),
        np.log(counts.popularity),
        np.log(share),
        np.log((partners + 1) / (paired_sets + 1)),
    ]
    return Links(targets, np.column_stack(evidence), np.column_stack(traits), counts.popularity)
