"""The one pitch of a recording: the note that most of its loud moments agree on."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from bridge.ear.samples import SAMPLE_RATE
from bridge.listen.tuner.fundamental import find_fundamental
from bridge.listen.tuner.partials import Floats, find_partials
from bridge.listen.windows import Windows

SHORTEST_S = 0.1  # a file with less cannot show a low note's period three times
WINDOW_S, HOP_S = 0.4, 0.1  # a window parts the partials of a piano's lowest note
MOST_WINDOWS = 300  # the loudest, so that time and memory are the same for a long file
SILENT = 10 ** (-85 / 20)  # RMS of full scale
FADED = 10 ** (-30 / 20)  # of the loudest window
PERIODIC = 0.5  # a window with less holds no single note
PERIODIC_BRIEFLY = 0.8  # in a file shorter than a window, where rumble too can look like one
PITCHED_SHARE = 0.15  # of the sound that must have a pitch, so that a chance window of noise is not taken for a note
SURE_WINDOWS = 6  # so many that agree are no chance, however much noise lies around them
SAME_NOTE = 0.4  # semitones

_Window = tuple[float, int, NDArray[np.float32]]  # its RMS, its number and its samples


def steady_hz(blocks: Iterable[NDArray[np.float32]]) -> float | None:
    """Of mono blocks at SAMPLE_RATE. None if they hold no note."""
    windows = _loudest_windows(blocks)
    faintest = max(SILENT, FADED * max((level for level, _, _ in windows), default=0))
    found, heard = [], 0.0
    for level, _, window in windows:
        if level <= faintest:
            continue
        pitch = find_fundamental(find_partials(window))
        if pitch and pitch.is_hum(level):
            continue
        say = math.sqrt(level) - math.sqrt(faintest)  # fades to nothing, so that no window tips the answer
        heard += say
        periodic = np.interp(len(window) / SAMPLE_RATE, (SHORTEST_S, WINDOW_S), (PERIODIC_BRIEFLY, PERIODIC))
        if pitch and pitch.periodicity >= periodic:
            found.append((12 * math.log2(pitch.hz), say * min(pitch.periodicity, 1.0) ** 2, say))
    if not found:
        return None
    semitones, weights, says = np.array(found).T
    alike = np.abs(semitones[:, None] - semitones) < SAME_NOTE
    note = alike[(alike @ weights).argmax()]
    if says.sum() < PITCHED_SHARE * heard and note.sum() < SURE_WINDOWS:
        return None
    return float(2 ** (_middle(semitones[note], weights[note]) / 12))


def _loudest_windows(blocks: Iterable[NDArray[np.float32]]) -> list[_Window]:
    length, hop = round(WINDOW_S * SAMPLE_RATE), round(HOP_S * SAMPLE_RATE)
    loudest: list[_Window] = []
    windows, taper = Windows(length, hop), _taper(length)
    for number, window in enumerate(chain.from_iterable(map(windows.add, blocks))):
        keep = heapq.heappush if len(loudest) < MOST_WINDOWS else heapq.heappushpop
        keep(loudest, (_level(window, taper), number, window.copy()))
    waiting = windows.waiting
    if not loudest and len(waiting) >= SHORTEST_S * SAMPLE_RATE:
        return [(_level(waiting, _taper(len(waiting))), 0, waiting)]
    return loudest


def _taper(length: int) -> NDArray[np.float32]:
    """Weights that sum to 1, and count a window's middle most, as its spectrum does."""
    weights = np.hanning(length) ** 2
    taper: NDArray[np.float32] = (weights / weights.sum()).astype(np.float32)
    return taper


def _level(window: NDArray[np.float32], taper: NDArray[np.float32]) -> float:
    return math.sqrt(np.square(window - window.mean()) @ taper)


def _middle(values: Floats, weights: Floats) -> float:
    """The mean of the middle half, which leaves out the sharp attack and the wavering tail."""
    order = np.argsort(values)
    shares = np.diff(np.clip(np.cumsum(weights[order]) / weights.sum(), 0.25, 0.75), prepend=0.25)
    return float(values[order] @ shares / shares.sum())
