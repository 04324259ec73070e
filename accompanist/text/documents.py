"""YAML, read without its surprises: `off`, `no`, `010` and `1:30` stay as they were typed."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from accompanist.errors import UserError
from accompanist.text.decoding import read_text
from accompanist.text.values import shown

MOST_BYTES = 1_000_000
MOST_VALUES = 200_000  # with every alias spelled out
MOST_DEPTH = 20

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_FLOAT = re.compile(r"-?[0-9]{1,18}\.[0-9]+(e[-+][0-9]{1,2})?")
_COMMA_NUMBER = r"[-+]?[0-9]+(?:[.,][0-9]+)?"
_COMMA_LIST = re.compile(rf"\[ *({_COMMA_NUMBER}(?:(?:, +| *; *){_COMMA_NUMBER})+) *\]")


def read_yaml(path: Path, keys: tuple[str, ...]) -> dict[str, Any]:
    """A mapping with only the given keys, which the file may spell in any case."""
    return fields(parse_yaml(read_text(path, MOST_BYTES), str(path)), keys, str(path))


def key_name(key: object) -> str:
    """`Count in`, `count_in` and `--count-in` are one key."""
    return re.sub(r"[\s_-]+", "-", str(key).strip().lower()).strip("-")


def fields(mapping: object, keys: Sequence[str], where: str) -> dict[str, Any]:
    """Check a mapping's keys, and spell them as in `keys`."""
    if mapping is None:
        return {}
    if not isinstance(mapping, dict):
        raise UserError(
            f"{where}: found {shown(mapping)}; write 'key: value' lines, with keys {', '.join(keys)}"
        )
    known = {key_name(key): key for key in keys}
    found = {}
    for key, value in mapping.items():
        if key_name(key) not in known:
            raise UserError(f"{where}: unknown key {shown(key)}; {_cure(key_name(key), list(known))}")
        found[known[key_name(key)]] = value
    return found


def parse_yaml(content: str, where: str) -> Any:
    try:
        return _Builder(yaml.parse(_mended(content), _LOADER), where).document()
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        line = f", line {mark.line + 1}" if mark else ""
        cure = "write 'key: value', indent evenly, and put text with : # [ or \\ in 'single quotes'"
        raise UserError(f"{where}{line}: {error.problem}; {cure}") from None
    except yaml.YAMLError:
        raise UserError(f"{where} holds control characters; save it as plain text") from None


def _cure(key: str, keys: list[str]) -> str:
    import difflib

    close = difflib.get_close_matches(key, keys, n=1)
    return f"did you mean '{close[0]}'?" if close else f"use one of {', '.join(keys)}"


def _mended(content: str) -> str:
    """Allow tabs, a missing space after a key, and decimal commas in a list such as [0,76, -0,05]."""
    content = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(4), content)
    content = re.sub(r"(?m)^([A-Za-z][\w-]*):(?=\S)", r"\1: ", content)
    return _COMMA_LIST.sub(_with_points, content)


def _with_points(numbers: re.Match[str]) -> str:
    return "[" + ", ".join(item.replace(",", ".") for item in re.split(r", +| *; *", numbers[1])) + "]"


def _scalar(event: yaml.ScalarEvent) -> object:
    word: str = event.value
    if event.style:
        return word
    if word.lower() in _CONSTANTS:
        return _CONSTANTS[word.lower()]
    if _INTEGER.fullmatch(word):
        return int(word)
    if _FLOAT.fullmatch(word):
        return float(word)
    curly_quoted = len(word) > 1 and word[0] in "\u201c\u2018\u201e" and word[-1] in "\u201d\u2019\u201c"
    return word[1:-1] if curly_quoted else word


class _Builder:
    """Plain lists and dictionaries from the parser's events, within the limits. Tags run nothing."""

    def __init__(self, events: Iterator[yaml.Event], where: str) -> None:
        self._events = events
        self._where = where
        self._count = 0
        self._anchors: dict[str | None, tuple[object, int]] = {}

    def document(self) -> object:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)) is not None:
                if found is not None:
                    raise self._error(event, "a second document starts here; remove the '---' before it")
                found = value
        return found

    def _value(self, event: yaml.NodeEvent, depth: int) -> object:
        if depth > MOST_DEPTH or self._count > MOST_VALUES:
            limits = f"{MOST_VALUES} values, {MOST_DEPTH} deep"
            raise self._error(event, f"this is over the limit of {limits}; simplify the file")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        before, self._count = self._count, self._count + 1
        value: object
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
            self._count += len(event.value) // 100
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._children()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _alias(self, event: yaml.AliasEvent) -> object:
        if event.anchor not in self._anchors:
            raise self._error(event, f"'*{event.anchor}' refers to nothing above; put it in quotes")
        value, count = self._anchors[event.anchor]
        self._count += count
        if self._count > MOST_VALUES:
            raise self._error(event, f"aliases expand past the limit of {MOST_VALUES} values; use fewer")
        return value

    def _mapping(self, depth: int) -> dict[object, object]:
        mapping: dict[object, object] = {}
        seen = set()
        children = self._children()
        for event in children:
            key = self._value(event, depth)
            if isinstance(key, list | dict):
                raise self._error(event, "a key must be a word; write 'key: value'")
            if key_name(key) in seen:
                raise self._error(event, f"{shown(key)} is given twice; keep one")
            seen.add(key_name(key))
            mapping[key] = self._value(next(children), depth)
        return mapping

    def _children(self) -> Iterator[yaml.NodeEvent]:
        while isinstance(event := next(self._events), yaml.NodeEvent):
            yield event

    def _error(self, event: yaml.Event, message: str) -> UserError:
        line = f", line {event.start_mark.line + 1}" if event.start_mark else ""
        return UserError(f"{self._where}{line}: {message}")
