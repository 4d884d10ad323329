"""Frames made from notes, for a MIDI keyboard, a MIDI take, or a patch that sends only pitches.

The frames describe a plain decaying tone per note, so the follower needs only one kind of input.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import BINS, FRAME_S, PEAKS, PITCHES, RATE, VALUES, WINDOW, Frames
from bridge.errors import Problem, UserError, Where

_PARTIALS = np.arange(1, 9)
_TIMBRE = _PARTIALS**-1.2
_RING = 10 ** (-8 * FRAME_S / 20)  # a held note loses 8 dB a second, like a guitar string
_DAMP = 10 ** (-150 * FRAME_S / 20)  # a released one is gone in a quarter of a second
_INAUDIBLE = 1e-4
_LOUDEST = 0.15  # amplitude at full velocity, so that a chord stays under full scale
_BARE_VELOCITY = 90
_BARE_FRAMES = round(1.5 / FRAME_S)  # a bare pitch has no note-off, so it ends by itself
_LOBE_BINS = 0.9  # width of one partial in the patch's spectrum
_TAIL_S = 2.0  # after a MIDI file's last event
_LONGEST_S = 3 * 3600
_DRUM_CHANNEL = 9


@dataclass
class _Voice:
    amplitude: float
    held: bool = True
    frames_left: float = np.inf


class NoteEar:
    """Tell it the notes as they come, and ask for a frame every FRAME_S."""

    def __init__(self) -> None:
        self._voices: dict[float, _Voice] = {}
        self._sustain = False
        self._count = 0

    def note_on(self, pitch: float, velocity: int) -> None:
        if velocity == 0:
            self.note_off(pitch)
        elif 0 < pitch <= 127:
            self._voices[round(pitch, 1)] = _Voice(_LOUDEST * (velocity / 127) ** 1.5)

    def note_off(self, pitch: float) -> None:
        if voice := self._voices.get(round(pitch, 1)):
            voice.held = False

    def sustain(self, down: bool) -> None:
        self._sustain = down

    def bare_note(self, pitch: float) -> None:
        """A pitch with no velocity and no end: it replaces the one before."""
        if not 0 < pitch <= 127:
            return
        for voice in self._voices.values():
            voice.held = False
        self.note_on(pitch, _BARE_VELOCITY)
        self._voices[round(pitch, 1)].frames_left = _BARE_FRAMES

    def frame(self) -> Frames:
        self._count += 1
        frame = Frames(np.zeros(VALUES, np.float32))
        frame.count[...], frame.rate[...] = self._count, RATE
        if self._voices:
            self._sound(frame)
        for pitch, voice in list(self._voices.items()):
            voice.frames_left -= 1
            voice.amplitude *= _RING if (voice.held or self._sustain) and voice.frames_left > 0 else _DAMP
            if voice.amplitude < _INAUDIBLE:
                del self._voices[pitch]
        return frame

    def _sound(self, frame: Frames) -> None:
        pitches = np.array(list(self._voices), float)
        loudness = np.array([voice.amplitude for voice in self._voices.values()])
        hz = np.outer(440 * 2 ** ((pitches - 69) / 12), _PARTIALS).ravel()
        amplitude = np.outer(loudness, _TIMBRE).ravel()
        frame.level_db[...] = 100 + 10 * np.log10(np.sum(amplitude**2) / 2)
        loudest = np.argsort(-loudness)[:PITCHES]
        frame.pitches[: len(loudest)] = np.stack([pitches[loudest], 100 + 20 * np.log10(loudness[loudest])], axis=1)
        kept = np.argsort(-amplitude)[:PEAKS]
        frame.peaks[: len(kept)] = np.stack([hz[kept], amplitude[kept]], axis=1)
        distance = (np.arange(BINS) - hz[kept, None] * WINDOW / RATE) / _LOBE_BINS
        frame.spectrum[:] = np.sqrt(amplitude[kept] ** 2 @ np.exp(-np.minimum(distance**2, 50)))


def is_midi(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"MThd"
    except OSError:
        return False  # the audio loader says why


def analyse_midi(path: Path) -> Frames:
    """The frames of a MIDI file's notes, without its drums."""
    return Frames(np.stack(list(midi_frames(read_midi(path)))))


def read_midi(path: Path) -> list[Any]:
    """mido's messages, each with the seconds since the one before."""
    import mido

    try:
        messages = list(mido.MidiFile(path, clip=True))
    except Exception as error:  # mido raises many kinds of error on a damaged file
        message = "this MIDI file is damaged or of an unusual type. Export it again as type 0 or 1."
        raise UserError(Problem(message, Where(path))) from error
    if sum(message.time for message in messages) > _LONGEST_S:
        raise UserError(Problem("this MIDI file lasts over three hours. Export just the song.", Where(path)))
    return messages


def midi_frames(messages: list[Any]) -> Iterator[NDArray[np.float32]]:
    """The values of one frame after another."""
    ear, now_s, count = NoteEar(), 0.0, 0
    for event in messages:
        now_s += event.time
        # Half a hop late, as a real attack takes that long to show in the patch's window.
        while (count + 0.5) * FRAME_S < now_s:
            count += 1
            yield ear.frame().values
        if getattr(event, "channel", _DRUM_CHANNEL) == _DRUM_CHANNEL:
            continue
        if event.type == "note_on":
            ear.note_on(event.note, event.velocity)
        elif event.type == "note_off":
            ear.note_off(event.note)
        elif event.type == "control_change" and event.control == 64:
            ear.sustain(event.value >= 64)
    for _ in range(round(_TAIL_S / FRAME_S)):
        yield ear.frame().values
