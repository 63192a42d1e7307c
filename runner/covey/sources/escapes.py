r"""Text as MySQL, PostgreSQL and ClickHouse export it, with backslashes where CSV has quotes.

A tab in a value is `\t`, or for MySQL a backslash and the tab itself. `\N` is left as it stands.
"""

import re
from collections.abc import Iterable, Iterator

from covey.sources import limits
from covey.sources.headings import are_types
from covey.sources.inputs import CHUNK_BYTES
from covey.sources.records import PADDING, Line, Record, Splitter, checked_text
from covey.sources.text import Text

_MEANINGS = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", "v": "\v", "0": "", "N": "\\N"}
_ESCAPE = re.compile(r"(?s)\\(.)")


class EscapedSplitter(Splitter):
    def __init__(self, delimiter: str) -> None:
        super().__init__(delimiter, backslashes=True)
        mark = re.escape(delimiter)
        self._value = re.compile(rf"(?s)((?:[^\\{mark}]++|\\.)*+){mark}")

    def records(self, lines: Iterable[Line]) -> Iterator[Record]:
        lines = iter(lines)
        for number, line in lines:
            pieces, size = [line], len(line)
            while _goes_on(pieces[-1]) and size < limits.MAX_LINE_LENGTH:
                pieces.append(next(lines, (0, ""))[1])
                size += len(pieces[-1])
            text = "".join(pieces).removesuffix("\n").removesuffix("\r")
            fields = self._unescaped(text) if "\\" in text else self.plain(text)
            yield checked_text(Record(number, text, fields))

    def _unescaped(self, text: str) -> list[str]:
        return [
            _ESCAPE.sub(lambda escape: _MEANINGS.get(escape[1], escape[1]), value).strip(PADDING)
            for value in self._value.findall(text + self.delimiter)
        ]


def escaped_splitter(text: Text, lines: list[Line], usual: Splitter) -> Splitter | None:
    r"""The dialect, if every backslash of the file is an escape, and something shows that it is.

    `CORP\nancy` alone shows nothing, and stays as it is.
    """
    mark = usual.delimiter
    if mark not in ("\t", ",", ";", "|") or not (mark == "\t" or any("\\" in s for _, s in lines)):
        return None
    found = _escaped_bytes(text, allowed=f"{''.join(_MEANINGS)}\\'\n{mark}".encode())
    if not found - {b"N"}:
        return None
    splitter = EscapedSplitter(mark)
    rows = [record.fields for record in splitter.records(lines)]
    if len(rows) > 1 and are_types(rows[1]):
        return splitter
    if any(re.fullmatch('(?s)".*"', value) for row in rows for value in row) and b"'" not in found:
        return None
    if found & {b"\n", mark.encode()}:  # `C:\` ends a value just so, but then the rows are even.
        widths = {len(record.fields) for record in usual.records(lines)}
        return splitter if len(widths) > 1 or b"N" in found else None
    return splitter if b"N" in found or (mark == "\t" and found & {b"\\", b"'"}) else None


def _escaped_bytes(text: Text, allowed: bytes) -> set[bytes]:
    """The bytes that follow a backslash, or none if any of them is not allowed."""
    found: set[bytes] = set()
    with text.file.path.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            if b"\\" in chunk:
                chunk += file.readline(limits.MAX_LINE_LENGTH)
                found.update(re.findall(rb"(?s)\\(.|\Z)", chunk))
                if not all(byte and byte in allowed for byte in found):
                    return set()
    return found


def _goes_on(line: str) -> bool:
    """Whether the line's end is escaped, and so a part of its last value."""
    if line.endswith("\r"):  # MySQL leaves these bare.
        return True
    return line.endswith("\\\n") and (len(line) - len(line[:-1].rstrip("\\"))) % 2 == 0
