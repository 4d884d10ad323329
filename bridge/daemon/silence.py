"""Warns of an input that has gone dead while Pd runs on."""

from __future__ import annotations

from bridge.show.cut import SILENT_DB

IN_SONG_S = 2.0
BETWEEN_SONGS_S = 10.0
NOTHING_DB = 1.0  # on Pd's scale: not even an input's own hiss


class Silence:
    """One warning for each silence."""

    def __init__(self) -> None:
        self._quiet_s: float | None = None  # since when
        self._nothing_s: float | None = None
        self._mid_song = False
        self._told = False

    def hear(self, level_db: float, time_s: float, mid_song: bool) -> str | None:
        if level_db >= SILENT_DB:
            self._quiet_s, self._nothing_s, self._told = None, None, False
            return None
        if self._quiet_s is None:
            self._quiet_s, self._mid_song = time_s, mid_song
        if level_db >= NOTHING_DB or self._nothing_s is None:
            self._nothing_s = time_s
        dead = (self._mid_song and time_s - self._quiet_s >= IN_SONG_S) or time_s - self._nothing_s >= BETWEEN_SONGS_S
        if self._told or not dead:
            return None
        self._told = True
        return "The input is silent, and the stage holds. If you are playing, check the cable and the interface."
