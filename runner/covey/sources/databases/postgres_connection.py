"""Connects to PostgreSQL through Arrow's ADBC driver, for loads and for publications."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from covey import addresses
from covey.errors import CoveyError


def is_postgres(address: str) -> bool:
    return bool(re.match(r"(?i)\s*postgres(ql)?://", addresses.expanded(address)))


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A DB-API connection in a transaction, which is rolled back unless the caller commits.

    The driver's errors inside the block become a CoveyError that holds no password.
    """
    try:
        from adbc_driver_postgresql import dbapi
    except ImportError:
        raise CoveyError(
            "PostgreSQL needs a driver. Install it with: pip install 'covey[postgres]'"
        ) from None
    try:
        with dbapi.connect(addresses.expanded(address).strip()) as connection:
            yield connection
    except dbapi.Error as error:
        cause = " ".join(str(error).split())
        raise CoveyError(f"{addresses.storable(address)}: {cause}") from None
