"""Turns each form of input into sets of tags, and tells the user what was left out."""

from dataclasses import asdict, dataclass

from covey.engines import Row
from covey.errors import CoveyError, counted
from covey.kinds.topics.one_hot import tag_columns
from covey.kinds.topics.settings import TopicSettings
from covey.runtime import ids, values
from covey.runtime.run import Run
from covey.sources.type_rules import FIT_IN_BIGINT

# Of two separators that are in as many rows, the earlier wins: a comma may well be inside a tag.
_SEPARATORS = ("|", "\t", ";", ",")


@dataclass(frozen=True)
class Layout:
    """How a row holds its tags. Its `name` is one of:

    single      tea                 angles     <tea><jam>
    list        a LIST column       brackets   ["tea", "jam"] or {tea,jam}
    delimited   tea|jam             one-hot    a column for each tag
    """

    name: str
    tag_type: str = "VARCHAR"
    separator: str | None = None


def read_sets(run: Run, settings: TopicSettings) -> Row:
    """Leaves the steps `vocabulary` and `sets`, and returns the row of `set_totals`."""
    _read_written_tags(run, settings)
    run.step("build/uses")
    _report_blanks(run, settings)
    run.step("build/vocabulary")
    if settings.time:
        run.step("build/all_sessions", name="all_sets", gap_microseconds=settings.gap_microseconds)
    else:
        run.step("build/all_sets")
    run.forget("written_tags", "uses")
    run.step("build/sets", inline=True)
    totals = run.one("build/set_totals")
    if totals["skipped"]:
        run.warn(
            f"Skipped {counted(totals['skipped'], 'set')} of more than {settings.max_set_size:,} "
            f"tags; the largest has {totals['largest']:,}. --max-set-size raises the limit."
        )
    return totals


def _read_written_tags(run: Run, settings: TopicSettings) -> None:
    """Leaves `written_tags`, which has one tag a row whatever the source's layout."""
    one_hot = [] if settings.tag or settings.tags else tag_columns(run, settings)
    layout = Layout("one-hot") if one_hot else _layout(run, settings)
    run.state["layout"] = asdict(layout)
    run.state["integer_ids"] = (
        ids.are_integers(run, [settings.tag]) if settings.tag else layout.tag_type in FIT_IN_BIGINT
    )
    keys: Row = {
        "time": settings.time and values.read_time(run, settings.time, settings.date_order),
        "set_columns": [(name, ids.are_integers(run, [name])) for name in settings.sets],
    }
    if one_hot:
        run.step("build/tags_from_one_hot", name="written_tags", inline=True, names=one_hot, **keys)
    elif settings.tag:
        run.step("build/tags_from_rows", name="written_tags", inline=True, **keys)
    else:
        run.step("build/tags_from_lists", name="written_tags", inline=True, **keys)


def _layout(run: Run, settings: TopicSettings) -> Layout:
    name = settings.tag or settings.tags or ""
    column_type = run.columns[name]
    if settings.tag:
        if column_type.endswith("]"):
            raise CoveyError(f'The column "{name}" holds lists, so use --tags {name}, not --tag.')
        return Layout("single", column_type)
    inner = column_type.rpartition("[")[0] if column_type.endswith("]") else None
    if ids.is_nested(inner or column_type):
        raise CoveyError(
            f'The column "{name}" holds {column_type}, not a list of tags. '
            "Use a SELECT that takes the tags out of it as the source."
        )
    if inner:
        if settings.split:
            raise CoveyError(f'The column "{name}" holds lists already, so leave out --split.')
        return Layout("list", inner)
    if settings.split:
        return Layout("delimited", separator=settings.split.replace("\\t", "\t"))
    return _guess_layout(run, name)


def _guess_layout(run: Run, name: str) -> Layout:
    seen = run.one("build/layouts", separators=_SEPARATORS)
    for layout in ("angles", "brackets"):
        if 2 * seen[layout] > seen["filled"]:
            return Layout(layout)
    rows, separator = max(
        ((seen[f"separator_{number}"], text) for number, text in enumerate(_SEPARATORS)),
        key=lambda choice: choice[0],
    )
    if rows:
        run.note(f"Splitting {name} at {separator!r}; --split chooses another separator.")
    return Layout("delimited", separator=separator)


def _report_blanks(run: Run, settings: TopicSettings) -> None:
    blanks = run.one("build/blanks")
    if blanks["blank_tags"]:
        run.warn(f"Dropped {counted(blanks['blank_tags'], 'blank tag')}.")
    if blanks["without_set"]:
        names = " or ".join(filter(None, [*settings.sets, settings.time]))
        run.warn(f"Dropped {counted(blanks['without_set'], 'tag')} in rows with a blank {names}.")
    if blanks["looks_one_hot"] and (settings.tag or settings.tags):
        run.warn(
            "Most tags are 0 and 1, or true and false. If each column is a tag, leave out "
            "--tag, --tags and --format baskets."
        )
