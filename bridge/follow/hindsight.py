"""A place from the ranked list gets the belief that it would have had, had the tracker watched it all along."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bridge.follow import evidence, tuning
from bridge.follow.database import POOL
from bridge.follow.evidence import SIZE
from bridge.follow.library import Library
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
        # Newest first: each frame's query, the chance of coming in at it, how well the tracker explained it, and what
        # it says against other songs.
        self._past = np.zeros((frames, SIZE + 4), np.float32)
        self._rows = np.flatnonzero(tracker.tempi.steady)[::2]
        self._back = np.round(np.outer(np.arange(frames), tracker.tempi.speed[self._rows])).astype(np.intp)
        self._shares = 2 * tracker.tempi.around(1.0, tuning.TEMPO_SPREAD)[self._rows, None]

    def record(self, sound: evidence.Weighed, entering: Entering) -> None:
        self._frames += 1
        self._past[1:] = self._past[:-1]
        self._past[0, :SIZE] = 0 if sound.query is None else sound.query
        self._past[0, SIZE:] = *entering, math.log(self._tracker.fit), sound.other_song

    def forget(self) -> None:
        self._past[:] = 0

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
        keys, longest = self._library.songs[song].keys, int(self._back.max())
        first, stop = max(frame - _REACH, 0), min(frame + _REACH, len(keys))
        earliest = first - longest
        nats = np.full((len(self._past), stop - earliest), -tuning.FRAME_NATS, np.float32)
        known = keys[max(earliest, 0) : stop].astype(np.float32)
        against = self._past[:, -2] + self._past[:, -1] * (song != song_in_hand)
        nats[:, -len(known) :] = evidence.nats(self._past[:, :SIZE] @ known.T) - against[:, None]
        weights = entry_weights(self._library, song, song_in_hand, earliest, stop)
        at = longest - self._back
        paths = sliding_window_view(nats, stop - first, axis=1)[np.arange(len(nats))[:, None], at]
        fits = np.exp(np.clip(paths.cumsum(axis=0), -_MOST_NATS, _MOST_NATS))
        entries = self._past[:, SIZE : SIZE + 2] @ weights
        fits *= sliding_window_view(entries, stop - first, axis=1)[np.arange(len(nats))[:, None], at]
        belief = np.zeros((len(self._tracker.tempi.speed), stop - first), np.float32)
        belief[self._rows] = fits.sum(axis=0) * self._shares
        if belief.sum() > tuning.WORTH_WATCHING:
            self._tracker.admit(self._library.origins[song] + first, belief)
