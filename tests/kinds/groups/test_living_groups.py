"""Random histories of changes. After each, the results must be those of the rules on paper."""

from datetime import datetime, timedelta
from functools import partial
from random import Random

import networkx as nx
import pytest

from covey import CoveyError
from covey.templates import literal
from group_oracles import PLACEHOLDERS, Numbering, cluster_graph, components, ring_graph
from support import grouped, insert, make_table, rows

pytestmark = pytest.mark.seeds

START = datetime(2025, 1, 1)
TEN_MINUTES = timedelta(minutes=10)
PROFILE = ["n=max", "n=sum"]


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
        prefix = prefix.upper() if "clean" in self.options and roll < 0.5 else prefix
        return f"{prefix}{self.random.randrange(choices)}"

    def cleaned(self, row):
        """A row with its keys as they are compared: in lower case, under --clean."""
        if "clean" not in self.options:
            return row
        stays = ("NULL", "Unknown")  # A placeholder is listed as it was written.
        return tuple(v.lower() if isinstance(v, str) and v not in stays else v for v in row)

    @property
    def guards(self):
        return {name: v for name, v in self.options.items() if name not in ("base", "clean")}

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

    def check_rows(self):
        """`rows` and `profiles`, from the group of each row by the book."""
        group_of = {m: group for group, part in self.numbering.groups.items() for m in part}
        expected = {
            n: next((group_of[m] for m in self.members_of(n) if m in group_of), None)
            for n in self.rows
        }
        assert sorted(rows(self.workspace, "select n, #1 from m.rows")) == sorted(expected.items())
        profiles = []
        for group in self.numbering.groups:
            own = [n for n in expected if expected[n] == group]
            profiles.append((group, max(own, default=None), sum(own) if own else None))
        assert sorted(rows(self.workspace, "from m.profiles")) == sorted(profiles)

    def check(self, build):
        self.modes.append(build.mode)
        graph, excluded = self.expected()
        before = self.numbering.groups
        events = self.numbering.advance(components(graph), lambda part: self.base(graph, part))
        assert self.groups() == self.numbering.groups
        guarded = rows(self.workspace, "from m.excluded where reason <> 'unique'")
        assert sorted(((id, type), n) for id, type, _, n in guarded) == sorted(excluded.items())
        if build.mode != "fresh":
            history = f"select * exclude (run_id) from m.history where run_id = {build.run_id}"
            assert sorted(rows(self.workspace, history)) == sorted(events)
            changes = "select group_id, event, size_before, size_after from m.changes "
            changes += f"where run_id = {build.run_id} order by all"
            expected = self.numbering.changes(before, events) if before else []
            assert rows(self.workspace, changes) == expected
        self.check_rows()
        old = self.random.choice([*self.numbering.merged_into, *range(1, 5)])
        found = rows(self.workspace, f"from m.current_id({old})")
        assert [group for (group,) in found] == self.numbering.current(old)
        self.check_details(graph)
        largest = sorted(max(self.numbering.groups.values(), key=len))
        self.check_why(graph, self.random.choice(largest), self.random.choice(largest))


