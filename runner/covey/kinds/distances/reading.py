"""Reads the source as numbered nodes and distinct edges, and refuses what can't be measured."""

from functools import partial

from covey.errors import CoveyError
from covey.kinds.distances.settings import DistanceSettings
from covey.runtime import ids, values
from covey.runtime.run import Run

MAX_NODES = 10_000_000
MAX_EDGES = 100_000_000
MAX_RESISTANCE_NODES = 1_000_000
MAX_LENGTH = 1e100  # So that no sum overflows. With --resistance, the least length is 1e-100.


def keep_graph(run: Run, settings: DistanceSettings) -> None:
    """Keeps `_ids` and `_edges`, and leaves `numbered_edges`, which still has the repeats."""
    assert settings.pair
    run.state["integer_ids"] = ids.are_integers(run, settings.pair)
    if settings.node_label:
        run.state["node_label"] = run.node_columns.find(settings.node_label, "--node-label")
    if settings.length:
        _read_lengths(run, settings)
    run.step("build/given_edges", inline=True)
    if settings.length:
        _check_lengths(run, settings)
    nodes = run.keep("build/ids", name="_ids")
    if not nodes:
        raise CoveyError(
            f'The columns "{settings.pair[0]}" and "{settings.pair[1]}" of {run.columns.source} '
            "are blank in every row. Choose others with --pair."
        )
    ids.warn_of_placeholders(run, "_ids")
    _refuse_past(MAX_NODES, nodes, "nodes", "a distances model")
    if settings.resistance:
        _refuse_past(MAX_RESISTANCE_NODES, nodes, "nodes", "--resistance")
    run.step("build/numbered_edges", inline=True)
    _refuse_past(MAX_EDGES, run.keep("build/edges", name="_edges"), "edges", "a distances model")
    if settings.length:
        run.state |= run.one("build/length_range")
    else:
        run.state |= {"longest": 1, "sums_are_exact": True}


def _read_lengths(run: Run, settings: DistanceSettings) -> None:
    # A row that names a lone node needs no length, so blanks are left to `_check_lengths`.
    read = partial(values.read_number, run, what="length", blank=True)
    assert settings.length
    if settings.reverse_length:
        run.state["length"] = read(settings.length, negative=True)
        run.state["reverse_length"] = read(settings.reverse_length, negative=True)
        return
    try:
        run.state["length"] = read(settings.length)
    except CoveyError as error:
        if settings.reverse_advice:
            raise CoveyError(f"{error} {settings.reverse_advice}") from None
        raise


def _check_lengths(run: Run, settings: DistanceSettings) -> None:
    least = 1 / MAX_LENGTH if settings.resistance else 0
    for name, column in (("length", settings.length), ("reverse_length", settings.reverse_length)):
        if column is None:
            continue
        for row in run.rows("build/unusable_length", column=name, least=least, most=MAX_LENGTH):
            if row["length"] is None and settings.reverse_length:
                fault = "blank. Give that row a length, or -1 for no edge that way."
            elif row["length"] is None:
                fault = "blank. Give that row a length, or leave the row out."
            elif row["length"] == 0:
                fault = "0, a short circuit. Merge its two nodes, or leave out --resistance."
            else:
                fault = f"outside {least:g} to {MAX_LENGTH:g}. Give the lengths in another unit."
            place = f'{run.columns.source}, row {row["place"]:,}: column "{column}"'
            raise CoveyError(f"{place} is {fault}")


def _refuse_past(limit: int, count: int, things: str, taker: str) -> None:
    if count > limit:
        raise CoveyError(
            f"The graph has {count:,} {things}, and {taker} takes at most {limit:,}. "
            "Use a SELECT of a part of it as the source."
        )
