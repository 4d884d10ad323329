"""The tuner: which note sounds, and how many cents it is off, live or in a file. See docs/tuner.md."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from bridge.ear.audio import Progress, read_blocks
from bridge.ear.samples import SAMPLE_RATE, mono_block
from bridge.listen.pitch import A4_HZ, midi_of, note_name
from bridge.listen.tuner.needle import Needle
from bridge.listen.tuner.steady import steady_hz

REFERENCES_HZ = (380.0, 500.0)  # every concert pitch in use, from the French baroque up
STAYS_CENTS = 53.0  # live, a name is kept so far, or it would flicker halfway between two notes


@dataclass(frozen=True)
class Reading:
    note: str  # such as "E2"; middle C is "C4"
    midi: int
    cents: float  # -50 to 50, and live a little further; above zero is sharp
    hz: float


class Tuner:
    """Hears mono sound at 16 kHz, in blocks of any size."""

    def __init__(self, *, reference_hz: float = A4_HZ) -> None:
        self._reference_hz = _checked(reference_hz)
        self._needle = Needle()
        self._midi: int | None = None

    def hear(self, block: ArrayLike) -> Reading | None:
        """What the tuner shows after this block: None while no note sounds."""
        hz = self._needle.hear(mono_block(block))
        reading = None if hz is None else _reading(hz, self._reference_hz, self._midi)
        self._midi = None if reading is None else reading.midi
        return reading


def tune(path: str | PathLike[str], *, reference_hz: float = A4_HZ, progress: Progress | None = None) -> Reading | None:
    """The note that sounds most in a recording, or None if it holds no note."""
    _checked(reference_hz)
    hz = steady_hz(read_blocks(Path(path), SAMPLE_RATE, progress))
    return None if hz is None else _reading(hz, reference_hz)


def _reading(hz: float, reference_hz: float, shown: int | None = None) -> Reading:
    exact = float(midi_of(hz, reference_hz))
    midi = shown if shown is not None and 100 * abs(exact - shown) <= STAYS_CENTS else round(exact)
    return Reading(note_name(midi), midi, 100 * (exact - midi), hz)


def _checked(reference_hz: float) -> float:
    low, high = REFERENCES_HZ
    if not low <= reference_hz <= high:
        raise ValueError(f"reference_hz is the pitch of A4, from {low:g} to {high:g} Hz, not {reference_hz}.")
    return reference_hz
