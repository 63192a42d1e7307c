"""Guesses the legacy code page of some bytes."""

import codecs
import re

_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WESTERN_LETTERS = re.compile("[a-zA-ZÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üÿŒœ]+")
_OPENING_MARKS = "¡¿«“‘„£€¥§©®°±\xa0–—•·´"
_CLOSING_MARKS = "»”’“…®™©°ªº²³€£\xa0–—"
_RARE_IN_THE_WEST = re.compile("[^\0-\x7f]{4}|[a-z][À-Þ]|[A-Z]{2}[à-ÿ]|[ìù][a-z]{2}")
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_OTHER_PAGES = [
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("iso8859_2", "koi8_r", "cp866", "cp932", "euc_jp", "gb18030", "big5", "cp949"),
]
_MOST = 0.8


def guess_code_page(lines: bytes) -> tuple[str, str]:
    """The likeliest encoding, and a word as it reads in that encoding.

    Statistical detectors need more text than a few accented names give, so the Western pages are
    tried first, by whether they turn the bytes into well-formed words.
    """
    words = [word[:40] for word in dict.fromkeys(_WORD.findall(lines)) if not word.isascii()][:2000]
    shares = {page: _western_share(words, page) for page in _WESTERN_PAGES}
    encoding = max(shares, key=shares.__getitem__)
    if shares["cp1252"] >= _MOST:
        encoding = "cp1252"
    elif shares[encoding] < 1:
        encoding = _detected(lines)
    if encoding == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", lines):
        encoding = "latin-1"  # The same letters, and no byte is undefined.
    example = words[0].decode(encoding, "replace") if words else ""
    return codecs.lookup(encoding).name, example


def _western_share(words: list[bytes], encoding: str) -> float:
    return sum(_is_western(word.decode(encoding, "replace")) for word in words) / max(len(words), 1)


def _is_western(word: str) -> bool:
    bare = word.lstrip(_OPENING_MARKS).rstrip(_CLOSING_MARKS)
    return all(
        not piece or (_WESTERN_LETTERS.fullmatch(piece) and not _RARE_IN_THE_WEST.search(piece))
        for piece in re.split("[’´\xa0–—·]", bare)
    )


def _detected(lines: bytes) -> str:
    from charset_normalizer import from_bytes

    whole_lines = lines.rpartition(b"\n")[0] if len(lines) > 10_000 else lines
    best = from_bytes(whole_lines or lines, cp_isolation=["cp1252", *_OTHER_PAGES]).best()
    return best.encoding if best else "cp1252"
