"""What counts as nothing, and when two IDs are one."""

import hashlib
import json
import random
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from covey import CoveyError
from serving import serve
from support import grouped, make_table, rows, value

pytestmark = pytest.mark.core

HASHES = [hashlib.new(name, b"").hexdigest() for name in ("md5", "sha1", "sha256", "sha512")]
NOTHING = [
    *("\\N", "NA", "<NA>", "#N/A", "NaT", "NULL", "nan", "None", "(not set)", "#REF!", "-", "{}"),
    *("[]", "ᴺᵁᴸᴸ", "0000-00-00 00:00:00", *HASHES, HASHES[2].upper()),
]


def clusters(workspace, name="m"):
    found = grouped(rows(workspace, f"select cluster_id, cast(id as text) from {name}.members"))
    return sorted(sorted(members) for members in found.values())


def write(path, text):
    path.write_text(text)
    return path


def test_what_tools_write_for_nothing_ties_nobody_and_is_blank_as_a_time_or_score(workspace):
    visits = [(f"a{n}{side}", text, text, text) for n, text in enumerate(NOTHING) for side in "xy"]
    visits += [(visitor, "Nat", "2025-01-31 10:00:00", "0.9") for visitor in ("b1", "b2")]
    make_table(workspace, "t", "visitor text, login text, seen text, score text", visits)
    workspace.clusters("m", "t", keys=["visitor", "login"], time="seen", score="score")
    assert [members for members in clusters(workspace) if len(members) > 1] == [["Nat", "b1", "b2"]]
    assert {id for (id,) in rows(workspace, "select id from m.excluded")} == set(NOTHING)
    workspace.rings("r", "t", id="visitor", keys="login", time="seen")
    assert rows(workspace, "select size from r.rings where size > 1") == [(2,)]
    assert value(workspace, "select count(event_time) from r.records") == 2


@pytest.mark.parametrize("known", ["1738317600", "31/01/2025 10:00", "2025-01-31T11:00:00+01:00"])
def test_a_placeholder_is_blank_beside_any_spelling_of_time(workspace, known):
    make_table(workspace, "t", "k text, seen text", [("k", text) for text in [*NOTHING, known]])
    workspace.rings("r", "t", keys="k", time="seen")
    found = rows(workspace, "select event_time::text from r.records where event_time is not null")
    assert found == [("2025-01-31 10:00:00",)]


def test_nan_is_a_blank_score(workspace):
    pairs = pa.table({"a": ["p", "r"], "b": ["q", "s"], "score": [float("nan"), 0.9]})
    workspace.clusters("m", pairs, score="score", min_score=0.5)
    assert clusters(workspace) == [["p"], ["q"], ["r", "s"]]


def test_in_a_network_mysqls_null_is_no_node_and_na_gets_a_warning(workspace):
    make_table(workspace, "t", "a text, b text", [("p", "\\N"), ("q", "\\N"), ("EU", "NA")])
    build = workspace.density("d", "t")
    assert {id for (id,) in rows(workspace, "select id from d.nodes")} == {"p", "q", "EU", "NA"}
    assert any('"NA"' in warning for warning in build.warnings)


SAME = [("7", "7.0"), ("7", " 7.00 "), ("-7", "-7.0"), ("0", "-0.0"), ("100000", "1e+05")]
SAME += [("12345678", "1.2345678E7"), ("9007199254740993", "9007199254740993.0")]
DIFFERENT = [("7", "007"), ("7.1", "7.10"), ("100000", "1e5"), ("7", "07.0"), ("1.0", "1.0.0")]


def test_a_whole_number_is_one_id_however_a_float_spelt_it(workspace):
    for one, other in SAME + DIFFERENT:
        make_table(workspace, "t", "cookie text, customer text", [("c1", one), ("c2", other)])
        workspace.clusters("m", "t", keys=["cookie", "customer"])
        is_same = (one, other) in SAME
        assert len(clusters(workspace)) == (1 if is_same else 2), (one, other)
        asked = workspace.sql("select id from m.cluster_of(?) where id like 'c_'", [other])
        assert len(asked.fetchall()) == (2 if is_same else 1), (one, other)


@pytest.mark.parametrize("form", ["csv", "parquet", "jsonl", "xlsx"])
@pytest.mark.parametrize("append", [False, True])
def test_an_export_with_a_gap_joins_one_without(workspace, tmp_path, form, append):
    first = write(tmp_path / "a.csv", "cookie,customer\nc1,7\n")
    frame = pd.DataFrame({"cookie": ["c2", "c3"], "customer": [7, None]})
    second = tmp_path / f"b.{form}"
    if form == "jsonl":
        frame.to_json(second, orient="records", lines=True)
    else:
        {"csv": frame.to_csv, "parquet": frame.to_parquet, "xlsx": frame.to_excel}[form](
            second, index=False
        )
    for files in ([first], [second]) if append else ([first, second],):
        workspace.load("t", *files, append=append)
    workspace.clusters("m", "t", keys=["cookie", "customer"])
    assert clusters(workspace) == [["7", "c1", "c2"], ["c3"]]
    assert len(workspace.erase("m", 7.0).rows["t"]) == 2


