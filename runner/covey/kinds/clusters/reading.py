"""Reads the source of a clusters model: how its values are written, and which IDs it holds."""

from dataclasses import replace

from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.groups import cleaning, profiles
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
    readings |= profiles.read_columns(run, settings.profiles, settings.date_order, rows, known)
    id_columns = settings.id_columns(run.columns)
    ids.check_json_fields(run, id_columns, rows, lists=False)
    integer_ids = ids.are_integers(run, id_columns, rows=rows) and _are_plain(run, settings)
    _check_cleaned_types(run, settings)
    cleaning.warn_of_keyless_values(run, settings, rows)
    return {"readings": readings, "integer_ids": integer_ids}


def read_mentions(run: Run, settings: ClusterSettings, rows: str) -> None:
    """Leaves `row_ids` and `mentions`. Appended rows are read alone, the source with --nodes."""
    inline = _are_plain(run, settings)  # Other keys cost too much to work out twice.
    with cleaning.allowed(run, settings):
        run.step("build/row_ids", inline=inline, rows=rows)
        if settings.nodes and rows == "source":
            side = settings.node_side(run.node_columns)
            run.step("build/listed_ids", inline=inline, side=side._asdict())
    run.step("build/mentions", inline=True, rows=rows)


def mentions(
    settings: ClusterSettings, state: State, table: Sql, columns: Columns, is_nodes: bool
) -> Sql:
    given = {"settings": settings, "state": state, "table": table, "columns": columns}
    if is_nodes:
        return render("clusters/erase/listed_ids", side=settings.node_side(columns), **given)
    return render("clusters/erase/mentions", **given)


def _are_plain(run: Run, settings: ClusterSettings) -> bool:
    return all(spelling.is_plain for spelling in settings.spellings(run.columns))


def _check_cleaned_types(run: Run, settings: ClusterSettings) -> None:
    if run.redefines and settings.pair and settings.type_spellings:
        types = [row["id_type"] for row in run.rows("build/types")]
        settings.check_cleaned_names([*settings.pair, *types])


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
