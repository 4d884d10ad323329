"""Tells a pulled cable from a player who has stopped: an instrument dies away, and a cable does not."""

from __future__ import annotations

from collections import deque

SILENT_DB = 30.0  # on Pd's scale, 70 dB under full scale: an input with nothing plugged in
PLAYING_DB = 55.0
FALL_FRAMES = 3  # the window spans two, so a cut shows in full by the third
CUT_AFTER_S = 2.0  # a noise gate closes as abruptly, but seldom for longer than a bar within a song


class Cut:
    def __init__(self) -> None:
        self.progress = 0.0  # through the section, when the sound was cut
        self._levels: deque[float] = deque([0.0], maxlen=FALL_FRAMES)
        self._since_s: float | None = None

    @property
    def silent(self) -> bool:
        """The sound has been cut off, if only just."""
        return self._since_s is not None

    def hear(self, level_db: float, time_s: float, progress: float) -> bool:
        """True while the sound has been cut off for a while."""
        if level_db >= SILENT_DB:
            self._since_s = None
        elif self._since_s is None and self._levels[0] >= PLAYING_DB:
            self._since_s, self.progress = time_s, progress
        self._levels.append(level_db)
        return self._since_s is not None and time_s - self._since_s >= CUT_AFTER_S
