"""Seeded fuzzing. COVEY_FUZZ=20 runs twenty times as many cases."""

import csv
import io
import os
import random
from contextlib import suppress
from datetime import UTC, datetime

import pytest

from covey.errors import CoveyError
from covey.live import json_values
from covey.runtime import values
from covey.sources import FORMATS, delimited, direct, large, type_rules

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
