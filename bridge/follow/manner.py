"""How closely tonight's playing keeps to the take. What would be a warning sign in one player is usual in another."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from bridge.follow import evidence, tuning
from bridge.follow.database import KEY_SCALE


class Manner:
    def __init__(self) -> None:
        self._heard = 1e-6
        self._likeness = self._nats = 0.0

    def hear(self, sound: evidence.Weighed, key: NDArray[np.int8], nats: float, frame_s: float) -> None:
        """A frame, the take's key where the player is, and the evidence that it gave."""
        keep = 1 - frame_s / tuning.LIBERTY_S
        self._heard = keep * self._heard + sound.playing
        self._likeness = keep * self._likeness + sound.playing * float(sound.notes @ key[evidence.NOTES]) / KEY_SCALE
        self._nats = keep * self._nats + nats

    @property
    def nats(self) -> float:
        """The evidence that a frame of this playing usually gives."""
        return self._nats / self._heard

    def surprise(self, sound: evidence.Weighed, keys: NDArray[np.int8]) -> float:
        """How much less like any of these keys the frame's notes are than this player's usually are."""
        likeness = float((keys[:, evidence.NOTES] @ sound.notes).max()) / KEY_SCALE
        return sound.playing * max(self._likeness / self._heard - tuning.USUAL_SLACK - likeness, 0.0)

    @property
    def liberty(self) -> float:
        """0 for a take repeated note for note; 1 if the notes differ, or say little about the place."""
        measures = (self._likeness / self._heard, tuning.LITERAL_LIKENESS), (self.nats, tuning.LITERAL_NATS)
        return min(max(0.0, *((literal - value) / (literal - free) for value, (free, literal) in measures)), 1.0)
