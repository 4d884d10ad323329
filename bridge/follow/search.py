"""The ranked list on stage: where in the whole library could the last seconds of playing be?"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import outline, tuning
from bridge.follow.belief import Match
from bridge.follow.database import KEY_SCALE, POOL, SongDatabase
from bridge.follow.dtw import valleys
from bridge.follow.network import NOTES
from bridge.follow.planes import Floats
from bridge.follow.stream import Stream

STEP_S = POOL * FRAME_S
_GAP = 2  # steps between songs, which no path can cross
_NEAR = 3  # steps by which the list and the tracker may differ about one place


class Search:
    """Each frame steps one of POOL shelves of songs, so that the work is spread evenly."""

    def __init__(self, songs: Sequence[SongDatabase]) -> None:
        self._shelves = [_Shelf(songs, range(first, len(songs), POOL)) for first in range(min(POOL, len(songs)))]
        self._notes = np.zeros((POOL, NOTES), np.float32)
        self._frames = 0
        self.matches: tuple[Match, ...] = ()

    def hear(self, notes: Floats, playing: bool) -> list[tuple[int, int]]:
        """Gives the (song, frame) of the matches that this frame has brought up to date, best first."""
        turn = self._frames % POOL
        self._frames += 1
        self._notes[turn] = notes
        if turn >= len(self._shelves):
            return []
        shelf = self._shelves[turn]
        if playing:
            shelf.step(outline.steps(self._notes.sum(axis=0, keepdims=True) / POOL)[0])
        else:
            shelf.forget()
        every = (match for shelf in self._shelves for match in shelf.matches)
        self.matches = tuple(sorted(every, key=lambda match: match.cost)[: tuning.LISTED])
        return shelf.places

    def lists(self, song: int, frame: float) -> bool:
        """Whether the playing matches this place under its section's threshold."""
        return self._shelves[song % POOL].lists(song // POOL, int(frame) // POOL)

    def forget(self) -> None:
        for shelf in self._shelves:
            shelf.forget()


class _Shelf:
    def __init__(self, songs: Sequence[SongDatabase], numbers: range) -> None:
        self._numbers, self._songs = numbers, [songs[number] for number in numbers]
        self._origins = np.cumsum([_GAP] + [len(song.outline) + _GAP for song in self._songs])
        size = self._origins[-1]
        self._outline = np.zeros((outline.OUTLINE, size), np.float32).T  # this order makes the product quickest
        self._thresholds = np.zeros(size, np.float32)
        fresh = np.ones(size, np.float32)
        for song, origin in zip(self._songs, self._origins, strict=False):
            part = slice(origin, origin + len(song.outline))
            sections = song.starts.searchsorted(np.arange(len(song.outline)) * POOL, "right") - 1
            self._outline[part] = song.outline / np.float32(KEY_SCALE)
            self._thresholds[part] = np.array([song.threshold(s) for s in range(song.sections)])[sections]
            fresh[part] = STEP_S / song.match_s[sections]
        np.minimum(self._thresholds, tuning.UNHEARD_COST, out=self._thresholds)
        self._stream = Stream(fresh)
        self.matches: list[Match] = []
        self.places: list[tuple[int, int]] = []

    def forget(self) -> None:
        self._stream.forget()
        self.matches, self.places = [], []

    def step(self, query: Floats) -> None:
        self._stream.step(outline.costs(query, self._outline))
        distance = self._stream.distance
        self.matches, self.places = [], []
        for end in islice(valleys(distance, distance < self._thresholds), tuning.LISTED):
            index = int(self._origins.searchsorted(end, "right")) - 1
            song, number = self._songs[index], self._numbers[index]
            frame = min(int(end - self._origins[index] + 1) * POOL, len(song.keys)) - 1
            section = song.section_at(frame)
            start_s = max(frame * FRAME_S - float(song.match_s[section]), 0)
            times = song.offset_s + start_s, song.offset_s + frame * FRAME_S
            self.matches.append(Match(number, section, *times, float(distance[end])))
            self.places.append((number, frame))

    def lists(self, index: int, step: int) -> bool:
        origin = self._origins[index]
        near = slice(origin + max(step - _NEAR, 0), origin + min(step + _NEAR + 1, len(self._songs[index].outline)))
        return bool(np.any(self._stream.distance[near] < self._thresholds[near]))
