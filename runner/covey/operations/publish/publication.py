"""The report of one publication."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Publication:
    """What a call of `publish` did, by model."""

    catalog: Path | None  # None for a publication in PostgreSQL.
    written: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    reconnect: bool = False  # Whether there are views or columns that only a new connection sees.
    withheld: list[str] = field(default_factory=list)  # Results that need `with_rows`.
    address: str | None = None  # The PostgreSQL database, without a password.
    schema: str | None = None
