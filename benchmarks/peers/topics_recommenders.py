"""Popularity, item-kNN and EASE, each scored by recall at 5 of one hidden tag."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

PENALTIES = (10, 100, 1000)
MORE_PENALTIES = (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)  # Where few tags make them cheap.
NEIGHBOURS = 100
TOP = 5


class Questions:
    """Training sets and questions as matrices over the training tags, the most popular first."""

    def __init__(self, training: list[list[str]], given: list[list[str]], hidden: list[str]):
        tags, counts = np.unique([tag for tags in training for tag in tags], return_counts=True)
        self.number = {tag: i for i, tag in enumerate(tags[np.argsort(-counts, kind="stable")])}
        self.training = self._matrix(training)
        self.given = self._matrix(given)
        self.hidden = np.array([self.number.get(tag, -1) for tag in hidden])
        self.counts = self.training.sum(axis=0)
        self.together = (self.training.T @ self.training).tocsr()

    def _matrix(self, sets: list[list[str]]) -> sparse.csr_array:
        known = [[self.number[tag] for tag in tags if tag in self.number] for tags in sets]
        starts = np.cumsum([0, *map(len, known)])
        ones = np.ones(starts[-1], np.float32)
        columns = [tag for tags in known for tag in tags]
        return sparse.csr_array((ones, columns, starts), (len(sets), len(self.number)))

    def recall(self, score: Callable[[sparse.csr_array], np.ndarray]) -> float:
        """Ties go to the more popular tag, so every peer falls back on popularity."""
        hits = 0
        places = np.arange(len(self.number))
        for start in range(0, len(self.hidden), 1000):
            given, hidden = self.given[start : start + 1000], self.hidden[start : start + 1000]
            scores = score(given)
            scores[given.nonzero()] = -np.inf
            own = scores[np.arange(len(hidden)), hidden][:, None]
            ahead = (scores > own) | ((scores == own) & (places < hidden[:, None]))
            hits += np.sum((ahead.sum(axis=1) < TOP) & (hidden >= 0))
        return float(hits / len(self.hidden))


def popularity(questions: Questions) -> float:
    return questions.recall(lambda given: np.tile(questions.counts, (given.shape[0], 1)))


def item_knn(questions: Questions) -> float:
    """The sum of cosine similarities, over each given tag's nearest neighbours."""
    scale = sparse.diags_array(questions.counts**-0.5)
    similar = (scale @ questions.together @ scale).tocsr()
    similar.setdiag(0)
    for row in np.split(similar.data, similar.indptr[1:-1]):
        row[np.argsort(-row, kind="stable")[NEIGHBOURS:]] = 0
    similar.eliminate_zeros()
    return questions.recall(lambda given: (given @ similar).toarray())


def ease(questions: Questions, penalty: float) -> float:
    """Steck's closed form, on the whole dense matrix."""
    gram = questions.together.toarray(order="F")
    gram[np.diag_indices_from(gram)] += penalty
    factor, _ = lapack.spotrf(gram, overwrite_a=True)
    upper, failed = lapack.spotri(factor, overwrite_c=True)
    if failed:
        raise SystemExit("EASE's matrix could not be inverted")
    diagonal = upper.diagonal().copy()
    weights = np.ascontiguousarray(upper) + upper.T
    weights /= -diagonal
    np.fill_diagonal(weights, 0)
    return questions.recall(lambda given: given @ weights)
