"""MIDI pedals: one press is one change."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal

from bridge.devices.health import Notify
from bridge.devices.midi import CONTROL, NOTE_OFF, NOTE_ON, PROGRAM
from bridge.devices.midi_input import MidiInput
from bridge.setlist.model import Pedal

Change = Literal["toggle", "pause", "resume"]

DOWN, FULL = 64, 127  # control values: MIDI's line between up and down, and the end of the travel
CLEARLY_UP = 48  # a half-damper pedal that rests near the line wavers across it, but not this far
BOUNCE_S = 0.05  # contacts chatter for a few ms; no foot lifts and presses again this fast
WAVER_S = 0.25  # a value that stays just under the line for this long is a lifted foot after all
LATCHED_S = 1.5  # a tap is over by now: a later "up" is a latching switch's second press, or the end of a hold


class PedalDecoder:
    """Turns one pedal's MIDI bytes into changes. Pure: time comes with the message."""

    def __init__(self, pedal: Pedal) -> None:
        self._pedal = pedal
        self._value: int | None = None  # the last one, after `invert`
        self._moved_s = -math.inf  # when it last crossed the line, or repeated a press
        self._changed_s = -math.inf  # when it last made a change
        self._lifted = True  # clearly up since the last press

    def feed(self, data: bytes, time_s: float) -> Change | None:
        value = self._value_in(data)
        if value is None:
            return None
        last, self._value = self._value, value
        down, was_down = value >= DOWN, last is not None and last >= DOWN
        # Many controllers send only the press. A sustain pedal may repeat itself under a resting foot.
        again = value == last == FULL and self._pedal.kind not in ("sustain", "latching")
        still_s = time_s - self._moved_s
        change = None
        if down != was_down or again or (last is None and self._pedal.kind == "latching"):
            self._moved_s = time_s
            change = self._on_move(down, again, still_s, time_s - self._changed_s)
        if change is not None:
            self._changed_s = time_s
        self._lifted = not down and (self._lifted or value < CLEARLY_UP)
        return change

    def _on_move(self, down: bool, again: bool, still_s: float, since_change_s: float) -> Change | None:
        if self._pedal.kind == "latching":
            return None if since_change_s < BOUNCE_S else "pause" if down else "resume"
        if down:
            return "toggle" if still_s >= (BOUNCE_S if self._lifted or again else WAVER_S) else None
        # Only ever "resume": a slow foot on the press that resumes must not pause again as it lifts.
        return "resume" if self._pedal.kind == "switch" and still_s >= LATCHED_S else None

    def _value_in(self, data: bytes) -> int | None:
        """Every kind as a control value, or None for a message that is not this pedal's."""
        pedal = self._pedal
        if len(data) < 2 or pedal.channel not in (None, (data[0] & 0x0F) + 1) or pedal.number not in (None, data[1]):
            return None
        status = data[0] & 0xF0
        if pedal.kind == "program":
            return FULL if status == PROGRAM else None
        if len(data) < 3:
            return None
        if pedal.kind == "note":
            if status not in (NOTE_ON, NOTE_OFF):
                return None
            value = FULL if status == NOTE_ON and data[2] > 0 else 0
        elif status == CONTROL:
            value = data[2]
        else:
            return None
        return FULL - value if pedal.invert else value


class PedalInput:
    """Calls `on_change` from the MIDI thread. Losing the pedal is told to `notify`, and changes nothing."""

    def __init__(self, pedal: Pedal, on_change: Callable[[Change], None], notify: Notify | None = None) -> None:
        if pedal.midi is None:
            raise ValueError("A page turner is a keyboard: it has no MIDI port.")
        self._pedal, self._on_change, self._notify = pedal, on_change, notify
        self._decoder = PedalDecoder(pedal)
        self._input = MidiInput(pedal.midi, pedal.where, self._hear, self._report)

    def open(self, strict: bool = True) -> None:
        """Raises UserError if the port is missing or ambiguous. With `strict` False, it notifies and waits for it."""
        self._input.open(strict)

    def close(self) -> None:
        self._input.close()

    def _hear(self, data: bytes, time_s: float) -> None:
        change = self._decoder.feed(data, time_s)
        if change is not None:
            self._on_change(change)

    def _report(self, ok: bool, text: str) -> None:
        self._decoder = PedalDecoder(self._pedal)  # it may have been unplugged with the foot down
        if self._notify is not None:
            self._notify("pedal", ok, text)
