"""Fixtures, groups and looks, made into values for DMX channels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bridge.errors import Where
from bridge.setlist.actions import Dmx
from bridge.setlist.light_values import COLOURS, FULL, Rgb, to_dmx
from bridge.setlist.limits import DMX_CHANNELS
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Problems, quoted, suggest
from bridge.setlist.schema import DMX_CHANNEL
from bridge.setlist.shapes import Record

Written = dict[str, tuple[Where, Any]]
Shown = dict[str, tuple[Rgb, float]]  # each fixture's colour and level so far in the song

ALL, BLACKOUT = "all", "blackout"
_RGB = ("red", "green", "blue")
_EMITTERS = (*_RGB, "white", "amber", "uv", "lime")
_DIMMER_NAMES = ("intensity", "master", "master dimmer", "dim", "brightness")
# On these channels a value picks an effect, so a fade would run through all those in between.
_SNAPPING = ("strobe", "shutter", "gobo", "mode", "macro", "program", "wheel", "prism", "control", "function")


@dataclass(frozen=True)
class Fixture:
    channels: dict[str, list[int]]  # a bar has several of each colour
    defaults: dict[str, int]

    @property
    def mixes(self) -> bool:
        return all(name in self.channels for name in _RGB)

    def values(self, colour: Rgb, level: float) -> dict[str, int]:
        if "dimmer" in self.channels and (level == 0 or not self.mixes):
            return {"dimmer": to_dmx(level)}  # the colour stays, or it would shift as the lamp fades out
        if not self.mixes:
            return {name: to_dmx(level) for name in _EMITTERS if name in self.channels}
        white = min(colour) if "white" in self.channels else 0
        mix = dict.fromkeys(_EMITTERS, 0) | {"white": white}
        mix |= {name: part - white for name, part in zip(_RGB, colour, strict=True)}
        scale = 1.0 if "dimmer" in self.channels else level
        return {"dimmer": to_dmx(level)} | {name: to_dmx(part / FULL * scale) for name, part in mix.items()}


class Lights:
    """One DMX device's lamps. `spend` is told of the work done, and stops it at the limit."""

    def __init__(self, record: Record, problems: Problems) -> None:
        self._problems = problems
        self._sound = record.clean  # otherwise a name may be missing only because of a mistake that is told already
        self._owners: dict[int, str] = {}
        self._snapping: set[int] = set()
        self._fixtures = {
            name: self._fixture(name, written)
            for name, (_, written) in record.get("fixtures", {}).items()
            if written and written.clean
        }
        self._groups = {ALL: list(self._fixtures)} | {name: [name] for name in self._fixtures}
        for name, (where, members) in record.get("groups", {}).items():
            if name in self._groups:
                problems.add(where, f"{quoted(name)} already stands for a fixture, or for all. Rename the group.")
            found = (self._members(member, where, " above this group") for member in dict.fromkeys(members or []))
            self._groups[name] = list(dict.fromkeys(fixture for group in found for fixture in group))
        self.looks: dict[str, Written] = {BLACKOUT: {}} if self._fixtures else {}
        for name, (where, settings) in record.get("looks", {}).items():
            if settings == {}:
                problems.add(where, f"The look {quoted(name)} is empty. If it is meant to be dark, write {{all: off}}.")
            self.looks[name] = settings or {}

    def messages(self, action: Record, shown: Shown, spend: Callable[[int], None]) -> list[Dmx]:
        if action.clean and not any(action.get(key) for key in ("look", "set", "channels")):
            self._problems.add(action.where(), 'This action changes no light. Give it "look", "set" or "channels".')
        values: dict[int, int] = {}
        if (look := action.get("look")) in self.looks:
            values = self.look(look, shown, spend)
        elif look is not None and self._sound:
            fix = suggest(look, self.looks) if self.looks else 'Give the device "fixtures" and "looks".'
            self._problems.add(action.where("look"), f"There is no look {quoted(look)}. {fix}")
        values |= self._set(action.get("set", {}), shown, spend)
        values |= self._numbered(action.get("channels", {}))
        fade_s = action.get("fade", 0.0)
        return [Dmx.to(c, value, 0.0 if c in self._snapping else fade_s) for c, value in sorted(values.items())]

    def look(self, name: str, shown: Shown, spend: Callable[[int], None]) -> dict[int, int]:
        """A look is the whole picture: what it leaves out goes dark, or back to its default."""
        shown.clear()
        spend(len(self._owners))
        values: dict[int, int] = {}
        for fixture in self._fixtures.values():
            kept = _EMITTERS if "dimmer" in fixture.channels else ()
            rest = {part: fixture.defaults.get(part, 0) for part in fixture.channels if part not in kept}
            values |= _placed(fixture, rest | fixture.values(COLOURS["white"], 0.0))
        return values | self._set(self.looks[name], shown, spend)

    def _set(self, settings: Written, shown: Shown, spend: Callable[[int], None]) -> dict[int, int]:
        values: dict[int, int] = {}
        for target, (where, setting) in settings.items():
            names = self._members(target, where)
            colour, level, others = _parts(setting)
            spend(1 + len(others) + sum(len(self._fixtures[name].channels) + len(others) for name in names))
            self._check(target, where, [self._fixtures[name] for name in names], colour, others)
            for name in names:
                fixture = self._fixtures[name]
                parts = {}
                if colour is not None or level is not None:
                    old_colour, old_level = shown.get(name, (COLOURS["white"], 0.0))
                    shown[name] = colour or old_colour, (old_level or 1.0) if level is None else level
                    parts = fixture.values(*shown[name])
                values = _placed(fixture, fixture.defaults) | values | _placed(fixture, parts | others)
        return values

    def _check(
        self, target: str, where: Where, fixtures: list[Fixture], colour: Rgb | None, others: dict[str, int]
    ) -> None:
        if colour is not None and fixtures and not any(fixture.mixes for fixture in fixtures):
            self._problems.add(where, f"{quoted(target)} has no red, green and blue to mix. Give it only a level.")
        known = dict.fromkeys(name for fixture in fixtures for name in fixture.channels)
        for name in others:
            if name not in known and fixtures:
                self._problems.add(where, f"{quoted(target)} has no channel {quoted(name)}. {suggest(name, known)}")

    def _numbered(self, written: Written) -> dict[int, int]:
        values = {}
        for text, (where, value) in written.items():
            channel = DMX_CHANNEL.read(Scalar(where.file, where.line or 1, text, True), "a channel", self._problems)
            if channel in values:
                self._problems.add(where, f"Channel {channel} is written twice. Remove one.")
            if channel is not None and value is not None:
                values[channel] = value
        return values

    def _members(self, name: str, where: Where, place: str = "") -> list[str]:
        if self._sound and (name not in self._groups or not self._fixtures):
            fix = suggest(name, self._groups) if self._fixtures else 'Give the device "fixtures".'
            self._problems.add(where, f"There is no fixture or group {quoted(name)}{place}. {fix}")
        return self._groups.get(name, [])

    def _fixture(self, name: str, record: Record) -> Fixture:
        names = [_channel_name(text) for text in record.get("channels", ["dimmer"])]
        numbers = range(record["address"], record["address"] + len(names))
        if name == ALL:
            self._problems.add(record.where(), f'"{ALL}" stands for every fixture. Give this one another name.')
        if numbers[-1] > DMX_CHANNELS:
            text = f"{quoted(name)} would end at channel {numbers[-1]}, and a universe has {DMX_CHANNELS}."
            self._problems.add(record.where("address"), f"{text} Give it a lower address.")
        elif taken := [number for number in numbers if number in self._owners]:
            text = f"{quoted(name)} and {quoted(self._owners[taken[0]])} both use channel {taken[0]}."
            self._problems.add(record.where("address"), f"{text} Move one; lamps on one address are one fixture.")
        channels: dict[str, list[int]] = {}
        for part, number in zip(names, numbers, strict=True):
            self._owners[number] = name
            channels.setdefault(part, []).append(number)
            if any(word in part for word in _SNAPPING):
                self._snapping.add(number)
        defaults = _named_values(record.get("defaults", {}))
        self._check(name, record.where("defaults"), [Fixture(channels, {})], None, defaults)
        return Fixture(channels, defaults)


def _parts(setting: Record | tuple[Rgb | None, float | None] | None) -> tuple[Rgb | None, float | None, dict[str, int]]:
    if isinstance(setting, Record):
        colour = setting.get("color", setting.get("colour"))
        return colour, setting.get("level"), _named_values(setting.get("channels", {}))
    return (*setting, {}) if setting else (None, None, {})


def _named_values(written: Written) -> dict[str, int]:
    return {_channel_name(name): value for name, (_, value) in written.items() if value is not None}


def _channel_name(text: str) -> str:
    name = text.lower()
    return "dimmer" if name in _DIMMER_NAMES else {"r": "red", "g": "green", "b": "blue", "w": "white"}.get(name, name)


def _placed(fixture: Fixture, values: dict[str, int]) -> dict[int, int]:
    return {number: value for name, value in values.items() for number in fixture.channels.get(name, ())}
