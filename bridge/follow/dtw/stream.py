"""Subsequence DTW, one step of the query at a time."""

from __future__ import annotations

import numpy as np

from bridge.follow.arrays import Floats

UNHEARD = 0.2  # the likeness that a match which has only just begun is given for the rest of its length


class Stream:
    """Keeps the last row of the accumulated likeness, 1 less the cost, for queries that never end.

    A path moves on by one or two steps, or stays once, which keeps it between half and double tempo. Its likeness is
    a mean that forgets: `newest` is the weight of the newest step, about one over the match length. A path may begin
    anywhere.
    """

    def __init__(self, queries: int, columns: int, newest: float) -> None:
        self.newest = newest
        self._padded = np.empty((queries, columns + 2), np.float32)
        self.likeness = self._padded[:, 2:]
        self._moved, self._next = (np.empty((queries, columns), np.float32) for _ in range(2))
        self.forget()

    def forget(self) -> None:
        self._padded[:] = self._moved[:] = UNHEARD

    def step(self, gain: Floats) -> None:
        """`gain` is (queries, columns): this step's likeness, times `newest`."""
        moved, stayed = np.maximum(self._padded[:, :-2], self._padded[:, 1:-1], out=self._next), self._moved
        for path in (moved, stayed):
            path *= 1 - self.newest
            path += gain
        np.maximum(moved, UNHEARD, out=moved)
        np.maximum(moved, stayed, out=self.likeness)
        self._moved, self._next = moved, stayed
