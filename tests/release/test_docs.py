"""The manual's examples print what it shows, its links work, and its limits are the code's."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# For each row of docs/limits.md, by its first two cells: a module, and its constants in the order
# in which the cell "limit" gives them.
LIMITS = {
    "any model | characters in its name": "runtime.definitions MAX_NAME_LENGTH",
    "any model | a duration": "runtime.values MAX_DURATION_DAYS",
    "apply | bytes": "operations.project.file MAX_BYTES",
    "load | characters in a line": "sources.limits MAX_LINE_LENGTH",
    "load | columns": "sources.limits MAX_COLUMNS",
    "load | a compressed file": "sources.limits FREE_UNPACKED_BYTES MAX_EXPANSION",
    "load | cells": "sources.limits MAX_SHEET_CELLS",
    "load | JSON": "sources.limits MAX_JSON_DOCUMENT_BYTES",
    "load | nodes": "sources.limits MAX_UNLISTED_NODES",
    "load | brackets": "sources.graphs.gml _MAX_DEPTH",
    "load | files": "operations.follow.files MAX_FILES",
    "backtest | rules": "kinds.rings.backtest MAX_RULES",
    "publish | bytes": "operations.publish.postgres_tables _MAX_NAME_BYTES",
    "publish | seconds": "operations.publish.postgres_schema LOCK_SECONDS",
    "query | rows shown": "cli.output MAX_TABLE_ROWS _TERMINAL_ROWS",
    "query | rows under": "cli.workbook MAX_SHEET_ROWS MAX_SHEET_COLUMNS MAX_CELL_CHARACTERS",
    "clusters, rings | `--key` columns": "kinds.groups.settings MAX_KEYS",
    "clusters, rings | parts": "kinds.groups.settings MAX_KEY_PARTS",
    "clusters, rings | `--profile`": "kinds.groups.settings MAX_PROFILES",
    "clusters | overrides": "operations.overrides MAX_OVERRIDES",
    "clusters, rings | characters in a note": "operations.correcting MAX_NOTE_LENGTH",
    "rings | characters in a rule": "kinds.rings.expressions MAX_LENGTH",
    "rings | `--measure`": "kinds.rings.settings MAX_MEASURES",
    "rings | a measured value": "kinds.rings.reading MAX_MEASURED",
    "arrivals | steps": "kernels.rings.index FREE_STEPS STEPS_A_RECORD",
    "arrivals | records": "kinds.rings.arrivals MAX_BATCH_RECORDS",
    "density | a row's weight": "kinds.density.weights MAX_WEIGHT",
    "density | all weights": "kinds.density.weights MAX_TOTAL_WEIGHT",
    "density | nodes": "kinds.density.build MAX_NODES",
    "density | edges": "kinds.density.build MAX_COMPONENT_EDGES",
    "trees | rows": "kinds.density.trees MAX_TREE_EDGES",
    "topics | `--max-set-size`": "kinds.topics.settings MAX_SET_SIZE",
    "topics | kept pairs": "kinds.topics.build MAX_KEPT_PAIRS",
    "topics | tags in one topic": "kernels.topics.search MAX_TOPIC_SIZE",
    "topics | tags in a call": "kinds.topics.settings MAX_SCORED_TAGS",
    "topics | pairs that `recommend`": "kinds.topics.recommender MAX_LEARNED_PAIRS",
    "distances | nodes |": "kinds.distances.reading MAX_NODES",
    "distances | edges": "kinds.distances.reading MAX_EDGES",
    "distances | nodes with `--resistance`": "kinds.distances.reading MAX_RESISTANCE_NODES",
    "distances | a length": "kinds.distances.reading MAX_LENGTH",
    "distances | `--neighbours`": "kinds.distances.settings MAX_NEIGHBOURS",
    "distances | entries of exact": "kernels.distances.sketches BUDGET_PER_NODE BUDGET",
    "distances | entries with": "kernels.distances.sketches MAX_ENTRIES",
    "distances | nodes in a": "kernels.distances.resistance DIMENSIONS EXACT_NODES EXACT_VALUES",
    "distances | nodes that share": "kinds.distances.build MAX_BUCKET",
    "serve | bytes in a body": "server.limits MAX_BODY_BYTES",
    "serve | bytes in a URL": "server.limits MAX_HEAD_BYTES",
    "serve | rows in a request": "server.limits MAX_ROWS",
    "serve | items in a list": "server.limits MAX_LIST_ITEMS",
    "serve | rows in a result": "server.limits MAX_RESULT_ROWS",
    "serve | waiting writes": "server.limits MAX_WAITING_WRITES",
    "serve | waiting reads": "server.limits MAX_WAITING_READS",
    "serve | seconds for a read": "server.limits MAX_READ_SECONDS",
    "serve | seconds that a client": "server.limits MAX_STALL_SECONDS",
    "serve | pipes": "cli.channel.wire MAX_FILES",
    "serve | rules": "server.backtests MAX_RULES",
    "explorer | nodes": "server.queries MAX_DRAWN_NODES",
    "explorer | branches": "server.queries MAX_DRAWN_BRANCHES",
    "explorer | cases": "server.queries MAX_EXPORTED_ROWS",
}


def examples(page):
    """A page's `sh` and `python` blocks, each with the output shown for it.

    That is the next block, if it is `text` and under the same heading.
    """
    parts = re.findall(r"^```(\w*)\n(.*?)^```|^#", page.read_text(), re.DOTALL | re.MULTILINE)
    return [
        (language, code, shown if following == "text" else "")
        for (language, code), (following, shown) in pairwise([*parts, ("", "")])
        if language in ("sh", "python")
    ]


def comparable(output):
    """The lines that aren't blank, without the times that builds took."""
    lines = re.sub(r"\b\d+\.\d s\b", "... s", output).splitlines()
    return [line.rstrip() for line in lines if line.strip()]


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_the_examples_run_and_end_with_the_output_shown(page, tmp_path):
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code, shown in examples(page):
        runner = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
        done = subprocess.run(
            [*runner, "-c", code],
            cwd=tmp_path,
            env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, f"{code}\n{done.stdout}"
        if expected := comparable(shown):
            assert comparable(done.stdout)[-len(expected) :] == expected, code


def test_links_lead_to_files_and_headings():
    broken = []
    for page in PAGES:
        for file, heading in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / file if file else page
            titles = (
                re.findall(r"^#+ (.*)", target.read_text(), re.M)
                if heading and target.exists()
                else []
            )
            anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            if not target.exists() or (heading and heading not in anchors):
                broken.append(f"{page.name}: {file}#{heading}")
    assert broken == []


def test_every_benchmark_has_its_figures():
    for page in [ROOT / "README.md", *(ROOT / "docs" / "benchmarks").glob("*.md")]:
        blocks = re.findall(r"<!-- figures.*?<!-- /figures -->", page.read_text(), re.DOTALL)
        assert blocks and all("Measured on" in block for block in blocks), page.name


def rows_of_limits():
    table = (ROOT / "docs" / "limits.md").read_text().split("\n\n## ")[0]
    return [line.removeprefix("| ") for line in table.splitlines() if line.startswith("|")][2:]


def numbers_in(cell):
    """The numbers of a text such as "1,000", "256 MB" or "10^15"."""
    found = re.findall(r"(\d[\d,]*)(?:\^(\d+))?( MB| million)?", cell)
    return [
        float(int(digits.replace(",", "")) ** int(power or 1) * (10**6 if millions else 1))
        for digits, power, millions in found
    ]


@pytest.mark.parametrize("start", LIMITS)
def test_a_limit_is_on_its_own_row(start):
    [row] = [row for row in rows_of_limits() if row.startswith(start)]
    module, *names = LIMITS[start].split()
    constants = vars(import_module(f"covey.{module}"))
    assert numbers_in(row.split(" | ")[2]) == [float(constants[name]) for name in names]


def test_every_row_of_limits_is_checked():
    others = ("Spark | one component",)  # The limit is Spark's own.
    assert [row for row in rows_of_limits() if not row.startswith((*LIMITS, *others))] == []


def test_the_page_of_data_names_every_data_set_in_use(data):
    sources = [*(ROOT / "tests").rglob("*.py"), *(ROOT / "benchmarks").glob("*.py")]
    code = "".join(source.read_text() for source in sources)
    used = [path.name for path in data.glob("*/") if re.search(f'"{path.name}["/]', code)]
    page = (ROOT / "docs" / "data.md").read_text()
    assert used
    assert [name for name in used if f"| `{name}` |" not in page] == []
