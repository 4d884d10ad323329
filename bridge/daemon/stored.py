"""Frozen dataclasses to JSON and back. What comes back from a disk is checked against the dataclass's own types."""

from __future__ import annotations

import json
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from bridge.show.snapshot import Snapshot
from bridge.show.stage import LAST_PAGE

T = TypeVar("T")
LARGEST_NUMBER = 1e12  # more than any count, time or date; it keeps out infinities too
_ENCODER = json.JSONEncoder(default=vars, separators=(",", ":"), check_circular=False)


class Damaged(ValueError):
    pass


def to_json(value: object) -> bytes:
    return _ENCODER.encode(value).encode()


def read_json(data: bytes) -> dict[str, Any]:
    try:
        value = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise Damaged from error
    if not isinstance(value, dict):
        raise Damaged
    return value


def build(kind: type[T], value: object) -> T:
    """Raises Damaged. Keys that `kind` lacks are left out, and a missing key gets its field's default."""
    built: T = _build(kind, value)
    return built


def _build(kind: Any, value: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):  # always with None
        return None if value is None else _build(parts[0], value)
    if origin is Literal and value in parts:
        return value
    if origin is tuple and isinstance(value, list):
        kinds = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        if len(kinds) == len(value):
            return tuple(map(_build, kinds, value))
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        wanted = {name: part for name, part in _fields(kind).items() if name in value or name not in _optional(kind)}
        return _checked(kind(**{name: _build(part, value.get(name)) for name, part in wanted.items()}))
    if kind in (str, bool) and type(value) is kind:
        return value
    if kind in (int, float) and type(value) in (int, kind) and abs(value) < LARGEST_NUMBER:
        return kind(value)
    raise Damaged


def _checked(built: object) -> object:
    """A wild page number would become as many page turns."""
    if isinstance(built, Snapshot) and not all(1 <= page <= LAST_PAGE for page in (built.page, built.wanted_page)):
        raise Damaged
    return built


@cache
def _fields(kind: Any) -> dict[str, Any]:
    return {
        name: part
        for name, part in get_type_hints(kind).items()
        if name in kind.__dataclass_fields__ and name != "event"
    }


@cache
def _optional(kind: Any) -> set[str]:
    return {
        field.name for field in fields(kind) if field.default is not MISSING or field.default_factory is not MISSING
    }
