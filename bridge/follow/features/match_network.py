"""A small network that says how well a live frame fits a frame of a take.

One tower turns a live context into two queries, and another turns a take's into a key. The dot product of a query and
a key is a log-likelihood ratio, in nats: that the player is at that frame, against other music in the same key, style
and tempo. It adds up along a path. One query is for a player who keeps the take's notes, and one for a player who
keeps only its chords and pulse. Both towers also give an outline of the harmony, which the ranked list compares.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from bridge.follow.arrays import Floats, Ints
from bridge.follow.features.context import Context
from bridge.follow.features.layers import Layers, relu

PER_CLASS = 8  # of a query's or key's numbers, for each pitch class
OVERALL = 16  # then some for the sound as a whole; a key's last is always 1
SIZE = 12 * PER_CLASS + OVERALL
LITERAL, FREE = 0, 1  # the queries
STYLES = 2
OUTLINE_PER_CLASS = 2
OUTLINE = 12 * OUTLINE_PER_CLASS + 1


def queries(net: Layers, context: Context) -> tuple[Floats, Floats]:
    """(frames, STYLES, SIZE), and the outlines, (frames, OUTLINE)."""
    per_class, overall, outline = _tower(net, context)
    count = len(outline)
    per_class = per_class.reshape(count, 12, STYLES, PER_CLASS).transpose(0, 2, 1, 3).reshape(count, STYLES, -1)
    query = np.concatenate([per_class, overall.reshape(count, STYLES, OVERALL)], axis=2)
    return query * context.gate[:, None, None], outline


def keys(net: Layers, context: Context) -> tuple[Floats, Floats]:
    """(frames, SIZE), each from -1 to 1, and the outlines, (frames, OUTLINE)."""
    per_class, overall, outline = _tower(net, context)
    key = np.tanh(np.concatenate([per_class.reshape(len(outline), -1), overall], axis=1))
    key[:, -1] = 1
    return key, outline


@cache
def lowering(semitones: int, per_class: int = PER_CLASS, size: int = SIZE) -> Ints:
    """The order of a vector's numbers in which its music sounds this much lower."""
    return np.concatenate([np.roll(np.arange(12 * per_class), -semitones * per_class), np.arange(12 * per_class, size)])


def _tower(net: Layers, context: Context) -> tuple[Floats, Floats, Floats]:
    whole = relu(net.linear("overall", context.overall))
    first = relu(net.linear("chroma", context.chroma) + net.linear("down", whole)[:, None])
    both = np.concatenate([first, relu(net.circular("chord", first))], axis=2)
    whole = relu(net.linear("whole", np.concatenate([whole, both.sum(axis=1) / 12], axis=1)))
    per_class = net.linear("class_out", relu(net.linear("mix", both) + net.linear("across", whole)[:, None]))
    per_class -= per_class.sum(axis=1, keepdims=True) / 12  # so unrelated harmony scores nothing, whatever its sound
    overall = net.linear("whole_out", whole)
    outline = np.concatenate([per_class[..., :OUTLINE_PER_CLASS].reshape(len(whole), -1), overall[:, :1]], axis=1)
    return per_class[..., OUTLINE_PER_CLASS:], overall[:, 1:], outline
