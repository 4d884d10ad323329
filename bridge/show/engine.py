"""The follower and the show together. `run` and `rehearse` differ only in what they put around this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Protocol

from bridge.ear.frame import Frames
from bridge.follow.belief import Belief, Course, Curve, Match, Status
from bridge.setlist.model import Setlist
from bridge.show import records
from bridge.show.cut import Cut
from bridge.show.events import By, Cue, Event, Matches, Position, Ranked, Reloaded, Restored, StatusChanged
from bridge.show.reckoning import Reckoning
from bridge.show.refusals import SteadyRefusal
from bridge.show.show import Show
from bridge.show.snapshot import Place, Snapshot, spot_of
from bridge.show.stage import FIRST_PAGE, LAST_PAGE

REPORT_EVERY_S = 0.2  # often enough for a meter, seldom enough for a log
RANKED_SHOWN = 5
CURVE_POINTS = 240  # as fine as a tablet shows it
FULL_SCALE_DB = 100.0  # on Pd's scale
UNHEARD_S = 1.0  # after a longer gap between frames, the follower looks for the player afresh
PLAYED_OUT = 0.75  # of the last section; sound that is cut off after this is the song's end, through a noise gate


class Following(Protocol):
    def hear(self, frame: Frames, time_s: float, /) -> Belief: ...
    def pause(self) -> None: ...
    def resume(self) -> None: ...
    def goto(self, song: int, section: int | None, /) -> None: ...
    def reckon(self, song: int, section: int, course: Course, /) -> None: ...
    def curve(self, song: int, points: int, /) -> Curve: ...


def ranked(setlist: Setlist, matches: Iterable[Match]) -> tuple[Ranked, ...]:
    lines = []
    for rank, match in enumerate(matches, 1):
        song = setlist.songs[match.song]
        section = song.sections[match.section].name
        start_s, end_s, found = float(match.start_s), float(match.end_s), int(match.transpose)
        lines.append(Ranked(rank, song.name, section, start_s, end_s, float(match.cost), song.transpose + found, found))
    return tuple(lines)


class Engine:
    """Every method returns the events that it caused, in order. `journal` gets a record of each call, for the log."""

    def __init__(self, setlist: Setlist, follower: Following) -> None:
        self.setlist = setlist
        self.belief = Belief(0.0, "waiting")
        self.journal: Callable[[records.Record], None] = lambda _: None
        self._follower = follower
        self._cut = Cut()
        self._reckoning = Reckoning()
        self._refusal = SteadyRefusal()
        self._follower_is_new = False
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

    @property
    def place(self) -> Place | None:
        """None once a song has ended and no other stands by."""
        return None if self._show.song is None else (self._show.song, self._show.section)

    def snapshot(self) -> Snapshot:
        return replace(self._show.snapshot(), course=self._reckoning.course)

    def costs(self) -> dict[str, Any] | None:
        """The cost curve of the song on stage, or else of the best match's, as plain data. Times are of the take."""
        best = self.belief.matches[0].song if self.belief.matches else None
        if (number := best if self._show.song is None else self._show.song) is None:
            return None
        song, curve = self.setlist.songs[number], self._follower.curve(number, CURVE_POINTS)
        starts = zip(song.sections, curve.starts_s, strict=True)
        return {
            "song": song.name,
            "start": curve.start_s,
            "end": curve.end_s,
            "costs": curve.costs,
            "thresholds": curve.thresholds,
            "sections": [{"name": section.name, "start": start_s} for section, start_s in starts],
            "position": self.belief.position_s if self.belief.song == number else None,
        }

    def start(self, snapshot: Snapshot | None = None, time_s: float = 0.0) -> list[Event]:
        """From the top, or where the snapshot was taken."""
        self.journal(records.Began(snapshot, time_s))
        show = self._show
        show.time_s = time_s
        if snapshot is None:
            return [StatusChanged(time_s, self._status), *show.start(), self._position(self.belief)]
        events = show.restore(snapshot)
        self._reckoning.course = snapshot.course
        self._lead_follower()
        at = self._position(Belief(time_s, self._status))
        restored = Restored(time_s, at.song, at.section, self.paused, snapshot.page)
        return [StatusChanged(time_s, self._status), restored, *events, at]

    def reload(self, setlist: Setlist, follower: Following | None) -> list[Event]:
        """`follower` is None if the edit has left the songs' sound, order and hints alone."""
        self.journal(records.Edited(follower is not None))
        self.setlist, self.belief = setlist, Belief(self.time_s, self._status)
        self._refusal.clear()
        events = self._show.reload(setlist)
        if follower is not None:
            self._follower = follower
            self._show.found_transpose = 0
            self._show.lose_sight()
            self._lead_follower()
        return [Reloaded(self.time_s, setlist.name), *events, self._position(self.belief)]

    def hear(self, frame: Frames, time_s: float) -> list[Event]:
        self.journal(records.Heard(frame, time_s))
        gap_s = time_s - self.time_s if self.time_s > 0 else 0.0
        cut = self._cut.hear(float(frame.level_db), time_s, self.belief.progress)
        self.belief = self._follower.hear(frame, time_s)
        self._reckoning.hear(gap_s)
        if gap_s > UNHEARD_S:
            self._show.lose_sight()
        if gap_s > UNHEARD_S or self._follower_is_new:
            self._follower_is_new = False
            self._reckon()
        events = self._show.hear(self._held(self.belief) if cut else self.belief)
        if self.belief.entered is not None or self.belief.ended is not None or gap_s > UNHEARD_S:
            self._refusal.clear()
        self._refusal.hear(self.belief)
        if not (self._show.out_of_sight or self._cut.silent):
            self._reckoning.sight(self.belief)
        if self.belief.status != self._status:
            self._status = self.belief.status
            events.append(StatusChanged(time_s, self._status))
        self._peak_db = max(self._peak_db, float(frame.level_db))
        if time_s - self._reported_s >= REPORT_EVERY_S or any(isinstance(event, Cue) for event in events):
            events += self._report(self.belief)
        return events

    def wait(self, elapsed_s: float) -> list[Event]:
        self.journal(records.Waited(elapsed_s))
        self._reckoning.wait(elapsed_s)
        return self._show.wait(elapsed_s)

    def set_paused(self, paused: bool, by: By) -> list[Event]:
        if paused == self.paused:
            return []
        self.journal(records.PauseSet(paused, by))
        self._refusal.clear()
        if paused:
            self._follower.pause()
            return self._show.pause(by)
        self._follower.resume()
        return self._show.resume(by)

    def goto(self, song: int, section: int | None) -> list[Event]:
        self.journal(records.WentTo(spot_of(self.setlist, song, section)))
        self._reckoning.course = None
        self._refusal.clear()
        self._follower.goto(song, section)
        return [*self._show.goto(song, section), self._position(Belief(self.time_s, self._status))]

    def neighbour(self, forward: bool) -> Place | None:
        """Where "next" or "previous" leads. Songs are entered by their standby, from either side."""
        songs, owed = self.setlist.songs, self._show.owed_standby
        if self.place is None:
            if forward:
                return None if owed is None else (owed, None)
            return max(0, (len(songs) if owed is None else owed) - 1), None
        song, section = self.place
        if not forward:
            if section is None:
                return (song - 1, None) if song > 0 else None
            return song, section - 1 if section > 0 else None
        following = 0 if section is None else section + 1
        if following < len(songs[song].sections):
            return song, following
        return (song + 1, None) if song + 1 < len(songs) else None

    def panic(self, by: By) -> list[Event]:
        self.journal(records.PanicCalled(by))
        if not self.paused:
            self._follower.pause()
        return self._show.panic(by)

    def device_back(self, device: str | None) -> list[Event]:
        """That device gets its whole state. With None, each gets what it may just have missed."""
        self.journal(records.DeviceBack(device))
        return self._show.send_again(device)

    def turns_lost(self, turns: int) -> None:
        """Page turns that were dropped do not count as sent."""
        self.journal(records.TurnsLost(turns))
        self._show.stage.page = min(max(self._show.stage.page - turns, FIRST_PAGE), LAST_PAGE)

    def _lead_follower(self) -> None:
        """Tells a new follower where the show stands."""
        if self.place is not None:
            self._follower.goto(*self.place)
        elif self._show.owed_standby is not None:
            self._follower.goto(self._show.owed_standby, None)
        if self.paused:
            self._follower.pause()
        self._follower_is_new = True

    def _reckon(self) -> None:
        """By sound alone, a second chorus is the first again: tells the follower where the time says to look."""
        song, section = self.place or (0, None)
        if section is not None and self._reckoning.course is not None:
            self._follower.reckon(song, section, self._reckoning.course)

    def _held(self, belief: Belief) -> Belief:
        """A dead input says nothing of the player: no prediction is proved wrong, and no song is over."""
        if belief.ended is not None and self._cut.progress < PLAYED_OUT:
            self._show.lose_sight()
            belief = replace(belief, ended=None)
        return replace(belief, status="unsure", upcoming=None)

    def _report(self, belief: Belief) -> list[Event]:
        events: list[Event] = [self._position(belief)]
        if belief.matches or self._listed:
            events.append(Matches(belief.time_s, ranked(self.setlist, belief.matches[:RANKED_SHOWN])))
        self._reported_s, self._listed, self._peak_db = belief.time_s, bool(belief.matches), 0.0
        return events

    def _position(self, belief: Belief) -> Position:
        level, refused = self._peak_db - FULL_SCALE_DB, self._refusal.named(self.setlist)
        if self._show.song is None:
            return Position(belief.time_s, None, None, 0.0, 0.0, None, None, level, refused=refused)
        song, section = self.setlist.songs[self._show.song], self._show.section
        if section is None:
            first = song.sections[0].name
            return Position(belief.time_s, song.name, None, 0.0, 0.0, first, None, level, song.transpose, 0, refused)
        following, in_s = section + 1, None
        if belief.upcoming is not None and belief.song == self._show.song:
            following, in_s = belief.upcoming.section, float(belief.upcoming.in_s)
        coming = song.sections[following].name if following < len(song.sections) else None
        progress, confidence = float(belief.progress), float(belief.confidence)
        name, found = song.sections[section].name, self._show.found_transpose
        transpose = song.transpose + found
        return Position(
            belief.time_s, song.name, name, progress, confidence, coming, in_s, level, transpose, found, refused
        )
