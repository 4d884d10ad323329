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
        self.forget()

    def forget(self) -> None:
        self._padded[:] = tuning.UNHEARD_COST
        self._moved = self.distance.copy()

    def step(self, cost: Floats) -> None:
        moved = np.minimum(self._padded[..., :-2], self._padded[..., 1:-1])
        stayed = self._moved
        for path in (moved, stayed):
            step = cost - path
            step *= self._fresh
            path += step
        np.minimum(moved, tuning.UNHEARD_COST, out=moved)
        np.minimum(moved, stayed, out=self.distance)
        self._moved = moved
