"""Folds near-copies of a topic into the most coherent of them."""

import numpy as np

from covey.kernels.runtime import Ints, Stop, kernel, stopped
from covey.kernels.topics.graph import Sets, starts_of


@kernel
def _fold(
    topics: Sets, starts: Ints, ends: Ints, holders: Ints, shared: Ints, into: Ints, stop: Stop
) -> None:
    """`holders[starts[t]:ends[t]]` are the distinct topics so far that hold tag `t`.

    `shared` is all zeros between topics.
    """
    for topic in range(len(into)):
        if stopped(stop):
            return
        members = topics.tags[topics.starts[topic] : topics.starts[topic + 1]]
        enough = max(2, (len(members) + 1) // 2)
        for tag in members:
            for holder in holders[starts[tag] : ends[tag]]:
                shared[holder] += 1
                if shared[holder] >= enough:
                    into[topic] = min(into[topic], holder)
        for tag in members:
            for holder in holders[starts[tag] : ends[tag]]:
                shared[holder] = 0
            if into[topic] == topic:
                holders[ends[tag]] = topic
                ends[tag] += 1


def fold(topics: Sets, stop: Stop) -> Ints:
    """For topics given best first, the distinct topic that stands for each.

    That is the first distinct topic to hold at least half of its tags, and two or more of them.
    A topic that has none is distinct, and stands for itself.
    """
    starts = starts_of(np.bincount(topics.tags))
    into = np.arange(len(topics.starts) - 1)
    holders, shared = np.empty_like(topics.tags), np.zeros_like(into)
    _fold(topics, starts, starts.copy(), holders, shared, into, stop)
    return into
