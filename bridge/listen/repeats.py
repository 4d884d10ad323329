"""Where a piece repeats itself: how like each moment is to each other, and the runs of likeness, at any tempo."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.listen.chroma import HOP_S, Floats, chroma, compress, pool, smooth, unit

POOLED = 10  # frames of the spectrum in a step
STEP_S = POOLED * HOP_S

_ONSET_FRAMES = 15  # an onset is smeared over more than a step, so that it does not matter where the steps fall
_WEIGHTS = (0.4, 0.3, 0.3)  # of notes, their chroma and their onsets
_NEAREST = 12  # steps: what comes again sooner is a held chord or a figure, not a section
_BAR = 0.6  # the share of the usual likeness of this recording's repeats at which likeness begins to count
_LOWEST_BAR = 0.3  # in a piece with no repeats, chance must not pass for one
_MEMORY = 0.95  # a step: a run is judged by its last 4 s, so that it ends soon after the likeness does
_BEND = 0.25  # the cost of a step at half or double tempo
_WEAKEST = 3.0  # the likeness, summed over the bar, that a run needs
_CLEAR = 5  # steps on each side of a run in which no other may lie
_OVERHANG = 15  # steps that a run is carried on at each end: a fill or a slip must not cut a repeat short
_MOST = 1500  # runs: a loop that goes round for minutes has no end of them

Steps = NDArray[np.intp]


@dataclass(frozen=True)
class Repeat:
    """Step `start + n` comes again at step `to[n]`, earlier or later."""

    start: int
    to: Steps
    gain: Floats  # for each step: 1 is as like as this recording's repeats usually are, and under 0 is unlike

    @property
    def stop(self) -> int:
        return self.start + len(self.to)


def likeness(pitches: Floats, onsets: Floats) -> Floats:
    """(steps, steps), -1 to 1. What the whole piece shares, such as its key and its instrument, is left out."""
    notes = pool(compress(pitches), POOLED)
    parts = [unit(part) for part in (notes, chroma(np.square(notes)), pool(smooth(onsets, _ONSET_FRAMES), POOLED))]
    joined = np.hstack([unit(p - p.mean(axis=0), 0.15) * w**0.5 for p, w in zip(parts, _WEIGHTS, strict=True)])
    alike: Floats = joined @ joined.T
    return alike


def find_repeats(alike: Floats) -> list[Repeat]:
    """Each repeat both ways round, in order of where it leads."""
    steps = len(alike)
    near = ~np.triu(np.ones(alike.shape, bool), _NEAREST)
    usual = _usual(np.where(near, 0, alike))
    bar = max(_BAR * usual, _LOWEST_BAR)
    gains = np.minimum((alike - bar) / max(usual - bar, 0.15), 1.5)
    upper = np.where(near, np.float32(-9), gains)
    (before, back), (after, on) = _runs(upper), _runs(upper[::-1, ::-1])
    strength = np.where(upper > 0, before + after[::-1, ::-1] - upper, 0).ravel()
    seeds = np.flatnonzero(strength > 2 * _WEAKEST)
    taken, repeats = np.zeros(alike.shape, bool), []
    for seed in seeds[np.argsort(-strength[seeds], kind="stable")].tolist():
        row, column = divmod(seed, steps)
        if taken[row, column]:
            continue
        later = _trace(on, taken[::-1, ::-1], steps - 1 - row, steps - 1 - column)
        rows, columns = np.vstack([_trace(back, taken, row, column)[::-1], steps - 1 - later[1:]]).T
        for shift in range(-_CLEAR, _CLEAR + 1):
            taken[np.minimum(rows[:, None] + (0, 1), steps - 1), np.clip(columns + shift, 0, steps - 1)[:, None]] = True
        if len(rows) >= _NEAREST and gains[rows, columns].sum() >= 2 * _WEAKEST:
            repeats += [_repeat(rows, columns, gains), _repeat(columns, rows, gains)]
            if len(repeats) >= 2 * _MOST:
                break
    return sorted(repeats, key=lambda repeat: float(repeat.to.mean()) - (repeat.start + repeat.stop) / 2)


def _usual(upper: Floats) -> float:
    """How like its best match a stretch of 3 s is, in the better part of the piece."""
    size = min(15, len(upper))
    room = len(upper) - size + 1
    means = np.zeros((room, room), np.float32)
    for step in range(size):
        means += upper[step : step + room, step : step + room]
    return float(np.percentile(np.maximum(means.max(axis=0), means.max(axis=1)), 60)) / size


def _runs(gains: Floats) -> tuple[Floats, NDArray[np.uint8]]:
    """The best run that ends in each cell, and its last move: 0 for none, or an index of _MOVES."""
    best, moves = np.zeros((len(gains) + 2, len(gains) + 2), np.float32), np.zeros(gains.shape, np.uint8)
    ways = np.zeros((4, len(gains)), np.float32)
    for row, gain in enumerate(gains):
        ways[1] = best[row + 1, 1:-1]
        ways[2] = best[row + 1, :-2] - _BEND * 4
        ways[3] = best[row, 1:-1] - _BEND * 4
        moves[row] = ways.argmax(axis=0)
        best[row + 2, 2:] = np.maximum(_MEMORY * ways.max(axis=0) + gain, 0)
    return best[2:, 2:], moves


_MOVES = ((0, 0), (1, 1), (1, 2), (2, 1))


def _trace(moves: NDArray[np.uint8], taken: NDArray[np.bool_], row: int, column: int) -> Steps:
    cells = [(row, column)]
    while move := moves[row, column]:
        row, column = row - _MOVES[move][0], column - _MOVES[move][1]
        if taken[row, column]:
            break
        cells.append((row, column))
    return np.array(cells)


def _repeat(here: Steps, there: Steps, gains: Floats) -> Repeat:
    early = min(_OVERHANG, here[0], there[0])
    late = min(_OVERHANG, len(gains) - 1 - max(here[-1], there[-1]))
    steps = np.arange(here[0] - early, here[-1] + late + 1)
    to = steps + np.rint(np.interp(steps, here, there - here)).astype(np.intp)
    return Repeat(int(steps[0]), to, gains[steps, to])
