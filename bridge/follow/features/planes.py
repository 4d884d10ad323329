"""Frames to planes: the sound on a semitone grid, without the room's floor, its level and its tuning."""

from __future__ import annotations

import cmath
import math
from collections import deque
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import BINS, FRAME_S, WINDOW, Frames
from bridge.follow.arrays import Floats
from bridge.follow.features.noise_floor import NoiseFloor

LOWEST = 28  # MIDI pitch of the first semitone: a bass's low E
SEMITONES = 80
PLANES = 8
PEAKS, SPECTRUM, RISE = 0, 1, 4  # the planes that others read

# The networks were trained on these: a change here needs new weights.
_DC_BINS = 2  # hold a DC offset, and no note
_DC_LEAK = np.array([1, 0.652, 0.187, 0.048, 0.0172, 0.008, 0.0043, 0.0026], np.float32)  # through the patch's window
_OVER_FLOOR = 1.6  # times the floor is taken out of each bin
_FALL = 10 ** (-4.0 * FRAME_S / 20)  # of the reference level in a frame: 4 dB a second
_SUSTAIN_FRAMES = 15  # the reference follows their median, so a pop or a knock does not move it
_HEADROOM = 3.0  # a frame counts as at most this much over the reference
_QUIETEST = 2e-5  # reference level, in units of full scale
_FRESH_DB = 20.0  # under the patch's amp-range, fiddle~ repeats its last peaks
_TUNING_KEEP = math.exp(-FRAME_S / 5.0)  # the tuning is that of the last five seconds
_TUNING_PRIOR = 3.0  # a few frames' worth of belief in A = 440 Hz
_RECENT = 1 - math.exp(-FRAME_S / 0.12)  # about a note
_LATELY = 1 - math.exp(-FRAME_S / 0.7)  # about a chord
_GAIN = 80.0  # compression is linear below, and logarithmic above, 1/80 of the reference level


class Planes:
    """Turns each frame into (SEMITONES, PLANES), from the past alone. `transpose` is in semitones."""

    def __init__(self, transpose: int = 0) -> None:
        self._transpose = transpose
        self._floor = NoiseFloor()
        self._levels = deque([0.0] * _SUSTAIN_FRAMES, _SUSTAIN_FRAMES)
        self._sustained = _QUIETEST
        self._phasor = 0j
        # The spectrum one and two frames ago, its recent mean, and the peaks' recent and late means.
        self._past = np.zeros((5, SEMITONES), np.float32)
        self._level = 0.0

    def of(self, frames: Frames) -> tuple[Floats, Floats]:
        """The next frames' planes, and their levels above the floor, in units of full scale."""
        count = len(frames.values)
        planes, levels = np.empty((count, SEMITONES, PLANES), np.float32), np.empty(count, np.float32)
        for i, values in enumerate(frames.values):
            planes[i], levels[i] = self._next(Frames(values)), self._level
        return planes, levels

    def _next(self, frame: Frames) -> Floats:
        rate, raw = float(frame.rate), frame.spectrum.copy()
        if raw[0] > 1.4 * raw[1]:
            raw[: len(_DC_LEAK)] = np.maximum(raw[: len(_DC_LEAK)] - raw[0] * _DC_LEAK, 0)
        raw[:_DC_BINS] = 0
        floor = self._floor.hear(raw)
        spectrum = np.maximum(raw - _OVER_FLOOR * floor, 0)
        self._level = math.sqrt(spectrum @ spectrum)
        reference = self._reference(math.sqrt(floor @ floor))
        scale = _GAIN / reference

        hz, amplitude = frame.peaks.T
        pitch = 69 + 12 * np.log2(np.maximum(hz, 1) / 440)
        kept = (spectrum / (raw + 1e-12)).take((hz * (WINDOW / rate) + 0.5).astype(np.intp), mode="clip")
        amplitude = amplitude * kept * (scale * (float(frame.level_db) > _FRESH_DB))
        weight = np.sqrt(amplitude / _GAIN) * (pitch > 52)  # lower peaks are too coarse to tune by
        self._phasor = _TUNING_KEEP * self._phasor + complex(weight @ np.exp(2j * np.pi * pitch))
        shift = self._transpose - cmath.phase(self._phasor + _TUNING_PRIOR) / (2 * math.pi)

        out = np.empty((PLANES, SEMITONES), np.float32)
        out[0] = _spread(pitch + shift, amplitude)
        out[1] = _bands(rate, round(shift, 1)) @ spectrum * scale
        out[:2] = np.log1p(out[:2]) / 2
        out[2] = 0
        for found, _ in frame.pitches.tolist():
            if 0 <= (at := round(found + shift) - LOWEST) < SEMITONES:
                out[2, at] = min(3 * self._level / reference, 1)
        past = self._past
        out[3:6] = 2 * (out[1] - past[:3])
        out[6:] = past[3:]
        past[1], past[0] = past[0], out[1]
        past[2] += _RECENT * (out[1] - past[2])
        past[3] += _RECENT * (out[0] - past[3])
        past[4] += _LATELY * (out[0] - past[4])
        past += 1e-12  # the processor is very slow on denormal numbers
        return out.T

    def _reference(self, floor_level: float) -> float:
        self._levels.append(self._level)
        self._sustained = max(sorted(self._levels)[_SUSTAIN_FRAMES // 2], self._sustained * _FALL, _QUIETEST)
        return max(self._sustained, self._level / _HEADROOM, floor_level * _HEADROOM)


def _spread(pitch: Floats, amplitude: Floats) -> NDArray[np.float64]:
    """Shares each peak between the two nearest semitones."""
    at = np.minimum(np.maximum(pitch - (LOWEST - 1), 0), SEMITONES + 1)
    below = at.astype(np.intp)
    upper = amplitude * (at - below)
    size = SEMITONES + 3
    shares = np.bincount(below, amplitude - upper, size) + np.bincount(below + 1, upper, size)
    return np.asarray(shares[1 : SEMITONES + 1], np.float64)


@lru_cache(maxsize=64)
def _bands(rate: float, shift: float) -> Floats:
    """(SEMITONES, BINS): triangles one semitone wide, or one bin where that is wider."""
    centre = 440 * 2 ** ((LOWEST + np.arange(SEMITONES) - shift - 69) / 12) * WINDOW / rate
    width = np.maximum(centre * (2 ** (1 / 12) - 1), 1)
    weights = np.maximum(1 - np.abs(np.arange(BINS) - centre[:, None]) / width[:, None], 0)
    return np.asarray(weights / np.sqrt(width)[:, None], np.float32)
