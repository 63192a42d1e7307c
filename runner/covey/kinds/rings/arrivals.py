"""`arrivals`: each record's ring as it stood when the record arrived.

Orders 1, 2 and 3 share a card, and order 1 is charged back between the other two:

    record   size   known_fraud         in the end, the ring has size 3 and known_fraud 1
    1        1      0
    2        2      0
    3        3      1

A kernel takes the records in order of time (`kernels/rings/`). Records that never share a key can't
affect each other, so SQL deals the connected sets into batches, and each batch is replayed alone.
"""

from math import ceil

from covey.errors import CoveyError
from covey.kinds.rings.settings import RingSettings
from covey.runtime.components import label_components
from covey.runtime.run import Run

MAX_BATCH_RECORDS = 20_000_000
BATCH_RECORDS = 100_000  # Few enough for a batch's arrays to stay in the processor's cache.
BATCHES_AT_ONCE = 20  # On DuckDB, whose memory limit doesn't cover them.
_MOST_WIDENINGS = 8


def keep(run: Run, settings: RingSettings) -> None:
    """Stores `_arrivals` for a build."""
    take_all_records(run)
    replay(run, settings)
    run.keep("arrivals/decided", name="_arrivals")


def update(run: Run, settings: RingSettings) -> None:
    """Renews `_arrivals` after an update, which has left the touched rings in `records`."""
    if not settings.arrivals or not (run.size("added") or run.size("removed")):
        return
    assert run.previous
    only_extends = run.one("arrivals/only_extends", as_of=run.previous["as_of"])["is_true"]
    if not only_extends:
        _widen_to_reach(run, settings)
    if run.size("records"):
        find_shared_keys(run)
        replay(run, settings)
        run.step("arrivals/decided", only="added" if only_extends else None)
    else:
        run.empty("decided", like="_arrivals")
    run.step("arrivals/outdated", inline=True)
    if not only_extends:
        run.delete("_arrivals", "outdated", on=["record_id"])
    run.insert("_arrivals", "decided")


def take_all_records(run: Run) -> None:
    run.bind("records", run.ref("_members"), run.size("_members"))


def find_shared_keys(run: Run) -> None:
    run.step("build/shared_keys", inline=True)
    run.step("update/stored_verdicts", name="shared_keys", inline=True)


def replay(run: Run, settings: RingSettings) -> None:
    """Leaves `replayed`: a row of `arrivals` for each of `records`, without the decision."""
    from covey.kinds.rings.udfs import arrivals_udf

    run.step("arrivals/keys")
    if settings.max_links is not None:
        run.step("arrivals/early_uses")
    run.step("arrivals/uses")
    batches = _deal_into_batches(run)
    turns = ceil(batches / BATCHES_AT_ONCE) if run.engine.dialect == "duckdb" else 1
    newest = run.one("arrivals/newest")["micros"] or 0
    with run.udf(arrivals_udf(run.state, settings.max_links, newest, run.threads)):
        for turn in range(turns):
            run.step("arrivals/turn", name=f"turn_{turn}", turn=turn, turns=turns)
    run.forget("batched_records", "batched_uses", "batched_news")
    run.step("arrivals/replayed", inline=True, turns=turns)


def _deal_into_batches(run: Run) -> int:
    """Leaves `batched_records`, `batched_uses` and `batched_news`, and counts the batches."""
    batches = max(1, ceil(run.size("records") / BATCH_RECORDS))
    if batches > 1:
        run.step("arrivals/pointers", name="key_pointers", inline=True)
        label_components(run, "key_pointers")
    for rows in ("records", "uses", "news"):
        run.step(f"arrivals/batched_{rows}", batches=batches)
    run.forget("uses", "keys")
    if run.size("records") > MAX_BATCH_RECORDS:
        largest = run.one("arrivals/largest_batch")["records"]
        if largest > MAX_BATCH_RECORDS + 2 * BATCH_RECORDS:  # Small sets share its batch.
            raise CoveyError(
                f"Shared keys tie about {largest:,} records together at one time or another, and a "
                f"replay takes {MAX_BATCH_RECORDS:,}. Exclude the busiest keys with --max-links."
            )
    return batches


def _widen_to_reach(run: Run, settings: RingSettings) -> None:
    """Adds to `records` all that they have ever been in a ring with, directly or through others."""
    if not (settings.depends_on_clock or settings.max_links or run.state.get("reviews")):
        return  # Rings have only grown, so the touched rings are all of it.
    changed = run.size("added") + run.size("removed")
    for turn in run.rounds():
        if not run.step("arrivals/reached_records", changed=changed):
            return
        run.step("arrivals/wider_records", name="records")
        if turn == _MOST_WIDENINGS or 2 * run.size("records") > run.source_rows:
            take_all_records(run)
            return
