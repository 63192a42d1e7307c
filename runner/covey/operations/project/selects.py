"""Makes a SELECT that reads files mean the same from any working directory."""

import re
from pathlib import Path

from covey import addresses
from covey.sources import file_states
from covey.templates import literal

_TEXT = r"'(?:[^']|'')*'"
# Comments, quoted names and other texts are matched too, so that nothing inside them is.
_FILES = re.compile(
    rf"""--[^\n]* | /\*.*?\*/ | "[^"]*" | {_TEXT} | \bdistinct\s+from\b
    | (?P<reader> \b(?:from|join)\s* | \b(?:read_\w+|parquet_scan)\s*\(\s*\[?\s* )
      (?P<files> {_TEXT} (?:\s*,\s*{_TEXT})* )""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def with_absolute_paths(select: str, *folders: Path) -> str:
    """`from 'a.csv'` becomes `from '/shop/a.csv'`, with the first folder that has such a file."""

    def path(text: re.Match[str]) -> str:
        given = text[0][1:-1].replace("''", "'")
        if not (addresses.is_url(given) or given.startswith("~") or Path(given).is_absolute()):
            for folder in folders:
                if file_states.matching([absolute := file_states.absolute(given, folder)]):
                    return str(literal(absolute))
        return text[0]

    def paths(found: re.Match[str]) -> str:
        if not found["files"]:
            return found[0]
        return found["reader"] + re.sub(_TEXT, path, found["files"])

    return _FILES.sub(paths, select)
