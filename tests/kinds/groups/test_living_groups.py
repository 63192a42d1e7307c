"""Random histories of changes. After each, the results must be those of the rules on paper."""

from datetime import datetime, timedelta
from random import Random

import networkx as nx
import pytest

from covey.templates import literal
from group_oracles import PLACEHOLDERS, Numbering, cluster_graph, components, ring_graph
from support import grouped, insert, make_table, rows

pytestmark = [pytest.mark.core, pytest.mark.seeds]

START = datetime(2025, 1, 1)
TEN_MINUTES = timedelta(minutes=10)


class History:
    """Changes the table `t` and the model `m` at random, beside a copy of the rows in Python."""

    def __init__(self, workspace, seed, options):
        self.workspace, self.random, self.options = workspace, Random(seed), dict(options)
        self.numbering, self.modes, self.serial = Numbering(), [], 0
        self.rows = dict(self.new_row() for _ in range(45))
        make_table(workspace, "t", self.columns, [(n, *row) for n, row in self.rows.items()])
        self.check(self.define())

    def play(self, moves):
        for move in moves:
            self.check(getattr(self, move)())

    def key(self, prefix, choices):
        roll = self.random.random()
        if roll < 0.25:
            return None if roll < 0.2 else self.random.choice(["NULL", "Unknown"])
        return f"{prefix}{self.random.randrange(choices)}"

    def refresh(self, **options):
        (build,) = self.workspace.refresh(**options)
        return build

    def append(self):
        new = dict(self.new_row() for _ in range(self.random.randint(1, 3)))
        self.rows |= new
        insert(self.workspace, "t", [(n, *row) for n, row in new.items()])
        return self.refresh()

    def delete(self):
        for n in self.random.sample(sorted(self.rows), 2):
            del self.rows[n]
            self.workspace.sql(f"delete from t where n = {n}")
        return self.refresh()

    def change(self):
        n, (_, row) = self.random.choice(sorted(self.rows)), self.new_row()
        self.rows[n] = row
        names = self.workspace.sql("from t").columns[1:]
        changes = ", ".join(f"{name} = {literal(v)}" for name, v in zip(names, row, strict=True))
        self.workspace.sql(f"update t set {changes} where n = {n}")
        return self.refresh()

    def rebuild(self):
        return self.refresh(full=True)

    def guard(self):
        self.options["block"] = [f"a{self.random.randrange(20)}"]
        return self.define()

    def check(self, build):
        self.modes.append(build.mode)
        graph, excluded = self.expected()
        events = self.numbering.advance(components(graph), lambda part: self.base(graph, part))
        assert self.groups() == self.numbering.groups
        guarded = rows(self.workspace, "from m.excluded where reason <> 'unique'")
        assert sorted(((id, type), n) for id, type, _, n in guarded) == sorted(excluded.items())
        if build.mode != "fresh":
            history = f"select * exclude (run_id) from m.history where run_id = {build.run_id}"
            assert sorted(rows(self.workspace, history)) == sorted(events)
        old = self.random.choice([*self.numbering.merged_into, *range(1, 5)])
        found = rows(self.workspace, f"from m.current_id({old})")
        assert [group for (group,) in found] == self.numbering.current(old)
        self.check_details(graph)
        largest = sorted(max(self.numbering.groups.values(), key=len))
        self.check_why(graph, self.random.choice(largest), self.random.choice(largest))


class ClusterHistory(History):
    columns = "n int, seen timestamp, score double, cookie text, login text, device text"
    types = ("cookie", "login", "device")

    def new_row(self):
        self.serial += 1
        seen, score = START + TEN_MINUTES * self.random.randrange(9), self.random.randrange(5) / 4
        return self.serial, (seen, score, self.key("a", 90), self.key("a", 70), self.key("d", 90))

    def define(self):
        shape = {"keys": self.types, "time": "seen", "score": "score"}
        return self.workspace.clusters("m", "t", **shape, **self.options)

    def erase(self):
        id = self.random.choice([row[2] for row in self.rows.values() if row[2]])
        self.rows = {n: row for n, row in self.rows.items() if row[2] != id}
        return self.workspace.erase("m", id, type="cookie").build

    wait = History.append

    def expected(self):
        guards = {name: value for name, value in self.options.items() if name != "base"}
        return cluster_graph(self.rows.values(), self.types, **guards)

    def base(self, graph, part):
        if self.options.get("base") != "oldest":
            return min(part)
        seen = (
            (r[0], node) for r in self.rows.values() for node in zip(r[2:], self.types, strict=True)
        )
        return min(pair for pair in seen if pair[1] in part)[1]

    def groups(self):
        return grouped((c, (id, type)) for id, type, c in rows(self.workspace, "from m.members"))

    def check_details(self, graph):
        expected = [(n, *self.base(graph, p), len(p)) for n, p in self.numbering.groups.items()]
        assert sorted(rows(self.workspace, "from m.clusters")) == sorted(expected)
        links = [(link[:2], link[2:4]) for link in rows(self.workspace, "from m.links")]
        assert sorted(links) == sorted(tuple(sorted(edge)) for edge in graph.edges)

    def check_why(self, graph, a, b):
        call = f"m.why('{a[0]}', '{b[0]}', a_type := '{a[1]}', b_type := '{b[1]}')"
        chain = rows(self.workspace, f"select from_id, from_type, to_id, to_type from {call}")
        assert len(chain) == nx.shortest_path_length(graph, a, b)
        assert [link[:2] for link in chain] + [b] == [a] + [link[2:] for link in chain]
        assert all(graph.has_edge(link[:2], link[2:]) for link in chain)


