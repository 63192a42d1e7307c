"""Pruned hub labels: the store, the pruned search, and adding a hub.

Nodes become hubs one at a time, and a hub's rank is its place in that order. A search from the new
hub adds it to the label of each node that it reaches. The search is pruned: it stops at a node
whose distance from it an earlier hub already gives.

Invariant: if a shortest path between two nodes passes through a hub, their labels share a hub that
is on a shortest path between them. Every distance in a label is a true distance.
"""

from typing import Any, NamedTuple

import numpy as np

from covey.kernels.distances.graph import Graph, Nodes
from covey.kernels.distances.heap import pop, push
from covey.kernels.runtime import Floats, Stop, as_int, kernel, stopped

NEVER = 2**31 - 1  # The rank of a node that is no hub, and the cut of a whole label.
ROUNDING = 1e-14  # Sums of fractional lengths that differ by this share count as a tie.


class Labels(NamedTuple):
    """Slot s has the entries from `first[s]` to `end[s]`, by rank, and room up to `limit[s]`.

    A forward slot lists the hubs that lead to its node, a backward slot those it leads to.
    """

    first: Nodes
    end: Nodes
    limit: Nodes
    hubs: Nodes  # Ranks.
    distances: Floats
    vias: Nodes  # The slot one step nearer to the hub.
    used: Nodes  # One number: where the free end of the three arrays above begins.
    ranks: Nodes  # By node.
    cuts: Nodes  # By slot: the first rank that a sketch of limited size must leave out.


class Search(NamedTuple):
    """Working arrays. A search leaves its tree in `tree`, `parents` and `found`."""

    tree: Nodes  # Slots, each after its parent.
    found: Floats  # Their distances.
    parents: Nodes  # By slot.
    reach: Floats  # By slot: infinite between searches, and -1 for a hub, which none enters.
    touched: Nodes
    to_hub: Floats  # By rank: the root's own label, spread out.
    keys: Floats  # With `items`, the heap.
    items: Nodes
    slack: float  # 1, or a hair more where sums of lengths are rounded.


def new_labels(graph: Graph, room: int = 16) -> Labels:
    first = np.arange(graph.slots, dtype=np.uint32) * np.uint32(room)
    used = graph.slots * room
    return Labels(
        first,
        first.copy(),
        first + np.uint32(room),
        np.empty(4 * used, np.uint32),
        np.empty(4 * used),
        np.empty(4 * used, np.uint32),
        np.array([used], np.uint32),
        np.full(graph.size, NEVER, np.uint32),
        np.full(graph.slots, NEVER, np.uint32),
    )


def new_search(graph: Graph) -> Search:
    heap = len(graph.lengths) + 2
    whole = bool((graph.lengths == np.floor(graph.lengths)).all())
    return Search(
        np.empty(graph.slots, np.uint32),
        np.empty(graph.slots),
        np.empty(graph.slots, np.uint32),
        np.full(graph.slots, np.inf),
        np.empty(graph.slots + 1, np.uint32),
        np.full(graph.size, np.inf),
        np.empty(heap),
        np.empty(heap, np.uint32),
        1.0 if whole else 1.0 + ROUNDING,
    )


