"""Frozen dataclasses to and from JSON's types. Their field names are thereby part of a stored format."""

import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

Record = TypeVar("Record")
_FEWEST_ROWS = 4


def to_plain(value: Any) -> Any:
    """A `default` for json.dumps."""
    if isinstance(value, bytes):
        return value.hex()
    if not is_dataclass(value):
        return value.item()  # a numpy scalar
    return {each.name: _tabulated(getattr(value, each.name)) for each in fields(value)}


def from_plain(kind: type[Record], data: object) -> Record:
    """Raises ValueError, TypeError or KeyError where the data has another shape."""
    record: Record = _reader(kind)(data)  # type: ignore[arg-type]
    return record


def _tabulated(value: Any) -> Any:
    """Thousands of notes need not each repeat the names of their fields."""
    if not (isinstance(value, tuple) and value and is_dataclass(value[0])):
        return value
    columns = [each.name for each in fields(value[0])]
    if len(value) < _FEWEST_ROWS or any(isinstance(getattr(value[0], name), tuple) for name in columns):
        return value
    return {"columns": columns, "rows": list(map(attrgetter(*columns), value))}


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    if is_dataclass(kind):
        return _record_reader(kind)
    if get_origin(kind) is tuple:
        read_item = _reader(get_args(kind)[0])
        return lambda data: tuple(map(read_item, _items(data)))
    if get_origin(kind) is UnionType:
        read_present = _reader(next(each for each in get_args(kind) if each is not NoneType))
        return lambda data: None if data is None else read_present(data)
    if kind is bytes:
        return bytes.fromhex
    if kind is float:
        return finite
    if issubclass(kind, Enum):
        return lambda data: kind(data)
    return lambda data: _exactly(kind, data)


def _record_reader(kind: Any) -> Callable[[Any], Any]:
    """A missing field takes its default and an unknown one is skipped, so that fields can be added."""
    readers = {name: _reader(hint) for name, hint in get_type_hints(kind).items()}
    return lambda data: kind(**{name: read(data[name]) for name, read in readers.items() if name in data})


def _items(data: Any) -> Any:
    if isinstance(data, dict):
        return (dict(zip(data["columns"], row, strict=True)) for row in data["rows"])
    return _exactly(list, data)


def finite(data: Any) -> float:
    if not math.isfinite(data):
        raise ValueError(data)
    return float(data)


def _exactly(kind: type, data: object) -> object:
    if not isinstance(data, kind):
        raise TypeError(data)
    return data
