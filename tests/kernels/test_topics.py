import pickle

import numpy as np
import pyarrow as pa
import pytest
from scipy import sparse

from covey.kernels.runtime import new_stop
from covey.kernels.topics import links
from covey.kernels.topics.folding import fold
from covey.kernels.topics.graph import Sets, graph_of, owners, starts_of
from covey.kernels.topics.importance import importances
from covey.kernels.topics.search import Search
from covey.kinds.topics.search import SearchUdfs
from kinds.topics import reference


def random_graph(seed, size=22, levels=None):
    random = np.random.default_rng(seed)
    weights = random.choice(levels, (size, size)) if levels else random.random((size, size))
    upper = np.triu(weights * (random.random((size, size)) < 0.75), 1)
    return upper + upper.T


def search_of(npmi):
    return Search(graph_of(sparse.csr_array(npmi)))


def listed(sets):
    return [part.tolist() for part in np.split(sets.tags, sets.starts[1:-1])]


def packed(sets):
    return Sets(starts_of([len(tags) for tags in sets]), np.concatenate(sets))


def halves(within_a, within_b, between, size=4):
    matrix = np.full((2 * size, 2 * size), between)
    matrix[:size, :size], matrix[size:, size:] = within_a, within_b
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[0, 0.4], [0.4, 0]]),
        np.array([[0, 1, 1], [1, 0, 1e-9], [1, 1e-9, 0]]),
        halves(1e-9, 1e-9, 1.0),
        halves(0.9, 0.9001, 1e-4),
        halves(0.5, 0.500001, 1e-6),
        halves(0.2, 0.9, 0.1, size=60),
    ],
    ids=["pair", "star", "two sides", "loose halves", "looser halves", "large"],
)
def test_importances_converge_where_plain_power_steps_would_not(matrix):
    expected = reference.importances(matrix, range(len(matrix)))
    assert importances(matrix) == pytest.approx(expected, abs=1e-8)


def test_importances_match_numpy_on_random_sets():
    random = np.random.default_rng(0)
    for size in random.integers(2, 30, 300):
        upper = np.triu(random.random((size, size)) ** random.choice([1, 8]) + 1e-6, 1)
        expected = reference.importances(upper + upper.T, range(size))
        assert importances(upper + upper.T) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("levels", [None, [0.2, 0.5, 0.6]], ids=["distinct weights", "many ties"])
def test_each_seed_ends_where_the_plain_search_does(levels):
    shrinks = 0
    for seed in range(4):
        npmi = random_graph(seed, levels=levels)
        seeds = reference.seeds(npmi)
        expected = [reference.climb(npmi, pair) for pair in seeds]
        for threads in (1, 3):
            assert listed(search_of(npmi).topics(np.array(seeds), threads, new_stop())) == expected
        only_grown = [reference.climb(npmi, pair, shrink=False) for pair in seeds]
        shrinks += only_grown != expected
    assert shrinks, "no graph put the shrink step to the test"


def test_a_raised_stop_flag_ends_the_search():
    npmi, stop = random_graph(0), new_stop()
    stop[0] = 1
    assert len(search_of(npmi).topics(np.array(reference.seeds(npmi)), 1, stop).tags) <= 2


def test_the_udfs_survive_pickling():
    npmi = random_graph(1)
    seeds = reference.seeds(npmi)[:5]
    climb = pickle.loads(pickle.dumps(SearchUdfs(search_of(npmi), 2, new_stop()).climb))
    assert climb(pa.array(seeds)).to_pylist() == [reference.climb(npmi, pair) for pair in seeds]


def test_a_topic_folds_into_the_first_distinct_one_that_holds_half_of_it():
    topics = [
        [0, 1, 2, 3],
        [2, 3, 4, 5],  # Half of it is in the first.
        [4, 5, 6],  # Overlaps only a folded topic.
        [0, 7],  # One shared tag is never enough.
        [0, 1, 4, 5],  # Fits two, and goes to the better.
        [0, 1, 8, 9, 10],  # Less than half.
    ]
    assert fold(packed(topics), new_stop()).tolist() == [0, 0, 2, 3, 0, 5]


def counts_of(held, least_count=1):
    pairs = np.tril(held.T @ held, -1)
    return links.Counts(
        sparse.csr_array(pairs * (pairs >= least_count)),
        least_count,
        held.mean(axis=0),
        held.sum(axis=0),
        held.T @ (held.sum(axis=1) - 1),
        len(held),
        held.sum() / len(held),
    )


@pytest.fixture
def held():
    matrix = np.random.default_rng(0).random((400, 12)) < np.linspace(0.6, 0.2, 12)
    return matrix[matrix.sum(axis=1) > 1].astype(float)


def test_the_regression_is_ease_where_each_tag_links_to_all(held):
    inverse = np.linalg.inv(held.T @ held + counts_of(held).penalty * np.eye(12))
    ease = -inverse / inverse.diagonal()
    found = links.links_of(counts_of(held), 2, new_stop())
    expected = ease[owners(found.targets.starts), found.targets.tags]
    assert len(expected) == 12 * 11
    assert found.evidence[:, links.REGRESSION] == pytest.approx(expected)


def test_long_sets_add_the_largest_weights_of_ease_among_the_popular_tags(monkeypatch):
    held = (np.random.default_rng(1).random((300, 100)) < np.linspace(0.5, 0.1, 100)).astype(float)
    counts = counts_of(held)
    monkeypatch.setattr(links.dense, "DENSE_TAGS", 90)
    monkeypatch.setattr(links, "DENSE_LINKS", 10)
    inverse = np.linalg.inv((held.T @ held)[:90, :90] + counts.penalty * np.eye(90))
    ease = np.eye(90) - inverse / inverse.diagonal()

    def weights(counts):
        found = links.links_of(counts, 1, new_stop())
        ends = zip(owners(found.targets.starts), found.targets.tags, strict=True)
        return dict(zip(ends, found.evidence[:, links.REGRESSION], strict=True))

    found = weights(counts)
    monkeypatch.setattr(links, "LONG_SETS", 99)
    local = weights(counts)
    largest = {(a, b) for a in range(90) for b in np.argsort(-abs(ease[a]))[:10]}
    assert found.keys() == local.keys() | largest != local.keys()
    assert found == pytest.approx(
        {p: ease[p] if max(p) < 90 else local[p] for p in found}, abs=1e-6
    )


def test_counts_that_no_sets_could_give_have_no_dense_weights():
    pairs = sparse.csr_array([[0, 0, 0], [90.0, 0, 0], [90, 0, 0]])
    assert links.dense.ease_weights(pairs, np.full(3, 90.0), 5).size == 0


def test_held_out_sets_leave_no_trace_in_the_pair_counts(held):
    gone = packed([np.flatnonzero(row) for row in held[:90]])
    found, expected = counts_of(held, 20).without(gone), counts_of(held[90:], 20)
    assert (found.pairs != expected.pairs).nnz == 0
    assert found.paired_sets.tolist() == expected.paired_sets.tolist()
    assert found.partners.tolist() == expected.partners.tolist()
