"""Tells a file's encoding, and gives its text as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from covey.errors import CoveyError
from covey.sources import limits
from covey.sources.code_pages import guess_code_page
from covey.sources.inputs import Input
from covey.sources.options import LoadReport

UNDECODED = re.compile("[\udc80-\udcff]")
"""What stands in a line for a byte that is not UTF-8."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile(rb"\A\0|[\x02-\x08\x0e-\x19]")
_EVIDENCE_BYTES = 1 << 16


@dataclass(frozen=True)
class Text:
    file: Input
    """In UTF-8, though single lines may be damaged."""
    encoding: str
    """Of the user's file."""
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.file.name

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line's number and text, with its line end."""
        longest = limits.MAX_LINE_LENGTH
        with self.file.path.open(encoding="utf-8", errors="surrogateescape", newline="") as file:
            for number, line in enumerate(iter(partial(file.readline, longest + 2), ""), 1):
                if len(line) > longest and len(line.rstrip("\r\n")) > longest:
                    raise limits.line_too_long(self.name, number)
                # Files joined end to end have a byte-order mark at each joint.
                yield number, line.lstrip("\ufeff")

    def report(self, format: str) -> LoadReport:
        return LoadReport(self.name, format, self.encoding, warnings=self.warnings)

    def error(self, line: int, cause: str) -> CoveyError:
        return CoveyError(f"{self.name}, line {line:,}: {cause}")


def decode(file: Input, encoding: str | None) -> Text:
    """The file's text. A byte-order mark outranks `encoding`, which outranks a guess."""
    head = file.head(4096)
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if encoding in (None, "utf-16", "utf-32"):
        encoding = _wide_encoding(head) or encoding
    encoding = marked or encoding
    warnings: tuple[str, ...] = ()
    is_wide = (encoding or "").startswith(("utf-16", "utf-32"))
    if not is_wide and b"\0" in head and _BINARY.search(head):
        raise CoveyError(
            f"{file.name} is not text, Parquet or a workbook. "
            "Export it as CSV or Parquet, or name its --encoding."
        )
    evidence, has_padding = (b"", False) if is_wide else _scan(file)
    if has_padding:
        warnings += (f"{file.name} has NUL or end-of-file characters, which were dropped.",)
        file = _unpadded(file)
    if encoding is None and evidence:
        encoding, example = guess_code_page(evidence)
        warnings += (
            f"{file.name} is not UTF-8, and was read as {encoding}. "
            f'If "{example}" looks wrong, name its --encoding.',
        )
    if encoding in (None, "utf-8", "utf-8-sig"):
        return Text(file, "utf-8", warnings)
    assert encoding is not None
    return Text(_converted(file, encoding), encoding, warnings)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: separators and line ends leave zeros at fixed offsets."""
    if b"\0" not in head:
        return None
    plainest, plain_count = None, 0
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        try:
            text = codecs.getincrementaldecoder(name)().decode(head)
        except UnicodeError:
            continue
        count = len(text.encode("ascii", "ignore"))
        if count > max(plain_count, len(text) / 10) and not re.search("[\0-\x08]", text):
            plainest, plain_count = name, count
    return plainest


def _scan(file: Input) -> tuple[bytes, bool]:
    """Lines to tell a code page from, and whether any byte is NUL or Ctrl-Z.

    There are no such lines if the file is UTF-8, or UTF-8 with some damage.
    """
    has_padding = False
    tail = b""  # The start of a character that the next chunk completes.
    evidence = bytearray()
    sound = damaged = 0
    for chunk in file.chunks():
        has_padding |= b"\0" in chunk or b"\x1a" in chunk
        if len(evidence) > _EVIDENCE_BYTES or (chunk.isascii() and not tail):
            continue
        chunk = tail + chunk
        try:
            text, used = codecs.utf_8_decode(chunk)
            sound += used - len(text)
            tail = chunk[used:]
        except UnicodeDecodeError:
            text, used = codecs.utf_8_decode(chunk, "surrogateescape")
            tail = chunk[used:]
            bad = len(UNDECODED.findall(text))
            damaged += bad
            sound += len(text) - len(text.encode("ascii", "ignore")) - bad
            evidence += b"\n".join(line for line in chunk.splitlines() if not line.isascii())
    if tail:
        damaged += 1
        evidence += tail
    return bytes(evidence[:_EVIDENCE_BYTES]) if damaged > sound else b"", has_padding


def _unpadded(file: Input) -> Input:
    """Fixed-width exports pad their values with NULs, and DOS tools end a file with Ctrl-Z."""
    copy = file.scratch.path()
    with copy.open("wb") as output:
        output.writelines(chunk.translate(None, b"\0\x1a") for chunk in file.chunks())
    return replace(file, path=copy)


def _converted(file: Input, encoding: str) -> Input:
    copy = file.scratch.path()
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        with copy.open("wb") as output:
            for chunk in file.chunks():
                output.write(decoder.decode(chunk).encode())
            output.write(decoder.decode(b"", final=True).encode())
    except UnicodeError:
        raise CoveyError(
            f"{file.name}, line {_undecodable_line(file, encoding):,}: not {encoding} text. "
            "Name the file's --encoding, or save it as UTF-8."
        ) from None
    return replace(file, path=copy)


def _undecodable_line(file: Input, encoding: str) -> int:
    try:
        with file.path.open(encoding=encoding, errors="replace") as lines:
            return next((n for n, line in enumerate(lines, 1) if "\ufffd" in line), 1)
    except UnicodeError:
        return 1
