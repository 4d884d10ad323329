"""A place from the ranked list gets the belief that it would have had, had the tracker watched it all along."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from bridge.follow import evidence, tuning
from bridge.follow.database import POOL
from bridge.follow.evidence import SIZE
from bridge.follow.library import Library
from bridge.follow.planes import Floats
from bridge.follow.routes import entry_weights
from bridge.follow.tracker import Entering, Tracker

_REACH = 2 * POOL  # frames to either side of a listed place
_RETRY_FRAMES = 24  # before a listed place is weighed again
_MOST_NATS = 50.0  # keeps the sums within float32


class Hindsight:
    def __init__(self, library: Library, tracker: Tracker) -> None:
        self._library, self._tracker = library, tracker
        self._frames = 0
        self._weighed: list[tuple[int, int, int]] = []  # song, frame and when
        frames = tuning.HINDSIGHT_FRAMES
        # From the newest on: each frame's query, the chance of coming in at it, how well the tracker explained it, and
        # what it says against other songs.
        self._ring, self._newest = np.zeros((frames, SIZE + 4), np.float32), 0
        self._rows = np.flatnonzero(tracker.tempi.steady)[::2]
        back = np.round(np.outer(np.arange(frames), tracker.tempi.speed[self._rows])).astype(np.intp)
        self._longest = int(back.max())
        # (frames, rows, ends): where each path lies in a table of the past against the take, which ends at the place.
        row_starts = np.arange(frames)[:, None] * (self._longest + 2 * _REACH)
        self._paths = (row_starts + self._longest - back)[..., None] + np.arange(2 * _REACH)
        self._shares = 2 * tracker.tempi.around(1.0, tuning.TEMPO_SPREAD)[self._rows, None]

    def record(self, sound: evidence.Weighed, entering: Entering) -> None:
        self._frames += 1
        self._newest = (self._newest - 1) % len(self._ring)
        self._ring[self._newest, :SIZE] = 0 if sound.query is None else sound.query
        self._ring[self._newest, SIZE:] = *entering, math.log(self._tracker.fit), sound.other_song

    def forget(self) -> None:
        self._ring[:] = 0

    def offer(self, places: list[tuple[int, int]], song_in_hand: int | None) -> None:
        """Weighs the first (song, frame) that has not just been weighed."""
        self._weighed = [was for was in self._weighed if was[2] > self._frames - _RETRY_FRAMES]
        for song, frame in places:
            reached = (at + self._frames - when for other, at, when in self._weighed if other == song)
            if all(abs(frame - at) > _REACH for at in reached):
                self._weighed.append((song, frame, self._frames))
                self._weigh(song, frame, song_in_hand)
                return

    def _weigh(self, song: int, frame: int, song_in_hand: int | None) -> None:
        """Weighs every straight path that ends near this frame, from every moment at which it may have begun."""
        keys = self._library.songs[song].keys
        past = np.concatenate([self._ring[self._newest :], self._ring[: self._newest]])
        first, stop = max(frame - _REACH, 0), min(frame + _REACH, len(keys))
        earliest = first - self._longest
        nats = np.full((len(past), self._longest + 2 * _REACH), -tuning.FRAME_NATS, np.float32)
        known = keys[max(earliest, 0) : stop].astype(np.float32)
        against = past[:, -2] + past[:, -1] * (song != song_in_hand)
        heard = evidence.nats(past[:, :SIZE] @ known.T)
        np.subtract(heard, against[:, None], out=nats[:, max(-earliest, 0) : stop - earliest])
        weights = entry_weights(self._library, song, song_in_hand, earliest, first + 2 * _REACH)
        fits = nats.take(self._paths)
        _accumulate(fits)
        np.exp(fits.clip(-_MOST_NATS, _MOST_NATS, out=fits), out=fits)
        entries = (past[:, SIZE : SIZE + 2] @ weights).take(self._paths)
        belief = np.zeros((len(self._tracker.tempi.speed), stop - first), np.float32)
        belief[self._rows] = np.einsum("ijk,ijk->jk", fits, entries)[:, : stop - first] * self._shares
        if belief.sum() > tuning.WORTH_WATCHING:
            self._tracker.admit(self._library.origins[song] + first, belief)


def _accumulate(rows: Floats) -> None:
    """In place, and some times quicker than `cumsum` down the first axis."""
    for above, row in pairwise(rows):
        row += above
