"""The follower: a frame in, a belief out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from bridge.ear.frame import FRAME_S, HOP, Frames
from bridge.follow import network, routes, tuning
from bridge.follow.belief import Belief, Entry, Status, Upcoming
from bridge.follow.database import SongDatabase
from bridge.follow.hindsight import Hindsight
from bridge.follow.judge import EDGE, Judge, Verdict
from bridge.follow.library import Library
from bridge.follow.planes import Floats, Planes
from bridge.follow.routes import Place
from bridge.follow.search import Search
from bridge.follow.tracker import Tracker

_NOTHING = np.zeros(network.SIZE, np.float32)
_LONGEST_GAP_S = 1.0  # of lost frames that is bridged by counting time
_RETRY_FRAMES = 24  # before a listed place is weighed again
_FAINT_DB = 20.0  # under the recent playing: a last chord has died away
_RINGING_S = 3.0  # in a noisy room, this long without playing will do
_GRACE_S = 4.0  # after a go-to, in which the follower goes nowhere else
_CONFIDENCE_S = 0.25  # smoothing, so that the status does not flicker


class Follower:
    def __init__(self, databases: Sequence[SongDatabase]) -> None:
        self._songs = databases
        self._library = Library(databases)
        self._planes = Planes()
        self._tracker = Tracker(self._library)
        self._search = Search(databases)
        self._hindsight = Hindsight(self._library, self._tracker)
        self._judge = Judge(self._library, self._tracker, self._search)
        self._offered: dict[tuple[int, int], int] = {}
        self._place: Place | None = None
        self._cued: int | None = None  # differs from the place in a section that is entered only by hand
        self._expected = 0
        self._paused = False
        self._time_s: float | None = None
        self._frames = 0
        self._quiet_s = math.inf
        self._fresh = 0.0
        self._astray_s = 0.0
        self._grace_s = 0.0
        self._shunned: set[int] = set()
        self._confidence = 0.0
        self._fit = 0.0
        self._speed = self._smooth_speed = 1.0
        self._route()
        network.hear(Planes().next(Frames(np.ones(281, np.float32)))[None])  # loads the weights before the first frame

    def pause(self) -> None:
        self._paused = True

    def resume(self) -> None:
        """The player may have played on, may go on from where they left off, or may come in anywhere."""
        if self._paused and (place := self._place):
            place.matched = False
            self._tracker.restart(keep=0.3, lost=0.6, held_at=self._library.origins[place.song] + int(place.frame))
            self._fresh = 1.0
            self._route()
        self._paused = False

    def goto(self, song: int, section: int | None) -> None:
        """The player is about to start this section, or has just. With no section, the song is the next to come."""
        left, tracker = self._place, self._tracker
        self._grace_s, self._astray_s, self._expected, self._cued = _GRACE_S, 0.0, song, section
        self._search.forget()
        self._hindsight.forget()
        if section is None:
            self._place, self._shunned = None, set()
            tracker.restart(keep=0.0, lost=1.0)
        else:
            self._place = Place(song, section, float(self._songs[song].starts[section]))
            # What is being played now must not pull the stage back before the player gets here.
            self._shunned = {left.section, section - 1} - {section} if left and left.song == song else set()
            span = self._judge.section_span(song, section)
            tracker.scale(slice(0, span.start), 0.0)
            tracker.scale(slice(span.stop, None), 0.0)
            tracker.restart(keep=0.3, lost=0.5, held_at=self._library.column(song, section))
        self._route()

    def hear(self, frame: Frames, time_s: float) -> Belief:
        heard = network.hear(self._planes.next(frame)[None])
        faint = self._planes.below_db(frame) > _FAINT_DB
        return self.follow(heard, 0, faint, time_s, HOP / float(frame.rate))

    def follow(self, heard: network.Heard, row: int, faint: bool, time_s: float, frame_s: float = FRAME_S) -> Belief:
        """`hear`, for a frame that has been through the network."""
        playing = float(heard.playing[row])
        self._bridge(time_s, frame_s)
        self._track(heard.query[row], heard.notes[row], playing, float(heard.onset[row]), frame_s)
        entered = ended = None
        if not self._paused:
            self._keep_place(frame_s)
            if verdict := self._verdict(playing > 0.5):
                entered = self._enter(verdict)
            elif self._place and self._is_over(self._place, faint):
                ended, self._place = self._place.song, None
                self._expected = (ended + 1) % len(self._songs)
                self._tracker.restart(keep=0.0, lost=1.0)
                self._route()
        return self._belief(time_s, entered, ended)

    def _bridge(self, time_s: float, frame_s: float) -> None:
        """Counts time through frames that were lost on the way."""
        gap_s = 0.0 if self._time_s is None else time_s - self._time_s - frame_s
        self._time_s = time_s
        if gap_s > _LONGEST_GAP_S:
            self._tracker.restart(keep=0.01, lost=0.99)
            self._search.forget()
            self._hindsight.forget()
            if self._place:
                self._place.matched = False
            return
        for _ in range(round(gap_s / frame_s)):
            self._tracker.step(_NOTHING, 1.0, 0.0, 0.0, frame_s / FRAME_S)
            self._hindsight.record(_NOTHING, 0.0)

    def _track(self, query: Floats, notes: Floats, playing: float, onset: float, frame_s: float) -> None:
        self._frames += 1
        self._grace_s -= frame_s
        if self._quiet_s > tuning.QUIET_S:
            self._fresh = 1.0
        fresh = self._fresh * playing * 0.5
        self._fresh -= fresh
        self._quiet_s = 0.0 if playing > 0.5 else self._quiet_s + frame_s
        entering = tuning.ENTER_FRESH * fresh + (tuning.ENTER_QUIET if self._fresh > 0.5 else tuning.ENTER)
        tracker, lost = self._tracker, self._tracker.lost
        resting = self._quiet_s > tuning.REST_S
        tracker.step(None if resting else query, playing, onset, lost * entering, frame_s / FRAME_S)
        self._hindsight.record(_NOTHING if resting else query, lost * entering)
        self._search.hear(notes, self._quiet_s < tuning.BREATH_S)
        if tracker.lost > 0.01:
            self._offer(self._search.fresh_places())

    def _offer(self, places: list[tuple[int, int]]) -> None:
        """Hands the tracker the best listed place that it has not just weighed."""
        self._offered = {key: at for key, at in self._offered.items() if at > self._frames - _RETRY_FRAMES}
        for song, frame in places:
            since = ((self._frames - at, was) for (other, was), at in self._offered.items() if other == song)
            if not any(abs(frame - was - frames) < _RETRY_FRAMES / 2 for frames, was in since):
                self._offered[song, frame] = self._frames
                self._hindsight.offer(song, frame, self._place.song if self._place else self._expected)
                return

    def _keep_place(self, frame_s: float) -> None:
        place, judge, tracker = self._place, self._judge, self._tracker
        if place is None:
            return
        song = self._songs[place.song]
        first, stop = song.starts[place.section : place.section + 2].tolist()
        span = judge.span(place.song, (first + stop) / 2 if judge.near_end(place) and place.matched else first, stop)
        here = judge.belief(span)
        if here > 0.5:
            place.frame, near = judge.peak(place.song, span)
            if self._frames % 4 == 0:
                speeds = tracker.speeds(near)
                self._speed = math.exp(float(speeds @ tracker.tempi.log_speed))
                self._smooth_speed += (self._speed - self._smooth_speed) * 4 * frame_s / tuning.TEMPO_SMOOTHING_S
                if place.matched:
                    tracker.remember_speeds(0.8 * speeds + 0.2 * self._usual_speeds)
            if not place.matched and here > 0.9 and self._search.lists(place.song, place.frame):
                place.matched, self._shunned = True, set()
        around = judge.span(place.song, first - EDGE, stop + EDGE)
        if here > 0.01:
            self._fit += (float(tracker.nats[span] @ tracker.mass[span]) / here - self._fit) * frame_s / tuning.FIT_S
        else:
            self._fit = min(self._fit, 0.0)
        if place.matched and self._fit > 0 and not judge.near_end(place):
            # While this section explains the playing, one that explains it a little better is only its twin.
            origin = self._library.origins[place.song]
            tracker.favour(origin + first - EDGE, origin + stop + EDGE, math.exp(min(self._fit, tuning.LOYALTY_NATS)))
        moving = judge.belief(around) - float(tracker.held[around].sum())
        self._confidence += (moving - self._confidence) * frame_s / _CONFIDENCE_S
        was_astray = self._astray_s > 0
        self._astray_s = self._astray_s + frame_s if judge.belief(judge.span(place.song, first, stop)) < 0.1 else 0.0
        if self._astray_s > tuning.LOST_AFTER_S:
            place.matched = False
        if self._astray_s and not was_astray:
            self._route()

    def _verdict(self, sounding: bool) -> Verdict | None:
        place = self._place
        if place and place.matched and self._judge.near_end(place) and (turn := self._judge.turn(place, sounding)):
            return turn
        found = self._judge.find(place) if sounding else None
        if found and found.song == self._expected and place is None:
            return found
        if found and (self._grace_s > 0 or (place and found.song == place.song and found.section in self._shunned)):
            return None
        return found

    def _enter(self, verdict: Verdict) -> Entry | None:
        left = self._place if self._place and self._place.song == verdict.song else None
        how: Literal["start", "turn", "repeat", "jump"] = "jump"
        if left is None:
            self._smooth_speed = math.exp(self._tracker.speeds(slice(None)) @ self._tracker.tempi.log_speed)
            how = "start" if verdict.section == 0 else "jump"
        elif self._cued is not None and verdict.section - self._cued in (0, 1):
            how = "turn" if verdict.section > self._cued else "repeat"
        self._place = Place(verdict.song, verdict.section, verdict.frame, verdict.doubts, matched=True)
        self._astray_s, self._confidence, self._shunned = 0.0, 1.0, set()
        self._route()
        if self._songs[verdict.song].hint(verdict.section).by_hand:
            self._cued = self._cued if left else None
            return None
        self._cued = verdict.section
        return Entry(verdict.song, verdict.section, how)

    def _is_over(self, place: Place, faint: bool) -> bool:
        song = self._songs[place.song]
        if place.section < song.sections - 1 or self._quiet_s < (tuning.DIED_AWAY_S if faint else _RINGING_S):
            return False
        at_end = place.frame > song.starts[-1] - 2 * EDGE and self._confidence < 0.5
        return bool(at_end or (self._astray_s > tuning.LOST_AFTER_S and self._quiet_s > _RINGING_S))

    def _route(self) -> None:
        tempi = self._tracker.tempi
        speeds = tempi.around(1.0, tuning.TEMPO_SPREAD)
        if self._place is None:
            self._tracker.route(routes.between_songs(self._library, self._expected, speeds))
        else:
            speeds = 0.3 * speeds + 0.7 * tempi.around(self._smooth_speed, 0.06)
            self._usual_speeds = speeds
            self._tracker.route(routes.within_song(self._library, self._place, speeds))

    def _status(self, place: Place) -> Status:
        if self._songs[place.song].hint(place.section).open_ended:
            return "following"
        if self._astray_s > tuning.LOST_AFTER_S and self._quiet_s < math.inf:
            return "lost"
        return "following" if place.matched and self._confidence > 0.6 else "unsure"

    def _belief(self, time_s: float, entered: Entry | None, ended: int | None) -> Belief:
        place, matches = self._place, self._search.matches
        if place is None or self._cued is None:
            return Belief(time_s, "waiting", ended=ended, matches=matches)
        song, status = self._songs[place.song], self._status(place)
        first, stop = song.starts[place.section : place.section + 2].tolist()
        in_time = status == "following" and not self._paused and not song.hint(place.section).open_ended
        upcoming = None
        if in_time and routes.likely_next(song, place) == [place.section + 1]:
            upcoming = Upcoming(place.section + 1, (stop - place.frame) * FRAME_S / self._speed)
        return Belief(
            time_s,
            status,
            place.song,
            self._cued,
            progress=min(max((place.frame - first) / (stop - first), 0.0), 1.0),
            position_s=None if status == "lost" else song.offset_s + place.frame * FRAME_S,
            speed=self._speed,
            bpm=song.bpm * self._smooth_speed if in_time else None,
            confidence=min(max(self._confidence, 0.0), 1.0),
            entered=entered,
            upcoming=upcoming,
            matches=matches,
        )
