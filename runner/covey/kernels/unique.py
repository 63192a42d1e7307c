"""Rebuilds components link by link, so that none breaks --unique or a split.

With `--unique login`, take the links ann-c1, c1-c2 and c2-bob, in that order. The first two are
accepted. The third would put the logins ann and bob together, so it is refused. A split of ann and
bob has the same effect. A join is a link that comes first and is never refused.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Ints = NDArray[np.int64]

# Fewer links than this take less time in plain Python than Numba takes to start.
COMPILED_FROM = 50_000
_SPLIT, _JOIN, _LINK = range(3)


def refused_links(components: pa.ListArray) -> pa.ListArray:
    """For each list of (turn, role, low, high, low_mark, high_mark), those to refuse (low, high).

    A node's mark has a bit set for its type if that is unique. Links are tried in order of turn.
    """
    columns = (column.to_numpy() for column in components.flatten().flatten())
    turn, role, low, high, low_mark, high_mark = columns
    nodes, ends = np.unique(np.concatenate([low, high]), return_inverse=True)
    marks = np.zeros(len(nodes), np.int64)
    np.maximum.at(marks, ends, np.concatenate([low_mark, high_mark]))  # A split gives no marks.
    ones, others = ends[: len(low)], ends[len(low) :]
    refuse = _compiled() if len(low) >= COMPILED_FROM else _refuse
    refused = refuse(ones, others, role.astype(np.int64), np.argsort(turn), marks)
    starts = np.concatenate([[0], np.cumsum(components.value_lengths().to_numpy())])
    offsets = np.concatenate([[0], np.cumsum(refused)])[starts]
    pairs = pa.StructArray.from_arrays([low[refused], high[refused]], ["low", "high"])
    return pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), pairs)


@cache
def _compiled() -> Callable[..., Any]:
    from covey.kernels.runtime import kernel

    return kernel(_refuse)


def _refuse(ones: Ints, others: Ints, roles: Ints, order: Ints, marks: Ints) -> NDArray[np.bool_]:
    """Which links to refuse, by union-find. In `order`, a component's splits come before the rest.

    Invariant: a root's mark has a bit for each unique type in its set, and `parted` holds both
    orders of each two roots that a split keeps apart. The nodes that a set is split from are its
    foes: a linked list, from `first_foe[root]` through `next_foe`, that is `foe_count[root]` long.
    """
    parent, refused = np.arange(len(marks)), np.zeros(len(order), np.bool_)
    first_foe, foe_count = np.full(len(marks), -1), np.zeros(len(marks), np.int64)
    foes = np.empty(2 * np.count_nonzero(roles == _SPLIT), np.int64)
    next_foe = np.empty_like(foes)
    used = 0
    parted = {(-1, -1)}  # The first pair only tells Numba the type.

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for link in order:
        one, other = root(ones[link]), root(others[link])
        if one == other:
            continue
        if roles[link] == _SPLIT:
            for here, there in ((one, other), (other, one)):
                foes[used], next_foe[used] = there, first_foe[here]
                first_foe[here] = used
                foe_count[here] += 1
                used += 1
                parted.add((here, there))
            continue
        if foe_count[one] < foe_count[other]:  # The shorter list is the one to move.
            one, other = other, one
        is_split = foe_count[other] > 0 and (one, other) in parted
        if roles[link] == _LINK and (marks[one] & marks[other] or is_split):
            refused[link] = True
            continue
        parent[other] = one
        marks[one] |= marks[other]
        foe_count[one] += foe_count[other]
        while first_foe[other] >= 0:
            entry = first_foe[other]
            first_foe[other] = next_foe[entry]
            next_foe[entry], first_foe[one] = first_foe[one], entry
            foe = root(foes[entry])
            parted.add((one, foe))
            parted.add((foe, one))
    return refused
