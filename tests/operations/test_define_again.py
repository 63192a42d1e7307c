"""The same definition twice is a refresh."""

import pytest

PAIRS = "a,b\n" + "".join(f"x{n},y{n}\nx{n},z{n}\ny{n},z{n}\n" for n in range(10))
OPTIONS = {
    "clusters": {},
    "rings": {"keys": ["a", "b"], "halt": "size > 9"},
    "density": {},
    "topics": {"sets": "a", "tag": "b", "min_count": 1},
    "distances": {},
}


@pytest.mark.parametrize("kind", OPTIONS)
def test_the_same_definition_does_nothing_and_still_has_its_summary(workspace, tmp_path, kind):
    (tmp_path / "pairs.csv").write_text(PAIRS)
    first, again = (
        workspace.define(kind, "m", tmp_path / "pairs.csv", **OPTIONS[kind]) for _ in "12"
    )
    assert (again.mode, again.run_id, again.summary) == ("fresh", first.run_id, first.summary)
    assert workspace.sql("select count(*) from covey.runs").fetchall() == [(1,)]


def test_the_same_command_on_a_grown_file_is_an_update(cli, tmp_path):
    command = "clusters", "w.duckdb", "m", "--from", "pairs.csv"
    (tmp_path / "pairs.csv").write_text(PAIRS)
    cli(*command)
    assert "10 clusters of 30 IDs; the largest has 3 (nothing changed)" in cli(*command).out
    (tmp_path / "pairs.csv").write_text(PAIRS + "x0,x1\n")
    assert "9 clusters of 30 IDs; the largest has 6 (updated in" in cli(*command).out
    cli(*command, "--block", "x1")
    runs = cli("query", "w.duckdb", "select mode from covey.runs", "--format", "csv").out
    assert runs.split() == ["mode", "full", "incremental", "full"]
