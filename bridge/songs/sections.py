"""What a take says about its own sections: which sound alike, and how clear their starts are."""

from __future__ import annotations

import itertools

import numpy as np

from bridge.follow.arrays import Flags, Floats, Ints
from bridge.follow.dtw import accumulated_cost
from bridge.follow.search import outline

_ALIKE_COST = 0.36  # two sections that match under this sound the same
_SIMILAR_LENGTH = 0.7  # the shorter of two sections that count as alike, against the longer
_CLARITY_FRAMES = 16  # to either side of a start
_CLARITY_SHIFTS = (-24, -18, -12, -8, 8, 12, 18, 24)  # frames: as far off as an audience notices


def alike(outlines: Floats, starts: Ints) -> Flags:
    """(sections, sections): whether the shorter of each two matches the longer from its start."""
    parts = [outline.steps(outlines[first:stop]) for first, stop in itertools.pairwise(starts)]
    same = np.eye(len(parts), dtype=bool)
    for a, b in zip(*np.triu_indices(len(parts), 1), strict=True):
        short, long = sorted((parts[a], parts[b]), key=len)
        cost = outline.costs(short, long[: int(len(short) / _SIMILAR_LENGTH)])
        if cost.min(axis=1).mean() < _ALIKE_COST:
            cost[0, 2:] += len(short)
            same[a, b] = same[b, a] = accumulated_cost(cost, keep_tempo=True)[-1].min() < _ALIKE_COST * len(short)
    return same


def clarity(query: Floats, keys: Floats, starts: Ints) -> Floats:
    """(sections,): nats by which the playing around each start fits there better than a little early or late."""
    nats = []
    for start in starts[:-1]:
        around = np.arange(max(start - _CLARITY_FRAMES, 0), min(start + _CLARITY_FRAMES, len(keys)))
        fits = [np.sum(query[around] * keys[(around + by).clip(0, len(keys) - 1)]) for by in (0, *_CLARITY_SHIFTS)]
        nats.append(fits[0] - max(fits[1:]))
    return np.array(nats, np.float32)
