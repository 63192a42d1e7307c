"""Reads the source of a clusters model: how its values are written, and which IDs it holds."""

from dataclasses import replace

from covey.kinds.clusters.settings import ClusterSettings
from covey.runtime import ids, values
from covey.runtime.columns import Columns
from covey.runtime.kind import State
from covey.runtime.run import Run
from covey.templates import Sql, render


def read_values(run: Run, settings: ClusterSettings, rows: str, known: State) -> State:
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
    ids.check_json_fields(run, settings.id_columns, rows, lists=False)
    integer_ids = ids.are_integers(run, settings.id_columns, rows=rows)
    return {"readings": readings, "integer_ids": integer_ids}


def read_mentions(run: Run, settings: ClusterSettings, rows: str) -> None:
    """Leaves `mentions`. Appended rows are read alone, and the whole source with --nodes."""
    if settings.nodes and rows == "source":
        side = settings.node_side(run.node_columns)
        run.step("build/listed_ids", inline=True, side=side._asdict())
    run.step("build/mentions", inline=True, rows=rows)


def mentions(settings: ClusterSettings, table: Sql, columns: Columns, is_nodes: bool) -> Sql:
    sides = [settings.node_side(columns)] if is_nodes else settings.sides
    return render("clusters/erase/mentions", table=table, table_columns=columns, sides=sides)


def _read_rank(run: Run, settings: ClusterSettings, rank: str) -> State:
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
