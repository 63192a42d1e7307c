"""Notes each change to an index as (what, where, the value before). A replay has no journal."""

from covey.kernels.rings.layout import COUNT, Index
from covey.kernels.runtime import inlined

# Below these, `what` is a column of `uses`.
MOVED, RENAMED, RESTAMPED, KEY_SLOT, RECORD_SLOT, POPPED = range(COUNT + 1, COUNT + 7)


@inlined
def note(index: Index, what: int, where: int, before: int) -> None:
    """Changes that find no room are only counted, and then none can be taken back."""
    journal, place = index.journal, index.noted
    if place < len(journal):
        journal[place, 0], journal[place, 1], journal[place, 2] = what, where, before
    index.noted = place + 1


@inlined
def set_use(index: Index, use: int, column: int, value: int) -> None:
    uses = index.uses
    note(index, column, use, uses[use, column])
    uses[use, column] = value
