"""The followed tempo, steadied and sent to a device as MIDI clock, taps or OSC."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from bridge.devices.midi import CLOCK
from bridge.setlist.actions import Message, Osc
from bridge.setlist.model import TempoOut

CHANGE = 0.02  # of the tempo; an echo that is off by less still sounds in time, while every change makes it warble
SETTLE_S = 1.0  # a new tempo must last this long, so that one rushed bar changes nothing
LOOK_S = 0.05  # between looks at the tempo, where no clock is ticking
TAPS = 4  # pedals average the last two to four taps
TICKS_PER_BEAT = 24  # fixed by MIDI
MAX_LATE_S = 0.1  # ticks later than this are dropped: a burst after a stall would read as a wild tempo
SLOWEST_BPM, FASTEST_BPM = 10.0, 800.0  # outside these it is no tempo, and the last one stays


class SteadyTempo:
    """Holds one tempo until the playing has clearly left it."""

    def __init__(self) -> None:
        self.bpm: float | None = None
        self._away: tuple[bool, float] | None = None  # whether faster, and since when

    def update(self, heard: float | None, now: float) -> bool:
        """True when `bpm` has changed."""
        if heard is None or (self.bpm is not None and abs(heard / self.bpm - 1) <= CHANGE):
            self._away = None
            return False
        if self.bpm is not None:
            faster = heard > self.bpm
            if self._away is None or self._away[0] != faster:
                self._away = (faster, now)
            if now - self._away[1] < SETTLE_S:
                return False
        self.bpm, self._away = heard, None
        return True


def next_tick(due: float, bpm: float, now: float) -> float:
    """Counted from when the last tick was due and not from when it went, so the clock does not drift."""
    step = 60 / bpm / TICKS_PER_BEAT
    return due + step if now - due < MAX_LATE_S else now + step


class TempoSender:
    """One device's tempo, on its own thread."""

    def __init__(self, out: TempoOut, send: Callable[[Message | bytes], object]) -> None:
        self._out, self._send = out, send
        self._heard: float | None = None
        self._steady = SteadyTempo()
        self._owed, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"tempo {out.kind}", daemon=True)
        self._thread.start()

    def set(self, bpm: float | None) -> None:
        usable = bpm is not None and math.isfinite(bpm) and SLOWEST_BPM <= bpm <= FASTEST_BPM
        self._heard = bpm if usable else None

    def repeat(self) -> None:
        """For a device that has come back."""
        self._owed.set()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        due = time.monotonic()
        while not self._closing.is_set():
            # Not Event.wait: on Windows that is rounded to 15 ms, most of a tick.
            time.sleep(max(0.0, due - time.monotonic()))
            now = time.monotonic()
            changed = self._steady.update(self._heard, now) or self._owed.is_set()
            self._owed.clear()
            bpm = self._steady.bpm
            if bpm is not None and self._out.kind == "clock":
                self._send(CLOCK)
                due = next_tick(due, bpm, now)
                continue
            if bpm is not None and changed and self._out.message is not None:
                self._announce(self._out.message, bpm)
            due = time.monotonic() + LOOK_S

    def _announce(self, message: Message, bpm: float) -> None:
        if self._out.kind == "osc" and isinstance(message, Osc):
            self._send(replace(message, args=(*message.args, round(float(bpm), 1))))
            return
        start = time.monotonic()
        for tap in range(TAPS):
            if self._closing.wait(max(0.0, start + tap * 60 / bpm - time.monotonic())):
                return
            self._send(message)
