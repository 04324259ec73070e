"""From bytes to lines of text, whichever editor saved them."""

import codecs
import re
import unicodedata
from pathlib import Path

from accompanist.errors import UserError

MOST_BYTES = 32_000_000
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}; check the name") from None
    if len(data) > most_bytes:
        raise UserError(
            f"{path} is over the limit of {most_bytes / 1e6:g} MB; check that it is the right file"
        )
    content = decode(data)
    if "\0" in content:
        raise UserError(f"{path} is not a text file; save it as plain text")
    return content


def decode(data: bytes) -> str:
    """Text with Unix line ends, plain spaces, composed accents and no byte-order marks."""
    content = data.decode(_encoding(data), errors="replace").rstrip("\x1a")
    for odd, plain in (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\u200b", ""), ("\xa0", " ")):
        content = content.replace(odd, plain)
    return unicodedata.normalize("NFC", content)


def printable(words: str) -> str:
    """A user's words, safe to show in a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in words)


def _encoding(data: bytes) -> str:
    for marks, name in _MARKS:
        if data.startswith(marks):
            return name
    start = data[:400]
    for zeros, others, name in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if start[zeros::2].count(0) > len(start) / 4 and 0 not in start[others::2]:
            return name
    if _strictly(data, "utf-8") is not None:
        return "utf-8"
    # Western text seldom decodes as Shift-JIS, and next to never as a run of kana or kanji.
    if re.search("[\u3041-\u30ff\u4e00-\u9fff]{2}", _strictly(data, "cp932") or ""):
        return "cp932"
    return "cp1252"


def _strictly(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
