"""Clusters, rings and stable IDs by the book, on explicit edges in NetworkX."""

from collections import defaultdict
from itertools import combinations, pairwise

import networkx as nx

PLACEHOLDERS = {"null", "unknown", "anonymous"}


def is_excluded(value, block):
    return value.lower() in PLACEHOLDERS or value in block


def cluster_graph(
    rows, types, *, block=(), max_links=None, unique=(), min_score=None, joins=(), splits=()
):
    """Rows are (time, score, *ids). Nodes are (id, type). Also gives each excluded node's links.

    An edge that only a join makes has `is_link` false.
    """
    graph, links = nx.Graph(), []
    for time, score, *ids in rows:
        nodes = [(id, type) for id, type in zip(ids, types, strict=True) if id is not None]
        graph.add_nodes_from(nodes)
        if min_score is None or score >= min_score:
            links += [(time, -score, *sorted(p)) for p in combinations(nodes, 2) if p[0] != p[1]]
    graph.add_edges_from((link[2:] for link in links), is_link=True)
    joins = [(one, other) for one, other in joins if one in graph and other in graph]
    excluded = {
        node: degree
        for node, degree in graph.degree
        if is_excluded(node[0], block) or (max_links and degree > max_links)
    }
    graph.remove_nodes_from(excluded)
    if not (unique or joins or splits):
        return graph, excluded
    allowed = nx.create_empty_copy(graph)
    allowed.add_edges_from(joins, is_link=False)
    for _, _, one, other in sorted(link for link in links if graph.has_edge(*link[2:])):
        here, there = (nx.node_connected_component(allowed, node) for node in (one, other))
        clashes = {type for _, type in here} & {type for _, type in there} & set(unique)
        is_split = any({a, b} & here and {a, b} & there for a, b in splits)
        if here == there or not (clashes or is_split):
            allowed.add_edge(one, other, is_link=True)
    return allowed, excluded


def ring_graph(rows, types, *, within=None, expire=None, as_of=None, block=(), max_links=None):
    """Rows are (id, time, *keys). Each edge lists its keys. Also gives each excluded key's uses."""
    within, expire = within or {}, expire or {}
    as_of = as_of or max((row[1] for row in rows if row[1]), default=None)
    graph, uses, excluded = nx.Graph(), defaultdict(set), {}
    for id, time, *keys in rows:
        if time is None or time <= as_of:
            graph.add_node(id, time=time, keys=set())
            for type, value in zip(types, keys, strict=True):
                if value is not None:
                    uses[value, type].add((time, id))
                    graph.nodes[id]["keys"].add((value, type))
    for (value, type), records in uses.items():
        if is_excluded(value, block) or (max_links and len(records) > max_links):
            excluded[value, type] = len(records)
            continue
        for run in _runs(records, (within | expire).get(type)):
            if type not in expire or as_of - run[-1][0] <= expire[type]:
                for (_, one), (_, other) in combinations(run, 2):
                    graph.add_edge(one, other)
                    graph.edges[one, other].setdefault("via", set()).add(f"{type}={value}")
    return graph, excluded


def _runs(records, duration):
    if duration is None:
        return [list(records)]
    timed = sorted(record for record in records if record[0])
    runs = [timed[:1]] if timed else []
    for last, record in pairwise(timed):
        if record[0] - last[0] > duration:
            runs.append([])
        runs[-1].append(record)
    return runs


def components(graph):
    return {frozenset(component) for component in nx.connected_components(graph)}


class Numbering:
    """The rules of stable IDs, applied to one partition after another."""

    def __init__(self):
        self.groups, self.held_since, self.last_id, self.turn = {}, {}, 0, 0
        self.merged_into = {}

    def advance(self, parts, base):
        """Returns the events, as (event, group, from group)."""
        self.turn += 1
        heirs, events = {}, set()
        for old, members in self.groups.items():
            claims = [
                (min(self.held_since[m] for m in shared), -len(shared), base(part), part)
                for part in parts
                if (shared := part & members)
            ]
            if claims:
                heirs[old] = min(claims)[-1]
            else:
                events.add(("delete", old, old))
        groups = {}
        for part in sorted(parts, key=base):
            inherited = [old for old, heir in heirs.items() if heir == part]
            self.last_id += not inherited
            group = min(inherited, default=self.last_id)
            groups[group] = part
            for old, members in self.groups.items():
                if old != group and part & members:
                    events.add(("merge" if old in inherited else "split", group, old))
            self.merged_into |= {old: group for old in inherited if old != group}
        self.held_since = {
            member: self.held_since[member] if member in self.groups.get(group, ()) else self.turn
            for group, part in groups.items()
            for member in part
        }
        self.groups = groups
        return events

    def changes(self, before, events):
        """(group, event, size before, size after) for the last turn, given the groups before it."""
        changes = []
        for group in before.keys() | self.groups.keys():
            old, new = len(before.get(group, ())), len(self.groups.get(group, ()))
            moves = {event for event, *ends in events if group in ends} - {"delete"}
            by_size = ("grown" if old else "new") if new > old else ("shrunk" if new else "delete")
            if moves or old != new:
                changes.append((group, min(moves, default=by_size), old, new))
        return sorted(changes)

    def current(self, group):
        while group in self.merged_into:
            group = self.merged_into[group]
        return [group] if group in self.groups else []
