"""Seeded fuzzing. COVEY_FUZZ=20 runs twenty times as many cases."""

import csv
import io
import os
import random
import re
from contextlib import suppress
from datetime import UTC, datetime
from importlib import resources
from urllib.parse import quote, urlsplit

import pytest

from covey import addresses
from covey.errors import CoveyError
from covey.live import json_values
from covey.operations.project import file as project_file
from covey.runtime import values
from covey.sources import FORMATS, delimited, direct, large, selects, type_rules

SCALE = int(os.environ.get("COVEY_FUZZ", "1"))
SCRAPS = [
    *(bytes([byte]) for byte in b"\"',;|\t \r\n#%*[]{}<>\\&-0179.e\0\xff\xe9\x1a\x0c"),
    *(b"\r\n", b'""', b"\xef\xbb\xbf", b"\xc2\xa0", "²٣\u2028".encode(), b"9" * 30, b"nan"),
]
NEAR_MISSES = {
    "7": ["0", "-7", "07", "-0", "-", "9223372036854775807", "9223372036854775808", "1" * 20],
    "0.5": ["0.0", "-0.0", "0.50", "00.5", "0.0001", "0.00001", "1.", ".5", "0.30000000000000004"],
    "2024-01-31": ["2024-02-29", "2100-02-29", "2024-04-31", "2024-08-31", "0000-01-01"],
    "2024-01-31 13:45:00": [
        "2024-01-31 24:00:00",
        "2024-01-31 13:45:00.5",
        "2024-01-31 13:45:00.50",
    ],
    "true": ["false", "TRUE"],
    "ann": ["a b", " a", "a\xa0", "à", '"a"', 'a"', "a,b", "a\nb", "# a", "Total", "id", ""],
}


def mutated(chance, content):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(content) + 1)
        rest = content[at + chance.choice([0, 0, 0, 1, 1, 5, 20, 1000]) :]
        content = content[:at] + chance.choice([b"", *SCRAPS]) + rest
    return content


def random_table(chance):
    """Its rows, and their text in some dialect."""
    usual = chance.choices(list(NEAR_MISSES), k=chance.randint(2, 4))
    rows = [["id", "key", "name", "value"][: len(usual)]]
    for _ in range(chance.randint(1, 6)):
        rows.append([chance.choice([cell] * 20 + NEAR_MISSES[cell]) for cell in usual])
    output = io.StringIO()
    line_end, quoting = chance.choice(["\n", "\r\n"]), chance.choice([0, 0, csv.QUOTE_ALL])
    mark = chance.choice(",\t;|")
    csv.writer(output, delimiter=mark, lineterminator=line_end, quoting=quoting).writerows(rows)
    return rows, output.getvalue()


def outcome(load, content, **options):
    try:
        loaded = load(content, **options)
    except CoveyError as error:
        assert "data.csv" in str(error) and "DuckDB" not in str(error), content
        assert "\n" not in str(error) and "can't be stored" not in str(error), content
        return None
    return loaded.types, loaded.texts


def test_any_table_in_any_dialect_comes_back(load):
    chance = random.Random(1)
    for _ in range(40 * SCALE):
        (header, *rows), text = random_table(chance)
        expected = [tuple(cell.strip() or None for cell in row) for row in rows]
        if rows[-1][0] != "Total":
            loaded = load(text)
            assert (loaded.columns, loaded.texts) == (header, list(filter(any, expected))), text


@pytest.mark.long
def test_the_three_ways_to_read_text_agree(load, monkeypatch):
    chance = random.Random(2)
    proven = []
    scan = large.proven_types
    monkeypatch.setattr(large, "proven_types", lambda *a: proven.append(scan(*a)) or proven[-1])
    monkeypatch.setattr(large, "_BLOCK_BYTES", 64)
    monkeypatch.setattr(type_rules, "SAMPLE_ROWS", 1)  # So that odd values lie past the sample.
    for _ in range(50 * SCALE):
        text = random_table(chance)[1]
        if chance.random() < 0.3:
            text = chance.choice(["", "# a b\n"]) + "1 2\n3 4\n5 6\n7 8\n".replace(
                " ", chance.choice(" \t")
            )
        content = mutated(chance, text.encode()) if chance.random() < 0.6 else text.encode()
        by_sql = outcome(load, content)
        with monkeypatch.context() as patch:
            patch.setattr(direct, "LARGE_BYTES", 0)
            assert outcome(load, content) == by_sql, content
            patch.setattr(delimited, "read_directly", lambda *_: None)
            assert outcome(load, content) == by_sql, content
    assert sum(map(bool, proven)) > 10 and None in proven


