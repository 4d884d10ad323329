"""What YAML says, apart from how it is laid out: tables, lists and text."""

from __future__ import annotations

import re
from typing import Any

Data = Any  # a dict, a list or a str
Route = tuple[str | int, ...]  # keys and places in lists, from the top of a file

NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NOTHING = ("", "~", "null")


class Bare(str):
    """Written without quotes, so that 1.0 is a float. A plain str keeps the quotes that it has, or has not."""


class Text(str):
    """Never to be read as a number, a flag or nothing."""


class Lines(dict[str, Data]):
    """A table that is written with a line for each key."""


def is_nothing(data: Data) -> bool:
    """To the loader, `key:` is an empty list or table."""
    return data in ([], {}) or (isinstance(data, Bare) and data in _NOTHING)


def same(found: Data, wanted: Data) -> bool:
    if is_nothing(wanted) or is_nothing(found):
        return is_nothing(wanted) and is_nothing(found)
    if isinstance(wanted, dict):
        keys = isinstance(found, dict) and found.keys() == wanted.keys()
        return keys and all(same(found[key], value) for key, value in wanted.items())
    if isinstance(wanted, list):
        return isinstance(found, list) and len(found) == len(wanted) and all(map(same, found, wanted))
    spelling_counts = isinstance(wanted, Bare | Text) and NUMBER.fullmatch(wanted)
    return bool(found == wanted and not (spelling_counts and type(found) is not type(wanted)))


def lookup(data: Data, route: Route) -> Data:
    """None where there is no such place."""
    for step in route:
        if isinstance(data, dict) and step in data:  # noqa: SIM114 - a table, then a list
            data = data[step]
        elif isinstance(data, list) and isinstance(step, int) and 0 <= step < len(data):
            data = data[step]
        else:
            return None
    return data


def replaced(data: Data, route: Route, value: Data) -> Data:
    """A copy. What an alias shares with another place stays as it is there."""
    if not route:
        return value
    copy = data.copy()
    copy[route[0]] = replaced(data[route[0]], route[1:], value)
    return copy


def as_table(data: Data) -> dict[str, Data]:
    return data if isinstance(data, dict) else {}


def as_list(data: Data) -> list[Data]:
    """One item alone counts as a list of one."""
    return data if isinstance(data, list) else [] if data is None or is_nothing(data) else [data]


def as_text(data: Data) -> str:
    return str(data) if isinstance(data, str) and not is_nothing(data) else ""
