"""The steps that apply a model's overrides, in a build and in an update.

A join is one more link, which no guard can exclude. A split makes `grouping.py` try its component's
links one by one, as --unique does. With the links ann-c1, c1-bob and bob-c2, in that order:

    split ann bob     c1-bob is refused: {ann, c1} and {bob, c2}
    join c1 c2        joins come first, so now bob-c2 is refused too: {ann, c1, c2} and {bob}

`operations/overrides.py` records them. A model without any runs none of these steps.
"""

from covey.errors import counted
from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.groups import cleaning
from covey.runtime.run import Run

_WHY_IDLE = {
    "absent": "an ID that the source doesn't hold now. It applies again if the ID comes back",
    "united": "two IDs that are now one ID, or that joins tie together",
}


def are_any(run: Run) -> bool:
    return bool(run.state.get("overrides"))


def keep(run: Run, settings: ClusterSettings) -> None:
    """Stores `_overrides` for a build, from `ids`."""
    if not are_any(run):
        run.keep("empty/_overrides")
        return
    with cleaning.allowed(run, settings):
        run.step("build/override_ends")
    run.step("build/present_ends")
    run.keep("build/overrides", name="_overrides")


def replace(run: Run) -> None:
    """Renews `_overrides` for an update, from `_links`, and leaves `changed_overrides`."""
    if not (are_any(run) or (run.previous or {}).get("overrides")):
        return
    run.step("build/override_ends")
    run.step("update/present_ends", any_removed=run.size("removed") > 0)
    run.step("build/overrides")
    run.step("update/changed_overrides")
    run.delete("_overrides", "_overrides", on=["override_id"])
    run.insert("_overrides", "overrides")


def add_joins(run: Run) -> None:
    """Adds them to `pairs`."""
    if are_any(run):
        run.step("build/joined_pairs", name="pairs", inline=True)


def count_joined_excluded(run: Run) -> int:
    return int(run.one("build/joined_excluded")["ids"]) if are_any(run) else 0


def warn_of_idle(run: Run) -> None:
    for idle in run.rows("build/idle_overrides") if are_any(run) else ():
        more = f", like {counted(idle['overrides'] - 1, 'other')}," if idle["overrides"] > 1 else ""
        run.warn(
            f"Override {idle['first_id']}{more} has no effect: it names "
            f"{_WHY_IDLE[idle['reason']]}. See {run.model}.overrides."
        )
