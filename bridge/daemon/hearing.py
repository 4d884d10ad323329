"""Feeds the engine from whichever input is alive: Pd's frames, bare notes or a keyboard. Wall time is passed in."""

from __future__ import annotations

import math
from typing import Any

from bridge.daemon.clock import FrameClock
from bridge.daemon.silence import Silence
from bridge.daemon.throttle import FRAMES_PER_S, Allowance
from bridge.ear.frame import FRAME_S, Frames
from bridge.ear.notes import NoteEar
from bridge.show.engine import Engine
from bridge.show.events import Event, InputChanged, Source, Warned

USUAL_RATES = (44100, 48000)
QUIET_S = 0.5  # with no frame for this long, frames are no longer arriving
DEAD_S = 1.5  # and after this long, the user is warned
MID_SONG = 0.75  # of its last section; after that, silence is the song's end
MOST_BRIDGED = 43  # lost frames that the follower counts its way through, each at the cost of a frame
IDLE_TICK_S = 0.01  # how finely delays are kept while nothing is heard
_SUSTAIN, _ALL_SOUND_OFF, _ALL_NOTES_OFF = 64, 120, 123
_DRUM_CHANNEL = 9  # as mido counts: a keyboard's own rhythm box is not the player


class Hearing:
    def __init__(self, engine: Engine, wall_s: float) -> None:
        self.frames = 0
        self._engine = engine
        self._clock = FrameClock()
        self._notes = NoteEar()
        self._source: Source = "none"
        self._last_s = wall_s  # of the last frame, or the last tick while there is no input
        self._frame_s = -math.inf  # when Pd's last frame came, heard or not
        self._rate_told = False
        self._allowance = Allowance(FRAMES_PER_S)
        self._silence = Silence()
        self._idle_ticks: int | None = None  # since Pd's frames stopped; in ticks, which a stall does not add to

    @property
    def due_s(self) -> float:
        """When `tick` next has something to do."""
        return self._last_s + {"pd": QUIET_S, "none": IDLE_TICK_S}.get(self._source, FRAME_S)

    def start(self) -> list[Event]:
        return self._switch("keyboard") if self._engine.setlist.input.midi is not None else []

    def frame(self, frame: Frames, wall_s: float) -> list[Event] | None:
        """None if it is over the limit on frames."""
        if self._source == "keyboard":
            return []
        rate, self._frame_s = float(frame.rate), wall_s
        time_s = self._clock.frame(float(frame.count), rate, wall_s)
        if time_s is None:  # frames made from its notes would hide from the clock that these are stale
            return self._switch("none") if self._source == "notes" else []
        if not self._allowance.take(wall_s, min(max((time_s - self._engine.time_s) / FRAME_S, 1), MOST_BRIDGED)):
            return None
        self._last_s, self._idle_ticks = wall_s, None
        mid_song = self._is_mid_song()
        events = self._switch("pd") + self._hear(frame, time_s)
        if warning := self._silence.hear(float(frame.level_db), time_s, mid_song):
            events.append(Warned(time_s, warning))
        if rate not in USUAL_RATES and not self._rate_told:
            self._rate_told = True
            advice = "which makes following worse. Set it to 44100 or 48000 Hz in Pd's audio settings."
            events.append(Warned(time_s, f"Pd runs at {rate:g} Hz, {advice}"))
        return events

    def bare_note(self, pitch: float, wall_s: float) -> list[Event]:
        """The full patch sends notes too, but its frames say more."""
        if self._source == "pd" or wall_s - self._frame_s < QUIET_S:
            return []
        events: list[Event] = []
        if self._source == "none":
            self._notes, self._last_s = NoteEar(), wall_s
            events = self._switch("notes")
        self._notes.bare_note(pitch)
        return events

    def keyboard(self, message: Any) -> None:
        if getattr(message, "channel", _DRUM_CHANNEL) == _DRUM_CHANNEL:
            return
        if message.type == "note_on":
            self._notes.note_on(message.note, message.velocity)
        elif message.type == "note_off":
            self._notes.note_off(message.note)
        elif message.type == "control_change" and message.control == _SUSTAIN:
            self._notes.sustain(message.value >= 64)
        elif message.type == "control_change" and message.control in (_ALL_SOUND_OFF, _ALL_NOTES_OFF):
            self._notes = NoteEar()

    def tick(self, wall_s: float) -> list[Event]:
        if wall_s < self.due_s:
            return []
        elapsed_s = wall_s - self._last_s
        if self._source in ("pd", "none"):
            self._last_s = wall_s
            return self._idle() + self._engine.wait(elapsed_s)
        # A short delay is made up frame by frame. After a long one, the follower is told of a gap.
        frames = 1 if elapsed_s < QUIET_S else int(elapsed_s / FRAME_S)
        self._last_s += frames * FRAME_S
        return self._hear(self._notes.frame(), self._clock.tick(wall_s, frames))

    def _idle(self) -> list[Event]:
        if self._source == "pd":
            self._idle_ticks = 0
            return self._switch("none")
        if self._idle_ticks is None:
            return []
        self._idle_ticks += 1
        if QUIET_S + self._idle_ticks * IDLE_TICK_S < DEAD_S:
            return []
        self._idle_ticks = None
        return [Warned(self._engine.time_s, "Nothing is arriving from Pd, and the stage holds.")]

    def _is_mid_song(self) -> bool:
        song, section = self._engine.place or (0, None)
        if section is None or self._engine.paused:
            return False
        return section < len(self._engine.setlist.songs[song].sections) - 1 or self._engine.belief.progress < MID_SONG

    def _hear(self, frame: Frames, time_s: float) -> list[Event]:
        self.frames += 1
        return self._engine.hear(frame, time_s)

    def _switch(self, source: Source) -> list[Event]:
        if source == self._source:
            return []
        self._source = source
        return [InputChanged(self._engine.time_s, source)]
