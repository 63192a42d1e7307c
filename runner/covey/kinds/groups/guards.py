"""Tells the user which values the guards excluded, and when a guard seems to be missing."""

import shlex
from collections.abc import Sequence

from covey.engines import Row
from covey.errors import counted
from covey.runtime.run import Run

# A group is suspicious from this size and this share of all members up.
SUSPICIOUS_SIZE = 20
SUSPICIOUS_SHARE = 0.2
_FEWEST_HUB_LINKS = 5

_WORDING = {
    "placeholder": "as junk (--keep-placeholders lets placeholders link)",
    "blocked": "by --block",
    "max_links": "by --max-links",
    "unique": "from some links by --unique",
}


def warn_of_excluded(run: Run, rows: str) -> None:
    for found in run.rows("groups/build/excluded_counts", rows=rows):
        others = f" and {counted(found['ids'] - 1, 'other value')}" if found["ids"] > 1 else ""
        why = _WORDING[found["reason"]]
        run.warn(f'"{found["example"]}"{others} excluded {why}. See {run.model}.excluded.')


def is_suspicious(totals: Row) -> bool:
    return bool(totals["largest"] >= max(SUSPICIOUS_SIZE, SUSPICIOUS_SHARE * totals["members"]))


def warn_of_giant(run: Run, totals: Row, group: str, hubs: Sequence[Row], *, typed: bool) -> None:
    """`hubs` are the group's most linked values: id, id_type and link_count."""
    hubs = [hub for hub in hubs if hub["link_count"] >= _FEWEST_HUB_LINKS]
    names = [f"{hub['id_type']}={hub['id']}" if typed else str(hub["id"]) for hub in hubs]
    listed = ", ".join(
        f"{name} ({counted(hub['link_count'], 'link')})"
        for name, hub in zip(names, hubs, strict=True)
    )
    share = totals["largest"] / totals["members"]
    message = f"One {group} holds {share:.0%} of everything."
    if hubs:
        limit = max(1, hubs[-1]["link_count"] // 2)
        message += (
            f" The most linked in it: {listed}. If they tie strangers together, try "
            f"--block {shlex.quote(names[0])} or --max-links {limit}."
        )
    else:
        message += " No single value holds it together; covey density finds its tight parts."
    run.warn(message)
