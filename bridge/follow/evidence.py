"""How well a live frame fits a frame of a take, in nats: the dot product of a query and a key.

It has three parts. The network's knows attacks and rhythm, the outline's is sharper on which notes sound, and the
pulse's asks only that a new note falls where the take's beat has room for one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import network, outline, tuning
from bridge.follow.database import KEY_SCALE
from bridge.follow.planes import Floats

NOTES = slice(network.SIZE, network.SIZE + outline.OUTLINE)  # the outline's part of a key
SIZE = NOTES.stop + 2
_PULSE_RANGE = 4.0  # standard deviations that fit in a key


class Weighed(NamedTuple):
    """One live frame, ready to be held against the takes."""

    query: Floats | None  # (SIZE,); None in a long silence, which says nothing but that it is one
    other_music: float  # nats for music that is in no take
    other_song: float  # nats against every song but the one in hand
    notes: Floats  # its outline
    playing: float
    onset: float


NOTHING = Weighed(np.zeros(SIZE, np.float32), 0.0, 0.0, np.zeros(outline.OUTLINE, np.float32), 0.0, 0.0)


class Scales:
    """Weighs live frames, one after another."""

    def __init__(self) -> None:
        self._lately = np.zeros(outline.OUTLINE, np.float32)

    def weigh(self, heard: network.Heard, stance: tuning.Stance, resting: bool) -> Weighed:
        """Other music is expected to hold its notes, so a long chord says little more than a short one."""
        playing, onset, notes = float(heard.playing[0]), float(heard.onset[0]), outline.steps(heard.notes)[0]
        sameness = float(notes @ self._lately) / (math.sqrt(self._lately @ self._lately) + 1e-6)
        stillness = playing * max(sameness - tuning.OUTLINE_PAR, 0)
        self._lately += (playing * notes - self._lately) * (FRAME_S / tuning.STILL_S)
        if resting:
            return Weighed(None, 0.0, 0.0, notes, playing, onset)
        harmony, beat = stance.outline * playing, stance.pulse * onset
        par = harmony * tuning.OUTLINE_PAR
        parts = stance.network * heard.query[0], harmony * notes, [beat * _PULSE_RANGE, -par]
        other_music = playing * stance.other_music + stance.stillness * stillness
        other_song = tuning.OTHER_SONG_STILLNESS * stillness
        return Weighed(np.concatenate(parts, dtype=np.float32), other_music, other_song, notes, playing, onset)


def keys(network_keys: Floats, notes: Floats, pulse: Floats) -> Floats:
    """(frames, SIZE), each from -1 to 1."""
    parts = network_keys, outline.steps(notes), (pulse / _PULSE_RANGE).clip(-1, 1), np.ones(len(notes))
    return np.column_stack(parts).astype(np.float32)


def nats(products: Floats) -> Floats:
    """From the dot products of queries and stored keys."""
    bounded: Floats = np.minimum(np.maximum(products / KEY_SCALE, -tuning.FRAME_NATS), tuning.FRAME_NATS)
    return bounded
