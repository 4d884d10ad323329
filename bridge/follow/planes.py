"""Frames to planes: the sound on a semitone grid, freed of its level and its tuning."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import BINS, FRAME_S, WINDOW, Frames

Floats = NDArray[np.float32]

LOWEST = 28  # MIDI pitch of the first semitone: a bass's low E
SEMITONES = 80
LIVE_PLANES = 8
TAKE_PLANES = 12

# The network was trained on these: a change here needs a new one.
_FALL_DB = 2.0 * FRAME_S  # per frame: the reference level follows a crescendo at once and forgets it slowly
_QUIETEST_DB = 40.0  # a lower reference level would turn hiss into sound
_FRESH_DB = 20.0  # under the patch's amp-range, fiddle~ repeats its last peaks
_TUNING_KEEP = math.exp(-FRAME_S / 5.0)  # the tuning is that of the last five seconds
_TUNING_PRIOR = 3.0  # a few frames' worth of belief in A = 440 Hz
_RECENT = 1 - math.exp(-FRAME_S / 0.12)  # about a note
_LATELY = 1 - math.exp(-FRAME_S / 0.7)  # about a chord
_GAIN = 60.0  # compression is linear below, and logarithmic above, 1/60 of the reference level


class Planes:
    """Turns each frame into (SEMITONES, LIVE_PLANES), from the past alone. `transpose` is in semitones."""

    def __init__(self, transpose: int = 0) -> None:
        self._transpose = transpose
        self._reference_db = _QUIETEST_DB
        self._phasor = 0j
        # The spectrum one and two frames ago, its recent mean, and the peaks' recent and late means.
        self._past = np.zeros((5, SEMITONES), np.float32)

    def next(self, frame: Frames) -> Floats:
        level_db = float(frame.level_db)
        self._reference_db = max(level_db, self._reference_db - _FALL_DB, _QUIETEST_DB)
        scale = _GAIN * 10 ** ((100 - self._reference_db) / 20)
        hz, amplitude = frame.peaks.T
        pitch = 69 + 12 * np.log2(np.maximum(hz, 1) / 440)
        amplitude = amplitude * (scale * (level_db > _FRESH_DB))
        weight = np.sqrt(amplitude / _GAIN) * (pitch > 52)  # lower peaks are too coarse to tune by
        self._phasor = _TUNING_KEEP * self._phasor + complex(weight @ np.exp(2j * np.pi * pitch))
        shift = self._transpose - cmath.phase(self._phasor + _TUNING_PRIOR) / (2 * math.pi)

        out = np.empty((LIVE_PLANES, SEMITONES), np.float32)
        out[0] = _spread(pitch + shift, amplitude)
        out[1] = _bands(float(frame.rate), round(shift, 1)) @ frame.spectrum * scale
        out[:2] = np.log1p(out[:2]) / 2
        out[2] = 0
        for raw, raw_db in frame.pitches.tolist():
            if 0 <= (at := round(raw + shift) - LOWEST) < SEMITONES:
                out[2, at] = min(max(1 + (raw_db - self._reference_db) / 40, 0), 1.5)
        past = self._past
        out[3:6] = 2 * (out[1] - past[:3])
        out[6:] = past[3:]
        past[1], past[0] = past[0], out[1]
        past[2] += _RECENT * (out[1] - past[2])
        past[3] += _RECENT * (out[0] - past[3])
        past[4] += _LATELY * (out[0] - past[4])
        return out.T


def live_planes(frames: Frames, transpose: int = 0) -> Floats:
    """(frames, SEMITONES, LIVE_PLANES) of a whole recording, exactly as they would come live."""
    planes = Planes(transpose)
    out = np.empty((len(frames.values), SEMITONES, LIVE_PLANES), np.float32)
    for i, values in enumerate(frames.values):
        out[i] = planes.next(Frames(values))
    return out


def take_planes(live: Floats) -> Floats:
    """(frames, SEMITONES, TAKE_PLANES): a take's live planes, and what is about to be played."""
    out = np.zeros((*live.shape[:2], TAKE_PLANES), np.float32)
    out[..., :LIVE_PLANES] = live
    spectrum = live[..., 1]
    out[:-1, :, 8] = 2 * (spectrum[1:] - spectrum[:-1])
    out[:-3, :, 9] = 2 * (spectrum[3:] - spectrum[:-3])
    rates = np.array([_RECENT, _LATELY], np.float32)
    for i in range(len(live) - 2, -1, -1):
        out[i, :, 10:] = (1 - rates) * out[i + 1, :, 10:] + rates * live[i + 1, :, :1]
    return out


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
