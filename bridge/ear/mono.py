"""Mixes a recording's channels into one, looking only at what has sounded so far."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

STEP = 64  # samples that share one set of weights: the mix looks no more than 1.5 ms ahead
DEAD_DB = (-40.0, -30.0)  # against the loudest channel: left out below the first, fully in above the second
INVERTED = (-0.7, -0.3)  # correlation with the others: turned over below the first, as it is above the second
_TINY = 1e-30


class Downmix:
    """The mean of the channels, but a dead one does not halve the level, nor a miswired one cancel the rest."""

    def __init__(self) -> None:
        self._sums: dict[str, NDArray[np.float64]] = {}

    def mix(self, block: NDArray[np.float32]) -> NDArray[np.float32]:
        """(samples, channels) to (samples,). Every block but the last is a whole number of STEPs."""
        samples, channels = block.shape
        if channels == 1:
            return block[:, 0]
        steps = np.pad(block.T, ((0, 0), (0, -samples % STEP))).reshape(channels, -1, STEP).astype(np.float64)
        energy = np.stack([self._so_far(f"energy {c}", steps[c], steps[c]) for c in range(channels)])
        below_db = 10 * np.log10((energy + _TINY) / (energy.max(axis=0) + _TINY))
        weights = np.interp(below_db, DEAD_DB, (0.0, 1.0))
        total = steps[0] * weights[0, :, None]
        for c in range(1, channels):
            scale = np.sqrt(self._so_far(f"before {c}", total, total) * energy[c]) + _TINY
            weights[c] *= np.interp(self._so_far(f"shared {c}", total, steps[c]) / scale, INVERTED, (-1.0, 1.0))
            total += steps[c] * weights[c, :, None]
        total /= np.maximum(np.abs(weights).sum(axis=0), 1.0)[:, None]
        mono: NDArray[np.float32] = total.reshape(-1)[:samples].astype(np.float32)
        return mono

    def _so_far(self, name: str, a: NDArray[np.float64], b: NDArray[np.float64]) -> NDArray[np.float64]:
        """The sum of a * b from the start of the recording to the end of each step."""
        sums: NDArray[np.float64] = np.cumsum(np.einsum("ij,ij->i", a, b)) + self._sums.get(name, 0.0)
        self._sums[name] = sums[-1]
        return sums
