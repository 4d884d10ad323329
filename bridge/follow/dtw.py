"""Dynamic time warping, in batch: where in a long sequence does a short one occur, and how do two long ones line up?

Public: `local_cost`, `accumulated_cost`, `ranked_matches` and `Subsequence`. See docs/matcher.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Subsequence", "accumulated_cost", "local_cost", "ranked_matches"]

Floats = NDArray[np.float32]
WAITING = -1  # in a path: this row matches no column
_HELD_ROWS = 256  # of totals, at each level of a search that cannot hold them all


@dataclass(frozen=True)
class Subsequence:
    """The database's steps `start` to `end`, both included. `cost` is the path's, per step of the query."""

    start: int
    end: int
    cost: float
    path: tuple[tuple[int, int], ...] = field(repr=False)  # (query step, database step), from first to last


def local_cost(query: ArrayLike, database: ArrayLike) -> NDArray[np.float64]:
    """(N, M) Euclidean distances between two sequences of pitches, (N,) and (M,), or of vectors, (N, D) and (M, D)."""
    x, y = (np.asarray(steps, float) for steps in (query, database))
    if x.ndim not in (1, 2) or x.ndim != y.ndim or x.shape[1:] != y.shape[1:]:
        raise ValueError(f"the query and the database must have steps of one kind, not shapes {x.shape} and {y.shape}")
    if x.ndim == 1:
        return np.asarray(np.abs(x[:, None] - y), float)
    return np.array([np.linalg.norm(y - step, axis=1) for step in x]).reshape(len(x), len(y))


def accumulated_cost(cost: ArrayLike, *, keep_tempo: bool = False) -> NDArray[np.float64]:
    """(N, M): the least cost of a path that starts anywhere in row 0 and ends in each cell.

    The last row is the distance function. A path steps down, right or diagonally. With `keep_tempo` it stays between
    half and double tempo instead: from row to row it moves one or two columns, or none if it moved just before.
    """
    local = np.asarray(cost, float)
    if local.ndim != 2 or not local.size or not np.all(np.isfinite(local) & (local >= 0)):
        raise ValueError("the cost must be a matrix of finite numbers, none below 0, with at least one cell")
    total = local.copy()
    moved = local[0]
    for above, row in pairwise(total):
        if keep_tempo:
            before = np.concatenate([[np.inf, np.inf], above])
            moved, stayed = row + np.minimum(before[:-2], before[1:-1]), row + moved
            row[:] = np.minimum(moved, stayed)
        else:
            running = np.cumsum(row)
            row[0] += above[0]
            row[1:] += np.minimum(above[1:], above[:-1])
            row[:] = _step_right(row, running)
    return total


def ranked_matches(
    cost: ArrayLike, threshold: float = np.inf, limit: int | None = None, *, keep_tempo: bool = False
) -> list[Subsequence]:
    """The matches that cost no more than `threshold` per step of the query, best first.

    Each match hides its neighbours, out to the nearest local maximum of the distance function on either side.
    """
    local = np.asarray(cost, float)
    total = accumulated_cost(local, keep_tempo=keep_tempo)
    distance = total[-1] / len(total)
    matches = []
    for end in islice(valleys(distance, distance <= threshold), limit):
        path = _walk_back_in_tempo(total, local, end) if keep_tempo else _walk_back(total, end)
        matches.append(Subsequence(path[-1][1], end, float(distance[end]), tuple(path[::-1])))
    return matches


def valleys(distance: NDArray[np.floating[Any]], allowed: NDArray[np.bool_]) -> Iterator[int]:
    """The lowest allowed point of each valley, deepest first."""
    points = np.flatnonzero(allowed)
    left = distance[points]
    while len(left) and left[lowest := left.argmin()] < np.inf:
        first = last = int(points[lowest])
        yield first
        while first > 0 and distance[first - 1] >= distance[first]:
            first -= 1
        while last + 1 < len(distance) and distance[last + 1] >= distance[last]:
            last += 1
        left[points.searchsorted(first) : points.searchsorted(last, "right")] = np.inf


def path_in_band(cost: Floats, bend: float) -> NDArray[np.intp]:
    """The cheapest column for each row, where the columns are a band around a path that is nearly right.

    Each column moved costs `bend`. The path moves right freely, but left by one a row, which is standing still.
    `cost` is overwritten.
    """
    slope = bend * np.arange(cost.shape[1], dtype=np.float32)
    for above, row in pairwise(cost):
        best = _step_right(above, slope)
        np.minimum(best[:-1], above[1:] + bend, out=best[:-1])
        row += best - best[len(best) // 2]  # only differences count, and small totals stay exact
    path = [int(cost[-1].argmin())]
    for row in cost[-2::-1]:
        reach = slope[: path[-1] + 2]
        path.append(int((row[: len(reach)] + np.abs(reach - slope[path[-1]])).argmin()))
    return np.array(path[::-1])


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


def _step_right(entered: NDArray[Any], running: NDArray[Any]) -> NDArray[Any]:
    """Steps to the right add a stretch of the row's running sum, so the best of them is a running minimum."""
    best: NDArray[Any] = running + np.minimum.accumulate(entered - running)
    return best


def _walk_back(total: NDArray[np.float64], end: int) -> list[tuple[int, int]]:
    path = [(len(total) - 1, end)]
    while path[-1][0] > 0:
        n, m = path[-1]
        steps = [(n - 1, m - 1), (n - 1, m), (n, m - 1)] if m else [(n - 1, m)]
        path.append(min(steps, key=total.__getitem__))
    return path


def _walk_back_in_tempo(total: NDArray[np.float64], local: NDArray[np.float64], end: int) -> list[tuple[int, int]]:
    path = [(len(total) - 1, end)]
    while path[-1][0] > 0:
        n, m = path[-1]
        ways = [(total[n - 1, m - d], [(n - 1, m - d)]) for d in (1, 2) if d <= m]
        if n == 1:
            ways.append((local[0, m], [(0, m)]))
        else:
            ways += [(total[n - 2, m - d] + local[n - 1, m], [(n - 1, m), (n - 2, m - d)]) for d in (1, 2) if d <= m]
        path += min(ways, key=lambda way: way[0])[1]
    return path
