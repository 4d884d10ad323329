"""Entry points as the belief that comes in at each column of the grid."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from bridge.follow.arrays import Floats, Ints
from bridge.follow.features.activity import Activity
from bridge.follow.settings import Settings
from bridge.follow.track.columns import BLOCK
from bridge.follow.track.transitions import EntryPoint

# A first sound is mostly the section's first, but the player may leave out a stroke or two.
_AT_A_START = np.r_[0.25, 0.25, 0.2, 0.1, np.full(2 * BLOCK - 4, 0.2 / (2 * BLOCK - 4))].astype(np.float32)
# The ranked list is a few frames old, and as coarse.
_AT_A_MATCH = (np.hanning(BLOCK + 2)[1:-1] / np.hanning(BLOCK + 2).sum()).astype(np.float32)
_LIKELY = 0.1


class Inflow:
    def __init__(self, points: Iterable[EntryPoint], in_song: float, expectant: bool, settings: Settings) -> None:
        """`in_song` is how much the song that was last seen is still expected.

        Unless a first sound may come, the unlikely starts are left to the ranked list.
        """
        points = [p for p in points if expectant or p.listed or p.weight > _LIKELY]
        self._points = [p._replace(column=max(p.column - BLOCK // 4, 0)) if p.listed else p for p in points]
        self._first_sound = settings.enter_first_sound
        self._in_song = in_song
        self._rates = settings.enter_between_songs, max(settings.enter_in_song * in_song, settings.enter_between_songs)

    def blocks(self) -> set[int]:
        return {point.column // BLOCK for point in self._points}

    def onto(self, columns: Ints) -> Inflow:
        """Lays the points on a grid that has their blocks, and those after them."""
        # With a first sound, and at any moment; each for any song, and for the one that was last seen.
        self._at_first_sound, self._at_any_time = np.zeros((2, 2, len(columns)), np.float32)
        firsts = columns.searchsorted([point.column for point in self._points]).tolist()
        for (column, weight, resumes, listed), at in zip(self._points, firsts, strict=True):
            kind = int(resumes)
            if listed:
                self._at_any_time[kind, at : at + BLOCK] += (
                    weight * self._rates[kind] * _AT_A_MATCH[: len(columns) - at]
                )
                continue
            self._at_any_time[kind, at] += weight * self._rates[kind]
            shape = _AT_A_START[: min(2 * BLOCK - column % BLOCK, len(columns) - at)]
            expected = max(self._in_song, 0.1) if resumes else 1.0
            self._at_first_sound[kind, at : at + len(shape)] += weight * expected * self._first_sound * shape
        return self

    def at(self, activity: Activity, lost: float) -> Floats:
        """(2, columns): into any song, and into the one that was last seen."""
        return lost * activity.first_sound * self._at_first_sound + lost * activity.music * self._at_any_time
