"""What a take says about itself: how to match each section, which sound alike, how clear their starts are."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import FRAME_S
from bridge.follow import outline, tuning
from bridge.follow.database import POOL
from bridge.follow.dtw import accumulated_cost
from bridge.follow.planes import Floats
from bridge.follow.stream import Stream

Starts = NDArray[np.int64]

_FOIL_SEMITONES = (-5, -3, -2, 2, 3, 5)  # near keys share the most notes, so they are the hardest strangers
_FOIL_STEPS = 100  # of each, about 14 seconds
_SIMILAR_LENGTH = 0.7  # the shorter of two sections that count as alike, against the longer
_CLARITY_FRAMES = 16  # to either side of a start
_CLARITY_SHIFTS = (-24, -18, -12, -8, 8, 12, 18, 24)  # frames: as far off as an audience notices


def thresholds(steps: Floats, starts: Starts, between_takes: Floats) -> tuple[Floats, Floats]:
    """Each section's threshold and match length.

    The take itself, in other keys, stands in for other music in the same style. A section gets the shortest match
    length at which such music seldom comes near it, and a threshold under what that music then costs.
    """
    lengths = np.array(tuning.MATCH_LENGTHS_S, np.float32)
    shape = (len(lengths), len(_FOIL_SEMITONES), len(steps))
    stream = Stream(np.broadcast_to((POOL * FRAME_S / lengths)[:, None, None], shape))
    foils = np.stack(
        [
            np.resize(
                np.roll(outline.transposed(steps, by), -i * len(steps) // shape[1], 0), (_FOIL_STEPS, steps.shape[1])
            )
            for i, by in enumerate(_FOIL_SEMITONES)
        ],
        axis=1,
    )
    best = []
    for foil in foils:
        stream.step(outline.costs(foil, steps))
        best.append(np.minimum.reduceat(stream.distance, np.minimum(starts[:-1] // POOL, len(steps) - 1), axis=2))
    bars = np.quantile(best, tuning.FOILS_LISTED, axis=(0, 2))
    lowest = np.maximum(tuning.LOWEST_THRESHOLD, between_takes + tuning.TAKES_MARGIN)
    enough = bars >= lowest
    enough[-1] = True
    choice = enough.argmax(axis=0)
    chosen = np.maximum(bars[choice, np.arange(len(choice))], lowest)
    return np.minimum(chosen, tuning.HIGHEST_THRESHOLD).astype(np.float32), lengths[choice]


def alike(steps: Floats, starts: Starts) -> NDArray[np.bool_]:
    """(sections, sections): whether the shorter of each two matches the longer from its start."""
    parts = [steps[first // POOL : -(-stop // POOL)] for first, stop in itertools.pairwise(starts)]
    same = np.eye(len(parts), dtype=bool)
    for a, b in zip(*np.triu_indices(len(parts), 1), strict=True):
        short, long = sorted((parts[a], parts[b]), key=len)
        cost = outline.costs(short, long[: int(len(short) / _SIMILAR_LENGTH)])
        if cost.min(axis=1).mean() < tuning.ALIKE_COST:
            cost[0, 2:] += len(short)
            same[a, b] = same[b, a] = accumulated_cost(cost, keep_tempo=True)[-1].min() < tuning.ALIKE_COST * len(short)
    return same


def clarity(query: Floats, keys: Floats, starts: Starts) -> Floats:
    """(sections,): nats by which the playing around each start fits there better than a little early or late."""
    nats = []
    for start in starts[:-1]:
        around = np.arange(max(start - _CLARITY_FRAMES, 0), min(start + _CLARITY_FRAMES, len(keys)))
        fits = [np.sum(query[around] * keys[(around + by).clip(0, len(keys) - 1)]) for by in (0, *_CLARITY_SHIFTS)]
        nats.append(fits[0] - max(fits[1:]))
    return np.array(nats, np.float32)
