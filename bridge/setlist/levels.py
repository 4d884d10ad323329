"""Levels in dB: absolute, or against another performer's."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from bridge.errors import Where
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.values import Value

_DB = r"(\d{1,3}(?:[.,]\d{1,6})?) ?(?:db)?"
_ABSOLUTE = re.compile(rf"([-+]?) ?{_DB}", re.ASCII | re.IGNORECASE)
_OWN = re.compile(rf"(up|down) {_DB}", re.ASCII | re.IGNORECASE)
_OVER = re.compile(rf"\+?{_DB} (over|above|under|below) (.+)", re.ASCII | re.IGNORECASE)
_PLUS = re.compile(rf"(.+?) ?([-+]) ?{_DB}", re.ASCII | re.IGNORECASE)
_SAME = re.compile("same as (.+)", re.IGNORECASE)
_LONGEST = 300  # characters: a name and a few words


@dataclass(frozen=True)
class Level:
    db: float
    against: str | None = None  # another fader's name; "" for its own level so far


@dataclass(frozen=True)
class Decibels(Value):
    low: float  # which is off
    high: float

    @property
    def wants(self) -> str:  # type: ignore[override]
        return f'{self.low:g} to {self.high:g} dB, off, "up 2 dB", or as in "3 dB over keys"'

    def parse(self, node: Scalar, name: str) -> Level:
        text = " ".join(re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", node.text[:_LONGEST]).split())
        if text.lower() in ("off", "-inf", "-inf db"):
            return Level(self.low)
        if found := _ABSOLUTE.fullmatch(text):
            if self.low <= (db := _signed(found[1], found[2])) <= self.high:
                return Level(db)
        elif found := _OWN.fullmatch(text):
            return Level(_signed(found[1], found[2]), "")
        elif found := _OVER.fullmatch(text):
            return Level(_signed(found[2], found[1]), found[3])
        elif found := _PLUS.fullmatch(text):
            return Level(_signed(found[2], found[3]), found[1])
        elif found := _SAME.fullmatch(text):
            return Level(0.0, found[1])
        raise self.refuse(node, name)


def _signed(sign: str, number: str) -> float:
    db = float(number.replace(",", "."))
    return 0.0 - db if sign.lower() in ("-", "down", "under", "below") else db


@dataclass(frozen=True)
class Wanted:
    fader: Hashable
    name: str
    level: Level
    where: Where


class Levels:
    """Each fader's level so far in a song, so that every level is absolute by the time it is sent."""

    def __init__(self, in_song: bool = True) -> None:
        self._in_song = in_song  # False: any level may have been set before
        self._db: dict[str, dict[Hashable, float | None]] = {}  # by device; None: a mistake, told already

    def forget(self, device: str) -> None:
        self._db.pop(device, None)

    def resolve(
        self, device: str, wanted: list[Wanted], span: Decibels, find: Callable[[str], Hashable], problems: Problems
    ) -> list[float | None]:
        """The levels of one action, which may refer to each other in any order."""
        known = self._db.setdefault(device, {})
        waiting = {one.fader: one for one in wanted}
        for first in wanted:
            chain = [first] if waiting.pop(first.fader, None) else []
            unsettled = {first.fader}
            while chain:
                one = chain[-1]
                try:
                    other = find(one.level.against) if one.level.against else one.fader
                    if other in waiting:
                        chain.append(waiting.pop(other))
                        unsettled.add(other)
                        continue
                    if other != one.fader and other in unsettled:
                        raise Mistake(f"{quoted(one.name)} is set against a level that depends on it. Give one in dB.")
                    known[one.fader] = self._absolute(one, known, other, span)
                except Mistake as mistake:
                    problems.add(one.where, str(mistake))
                    known[one.fader] = None
                unsettled.remove(chain.pop().fader)
        return [known[one.fader] for one in wanted]

    def _absolute(
        self, one: Wanted, known: dict[Hashable, float | None], other: Hashable, span: Decibels
    ) -> float | None:
        if one.level.against is None:
            return one.level.db
        name = quoted(one.level.against or one.name)
        if other not in known and self._in_song:
            fix = 'Set it in dB first: in this song\'s "standby" or an earlier section, and after any scene.'
            raise Mistake(f"The level of {name} is not known here. {fix}")
        if (base := known.get(other)) is None:
            return None
        if base <= span.low:
            raise Mistake(f"{name} is off here, so nothing can be set against it. Write a level in dB.")
        if (db := round(base + one.level.db, 6)) > span.high:
            raise Mistake(
                f"This puts {quoted(one.name)} at {db:+g} dB, and its fader ends at {span.high:+g}. Lower it."
            )
        return max(db, span.low)
