"""Outlines in steps of a few frames, which are what the ranked list compares."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.database import TRANSPOSITIONS
from bridge.follow.features.match_network import OUTLINE, OUTLINE_PER_CLASS, lowering

STEP = 6  # frames
STEP_S = STEP * FRAME_S
LOWERINGS = np.stack([lowering(semitones, OUTLINE_PER_CLASS, OUTLINE) for semitones in TRANSPOSITIONS])


def pooled(frames: Floats, size: int = STEP) -> Floats:
    """The mean of each `size` frames. A last part that is shorter counts too."""
    edges = np.arange(0, len(frames), size)
    return np.asarray(np.add.reduceat(frames, edges) / np.diff(edges, append=len(frames))[:, None], np.float32)


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True)) + 1e-9), np.float32)


def steps(outlines: Floats, size: int = STEP) -> Floats:
    """Unit vectors, from each frame's outline."""
    return unit(pooled(outlines, size))


def costs(live: Floats, take: Floats) -> Floats:
    """Each step against each: from 0 for the same harmony to 1 for nothing in common."""
    cost: Floats = live @ take.T
    return np.subtract(1, cost.clip(0, 1, out=cost), out=cost)
