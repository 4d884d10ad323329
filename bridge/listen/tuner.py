"""The tuner: which note sounds, and how many cents it is off, live or in a file."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bridge.ear.audio import Progress, read_blocks
from bridge.ear.samples import SAMPLE_RATE
from bridge.errors import UserError
from bridge.listen.fundamental import find_fundamental
from bridge.listen.needle import Needle
from bridge.listen.partials import find_partials

NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
REFERENCES_HZ = (380.0, 500.0)  # every concert pitch in use, from the French baroque up

SHORTEST_S = 0.1  # a file with less cannot show a low note's period three times
WINDOW_S, HOP_S = 0.4, 0.1
MOST_WINDOWS = 300  # of a long file, spread over its loud parts
SILENT = 10 ** (-85 / 20)  # RMS of full scale
FADED = 10 ** (-30 / 20)  # of the loudest window
PERIODIC = 0.5  # a window with less holds no single note
PERIODIC_BRIEFLY = 0.8  # in a file shorter than a window, where rumble too can look like one
PITCHED_SHARE = 0.15  # of the sound that must be one note, so that a chance window of noise is not taken for it
SAME_NOTE = 0.4  # semitones


@dataclass(frozen=True)
class Reading:
    note: str  # such as "E2"; middle C is "C4"
    midi: int
    cents: float  # -50 to 50; above zero is sharp
    hz: float


class Tuner:
    """Hears mono sound at 16 kHz, in blocks of any size."""

    def __init__(self, reference_hz: float = 440.0) -> None:
        self.reference_hz = _checked(reference_hz)
        self._needle = Needle()

    def hear(self, block: ArrayLike) -> Reading | None:
        """What the tuner shows after this block: None while no note sounds."""
        hz = self._needle.hear(np.nan_to_num(np.asarray(block, np.float32), posinf=0, neginf=0))
        return None if hz is None else _reading(hz, self.reference_hz)


def tune(path: Path | str, reference_hz: float = 440.0, progress: Progress | None = None) -> Reading | None:
    """The note that sounds most in a recording, or None if it holds no note."""
    _checked(reference_hz)
    hz = steady_hz(np.concatenate(list(read_blocks(Path(path), SAMPLE_RATE, progress))))
    return None if hz is None else _reading(hz, reference_hz)


def steady_hz(samples: NDArray[np.float32]) -> float | None:
    if len(samples) < SHORTEST_S * SAMPLE_RATE:
        return None
    length = min(len(samples), round(WINDOW_S * SAMPLE_RATE))
    windows = np.lib.stride_tricks.sliding_window_view(samples, length)[:: round(HOP_S * SAMPLE_RATE)]
    taper = np.hanning(length).astype(np.float32)
    levels = np.array([np.std((window - window.mean()) * taper) for window in windows], np.float64)
    says = np.sqrt(levels) - math.sqrt(max(SILENT, FADED * levels.max()))
    loud = np.flatnonzero(says > 0)
    loud = loud[:: len(loud) // MOST_WINDOWS + 1]
    periodic = np.interp(length / SAMPLE_RATE, (SHORTEST_S, WINDOW_S), (PERIODIC_BRIEFLY, PERIODIC))
    found = [
        (12 * math.log2(pitch.hz), says[at] * min(pitch.periodicity, 1.0) ** 2, says[at])
        for at in loud
        if (pitch := find_fundamental(find_partials(windows[at]))) and pitch.periodicity >= periodic
    ]
    if not found:
        return None
    semitones, weights, shares = np.array(found).T
    if shares.sum() < PITCHED_SHARE * says[loud].sum():
        return None
    alike = np.abs(semitones[:, None] - semitones) < SAME_NOTE
    note = alike[(alike @ weights).argmax()]
    return float(2 ** (_middle(semitones[note], weights[note]) / 12))


def _middle(values: NDArray[np.float64], weights: NDArray[np.float64]) -> float:
    """The mean of the middle half, which leaves out the sharp attack and the wavering tail."""
    order = np.argsort(values)
    shares = np.diff(np.clip(np.cumsum(weights[order]) / weights.sum(), 0.25, 0.75), prepend=0.25)
    return float(values[order] @ shares / shares.sum())


def note_name(midi: int) -> str:
    return f"{NAMES[midi % 12]}{midi // 12 - 1}"


def _reading(hz: float, reference_hz: float) -> Reading:
    exact = 69 + 12 * math.log2(hz / reference_hz)
    midi = round(exact)
    return Reading(note_name(midi), midi, 100 * (exact - midi), hz)


def _checked(reference_hz: float) -> float:
    low, high = REFERENCES_HZ
    if not low <= reference_hz <= high:
        raise UserError(f"The reference is the pitch of A4, from {low:g} to {high:g} Hz. It is usually 440.")
    return reference_hz
