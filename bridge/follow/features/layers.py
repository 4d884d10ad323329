"""Stored weights, and the layers that both networks are made of. training/follower has the same in PyTorch."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path

import numpy as np

from bridge.follow.arrays import Floats

TRIAL_WEIGHTS = "STAGEBRIDGE_TRIAL_WEIGHTS"  # names a folder, so that other weights can be measured
BLOCK = 256  # frames at a time, to stay in the processor's cache
_CIRCLE = (np.arange(12)[:, None] + np.arange(12)) % 12


def weights_folder() -> Path:
    return Path(os.environ.get(TRIAL_WEIGHTS) or Path(__file__).with_name("weights"))


class Layers:
    def __init__(self, file: Path, prefix: str = "") -> None:
        with np.load(file) as stored:
            self.weights: dict[str, Floats] = {
                name.removeprefix(prefix): stored[name].astype(np.float32) for name in stored if name.startswith(prefix)
            }

    def linear(self, name: str, x: Floats) -> Floats:
        """Over the last axis."""
        weight = self.weights[f"{name}.weight"]
        out: Floats = x.reshape(-1, len(weight)) @ weight
        out += self.weights[f"{name}.bias"]
        return out.reshape(*x.shape[:-1], -1)

    def circular(self, name: str, x: Floats) -> Floats:
        """(frames, 12, width): each pitch class sees all twelve, counted from itself."""
        return self.linear(name, x.take(_CIRCLE, axis=1).reshape(len(x), 12, -1))


_read = cache(Layers)


def layers(network: str, prefix: str = "") -> Layers:
    return _read(weights_folder() / f"{network}.npz", prefix)


def relu(x: Floats) -> Floats:
    return np.maximum(x, 0, out=x)
