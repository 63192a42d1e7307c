"""The error that a user can act on, and the phrases that messages share."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from covey.masking import masked, without_passwords


class CoveyError(Exception):
    """A mistake in the input or the request. The message names the cause and the way out.

    `field` is the option or column at fault, where a front end has to point at it.
    """

    def __init__(self, message: str = "", field: str | None = None) -> None:
        super().__init__(message)
        self.field = field

    def __str__(self) -> str:
        return without_passwords(super().__str__())

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of a traceback, whose frames would all be Covey's."""
        return [f"CoveyError: {self}"]


def did_you_mean(word: str, choices: Iterable[str], form: str = "{}") -> str:
    """The sentence " Did you mean x?" if `word` looks like one of the choices, or else nothing."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word[:200].lower(), by_lower, n=1)
    return f" Did you mean {form.replace('{}', by_lower[matches[0]])}?" if matches else ""


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A count for a message: `1 row`, `1,200 rows`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def excerpt(text: str, length: int = 60) -> str:
    """The start of a user's text, safe to print."""
    shown = "".join(c if c.isprintable() else " " for c in text[:length]).strip()
    return shown + "..." * (len(text) > length)


def first_line(error: Exception) -> str:
    """DuckDB's message with its hint, but without the echo of the statement or any secret."""
    message = re.split(r"\n\s*(?:\n|LINE \d+:)", str(error).strip())[0]
    return masked(" ".join(re.sub(r"^[A-Za-z ]+ Error: ", "", message).split()))
