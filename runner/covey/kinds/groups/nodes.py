"""A node is the BIGINT that stands for an ID while groups are found.

An integer ID is its own node, and any other is hashed. If two IDs hash alike, the build starts
again with another salt, so the results are exact. The SQL is `node` in `sql/lib/groups.jinja`.
"""

from collections.abc import Iterator

from covey.errors import CoveyError
from covey.runtime.run import Run

_MAX_SALTS = 8


def salts(run: Run) -> Iterator[int]:
    """Sets each salt in turn. Leave the loop as soon as no two IDs share a node."""
    for salt in range(_MAX_SALTS):
        run.state["salt"] = salt
        yield salt
    raise CoveyError(f"The IDs still collide after {_MAX_SALTS} different hashes.")
