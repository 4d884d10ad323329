"""New values, spelt as a person would type them."""

from __future__ import annotations

import re

from bridge.setlist.editing.data import Bare, Data, Lines, Text

_WORDS = re.compile(r"(?:[^\W\d_]|/)[\w ./()'%+-]*(?<! )")
_AMOUNT = re.compile(r"[-+]?(0|[1-9]\d*)(\.\d*[1-9]|\.0)?|[-+]?\d[\d.]*( ?(?![eExXoO]|b\d)[a-zA-Z%][\w %]*)(?<! )")
_ADDRESS = re.compile(r"\d+(\.\d+){3}")
_CHANNEL = re.compile("[1-9][0-9]{0,2}")
_BARE = re.compile(r"[\w.+-]([\w .+-]|:\d)*(?<![ -])|~|")
_FLAGS = {"on", "off", "true", "false"}
_OTHER_MEANING = {*_FLAGS, "y", "n", "yes", "no", "null"}  # to some YAML readers


def scalar(text: str, quote: str = "") -> str:
    """`quote` is the kind that the value had before."""
    if isinstance(text, Bare) and _BARE.fullmatch(text):
        return text
    if quote == "'" and text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    if quote != '"':
        if _WORDS.fullmatch(text) and text.lower() not in _OTHER_MEANING:
            return text
        if not isinstance(text, Text) and (text in _FLAGS or _AMOUNT.fullmatch(text) or _ADDRESS.fullmatch(text)):
            return text
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped) + '"'


def key(text: str, quote: str = "") -> str:
    return scalar(str(text) if _CHANNEL.fullmatch(text) else Text(text), quote)


def inline(data: Data) -> str:
    if isinstance(data, dict):
        return "{" + ", ".join(f"{key(name)}: {inline(value)}" for name, value in data.items()) + "}"
    if isinstance(data, list):
        return "[" + ", ".join(map(inline, data)) + "]"
    return scalar(data) or "null"


def wants_lines(data: Data) -> bool:
    if isinstance(data, dict):
        return bool(data) and (isinstance(data, Lines) or any(map(wants_lines, data.values())))
    return isinstance(data, list) and any(isinstance(item, dict) for item in data)


def pair(name: str, data: Data, column: int, step: int) -> str:
    """Like the others here, without the indentation of its first line."""
    if wants_lines(data):
        return f"{key(name)}:\n{' ' * (column + step)}{block(data, column + step, step)}"
    return f"{key(name)}:" if isinstance(data, Bare) and not data else f"{key(name)}: {inline(data)}"


def item(data: Data, column: int, step: int) -> str:
    is_action = isinstance(data, dict) and len(data) == 1
    return "- " + (block(data, column + 2, step) if is_action or wants_lines(data) else inline(data))


def block(data: Data, column: int, step: int) -> str:
    if isinstance(data, dict):
        entries = [pair(name, value, column, step) for name, value in data.items()]
    else:
        entries = [item(value, column, step) for value in data]
    return ("\n" + " " * column).join(entries)
