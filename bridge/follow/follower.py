"""The follower: a frame in, a belief out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from bridge.ear.frame import FRAME_S, HOP, Frames
from bridge.follow import evidence, network, tuning
from bridge.follow.belief import Belief, Course, Curve, Entry, Status, Upcoming
from bridge.follow.coast import Coast
from bridge.follow.database import SongDatabase
from bridge.follow.hindsight import Hindsight
from bridge.follow.judge import Judge
from bridge.follow.keeper import Keeper
from bridge.follow.library import Library
from bridge.follow.lulls import Lulls
from bridge.follow.planes import LIVE_PLANES, SEMITONES, Planes
from bridge.follow.reading import EDGE, Reading
from bridge.follow.routes import Place, likely_next
from bridge.follow.search import Search
from bridge.follow.tracker import Entering, Tracker

_LONGEST_GAP_S = 1.0  # of lost frames that is bridged by counting time
_GRACE_S = 4.0  # after a go-to, in which the follower goes nowhere else
_SURE = 0.6  # the confidence from which it says "following"


class Follower:
    def __init__(self, databases: Sequence[SongDatabase]) -> None:
        self._songs = databases
        self._library = library = Library(databases)
        self._planes = Planes()
        self._lulls = Lulls()
        self._scales = evidence.Scales()
        self._tracker = Tracker(library)
        self._search = Search(databases)
        self._reading = Reading(library, self._tracker)
        self._hindsight = Hindsight(library, self._tracker)
        self._keeper = Keeper(library, self._tracker, self._search)
        self._judge = Judge(library, self._tracker, self._search, self._lulls)
        self._coast = Coast(library, self._tracker, self._search)
        self._cued: int | None = None  # differs from the place in a section that is entered only by hand
        self._paused = False
        self._time_s: float | None = None
        self._frame_s = FRAME_S
        self._grace_s = 0.0
        self._shunned: set[int] = set()
        network.hear(np.zeros((1, SEMITONES, LIVE_PLANES), np.float32))  # loads the weights before the first frame

    def prepare(self) -> None:
        """The work between two frames, which the last belief did not need. If nobody calls it, the next call does."""
        self._search.catch_up()
        self._keeper.catch_up()
        self._tracker.prepare(self._frame_s / FRAME_S)

    def pause(self) -> None:
        self.prepare()
        self._paused = True
        if self._keeper.place:
            self._keeper.place.matched = False

    def resume(self) -> None:
        """The player may have played on, may go on from where they left off, or may come in anywhere."""
        self.prepare()
        if self._paused and (place := self._keeper.place):
            self._tracker.restart(keep=0.3, lost=0.6, held_at=self._library.origins[place.song] + int(place.frame))
            self._lulls.expect_start()
            self._keeper.reroute()
        self._paused = False

    def goto(self, song: int, section: int | None) -> None:
        """The player is about to start this section, or has just. With no section, the song is the next to come."""
        self.prepare()
        left, tracker = self._keeper.place, self._tracker
        self._grace_s, self._keeper.expected, self._cued, self._shunned = _GRACE_S, song, section, set()
        self._forget()
        if section is None:
            tracker.restart(keep=0.0, lost=1.0)
            self._keeper.move(None)
            return
        if left and left.song == song:  # what is being played now must not pull the stage back
            self._shunned = set(self._songs[song].twins(left.section) | {section - 1})
        span = self._reading.section(song, section)
        tracker.scale(slice(0, span.start), 0.0)
        tracker.scale(slice(span.stop, None), 0.0)
        tracker.restart(keep=0.3, lost=0.5, held_at=self._library.column(song, section))
        self._keeper.move(Place(song, section, float(self._songs[song].starts[section])))

    def reckon(self, song: int, section: int, course: Course, surely: bool) -> None:
        """The player was last followed in this section. If they have played on, as they `surely` have or not, the
        course says where they are. Nothing is entered until they are heard there."""
        self.prepare()
        place = self._keeper.place or Place(song, section, float(self._songs[song].starts[section]))
        odds = tuning.PLAYED_ON_ODDS if surely else tuning.MAY_HAVE_PLAYED_ON_ODDS
        if place.song == song and self._coast.start(place, course, odds) and self._keeper.place is None:
            self._cued = section  # a dead input was taken for the song's end
            self._keeper.move(place)

    def hear(self, frame: Frames, time_s: float) -> Belief:
        """`time_s` rises steadily; a gap in it means that frames were lost."""
        heard = network.hear(self._planes.next(frame)[None])
        return self._follow(heard, float(frame.level_db), time_s, HOP / float(frame.rate))

    def curve(self, song: int, points: int) -> Curve:
        """At most `points` costs, each the lowest of its stretch, so that no valley is lost."""
        database, (costs, thresholds) = self._songs[song], self._search.curve(song)
        edges = np.linspace(0, len(costs), min(points, len(costs)), endpoint=False).astype(np.intp)
        *starts_s, end_s = (database.offset_s + database.starts * FRAME_S).tolist()
        lowest = np.minimum.reduceat(costs, edges).astype(float).round(3)
        bars = thresholds[edges].astype(float).round(3)
        return Curve(starts_s[0], end_s, tuple(lowest.tolist()), tuple(bars.tolist()), tuple(starts_s))

    def _follow(self, heard: network.Heard, level_db: float, time_s: float, frame_s: float) -> Belief:
        self.prepare()
        self._bridge(time_s, frame_s)
        self._lulls.hear(float(heard.playing[0]), float(heard.onset[0]), level_db, frame_s)
        sound = self._track(heard, frame_s)
        self._grace_s -= frame_s
        self._coast.step(frame_s)
        if self._paused:
            return self._belief(time_s)
        counted = self._coast.in_play
        if place := self._keeper.place:
            self._keeper.keep(place, sound, frame_s, counted)
        if verdict := self._verdict(place, sound, counted):
            return self._belief(time_s, entered=self._enter(verdict))
        if place and self._lulls.died_away and self._played_out(place):
            self._keeper.expected = (place.song + 1) % len(self._songs)
            self._tracker.restart(keep=0.0, lost=1.0)
            self._keeper.move(None)
            return self._belief(time_s, ended=place.song)
        return self._belief(time_s)

    def _bridge(self, time_s: float, frame_s: float) -> None:
        """Counts time through frames that were lost on the way."""
        gap_s = 0.0 if self._time_s is None else time_s - self._time_s - frame_s
        self._time_s, self._frame_s = time_s, frame_s
        if gap_s > _LONGEST_GAP_S:
            self._tracker.restart(keep=0.01, lost=0.99)
            self._forget()
            if self._keeper.place:
                self._keeper.place.matched = False
            return
        for _ in range(round(gap_s / frame_s)):
            self._tracker.step(evidence.NOTHING, Entering(), frame_s / FRAME_S)
            self._hindsight.record(evidence.NOTHING, Entering())

    def _forget(self) -> None:
        self._coast.stop()
        self._search.forget()
        self._hindsight.forget()

    def _track(self, heard: network.Heard, frame_s: float) -> evidence.Weighed:
        tracker, lulls, place = self._tracker, self._lulls, self._keeper.place
        resting = lulls.quiet_s > tuning.REST_S
        settled = place is not None and place.matched and self._keeper.astray_s < tuning.AWAY_S
        guarded = place is None and lulls.since_fresh_s > tuning.FRESH_S
        abandoned = place and self._keeper.astray_s > tuning.ABANDONED_S and not self._in_solo(place)
        stance = tuning.GUARDED if guarded or (abandoned and lulls.since_fresh_s > tuning.FRESH_S) else tuning.SEARCHING
        if settled:
            usual = tuning.OTHER_MUSIC_SHARE * self._keeper.manner.nats
            stance = tuning.FOLLOWING._replace(other_music=min(max(usual, 0.0), tuning.FOLLOWING.other_music))
        sound = self._scales.weigh(heard, stance, resting)
        unprompted = (
            tuning.ENTER_QUIET
            if resting
            else tuning.ENTER_IN_SONG
            if place and not (settled or abandoned)
            else tuning.ENTER
        )
        first_sound = tuning.ENTER_FRESH * lulls.fresh
        if not lulls.clear:
            first_sound, unprompted = 0.0, unprompted + first_sound
        entering = Entering(tracker.lost * first_sound, tracker.lost * unprompted)
        first, stop = self._library.bounds(place.song if place else self._keeper.expected)
        if guarded:  # too late for a late start
            stop = min(stop, first + round(tuning.OPENING_S / FRAME_S))
        tracker.favour(first, stop, sound.other_song)
        tracker.step(sound, entering, frame_s / FRAME_S)
        self._hindsight.record(sound, entering)
        sure_of = place.song if place and place.matched and self._keeper.astray_s < tuning.WAKE_S else None
        self._search.hear(heard.notes[0], lulls.quiet_s < tuning.BREATH_S, sure_of)
        if tracker.lost > tuning.LOOK_AROUND and not settled and tracker.tidies_next:
            self._hindsight.offer(self._search.places(), place.song if place else None)
        return sound

    def _verdict(self, place: Place | None, sound: evidence.Weighed, counted: bool) -> Place | None:
        if place and place.matched:
            self._shunned = set()
            if turn := self._judge.turn(place, sound, self._keeper.manner):
                return turn
        if place and counted:
            return self._coast.verdict(place) if self._lulls.sounding else None
        found = self._judge.find(place, self._keeper.expected, self._keeper.manner.liberty if place else 0.0)
        if found is None or (place is None and found.song == self._keeper.expected):
            return found
        shunned = place and found.song == place.song and found.section in self._shunned
        return None if shunned or self._grace_s > 0 else found

    def _enter(self, place: Place) -> Entry | None:
        if not (self._keeper.place and self._keeper.place.song == place.song):
            self._cued = None
        self._coast.stop()
        self._keeper.move(place)
        if self._songs[place.song].hint(place.section).by_hand:
            return None
        how: Literal["start", "turn", "repeat", "jump"] = "jump"
        if self._cued is None and place.section == 0:
            how = "start"
        elif self._cued is not None and place.section - self._cued in (0, 1):
            how = "turn" if place.section > self._cued else "repeat"
        self._cued = place.section
        return Entry(place.song, place.section, how)

    def _in_solo(self, place: Place) -> bool:
        return self._songs[place.song].hint(place.section).open_ended

    def _at_the_end(self, place: Place) -> bool:
        song = self._songs[place.song]
        return place.section == song.sections - 1 and place.frame > int(song.starts[-1]) - 2 * EDGE

    def _played_out(self, place: Place) -> bool:
        if self._at_the_end(place):
            return self._keeper.confidence < 0.5
        last = place.section == self._songs[place.song].sections - 1
        return last and min(self._keeper.astray_s, self._lulls.quiet_s) > tuning.LOST_AFTER_S

    def _status(self, place: Place) -> Status:
        lost = self._keeper.astray_s > tuning.LOST_AFTER_S
        if self._paused:
            return "unsure"
        if self._at_the_end(place):
            return "waiting" if lost else "following"
        if self._in_solo(place):
            return "following"
        return "lost" if lost else "following" if place.matched and self._keeper.confidence > _SURE else "unsure"

    def _belief(self, time_s: float, entered: Entry | None = None, ended: int | None = None) -> Belief:
        keeper, place, matches = self._keeper, self._keeper.place, self._search.matches
        if place is None or self._cued is None:
            return Belief(time_s, "waiting", ended=ended, matches=matches)
        song, status = self._songs[place.song], self._status(place)
        first, stop = self._reading.bounds(place.song, place.section)
        in_time = status == "following" and keeper.confidence > _SURE and not self._in_solo(place)
        upcoming = None
        if in_time and likely_next(song, place) == [place.section + 1]:
            upcoming = Upcoming(place.section + 1, (stop - place.frame) * FRAME_S / keeper.speed)
        return Belief(
            time_s,
            status,
            place.song,
            self._cued,
            progress=min(max((place.frame - first) / (stop - first), 0.0), 1.0),
            position_s=song.offset_s + place.frame * FRAME_S if status in ("following", "unsure") else None,
            speed=keeper.speed,
            bpm=song.bpm * keeper.smooth_speed if in_time else None,
            confidence=min(max(keeper.confidence, 0.0), 1.0),
            entered=entered,
            upcoming=upcoming,
            matches=matches,
        )
