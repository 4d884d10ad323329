"""Seconds of audio heard, from frame counts that may skip, repeat, swap places or start again."""

from __future__ import annotations

import math

from bridge.ear.frame import FRAME_S, HOP

STRAY_FRAMES = 64  # a datagram that is doubled or overtaken is never this old
RESTART_GAP_S = 0.5  # Pd cannot start again faster than this
LEAP_S = 10.0  # a count this far ahead of the wall clock belongs to another Pd
CONFIRM_FRAMES = 3  # in a row, before a new series of counts is believed
STALE_S = 1.0  # a frame that is later than this could only fire a stale cue
CATCH_UP_S = 0.25  # late frames that gain nothing on the wall clock in this time are no backlog: sound was lost
DRIFT = 0.02  # a sound card's clock may run slower than the wall's, but by far less than this


class FrameClock:
    """Only ever goes forward. `wall_s` is any steady clock; it serves to bridge a restart or a stall."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self._origin_s = 0.0  # the time of count 0 in this series
        self._count: float | None = None  # None: the next frame begins a series
        self._rate = 0.0
        self._wall_s: float | None = None  # when time last moved
        self._odd_count = 0.0
        self._odd_run = 0
        self._lead_s = 0.0  # of the wall clock over the time of a frame that comes at once
        self._late: tuple[float, float] | None = None  # when frames were last seen to be stale, and how late

    def frame(self, count: float, rate: float, wall_s: float) -> float | None:
        """The time at the end of this frame, or None if the frame is to be dropped."""
        hop_s, lead_s = HOP / rate, math.inf
        if self._wall_s is not None:
            gap_s = wall_s - self._wall_s
            if self._continues(count, rate, gap_s):
                late_s = wall_s - self._lead_s - self._origin_s - count * hop_s
                if late_s > STALE_S:
                    if not self._stays_late(late_s, wall_s):
                        return None
                    self._origin_s += late_s
                lead_s = self._lead_s + DRIFT * hop_s
            elif self._count is None or self._is_new_series(count, rate, gap_s):
                self._origin_s = self.time_s + max(hop_s, gap_s) - count * hop_s
            else:
                return None
        self._count, self._rate, self._wall_s, self._odd_run, self._late = count, rate, wall_s, 0, None
        self.time_s = self._origin_s + count * HOP / rate
        self._lead_s = min(lead_s, wall_s - self.time_s)
        return self.time_s

    def tick(self, wall_s: float, frames: int = 1) -> float:
        """The time after frames that were made here, from notes."""
        self._count, self._wall_s = None, wall_s
        self.time_s += frames * FRAME_S
        return self.time_s

    def _stays_late(self, late_s: float, wall_s: float) -> bool:
        if self._late is not None:
            if wall_s - self._late[0] < CATCH_UP_S:
                return False
            if abs(late_s - self._late[1]) < CATCH_UP_S / 2:
                return True
        self._late = wall_s, late_s
        return False

    def _continues(self, count: float, rate: float, gap_s: float) -> bool:
        return (
            self._count is not None and rate == self._rate and 0 < (count - self._count) * HOP / rate < gap_s + LEAP_S
        )

    def _is_new_series(self, count: float, rate: float, gap_s: float) -> bool:
        assert self._count is not None
        self._odd_run = self._odd_run + 1 if 0 < count - self._odd_count < STRAY_FRAMES else 1
        self._odd_count = count
        stray = rate == self._rate and 0 <= self._count - count < STRAY_FRAMES and gap_s < RESTART_GAP_S
        return self._odd_run >= CONFIRM_FRAMES and not stray
