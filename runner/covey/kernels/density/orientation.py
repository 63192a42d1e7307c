"""Finds the communities of one level k.

To test level k, each edge hands its weight to its two ends, and no node may hold more than k.
Nodes arrive one at a time, and a newcomer's neighbours must take all the weight of its edges. A
neighbour that is full makes room by passing some of what it holds to the other end of that edge.
Nodes that can't fit the weight among them are dense enough to be one community, and are merged.

Take a-b of weight 2, a-c of 3 and b-c of 2, at k = 3:

    a arrives   it has no edge yet
    b arrives   a-b is held by b, which has room for 1 more
    c arrives   a takes the 3 of a-c, and b takes 1 of b-c. Both are full and 1 is left over,
                so a, b and c are merged. At k = 4, it would all have fitted.

This works because a graph splits into k forests exactly when its weight can be handed out so that
any one chosen node holds none, and each other at most k. So the forests need never be built.

Invariant: between arrivals, each merged group holds at most k, and no s groups have more than
k(s - 1) of weight between them. The groups are then the level-k communities of the nodes so far.
"""

import numpy as np

from covey.kernels.density.graph import Graph, Nodes, arrival_order
from covey.kernels.runtime import Ints, Records, Stop, as_int, kernel, stopped

# A node, or a group of merged nodes. As one record, it costs a search only one cache line.
HOLDER = np.dtype(
    [
        ("leader", np.int32),  # Its parent in a union-find. ABSENT until the node arrives.
        ("count", np.int32),  # Its holdings are `held[first:first + count]`.
        ("first", np.int64),
        ("room", np.int64),  # How much more weight it may hold.
        ("seen", np.int64),  # The number of the last search that reached it.
        ("previous", np.int32),  # The node that this search came from.
        ("via", np.int32),  # Which of that node's holdings it followed.
        ("capacity", np.int64),  # How many holdings fit in its block of `held`.
    ]
)
# The amount of an edge's weight that one end holds. The target is the other end.
HOLDING = np.dtype([("target", np.int32), ("amount", np.int64)])
# What the kernels keep track of during one attempt at a level.
ATTEMPT = np.dtype(
    [
        ("free", np.int64),  # Where the unused end of `held` starts.
        ("searches", np.int64),  # How many there have been, which is the latest one's number.
        ("ran_out", np.bool_),  # Whether `held` proved too short, which spoils the attempt.
    ],
    align=True,
)

ABSENT = -1
# `held` is this many times as long as all the nodes' first blocks, so that blocks can grow. The
# pages that are never written take no memory.
SPACE = 4
# Only a node's last so many holdings are searched for one to add to. Missing one does no harm: the
# node then has two holdings of the same edge.
LOOK_BACK = 64
# A search starts again after finding this many paths that its own shifts have already emptied.
PATIENCE = 4


@kernel
def _leader(holders: Records, node: int) -> int:
    while holders[node]["leader"] != node:
        holders[node]["leader"] = holders[holders[node]["leader"]]["leader"]
        node = holders[node]["leader"]
    return node


@kernel
def _hold(
    holders: Records, held: Records, attempt: np.void, node: int, target: int, amount: int
) -> None:
    """Makes `node` hold more of its edge to `target`. Its other holdings keep their order."""
    holder = holders[node]
    end = holder["first"] + holder["count"]
    for index in range(end - 1, max(holder["first"], end - LOOK_BACK) - 1, -1):
        if held[index]["target"] == target:
            held[index]["amount"] += amount
            return
    if holder["count"] == holder["capacity"]:  # Move to a block of twice the size.
        if attempt["free"] + 2 * holder["capacity"] > len(held):
            attempt["ran_out"] = True
            return
        for index in range(holder["count"]):
            held[attempt["free"] + index] = held[holder["first"] + index]
        holder["first"], holder["capacity"] = attempt["free"], 2 * holder["capacity"]
        attempt["free"] += holder["capacity"]
    holding = held[holder["first"] + holder["count"]]
    holding["target"], holding["amount"] = target, amount
    holder["count"] += 1


@kernel
def _shift(
    holders: Records, held: Records, attempt: np.void, start: int, end: int, wanted: int
) -> int:
    """Passes weight from `start` to `end`, along the path that the last search took.

    Returns how much: no more than `wanted`, the room at `end`, or any holding on the path.
    """
    amount = min(wanted, holders[end]["room"])
    node = end
    while node != start:
        previous = as_int(holders[node]["previous"])
        amount = min(amount, held[holders[previous]["first"] + holders[node]["via"]]["amount"])
        node = previous
    node = end
    while amount and node != start:
        previous = as_int(holders[node]["previous"])
        held[holders[previous]["first"] + holders[node]["via"]]["amount"] -= amount
        _hold(holders, held, attempt, node, previous, amount)
        node = previous
    holders[end]["room"] -= amount
    holders[start]["room"] += amount
    return amount


