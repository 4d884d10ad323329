"""The kinds of single value that belong to lights."""

from __future__ import annotations

import re

from bridge.setlist.limits import DMX_CHANNELS
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, quoted, suggest
from bridge.setlist.times import seconds
from bridge.setlist.values import Value, Whole

Rgb = tuple[int, int, int]

FULL = 255
# Mixed for LED lamps, whose green is stronger than a screen's.
COLOURS: dict[str, Rgb] = {
    "white": (255, 255, 255),
    "warm white": (255, 180, 100),
    "cool white": (200, 220, 255),
    "red": (255, 0, 0),
    "orange": (255, 70, 0),
    "amber": (255, 126, 0),
    "yellow": (255, 220, 0),
    "green": (0, 255, 0),
    "cyan": (0, 255, 255),
    "blue": (0, 0, 255),
    "purple": (128, 0, 255),
    "magenta": (255, 0, 255),
    "pink": (255, 60, 130),
    "black": (0, 0, 0),
}
_LEVELS = {"off": 0.0, "0": 0.0, "on": 1.0, "full": 1.0}
_LETTERS = {"d": "dimmer", "r": "red", "g": "green", "b": "blue", "w": "white", "a": "amber"}
_HEX = re.compile("#([0-9a-f]{3}|[0-9a-f]{6})")
_COLOUR_AND_LEVEL = re.compile(r"(?:(.{1,40}?) (?:at )?)?([-\d.,]{1,20} ?%?|off|on|full)")


class Colour(Value):
    wants = 'a colour, such as amber or "#ff8800"'

    def parse(self, node: Scalar, name: str) -> Rgb:
        return _colour(node.text)


class Percent(Value):
    """Reads as 0 to 1. The % sign is needed: a bare 80 might be a DMX value."""

    wants = "a level from 0% to 100%, or off"

    def parse(self, node: Scalar, name: str) -> float:
        return _level(node.text)


class Shorthand(Value):
    """Reads as a colour and a level, either of which may be None."""

    wants = "a colour, a level or both, as in amber 80%"

    def parse(self, node: Scalar, name: str) -> tuple[Rgb | None, float | None]:
        if found := _COLOUR_AND_LEVEL.fullmatch(" ".join(node.text.lower().split())):
            return _colour(found[1]) if found[1] else None, _level(found[2])
        return _colour(node.text), None


class DmxValue(Value):
    wants = "a value from 0 to 255, or from 0% to 100%"

    def parse(self, node: Scalar, name: str) -> int:
        if node.text.rstrip().endswith("%") or node.text.lower() in _LEVELS:
            return to_dmx(_level(node.text))
        try:
            return int(Whole(0, FULL).parse(node, name))
        except Mistake:
            raise self.refuse(node, name) from None


class ChannelNames(Value):
    wants = "a list such as [dimmer, red, green, blue], or letters such as drgb"

    def parse(self, node: Scalar, name: str) -> list[str]:
        text = node.text.lower()
        if text == "dimmer":
            return [text]
        if not 0 < len(text) <= DMX_CHANNELS or not set(text) <= _LETTERS.keys():
            raise self.refuse(node, name)
        return [_LETTERS[letter] for letter in text]


def to_dmx(share: float) -> int:
    return int(share * FULL + 0.5)


def _colour(typed: str) -> Rgb:
    text = " ".join(re.sub("[-_]", " ", typed.lower()).split())
    if found := _HEX.fullmatch(text):
        red, green, blue = bytes.fromhex(found[1] if len(found[1]) == 6 else "".join(2 * c for c in found[1]))
        return red, green, blue
    if text not in COLOURS:
        raise Mistake(f'There is no colour {quoted(typed)}. {suggest(text, COLOURS)} Or write one as "#ff8800".')
    return COLOURS[text]


def _level(typed: str) -> float:
    text = typed.lower().strip()
    if text in _LEVELS:
        return _LEVELS[text]
    number = seconds(text[:-1].strip()) if text.endswith("%") and ":" not in text else None
    if number is None or not 0 <= number <= 100:
        raise Mistake(f"{quoted(typed)} is not a level. Write 0% to 100% with the % sign, or off.")
    return number / 100
