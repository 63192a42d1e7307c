"""Makes SQL that names files mean the same from any working directory."""

import re
from contextlib import suppress
from pathlib import Path

from covey import addresses, caller
from covey.sources import file_states
from covey.templates import literal

_TEXT = r"'(?:[^']|'')*'"
# Comments, quoted names and other texts are matched too, so that nothing inside them is.
_FILES = re.compile(
    rf"""--[^\n]* | /\*.*?(?:\*/|\Z) | "[^"]*" | {_TEXT} | \bdistinct\s+from\b
    | (?P<reader> \b(?:from|join)\s* | \b(?:read_\w+|parquet_scan)\s*\(\s*\[?\s* )
      (?P<files> {_TEXT} (?:\s*,\s*{_TEXT})* )""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
# The file of a COPY, an ATTACH or an EXPORT need not exist yet.
_TARGETS = re.compile(
    rf"""--[^\n]* | /\*.*?(?:\*/|\Z) | "[^"]*" | {_TEXT} | \bsimilar\s+to\b
    | \b(?:set|pragma)\s+(?:\w+\s+){{1,3}}?to\b
    | (?P<verb> \b(?:to|attach|(?:attach|export|import)\s+database)
      (?:\s+if\s+not\s+exists|\s+or\s+replace)?\s* ) '(?=[^/~:'](?:[^':]|'')*')
      (?P<rest> (?:[^']|'')*' )""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def for_caller(sql: str) -> str:
    """DuckDB opens files on threads of its own, which in a server are in the server's folder."""
    remote = caller.current.get()
    if remote is None:
        return sql
    start = literal(f"{remote.folder}/")[:-1]
    sql = _TARGETS.sub(lambda m: f"{m['verb']}{start}{m['rest']}" if m["verb"] else m[0], sql)
    return with_absolute_paths(sql, remote.folder)


def with_absolute_paths(select: str, *folders: Path) -> str:
    """`from 'a.csv'` becomes `from '/shop/a.csv'`, with the first folder that has such a file."""

    def path(text: re.Match[str]) -> str:
        given = text[0][1:-1].replace("''", "'")
        if not (addresses.is_url(given) or given.startswith("~") or Path(given).is_absolute()):
            for folder in folders:
                with suppress(OSError):  # The text of `trim(x from '...')` may be too long a name.
                    if file_states.matching([absolute := file_states.absolute(given, folder)]):
                        return str(literal(absolute))
        return text[0]

    def paths(found: re.Match[str]) -> str:
        if not found["files"]:
            return found[0]
        return found["reader"] + re.sub(_TEXT, path, found["files"])

    return _FILES.sub(paths, select)
