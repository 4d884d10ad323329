"""The kinds of value that a profile's words and options take."""

from __future__ import annotations

import re
from dataclasses import dataclass

from bridge.setlist.gear_values import MAX_INT32
from bridge.setlist.levels import Decibels
from bridge.setlist.nodes import Node, Scalar, is_empty
from bridge.setlist.problems import Mistake, Problems, quoted, suggest
from bridge.setlist.shapes import Record
from bridge.setlist.values import Field, Number, Text, Value, Whole

_PRESET = re.compile(r"(\d{1,3}) ?([A-Z])", re.ASCII)
_SYNONYMS = {"true": "on", "yes": "on", "false": "off", "no": "off"}
TEXTS = {
    "cue": (r"\d{1,9}(\.\d{1,9}){0,3}", "a cue number, such as 12 or 1.10"),
    "name": (r"[A-Za-z0-9_.-]{1,200}", "letters, digits, dots and hyphens, with no spaces"),
    "any": (r".{1,1000}", "up to 1000 characters"),
}


class Trigger(Field):
    """For a word that takes no value."""

    def read(self, node: Node, name: str, problems: Problems) -> int | None:
        if is_empty(node) or (isinstance(node, Scalar) and node.text.lower() in ("true", "yes", "now")):
            return 1
        problems.add(node.where, f'"{name}" takes no value. Write "{name}: true", or leave it out.')
        return None


@dataclass(frozen=True)
class Lookup(Value):
    """One of some names. Reads as what the name stands for."""

    choices: dict[str, int | float | str]

    @property
    def wants(self) -> str:  # type: ignore[override]
        return " or ".join(self.choices)

    def parse(self, node: Scalar, name: str) -> int | float | str:
        text = node.text.lower().strip()
        text = text if text in self.choices else _SYNONYMS.get(text, text)
        if text not in self.choices:
            raise Mistake(f'"{name}" cannot be {quoted(node.text)}. {suggest(text, self.choices)}')
        return self.choices[text]


@dataclass(frozen=True)
class Preset(Value):
    """A preset as the device shows it, such as 12B. Reads as its place, counted from 0."""

    first: int
    last: int
    letters: int

    @property
    def wants(self) -> str:  # type: ignore[override]
        letter = chr(ord("A") + self.letters - 1)
        return f"a preset from {self.first:02}A to {self.last:02}{letter}, with a letter from A to {letter}"

    def parse(self, node: Scalar, name: str) -> int:
        found = _PRESET.fullmatch(node.text.strip().upper())
        if not found or not self.first <= int(found[1]) <= self.last or ord(found[2]) - ord("A") >= self.letters:
            raise self.refuse(node, name)
        return (int(found[1]) - self.first) * self.letters + ord(found[2]) - ord("A")


class PresetRange(Value):
    wants = "the first and last preset, as in 01A-32D"

    def parse(self, node: Scalar, name: str) -> Preset:
        found = re.fullmatch(r"(\d{1,3})A ?[-\N{EN DASH}] ?(\d{1,3})([A-Z])", node.text.strip().upper(), re.ASCII)
        if not found or int(found[1]) > int(found[2]):
            raise self.refuse(node, name)
        return Preset(int(found[1]), int(found[2]), ord(found[3]) - ord("A") + 1)


@dataclass(frozen=True)
class Spelt(Value):
    """Text that is kept as typed, so cue 1.10 is not cue 1.1."""

    form: str

    @property
    def wants(self) -> str:  # type: ignore[override]
        return TEXTS[self.form][1]

    def parse(self, node: Scalar, name: str) -> str:
        text = Text().parse(node, name)
        if not re.fullmatch(TEXTS[self.form][0], text, re.ASCII):
            raise self.refuse(node, name)
        return text


def field_of(written: tuple[str, Record], problems: Problems) -> Value | None:
    """The reader for a kind as a profile gives it."""
    kind, record = written
    if not record.clean:
        return None
    given = record[kind]
    if kind == "choice":
        if not given:
            problems.add(record.where(kind), '"choice" is empty. Write it as in {on: 127, off: 0}.')
        return Lookup({name.lower(): value for name, (_, value) in given.items()})
    if kind == "presets":
        assert isinstance(given, Preset)
        return given
    if kind == "text":
        return Spelt(given)
    if len(given) != 2 or given[0] > given[1]:
        problems.add(record.where(kind), f'"{kind}" takes the lowest and the highest value, as in [1, 8].')
        return None
    return {"whole": Whole, "number": Number, "db": Decibels}[kind](*given)  # type: ignore[no-any-return]


WHOLE = Whole(-MAX_INT32, MAX_INT32)
NUMBER = Number(-1e9, 1e9)
