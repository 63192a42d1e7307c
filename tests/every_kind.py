"""Models of every kind on a few thousand seeded rows, and all that can be read from them.

Tests run this under different circumstances and expect the same answers. Tables, views, macros
and the explorer's queries are found by listing them, so a new one is covered without being named.
"""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from random import Random

import pyarrow as pa
import pytest

from covey.catalog import records
from covey.engines.duckdb import fetch_rows
from covey.runtime import definitions
from covey.server import queries
from covey.templates import literal

KEYS = ["cookie", "Login", "device"]
TIMED = {"id": "visit", "time": "seen", "keys": KEYS}
PROFILE = {"profile": ["cookie=longest"]}
MONEY = {
    "measure": ["spent=sum(visit * 0.07)", "last=max(visit)", "late=count_if(hour(seen) > 20)"],
    "label": "bad",
    "label_delay": "3h",
    "review": ["known_fraud > 0 or spent / size > 130"],
    "arrivals": True,
}
TIDY = {
    "keys": ["cookie", "Login", "both=cookie+device"],
    "clean": ["cookie=lower", "Login=name"],
    "time": "seen",
    "max_links": 6,
    "profile": ["device=commonest", "Login=newest", "visit=sum"],
}
# On these rows, written by one thread, DuckDB 2.0.1 gave 849 of the 1,329 rows of an `excluded`
# that was a union of two mirrored joins. It takes statistics that few inputs have.
UNLUCKY = """
    select
        'c' || hash(range) % 1000 as cookie,
        'u' || hash(range, 1) % 1000 as login,
        'd' || hash(range, 2) % 1000 as device
    from range(1000)
"""
MODELS = {
    "unlucky": ("clusters", UNLUCKY, {"keys": ["cookie", "login", "device"], "unique": ["login"]}),
    "people": ("clusters", "visits", {"keys": KEYS, "unique": ["Login"], "max_links": 9}),
    "elders": ("clusters", "visits", {"keys": KEYS[:2], "time": "seen", "base": "oldest"}),
    "tidy": ("clusters", "visits", TIDY),
    "pairs": ("clusters", "edges", {"pair": ("a", "b"), "score": "km", "min_score": 9}),
    "fraud": ("rings", "visits", TIMED | {"max_links": 3, "halt": ["size / 2 > 2"]} | PROFILE),
    "bursts": (
        "rings",
        "visits",
        TIMED | {"within": ["cookie=9h"], "expire": ["device=1d"]} | MONEY,
    ),
    "knit": ("density", "edges", {"pair": ("a", "b"), "weight": "km"}),
    "teams": ("density", "edges", {"pair": ("a", "b"), "weight": "km", "groups": True}),
    "aisles": ("topics", "baskets", {"sets": ["basket"], "tag": "item"}),
    "city": (
        "distances",
        "edges",
        {"pair": ("a", "b"), "length": "km", "resistance": True, "walk": "bfs"},
    ),
    "rough": ("distances", "edges", {"pair": ("a", "b"), "sketch_size": 3, "walk": "bfs"}),
    "web": (
        "distances",
        "edges",
        {"pair": ("a", "b"), "directed": True, "sketch_size": 4, "walk": "bfs"},
    ),
}


def play(workspace, folder, seed=0):
    """Loads, builds, appends, deletes, erases and publishes. Returns what each run reported."""
    random = Random(seed)
    start = datetime(2025, 3, 29, tzinfo=UTC)

    def value(letter):  # Some differ only in case, and some are missing.
        if random.random() > 0.1:
            return f"{random.choice([letter, letter.upper()])}{random.randrange(2500)}"
        return None

    visits = [
        {"visit": n, "seen": start + timedelta(minutes=2 * n), "bad": n % 9 == 0}
        | {key: value(key[0]) for key in KEYS}
        for n in range(2020)
    ]
    edges = [(n % 500, (n + int(random.expovariate(0.1)) + 1) % 500) for n in range(2000)]
    lines = [f"{a},{b},{random.randint(1, 9)}" for a, b in edges]
    (folder / "edges.csv").write_text("\n".join(["a,b,km", *lines]))
    baskets = [
        {"basket": basket, "item": f"item{(aisle * 5 + random.randrange(7)) % 60}"}
        for basket in range(600)
        for aisle in [random.randrange(12)] * 5
    ]
    workspace.load("visits", pa.Table.from_pylist(visits[:2000]))
    workspace.load("edges", folder / "edges.csv")
    workspace.load("baskets", pa.Table.from_pylist(baskets))
    builds = [
        workspace.define(kind, name, source, **options)
        for name, (kind, source, options) in MODELS.items()
    ]
    for name in ("tidy", "elders"):
        links = f"select id_a, id_b, type_a, type_b from {name}.links"
        one, two, three = sorted(workspace.sql(links).fetchall())[:3]
        builds.append(workspace.split(name, *one[:2], types=one[2:]).build)
        builds.append(workspace.join(name, two[1], three[0], types=(two[3], three[2])).build)
    [(ring,)] = workspace.sql("select max(ring_id) from bursts.cases").fetchall()
    builds.append(workspace.review("bursts", ring, verdict="fraud").build)
    workspace.load("visits", pa.Table.from_pylist(visits[2000:]), append=True)
    builds += workspace.refresh()
    workspace.sql("delete from main.visits where visit % 200 = 7")
    workspace.sql("update main.edges set km = 17 - km where km >= 8 and a % 100 = 3")
    states = [(model.name, model.state, model.reason) for model in workspace.status().models]
    builds += workspace.refresh("people", "elders", "tidy", "pairs", "fraud", "bursts")
    builds.append(workspace.erase("fraud", 11).build)
    workspace.sql(
        "insert into covey.answers by name select 'fraud' as model, 'visit' as id_column, "
        "root_id as record_id, last_time as decided_at, ring_id, "
        "to_json(rings) as answer from fraud.rings where last_time is not null"
    )
    workspace.publish(folder / "published")
    return {
        "runs": [(build.model, build.mode, build.reason, build.warnings) for build in builds],
        "summaries": [repr(build.summary) for build in builds],
        "states": states,
        "backtest": workspace.backtest("fraud").scores.fetchall(),
        "trees": sorted(workspace.trees("knit", _smallest_community(workspace)).fetchall()),
    }


