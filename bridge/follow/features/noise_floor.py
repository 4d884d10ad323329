"""The room's own floor: the buzz, hum and hiss that are there whatever is played."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import BINS, FRAME_S
from bridge.follow.arrays import Floats

_SMOOTHING = FRAME_S / 0.15  # evens out hiss, so that its minimum is near its mean
_BLOCK_FRAMES = round(0.7 / FRAME_S)
_BLOCKS = 14  # about ten seconds: longer than a chord is held
_STEADY = 0.1  # the most by which two blocks of buzz or hiss differ in level, and three times that in shape


class NoiseFloor:
    """The lowest that each bin of the spectrum has been in the last ten seconds."""

    def __init__(self) -> None:
        self._frames = 0
        self._smoothed = np.zeros(BINS, np.float32)
        self._lowest = np.zeros((_BLOCKS, BINS), np.float32)
        self._block = np.zeros((_BLOCK_FRAMES, BINS), np.float32)
        self._first_mean = np.zeros(BINS, np.float32)
        self.spectrum: Floats = np.zeros(BINS, np.float32)

    def hear(self, spectrum: Floats) -> Floats:
        self._smoothed += _SMOOTHING * (spectrum + 1e-12 - self._smoothed)  # never denormal, which is slow
        block, at = divmod(self._frames, _BLOCK_FRAMES)
        self._frames += 1
        self._block[at] = self._smoothed
        if at == _BLOCK_FRAMES - 1:
            self._close(block)
        return np.minimum(self.spectrum, self._smoothed, out=self.spectrum)

    def _close(self, block: int) -> None:
        self._lowest[block % _BLOCKS] = self._block.min(axis=0)
        mean = self._block[_BLOCK_FRAMES // 2 :].mean(axis=0)
        if block == 0:
            self._first_mean = mean
        elif block == 1 and _is_steady(self._first_mean, mean):
            # The input may open in mid-chord, so what comes first is the floor only if it does not change.
            self._lowest[:] = self._lowest[1]
        self.spectrum = self._lowest.min(axis=0)


def _is_steady(before: Floats, after: Floats) -> bool:
    level, change = float(np.linalg.norm(before)), float(np.linalg.norm(after - before))
    return abs(float(np.linalg.norm(after)) - level) <= _STEADY * level and change <= 3 * _STEADY * level
