"""The ranked list on stage: where in the whole library could the last seconds of playing be?"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import islice

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import outline, tuning
from bridge.follow.belief import Match
from bridge.follow.database import POOL, SongDatabase, unpacked
from bridge.follow.dtw.subsequence import valleys
from bridge.follow.network import NOTES
from bridge.follow.planes import Floats
from bridge.follow.stream import Stream

STEP_S = POOL * FRAME_S
_GAP = 2  # steps between songs, which no path can cross
_NEAR = 3  # steps by which the list and the tracker may differ about one place
_RIPPLE_S = 1.0  # a valley this near a deeper one is a ripple in its side, and is not shown

_Line = tuple[float, Match, int]  # a match between its cost and its song's frame


class Search:
    """Each frame steps one of POOL shelves of songs, so that the work is spread evenly."""

    def __init__(self, songs: Sequence[SongDatabase]) -> None:
        self._shelves = [_Shelf(songs, range(first, len(songs), POOL)) for first in range(min(POOL, len(songs)))]
        self._notes = np.zeros((POOL, NOTES), np.float32)
        self._frames = 0
        self._ranked: list[_Line] = []
        self.matches: tuple[Match, ...] = ()
        self._owed: tuple[int, bool, int | None] | None = None  # the shelf that has yet to hear the last frame

    def hear(self, notes: Floats, playing: bool, sure_of: int | None) -> None:
        """While the follower is `sure_of` a song, only that and the next few are searched: one on each shelf.

        That step is put off until `catch_up`, unless the shelf is asked for before.
        """
        self.catch_up()
        turn = self._frames % POOL
        self._frames += 1
        self._notes[turn] = notes
        if turn < len(self._shelves):
            self._owed = turn, playing, sure_of
        if sure_of is None:
            self.catch_up()

    def catch_up(self) -> None:
        if self._owed is not None:
            (turn, playing, sure_of), self._owed = self._owed, None
            shelf = self._shelves[turn]
            if playing:
                shelf.step(outline.steps(self._notes.sum(axis=0, keepdims=True) / POOL)[0], sure_of)
            else:
                shelf.forget()
            self._ranked = sorted((line for shelf in self._shelves for line in shelf.ranked), key=lambda line: line[0])
            self.matches = self._best()

    def _best(self) -> tuple[Match, ...]:
        listed: list[Match] = []
        for _, match, _ in self._ranked:
            if all(better.song != match.song or abs(better.end_s - match.end_s) > _RIPPLE_S for better in listed):
                listed.append(match)
            if len(listed) == tuning.LISTED:
                break
        return tuple(listed)

    def places(self) -> list[tuple[int, int]]:
        """The (song, frame) of the matches, best first."""
        self.catch_up()
        return [(match.song, frame) for _, match, frame in self._ranked]

    def lists(self, song: int, frame: float) -> bool:
        """Whether the playing matches this place under its section's threshold."""
        return self._shelf_of(song).lists(song // POOL, int(frame))

    def curve(self, song: int) -> tuple[Floats, Floats]:
        """For each step of a song: the cost of the best match that ends there, and its threshold."""
        return self._shelf_of(song).curve(song // POOL)

    def forget(self) -> None:
        self.catch_up()
        for shelf in self._shelves:
            shelf.forget()

    def _shelf_of(self, song: int) -> _Shelf:
        if self._owed is not None and self._owed[0] == song % POOL:
            self.catch_up()
        return self._shelves[song % POOL]


class _Shelf:
    def __init__(self, songs: Sequence[SongDatabase], numbers: range) -> None:
        self._numbers, self._songs = numbers, [songs[number] for number in numbers]
        self._origins = np.cumsum([_GAP] + [len(song.outline) + _GAP for song in self._songs]).tolist()
        size = self._origins[-1]
        self._outline = np.zeros((outline.OUTLINE, size), np.float32).T  # this order makes the product quickest
        self._thresholds = np.zeros(size, np.float32)
        fresh = np.ones(size, np.float32)
        for song, origin in zip(self._songs, self._origins, strict=False):
            part = slice(origin, origin + len(song.outline))
            sections = song.starts.searchsorted(np.arange(len(song.outline)) * POOL, "right") - 1
            self._outline[part] = unpacked(song.outline)
            self._thresholds[part] = np.array([song.threshold(s) for s in range(song.sections)])[sections]
            fresh[part] = STEP_S / song.match_s[sections]
        np.minimum(self._thresholds, tuning.UNHEARD_COST, out=self._thresholds)
        self._stream = Stream(fresh)
        self._awake = slice(0, size)
        self.ranked: list[_Line] = []

    def forget(self) -> None:
        self._stream.forget()
        self.ranked = []

    def step(self, query: Floats, sure_of: int | None) -> None:
        awake = slice(0, self._origins[-1])
        if sure_of is not None:
            awake = self._part(bisect_left(self._numbers, sure_of) % len(self._numbers))
        if awake != self._awake:
            self._awake = awake
            self._stream.forget(0, awake.start)
            self._stream.forget(awake.stop)
        self._stream.step(outline.costs(query, self._outline[awake]), awake.start)
        distance = self._stream.distance[awake]
        ends = islice(valleys(distance, distance < self._thresholds[awake]), tuning.LISTED)
        self.ranked = [self._match(awake.start + end) for end in ends]

    def _part(self, index: int) -> slice:
        return slice(self._origins[index], self._origins[index + 1] - _GAP)

    def _match(self, end: int) -> _Line:
        index = bisect_right(self._origins, end) - 1
        song = self._songs[index]
        frame = min((end - self._origins[index] + 1) * POOL, len(song.keys)) - 1
        section = song.section_at(frame)
        start_s = max(frame * FRAME_S - float(song.match_s[section]), 0)
        times = song.offset_s + start_s, song.offset_s + frame * FRAME_S
        cost = float(self._stream.distance[end])
        return cost, Match(self._numbers[index], section, *times, cost), frame

    def curve(self, index: int) -> tuple[Floats, Floats]:
        return self._stream.distance[self._part(index)], self._thresholds[self._part(index)]

    def lists(self, index: int, frame: int) -> bool:
        song, origin, step = self._songs[index], self._origins[index], frame // POOL
        near = slice(origin + max(step - _NEAR, 0), origin + min(step + _NEAR + 1, len(song.outline)))
        threshold = min(song.threshold(song.section_at(frame)), tuning.UNHEARD_COST)
        return bool(np.any(self._stream.distance[near] < np.float32(threshold)))
