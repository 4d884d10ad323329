"""A player who was not followed for a while may have played on. Among twins, only the time says where they are now."""

from __future__ import annotations

import math

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import tuning
from bridge.follow.belief import Course
from bridge.follow.database import SongDatabase
from bridge.follow.library import Library
from bridge.follow.reading import Reading
from bridge.follow.routes import Place
from bridge.follow.search import Search
from bridge.follow.tracker import Tracker

_TEMPO_SPREAD = 0.04  # of log tempo
_IN_PLAY = 0.02  # belief, under which the count no longer holds back other findings
_LAST_MOMENTS = round(0.3 / FRAME_S)  # of a section, too few to cue it for


class Coast:
    """A window that moves through a song at the player's last tempo, for a few seconds."""

    def __init__(self, library: Library, tracker: Tracker, search: Search) -> None:
        self._library, self._tracker, self._search = library, tracker, search
        self._reading = Reading(library, tracker)
        self._song = 0
        self._frame = self._reach = self._speed = self._left_s = 0.0

    def start(self, left: Place, course: Course, odds: float) -> bool:
        """False if the count leads out of the song, or through a section that has no fixed length or turn."""
        song, tracker = self._library.songs[left.song], self._tracker
        frame = (course.take_s - song.offset_s) / FRAME_S
        if not 0 <= frame < len(song.keys) or not _is_fixed(song, left.section, song.section_at(int(frame))):
            return False
        reach_s = min(tuning.COUNT_ERROR_S + tuning.COUNT_DRIFT * max(course.counted_s, 0), tuning.WIDEST_COUNT_S)
        self._song, self._frame, self._reach, self._speed = left.song, frame, reach_s / FRAME_S, course.speed
        self._left_s = tuning.COAST_S
        frames = np.arange(max(int(frame - self._reach), 0), min(int(frame + self._reach) + 1, len(song.keys)))
        bell = np.exp(-2 * ((frames - frame) / self._reach) ** 2)
        speeds = tracker.tempi.around(min(max(course.speed, tuning.SLOWEST), tuning.FASTEST), _TEMPO_SPREAD)
        belief = np.outer(speeds, odds * bell / bell.sum()).astype(np.float32)
        tracker.admit(self._library.origins[left.song] + int(frames[0]), belief, at_once=True)
        return True

    def stop(self) -> None:
        self._left_s = 0.0

    def step(self, frame_s: float) -> None:
        self._left_s -= frame_s
        self._frame += self._speed * frame_s / FRAME_S

    @property
    def in_play(self) -> bool:
        return self._left_s > 0 and self._reading.belief(self._window()) > _IN_PLAY

    def verdict(self, place: Place) -> Place | None:
        """A later section, once the player is heard there beyond doubt. Ask only while it is in play."""
        reading, song = self._reading, self._library.songs[self._song]
        frame, _ = reading.peak(self._song, self._window())
        section = song.section_at(int(frame))
        first, stop = reading.bounds(self._song, section)
        belief = reading.moving(self._window(first, stop))
        if belief < (1 - belief) * math.exp(tuning.FIND_DUE_NATS) or not self._search.lists(self._song, frame):
            return None
        if section == place.section and place.matched:
            self.stop()
        is_news = section > place.section and frame < stop - _LAST_MOMENTS
        return Place(self._song, section, frame, matched=True) if is_news else None

    def _window(self, first: float = 0, stop: float = math.inf) -> slice:
        first, stop = max(self._frame - self._reach, first), min(self._frame + self._reach, stop)
        return self._reading.span(self._song, first, stop)


def _is_fixed(song: SongDatabase, first: int, last: int) -> bool:
    pairs = ((song.hint(section), song.hint(section + 1)) for section in range(first, last))
    return not any(a.repeats or a.open_ended or b.optional or b.open_ended or b.by_hand for a, b in pairs)