class ClusterHistory(History):
    columns = "n int, seen timestamp, score double, cookie text, login text, device text"
    types = ("cookie", "login", "device")

    def __init__(self, *given):
        self.overrides = {}
        super().__init__(*given)

    def new_row(self):
        self.serial += 1
        seen, score = START + TEN_MINUTES * self.random.randrange(9), self.random.randrange(5) / 4
        return self.serial, (seen, score, self.key("a", 90), self.key("a", 70), self.key("d", 90))

    def define(self):
        shape = {"keys": self.types, "time": "seen", "score": "score", "profile": PROFILE}
        return self.workspace.clusters("m", "t", **shape, **self.options)

    def erase(self):
        corrected = [id for _, *ends in self.overrides.values() for id, t in ends if t == "cookie"]
        id = self.random.choice([row[2] for row in self.rows.values() if row[2]] + corrected * 9)
        [key] = self.cleaned([id])
        self.rows = {n: row for n, row in self.rows.items() if self.cleaned(row)[2] != key}
        self.overrides = {n: o for n, o in self.overrides.items() if (key, "cookie") not in o}
        return self.workspace.erase("m", id, type="cookie").build

    wait = History.append

    def expected(self):
        given = self.guards | {"joins": self.pairs("join"), "splits": self.pairs("split")}
        return cluster_graph(map(self.cleaned, self.rows.values()), self.types, **given)

    def members_of(self, n):
        ids = zip(self.cleaned(self.rows[n])[2:], self.types, strict=True)
        return [node for node in ids if node[0]]

    def pairs(self, action):
        return [ends for own, *ends in self.overrides.values() if own == action]

    def join(self):
        """Any two IDs. Excluded ones, and those of earlier overrides, are the likeliest."""
        ids = [node for n in self.rows for node in self.members_of(n)]
        earlier = [end for _, *ends in self.overrides.values() for end in ends if end in ids]
        return self.override("join", ids + 9 * [*earlier, *self.expected()[1]])

    def split(self):
        largest = sorted(map(sorted, self.numbering.groups.values()), key=len)[-3:]
        return self.override("split", self.random.choice(largest))

    def override(self, action, ids):
        a, b = self.random.choice(ids), self.random.choice(ids)
        joins, splits = (self.pairs(own) + [[a, b]] * (own == action) for own in ("join", "split"))
        tied = list(nx.connected_components(nx.from_edgelist(joins)))
        command = partial(getattr(self.workspace, action), "m", a[0], b[0], types=(a[1], b[1]))
        if a == b or any({*split} <= part for split in splits for part in tied):
            with pytest.raises(CoveyError, match=r"contradicts|different"):
                command()
            return self.refresh()
        made = command()
        self.overrides.setdefault(made.override_id, (action, a, b))
        return made.build or self.refresh()

    def undo(self):
        if not self.overrides:
            return self.join()
        number = self.random.choice(sorted(self.overrides))
        del self.overrides[number]
        return self.workspace.undo("m", number)

    def hide(self):
        """Deletes the rows of an override's ID, and then brings them back."""
        ends = [end for _, *ends in self.overrides.values() for end in ends]
        gone = self.random.choice(ends) if ends else None
        hidden = {n: self.rows[n] for n in self.rows if gone in self.members_of(n)}
        for n in hidden:
            del self.rows[n]
            self.workspace.sql(f"delete from t where n = {n}")
        self.check(self.refresh())
        self.rows |= hidden
        insert(self.workspace, "t", [(n, *row) for n, row in hidden.items()])
        return self.refresh()

    def base(self, graph, part):
        if self.options.get("base") != "oldest":
            return min(part)
        seen = ((row[0], node) for n, row in self.rows.items() for node in self.members_of(n))
        return min(pair for pair in seen if pair[1] in part)[1]

    def groups(self):
        return grouped((c, (id, type)) for id, type, c in rows(self.workspace, "from m.members"))

    def check_details(self, graph):
        expected = [(n, *self.base(graph, p), len(p)) for n, p in self.numbering.groups.items()]
        assert sorted(rows(self.workspace, "from m.clusters")) == sorted(expected)
        links = [(link[:2], link[2:4]) for link in rows(self.workspace, "from m.links")]
        edges = [tuple(sorted(ends)) for *ends, is_link in graph.edges(data="is_link") if is_link]
        assert sorted(links) == sorted(edges)
        stored = "select override_id, action, (id_a, type_a), (id_b, type_b) from m.overrides"
        assert {n: tuple(rest) for n, *rest in rows(self.workspace, stored)} == self.overrides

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
        shape = {"id": "n", "time": "at_time", "keys": keys, "profile": PROFILE}
        return self.workspace.rings("m", "t", **shape, **self.options)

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
        records = [(n, *self.cleaned(row)) for n, row in self.rows.items()]
        return ring_graph(records, self.types, as_of=self.as_of(), **self.guards)

    def members_of(self, n):
        return [n]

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
        pytest.param(ClusterHistory, {"max_links": 3, "min_score": 0.25}, marks=pytest.mark.core),
        (ClusterHistory, {"unique": ["login"]}),
        (ClusterHistory, {"base": "oldest", "max_links": 4}),
        (RingHistory, {"max_links": 2, "clean": ["card=lower", "device=name", "ip=lower"]}),
        (RingHistory, {"within": {"ip": HALF_HOUR}, "expire": {"device": 2 * HALF_HOUR}}),
        pytest.param(
            RingHistory,
            {"expire": {"ip": HALF_HOUR, "card": 4 * HALF_HOUR}, "max_links": 4},
            marks=pytest.mark.core,
        ),
    ],
    ids=lambda value: getattr(value, "__name__", None) or "+".join(value) or "plain",
)
def test_any_history_gives_the_groups_and_ids_of_the_rules(workspace, seed, kind, options):
    history = kind(workspace, seed, options)
    history.play(Random(seed).sample(MOVES, len(MOVES)))
    assert history.modes.count("incremental") >= 4


@pytest.mark.parametrize(
    "options",
    [
        {"clean": ["cookie=lower", "login=name", "device=lower"]},
        {"max_links": 3, "min_score": 0.25, "base": "oldest"},
        {"unique": ["login"]},
    ],
    ids="+".join,
)
def test_overrides_last_through_any_history(workspace, seed, options):
    history = ClusterHistory(workspace, seed, options)
    moves = ["join", "split"] * 2 + [
        "undo",
        "hide",
        "append",
        "change",
        "erase",
        "rebuild",
        "guard",
    ]
    history.play(["split", "join", *Random(seed).sample(moves, len(moves))])
    assert history.modes.count("incremental") >= 4
