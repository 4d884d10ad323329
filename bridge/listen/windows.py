"""Cuts sound that comes in blocks of any size into windows of one size."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


class Windows:
    """One starts at every `hop`th sample, which is at most `size`. `lead` samples of silence go before the sound."""

    def __init__(self, size: int, hop: int, lead: int = 0) -> None:
        self._size, self._hop = size, hop
        self.waiting: NDArray[np.float32] = np.zeros(lead, np.float32)  # the start of the next window

    def add(self, block: NDArray[np.float32]) -> NDArray[np.float32]:
        """(windows, size): those that this block completes. Overlapping ones share their samples."""
        sound = np.concatenate([self.waiting, block], dtype=np.float32)
        count = max((len(sound) - self._size) // self._hop + 1, 0)
        self.waiting = sound[count * self._hop :].copy()
        return np.ndarray((count, self._size), np.float32, sound, strides=(self._hop * sound.itemsize, sound.itemsize))
