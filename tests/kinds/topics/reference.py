"""The method once more, slowly, in dense NumPy, and inputs to compare the two on."""

from collections import Counter
from itertools import combinations
from random import Random

import numpy as np
import pyarrow as pa

TIE = 1e-10


def build(workspace, sets, name="m", **options):
    uses = [(number, tag) for number, tags in enumerate(sets) for tag in tags]
    table = pa.table(dict(zip(("set_id", "tag"), zip(*uses, strict=True), strict=True)))
    return workspace.topics(name, table, **options)


def planted(seed, count, topics, noise=(), keep=0.7):
    random = Random(seed)
    return [
        [tag for tag in random.choice(topics) if random.random() < keep]
        + [tag for tag in noise if random.random() < 0.08]
        for _ in range(count)
    ]


def tangled(seed, count=300, tags=24):
    """Sets from topics that overlap at random, so that the search has choices to make."""
    random = Random(seed)
    names = [f"t{number:02}" for number in range(tags)]
    topics = [random.sample(names, random.randint(3, 8)) for _ in range(tags // 3)]
    return planted(seed, count, topics, names[:6])


def denoise(sets, min_count, min_consistency):
    """The tags, their NPMI matrix (0 for no pair), and each iteration's pairs and quality."""
    tags = sorted({tag for tags in sets for tag in tags})
    counts = np.zeros((len(tags), len(tags)))
    for (a, b), count in Counter(p for s in sets for p in combinations(sorted(set(s)), 2)).items():
        counts[tags.index(a), tags.index(b)] = count * (count >= min_count)
    counts += counts.T
    iterations = []
    while True:
        with np.errstate(all="ignore"):
            joint = counts / counts.sum()
            npmi = np.log(joint / np.outer(joint.sum(0), joint.sum(0))) / -np.log(joint)
        npmi = np.where(counts > 0, npmi, 0).round(12)
        iterations.append((np.count_nonzero(counts) // 2, np.nansum(joint * npmi)))
        noise = (counts > 0) & (npmi <= min_consistency)
        if not noise.any():
            return tags, npmi, iterations
        counts[noise] = 0


def importances(npmi, members):
    values, vectors = np.linalg.eigh(npmi[np.ix_(members, members)])
    return values[-1] * np.abs(vectors[:, -1])


def coherence(npmi, members):
    return importances(npmi, members).min() if members else -1


def grown(npmi, members):
    least = npmi[members].min(axis=0)
    return sorted([*members, int(least.argmax())]) if least.max() > 0 else None


def shrunk(npmi, members):
    weights = importances(npmi, members)
    weakest = members[np.argmax(weights <= weights.min() + TIE)]
    return [tag for tag in members if tag != weakest]


def climb(npmi, members, *, shrink=True):
    def rises(to, over):
        return coherence(npmi, to) > coherence(npmi, over) + TIE

    while rises(grown(npmi, members), members):
        members = grown(npmi, members)
    while shrink:
        best = members
        for step in (grown(npmi, members), shrunk(npmi, members)):
            best = step if rises(step, best) else best
        if best == members:
            break
        members = best
    return members


def seeds(npmi):
    return np.argwhere(np.triu(npmi) > 0).tolist()
