"""Runs a command at each limit on size, and just past it. Arguments choose limits by a word."""

import gzip
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass

import duckdb
import openpyxl

from covey.cli.workbook import MAX_SHEET_ROWS
from covey.kernels.topics.search import MAX_TOPIC_SIZE
from covey.kinds.density.build import MAX_COMPONENT_EDGES
from covey.kinds.density.trees import MAX_TREE_EDGES
from covey.kinds.distances import reading as distances
from covey.kinds.distances.settings import MAX_NEIGHBOURS
from covey.kinds.groups.settings import MAX_KEY_PARTS, MAX_KEYS, MAX_PROFILES
from covey.kinds.rings.arrivals import BATCH_RECORDS, MAX_BATCH_RECORDS
from covey.kinds.rings.backtest import MAX_RULES
from covey.kinds.rings.expressions import MAX_LENGTH as MAX_RULE_LENGTH
from covey.kinds.rings.settings import MAX_MEASURES
from covey.kinds.topics.build import MAX_KEPT_PAIRS
from covey.kinds.topics.settings import MAX_SET_SIZE
from covey.operations.follow.files import MAX_FILES
from covey.operations.overrides import MAX_OVERRIDES
from covey.operations.project.file import MAX_BYTES as MAX_PROJECT_BYTES
from covey.sources import limits
from harness import COVEY, GB, WORK, Report, fresh_workspace, measure

MEMORY_CAP, SECONDS_CAP = 16 * GB, 600
WORKSPACE, FILE = WORK / "limits.duckdb", WORK / "trial-input"
FOLDER = WORK / "trial-files"
Arguments = list[object]


@dataclass(frozen=True)
class Trial:
    name: str
    limit: int
    command: Callable[[int], Arguments]
    step: int = 1  # From the limit to the next size that the input can have.
    fits: bool = True  # Whether a run at the limit is possible under the caps.


def load(content: bytes, *flags: str) -> Arguments:
    FILE.write_bytes(content)
    return ["load", WORKSPACE, "t", FILE, *flags]


def model(kind: str, select: str, *flags: object) -> Arguments:
    return [kind, WORKSPACE, "m", "--from", select, "--memory", "6GB", *flags]


def wide_file(columns: int) -> Arguments:
    header = ",".join(f"c{column}" for column in range(columns))
    return load("\n".join([header, *[",".join("1" * columns)] * 100]).encode())


