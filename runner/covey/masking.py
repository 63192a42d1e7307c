"""Hides passwords and tokens in a source's text, and in messages that quote it."""

import re

_MASK = "***"
_PASSWORD = r"(?:password|passwd|pwd|passphrase)"
_SECRET = (
    rf"(?:{_PASSWORD}|secret|token|credentials?|signature|authorization"
    r"|(?:access|account|api|encryption|footer|private|secret)[-_]?key(?:_value)?)"
)
# A value in a connection string: in quotes (doubled inside SQL's own), in braces, or bare.
_VALUE = r"""(?:''(?:\\''|[^'])+''|'(?:\\'|''|[^'])*'|"[^"]*"|\{[^}]*\}|(?:''|[^\s'";])+)"""

_NO_VARIABLE = r"""(?!\$\{\w+\}(?:@[^\s@]*(?:\s|$)|[\s&'"]|$))"""  # ${NAME} only names a secret.

# In each pattern, the first group stays and the rest of the match is hidden.
_CERTAIN = [
    # postgresql://ann:SECRET@host, but not the port in http://host:80/@ann.
    rf"""(://[^\s/:@'"]*:)(?!\d+/){_NO_VARIABLE}(?:''|(?!://)[^\s'"])+(?=@)""",
    r"""(https?://)[^\s/:@'"]+(?=@)""",  # https://SECRET@host
    rf"""([?&](?:[\w-]{{0,40}}{_SECRET}|sig|key|code)=){_NO_VARIABLE}[^\s&'"]+""",  # ?token=SECRET
    rf"({_PASSWORD}=){_NO_VARIABLE}{_VALUE}",
]
_LIKELY = [
    rf"""({_SECRET}['"]?\s*(?::=|=>|[=:])\s*e?')(?:''|[^'])+(?=')""",  # token := 'SECRET'
    rf"""({_SECRET}"\s*:\s*")[^"]+""",  # "token": "SECRET"
    r"""(\bbearer )[^\s'"]+""",
    # The lookbehinds spare a join, such as a.token=b.token.
    rf"((?<![\w.])\w{{0,40}}{_SECRET}=)(?!'\*\*\*'){_VALUE}",
    rf"((?<![\w.]){_PASSWORD}\s*=\s*+)(?!'\*\*\*'){_VALUE}",
]


def masked(text: str) -> str:
    """SQL or a message of DuckDB's, without anything that looks like a secret.

    `read_csv('https://ann:pw@host/a.csv')` becomes `read_csv('https://ann:***@host/a.csv')`.
    """
    return _hide(without_passwords(text), _LIKELY)


def without_passwords(text: str) -> str:
    """Hides less, so that advice such as `--within card_token=30m` stays whole."""
    return _hide(text, _CERTAIN)


def _hide(text: str, patterns: list[str]) -> str:
    if not re.search("[:=]|bearer", text, flags=re.IGNORECASE):
        return text  # Every pattern needs one of those, and they are slow to compile.
    for pattern in patterns:
        text = re.sub(pattern, rf"\1{_MASK}", text, flags=re.IGNORECASE)
    return text
