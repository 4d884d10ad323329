"""How well a live frame fits a frame of a take, in nats: the dot product of a query and a key.

It has two parts. The network's part knows attacks and rhythm; the outline's part is sharper on which notes sound.
"""

from __future__ import annotations

import numpy as np

from bridge.follow import network, outline, tuning
from bridge.follow.database import KEY_SCALE
from bridge.follow.planes import Floats

SIZE = network.SIZE + outline.OUTLINE + 1


def queries(heard: network.Heard) -> Floats:
    """(frames, SIZE)."""
    weight = tuning.OUTLINE_NATS * heard.playing[:, None]
    parts = [heard.query, weight * outline.steps(heard.notes), weight * -tuning.OUTLINE_PAR]
    return np.concatenate(parts, axis=1, dtype=np.float32)


def keys(network_keys: Floats, notes: Floats) -> Floats:
    """(frames, SIZE), each from -1 to 1."""
    return np.concatenate([network_keys, outline.steps(notes), np.ones((len(notes), 1))], axis=1, dtype=np.float32)


def nats(products: Floats, trust: float) -> Floats:
    """From the dot products of queries and stored keys."""
    bounded: Floats = np.minimum(np.maximum(products * (trust / KEY_SCALE), -tuning.FRAME_NATS), tuning.FRAME_NATS)
    return bounded