@pytest.mark.parametrize("id_type", ["bigint", "text"])
@pytest.mark.parametrize("argument", ["7.0", "'7.0'", "7::double", "7.00::decimal(9, 2)", "' 7'"])
def test_every_macro_takes_a_float_for_a_whole_id(workspace, id_type, argument):
    make_table(workspace, "t", f"a {id_type}, b {id_type}", [(7, 8)])
    workspace.clusters("m", "t", block="9.0")
    workspace.rings("r", "t", id="a", keys="b")
    assert value(workspace, f"select count(*) from m.cluster_of({argument})") == 2
    assert value(workspace, f"select count(*) from m.why({argument}, 8)") == 1
    assert value(workspace, f"select count(*) from r.ring_of({argument})") == 1
    assert rows(workspace, "from m.cluster_of('007') union all from m.cluster_of(7.4)") == []


def test_posted_ids_follow_the_same_rule(workspace, tmp_path):
    file = write(tmp_path / "a.csv", "cookie,customer\nc1,7.0\nc2,7.1\n")
    workspace.clusters("m", file, keys=["cookie", "customer"])
    with serve(workspace) as client:
        for cookie, customer in [("c3", 7), ("c4", "7.10"), ("c5", "7.0"), ("c6", "007")]:
            client.post(
                "/api/m/rows", json={"cookie": cookie, "customer": customer}
            ).raise_for_status()
    expected = [["007", "c6"], ["7", "c1", "c3", "c5"], ["7.1", "c2"], ["7.10", "c4"]]
    assert clusters(workspace) == expected


@pytest.mark.parametrize("source", ["t", "select * from t"])
def test_a_collation_does_not_make_two_ids_one(workspace, source):
    columns = "login text collate nocase, cookie text"
    make_table(workspace, "t", columns, [("Ann", "c1"), ("ann", "c2")])
    workspace.clusters("m", source, keys=["login", "cookie"])
    assert clusters(workspace) == [["Ann", "c1"], ["ann", "c2"]]
    workspace.rings("r", source, id="cookie", keys="login")
    assert value(workspace, "select count(*) from r.rings") == 2
    if source == "t":
        assert len(workspace.erase("m", "ann").rows["t"]) == 1


@pytest.mark.parametrize(
    ("rank_type", "low", "high"),
    [
        ("bigint", 1735725600000000000, 1735725600000000001),
        ("text", "1735725600000000000", "1735725600000000001"),
        ("text", "1735725600.000000001", "1735725600.000000002"),
        ("decimal(38, 0)", Decimal(10**37), Decimal(10**37 + 1)),
        ("timestamp_ns", "2025-01-01 10:00:00.000000001", "2025-01-01 10:00:00.000000002"),
    ],
)
def test_every_digit_of_a_rank_counts(workspace, rank_type, low, high):
    make_table(workspace, "t", "a text, b text", [("p", "q")])
    make_table(workspace, "n", f"id text, r {rank_type}", [("p", str(high)), ("q", str(low))])
    workspace.clusters("m", "t", nodes="n", rank="r")
    assert value(workspace, "select base_id from m.clusters") == "q"
    make_table(workspace, "n", f"id text, r {rank_type}", [("q", str(high)), ("p", str(low))])
    workspace.clusters("m", "t", nodes="n", rank="r", base="largest")
    assert value(workspace, "select base_id from m.clusters") == "q"


@pytest.mark.parametrize("form", ["parquet", "arrow", "decimals", "integers"])
def test_ids_of_40_digits_keep_them_all(workspace, tmp_path, form):
    numbers = [10**39, 10**39 + 1]
    decimals = [Decimal(number) for number in numbers]
    source = pa.table({"cookie": ["c1", "c2"], "account": pa.array(decimals, pa.decimal256(40, 0))})
    if form == "parquet":
        pq.write_table(source, source := tmp_path / "wide.parquet")
    elif form != "arrow":
        accounts = pd.Series(decimals if form == "decimals" else numbers, dtype=object)
        source = pd.DataFrame({"cookie": ["c1", "c2"], "account": accounts})
    workspace.clusters("m", source, keys=["cookie", "account"])
    assert clusters(workspace) == [[str(numbers[0]), "c1"], [str(numbers[1]), "c2"]]


def test_ids_that_a_float_has_rounded_get_a_warning(workspace):
    make_table(workspace, "t", "small double, large double", [(2.0**53, 1.2e18)])
    warnings = workspace.rings("r", "t", keys=["small", "large"]).warnings
    assert [warning.split('"')[1] for warning in warnings if "digit" in warning] == ["large"]


def test_a_model_of_an_earlier_release_is_rebuilt_and_keeps_its_cluster_ids(workspace):
    make_table(workspace, "t", "a text, b text", [("5", "6"), ("x", "y")])
    workspace.clusters("m", "t")
    workspace.connection.execute(
        """update t set a = '5.0', b = '6.0' where a = '5';
        update m._members set id = id || '.0' where id in ('5', '6');
        update covey.models set state = replace(state, '"id_rules": 2, ', '')"""
    )
    assert "compared IDs" in workspace.status().models[0].reason
    assert workspace.refresh()[0].mode == "full"
    assert rows(workspace, "select cluster_id, base_id from m.clusters order by 1") == [
        (1, "5"),
        (2, "x"),
    ]


