"""Silences: how long this one is, how long this player's usually are, and whether a sound is a fresh start."""

from __future__ import annotations

import math

from bridge.follow import tuning

_FAINT_DB = 20.0  # under the recent playing: a last chord has died away
_RINGING_S = 3.0  # in a noisy room, this long without playing will do
_FALL_DB_PER_S = 2.0  # of the recent playing's level
_SURGE_DB = 6.0  # over it: the player has come in over a crowd, or over talk
_SURGE_S = 0.2  # in which that rise must happen
_USUAL_GAP_MEMORY_S = 20.0
_LONGEST_USUAL_GAP_S = 0.8  # a longer silence is a stop, not a way of playing
_ONSET = 0.2  # a low bar, as a bow or a slur has a soft attack
_GAP_SLACK = 1.3


class Lulls:
    def __init__(self) -> None:
        self.quiet_s = math.inf  # since the instrument last sounded
        self.fresh = 0.0  # this frame's share of a first sound
        self.clear = True  # whether that came out of real silence, rather than over a crowd or a ringing chord
        self.since_fresh_s = 0.0
        self.since_onset_s = math.inf
        self._unspent = 1.0
        self._usual_gap_s = 0.0
        self._loud_db = self._settled_db = 0.0
        self._faint = True

    def hear(self, playing: float, onset: float, level_db: float, frame_s: float) -> None:
        self._loud_db = max(level_db, self._loud_db - _FALL_DB_PER_S * frame_s)
        self._settled_db += (self._loud_db - self._settled_db) * frame_s / _SURGE_S
        self._faint = level_db < self._loud_db - _FAINT_DB
        if self._loud_db > self._settled_db + _SURGE_DB:
            self.clear = self.clear and self.since_fresh_s < _SURGE_S
            self._settled_db, self._unspent = self._loud_db, 1.0
        if self.quiet_s > tuning.QUIET_S:
            self.clear = self._faint or (self.clear and self.since_fresh_s == 0)
            self._unspent = 1.0
        self.fresh = self._unspent * playing / 2
        self._unspent -= self.fresh
        self.since_fresh_s = 0.0 if self._unspent > 0.1 else self.since_fresh_s + frame_s
        self.since_onset_s = 0.0 if onset > _ONSET else self.since_onset_s + frame_s
        self._usual_gap_s *= 1 - frame_s / _USUAL_GAP_MEMORY_S
        if playing > 0.5 and self.quiet_s < _LONGEST_USUAL_GAP_S:
            self._usual_gap_s = max(self._usual_gap_s, _GAP_SLACK * self.quiet_s)
        self.quiet_s = 0.0 if playing > 0.5 else self.quiet_s + frame_s

    def expect_start(self) -> None:
        """The next sound counts as fresh, silence or not."""
        self._unspent = 1.0

    @property
    def sounding(self) -> bool:
        return self.quiet_s == 0

    @property
    def at_ease(self) -> bool:
        """Sound, or a gap of the kind that this player leaves between strokes."""
        return self.quiet_s <= self._usual_gap_s

    @property
    def died_away(self) -> bool:
        return self.quiet_s > (tuning.DIED_AWAY_S if self._faint else _RINGING_S)
