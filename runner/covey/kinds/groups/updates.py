"""The checks that turn an update into a full build."""

from covey.runtime.kind import State
from covey.runtime.run import NeedsFullBuild, Run


def check_worth_updating(changed: int, total: int, what: str) -> None:
    if 2 * changed > total:
        raise NeedsFullBuild(f"that touches most of the {what}")


def check_same_reading(run: Run, learned: State, rows: str) -> None:
    """An update can't go on where the stored values would now be read another way."""
    if rows == "appended":  # New integers fit among old text.
        learned["integer_ids"] &= run.state["integer_ids"]
    if any(value != run.state[name] for name, value in learned.items()):
        raise NeedsFullBuild("its values are now written another way")
