"""The follower and the show together. `run` and `rehearse` differ only in what they put around this."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from bridge.ear.frame import Frames
from bridge.follow.belief import Belief, Match, Status
from bridge.setlist.model import Setlist
from bridge.show.events import By, Cue, Event, Matches, Position, Ranked, StatusChanged
from bridge.show.show import Show

REPORT_EVERY_S = 0.2  # often enough for a meter, seldom enough for a log
RANKED_SHOWN = 5
FULL_SCALE_DB = 100.0  # on Pd's scale


class Following(Protocol):
    def hear(self, frame: Frames, time_s: float, /) -> Belief: ...
    def pause(self) -> None: ...
    def resume(self) -> None: ...
    def goto(self, song: int, section: int | None, /) -> None: ...


def ranked(setlist: Setlist, matches: Iterable[Match]) -> tuple[Ranked, ...]:
    lines = []
    for rank, match in enumerate(matches, 1):
        song = setlist.songs[match.song]
        section = song.sections[match.section].name
        lines.append(Ranked(rank, song.name, section, float(match.start_s), float(match.end_s), float(match.cost)))
    return tuple(lines)


class Engine:
    """Every method returns the events that it caused, in order."""

    def __init__(self, setlist: Setlist, follower: Following) -> None:
        self.setlist = setlist
        self.belief = Belief(0.0, "waiting")
        self._follower = follower
        self._show = Show(setlist)
        self._status: Status = "waiting"
        self._reported_s = -REPORT_EVERY_S
        self._listed = False
        self._peak_db = 0.0

    @property
    def time_s(self) -> float:
        return self._show.time_s

    @property
    def paused(self) -> bool:
        return self._show.paused

    def start(self) -> list[Event]:
        return [StatusChanged(self.time_s, self._status), *self._show.start(), self._position(self.belief)]

    def hear(self, frame: Frames, time_s: float) -> list[Event]:
        self.belief = self._follower.hear(frame, time_s)
        events = self._show.hear(self.belief)
        if self.belief.status != self._status:
            self._status = self.belief.status
            events.append(StatusChanged(time_s, self._status))
        self._peak_db = max(self._peak_db, float(frame.level_db))
        if time_s - self._reported_s >= REPORT_EVERY_S or any(isinstance(event, Cue) for event in events):
            events += self._report(self.belief)
        return events

    def wait(self, elapsed_s: float) -> list[Event]:
        return self._show.wait(elapsed_s)

    def set_paused(self, paused: bool, by: By) -> list[Event]:
        if paused == self.paused:
            return []
        if paused:
            self._follower.pause()
            return self._show.pause(by)
        self._follower.resume()
        return self._show.resume(by)

    def goto(self, song: int, section: int | None) -> list[Event]:
        self._follower.goto(song, section)
        return [*self._show.goto(song, section), self._position(Belief(self.time_s, self._status))]

    def _report(self, belief: Belief) -> list[Event]:
        events: list[Event] = [self._position(belief)]
        if belief.matches or self._listed:
            events.append(Matches(belief.time_s, ranked(self.setlist, belief.matches[:RANKED_SHOWN])))
        self._reported_s, self._listed, self._peak_db = belief.time_s, bool(belief.matches), 0.0
        return events

    def _position(self, belief: Belief) -> Position:
        level = self._peak_db - FULL_SCALE_DB
        if self._show.song is None:
            return Position(belief.time_s, None, None, 0.0, 0.0, None, None, level)
        song, section = self.setlist.songs[self._show.song], self._show.section
        if section is None:
            return Position(belief.time_s, song.name, None, 0.0, 0.0, song.sections[0].name, None, level)
        following, in_s = section + 1, None
        if belief.upcoming is not None and belief.song == self._show.song:
            following, in_s = belief.upcoming.section, float(belief.upcoming.in_s)
        coming = song.sections[following].name if following < len(song.sections) else None
        progress, confidence = float(belief.progress), float(belief.confidence)
        return Position(
            belief.time_s, song.name, song.sections[section].name, progress, confidence, coming, in_s, level
        )