@kernel
def search(graph: Graph, labels: Labels, work: Search, root: int, stop: Stop) -> int:
    """Grows the tree of shortest paths from a slot that no hub covers, and returns its size."""
    starts, targets, lengths = graph.starts, graph.targets, graph.lengths
    first, end, hubs, distances = labels.first, labels.end, labels.hubs, labels.distances
    tree, found, parents, reach, touched, to_hub, keys, items, slack = work
    mirror = (root + graph.size) % len(first)
    for entry in range(first[mirror], end[mirror]):
        to_hub[hubs[entry]] = distances[entry]
    reach[root], parents[root], touched[0], keys[0], items[0] = 0.0, root, root, 0.0, root
    size, seen, waiting = 0, 1, as_int(1)
    while waiting and not stopped(stop):
        if graph.weighted:
            slot, distance = items[0], keys[0]
            waiting = pop(keys, items, waiting)
            if distance > reach[slot]:
                continue
        else:  # The slots touched are the queue.
            slot = touched[seen - waiting]
            distance = reach[slot]
            waiting -= 1
        covered = distance * slack
        for entry in range(first[slot], end[slot]):
            if to_hub[hubs[entry]] + distances[entry] <= covered:
                break
        else:
            tree[size], found[size] = slot, distance
            size += 1
            for arc in range(starts[slot], starts[slot + 1]):
                target = targets[arc]
                further = distance + (lengths[arc] if graph.weighted else 1.0)
                if further < reach[target]:
                    touched[seen] = target
                    seen += reach[target] == np.inf
                    reach[target], parents[target] = further, slot
                    if graph.weighted:
                        waiting = push(keys, items, waiting, further, target)
                    else:
                        waiting += 1
    for position in range(seen):
        reach[touched[position]] = np.inf
    for entry in range(first[mirror], end[mirror]):
        to_hub[hubs[entry]] = np.inf
    return size


@kernel
def _record(labels: Labels, work: Search, size: int, rank: int, keep: int) -> bool:
    """Adds the hub to the labels in its tree, or returns False where the store is too small.

    A label is cut where it passes `keep` entries, or where the next step towards the hub is cut,
    so that every entry before a cut can be followed all the way to its hub.
    """
    first, end, limit, hubs, distances, vias, used, _, cuts = labels
    for position in range(size):
        slot = work.tree[position]
        if end[slot] == limit[slot]:
            count = as_int(end[slot]) - as_int(first[slot])
            old, new = first[slot], used[0]
            if new + 2 * count > len(hubs):
                return False
            for offset in range(count):
                hubs[new + offset] = hubs[old + offset]
                distances[new + offset] = distances[old + offset]
                vias[new + offset] = vias[old + offset]
            first[slot], end[slot], limit[slot] = new, new + count, new + 2 * count
            used[0] = limit[slot]
    for position in range(size):
        slot = work.tree[position]
        entry, parent = end[slot], work.parents[slot]
        hubs[entry], distances[entry], vias[entry] = rank, work.found[position], parent
        end[slot] += 1
        if cuts[slot] == NEVER and (entry >= first[slot] + keep or cuts[parent] != NEVER):
            cuts[slot] = rank
    return True


@kernel
def add_hubs(
    graph: Graph,
    labels: Labels,
    work: Search,
    order: Nodes,
    rank: int,
    allowance: int,
    keep: int,
    stop: Stop,
) -> tuple[int, int]:
    """Makes hubs of `order`, until the store is full or more than `allowance` entries are added.

    Returns the next rank and the number of entries added. A call after a full store carries on.
    """
    added = 0
    for position in range(len(order)):
        node = as_int(order[position])
        if added > allowance or stopped(stop):
            break
        for root in range(node, len(labels.first), graph.size):
            if work.reach[root] < 0:
                continue
            size = search(graph, labels, work, root, stop)
            if not _record(labels, work, size, rank, keep):
                return rank, added
            work.reach[root] = -1.0
            added += size
        labels.ranks[node] = rank
        rank += 1
    return rank, added


@kernel
def _move(old: Nodes, new: Nodes, labels: Labels, first: Nodes, width: int) -> None:
    for slot in range(len(first)):
        source, target = labels.first[slot] * width, first[slot] * width
        for offset in range(labels.end[slot] * width - source):
            new[target + offset] = old[source + offset]


def repacked(labels: Labels) -> Labels:
    """The same labels in a new store, without the gaps that moves left and with room to grow."""
    counts = labels.end - labels.first
    room = counts + counts // 2 + 8
    limit = np.cumsum(room, dtype=np.uint32)
    first = limit - room
    stores: list[Any] = []
    for old in (labels.hubs, labels.distances, labels.vias):
        stores.append(np.empty(2 * int(limit[-1]), old.dtype))
        _move(old.view(np.uint32), stores[-1].view(np.uint32), labels, first, old.itemsize // 4)
    hubs, distances, vias = stores
    used = limit[-1:].copy()
    return Labels(first, first + counts, limit, hubs, distances, vias, used, *labels[-2:])
