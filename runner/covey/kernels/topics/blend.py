"""Fits the few weights that turn the links' evidence into one ranking.

With m known input tags, a tag that none of them links to scores ln(popularity). Any other adds

    (its traits) · weights  +  (its links' summed evidence) · (weights + weights / m)
    +  weight · ln(1 + summed regression / KNEE)  +  weight · ln(1 + summed odds / m)

All but the last two terms are linear, so they collapse into two numbers a link and one a tag, which
SQL adds up.

The weights are fitted on questions. A question is a held-out set with one tag hidden: {tea, jam,
rye} may ask "what goes with tea and rye?", and its answer is jam. The best weights are those under
which a softmax over each question's choices gives the answers the highest likelihood.
"""

from dataclasses import dataclass

import numpy as np

from covey.kernels.runtime import Floats, Ints, Stop, kernel, spread, stopped
from covey.kernels.topics.graph import Sets, owners, starts_of
from covey.kernels.topics.links import ODDS, POPULARITY_SHARE, REGRESSION, Links

KNEE = 0.01  # Below this, summed regression counts in proportion, and above it by its logarithm.
QUESTIONS = 8000
# Fewer held-out sets than this would fit noise, so the starting weights stand.
LEAST_SETS = 200
# A question's choices: the likeliest linked tags, and the most popular of the unlinked.
LINKED, UNLINKED = 56, 4
PULL = 1.0  # The penalty for moving the weights away from the starting ones.
NEWTON_STEPS = 30
BATCHES = 8  # Of questions. Fixed, so that sums are added in one order on any number of threads.


@dataclass(frozen=True)
class Ranking:
    """The fitted score, in the terms of this module's formula."""

    base: Floats  # For each tag.
    summed: Floats  # For each link.
    averaged: Floats  # For each link.
    regression_weight: float
    odds_weight: float


@kernel
def _gather(
    targets: Sets, evidence: Floats, given: Ints, place: Ints, found: Ints, sums: Floats
) -> int:
    """Lists the tags that `given` link to, sums their evidence, and gives how many there are.

    `place` is -1 for an unseen tag, -2 for a given one, and else the tag's place in `found`.
    """
    count = 0
    for tag in given:
        place[tag] = -2
    for tag in given:
        for link in range(targets.starts[tag], targets.starts[tag + 1]):
            target = targets.tags[link]
            if place[target] == -1:
                place[target], found[count] = count, target
                for column in range(sums.shape[1]):
                    sums[count, column] = 0.0
                count += 1
            if place[target] >= 0:
                for column in range(sums.shape[1]):
                    sums[place[target], column] += evidence[link, column]
    return count


@kernel
def _likeliest(found: Ints, sums: Floats, popularity: Floats, best: Ints, keys: Floats) -> int:
    """Fills `best` with the places in `found` of the likeliest tags, and gives how many."""
    size = 0
    for i in range(len(found)):
        key = sums[i, REGRESSION] + POPULARITY_SHARE * popularity[found[i]]
        if size == len(best) and key <= keys[size - 1]:
            continue
        size = min(size + 1, len(best))
        slot = size - 1
        while slot and keys[slot - 1] < key:
            best[slot], keys[slot] = best[slot - 1], keys[slot - 1]
            slot -= 1
        best[slot], keys[slot] = i, key
    return size


@kernel
def _choose(
    targets: Sets,
    evidence: Floats,
    popularity: Floats,
    questions: Sets,
    choices: Ints,
    choice_sums: Floats,
    stop: Stop,
) -> None:
    """Fills each question's row of `choices`, and the summed evidence for each choice."""
    place, found = np.full(len(popularity), -1), np.empty(len(popularity), np.int64)
    sums = np.empty((len(popularity), evidence.shape[1]))
    best, keys = np.empty(LINKED, np.int64), np.empty(LINKED)
    for question in range(len(choices)):
        if stopped(stop):
            return
        given = questions.tags[questions.starts[question] : questions.starts[question + 1]]
        count = _gather(targets, evidence, given, place, found, sums)
        for i in range(_likeliest(found[:count], sums, popularity, best, keys)):
            choices[question, i] = found[best[i]]
            for column in range(sums.shape[1]):
                choice_sums[question, i, column] = sums[best[i], column]
        filled = LINKED
        for tag in range(len(place)):
            if filled == LINKED + UNLINKED:
                break
            if place[tag] == -1:
                choices[question, filled] = tag
                filled += 1
        for tag in given:
            place[tag] = -1
        for tag in found[:count]:
            place[tag] = -1


@kernel
def _add_moments(features: Floats, chances: Floats, mean: Floats, second: Floats) -> None:
    """Adds up each question's mean features, and their covariance, under `chances`."""
    width = features.shape[2]
    own = np.empty(width)
    for question in range(len(features)):
        for i in range(width):
            own[i] = 0.0
        for choice in range(features.shape[1]):
            row = features[question, choice]
            for i in range(width):
                weighted = chances[question, choice] * row[i]
                own[i] += weighted
                for j in range(width):
                    second[i, j] += weighted * row[j]
        for i in range(width):
            mean[i] += own[i]
            for j in range(width):
                second[i, j] -= own[i] * own[j]


