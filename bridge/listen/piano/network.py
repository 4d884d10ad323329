"""One small network, shared by all keys, from spectra to what each key does. scripts/piano_training/ makes its weights.

Inside, arrays are (key, frame, channel), so that every layer is a few matrix products on shifted rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from bridge.listen.piano.spectra import KEYS, PER_SEMITONE, SEMITONES, SKIRT, Floats

WEIGHTS = Path(__file__).with_name("network.npz")
PATCH_FRAMES = 5
# Semitones from a key: to its partials, to its neighbours, and to the keys of which it may be a partial itself.
PARTIALS = (0, 12, 19, 24, 28, 31, 34, 36, 38, 40, 42, 43, -1, 1, -12, -19, -24, -5, 7)
RIVALS = (-1, 1, -2, 2, -7, 7, -12, 12, -19, 19, -24, 24, -28, -31, -36)
STRIDES = (1, 2, 4, 8, 1)  # frames between the three taps of each layer in time
RIVALS_AFTER = (0, 2)  # those layers after which the keys compare notes
CONTEXT = PATCH_FRAMES // 2 + sum(STRIDES)  # frames that an answer depends on, on either side
LEVEL_MIDDLE_DB, LEVEL_UNIT_DB = -14.0, 8.0  # against the recording's loudness


def patches(planes: Floats) -> Floats:
    """(SEMITONES, frames, values): the spectra around each semitone and frame. The frames at the ends are used up."""
    views = np.lib.stride_tricks.sliding_window_view(planes, (PATCH_FRAMES, 2 * SKIRT + 1, planes.shape[2]))
    return np.ascontiguousarray(views[:, ::PER_SEMITONE].swapaxes(0, 1)).reshape(SEMITONES, len(views), -1)


def answers(planes: Floats) -> Floats:
    """(frames, KEYS, 3): the log odds of an onset and of sounding, and the blow's level.

    The CONTEXT frames at each end of `planes` get none.
    """
    w = _weights()
    seen = _relu(_dense(patches(planes), w["patch"]) + w["semitone"])
    seen = _relu(_dense(seen, w["narrow"]) + w["narrow_bias"])
    state = _across(seen, w["partials"], PARTIALS) + w["key"]
    for i, stride in enumerate(STRIDES):
        active, frames = _relu(state), state.shape[1] - 2 * stride
        state = state[:, stride:-stride] + w[f"time{i}_bias"]
        for tap, matrix in enumerate(np.split(w[f"time{i}"], 3)):
            state += _dense(active, matrix)[:, tap * stride :][:, :frames]
        if i in RIVALS_AFTER:
            claim = _relu(_dense(_relu(state), w[f"claim{i}"]) + w[f"claim{i}_bias"])
            state += _across(claim, w[f"rivals{i}"], RIVALS) + claim.max(axis=0) @ w[f"all{i}"]
    return np.asarray(_dense(_relu(state), w["out"]) + w["out_bias"]).swapaxes(0, 1)


def _relu(values: Floats) -> Floats:
    return np.maximum(values, 0)


def _dense(values: Floats, matrix: Floats) -> Floats:
    return (values.reshape(-1, len(matrix)) @ matrix).reshape(*values.shape[:2], -1)


def _across(values: Floats, matrix: Floats, offsets: Sequence[int]) -> Floats:
    total = np.zeros((KEYS, values.shape[1], matrix.shape[1]), np.float32)
    for offset, part in zip(offsets, np.split(matrix, len(offsets)), strict=True):
        low, high = max(0, -offset), min(KEYS, len(values) - offset)
        total[low:high] += _dense(values[low + offset : high + offset], part)
    return total


@cache
def _weights() -> dict[str, Floats]:
    with np.load(WEIGHTS) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}
