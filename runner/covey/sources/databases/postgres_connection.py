"""Connects to PostgreSQL through Arrow's ADBC driver, for loads and for publications."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote

from covey import addresses, caller
from covey.errors import CoveyError, excerpt
from covey.sources.databases.database import needing_extra

_SCHEME = re.compile(r"(?i)\s*postgres(ql)?://")
# In seconds. By itself, libpq waits for ever to connect, and for hours on a network that is down.
_PATIENCE = {"connect_timeout": 30, "keepalives_idle": 60, "keepalives_interval": 10}

# libpq's variables whose names are not just PG and the parameter's.
_VARIABLES = {
    "dbname": "PGDATABASE",
    "application_name": "PGAPPNAME",
    "channel_binding": "PGCHANNELBINDING",
    "target_session_attrs": "PGTARGETSESSIONATTRS",
} | {
    name: f"PG{name.upper()}"
    for name in (
        *("host", "hostaddr", "port", "user", "password", "passfile", "service", "options"),
        *("sslmode", "sslcert", "sslkey", "sslrootcert", "sslcrl", "gssencmode", "connect_timeout"),
    )
}
_URL_PARTS = re.compile(
    r"postgresql://(?:(?P<user>[^:@/]*)(?::(?P<password>[^@/]*))?@)?"
    r"(?P<host>\[[^]]*\]|[^:/?]*)(?::(?P<port>[^/?]*))?(?:/(?P<dbname>[^?]*))?"
)

# What the driver puts around the server's words, and the echo of the statement.
_NOISE = re.compile(
    r"(?s)^[A-Z_]+: |\[libpq\] |(Failed|Could not|Error) [\w ]+: |ERROR: +|FATAL: +|PGRES_\w+ "
    r"|Execution error \[\w+\]: |\nLINE \d+:[^\n]*\n *\^|\s*Query was:.*|\. SQLSTATE: \w+"
)
_LOST = re.compile(
    r"(?i)server closed the connection|terminating connection|no connection to the server"
    r"|connection not open|could not (receive|send) data|SSL SYSCALL|has been closed unexpectedly"
)


def is_postgres(address: str) -> bool:
    return bool(_SCHEME.match(address) or _SCHEME.match(addresses.expanded(address)))


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A DB-API connection in a transaction, which is rolled back unless the caller commits.

    The driver's errors inside the block become a CoveyError that holds no password.
    """
    with needing_extra("postgres", "PostgreSQL"):
        from adbc_driver_postgresql import dbapi
    url, shown = _url(address), addresses.storable(address)
    try:
        connection = dbapi.connect(url)
    except dbapi.Error as error:
        raise CoveyError(f"Can't connect to {shown}: {_why_not(error, url)}") from None
    try:
        yield connection
    except dbapi.Error as error:
        cause = _cause(error)
        if _LOST.search(str(error)):
            cause = f"the connection was lost ({cause.rstrip('.')}). Run this again."
        raise CoveyError(f"{shown}: {cause}") from None
    finally:
        with suppress(dbapi.Error):  # The error that broke the connection matters more.
            connection.close()


def _url(address: str) -> str:
    """The address as libpq takes it."""
    url = _SCHEME.sub("postgresql://", addresses.for_driver(address).strip(), count=1)
    environment = caller.environment()
    defaults = {
        name: str(seconds)
        for name, seconds in _PATIENCE.items()
        if f"PG{name.upper()}" not in environment
    }
    if caller.current.get():  # libpq would look in the server's environment.
        defaults |= {name: environment[v] for name, v in _VARIABLES.items() if v in environment}
    parts = _URL_PARTS.match(url)
    for name, value in defaults.items():
        if not re.search(f"[?&]{name}=", url) and not (parts and parts.groupdict().get(name)):
            url += f"{'&' if '?' in url else '?'}{name}={quote(value, safe='')}"
    return url


def _why_not(error: Exception, url: str) -> str:
    cause = _cause(error)
    if "in URI" in cause or "percent-encoded" in cause or "spaces found" in cause:
        # libpq quotes the URL, or the piece of it that it could not read.
        return (
            "the address is not a well-formed URL. Write it as "
            "postgresql://USER:${PASSWORD}@HOST:PORT/DATABASE."
        )
    cause = re.sub(r"^connection to server .*? failed: ", "", cause)
    cause = cause.partition(" connection to server ")[0].rstrip(".")  # A try without SSL, or IPv6.
    if not re.search("authentication failed|no password supplied", cause):
        return cause if cause.endswith("?") else f"{cause}. Check the address."
    if addresses.has_password(url):
        return f"{cause}. Check the user's name and the password."
    return (
        f"{cause}. Set PGPASSWORD, or put the password in another environment variable and name "
        "that in the address: postgresql://USER:${NAME}@HOST/DATABASE."
    )


def _cause(error: Exception) -> str:
    return excerpt(" ".join(_NOISE.sub("", str(error)).split()), 400)