@kernel
def _make_room(
    holders: Records, held: Records, attempt: np.void, queue: Nodes, start: int, wanted: int
) -> int:
    """Frees up to `wanted` at `start`, by a breadth-first search for nodes that can take weight.

    Returns 0 if it freed any. Otherwise every node that `start` can pass weight to is full: it
    lists them in `queue`, with `start`, and returns how many they are.
    """
    search = holders[start]["seen"] = attempt["searches"]
    queue[0], head, tail, patience = start, 0, 1, PATIENCE
    while head < tail:
        node, index = queue[head], 0
        holder = holders[node]
        head += 1
        while index < holder["count"]:
            holding = held[holder["first"] + index]
            if holding["amount"] == 0:
                holder["count"] -= 1
                held[holder["first"] + index] = held[holder["first"] + holder["count"]]
                continue
            target = as_int(holding["target"])
            if holders[target]["leader"] != target:
                target = holding["target"] = _leader(holders, target)
            reached = holders[target]
            if reached["seen"] != search:
                reached["previous"], reached["via"] = node, index
                if reached["room"]:
                    moved = _shift(holders, held, attempt, start, target, wanted)
                    wanted, patience = wanted - moved, patience - (moved == 0)
                    if wanted == 0 or patience == 0:
                        return 0
                if not reached["room"]:
                    reached["seen"], queue[tail] = search, target
                    tail += 1
            index += 1
    return 0 if holders[start]["room"] else tail


@kernel
def _hand_over(
    holders: Records,
    held: Records,
    attempt: np.void,
    queue: Nodes,
    new: int,
    other: int,
    weight: int,
    stop: Stop,
) -> None:
    """Gives `other` the weight of its edge to `new`, or merges the full nodes into `new`."""
    holder = holders[other]
    while weight and not attempt["ran_out"] and not stopped(stop):
        if holder["room"]:
            taken = min(weight, holder["room"])
            _hold(holders, held, attempt, other, new, taken)
            holder["room"] -= taken
            weight -= taken
            continue
        attempt["searches"] += 1
        holders[new]["seen"] = attempt["searches"]  # The newcomer must take no weight.
        for position in range(_make_room(holders, held, attempt, queue, other, weight)):
            holders[queue[position]]["leader"] = new
            weight = 0


@kernel
def _arrive(
    graph: Graph,
    holders: Records,
    held: Records,
    attempt: np.void,
    queue: Nodes,
    new: int,
    level: int,
    stop: Stop,
) -> None:
    """Adds a node, with its edges to those that came before it."""
    starts, neighbours, weights = graph
    total = 0
    for arc in range(starts[new], starts[new + 1]):
        if holders[neighbours[arc]]["leader"] != ABSENT:
            total += weights[arc]
    # A node that can hold all its own edges completes no community, so no search is needed.
    is_light = total <= level
    holders[new]["leader"] = new
    for arc in range(starts[new], starts[new + 1]):
        if holders[neighbours[arc]]["leader"] != ABSENT:
            other = _leader(holders, as_int(neighbours[arc]))
            if is_light:
                _hold(holders, held, attempt, new, other, weights[arc])
            elif other != new:
                _hand_over(holders, held, attempt, queue, new, other, weights[arc], stop)
    holders[new]["room"] = level - total if is_light else level


@kernel
def _absent_holders(graph: Graph, order: Nodes, level: int, attempt: np.void) -> Records:
    """A holder for each node, with a first block of `held` for those that will arrive."""
    holders = np.zeros(len(graph.starts) - 1, HOLDER)
    for node in range(len(holders)):
        holders[node]["leader"] = ABSENT
    for node in order:
        holders[node]["first"] = attempt["free"]
        holders[node]["capacity"] = min(level + 1, graph.starts[node + 1] - graph.starts[node])
        attempt["free"] += holders[node]["capacity"]
    return holders


@kernel
def leaders_at(graph: Graph, degrees: Ints, level: int, space: int, stop: Stop) -> Nodes:
    """For each node, one member of its community at `level`: itself where it is alone.

    `degrees` come from `peeled_degrees`. If `space` proves too little, it starts again with more.
    """
    order = arrival_order(degrees, level)
    queue = np.empty(len(degrees), np.int32)
    while True:
        attempt = np.zeros(1, ATTEMPT)
        holders = _absent_holders(graph, order, level, attempt[0])
        held = np.empty(space * attempt[0]["free"], HOLDING)
        for node in order:
            if not stopped(stop):
                _arrive(graph, holders, held, attempt[0], queue, as_int(node), level, stop)
        # Not `attempt[0]["ran_out"]`: a record does not keep its array alive, and Numba frees the
        # array after its last mention.
        if not attempt["ran_out"][0]:
            break
        space *= 2
    leaders = np.empty(len(degrees), np.int32)
    for node in range(len(degrees)):
        leaders[node] = node if holders[node]["leader"] == ABSENT else _leader(holders, node)
    return leaders
