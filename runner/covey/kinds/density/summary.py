"""Draws the top of the tree of communities, or lists the largest groups."""

from collections.abc import Iterator
from itertools import groupby

from covey.engines import Row
from covey.errors import counted
from covey.kinds.density.settings import DensitySettings
from covey.runtime.run import Run
from covey.runtime.summary import Listing, Summary

_DRAWN_WHOLE = 18  # A tree of up to this many communities is drawn in full.
_FIRST = 3  # A larger tree is drawn by this many of its first communities,
_BRANCHES = 7  # and this many of its heaviest side branches.
_EXAMPLES = 3  # Members named on each line.
_GROUPS = 10  # The largest groups that are listed.
_CHAIN_SHARE = 2 / 3  # The tree is mostly a chain if more of the nodes are in no side branch.
_LONG_CHAIN_NODES = 30  # A smaller component may well be one group, and its tree a chain.
_MANY_MEMBERSHIPS = 10**8  # Past this many rows in `members`, the user is told to filter it.


def summarise(run: Run, settings: DensitySettings) -> Summary:
    count = run.size("communities")
    headline = (
        f"{counted(count, 'community', 'communities')} among {counted(run.size('nodes'), 'node')} "
        f"and {counted(run.size('edges'), 'edge')}"
    )
    if not count:
        return Summary(headline, f"from {run.model}.nodes")
    totals = run.one("summary/totals")
    if totals["memberships"] > _MANY_MEMBERSHIPS:
        run.note(
            f"The view {run.model}.members has {int(totals['memberships']):,} rows, so filter it "
            "when you read it. A smaller --scale gives fewer levels."
        )
    headline += f", down to level {totals['deepest_level']:,}"
    if settings.groups:
        return _summarise_groups(run, headline)
    chain = run.one("summary/chain", first_leaf=totals["first_leaf"])
    if chain["nodes"] >= _LONG_CHAIN_NODES and chain["on_chain"] > _CHAIN_SHARE * chain["nodes"]:
        run.note(
            "The tree is mostly one chain: a core that sheds nodes, rather than parting into "
            "groups. --groups finds the groups that lie side by side."
        )
    rows = run.rows(
        "summary/outline",
        first=count if count <= _DRAWN_WHOLE else _FIRST,
        first_leaf=totals["first_leaf"],
        branches=_BRANCHES,
        examples=_EXAMPLES,
    )
    drawn = list(_with_examples(rows, "community_id"))
    title = "The tree" if len(drawn) == count else "The top of the tree (┄ skips communities)"
    return Summary(
        headline,
        f"from {run.model}.members where community_id = {totals['first_leaf']}",
        listings=[Listing(title, list(_lines(drawn, None, "")))],
    )


def _summarise_groups(run: Run, of_tree: str) -> Summary:
    run.step("summary/group_sizes", inline=True)
    rows = run.rows("summary/largest_groups", shown=_GROUPS, examples=_EXAMPLES)
    largest = [
        {name: row[name] for name in ("group_id", "size", "core_size")} | {"with": row["examples"]}
        for row in _with_examples(rows, "group_id")
    ]
    return Summary(
        f"{counted(rows[0]['group_count'], 'group')}, from {of_tree}",
        f"from {run.model}.groups where group_id = {rows[0]['group_id']}",
        run.rows("runtime/histogram", table="group_sizes"),
        [Listing("Largest groups", largest)],
    )


def _with_examples(rows: list[Row], key: str) -> Iterator[Row]:
    """One row for each value of `key`, with the `example` of all its rows in one text."""
    for _, same in groupby(rows, lambda row: row[key]):
        group = list(same)
        examples = [str(row["example"]) for row in group if row["example"] is not None]
        separator = "; " if any("," in example for example in examples) else ", "
        yield group[0] | {"examples": separator.join(examples)}


def _lines(drawn: list[Row], above: Row | None, indent: str) -> Iterator[Row]:
    """A line for each of `drawn`: the communities inside `above`, in order of ID."""
    while drawn:
        community, *rest = drawn
        inside = [row for row in rest if row["community_id"] <= community["last_descendant_id"]]
        drawn = rest[len(inside) :]
        branch = below = ""
        if above:
            is_child = community["parent_id"] == above["community_id"]
            branch = ("├" if drawn else "└") + ("─" if is_child else "┄")
            below = "│ " if drawn else "  "
        levels = dict.fromkeys(f"{community[end]:,}" for end in ("min_level", "max_level"))
        yield {
            "community": f"{indent}{branch}{community['community_id']}",
            "levels": "-".join(levels),
            "size": community["size"],
            "weight": community["weight"],
            "with": community["examples"],
        }
        yield from _lines(inside, community, indent + below)
