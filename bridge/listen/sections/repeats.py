"""Where a piece repeats itself: how like each moment is to each other, and the runs of likeness, at any tempo."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.follow.dtw.local import best_runs, trace_run
from bridge.listen.chroma import HOP_S, Floats, chroma, compress, pool, smooth, unit

POOLED = 10  # frames of the spectrum in a step
STEP_S = POOLED * HOP_S

_ONSET_FRAMES = 15  # an onset is smeared over more than a step, so that it does not matter where the steps fall
_WEIGHTS = (0.4, 0.3, 0.3)  # of notes, their chroma and their onsets
_NEAREST = 12  # steps: what comes again sooner is a held chord or a figure, not a section
_BAR = 0.6  # the share of the usual likeness of this recording's repeats at which likeness begins to count
_LOWEST_BAR = 0.3  # in a piece with no repeats, chance must not pass for one
_MEMORY = 0.95  # a step: a run is judged by its last 4 s, so that it ends soon after the likeness does
_BEND = 1.0  # the cost of a step at half or double tempo
_WEAKEST = 3.0  # the likeness, summed over the bar, that a run needs
_CLEAR = 5  # steps on each side of a run in which no other may lie
_OVERHANG = 15  # steps that a run is carried on at each end: a fill or a slip must not cut a repeat short
_MOST = 1500  # runs: a loop that goes round for minutes has no end of them
_KEPT = 400  # of those, the longest
_UNLIKE = -0.5  # the gain outside a run

Steps = NDArray[np.intp]


@dataclass(frozen=True)
class _Run:
    """Step `start + n` comes again at step `to[n]`, earlier or later."""

    start: int
    to: Steps
    gain: Floats  # for each step: 1 is as like as this recording's repeats usually are, and under 0 is unlike

    @property
    def stop(self) -> int:
        return self.start + len(self.to)


@dataclass(frozen=True)
class Repeats:
    """A row for each repeat, both ways round, and a column for the moment before each step and after the last."""

    to: Steps  # where that moment comes again
    sums: Floats  # the gain so far

    def gain(self, start: Steps, stop: Steps) -> Floats:
        """(repeats, ...): the mean over each stretch. 1 is as like as this piece's usual repeat; under 0, unlike."""
        first, last = (np.clip(edge, 0, self.to.shape[1] - 1) for edge in (start, stop))
        beyond = (_UNLIKE * (stop - start - last + first)).astype(np.float32)
        total: Floats = self.sums[:, last] - self.sums[:, first] + beyond
        total /= np.maximum(stop - start, 1).astype(np.float32)
        return total


def find_repeats(alike: Floats) -> Repeats:
    runs = sorted(_trace_all(alike), key=lambda run: -float(np.maximum(run.gain, 0).sum()))[:_KEPT]
    at = np.arange(len(alike) + 1)
    to, gains = np.tile(at, (len(runs) + 1, 1)), np.full((len(runs) + 1, len(at)), _UNLIKE, np.float32)
    for row, run in enumerate(runs):  # a spare row serves a piece with no repeats
        to[row] += np.interp(at, at[run.start : run.stop], run.to - at[run.start : run.stop]).astype(np.intp)
        gains[row, run.start + 1 : run.stop + 1] = np.maximum(run.gain, -1)
    return Repeats(np.clip(to, 0, len(alike)), gains.cumsum(axis=1))


def likeness(pitches: Floats, onsets: Floats) -> Floats:
    """(steps, steps), -1 to 1. What the whole piece shares, such as its key and its instrument, is left out."""
    notes = pool(compress(pitches), POOLED)
    parts = [unit(part) for part in (notes, chroma(np.square(notes)), pool(smooth(onsets, _ONSET_FRAMES), POOLED))]
    joined = np.hstack([unit(p - p.mean(axis=0), 0.15) * w**0.5 for p, w in zip(parts, _WEIGHTS, strict=True)])
    alike: Floats = joined @ joined.T
    return alike


def _trace_all(alike: Floats) -> list[_Run]:
    """Each repeat, both ways round."""
    steps = len(alike)
    near = ~np.triu(np.ones(alike.shape, bool), _NEAREST)
    usual = _usual(np.where(near, 0, alike))
    bar = max(_BAR * usual, _LOWEST_BAR)
    gains = np.minimum((alike - bar) / max(usual - bar, 0.15), 1.5)
    upper = np.where(near, np.float32(-9), gains)
    (before, back), (after, on) = (best_runs(way, _BEND, _MEMORY) for way in (upper, upper[::-1, ::-1]))
    strength = np.where(upper > 0, before + after[::-1, ::-1] - upper, 0).ravel()
    seeds = np.flatnonzero(strength > 2 * _WEAKEST)
    taken, repeats = np.zeros(alike.shape, bool), []
    for seed in _untaken(seeds[np.argsort(-strength[seeds], kind="stable")], taken.ravel()):
        row, column = divmod(seed, steps)
        later = trace_run(on, taken[::-1, ::-1], steps - 1 - row, steps - 1 - column)
        rows, columns = np.vstack([trace_run(back, taken, row, column)[::-1], steps - 1 - later[1:]]).T
        beside = np.clip(columns[:, None] + np.arange(-_CLEAR, _CLEAR + 1), 0, steps - 1)
        taken[rows[:, None], beside] = taken[np.minimum(rows + 1, steps - 1)[:, None], beside] = True
        if len(rows) >= _NEAREST and gains[rows, columns].sum() >= 2 * _WEAKEST:
            repeats += [_run(rows, columns, gains), _run(columns, rows, gains)]
            if len(repeats) >= 2 * _MOST:
                break
    return repeats


def _untaken(seeds: Steps, taken: NDArray[np.bool_]) -> Iterator[int]:
    """Most are taken by the time that their turn comes, so they are sifted in batches."""
    for batch in np.array_split(seeds, len(seeds) // 256 + 1):
        yield from (seed for seed in batch[~taken[batch]].tolist() if not taken[seed])


def _usual(upper: Floats) -> float:
    """How like its best match a stretch of 3 s is, in the better part of the piece."""
    size = min(15, len(upper))
    room = len(upper) - size + 1
    means = np.zeros((room, room), np.float32)
    for step in range(size):
        means += upper[step : step + room, step : step + room]
    return float(np.percentile(np.maximum(means.max(axis=0), means.max(axis=1)), 60)) / size


def _run(here: Steps, there: Steps, gains: Floats) -> _Run:
    early = min(_OVERHANG, here[0], there[0])
    late = min(_OVERHANG, len(gains) - 1 - max(here[-1], there[-1]))
    steps = np.arange(here[0] - early, here[-1] + late + 1)
    to = steps + np.rint(np.interp(steps, here, there - here)).astype(np.intp)
    return _Run(int(steps[0]), to, gains[steps, to])
