"""Local warping: runs of likeness that may start and stop anywhere, at half to double tempo."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_MOVES = ((0, 0), (1, 1), (1, 2), (2, 1))  # in rows and columns; the first starts a run


def best_runs(gains: NDArray[np.float32], bend: float, memory: float) -> tuple[NDArray[np.float32], NDArray[np.uint8]]:
    """For a square of gains: the total of the best run that ends in each cell, and its last move.

    A move off the diagonal costs `bend`, and each move keeps the share `memory` of the total so far.
    """
    best, moves = np.zeros((len(gains) + 2, len(gains) + 2), np.float32), np.zeros(gains.shape, np.uint8)
    ways = np.zeros((4, len(gains)), np.float32)
    for row, gain in enumerate(gains):
        ways[1] = best[row + 1, 1:-1]
        ways[2] = best[row + 1, :-2] - bend
        ways[3] = best[row, 1:-1] - bend
        moves[row] = ways.argmax(axis=0)
        best[row + 2, 2:] = np.maximum(memory * ways.max(axis=0) + gain, 0)
    return best[2:, 2:], moves


def trace_run(moves: NDArray[np.uint8], taken: NDArray[np.bool_], row: int, column: int) -> NDArray[np.intp]:
    """(cells, 2): back from this cell, to the run's start or to just short of a cell that is taken."""
    cells = [(row, column)]
    while move := moves[row, column]:
        row, column = row - _MOVES[move][0], column - _MOVES[move][1]
        if taken[row, column]:
            break
        cells.append((row, column))
    return np.array(cells)
