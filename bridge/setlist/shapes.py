"""The fields that hold other fields: tables, lists and choices of shape."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bridge.errors import Where
from bridge.setlist.nodes import Mapping, Node, Scalar, Sequence, is_empty
from bridge.setlist.problems import Problems, nearest, quoted, suggest
from bridge.setlist.values import Field, Name

_NAME = Name()


@dataclass(frozen=True)
class Key:
    field: Field
    doc: str
    required: bool = False


@dataclass(slots=True)
class Record:
    """A table as read. A key that was wrong is in `node`, but not in `values`."""

    node: Mapping
    values: dict[str, Any]
    clean: bool  # nothing inside was wrong: a check across keys will not just echo a mistake

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)

    def written(self, key: str) -> bool:
        return key in self.node.pairs

    def where(self, key: str | None = None) -> Where:
        return self.node.pairs[key][0].where if key in self.node.pairs else self.node.where


@dataclass(frozen=True)
class Table(Field):
    """Fixed keys. Reads as a Record."""

    what: str  # "a song"
    example: str
    keys: dict[str, Key]
    hints: dict[str, str] = field(default_factory=dict)  # for keys that people try, and that belong elsewhere
    otherwise: str = ""  # the fix for an unknown key that is near none

    @cached_property
    def required(self) -> list[str]:
        return [name for name, key in self.keys.items() if key.required]

    def read(self, node: Node, name: str, problems: Problems) -> Record | None:
        if not isinstance(node, Mapping):
            problems.add(node.where, f"{describe(node)} is not {self.what}. Write it like this: {self.example}")
            return None
        before = problems.count
        values = {}
        unknown = []
        for text, (key, value) in node.pairs.items():
            if text not in self.keys:
                unknown.append(text)
                problems.add(key.where, self._unknown(text, value))
            elif (result := self.keys[text].field.read(value, text, problems)) is not None:
                values[text] = result
        for text in self.required:
            if text not in node.pairs and all(nearest(word, self.keys) != text for word in unknown):
                problems.add(node.where, f'{_capital(self.what)} needs "{text}". Write it like this: {self.example}')
        return Record(node, values, problems.count == before)

    def _unknown(self, text: str, value: Node) -> str:
        if text in self.hints:
            fix = self.hints[text]
        elif ":" in text:
            fix = "Put a space after the colon."
        elif nearest(text, self.keys) is None and is_empty(value):
            fix = "If it is part of the value before it, put that in quotes: inside { }, a comma ends a value."
        else:
            fix = self.otherwise if self.otherwise and not nearest(text, self.keys) else suggest(text, self.keys)
        return f"{_capital(self.what)} has no key {quoted(text)}. {fix}"


@dataclass(frozen=True)
class OneOf(Field):
    """Tables told apart by a key that only one of them has. Reads as that key and the Record."""

    what: str
    tables: dict[str, Table]

    def read(self, node: Node, name: str, problems: Problems) -> tuple[str, Record] | None:
        kinds = [text for text in node.pairs if text in self.tables] if isinstance(node, Mapping) else []
        if len(kinds) == 1:
            record = self.tables[kinds[0]].read(node, name, problems)
            return (kinds[0], record) if record else None
        example = next(iter(self.tables.values())).example
        before = problems.count
        if kinds:
            text = f'"{kinds[0]}" and "{kinds[1]}" cannot share {self.what}. Write one for each.'
            problems.add(node.where, text)
            return None
        keys = {text: Key(Raw(), "") for table in self.tables.values() for text in table.keys}
        hints = {text: hint for table in self.tables.values() for text, hint in table.hints.items()}
        Table(self.what, example, keys, hints).read(node, name, problems)
        if problems.count == before:
            words = ", ".join(map(quoted, self.tables))
            problems.add(node.where, f"{_capital(self.what)} needs one of {words}. Write it like this: {example}")
        return None


@dataclass(frozen=True)
class ListOf(Field):
    """One item alone counts as a list of one. Items that were wrong are left out."""

    item: Field
    most: int | None = None
    least: int = 0

    def read(self, node: Node, name: str, problems: Problems) -> list[Any] | None:
        empty = is_empty(node) and not (isinstance(node, Scalar) and re.fullmatch("#[0-9a-fA-F]{6,8}", node.comment))
        items = node.items if isinstance(node, Sequence) else [] if empty else [node]
        if len(items) < self.least:
            problems.add(node.where, f'"{name}" is empty. List at least one.')
            return None
        if self.most is not None and len(items) > self.most:
            problems.add(items[self.most].where, f'"{name}" has over {self.most} entries, the limit. Remove some.')
            return None
        return [value for item in items if (value := self.item.read(item, name, problems)) is not None]


@dataclass(frozen=True)
class Named(Field):
    """Keys that the user chooses. Reads as {name: (where, value)}, with None for a value that was wrong."""

    item: Field
    example: str
    most: int

    def read(self, node: Node, name: str, problems: Problems) -> dict[str, tuple[Where, Any]] | None:
        if is_empty(node):
            return {}
        if not isinstance(node, Mapping):
            problems.add(node.where, f'"{name}" takes names, with no hyphen before them. Write them as {self.example}')
            return None
        if len(node.pairs) > self.most:
            problems.add(node.where, f'"{name}" has over {self.most} entries, the limit. Remove some.')
            return None
        found: dict[str, tuple[Where, Any]] = {}
        for key, value in node.pairs.values():
            text = _NAME.read(key, name, problems)
            if text in found:
                lines = f"on lines {found[text][0].line} and {key.line}"
                problems.add(key.where, f"{quoted(text)} is written twice, {lines}. Remove or rename one.")
            elif text is not None:
                found[text] = (key.where, self.item.read(value, text, problems))
        return found


@dataclass(frozen=True)
class Either(Field):
    """One field for one shape of node, and another for the rest."""

    shape: type[Node]
    then: Field
    otherwise: Field

    def read(self, node: Node, name: str, problems: Problems) -> Any:
        return (self.then if isinstance(node, self.shape) else self.otherwise).read(node, name, problems)


@dataclass(frozen=True)
class WithKey(Field):
    """A table where a key is written, and another field where it is not."""

    key: str
    then: Table
    otherwise: Field

    def read(self, node: Node, name: str, problems: Problems) -> Any:
        written = isinstance(node, Mapping) and self.key in node.pairs
        return (self.then if written else self.otherwise).read(node, name, problems)


@dataclass(frozen=True)
class Raw(Field):
    """Left as a node, for a reader that must know more first, such as the devices."""

    later: Callable[[], Field] | None = None  # what it will be read as, where one field says it all

    def read(self, node: Node, name: str, problems: Problems) -> Node:
        return node


class Entry(Raw):
    """One item of a list of actions."""


def describe(node: Node) -> str:
    if isinstance(node, Scalar):
        return quoted(node.text) if node.text else "An empty value"
    return "A list" if isinstance(node, Sequence) else "A table"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
