"""Measures topics: python benchmarks/bench_topics.py [SECTION ...]"""

import json
import sys
from functools import partial
from hashlib import sha256
from pathlib import Path
from statistics import mean, median

import duckdb
import numpy as np
import pyarrow as pa

import bench_topics_data as data
import covey
from covey.templates import literal
from harness import COVEY, GB, Report, fresh_workspace, generated, measure, run_sections, timed
from peers import topics_recommenders as peers

SEED = 2
CALLS = 300
MIN_COUNT = 25
PATIENCE = 90  # Seconds for mlxtend.
FP_GROWTH = Path(__file__).parent / "peers" / "topics_fpgrowth.py"


def peer_recalls(split: data.Split, penalties: tuple[int, ...]) -> dict[str, float]:
    """Kept between runs, by questions and code: each penalty inverts a matrix of all tags."""

    def write(path: Path) -> None:
        questions = peers.Questions(split.training, split.given, split.hidden)
        recalls = {
            "popularity": peers.popularity(questions),
            "item-kNN": peers.item_knn(questions),
            "EASE": max(peers.ease(questions, penalty) for penalty in penalties),
        }
        path.write_text(json.dumps(recalls))

    key = sha256(repr((split, penalties)).encode() + Path(peers.__file__).read_bytes())
    return json.loads(generated(f"topics-peers-{key.hexdigest()[:12]}.json", write).read_text())


def own_recall(split: data.Split) -> float:
    with covey.connect() as workspace:
        workspace.topics("model", data.as_table(split.training))
        workspace.load("given", pa.table({"set_id": range(len(split.given)), "tags": split.given}))
        found = workspace.sql(f"select set_id, tag from model.recommend_for('given', {peers.TOP})")
        hits = sum(split.hidden[question] == tag for question, tag in found.fetchall())
    return hits / len(split.hidden)


def unseen_recalls() -> tuple[int, dict[str, float]]:
    """The number of questions from Delicious, and each method's recall."""
    split = data.split(data.read_delicious(), SEED)
    recalls = peer_recalls(split, peers.MORE_PENALTIES) | {"recommend": own_recall(split)}
    return len(split.hidden), recalls


def unseen(report: Report) -> None:
    questions, recalls = unseen_recalls()
    row = ["Delicious", f"{questions:,}", *(f"{r:.3f}" for r in recalls.values())]
    report.table(["recall at 5, never tuned on", "questions", *recalls], [row])
    report.at_least("recall ÷ EASE's, Delicious", recalls["recommend"] / recalls["EASE"], 1)


def recall(report: Report) -> None:
    rows, ratios = [], []
    for name, read in data.READERS.items():
        split = data.split(read(), SEED)
        recalls = peer_recalls(split, peers.PENALTIES) | {"recommend": own_recall(split)}
        rows.append([name, f"{len(split.hidden):,}", *(f"{r:.3f}" for r in recalls.values())])
        ratios.append(recalls["recommend"] / recalls["EASE"])
        report.at_least(f"recall ÷ EASE's, {name}", ratios[-1], 0.97)
    report.at_least("recall ÷ EASE's, mean", mean(ratios), 1)
    report.table(["recall at 5, tuned on", "questions", *recalls], rows)


