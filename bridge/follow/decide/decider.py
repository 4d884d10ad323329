"""Turns the tracker's estimates into cues, a status, and the end of a song."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.belief import Belief, Entry, Refusal, Status, Upcoming
from bridge.follow.database import SongDatabase
from bridge.follow.decide import rules
from bridge.follow.decide.first_notes import FirstNotes
from bridge.follow.decide.position import Position
from bridge.follow.decide.rules import Verdict
from bridge.follow.features.activity import Activity
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import Settings
from bridge.follow.track.columns import Version
from bridge.follow.track.estimate import Estimate

_SURE = 0.6  # the confidence from which it says "following"
_LOST_AFTER_S = 2.0  # of straying
_GRACE_S = 4.0  # after a go-to, in which the follower goes nowhere else
_LONGEST_ENDING_S = 8.0  # music that goes on for longer after a song's end is tuning or noodling


class Decider:
    def __init__(self, songs: Sequence[SongDatabase], ranked: RankedList, settings: Settings) -> None:
        self._songs, self._ranked, self._settings = songs, ranked, settings
        self.position: Position | None = None
        self._cued: int | None = None  # differs from the position in a section that is entered only by hand
        self._first_notes = FirstNotes()
        self._paused = False
        self._grace_s = 0.0
        self._left: set[int] = set()  # sections that a go-to left, which must not pull the stage back
        self._over_s = 0.0  # since the song was played out

    def set_paused(self, paused: bool) -> None:
        self._paused = paused
        self.doubt()

    def doubt(self) -> None:
        if self.position:
            self.position.confirmed = False

    def goto(self, song: int, section: int | None) -> None:
        was, database = self.position, self._songs[song]
        self.position, self._cued, self._left, self._grace_s = None, section, set(), _GRACE_S * (section is not None)
        if section is not None:
            self.position = Position(database, Version(song, 0), section, float(database.starts[section]), False)
            if was and was.version.song == song:
                self._left = set(database.twins(was.section) | {section - 1}) - {section}
                self.position.version, self.position.speed = was.version, was.speed
                self.position.smooth_speed = was.smooth_speed

    def reckon(self, song: int, section: int) -> None:
        if self.position is None:  # a dead input was taken for the song's end
            self.goto(song, section)
        self._grace_s = 0.0

    def decide(self, estimate: Estimate, query: Floats, activity: Activity, time_s: float, frame_s: float) -> Belief:
        self._grace_s -= frame_s
        self._first_notes.hear(query)
        if self.position and not self._paused:
            self._keep_up(self.position, estimate, frame_s)
        verdict = self._verdict(estimate, activity)
        if verdict and verdict.cue:
            return self._enter(verdict, estimate, time_s)
        if (at := self.position) and not self._paused and self._has_ended(at, estimate, activity, frame_s):
            self.position = None
            return Belief(time_s, "waiting", ended=at.version.song, matches=self._ranked.matches)
        refused = (
            Refusal(verdict.version.song, verdict.section, verdict.refusal) if verdict and verdict.refusal else None
        )
        return self._belief(time_s, refused=refused)

    def _keep_up(self, at: Position, estimate: Estimate, frame_s: float) -> None:
        stay = at.keep_up(estimate, self._first_notes, frame_s)
        if at.astray_s > _LOST_AFTER_S:
            at.confirmed = False
        elif (
            not at.confirmed
            and stay
            and stay.chance - stay.held > 0.9
            and self._ranked.margin(*at.version, at.frame) > 0
        ):
            at.confirmed, self._left = True, set()

    def _verdict(self, estimate: Estimate, activity: Activity) -> Verdict | None:
        at, turn, found = self.position, None, None
        if at and at.confirmed and at.near_end:
            turn = rules.turn(at, estimate, activity, self._first_notes, self._ranked, self._settings)
        if estimate.stays and not (turn and turn.cue):
            song = self._songs[estimate.stays[0].version.song]
            found = rules.find(song, at, estimate, activity, self._ranked, self._settings)
        if found is None or not found.cue:
            return turn or found
        if self._paused:
            return found._replace(cue=None, refusal="paused")
        if self._grace_s > 0 or (at and at.version.song == found.version.song and found.section in self._left):
            return found._replace(cue=None, refusal="just left")
        return found

    def _enter(self, verdict: Verdict, estimate: Estimate, time_s: float) -> Belief:
        was, (number, _), section = self.position, verdict.version, verdict.section
        self.position = at = Position(self._songs[number], verdict.version, section, verdict.frame, True, 1.0)
        at.speed = at.smooth_speed = estimate.speed
        if was and was.version.song == number:
            at.smooth_speed, at.fit_nats = was.smooth_speed, was.fit_nats
        else:
            self._cued = None
        self._left, self._over_s = set(), 0.0
        if at.song.hint(section).by_hand:
            return self._belief(time_s, refused=Refusal(number, section, "by hand only"))
        how: Literal["start", "turn", "repeat", "jump"] = "jump"
        if self._cued is None and section == 0:
            how = "start"
        elif self._cued is not None and section - self._cued in (0, 1):
            how = "turn" if section > self._cued else "repeat"
        self._cued = section
        return self._belief(time_s, Entry(number, section, how, verdict.cue or "found"))

    def _has_ended(self, at: Position, estimate: Estimate, activity: Activity, frame_s: float) -> bool:
        """The last section is played out or broken off, and its sound has died away or given way to other sound."""
        repeating = any(at.holds(stay) and stay.head > 0.5 for stay in estimate.stays)
        if not at.in_last_section or at.confidence > 0.5 or repeating:
            self._over_s = 0.0
            return False
        self._over_s += frame_s
        if not at.near_end:
            return min(self._over_s, activity.quiet_s) > _LOST_AFTER_S
        quiet = activity.quiet_s > self._settings.quiet_s or (activity.faint and self._over_s > self._settings.quiet_s)
        return quiet or (self._over_s > _LONGEST_ENDING_S and not at.song.hint(at.section).open_ended)

    def _status(self, at: Position) -> Status:
        lost = at.astray_s > _LOST_AFTER_S
        if self._paused:
            return "unsure"
        if at.in_last_section and at.near_end:
            return "waiting" if lost else "following"
        if at.song.hint(at.section).open_ended:
            return "following"
        if lost and not self._left:
            return "lost"
        return "following" if at.confirmed and at.confidence > _SURE else "unsure"

    def _belief(self, time_s: float, entered: Entry | None = None, refused: Refusal | None = None) -> Belief:
        at, matches = self.position, self._ranked.matches
        if at is None or self._cued is None:
            return Belief(time_s, "waiting", matches=matches, refused=refused)
        song, status, (first, stop) = at.song, self._status(at), at.bounds
        in_time = status == "following" and at.confidence > _SURE and not song.hint(at.section).open_ended
        upcoming = None
        if in_time and song.may_follow(at.section) == [at.section + 1]:
            upcoming = Upcoming(at.section + 1, (stop - at.frame) * FRAME_S / at.speed)
        return Belief(
            time_s,
            status,
            at.version.song,
            self._cued,
            progress=min(max((at.frame - first) / (stop - first), 0.0), 1.0),
            position_s=song.offset_s + at.frame * FRAME_S if status in ("following", "unsure") else None,
            speed=at.speed,
            bpm=song.bpm * at.smooth_speed if in_time else None,
            confidence=min(max(at.confidence, 0.0), 1.0),
            entered=entered,
            upcoming=upcoming,
            matches=matches,
            transpose=at.version.transpose,
            refused=refused,
        )
