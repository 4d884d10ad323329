"""The tuner: which note sounds, and how many cents it is off, live or in a file."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from bridge.ear.audio import Progress, read_blocks
from bridge.ear.samples import SAMPLE_RATE, mono_block
from bridge.errors import UserError
from bridge.listen.needle import Needle
from bridge.listen.steady import steady_hz

NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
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

    def __init__(self, reference_hz: float = 440.0) -> None:
        self.reference_hz = check_reference(reference_hz)
        self._needle = Needle()
        self._midi: int | None = None

    def hear(self, block: ArrayLike) -> Reading | None:
        """What the tuner shows after this block: None while no note sounds."""
        hz = self._needle.hear(mono_block(block))
        reading = None if hz is None else _reading(hz, self.reference_hz, self._midi)
        self._midi = None if reading is None else reading.midi
        return reading


def tune(path: Path | str, reference_hz: float = 440.0, progress: Progress | None = None) -> Reading | None:
    """The note that sounds most in a recording, or None if it holds no note."""
    check_reference(reference_hz)
    hz = steady_hz(read_blocks(Path(path), SAMPLE_RATE, progress))
    return None if hz is None else _reading(hz, reference_hz)


def note_name(midi: int) -> str:
    return f"{NAMES[midi % 12]}{midi // 12 - 1}"


def _reading(hz: float, reference_hz: float, shown: int | None = None) -> Reading:
    exact = 69 + 12 * math.log2(hz / reference_hz)
    midi = shown if shown is not None and 100 * abs(exact - shown) <= STAYS_CENTS else round(exact)
    return Reading(note_name(midi), midi, 100 * (exact - midi), hz)


def check_reference(reference_hz: float) -> float:
    low, high = REFERENCES_HZ
    if not low <= reference_hz <= high:
        raise UserError(f"The reference is the pitch of A4, from {low:g} to {high:g} Hz. It is usually 440.")
    return reference_hz