def _questions(sets: Sets) -> tuple[Sets, Ints]:
    """The sets, in turn and again if they are few, each with one tag hidden; and those tags."""
    asked = np.resize(np.arange(len(sets.starts) - 1), QUESTIONS)
    sizes = np.diff(sets.starts)[asked]
    starts = starts_of(sizes)
    question = owners(starts)
    tags = sets.tags[sets.starts[asked][question] + np.arange(starts[-1]) - starts[question]]
    hidden = starts[:-1] + np.random.default_rng(0).integers(sizes)
    return Sets(starts_of(sizes - 1), np.delete(tags, hidden)), tags[hidden]


class _Trials:
    """A batch of questions, less those whose hidden tag is not among their choices."""

    def __init__(self, links: Links, questions: Sets, hidden: Ints, stop: Stop) -> None:
        choices = np.full((len(hidden), LINKED + UNLINKED), -1)
        sums = np.zeros((*choices.shape, links.evidence.shape[1]))
        _choose(links.targets, links.evidence, links.popularity, questions, choices, sums, stop)
        kept, self.answers = np.nonzero(choices == hidden[:, None])
        choices, sums = choices[kept], sums[kept]
        given = np.diff(questions.starts)[kept, None, None]
        curved = [np.maximum(sums[..., [REGRESSION]], 0) / KNEE, sums[..., [ODDS]] / given]
        linear = np.delete(sums, ODDS, axis=2)
        terms = [*map(np.log1p, curved), linear, linear / given, links.traits[choices]]
        self.features = np.ascontiguousarray(np.concatenate(terms, axis=2))
        self.features[:, LINKED:] = 0
        self.offsets = np.where(choices < 0, -np.inf, np.log(links.popularity[choices]))

    def measure(self, weights: Floats) -> tuple[float, Floats, Floats]:
        """The negative log likelihood, with its gradient and Hessian."""
        scores = self.offsets + np.einsum("qcf,f->qc", self.features, weights)
        scores -= scores.max(axis=1, keepdims=True)
        chances = np.exp(scores)
        totals = chances.sum(axis=1)
        mean, hessian = np.zeros(len(weights)), np.zeros((len(weights), len(weights)))
        _add_moments(self.features, chances / totals[:, None], mean, hessian)
        right = np.arange(len(scores)), self.answers
        loss = np.sum(np.log(totals) - scores[right])
        return loss, mean - self.features[right].sum(axis=0), hessian


def starting_weights(links: Links) -> Floats:
    """Weights that rank by the mean chance of following an input tag, plus some popularity."""
    weights = np.zeros(2 * links.evidence.shape[1] + links.traits.shape[1])
    weights[1] = 1.0  # That of the formula's last term.
    return weights


def fit(links: Links, held_out: Sets, threads: int, stop: Stop) -> Floats:
    """The best weights, by Newton's method. `links` must not have seen the held-out sets."""
    questions, hidden = _questions(held_out)

    def prepare(batch: Ints) -> _Trials:
        starts = questions.starts[batch[0] : batch[-1] + 2]
        return _Trials(links, Sets(starts, questions.tags), hidden[batch], stop)

    trials = spread(prepare, np.array_split(np.arange(QUESTIONS), BATCHES), threads)
    # A set that is asked about several times is still one set's worth of evidence.
    pull = PULL * max(1.0, QUESTIONS / (len(held_out.starts) - 1))
    start = starting_weights(links)

    def measure(weights: Floats) -> tuple[float, Floats, Floats]:
        measures = spread(lambda batch: batch.measure(weights), trials, threads)
        loss, gradient, hessian = map(sum, zip(*measures, strict=True))
        away = weights - start
        return (
            loss + pull * np.sum(away**2) / 2,
            gradient + pull * away,
            hessian + pull * np.eye(len(start)),
        )

    best, least = start, np.inf
    step: Floats = np.zeros_like(start)
    for _ in range(NEWTON_STEPS):
        loss, gradient, hessian = measure(best + step)
        if not loss < least:
            step = step / 2
            continue
        best, least = best + step, loss
        step = -np.linalg.solve(hessian, gradient).astype(np.float64)
        if -np.sum(gradient * step) < 0.1 or stop[0]:
            break
    return best.round(6)


def ranking(links: Links, weights: Floats | None) -> Ranking:
    """The score under fitted weights, or else under the starting ones."""
    weights = starting_weights(links) if weights is None else weights
    width = links.evidence.shape[1] - 1
    curved, summed, averaged, traits = np.split(weights, [2, 2 + width, 2 + 2 * width])
    return Ranking(
        np.log(links.popularity) + np.einsum("tf,f->t", links.traits, traits),
        np.einsum("lf,f->l", links.evidence, np.insert(summed, ODDS, 0)),
        np.einsum("lf,f->l", links.evidence, np.insert(averaged, ODDS, 0)),
        float(curved[0]),
        float(curved[1]),
    )