def associations(report: Report) -> None:
    """A pair that only one side has stops the benchmark."""
    import pandas as pd
    from mlxtend.frequent_patterns import apriori, association_rules
    from mlxtend.preprocessing import TransactionEncoder

    rows, measures = [], ["support", "confidence", "lift"]
    for name in ("Groceries", "Stack Exchange", "BibSonomy"):
        sets, encoder = data.READERS[name](), TransactionEncoder()
        frame = pd.DataFrame(encoder.fit_transform(sets), columns=encoder.columns_)
        least = (MIN_COUNT - 0.5) / len(sets)
        frequent = apriori(frame, least, use_colnames=True, max_len=2, low_memory=True)
        rules = association_rules(frequent, min_threshold=0)
        columns = rules[["antecedents", "consequents", *measures]].itertuples(index=False)
        theirs = {(*tag, *other): figures for tag, other, *figures in columns}
        with covey.connect() as workspace:
            workspace.topics("model", data.as_table(sets), min_count=MIN_COUNT)
            found = workspace.sql("from model.associations").fetchall()
        ours = {(tag, other): figures for tag, other, _, *figures in found}
        if ours.keys() != theirs.keys():
            raise SystemExit(f"{name}: the pairs differ from mlxtend's")
        error = max(np.abs(np.divide(ours[pair], theirs[pair]) - 1).max() for pair in ours)
        rows.append([name, f"{len(ours):,}", f"{len(theirs):,}"])
        report.at_most(f"largest relative difference, {name}", error, 1e-12)
    report.table([f"minimum count {MIN_COUNT}", "associations", "mlxtend's rules"], rows)


def build(report: Report) -> None:
    source = ("--from", data.RETAIL, "--format", "baskets", "--min-count", MIN_COUNT)
    for _ in ("compile", "measure"):
        own = measure(COVEY, "topics", fresh_workspace("topics-retail"), "shop", *source)
    peer = measure(sys.executable, FP_GROWTH, data.RETAIL, MIN_COUNT, PATIENCE)
    name = "mlxtend, stopped unfinished" if "unfinished" in peer.output else "mlxtend"
    report.table(
        [f"FIMI retail, minimum count {MIN_COUNT}", "time", "peak memory"],
        [
            [tool, f"{run.seconds:.1f} s", f"{run.peak_bytes / GB:.2f} GB"]
            for tool, run in (("covey topics", own), (name, peer))
        ],
    )
    report.at_most("build time ÷ mlxtend's", own.seconds / peer.seconds, 1)


def scale(report: Report) -> None:
    source, path = generated("topics.parquet", data.write_million_sets), fresh_workspace("topics")
    built = measure(COVEY, "topics", path, "large", "--from", source)
    with duckdb.connect(path, read_only=True) as connection:
        tables = ("large_input", "large.tags", "large.pairs", "large.topics")
        sizes = [connection.sql(f"select count(*) from {name}").fetchall()[0][0] for name in tables]
    path.unlink()
    report.table(
        ["generated", "rows", "tags", "kept pairs", "topics", "build"],
        [["a million sets", *(f"{size:,}" for size in sizes), f"{built.seconds:.1f} s"]],
    )
    report.at_most("peak GB, a million sets", built.peak_bytes / GB, 4)


def latency(report: Report) -> None:
    rows = []
    for name, read in data.READERS.items():
        sets = [list(map(int, tags)) for tags in read()] if name == "FIMI retail" else read()
        path = fresh_workspace("topics-latency")
        with covey.connect(path) as workspace:
            workspace.topics("model", data.as_table(sets))
        lookups, calls = [], []
        with duckdb.connect(path, read_only=True) as connection:

            def ask(query: str) -> None:
                connection.execute(query).fetchall()

            for number in np.random.default_rng(SEED).integers(len(sets), size=CALLS):
                row = f"set_id = {number} and tag = {literal(sets[number][0])}"
                lookups.append(timed(partial(ask, f"from model_input where {row}")))
                calls.append(timed(partial(ask, f"from model.recommend({literal(sets[number])})")))
        lookup, call = median(lookups), median(calls)
        rows.append([name, f"{lookup * 1e3:.2f} ms", f"{call * 1e3:.2f} ms"])
        report.at_most(f"recommend ÷ lookup, {name}", call / lookup, 10)
    report.table(["median call", "one-row lookup", "recommend"], rows)


if __name__ == "__main__":
    public = unseen, recall, associations, build, latency
    sections = {section.__name__: section for section in (*public, scale)}
    run_sections("topics", sections, [section.__name__ for section in public])
