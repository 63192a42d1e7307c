"""What the demo's generators share."""

from dataclasses import dataclass
from datetime import datetime

from covey.engines import Row

CUSTOMERS = 2_000
OPENING_DAY = datetime(2025, 1, 1)


@dataclass(frozen=True)
class Sample:
    """A table of the shop, and the model of `covey.toml` that reads it."""

    table: str
    model: str
    rows: list[Row]
    queries: dict[str, str]  # Each question, with the SQL that answers it.


def customer(number: int) -> str:
    return f"user{number:04}"
