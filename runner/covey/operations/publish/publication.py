"""What every destination can do, and the report of one publication."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from covey.catalog.database import Connection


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

    @property
    def changed(self) -> bool:
        return bool(self.written or self.removed or self.reconnect)


class Destination(Protocol):
    """Read the workspace inside a transaction, so that all results show it at one moment."""

    def check(self) -> None:
        """Raises if no results could be published there, as with a wrong password."""

    def is_current(self, connection: Connection) -> bool:
        """Whether `publish` would change nothing."""

    def publish(self, connection: Connection) -> Publication: ...
