"""A path that is nearly right, made exact."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bridge.follow.dtw.subsequence import step_right


def path_in_band(cost: NDArray[np.float32], bend: float) -> NDArray[np.intp]:
    """The cheapest column for each row, where the columns are a band around a path that is nearly right.

    Each column moved costs `bend`. The path moves right freely, but left by one a row, which is standing still.
    `cost` is overwritten.
    """
    slope = bend * np.arange(cost.shape[1], dtype=np.float32)
    for above, row in pairwise(cost):
        best = step_right(above, slope)
        np.minimum(best[:-1], above[1:] + bend, out=best[:-1])
        row += best - best[len(best) // 2]  # only differences count, and small totals stay exact
    path = [int(cost[-1].argmin())]
    for row in cost[-2::-1]:
        reach = slope[: path[-1] + 2]
        path.append(int((row[: len(reach)] + np.abs(reach - slope[path[-1]])).argmin()))
    return np.array(path[::-1])
