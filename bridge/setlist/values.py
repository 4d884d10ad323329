"""The kinds of single value. Each reads the typed text by what its field expects, so 010 is ten and `no` is a name."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from bridge.setlist import limits
from bridge.setlist.files import tidy_name
from bridge.setlist.nodes import Node, Scalar
from bridge.setlist.problems import Mistake, Problems, quoted, suggest
from bridge.setlist.times import seconds, time_in_take

_WHOLE = re.compile(r"([-+]?\d{1,20})(?:\.0*)?|0[xX]([0-9a-fA-F]{1,8})", re.ASCII)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_DURATION = re.compile(r"(.{1,40}?) ?(ms|s|secs?|seconds?)?", re.IGNORECASE)
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
BARE_SECONDS = 60  # a larger number with no unit was more likely meant as milliseconds


class Field:
    """What may stand at one place in a file."""

    def read(self, node: Node, name: str, problems: Problems) -> Any:
        """The value, or None after telling `problems` why not. `name` is the key that it stands under."""
        raise NotImplementedError


class Value(Field):
    """A field that holds one piece of text."""

    wants = "text"

    def read(self, node: Node, name: str, problems: Problems) -> Any:
        try:
            if not isinstance(node, Scalar):
                raise Mistake(f'"{name}" holds a list or table. Write {self.wants}; text with brackets needs quotes.')
            if node.plain and not node.text:
                if node.comment:
                    raise Mistake(f'"{name}" is empty, as # starts a comment. Put it in quotes: "{node.comment}".')
                raise Mistake(f'"{name}" has no value. Write {self.wants}.')
            return self.parse(node, name)
        except Mistake as mistake:
            problems.add(node.where, str(mistake))
            return None

    def parse(self, node: Scalar, name: str) -> Any:
        raise NotImplementedError

    def refuse(self, node: Scalar, name: str, note: str = "") -> Mistake:
        return Mistake(f'"{name}" cannot be {quoted(node.text)}. Write {self.wants}{note and f" ({note})"}.')


@dataclass(frozen=True)
class Text(Value):
    """Kept as typed."""

    longest: int = limits.MAX_TEXT

    def parse(self, node: Scalar, name: str) -> str:
        text = node.text if node.plain else node.text.rstrip("\n")
        if len(text) > self.longest:
            raise Mistake(f'"{name}" is over {self.longest} characters long. Shorten it.')
        if _CONTROL.search(text):
            raise Mistake(f'"{name}" has a control character in {quoted(text)}. Remove it; in a path, write / for \\.')
        if not text.strip():
            raise Mistake(f'"{name}" is blank. Write some text.')
        if node.comment[1:].isdigit():
            whole = quoted(f"{text} {node.comment}")
            raise Mistake(f'"{name}" stops at #, which starts a comment. Write {whole} in quotes, or a space after #.')
        return text


@dataclass(frozen=True)
class Name(Text):
    longest: int = limits.MAX_NAME

    def parse(self, node: Scalar, name: str) -> str:
        text = tidy_name(super().parse(node, name))
        if not text:
            raise self.refuse(node, name)
        return text


@dataclass(frozen=True)
class Whole(Value):
    low: int
    high: int
    note: str = ""  # said when it is wrong
    word: str | None = None  # accepted in place of a number

    @property
    def wants(self) -> str:  # type: ignore[override]
        return f"a whole number from {self.low} to {self.high}" + (f', or "{self.word}"' if self.word else "")

    def parse(self, node: Scalar, name: str) -> int | str:
        if found := _WHOLE.fullmatch(node.text.strip()):
            number = int(found[1]) if found[1] else int(found[2], 16)
            if self.low <= number <= self.high:
                return number
        elif node.text.lower() == self.word:
            return node.text.lower()
        raise self.refuse(node, name, self.note)


@dataclass(frozen=True)
class Number(Value):
    low: float
    high: float
    unit: str = ""  # may follow the number

    @property
    def wants(self) -> str:  # type: ignore[override]
        return f"a number from {self.low:g} to {self.high:g} {self.unit}".strip()

    def parse(self, node: Scalar, name: str) -> float:
        text = node.text.lower().removesuffix(self.unit.lower()).strip().replace("\N{MINUS SIGN}", "-")
        number = None if ":" in text else seconds(text)
        if number is None or not self.low <= number <= self.high:
            raise self.refuse(node, name)
        return number


@dataclass(frozen=True)
class Duration(Value):
    longest_s: float

    @property
    def wants(self) -> str:  # type: ignore[override]
        return f"a time from 0 to {self.longest_s:g} seconds, such as 0.5s or 250ms"

    def parse(self, node: Scalar, name: str) -> float:
        found = _DURATION.fullmatch(node.text.strip())
        time_s = seconds(found[1]) if found else None
        if found is None or time_s is None:
            raise self.refuse(node, name)
        if (found[2] or "").lower() == "ms":
            time_s /= 1000
        if not 0 <= time_s <= self.longest_s:
            raise self.refuse(node, name)
        if time_s > BARE_SECONDS and not found[2] and ":" not in found[1]:
            raise Mistake(f'"{name}: {found[1]}" needs its unit. Write {found[1]}ms or {found[1]}s.')
        return time_s


class Span(Value):
    """A place in a take: its start, and its end if the text gives one."""

    wants = "a time, such as 83.5 or 1:23.5"

    def parse(self, node: Scalar, name: str) -> tuple[float, float | None]:
        start, *end = re.split("(?<=.)[-\N{EN DASH}]", node.text.strip(), maxsplit=1)
        times = [time_in_take(re.sub(r"(?<=\d) ?s$", "", text.strip())) for text in (start, *end)]
        return times[0], times[1] if end else None


class Flag(Value):
    wants = "true or false"

    def parse(self, node: Scalar, name: str) -> bool:
        if node.text.lower() not in _FLAGS:
            raise self.refuse(node, name)
        return _FLAGS[node.text.lower()]


@dataclass(frozen=True)
class Choice(Value):
    words: tuple[str, ...]

    @property
    def wants(self) -> str:  # type: ignore[override]
        return " or ".join(self.words)

    def parse(self, node: Scalar, name: str) -> str:
        if node.text.lower() not in self.words:
            raise Mistake(f'"{name}" cannot be {quoted(node.text)}. {suggest(node.text, self.words)}')
        return node.text.lower()