def read(connection, *, explore=True):
    """The rows of each table, view, macro and query of the explorer, by `kind/name` and model."""
    found = {}
    for model in sorted(records.models(connection), key=lambda model: model.name):
        arguments = _arguments(connection, model)
        for name in definitions.contents(connection, model.name, macros=False):
            but_clocks = "columns(lambda c: c not in ('made_at', 'reviewed_at'))"
            timeless = f"select {but_clocks} from {model.name}.{name}"
            rows = connection.execute(timeless).fetchall()
            found[f"{model.kind}/{name}", model.name] = sorted(rows, key=repr)
        for name, calls in macro_calls(connection, model).items():
            rows = [row for call in calls for row in connection.execute(call).fetchall()]
            found[f"{model.kind}/{name}", model.name] = rows
        for name, parameters in queries.offered(model.kind).items() if explore else ():
            given = {p.name: arguments.get(p.name) for p in parameters}
            if name == "holders":  # Its `id` is a key's value.
                given["id"] = arguments["key"]
            if name in ("find", "overrides"):
                given["group"] = None
            select = queries._select(connection, model.name, name, given | {"page_rows": 24})
            rows, path = fetch_rows(connection, select), queries._template(model.kind, name)
            connection.execute("rollback")
            clock = ("started_at", "seconds", "made_at", "reviewed_at")
            found[path, model.name] = [[row[c] for c in row if c not in clock] for row in rows]
    return found


def macro_calls(connection, model):
    """By the name of each of a model's macros, a query for each of its overloads."""
    calls, arguments = defaultdict(list), _arguments(connection, model)
    listing = "select function_name, parameters from duckdb_functions() where schema_name = ?"
    for name, names in sorted(connection.execute(listing, [model.name]).fetchall()):
        given = [
            f"k := {arguments[p]}" if p == "k" else literal(arguments[p])
            for p in names
            if p not in _LEFT_OUT
        ]
        if name != "resistance" or model.settings.get("resistance"):
            calls[name].append(f"from {model.name}.{name}({', '.join(given)})")
    return calls


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    assert [key for key in expected if not _is_close(found[key], expected[key])] == []


_LEFT_OUT = ("id_type", "a_type", "b_type", "min_similarity", "among", "excluding", "method")


def _smallest_community(workspace):
    return min(workspace.sql("select size, community_id from knit.communities").fetchall())[1]


def _arguments(connection, model):
    """A value for each parameter's name. A macro with a new name for one has to add it here."""
    a, b = "3", "41"
    values = {"k": 3, "page": 0, "type": None, "to_type": None, "text": "1", "group_id": 1}
    values |= {"community": 1, "topic": 1, "tag": "item5", "tags": ["item5", "item6"]}
    values |= {"ids": [str(n) for n in range(40)], "table_name": "edges"}
    values |= {"set_column": "basket", "tag_column": "item"}
    if model.kind in ("clusters", "rings"):
        groups = connection.execute(
            f"select list(cast(id as varchar)) from {model.name}._members group by group_id"
        ).fetchall()
        largest = max((sorted(ids) for (ids,) in groups), key=lambda ids: (len(ids), ids))
        a, b = largest[0], largest[-1]
        held = f"select min(group_id) from {model.name}._members where id::text = '{a}'"
        [(values["group"],)], values["key"] = connection.execute(held).fetchall(), a
    if model.kind == "clusters":
        types = f"select min(id_type) from {model.name}.members where id = '{a}'"
        [(values["type"],)] = connection.execute(types).fetchall()
    if model.kind == "rings":
        keys = f"select min(key_value) from {model.name}.keys"
        [(values["key"],)] = connection.execute(keys).fetchall()
    if model.kind == "topics":
        values["table_name"] = "baskets"
    return values | {"a": a, "id": a, "record_id": a, "b": b, "to": b}


def _is_close(one, other):
    """Sums of floats differ in their last digits with the order of adding."""
    if one == other:
        return True
    if isinstance(one, dict) and isinstance(other, dict):
        return _is_close(list(one.items()), list(other.items()))
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_is_close, one, other))
    return isinstance(one, float) and one == pytest.approx(other, rel=1e-6, nan_ok=True)
