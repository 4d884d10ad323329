"""Subsequence DTW, one step of the query at a time."""

from __future__ import annotations

import numpy as np

from bridge.follow import tuning
from bridge.follow.planes import Floats


class Stream:
    """Keeps the last row of the accumulated cost, for a query that never ends.

    A path moves on by one or two steps, or stays once, which keeps it between half and double tempo. Its cost is a
    mean that forgets: `fresh` is the weight of the newest step in each column, about one over the match length.
    A path may begin anywhere, at UNHEARD_COST.
    """

    def __init__(self, fresh: Floats) -> None:
        self._fresh = fresh
        self._padded = np.empty((*fresh.shape[:-1], fresh.shape[-1] + 2), np.float32)
        self.distance = self._padded[..., 2:]
        self._moved, self._next, self._change = (np.empty(fresh.shape, np.float32) for _ in range(3))
        self.forget()

    def forget(self, first: int = 0, stop: int | None = None) -> None:
        self.distance[..., first:stop] = self._moved[..., first:stop] = self._padded[..., :2] = tuning.UNHEARD_COST

    def step(self, cost: Floats, first: int = 0) -> None:
        """`cost` is for the columns from `first` on, as far as it goes. The others stand still."""
        part = np.s_[..., first : first + cost.shape[-1]]
        moved = np.minimum(self._padded[part], self._padded[..., 1:][part], out=self._next[part])
        stayed, change = self._moved[part], self._change[part]
        for path in (moved, stayed):
            np.subtract(cost, path, out=change)
            change *= self._fresh[part]
            path += change
        np.minimum(moved, tuning.UNHEARD_COST, out=moved)
        np.minimum(moved, stayed, out=self.distance[part])
        self._moved[part] = moved
