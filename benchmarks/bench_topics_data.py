"""The tag data of the topics benchmark, and its split into training sets and questions."""

import csv
import gzip
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from harness import DATA

Sets = list[list[str]]
# A small data set is asked again with other tags hidden, so that luck moves its recall less.
LEAST_QUESTIONS = 12_000
RETAIL = DATA / "fimi-retail" / "retail.dat.gz"


def _lines(path: Path) -> list[str]:
    with gzip.open(path, "rt") as file:
        return file.read().splitlines()


def _stack_exchange() -> Sets:
    rows = csv.DictReader(_lines(DATA / "stackexchange-datascience" / "all_questions.csv.gz"))
    return [re.findall("<(.*?)>", row["Tags"]) for row in rows]


def _groceries() -> Sets:
    lines = _lines(DATA / "groceries" / "groceries.csv.gz")
    return [[item.strip() for item in line.split(",")] for line in lines]


def _lastfm() -> Sets:
    sets = defaultdict(list)
    for line in _lines(DATA / "lastfm-hetrec2011" / "user_taggedartists.dat.gz")[1:]:
        user, artist, tag = line.split("\t")[:3]
        sets[user, artist].append(tag)
    return list(sets.values())


def _arff(file: str) -> Sets:
    """Mulan's sparse rows, such as `{3 1,17 1}`. The attributes named `TAG_...` are the tags."""
    lines = _lines(DATA / file)
    names = [line.split()[1] for line in lines if line.startswith("@attribute")]
    rows = (re.findall(r"(\d+) 1", line) for line in lines if line.startswith("{"))
    return [[names[int(i)][4:] for i in row if names[int(i)].startswith("TAG_")] for row in rows]


def _retail() -> Sets:
    return [line.split() for line in _lines(RETAIL)]


# The recommender's features and constants were chosen on these.
READERS: dict[str, Callable[[], Sets]] = {
    "Stack Exchange": _stack_exchange,
    "Groceries": _groceries,
    "Last.fm": _lastfm,
    "BibSonomy": partial(_arff, "bibsonomy-bibtex/bibtex.arff.gz"),
    "FIMI retail": _retail,
}
# Only ever score on this one. Once it guides a change to the recommender, its figure is worthless.
read_delicious = partial(_arff, "delicious/delicious.arff.gz")


@dataclass(frozen=True)
class Split:
    """Four fifths of the sets, and questions from the rest: `given[i]` lacks `hidden[i]`."""

    training: Sets
    given: Sets
    hidden: list[str]


def split(sets: Sets, seed: int) -> Split:
    random = np.random.default_rng(seed)
    sets = [sorted(set(tags)) for tags in sets]
    sets = [sets[i] for i in random.permutation(len(sets))]
    cut = len(sets) // 5
    held_out = [tags for tags in sets[:cut] if len(tags) > 1]
    asked = held_out * -(-LEAST_QUESTIONS // len(held_out))
    hidden = [tags[random.integers(len(tags))] for tags in asked]
    given = [[t for t in tags if t != gone] for tags, gone in zip(asked, hidden, strict=True)]
    return Split(sets[cut:], given, hidden)


def as_table(sets: Sets) -> pa.Table:
    numbers = np.repeat(np.arange(len(sets)), [len(tags) for tags in sets])
    return pa.table({"set_id": numbers, "tag": [tag for tags in sets for tag in tags]})


def write_million_sets(path: Path) -> None:
    """A million sets over 50,000 tags: each draws on one or two planted topics, plus noise."""
    random = np.random.default_rng(0)
    sets, tags, width = 1_000_000, 50_000, 10
    planted = np.concatenate([random.permutation(tags), random.integers(tags, size=10_000)])
    planted = planted.reshape(-1, width)

    def skewed(choices: int, size: int) -> np.ndarray:
        weights = 1 / (np.arange(choices) + 10)
        return random.choice(choices, size, p=weights / weights.sum())

    drawing = np.concatenate([np.arange(sets), np.flatnonzero(random.random(sets) < 0.5)])
    draw, place = np.nonzero(random.random((len(drawing), width)) < 0.45)
    noisy = np.repeat(np.arange(sets), 1 + random.poisson(2, sets))
    set_id = np.concatenate([drawing[draw], noisy])
    topical = planted[skewed(len(planted), len(drawing))[draw], place]
    tag = np.concatenate([topical, skewed(tags, len(noisy))])
    names = pa.array([f"tag-{number}" for number in range(tags)])
    pq.write_table(pa.table({"set_id": set_id, "tag": names.take(tag)}), path)
