"""YAML as it was typed: text, lists and tables with their lines, and no guesses about types."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from bridge.errors import Where


@dataclass(slots=True, eq=False)
class Node:
    file: Path
    line: int

    @property
    def where(self) -> Where:
        return Where(self.file, self.line)


@dataclass(slots=True, eq=False)
class Scalar(Node):
    text: str
    plain: bool  # not in quotes
    comment: str = ""  # a "#word" right after it, which the user may have meant as part of it


@dataclass(slots=True, eq=False)
class Sequence(Node):
    items: list[Node]


@dataclass(slots=True, eq=False)
class Mapping(Node):
    pairs: dict[str, tuple[Scalar, Node]]  # by the key's text


def is_empty(node: Node) -> bool:
    return isinstance(node, Scalar) and node.plain and node.text in ("", "~", "null")
