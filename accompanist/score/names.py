"""Titles and part names, which are shown in terminals and typed after --solo."""

import re
import unicodedata

_LONGEST = 200
# Accented Latin-1 often happens to be valid Shift-JIS, but then reads as lone kanji among ASCII letters.
_JAPANESE = re.compile(r"[\u3040-\u30ff\uff01-\uff5e]|[\u4e00-\u9fff\uff66-\uff9f]{2}")
_SHIFT_JIS_ONLY = re.compile(rb"[\x81-\x90\x98-\x9f]|^[\x91-\x97].$")


def tidy(text: str) -> str:
    """One line without control characters."""
    visible = "".join(letter if letter.isprintable() else " " for letter in text[: 10 * _LONGEST])
    return " ".join(visible.split())[:_LONGEST]


def folded(text: str) -> str:
    """The form in which names are compared: without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
    return " ".join(re.sub(r"[-_.,:;/()'\"]", " ", bare).split())


def decoded(data: bytes) -> str:
    """Text in an undeclared encoding: UTF-8, else Shift-JIS where it reads as Japanese, else Latin-1."""
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        japanese = data.decode("cp932", errors="replace")
    if "\ufffd" not in japanese and (_JAPANESE.search(japanese) or _SHIFT_JIS_ONLY.search(data)):
        return japanese
    return data.decode("cp1252", errors="replace")
