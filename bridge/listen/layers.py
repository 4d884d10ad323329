"""Runs the small networks of the chords and the sections. scripts/harmony_training/ makes their weights."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from bridge.listen.chroma import Floats


def weights_of(network: str) -> Path:
    return Path(__file__).with_name("weights") / f"{network}.npz"


def judge(network: str, rows: Floats) -> Floats:
    """(..., inputs) to (...): log odds."""
    for number, layer in enumerate(_layers(network)):
        rows = (np.maximum(rows, 0) if number else rows) @ layer[:-1] + layer[-1]
    return rows[..., 0]


@cache
def _layers(network: str) -> list[Floats]:
    """Each has its bias as the last row."""
    with np.load(weights_of(network)) as arrays:
        return [arrays[name].astype(np.float32) for name in sorted(arrays)]