class RingHistory(History):
    columns = "n int, at_time timestamp, card text, spare text, device text, ip text"
    types = ("card", "card", "device", "ip")
    floor = None

    def new_row(self):
        self.serial += 1
        ticks = self.serial // 3 - self.random.choice([0, 0, 0, 1, 3, 9])
        time = START + TEN_MINUTES * ticks if self.random.random() > 0.05 else None
        keys = self.key("a", 150), self.key("a", 150), self.key("d", 25), self.key("ip", 14)
        return self.serial, (time, *keys)

    def define(self):
        self.floor = None
        keys = ["card", "card=spare", "device", "ip"]
        return self.workspace.rings("m", "t", id="n", time="at_time", keys=keys, **self.options)

    def erase(self):
        n = self.random.choice(sorted(self.rows))
        del self.rows[n]
        return self.workspace.erase("m", n).build

    def wait(self):
        self.floor = self.as_of() + TEN_MINUTES * self.random.randint(1, 2)
        return self.refresh(as_of=self.floor)

    def as_of(self):
        return max(filter(None, [self.floor, *(row[0] for row in self.rows.values())]))

    def expected(self):
        records = [(n, *row) for n, row in self.rows.items()]
        return ring_graph(records, self.types, as_of=self.as_of(), **self.options)

    def base(self, graph, part):
        return min((graph.nodes[n]["time"] or datetime.max, n) for n in part)

    def groups(self):
        return grouped(rows(self.workspace, "select ring_id, record_id from m.records"))

    def check_details(self, graph):
        expected = []
        for ring, part in self.numbering.groups.items():
            keys = set().union(*(graph.nodes[n]["keys"] for n in part))
            real = [type for value, type in keys if value.lower() not in PLACEHOLDERS]
            counts = [real.count(type) for type in ("card", "device", "ip")]
            expected.append((ring, self.base(graph, part)[1], len(part), *counts))
        columns = "ring_id, root_id, size, card_count, device_count, ip_count"
        assert sorted(rows(self.workspace, f"select {columns} from m.rings")) == sorted(expected)
        linking = "select key_type || '=' || key_value from m.keys where record_count > 1"
        shared = {via for _, _, vias in graph.edges(data="via") for via in vias}
        assert {via for (via,) in rows(self.workspace, linking)} == shared

    def check_why(self, graph, a, b):
        chain = rows(self.workspace, f"select from_id, to_id, via from m.why({a}, {b})")
        assert len(chain) == nx.shortest_path_length(graph, a, b)
        assert [link[0] for link in chain] + [b] == [a] + [link[1] for link in chain]
        assert all(via in graph.edges[one, other]["via"] for one, other, via in chain)


MOVES = ["append"] * 4 + ["delete", "change", "erase", "wait"] * 2 + ["rebuild", "guard"]
HALF_HOUR = 3 * TEN_MINUTES


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (ClusterHistory, {}),
        (ClusterHistory, {"max_links": 3, "min_score": 0.25}),
        (ClusterHistory, {"unique": ["login"]}),
        (ClusterHistory, {"base": "oldest", "max_links": 4}),
        (RingHistory, {"max_links": 2}),
        (RingHistory, {"within": {"ip": HALF_HOUR}, "expire": {"device": 2 * HALF_HOUR}}),
        (RingHistory, {"expire": {"ip": HALF_HOUR, "card": 4 * HALF_HOUR}, "max_links": 4}),
    ],
    ids=lambda value: getattr(value, "__name__", None) or "+".join(value) or "plain",
)
def test_any_history_gives_the_groups_and_ids_of_the_rules(workspace, seed, kind, options):
    history = kind(workspace, seed, options)
    history.play(Random(seed).sample(MOVES, len(MOVES)))
    assert history.modes.count("incremental") >= 4
