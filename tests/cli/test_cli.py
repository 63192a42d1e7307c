import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from covey.cli.display import printable


def test_a_file_becomes_an_answer_in_two_commands(cli, fixtures):
    built = cli("clusters", "w.duckdb", "m", "--from", fixtures / "clusters/letters.csv")
    assert "2 clusters of 14 IDs" in built.out
    assert "Pairing source with target" in built.err
    query = built.out.split("Try: ")[1].split('"')[1]
    found = json.loads(cli("query", "w.duckdb", query, "--format", "json").out)
    assert [row["id"] for row in found] == list("ABCDEFGHI")


def test_load_refresh_status_sql_and_drop(cli, fixtures):
    cli("load", "w.duckdb", "t", fixtures / "clusters/letters.csv")
    quiet = cli("clusters", "w.duckdb", "m", "--from", "t", "--quiet")
    assert (quiet.status, quiet.out, quiet.err) == (0, "", "")
    cli("load", "w.duckdb", "t", fixtures / "clusters/ranked.csv", "--append")
    assert "m is stale: 4 rows added to t" in cli("status", "w.duckdb").out
    assert "incremental" in cli("refresh", "w.duckdb").out
    assert json.loads(cli("status", "w.duckdb", "--format", "json").out)[0]["state"] == "fresh"
    assert "min(low) as reference" in cli("sql", "w.duckdb", "m").out
    assert "3 rows would go" in cli("erase", "w.duckdb", "m", "N", "--dry-run").out
    assert cli("drop", "w.duckdb", "m").status == 0
    assert "No models yet" in cli("status", "w.duckdb").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("clusters w.duckdb m --from gone.csv", "gone.csv"),
        ("clusters w.duckdb m --from pairs.csv --pair a c", 'pairs.csv has no column "c"'),
        ("clusters w.duckdb m --from pairs.csv --memory lots", "such as 2GB"),
        ("load pairs.csv t pairs.csv", "not a DuckDB database"),
        ("load notes.duckdb t pairs.csv", "not a DuckDB database"),
        ("load w.duckdb pairs.csv pairs.csv", "table comes before the files"),
        ("load no/w.duckdb t pairs.csv", "no folder"),
        ("status w.duckdb", "no workspace"),
        ("refresh w.duckdb", "no workspace"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_no_file(cli, arguments, message):
    Path("pairs.csv").write_text("a,b\n1,2\n")
    Path("notes.duckdb").write_text("some notes\n" * 2000)
    outcome = cli(*arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert sorted(path.name for path in Path().iterdir()) == ["notes.duckdb", "pairs.csv"]


def test_a_bad_query_is_a_plain_error(cli, fixtures):
    cli("load", "w.duckdb", "t", fixtures / "clusters/letters.csv")
    outcome = cli("query", "w.duckdb", "select sorce from t")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "source" in outcome.err


def test_ids_cannot_drive_the_terminal():
    assert printable("a\x1b[2J\u202eb\n") == "a\\x1b[2J\\u202eb\n"


@pytest.mark.parametrize("format", ["table", "csv"])
def test_piped_rows_are_utf8_in_any_locale(cli, format):
    cli("clusters", "w.duckdb", "m", "--from", "select 'Zoë', '東京'")
    query = [sys.executable, "-m", "covey", "query", "w.duckdb", "from m.links", "--format", format]
    printed = subprocess.check_output(query, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Zoë".encode() in printed and "東京".encode() in printed


def test_help_imports_nothing_slow():
    script = "import sys, covey.cli as c\ntry: c.main(['--help'])\nfinally: print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "clusters" in loaded
    assert not {"numba", "sqlglot", "scipy", "pandas", "fastapi"} & set(loaded.split())


def test_progress_is_drawn_on_a_terminal_only(tmp_path):
    slow = "select 1 as a, count(*) as b from range(60_000_000) t(i) where hash(i) % 7 = 0"
    patient = "import covey.cli as c, covey.cli.session as s; s._PATIENCE = 0; c.main()"
    command = [
        sys.executable,
        "-c",
        patient,
        "clusters",
        tmp_path / "w.duckdb",
        "m",
        "--from",
        slow,
    ]
    assert "\x1b[" not in subprocess.run(command, capture_output=True, text=True, check=True).stderr
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    drawn = b""
    with os.fdopen(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):
        while True:
            drawn += terminal.read(4096)
    assert process.wait() == 0
    assert "━".encode() in drawn
