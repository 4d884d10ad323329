"""The outline of some playing: which notes sound in each step of POOL frames. It is what the ranked list compares."""

from __future__ import annotations

import numpy as np

from bridge.follow.database import POOL
from bridge.follow.network import NOTES
from bridge.follow.planes import Floats

_OCTAVE_WEIGHT = 0.5  # octaves tell a riff from its neighbours, but a strummer changes voicing
_COMMON = 0.7  # share of the mean that is taken out, so that dense chords do not all look alike
_SILENCE = 0.25  # what a step with no notes points along

# Pitch classes, then semitones folded at two octaves.
_FOLDS = np.concatenate([np.eye(n, dtype=np.float32)[np.arange(NOTES) % n] for n in (12, 24)], axis=1)
_CENTRE = np.zeros((36, 36), np.float32)
_CENTRE[:12, :12] = np.eye(12) - _COMMON / 12
_CENTRE[12:, 12:] = _OCTAVE_WEIGHT * (np.eye(24) - _COMMON / 24)
OUTLINE = 37


def steps(notes: Floats) -> Floats:
    """(steps, OUTLINE) unit vectors, from the mean chance of each note in each step, (steps, NOTES)."""
    out = np.full((len(notes), OUTLINE), _SILENCE, np.float32)
    out[:, :-1] = np.sqrt(notes @ _FOLDS) @ _CENTRE
    out /= np.sqrt((out * out).sum(axis=1, keepdims=True))
    return out


def pooled(frames: Floats, size: int = POOL) -> Floats:
    """The mean of each `size` frames. A last part that is shorter counts too."""
    edges = np.arange(0, len(frames), size)
    return np.asarray(np.add.reduceat(frames, edges) / np.diff(edges, append=len(frames))[:, None], np.float32)


def costs(query: Floats, outline: Floats) -> Floats:
    """From 0 for the same notes to 1 for nothing in common. One step or many against many."""
    cost: Floats = query @ outline.T
    return np.subtract(1, cost.clip(0, 1, out=cost), out=cost)


def transposed(outline: Floats, semitones: int) -> Floats:
    parts = [
        np.roll(outline[:, :12], semitones, axis=1),
        np.roll(outline[:, 12:36], semitones, axis=1),
        outline[:, 36:],
    ]
    return np.concatenate(parts, axis=1)