def test_a_posted_value_is_accepted_wherever_a_load_gives_it_a_type(load):
    pairs = [(usual, odd) for usual, odds in NEAR_MISSES.items() if usual != "ann" for odd in odds]
    pairs += [("0.5", "1e+20"), ("0.5", "inf"), ("2024-01-31", "12345-01-02")]
    loaded = load("\n".join(map(",".join, zip(*pairs, strict=True))), header=False)
    typed = {
        odd: json_values.as_text(odd, type)
        for (_, odd), type in zip(pairs, loaded.types.values(), strict=True)
        if type != "VARCHAR"
    }
    assert {"-7", "1e+20", "2024-02-29", "2024-01-31 13:45:00.5", "false"} <= typed.keys()
    assert typed.pop("2024-01-31 13:45:00.5") == "2024-01-31 13:45:00.500000"
    assert list(typed) == list(typed.values())


@pytest.mark.long
def test_a_damaged_file_loads_or_is_refused_plainly(load, fixtures):
    chance = random.Random(3)
    samples = [path.read_bytes() for path in sorted((fixtures / "files").rglob("*.*"))]
    samples += [b'[{"a": 1, "b": ["x"]}, {"a": 2.5}]', b'{"a": "x"}\n{"b": null}\n']
    loaded = 0
    for _ in range(200 * SCALE):
        content = chance.choice(samples)
        format = "metis" if b"4 3 001" in content else chance.choice([None] * 40 + list(FORMATS))
        options = {"format": format, "skip_bad_rows": chance.random() < 0.3}
        loaded += outcome(load, mutated(chance, content), **options) is not None
    assert 0 < loaded < 200 * SCALE


EXPORTS = [
    b",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
    b'"a";"b"\n"a";0;1,5\n"b";1,5;0\n',
    b"0 1 0\n1 0 1\n0 1 0\n",
    b"id\tname\n1\ta\\tb\n2\t\\N\n3\tc\\\nd\n",
    b"id\tname\nUInt8\tNullable(String)\n1\ta\n",
    b":START_ID,w:int,:END_ID,:TYPE\na,1,b,KNOWS\n",
    b"Source,Target,Type\na,b,Directed\n",
    b",x,x\n,p,q\nid,,\n1,2,3\n",
    b"id,name\n--,----\n1,ann\n\n(1 rows affected)\n",
    b"# a b\n1.0e+00 2.0e+00\n3.0e+00 4.0e+00\n",
    b"a b {'weight': 2.5}\nb c {}\n",
    b'{"columns":["a","b"],"index":[0,1],"data":[[1,"x"],[2,null]]}',
    b'{"a":{"0":1,"1":2},"b":{"0":"x","1":123456789012345678901}}',
    b'{"schema":{"fields":[{"name":"a","type":"integer"}]},"data":[{"a":1}]}',
    b'{"elements":{"nodes":[{"data":{"id":"a"}}],"edges":[{"data":{"source":"a","target":"b"}}]}}',
]


def test_a_damaged_export_loads_or_is_refused_plainly(load):
    chance = random.Random(5)
    damaged = [mutated(chance, chance.choice(EXPORTS)) for _ in range(45 * SCALE)]
    assert {outcome(load, content) is None for content in damaged} == {True, False}


def mutated_text(chance, texts):
    """One of the texts, with some scraps, or with a piece of another in it."""
    text, other = chance.choice(texts), chance.choice(texts)
    if chance.random() < 0.5:
        return mutated(chance, text.encode()).decode(errors="replace")
    words, others = (re.split(r"\b", each) for each in (text, other))
    at, start = chance.randrange(len(words)), chance.randrange(len(others))
    words[at : at + chance.randrange(4)] = others[start : start + chance.randrange(4)]
    return "".join(words)


def test_a_damaged_project_file_is_read_or_refused_by_name(tmp_path):
    chance, path, read = random.Random(6), tmp_path / "covey.toml", 0
    lines = (resources.files("covey.demo") / "covey.toml").read_text().splitlines()
    lines = [line for line in lines if line and not line.startswith("#")]
    odd = [
        "1",
        "-1",
        "1e99",
        "nan",
        "true",
        "[]",
        "[1]",
        "[[]]",
        "{}",
        "{a = 1}",
        "''",
        '"\\u0000"',
    ]
    odd += ["2025-01-01", "'~nobody/'", "'${'", "'x://'"]
    keys = [*{line.partition(" =")[0] for line in lines if " = " in line}]
    keys = [*sorted(keys), "publish", "memory", "engine", "work_dir", "sheet", "encoding", "nodes"]
    for _ in range(150 * SCALE):
        changed, at = lines.copy(), chance.randrange(len(lines))
        key = changed[at].partition(" =")[0] if chance.random() < 0.6 else chance.choice(keys)
        changed[at] = chance.choice(
            [f"{key} = {chance.choice(odd)}", mutated_text(chance, [lines[at]])]
        )
        path.write_text("\n".join(changed))
        try:
            read += bool(project_file.read(path))
        except CoveyError as error:
            assert "covey.toml" in str(error), changed[at]
    assert 0 < read < 150 * SCALE


