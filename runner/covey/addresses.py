"""The address of a database or a file, as a user writes it and as the workspace may keep it.

`${NAME}` stands for an environment variable. It is filled in just before the address is used, so
that a password kept in the environment is never stored.
"""

import re
from urllib.parse import quote, unquote_to_bytes

from covey import caller
from covey.errors import CoveyError

_VARIABLE = re.compile(r"\$\{([A-Za-z_][A-Za-z0-9_]*)\}")
_URL = re.compile(r"\s*[A-Za-z][\w+.-]*://")
_USERS_PASSWORD = re.compile(r"^([^/]*//[^/:@]*):(?!\d+/)(?P<password>.*)(?=@)", re.DOTALL)
_QUERYS_PASSWORD = re.compile(r"(?i)(?<=[?&])(?:ssl)?password=(?P<password>[^&]*)(?:&|$)")


def has_variables(address: str) -> bool:
    return bool(_VARIABLE.search(address))


def expanded(address: str) -> str:
    def value(variable: re.Match[str]) -> str:
        if not caller.environment().get(variable[1]):
            raise CoveyError(
                f"The environment variable {variable[1]} is not set, and {variable[0]} stands for "
                "it. Set it, and run this again."
            )
        return caller.environment()[variable[1]]

    return _VARIABLE.sub(value, address)


def is_url(address: str) -> bool:
    return bool(_URL.match(address))


def storable(address: str) -> str:
    """The address without any password that is written out in it. Variables stay.

    `postgresql://ann:secret@db/shop` becomes `postgresql://ann@db/shop`.
    """
    if not is_url(address):
        return address

    def unless_variable(password: str, whole: str, rest: str) -> str:
        return whole if _VARIABLE.fullmatch(password) else rest

    address = _QUERYS_PASSWORD.sub(lambda m: unless_variable(m[1], m[0], ""), address).rstrip("?&")
    return _USERS_PASSWORD.sub(lambda m: unless_variable(m[2], m[0], m[1]), address)


def has_password(address: str) -> bool:
    return bool(_USERS_PASSWORD.search(address) or _QUERYS_PASSWORD.search(address))


def for_driver(address: str) -> str:
    """The expanded address, with its password escaped as a URL needs.

    Given `ann:p@ss@db`, a driver would look for the host `ss@db`, and print that in its error. A
    variable that is a password is taken as it stands. One that is written out keeps its escapes.
    """

    def escaped(match: re.Match[str]) -> str:
        password, start = match["password"], match.start()
        if _VARIABLE.fullmatch(password):
            text = quote(expanded(password), safe="")
        else:
            text = quote(unquote_to_bytes(expanded(password)), safe="")
        whole = match[0]
        return (
            whole[: match.start("password") - start] + text + whole[match.end("password") - start :]
        )

    if not is_url(address):
        address = expanded(address)
    return expanded(_USERS_PASSWORD.sub(escaped, _QUERYS_PASSWORD.sub(escaped, address)))
