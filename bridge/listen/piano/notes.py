"""The quick half of a transcription: from an analysis to notes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.listen.piano.analysis import AMPLITUDE, LEVEL, ONSET, SOUNDING, STEPS, Analysis
from bridge.listen.piano.network import LEVEL_MIDDLE_DB, LEVEL_UNIT_DB
from bridge.listen.piano.spectra import FRAME_S, KEYS, LOWEST_KEY
from bridge.listen.piano.velocity import velocities

SENSITIVITY = 0.5
THRESHOLD = 0.3  # log odds of an onset at that sensitivity; best on a piano that the network was not trained on
THRESHOLD_RANGE = 6.0  # log odds, from sensitivity 0 to 1
APART = 2  # frames on either side that an onset must top: no key repeats within 60 ms
SHORTEST = 3  # frames that a note lasts at least
DAMPED = -0.4  # log odds of sounding, under which a note has ended...
DAMPED_FRAMES = 3  # ...if it stays there so long, which the beating of its strings does not
EDGE_S = 0.04  # a recording that is cut off in a note ends in a click, and one with a hum begins with an onset
HUM_FRAMES = slice(8, 60)  # the first second, once the longest window is full
HUM_STEPS = 2  # of amplitude (1.4 dB): a string fades or beats by more in that time


@dataclass(frozen=True)
class Note:
    """It lasts as long as it sounds, whether the key or the pedal holds it."""

    midi: int  # 60 is middle C
    start_s: float
    end_s: float
    velocity: int  # 1 to 127


def check_sensitivity(sensitivity: float) -> None:
    if not 0 <= sensitivity <= 1:
        raise ValueError(f"sensitivity is from 0 (only sure notes) to 1 (faint ones too), not {sensitivity}.")


def find_notes(analysis: Analysis, sensitivity: float = SENSITIVITY) -> list[Note]:
    """In order of time. A higher sensitivity only ever adds onsets."""
    threshold = THRESHOLD - (sensitivity - SENSITIVITY) * THRESHOLD_RANGE
    heard = sorted(note for key in range(KEYS) for note in _notes_of(analysis, key, threshold))
    if not heard:
        return []
    starts_s, keys, _, levels_db = (np.array(column) for column in zip(*heard, strict=True))
    struck = zip(heard, velocities(starts_s, keys, levels_db), strict=True)
    return [Note(LOWEST_KEY + key, start_s, end_s, velocity) for (start_s, key, end_s, _), velocity in struck]


def _notes_of(analysis: Analysis, key: int, threshold: float) -> Iterator[tuple[float, int, float, float]]:
    """Each note's start, key, end and level in dB."""
    onset, sounding, level = (analysis.keys[part, :, key] / STEPS for part in (ONSET, SOUNDING, LEVEL))
    blows = [(peak, *_blow(onset, level, peak)) for peak in _peaks(onset, threshold)]
    first_s = EDGE_S if _hums(analysis.keys[AMPLITUDE, :, key]) else 0
    blows = [blow for blow in blows if first_s <= blow[1] < analysis.length_s - EDGE_S]
    if not blows:
        return
    quiet = np.concatenate([sounding < DAMPED, np.ones(SHORTEST + DAMPED_FRAMES, bool)])
    ends = np.flatnonzero(np.convolve(quiet, np.ones(DAMPED_FRAMES), "valid") == DAMPED_FRAMES)
    limits_s = [start_s for _, start_s, _ in blows[1:]] + [analysis.length_s]
    for (peak, start_s, level_db), limit_s in zip(blows, limits_s, strict=True):
        end_s = float(ends[np.searchsorted(ends, peak + SHORTEST)]) * FRAME_S
        yield round(start_s, 3), key, round(min(end_s, limit_s), 3), level_db


def _hums(amplitudes: NDArray[np.int8]) -> bool:
    return len(amplitudes) >= HUM_FRAMES.stop and int(np.ptp(amplitudes[HUM_FRAMES])) <= HUM_STEPS


def _peaks(odds: NDArray[np.float64], threshold: float) -> list[int]:
    padded, tops = np.pad(odds, APART, constant_values=-np.inf), odds > threshold
    for away in range(1, APART + 1):
        tops &= (odds > padded[APART - away :][: len(odds)]) & (odds >= padded[APART + away :][: len(odds)])
    return [int(frame) for frame in np.flatnonzero(tops)]


def _blow(onset: NDArray[np.float64], level: NDArray[np.float64], peak: int) -> tuple[float, float]:
    """Its time, which lies between frames, and its level in dB."""
    near = np.arange(max(peak - 1, 0), min(peak + 2, len(onset)))
    shares = 1 / (1 + np.exp(-onset[near]))
    shares /= shares.sum()
    return float(shares @ near) * FRAME_S, LEVEL_MIDDLE_DB + LEVEL_UNIT_DB * float(shares @ level[near])
