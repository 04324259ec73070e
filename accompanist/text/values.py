"""Single values from a flag, a YAML key or a cell. `where` names the place, for the error."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import TypeVar

from accompanist.errors import UserError

Word = TypeVar("Word", bound=str)

_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_TRUTHS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


def shown(value: object) -> str:
    """A value quoted for an error, cut short if it is long."""
    if value is None:
        return "nothing"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of keys"
    spelled = str(value)
    return f"'{spelled[:40]}...'" if len(spelled) > 43 else f"'{spelled}'"


def number(value: object, where: str, least: float = -math.inf, most: float = math.inf) -> float:
    """A finite number, with a decimal point or comma."""
    spelled = unicodedata.normalize("NFKC", str(value)).strip().replace(",", ".").replace("\u2212", "-")
    if not _NUMBER.fullmatch(spelled) or not math.isfinite(found := float(spelled)):
        raise UserError(f"{where}: {shown(value)} is not a number; write one such as 12 or 0.5")
    if not least <= found <= most:
        span = f"{least:g} or more" if most == math.inf else f"{least:g} to {most:g}"
        raise UserError(f"{where}: {shown(value)} is out of range; use {span}")
    return found


def integer(value: object, where: str, least: float = -math.inf, most: float = math.inf) -> int:
    found = number(value, where, least, most)
    if not found.is_integer():
        raise UserError(f"{where}: {shown(value)} is not a whole number; leave out the fraction")
    return int(found)


def boolean(value: object, where: str) -> bool:
    found = _TRUTHS.get(str(value).strip().lower())
    if found is None:
        raise UserError(f"{where}: {shown(value)} is neither on nor off; write one of the two")
    return found


def choice(value: object, where: str, choices: Iterable[Word]) -> Word:
    """One of some lower-case words, such as a StrEnum's members, in any case."""
    options = list(choices)
    spelled = {"true": "on", "yes": "on", "false": "off", "no": "off"}
    given = re.sub(r"[\s_]+", "-", unicodedata.normalize("NFKC", str(value)).strip().lower())
    for option in options:
        if option in (given, spelled.get(given)):
            return option
    raise UserError(f"{where}: {shown(value)} is not known; use one of {', '.join(options)}")


def words(value: object, where: str) -> str:
    """A name or a sentence. YAML may have read it as a number."""
    if value is None or isinstance(value, list | dict) or not str(value).strip() or "\0" in str(value):
        raise UserError(f"{where}: found {shown(value)}; write a single name or phrase")
    return str(value).strip()


def listed(value: object) -> list[object]:
    """A list, where a lone value counts as a list of one."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]
