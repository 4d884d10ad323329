"""The ranked list on stage. It hears the playing and nothing else, so it is a check on the tracker."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.belief import Curve, Match
from bridge.follow.database import SongDatabase
from bridge.follow.features.match_network import OUTLINE
from bridge.follow.search.outline import STEP, unit
from bridge.follow.search.shelf import MATCH_S, Place, Shelf
from bridge.follow.settings import Settings

LISTED = 5
_CLEARLY = 0.75  # of a cost
_SHELF_STEPS = 8000  # about 20 minutes of takes


class RankedList:
    """A large library is split into shelves, and each frame steps one of them, so that the work is spread evenly."""

    def __init__(self, songs: Sequence[SongDatabase], settings: Settings) -> None:
        self._songs, self._settings = songs, settings
        count = min(sum(len(song.outline) for song in songs) // _SHELF_STEPS + 1, STEP, len(songs))
        self._shelves = [Shelf({n: songs[n] for n in range(i, len(songs), count)}, settings) for i in range(count)]
        self._best: list[list[Place]] = [[] for _ in self._shelves]
        self._outlines = np.zeros((STEP, OUTLINE), np.float32)
        self._frames = 0
        self.places: list[Place] = []  # best first
        self.matches: tuple[Match, ...] = ()

    def hear(self, outline: Floats, quiet_s: float) -> None:
        turn = self._frames % STEP
        self._frames += 1
        self._outlines[turn] = outline
        if turn < len(self._shelves):
            shelf = self._shelves[turn]
            if quiet_s > self._settings.quiet_s:
                shelf.forget()
            else:
                shelf.step(unit(self._outlines.sum(axis=0)))
            self._best[turn] = shelf.best(LISTED)
            self._rank()

    def forget(self) -> None:
        for shelf, best in zip(self._shelves, self._best, strict=True):
            shelf.forget()
            best.clear()
        self._rank()

    def places_in(self, song: int, transpose: int) -> list[Place]:
        return self._shelf_of(song).best_in(song, transpose, LISTED)

    def margin(self, song: int, transpose: int, frame: float) -> float:
        """How far the cost of this place is under its section's threshold. Above 0, it is listed."""
        return self._shelf_of(song).margin(song, transpose, int(frame))

    def prefers_another(self, song: int, transpose: int, frame: float) -> bool:
        """Whether some other place matches clearly better."""
        database = self._songs[song]
        threshold = database.threshold(database.section_at(int(frame)), self._settings.threshold)
        return bool(self.places) and self.places[0].cost < _CLEARLY * (threshold - self.margin(song, transpose, frame))

    def curve(self, song: int, transpose: int, points: int) -> Curve:
        """At most `points` costs, each the lowest of its stretch, so that no valley is lost."""
        database, (costs, thresholds) = self._songs[song], self._shelf_of(song).curve(song, transpose)
        edges = np.linspace(0, len(costs), min(points, len(costs)), endpoint=False).astype(np.intp)
        *starts_s, end_s = (database.offset_s + database.starts * FRAME_S).tolist()
        lowest = np.minimum.reduceat(costs, edges).astype(float).round(3)
        bars = thresholds[edges].astype(float).round(3)
        return Curve(starts_s[0], end_s, tuple(lowest.tolist()), tuple(bars.tolist()), tuple(starts_s))

    def _shelf_of(self, song: int) -> Shelf:
        return self._shelves[song % len(self._shelves)]

    def _rank(self) -> None:
        self.places = sorted(place for best in self._best for place in best)[:LISTED]
        self.matches = tuple(map(self._match, self.places))

    def _match(self, place: Place) -> Match:
        song, end_s = self._songs[place.song], place.frame * FRAME_S
        times = song.offset_s + max(end_s - MATCH_S, 0), song.offset_s + end_s
        return Match(place.song, song.section_at(place.frame), *times, place.cost, place.transpose)