def packed_file(size: int) -> Arguments:
    return load(gzip.compress((b"1," + b"x" * 97 + b"\n") * (size // 100)), "--no-header")


def sparse_sheet(cells: int) -> Arguments:
    book = openpyxl.Workbook()
    book.active.append([f"c{column}" for column in range(100)])
    book.active.cell(cells // 100, 100, 1)
    book.save(FILE)
    return ["load", WORKSPACE, "t", FILE]


def json_document(size: int) -> Arguments:
    row = b'{"source": 12345, "target": 67890}'
    return load((b'{"data": [%s]}' % b",".join([row] * (size // (len(row) + 1) - 1))).ljust(size))


def many_keys(count: int) -> Arguments:
    columns = ", ".join(f"hash(i, {key}) % 1000000 as k{key}" for key in range(count))
    keys = [word for key in range(count) for word in ("--key", f"k{key}")]
    return model("clusters", f"select {columns} from range(10000) t(i)", *keys)


def long_rule(length: int) -> Arguments:
    rule = " or ".join(["size = 1"] * (length // 12 - 1)) + " or size ="
    rule += "2".rjust(length - len(rule))
    return model("rings", "select i // 3 as k from range(10000) t(i)", "--key", "k", "--halt", rule)


def wide_rings(columns: int, *flags: str) -> Arguments:
    held = ", ".join(f"hash(i, {n}) % 100 as c{n}" for n in range(columns))
    return model("rings", f"select i // 3 as k, {held} from range(10000) t(i)", *flags)


def compound_key(parts: int) -> Arguments:
    return wide_rings(parts, "--key", "+".join(f"c{n}" for n in range(parts)))


def many_profiles(count: int) -> Arguments:
    return wide_rings(count, "--key=k", *(f"--profile=c{n}=commonest" for n in range(count)))


def many_measures(count: int) -> Arguments:
    return wide_rings(count, "--key=k", *(f"--measure=m{n}=sum(c{n})" for n in range(count)))


def many_overrides(count: int) -> Arguments:
    """A chain of joins, whose last is made by the command and the others directly."""
    measure(COVEY, *model("clusters", f"select i, -i from range(1, {count + 2}) t(i)"))
    measure(COVEY, "join", WORKSPACE, "m", 1, 2)
    with duckdb.connect(WORKSPACE) as connection:
        connection.execute(
            "insert into covey.overrides select o.* replace (i as override_id, i as id_a, "
            f"i + 1 as id_b) from covey.overrides o, range(2, {count}) t(i)"
        )
    measure(COVEY, "refresh", WORKSPACE, "--full")
    return ["join", WORKSPACE, "m", count, count + 1]


def replayed_ring(records: int) -> Arguments:
    select = f"select i, make_timestamp(i) as t, 1 as k from range({records}) r(i)"
    return model("rings", select, "--id=i", "--time=t", "--key=k", "--arrivals")


def many_rules(count: int) -> Arguments:
    select = "select i, make_timestamp(i) as t, i // 3 as k from range(1000000) r(i)"
    measure(COVEY, *model("rings", select, "--id=i", "--time=t", "--key=k"))
    return ["backtest", WORKSPACE, "m", *(f"--halt=size > {n}" for n in range(count))]


def followed_files(count: int) -> Arguments:
    """They are copies of one file, so each is read and recorded, and one is loaded."""
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    for number in range(count):
        (FOLDER / f"{number}.csv").write_text("a,b\n1,2\n")
    return ["load", WORKSPACE, "t", FOLDER / "*.csv", "--follow"]


def project(size: int) -> Arguments:
    """Nearly all of it is one SELECT, with a list of values."""
    values = ", ".join(f"({n}, {n + 1})" for n in range(100_000, 100_000 + size // 18 - 20))
    text = (
        f'workspace = "{WORKSPACE.name}"\n[models.m]\nkind = "clusters"\nfrom = "values {values}"'
    )
    FILE.write_text(text.ljust(size))
    return ["apply", FILE]


def spreadsheet(rows: int) -> Arguments:
    measure(COVEY, *load(b"a,b\n1,2\n"))
    return ["query", WORKSPACE, f"from range({rows})", "--output", FILE.with_suffix(".xlsx")]


def trees(rows: int) -> Arguments:
    """Each node of a ring is tied to the next three, which makes three trees."""
    size = rows // 3 + 1
    edges = f"select i, (i + n) % {size} from range({size}) t(i), range(1, 4) r(n)"
    measure(COVEY, *model("density", edges))
    return ["trees", WORKSPACE, "m", 1, "--format", "csv"]


def sets(select: str, *flags: object) -> Arguments:
    return model("topics", f"from ({select}) as t(set_id, tag)", *flags)


def large_set(size: int) -> Arguments:
    return sets(f"select 1, i from range({size}) t(i)", "--max-set-size", size)


def kept_pairs(count: int) -> Arguments:
    return sets(f"select i // 2, i from range({2 * count}) t(i)", "--min-count", 1)


def large_topic(size: int) -> Arguments:
    twice = f"from range(2) a, range({size}) b"
    return sets(twice, "--max-set-size", size, "--min-consistency", 0)


def binary_tree(nodes: int) -> str:
    return f"select i, (i - 1) // 2 from range(1, {nodes}) t(i)"


def bipartite(edges: int) -> str:
    return f"select i // 10000, -1 - i % 10000 from range({edges}) t(i)"


TRIALS = [
    Trial(
        "characters in a line",
        limits.MAX_LINE_LENGTH,
        lambda n: load(b"a,b\n1,".ljust(n + 4, b"x")),
    ),
    Trial("columns", limits.MAX_COLUMNS, wide_file),
    Trial("unpacked bytes", limits.FREE_UNPACKED_BYTES, packed_file, step=100),
    Trial("cells that a sheet spans", limits.MAX_SHEET_CELLS, sparse_sheet, step=100),
    Trial("bytes of a JSON document", limits.MAX_JSON_DOCUMENT_BYTES, json_document),
    Trial("nodes only declared", limits.MAX_UNLISTED_NODES, lambda n: load(b"p sp %d 0\n" % n)),
    Trial("keys, on 10,000 rows", MAX_KEYS, many_keys),
    Trial("characters in a rule", MAX_RULE_LENGTH, long_rule),
    Trial("parts of a key, on 10,000 rows", MAX_KEY_PARTS, compound_key),
    Trial("profiles, on 10,000 rows", MAX_PROFILES, many_profiles),
    Trial("measures, on 10,000 rows", MAX_MEASURES, many_measures),
    Trial("overrides", MAX_OVERRIDES, many_overrides),
    Trial("records in a replayed ring", MAX_BATCH_RECORDS, replayed_ring, 2 * BATCH_RECORDS + 1),
    Trial("rules in a backtest of 1M records", MAX_RULES, many_rules),
    Trial("followed files, all copies of one", MAX_FILES, followed_files),
    Trial("bytes of a project file", MAX_PROJECT_BYTES, project),
    Trial("rows written to xlsx", MAX_SHEET_ROWS, spreadsheet),
    Trial("rows of trees", MAX_TREE_EDGES, trees, step=3),
    Trial(
        "density: edges in a component",
        MAX_COMPONENT_EDGES,
        lambda n: model("density", bipartite(n)),
        fits=False,
    ),
    Trial("topics: tags in a set", MAX_SET_SIZE, large_set),
    Trial("topics: kept pairs", MAX_KEPT_PAIRS, kept_pairs),
    Trial("topics: tags in a topic", MAX_TOPIC_SIZE, large_topic),
    Trial("distances: nodes", distances.MAX_NODES, lambda n: model("distances", binary_tree(n))),
    Trial("distances: edges", distances.MAX_EDGES, lambda n: model("distances", bipartite(n))),
    Trial(
        "distances: nodes with resistance",
        distances.MAX_RESISTANCE_NODES,
        lambda n: model("distances", binary_tree(n), "--resistance"),
    ),
    Trial(
        "distances: neighbours, of 10,000 nodes",
        MAX_NEIGHBOURS,
        lambda n: model("distances", binary_tree(10_000), "--neighbours", n),
    ),
]


def attempt(trial: Trial, size: int) -> str:
    fresh_workspace("limits")
    command, status = trial.command(size), 0 if size <= trial.limit else 2
    run = measure(COVEY, *command, timeout=SECONDS_CAP, memory=MEMORY_CAP, status=status)
    if status and not any(word in run.output for word in (f"{trial.limit:,}", "limit")):
        raise SystemExit(f"{trial.name}: refused for another reason:\n{run.output}")
    print(f"{trial.name}, {size:,}: {run}", flush=True)
    return str(run)


def main(words: list[str]) -> None:
    WORK.mkdir(exist_ok=True)
    report, rows = Report("limits"), []
    for trial in TRIALS:
        if not words or any(word in trial.name for word in words):
            at = attempt(trial, trial.limit) if trial.fits else "not run"
            rows.append(
                [trial.name, f"{trial.limit:,}", at, attempt(trial, trial.limit + trial.step)]
            )
    fresh_workspace("limits")
    FILE.unlink(missing_ok=True)
    FILE.with_suffix(".xlsx").unlink(missing_ok=True)
    shutil.rmtree(FOLDER, ignore_errors=True)
    report.table(["what", "limit", "at the limit", "refusal just past it"], rows)
    report.save(partial=bool(words))


if __name__ == "__main__":
    main(sys.argv[1:])
