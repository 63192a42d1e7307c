"""EASE's weights among the most popular tags, from one dense inverse.

In a long set most tags have been seen with most others, so how often two meet says little. What
tells is how much one adds to the chance of the other once all the rest are accounted for.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from covey.kernels.runtime import Floats

DENSE_TAGS = 2000  # The inverse takes the cube of this many steps.
DIGITS = 7  # LAPACK's last digits depend on its number of threads.


def ease_weights(pairs: sparse.csr_array, paired_sets: Floats, penalty: float) -> Floats:
    """A row for each source and a column for each target, among the first DENSE_TAGS tags.

    `pairs` has each pair's count below its diagonal. Where rare pairs were left out of it, it may
    have no inverse of the right kind, and then there are no rows.
    """
    gram = pairs[:DENSE_TAGS, :DENSE_TAGS].toarray(order="F")
    gram[np.diag_indices_from(gram)] = paired_sets[:DENSE_TAGS] + penalty
    factor, failed = lapack.dpotrf(gram, lower=True, overwrite_a=True)
    if failed:
        return np.empty((0, 0))
    lower, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
    weights: Floats = -(lower + lower.T) / lower.diagonal()
    np.fill_diagonal(weights, 0)
    return weights.round(DIGITS)


def largest(weights: Floats, count: int, tag_count: int) -> sparse.csr_array:
    """Marks the `count` weights of each row that are furthest from 0, in a matrix of all tags."""
    targets = np.argsort(-np.abs(weights), axis=1, kind="stable")[:, :count]
    sources = np.repeat(np.arange(len(weights)), targets.shape[1])
    marks = np.ones(len(sources))
    return sparse.csr_array((marks, (sources, targets.ravel())), (tag_count, tag_count))
