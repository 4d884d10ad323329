"""The follower: a frame in, a belief out. Data goes one way: features, ranked list, tracker, decider."""

from __future__ import annotations

from collections.abc import Sequence

from bridge.ear.frame import FRAME_S, HOP, Frames
from bridge.follow.belief import Belief, Course, Curve
from bridge.follow.database import SongDatabase
from bridge.follow.decide.decider import Decider
from bridge.follow.features.activity import ActivityMeter
from bridge.follow.features.extractor import Extractor, Features
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import SETTINGS, Settings
from bridge.follow.track.tracker import Tracker

_LONGEST_GAP_S = 1.0  # of lost frames that is bridged by counting time


class Follower:
    def __init__(self, databases: Sequence[SongDatabase], settings: Settings = SETTINGS) -> None:
        self._extractor = Extractor()
        self._meter = ActivityMeter(settings)
        self._ranked = RankedList(databases, settings)
        self._tracker = Tracker(databases, self._ranked, settings)
        self._decider = Decider(databases, self._ranked, settings)
        self._time_s: float | None = None

    def hear(self, frame: Frames, time_s: float) -> Belief:
        """`time_s` rises steadily; a gap in it means that frames were lost."""
        return self.follow(self._extractor.hear(frame), 0, time_s, HOP / float(frame.rate))

    def follow(self, features: Features, frame: int, time_s: float, frame_s: float) -> Belief:
        """As `hear`, for one of the frames whose features are at hand."""
        self._count_lost_frames(time_s, frame_s)
        query, outline, music, onset, sung, notes, level = features
        activity = self._meter.hear(
            music.item(frame), onset.item(frame), sung.item(frame), notes.item(frame), level.item(frame), frame_s
        )
        self._ranked.hear(outline[frame], activity.quiet_s)
        estimate = self._tracker.hear(query[frame], activity, frame_s / FRAME_S)
        return self._decider.decide(estimate, query[frame], activity, time_s, frame_s)

    def pause(self) -> None:
        self._tracker.pause()
        self._decider.set_paused(True)

    def resume(self) -> None:
        """The player may have played on, may go on from where they left off, or may come in anywhere."""
        self._decider.set_paused(False)
        self._meter.expect_start()
        self._tracker.resume()

    def goto(self, song: int, section: int | None) -> None:
        """The player is about to start this section, or has just. With no section, the song is the next to come."""
        self._meter.expect_start()
        self._tracker.goto(song, section)
        self._decider.goto(song, section)

    def reckon(self, song: int, section: int, course: Course) -> None:
        """The player was last followed in this section, and has played on through a fault that they cannot have
        noticed. The course says where they are. Nothing is entered until they are heard there."""
        self._tracker.reckon(song, section, course)
        self._decider.reckon(song, section)

    def curve(self, song: int, points: int) -> Curve:
        at = self._decider.position
        return self._ranked.curve(song, at.version.transpose if at and at.version.song == song else 0, points)

    def _count_lost_frames(self, time_s: float, frame_s: float) -> None:
        gap_s = 0.0 if self._time_s is None else time_s - self._time_s - frame_s
        self._time_s = time_s
        if gap_s > _LONGEST_GAP_S:
            self._ranked.forget()
            self._tracker.doubt(0.01)
            self._decider.doubt()
        else:
            for _ in range(round(gap_s / frame_s)):
                self._tracker.skip(frame_s / FRAME_S)
