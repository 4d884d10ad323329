"""Seconds of audio heard, from frame counts that may skip, repeat, swap places or start again."""

from __future__ import annotations

from bridge.ear.frame import FRAME_S, HOP

STRAY_FRAMES = 64  # a datagram that is doubled or overtaken is never this old
RESTART_GAP_S = 0.5  # Pd cannot start again faster than this
LEAP_S = 10.0  # a count this far ahead of the wall clock belongs to another Pd
CONFIRM_FRAMES = 3  # in a row, before a new series of counts is believed


class FrameClock:
    """Only ever goes forward. `wall_s` is any steady clock; it serves only to bridge a restart."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self._origin_s = 0.0  # the time of count 0 in this series
        self._count: float | None = None  # None: the next frame begins a series
        self._rate = 0.0
        self._wall_s: float | None = None  # when time last moved
        self._odd_count = 0.0
        self._odd_run = 0

    def frame(self, count: float, rate: float, wall_s: float) -> float | None:
        """The time at the end of this frame, or None if the frame is to be dropped."""
        hop_s = HOP / rate
        if self._wall_s is not None:
            gap_s = wall_s - self._wall_s
            if not self._continues(count, rate, gap_s):
                if self._count is not None and not self._is_new_series(count, rate, gap_s):
                    return None
                self._origin_s = self.time_s + max(hop_s, gap_s) - count * hop_s
        self._count, self._rate, self._wall_s, self._odd_run = count, rate, wall_s, 0
        self.time_s = self._origin_s + count * HOP / rate
        return self.time_s

    def tick(self, wall_s: float, frames: int = 1) -> float:
        """The time after frames that were made here, from notes."""
        self._count, self._wall_s = None, wall_s
        self.time_s += frames * FRAME_S
        return self.time_s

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
