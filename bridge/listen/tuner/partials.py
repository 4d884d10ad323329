"""The spectrum of a short stretch of sound, and the partials that stand out of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bridge.ear.samples import SAMPLE_RATE
from bridge.listen.pitch import peak_shift

Floats = NDArray[np.float64]

RANGE_HZ = (24.0, 6000.0)
MOST_PARTIALS = 40
FAINTEST = 10 ** (-55 / 20)  # of the strongest partial
OVER_NOISE = 4.0  # times the noise floor, which few peaks of mere noise reach
HIGHEST_FLOOR = 0.03  # of the strongest partial: a low note's partials lie so close that they would pass for a floor
RUMBLE_HZ = 70.0  # below it sound counts for less and less, since rooms and hands rumble there
OLD_SHARE = 0.1  # is left of a partial that rang before the note began, for it may belong to both
_PADDING = 3  # at least; a parabola through three bins is then exact to a thousandth of a bin
_FLOOR_BINS = 24  # of the unpadded spectrum, that share one noise floor


@dataclass(frozen=True)
class Partials:
    hz: Floats
    amplitude: Floats  # of what is new, above the noise
    clearness: Floats  # the amplitude over the noise floor
    bin_hz: float  # one over the stretch's length: the scale of what can be told apart
    spectrum_hz: Floats
    power: Floats  # at each of those


def spectrum(samples: NDArray[np.float32]) -> Floats:
    size, window = _window(len(samples))
    bins = np.fft.rfft((samples - samples.mean()) * window, size)
    return np.abs(bins[: round(RANGE_HZ[1] * size / SAMPLE_RATE)]) + 1e-15


def find_partials(samples: NDArray[np.float32], before: Floats | None = None) -> Partials:
    """`before` is the spectrum of as long a stretch just before the note: other strings, hum and the room."""
    heard = spectrum(samples)
    size, _ = _window(len(samples))
    axis = np.arange(len(heard), dtype=np.float64) * (SAMPLE_RATE / size)
    bin_hz = SAMPLE_RATE / len(samples)
    counted = axis / np.hypot(axis, RUMBLE_HZ)
    if before is not None:
        counted *= np.maximum(1 - before / heard, OLD_SHARE)

    at = 1 + np.flatnonzero((heard[1:-1] > heard[:-2]) & (heard[1:-1] >= heard[2:]) & (axis[1:-1] >= RANGE_HZ[0]))
    floor = _floor(heard, round(_FLOOR_BINS * size / len(samples)), at)
    amplitude = (heard[at] - OVER_NOISE * np.minimum(floor, HIGHEST_FLOOR * heard.max())) * counted[at]
    best = np.argsort(-amplitude)[: 2 * MOST_PARTIALS]
    best = best[amplitude[best] > FAINTEST * amplitude.max(initial=0)]
    best = best[~_side_lobes(axis[at[best]] / bin_hz, heard[at[best]])][:MOST_PARTIALS]

    at = at[best]
    left, top, right = np.log(heard[at - 1]), np.log(heard[at]), np.log(heard[at + 1])
    hz = axis[at] + axis[1] * peak_shift(left, top, right)
    return Partials(hz, amplitude[best], heard[at] / floor[best], bin_hz, axis, (heard * counted) ** 2)


@lru_cache(maxsize=64)
def _window(length: int) -> tuple[int, Floats]:
    return 1 << (_PADDING * length - 1).bit_length(), np.hanning(length) * (4 / length)


def _floor(heard: Floats, width: int, at: NDArray[np.intp]) -> Floats:
    """The level that a third of the nearby bins are under."""
    groups = heard[: len(heard) // width * width].reshape(-1, width)
    levels = np.partition(groups, width // 3, axis=1)[:, width // 3]
    return np.interp(at, (np.arange(len(levels)) + 0.5) * width, levels)


def _side_lobes(bins: Floats, heights: Floats) -> NDArray[np.bool_]:
    """The peaks that are only the window's ripples beside a stronger one."""
    apart = np.maximum(np.abs(bins[:, None] - bins), 2.0)
    ripples = 2 * heights / (np.pi * apart * (apart**2 - 1))
    lobes: NDArray[np.bool_] = (heights[:, None] < ripples).any(axis=1)
    return lobes
