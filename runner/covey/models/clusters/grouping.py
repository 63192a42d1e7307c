"""The steps that a build and an update of clusters share."""

from dataclasses import replace
from typing import Any

from covey.engines import Udf
from covey.models import ids, values
from covey.models.clusters.settings import ClusterSettings
from covey.models.components import label_components
from covey.models.groups.stable_ids import number_parts
from covey.models.run import Run

_LINK = "STRUCT(turn BIGINT, low BIGINT, high BIGINT, low_mark BIGINT, high_mark BIGINT)"


def read_values(
    run: Run, settings: ClusterSettings, rows: str, known: dict[str, Any]
) -> dict[str, Any]:
    """How to read the IDs, times, scores and ranks: the part of the state that the data decides."""
    readings = dict(known)
    if settings.time:
        readings["time"] = values.read_time(
            run, settings.time, settings.date_order, known=known.get("time"), rows=rows
        )
    if settings.score:
        readings["score"] = values.read_number(
            run,
            settings.score,
            what="score",
            negative=True,
            blank=True,
            known=known.get("score"),
            rows=rows,
        )
    if settings.rank and rows == "source":
        readings |= _read_rank(run, settings, settings.rank)
    id_columns = [side.column for side in settings.sides]
    ids.check_json_fields(run, id_columns, rows, lists=False)
    integer_ids = ids.are_integers(run, id_columns, rows=rows)
    return {"readings": readings, "integer_ids": integer_ids}


def read_rows(run: Run, settings: ClusterSettings, rows: str) -> None:
    """Leaves `mentions` and `row_links`. New rows come alone, and the whole source with --nodes."""
    with_nodes = bool(settings.nodes) and rows == "source"
    if with_nodes:
        run.lazy("listed", side=settings.node_side(run.node_columns)._asdict())
    run.lazy("mentions", rows=rows, with_nodes=with_nodes)
    run.lazy("row_links", rows=rows, with_nodes=with_nodes)


def ids_are_nodes(run: Run, settings: ClusterSettings) -> bool:
    """Integers of one type need no hashing."""
    return bool(run.state["integer_ids"] and settings.only_type)


def has_shared_nodes(run: Run, settings: ClusterSettings, rows: str) -> bool:
    """Whether two IDs of a table hash alike."""
    if ids_are_nodes(run, settings):
        return False
    return bool(run.one("groups/shared_nodes", rows=rows)["surplus"])


def group(
    run: Run,
    settings: ClusterSettings,
    *,
    guarded: bool,
    anchored: bool = False,
    from_links: bool = False,
) -> None:
    """Groups the IDs in `loose` by `work_links`, and leaves `units` and `numbered`.

    With `from_links`, the IDs are the nodes of `_links`, and `loose` is not read.
    """
    run.lazy("pairs", guarded=guarded, anchored=anchored)
    label_components(run, "pairs")
    if settings.unique:
        _keep_unique_ids_apart(run)
    if settings.has_priority:
        run.lazy("priorities")
    if from_links:
        run.step("roots")
    run.lazy("labelled", from_links=from_links)
    is_first = not run.previous
    store = run.lazy if from_links and is_first and not settings.has_priority else run.step
    store("units", is_first=is_first, anchored=anchored)
    run.forget("labelled", "labels", "loose", "ids")
    (run.lazy if is_first else run.step)("parts", is_first=is_first)
    number_parts(run, ["base_id"] if settings.only_type else ["base_id", "base_type"])


def _keep_unique_ids_apart(run: Run) -> None:
    run.alias("components", of="labels")
    if run.has("refused"):  # Under an earlier salt.
        run.forget("refused")
    if not run.step("contested_links"):
        return
    from covey.kernels.unique import refused_links

    returns = "STRUCT(low BIGINT, high BIGINT)[]"
    with run.udf(Udf("covey_refused_links", refused_links, (f"{_LINK}[]",), returns)):
        run.step("refused")
    run.step("allowed_pairs")
    label_components(run, "allowed_pairs")


def _read_rank(run: Run, settings: ClusterSettings, rank: str) -> dict[str, Any]:
    column = run.node_columns.find(rank, "--rank")
    sort = run.node_columns[column]
    on_nodes = replace(run, columns=run.node_columns)
    is_time = sort.startswith(("DATE", "TIMESTAMP")) or (
        sort == "VARCHAR" and settings.base in ("oldest", "newest")
    )
    if is_time:
        reading = values.read_time(on_nodes, column, settings.date_order, rows="node_source")
    else:
        reading = values.read_exact_number(on_nodes, column, what="rank", rows="node_source")
    return {"rank": reading, "rank_is_time": is_time}