EVENTS = [
    {"anon": "a1", "traits": {}},
    {"anon": "a2", "traits": {}},
    {"anon": "a3", "traits": {"email": "pat@example.com", "home": {"zip": 1234}}},
    {"anon": "a4", "traits": {"email": " pat@example.com", "home": {"zip": 1234.0}}},
    {"anon": "a5", "traits": {"email": None, "home": {}}},
    {"anon": "a6"},
]


@pytest.mark.parametrize("held_as", ["text", "json", "struct"])
@pytest.mark.parametrize(("key", "shared"), [("email", "pat@example.com"), ("home.zip", "1234")])
def test_a_field_is_a_key(workspace, tmp_path, held_as, key, shared):
    workspace.load("t", write(tmp_path / "e.jsonl", "\n".join(map(json.dumps, EVENTS))))
    shape = {"struct": "struct(email text, home struct(zip double))"}.get(held_as, held_as)
    if held_as == "struct":
        structure = json.dumps({"email": "text", "home": {"zip": "double"}})
        workspace.sql(
            f"alter table t alter traits type {shape} using from_json(traits, '{structure}')"
        )
    else:
        workspace.sql(f"alter table t alter traits type {shape}")
    workspace.clusters("m", "t", keys=["anon", f"Traits.{key}"])
    assert [members for members in clusters(workspace) if len(members) > 1] == [
        sorted(["a3", "a4", shared])
    ]
    workspace.rings("r", "t", id="anon", keys=f"traits.{key}", halt=f"traits.{key}_count = 1")
    assert rows(workspace, "select size from r.rings where decision = 'halt'") == [(2,)]
    with serve(workspace) as client:
        for model, anon in (("m", "a7"), ("r", "a8")):
            answer = client.post(f"/api/{model}/rows", json=EVENTS[2] | {"anon": anon})
            assert answer.json()["size"] == 4, answer.text
    assert len(workspace.erase("m", shared).rows["t"]) == 4


def test_a_list_in_a_field_is_several_keys_of_a_record(workspace):
    cards = [(1, '{"cards": ["a", "b"]}'), (2, '{"cards": "b"}'), (3, '{"cards": []}')]
    make_table(workspace, "t", "id int, paid text", [*cards, (4, '{"cards": []}')])
    workspace.rings("r", "t", id="id", keys="card=paid.cards")
    assert rows(workspace, "select size, card_count from r.rings order by root_id") == [
        (2, 2),
        (1, 0),
        (1, 0),
    ]
    with pytest.raises(CoveyError, match="not one ID a row"):
        workspace.clusters("m", "t", keys=["id", "paid.cards"])


@pytest.mark.parametrize(
    ("column_type", "written", "message"),
    [
        ("text", '{"e-mail": "x"}', r'never has the field "email".*"e-mail"'),
        ("text", "{'email': 'x'}", "is not JSON"),
        ("struct(emails text)", "{'emails': x}", "Did you mean --key traits.emails"),
        ("int", "1", r"Its columns are: anon, traits\.$"),
    ],
)
def test_a_field_that_cannot_be_read_is_refused(workspace, column_type, written, message):
    make_table(workspace, "t", f"anon text, traits {column_type}", [("a", written)])
    with pytest.raises(CoveyError, match=message):
        workspace.clusters("m", "t", keys=["anon", "traits.email"])


@pytest.mark.seeds
def test_random_spellings_of_numbers_group_as_their_values_do(workspace, seed):
    chance = random.Random(seed)
    spellings = ["{}", "{}.0", "{}.000", " {} ", "{:.6e}", "{:.6E}"]
    numbers = [
        chance.choice([1, -1]) * chance.randrange(1, 60) * 10 ** chance.randrange(5)
        for _ in range(400)
    ]
    written = [(n, chance.choice(spellings).format(number)) for n, number in enumerate(numbers)]
    make_table(workspace, "t", "id int, k text", written)
    workspace.rings("r", "t", id="id", keys="k")
    found = grouped(rows(workspace, "select ring_id, record_id from r.records"))
    assert set(found.values()) == set(grouped((k, n) for n, k in enumerate(numbers)).values())


def test_a_spreadsheets_errors_link_nobody_and_its_shortened_numbers_are_doubted(workspace):
    users = ["#NV", "#NV", "NA_character_", "NA_character_", "1.23457E+15", "1,23457E+15"]
    make_table(workspace, "t", "anon text, name text", [(f"a{n}", u) for n, u in enumerate(users)])
    build = workspace.clusters("m", "t", keys=["anon", "name"])
    assert rows(workspace, "select count(*) from m.clusters") == [(6,)]
    assert any("a spreadsheet may have shortened" in warning for warning in build.warnings)
