"""What the player asks for, by pedal, key or OSC, as calls on the engine. Wall time is passed in."""

from __future__ import annotations

import math

from bridge.daemon.places import find_place
from bridge.errors import UserError
from bridge.show.engine import Engine
from bridge.show.events import By, Cue, Event, Warned

DOUBLE_PRESS_S = 0.5  # a bounce or a nervous foot is quicker, and nobody means to leave a section so soon
MISSPELT_TOLD_EVERY_S = 2.0  # the same one: a program that repeats it must not fill the screen


class Commands:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._last_s = {"next": -math.inf, "previous": -math.inf, "panic": -math.inf}
        self._told = False
        self._misspelt: tuple[tuple[str, ...], float] = (), -math.inf

    def notice(self, events: list[Event], wall_s: float) -> None:
        """A "next" that comes just after the follower's own cue was meant for that very section."""
        if any(isinstance(event, Cue) and event.how != "goto" for event in events):
            self._last_s["next"], self._told = wall_s, False

    def press(self, what: str, by: By, wall_s: float) -> list[Event]:
        """`what` is toggle, pause, resume, panic, next or previous."""
        engine = self._engine
        if what in ("toggle", "pause", "resume"):
            self._last_s["panic"] = self._last_s["panic"] if what == "pause" else -math.inf
            return engine.set_paused(not engine.paused if what == "toggle" else what == "pause", by)
        if wall_s - self._last_s[what] < DOUBLE_PRESS_S:
            if what == "panic" or self._told:
                return []
            self._told = True
            return [
                Warned(engine.time_s, f'"{what}" came within {DOUBLE_PRESS_S:g} s of the last cue, and was ignored.')
            ]
        self._last_s["panic"] = -math.inf
        self._last_s[what], self._told = wall_s, False
        if what == "panic":
            return engine.panic(by)
        if (place := engine.neighbour(forward=what == "next")) is None:
            return [Warned(engine.time_s, f"There is no {what} section or song.")]
        return engine.goto(*place)

    def goto(self, words: tuple[str, ...], wall_s: float) -> list[Event]:
        if words == self._misspelt[0] and wall_s - self._misspelt[1] < MISSPELT_TOLD_EVERY_S:
            return []
        try:
            place = find_place(self._engine.setlist, words)
        except UserError as error:
            self._misspelt = words, wall_s
            return [Warned(self._engine.time_s, f"Go-to ignored. {error}")]
        self._last_s["panic"] = -math.inf
        return self._engine.goto(*place)
