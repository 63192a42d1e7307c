"""The error a user can act on."""

from collections.abc import Iterable
from difflib import get_close_matches

from covey.masking import without_passwords


class CoveyError(Exception):
    """A mistake in the input or the request. The message names the cause and the way out."""

    def __str__(self) -> str:
        return without_passwords(super().__str__())


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely misspells."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower(), by_lower, n=1)
    return by_lower[matches[0]] if matches else None


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A count for a message: `1 row`, `1,200 rows`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
