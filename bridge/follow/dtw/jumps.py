"""How two long sequences line up, where one may wait, leave a part out or play it again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
WAITING = -1  # in a path: this row matches no column
_HELD_ROWS = 256  # of totals, at each level of a search that cannot hold them all


@dataclass(frozen=True)
class Tolls:
    """What a path with jumps pays, beside the cost of its cells."""

    moves: tuple[float, ...]  # for moving on by 0, 1, 2... columns from one row to the next
    wait: Floats  # (M,): for starting to wait in each column, through rows that match nothing; these cost 0
    leave: Floats  # (M,): for a jump from each column
    land: Floats  # (M,): for a jump to each column
    first: Floats  # (M,): for starting in each column
    last: Floats  # (M,): for ending there
    back: bool  # whether a jump may go back


def path_with_jumps(
    cost: Callable[[int, int], Floats], rows: int, tolls: Tolls
) -> tuple[NDArray[np.intp], NDArray[np.bool_], float]:
    """The cheapest path's column in each row, or WAITING; the rows that it reaches by a jump; and its total.

    `cost(start, stop)` gives those rows, below 0 where they match. Memory grows with N + M: only some rows of totals
    are held, and those between are worked out again on the way back.
    """
    path, jumped = np.full(rows, WAITING), np.zeros(rows, bool)

    def trace(start: int, stop: int, totals: Floats, end: tuple[int, int] | None) -> tuple[tuple[int, int], float]:
        stride = 1 if stop - start <= _HELD_ROWS else max(_HELD_ROWS, -(-(stop - start) // _HELD_ROWS))
        held = []
        for first in range(start, stop, _HELD_ROWS):
            for n, row in enumerate(cost(first, min(first + _HELD_ROWS, stop)), first):
                if (n - start) % stride == 0:
                    held.append((n, totals))
                totals = _next_totals(totals, row, tolls)
        ends = totals + tolls.last
        at = end or divmod(int(ends.argmin()), ends.shape[1])
        for n, before in reversed(held):
            if stride > 1:
                at = trace(n, min(n + stride, stop), before, at)[0]
            else:
                path[n] = WAITING if at[0] else at[1]
                at, jumped[n] = _came_from(before, at, tolls)
        return at, float(ends.min())

    return path, jumped, trace(0, rows, np.stack([np.full_like(tolls.first, np.inf), tolls.first]), None)[1]


def _next_totals(totals: Floats, cost: Floats, tolls: Tolls) -> Floats:
    """(2, M): the least total of a path that is matching in each column, and of one that is waiting there."""
    (matching, waiting), after = totals, np.empty_like(totals)
    leaving = np.minimum(matching, waiting) + tolls.leave
    best = np.minimum(
        waiting, tolls.land + (leaving.min() if tolls.back else np.fmin.accumulate(leaving)), out=after[0]
    )
    for move, toll in enumerate(tolls.moves[: len(cost)]):
        np.minimum(best[move:], matching[: len(cost) - move] + toll, out=best[move:])
    best += cost
    np.minimum(waiting, matching + tolls.wait, out=after[1])
    return after


def _came_from(totals: Floats, at: tuple[int, int], tolls: Tolls) -> tuple[tuple[int, int], bool]:
    waits, m = at
    if waits:
        return (int(totals[1, m] <= totals[0, m] + tolls.wait[m]), m), False
    ways = [(totals[0, m - move] + toll, (0, m - move)) for move, toll in enumerate(tolls.moves[: m + 1])]
    total, source = min([*ways, (totals[1, m], (1, m))])
    leaving = (totals + tolls.leave)[:, : None if tolls.back else m + 1]
    if tolls.land[m] + leaving.min() < total:
        return divmod(int(leaving.argmin()), leaving.shape[1]), True
    return source, False