OPTIONS = {
    "measure": [
        "x=sum(amount * 2 - abs(id))",
        "x=count_if(amount > 1 and card like 'c%' or hour(placed) in (1, 2))",
        "x=max(case when placed > '2025-01-01' then cast(amount as int) else length(card) end)",
    ],
    "profile": ["card=commonest", "amount=sum", "email=last:placed"],
    "clean": ["email=email", "card=phone:US", "card=digits"],
    "keys": ["both=card+email", "card", "card=email"],
}


def test_a_damaged_option_is_built_or_is_refused_plainly(shop):
    chance, built = random.Random(7), 0
    usual = {"id": "id", "time": "placed", "keys": ["card", "email"]}
    for _ in range(25 * SCALE):
        option = chance.choice(["measure", *OPTIONS])
        given = {option: [mutated_text(chance, OPTIONS[option])]}
        try:
            built += bool(shop.rings("m", "orders", **usual | given))
        except CoveyError as error:
            assert "DuckDB" not in str(error) and "Error:" not in str(error), given
    assert built < 25 * SCALE


def test_a_damaged_query_string_is_the_callers_mistake(shop, serve):
    chance, client = random.Random(8), serve()
    asked = [
        "rings?decision=halt&sort=-size&limit=20&offset=1&format=csv",
        "rows?where.amount=1.5&placed=2025-01-01T00:01:00Z&id=1&sort=card",
        "evaluate?truth=card",
    ]
    for _ in range(30 * SCALE):
        url = "/api/fraud/" + quote(mutated_text(chance, asked), safe="?&=")
        assert client.get(url).status_code in (200, 404, 405, 409, 413, 422), url


def test_a_password_is_never_kept_however_it_is_spelt():
    chance = random.Random(9)
    for _ in range(300 * SCALE):
        password = "Q" + mutated_text(chance, ["p@ss:w/rd?#", "%41&x=y"]).replace("\0", "") + "Z"
        address = f"postgresql://ann:{password}@127.0.0.1/shop"
        assert addresses.storable(address) == "postgresql://ann@127.0.0.1/shop"
        assert urlsplit(addresses.for_driver(address)).hostname == "127.0.0.1"


def test_sql_that_names_no_file_stays_as_it_is(tmp_path):
    for text in (f"select trim('x' from '{'x' * 300}')", "/* " * 300_000):
        assert selects.with_absolute_paths(text, tmp_path) == text


def test_a_damaged_duration_is_a_length_or_is_refused():
    chance = random.Random(4)
    for _ in range(3000 * SCALE):
        text = mutated(chance, chance.choice([b"1h30m", b"2.5 days", b"1w, 2d"])).decode(
            errors="replace"
        )
        with suppress(CoveyError):
            assert 0 <= values.parse_duration(text) <= values.MAX_DURATION_DAYS * 86_400e6


def in_utc(moment):
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


@pytest.mark.parametrize(
    ("sample", "read"),
    [
        ("2024-01-21T13:45:00+01:00", lambda text: in_utc(datetime.fromisoformat(text))),
        ("21 Jan 2024 1:45 pm", lambda text: datetime.strptime(text, "%d %b %Y %I:%M %p")),
        ("1706708700", lambda text: in_utc(datetime.fromtimestamp(int(text), UTC))),
    ],
)
def test_a_damaged_time_is_the_time_that_python_reads_or_is_refused(column, sample, read):
    chance = random.Random(sample)
    digits = [at for at, character in enumerate(sample) if character.isdigit()][1:]
    compared = 0
    for _ in range(10 * SCALE):
        text = mutated(chance, sample.encode()).decode(errors="replace")
        with suppress(CoveyError):
            [moment] = column([text]).times()
            assert isinstance(moment, datetime) or not text.strip(), text

        # Most of that damage leaves no time to compare. A changed digit usually does.
        at = chance.choice(digits)
        text = f"{sample[:at]}{chance.randrange(10)}{sample[at + 1 :]}"
        try:
            expected = read(text)
        except ValueError:
            continue
        assert column([text]).times() == [expected], text
        compared += 1
    assert compared >= 5 * SCALE
