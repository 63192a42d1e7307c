"""Rebuilds components link by link, so that none holds two IDs of a unique type.

With `--unique login`, take the links ann-c1, c1-c2 and c2-bob, in that order. The first two are
accepted. The third would put the logins ann and bob together, so it is refused.
"""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from covey.kernels.runtime import Ints, kernel


def refused_links(components: pa.ListArray) -> pa.ListArray:
    """For each list of links (turn, low, high, low_mark, high_mark), those to refuse (low, high).

    A node's mark has a bit set for its type if that is unique. Links are tried in order of turn.
    """
    links = components.flatten()
    turn, low, high, low_mark, high_mark = (column.to_numpy() for column in links.flatten())
    nodes, ends = np.unique(np.concatenate([low, high]), return_inverse=True)
    marks = np.zeros(len(nodes), np.int64)
    marks[ends] = np.concatenate([low_mark, high_mark])
    refused = _refuse(ends[: len(low)], ends[len(low) :], np.argsort(turn), marks)
    starts = np.concatenate([[0], np.cumsum(components.value_lengths().to_numpy())])
    offsets = np.concatenate([[0], np.cumsum(refused)])[starts]
    pairs = pa.StructArray.from_arrays([low[refused], high[refused]], ["low", "high"])
    return pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), pairs)


@kernel
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _refuse(ones: Ints, others: Ints, order: Ints, marks: Ints) -> NDArray[np.bool_]:
    """Which links to refuse, by union-find.

    Invariant: a root's mark has a bit for each unique type in its set, which holds one ID of each.
    """
    parent = np.arange(len(marks))
    refused = np.zeros(len(order), np.bool_)
    for link in order:
        one, other = _root(parent, ones[link]), _root(parent, others[link])
        if one == other:
            continue
        if marks[one] & marks[other]:
            refused[link] = True
        else:
            parent[other] = one
            marks[one] |= marks[other]
    return refused
