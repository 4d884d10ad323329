"""Where in a long sequence does a short one occur?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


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
            row[:] = step_right(row, running)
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


def step_right(entered: NDArray[Any], running: NDArray[Any]) -> NDArray[Any]:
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
