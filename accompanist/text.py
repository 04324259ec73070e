"""Read text files as people save them."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from accompanist.errors import UserError


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace").replace("\r\n", "\n")


def read_yaml(path: Path, keys: tuple[str, ...]) -> dict[str, Any]:
    """A mapping with only the given keys, which the file may spell in any case."""
    found = {str(key).lower(): value for key, value in (yaml.safe_load(read_text(path)) or {}).items()}
    if unknown := [key for key in found if key not in keys]:
        raise UserError(f"{path}: unknown key '{unknown[0]}'; use one of {', '.join(keys)}")
    return found


def number(value: object, where: str) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        raise UserError(f"{where}: '{value}' is not a number") from None
