"""What a build tells its user, as plain data for any front end to draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from covey.engines import Row


@dataclass(frozen=True)
class Listing:
    """A few rows under a title. Leading spaces and tree lines in a cell are kept."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True)
class Summary:
    headline: str  # The counts, as in "1,065 clusters of 36,692 IDs".
    query: str  # A query that the user is invited to try next.
    # A row for each band of sizes, from `sql/runtime/histogram.sql`: smallest, largest, groups.
    histogram: Sequence[Row] = field(default_factory=list)
    listings: Sequence[Listing] = field(default_factory=list)
