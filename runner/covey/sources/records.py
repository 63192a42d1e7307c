"""Splits lines into records, forgiving what people's files do and naming what they get wrong.

Python's `csv` either drops the quotes of `"Weird Al" Yankovic` or refuses `"a" , "b"`, and can't
resume after an unclosed quote.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from covey.sources import limits
from covey.sources.options import NO_DELIMITER, SPACES
from covey.sources.text import UNDECODED

PADDING = " \t\xa0"
"""What is trimmed from around a value."""

COMMENT = re.compile(r"^[ \t]*(#+|%+|//)([ \t]|[-=*]{2}|$)|^```\w*$")
"""A line that starts as comments do, unlike `#python` or `%C3%85land`, or a code fence."""

Line = tuple[int, str]


class Record(NamedTuple):
    line: int
    text: str
    fields: list[str]
    """Trimmed. A blank is the empty string."""
    fault: str | None = None


def checked_text(record: Record) -> Record:
    """The record, with a fault if some of its bytes are not UTF-8."""
    if record.text.isascii() or not UNDECODED.search(record.text):
        return record
    fault = "not UTF-8 text, as the rest is (--encoding names another)"
    return record._replace(text=UNDECODED.sub("\ufffd", record.text), fault=fault)


class Splitter:
    """One dialect: a delimiter, and whether a quote in quotes is `""` or `\\"`."""

    def __init__(self, delimiter: str, backslashes: bool = False) -> None:
        self.delimiter = delimiter
        self.backslashes = backslashes
        mark = {SPACES: r"[ \t]+", NO_DELIMITER: "(?!)"}.get(delimiter, re.escape(delimiter))
        pad = " *+" if delimiter == "\t" else r"[ \t]*+"
        self._mark = re.compile(mark)
        self._opening = re.compile(f'{pad}"')
        self._inside = re.compile(r'(?s)(?:[^"\\]++|\\.)*+' if backslashes else r'(?:[^"]++|"")*+')
        gap = "" if delimiter == SPACES else pad
        self._closing = re.compile(rf'"(?:{pad}[\r\n]*\Z|{gap}(?P<more>{mark}))')

    def records(self, lines: Iterable[Line]) -> Iterator[Record]:
        """Every record, blank ones and comments too. No comment runs past its line."""
        source = _Lines(lines)
        for number, line in source:
            text = line.rstrip("\r\n")
            if '"' not in text:
                record = Record(number, text, self.plain(text))
            else:
                record = self._quoted(number, line, _Lines(()) if COMMENT.match(text) else source)
            yield checked_text(record)

    def plain(self, text: str) -> list[str]:
        """The fields of a line in which quotes mean nothing."""
        if self.delimiter == NO_DELIMITER:
            return [text.strip(PADDING)]
        if self.delimiter == SPACES:
            fields = self._mark.split(text.strip(PADDING))
            return [field.strip(PADDING) for field in fields] if "\xa0" in text else fields
        fields = text.split(self.delimiter)
        if " " in text or "\xa0" in text or (self.delimiter != "\t" and "\t" in text):
            return [field.strip(PADDING) for field in fields]
        return fields

    def _quoted(self, number: int, line: str, source: "_Lines") -> Record:
        texts, fields, fault = [line], [], None
        at: int | None = len(line) - len(line.lstrip(PADDING)) if self.delimiter == SPACES else 0
        room = limits.MAX_LINE_LENGTH - len(line)
        while at is not None:
            opening = self._opening.match(line, at)
            if opening and (found := self._quoted_value(line, opening.end(), source, room)):
                value, more_lines, at = found
                texts += more_lines
                room -= sum(map(len, more_lines))
                line = texts[-1]
            else:
                mark = self._mark.search(line, at)
                value = line[at : mark.start()] if mark else line[at:].rstrip("\r\n")
                at = mark.end() if mark else None
                if opening and value.count('"') % 2 and self.delimiter != "\t":
                    fault = "a quote is opened and not closed at the end of its value"
                if not value and self.delimiter == SPACES:
                    continue
            fields.append(value.strip(PADDING))
        return Record(number, "".join(texts).rstrip("\r\n"), fields, fault)

    def _quoted_value(
        self, line: str, at: int, source: "_Lines", room: int
    ) -> tuple[str, list[str], int | None] | None:
        """The value that starts at `at`, the further lines it took, and where the next starts.

        None, with no line taken, if the value does not end in a closing quote.
        """
        pieces: list[str] = []
        taken: list[Line] = []
        while True:
            inside = self._inside.match(line, at)
            assert inside is not None
            pieces.append(inside.group())
            if inside.end() < len(line) or room < 0 or not (following := next(source, None)):
                break
            taken.append(following)
            line, at = following[1], 0
            room -= len(line)
        closing = self._closing.match(line, inside.end())
        if not closing or (taken and room < 0):
            source.put_back(taken)
            return None
        value = "".join(pieces)
        value = (
            re.sub(r'\\(["\\\n])', r"\1", value) if self.backslashes else value.replace('""', '"')
        )
        return value, [text for _, text in taken], closing.end() if closing["more"] else None


class _Lines(Iterator[Line]):
    """Lines that can be put back."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = iter(lines)
        self._returned: deque[Line] = deque()

    def __next__(self) -> Line:
        return self._returned.popleft() if self._returned else next(self._lines)

    def put_back(self, lines: list[Line]) -> None:
        self._returned.extendleft(reversed(lines))
