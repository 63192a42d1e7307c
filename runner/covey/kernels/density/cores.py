"""Chooses the communities of a tree that stand for its groups."""

import numpy as np

from covey.kernels.runtime import Floats, Ints, kernel


@kernel
def choose_cores(descendants: Ints, gains: Floats) -> Ints:
    """For each community, the chosen one that it is or lies in, or else -1.

    Communities are numbered from 0, each just before its descendants. The chosen ones don't
    overlap, and have the greatest sum of gains. A component in which nothing gains is chosen whole.

    Invariant: `best[c]` is the greatest sum that community c, or any choice inside it, gives.
    """
    count = len(gains)
    best, beats_inside = np.zeros(count), np.zeros(count, np.bool_)
    for community in range(count - 1, -1, -1):
        child, inside = community + 1, 0.0
        while child <= community + descendants[community]:
            inside += best[child]
            child += descendants[child] + 1
        beats_inside[community] = gains[community] > inside
        best[community] = max(gains[community], inside)

    cores = np.empty(count, np.int64)
    core, end_of_core, end_of_component = -1, -1, -1
    for community in range(count):
        last = community + descendants[community]
        is_component = community > end_of_component
        end_of_component = max(end_of_component, last)
        is_chosen = beats_inside[community] or (is_component and best[community] == 0)
        if is_chosen and community > end_of_core:
            core, end_of_core = community, last
        cores[community] = core if community <= end_of_core else -1
    return cores
