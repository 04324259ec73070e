"""Titles and part names, which are shown in terminals and typed after --solo."""

import re
import unicodedata

_LONGEST = 200
# Accented Latin-1 is often valid Shift-JIS too, but then reads as rare or lone kanji among ASCII letters.
_KANA = re.compile(r"[\u3040-\u30ff\uff01-\uff5e]|[\uff66-\uff9f]{3}")
_TWO_COMMON_KANJI = re.compile(rb"(?:[\x88-\x98][\x40-\xfc]){2}")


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
    is_likely = (
        _KANA.search(japanese) or _TWO_COMMON_KANJI.search(data) or not re.search("[A-Za-z]", japanese)
    )
    if is_likely and "\ufffd" not in japanese:
        return japanese
    return data.decode("cp1252", errors="replace")
