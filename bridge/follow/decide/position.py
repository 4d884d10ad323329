"""The place that the follower has committed to, kept up to date from the tracker's estimates."""

from __future__ import annotations

import math
from dataclasses import dataclass

from bridge.follow.database import SongDatabase
from bridge.follow.decide.first_notes import FirstNotes
from bridge.follow.track.columns import EDGE, Version
from bridge.follow.track.estimate import Estimate, Stay

_CONFIDENCE_S = 0.25  # smoothing, so that the status does not flicker
_FIT_S = 5.0
_FREE_NATS, _USUAL_NATS, _CLOSE_NATS = 0.07, 0.15, 0.25  # a frame, from players who differ much, somewhat and little
_TEMPO_S = 2.0  # smoothing of the tempo that goes to gear


@dataclass
class Position:
    song: SongDatabase
    version: Version
    section: int
    frame: float  # of the song's database, where the player was last heard
    confirmed: bool  # the ranked list has agreed since the player was last lost, paused or sent here
    confidence: float = 0.0
    astray_s: float = 0.0  # since the belief left the section
    speed: float = 1.0
    smooth_speed: float = 1.0
    fit_nats: float = _USUAL_NATS  # what a frame has lately said for the place
    overdue_s: float = 0.0  # since the belief crossed the section's end

    @property
    def bounds(self) -> tuple[int, int]:
        return int(self.song.starts[self.section]), int(self.song.starts[self.section + 1])

    @property
    def near_end(self) -> bool:
        first, stop = self.bounds
        return self.frame >= max(stop - EDGE, (first + stop) / 2)

    @property
    def in_last_section(self) -> bool:
        return self.section == self.song.sections - 1

    @property
    def closeness(self) -> float:
        """From 0 to 1. Notes that differ from the take are a warning only from a player who keeps close to it."""
        return min(max((self.fit_nats - _FREE_NATS) / (_CLOSE_NATS - _FREE_NATS), 0.0), 1.0)

    @property
    def fits(self) -> bool:
        """Other music can keep the song's pulse for long, but not its harmony."""
        return self.fit_nats > 0

    def holds(self, stay: Stay) -> bool:
        return stay.version.song == self.version.song and stay.section == self.section

    def keep_up(self, estimate: Estimate, first_notes: FirstNotes, frame_s: float) -> Stay | None:
        """Gives the tracker's stay in this section, if the player is more likely there than not."""
        own = next((stay for stay in estimate.stays if self.holds(stay)), None)
        # Near the end, belief at the section's start is no step back, but a repeat.
        chance = own.chance - own.head * self.near_end if own else 0.0
        turning = self.near_end * sum(stay.head for stay in estimate.stays if stay.version == self.version)
        moving = chance - own.held if own else 0.0
        self.confidence += (min(moving + turning, 1) - self.confidence) * frame_s / _CONFIDENCE_S
        self.astray_s = 0.0 if chance >= 0.1 else self.astray_s + frame_s
        self.overdue_s = (self.overdue_s + frame_s) * (self.near_end and moving < 0.5 and not (own and own.held > 0.2))
        if own is None or chance <= 0.5:
            return None
        self.version, self.frame = own.version, own.frame
        if moving > 0.5:
            self.speed = estimate.speed
            self.fit_nats += (
                (first_notes.fit(self.song, own.version.transpose, own.frame) - self.fit_nats) * frame_s / _FIT_S
            )
            self.smooth_speed += (self.speed - self.smooth_speed) * (1 - math.exp(-frame_s / _TEMPO_S))
        return own
