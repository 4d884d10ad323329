"""When is the belief good enough to say that the player has entered a section?"""

from __future__ import annotations

import math

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import tuning
from bridge.follow.evidence import Weighed
from bridge.follow.library import Library
from bridge.follow.lulls import Lulls
from bridge.follow.manner import Manner
from bridge.follow.reading import EDGE, Reading
from bridge.follow.routes import Place, likely_next
from bridge.follow.search import Search
from bridge.follow.tracker import Tracker

_BRIEF = round(0.6 / FRAME_S)  # too little of a section to jump to it by, or to cue it for
_TWIN_IN_PLAY = 0.01  # of the best one's belief


class Judge:
    def __init__(self, library: Library, tracker: Tracker, search: Search, lulls: Lulls) -> None:
        self._library, self._tracker, self._search, self._lulls = library, tracker, search, lulls
        self._reading = Reading(library, tracker)

    def turn(self, place: Place, sound: Weighed, manner: Manner) -> Place | None:
        """At the end of a section: has the player begun one that was to be expected?

        A wrong first sound means little from a player who takes liberty with the take anyway.
        """
        reading, song = self._reading, self._library.songs[place.song]
        if not (place.matched and reading.near_end(place)):
            return None
        behind = reading.moving(reading.tail(place.song, place.section))
        if behind > 1 - tuning.CROSSED:
            return None
        likely, liberty = likely_next(song, place), manner.liberty
        for section in likely:
            head = reading.head(place.song, section)
            ahead = reading.belief(head)
            if song.hint(section).open_ended and section == likely[0]:  # whatever is played now is that section
                if self._lulls.sounding and ahead + self._tracker.lost > 0.9 * (1 - behind):
                    return Place(place.song, section, float(song.starts[section]), matched=True)
                continue
            if ahead < 1e-3 or ahead < (ahead + behind) * tuning.CROSSED:
                continue
            twins = song.twins(section) - {section}
            others = 1 - ahead - behind - sum(reading.belief(reading.head(place.song, twin)) for twin in twins)
            rivals = (reading.belief(reading.head(place.song, rival)) for rival in set(likely) - twins - {section})
            if ahead < sum(rivals) * math.exp(tuning.RIVAL_LIKELY_NATS + tuning.RIVAL_LIBERTY_NATS * liberty / 2):
                continue
            frame, _ = reading.peak(place.song, head)
            bars = [nats - less * liberty for nats, less in zip(tuning.TURN_NATS, tuning.TURN_LIBERTY, strict=True)]
            waited_s = (frame - song.starts[section]) * FRAME_S
            unstruck = self._lulls.since_onset_s > waited_s + tuning.EARLY_NOTE_S and song.sounding[round(frame)]
            bar = np.interp(waited_s, tuning.TURN_WAITS_S, bars) + tuning.UNSTRUCK_NATS * (1 - liberty) * unstruck
            opening = song.keys[max(int(frame) - 1, int(song.starts[section])) : int(frame) + 4]
            bar += tuning.WRONG_NOTES_NATS * manner.surprise(sound, opening)
            heard = self._lulls.at_ease or not song.sounding[round(frame)]
            strict = song.threshold(section) < song.thresholds[section] or song.hint(place.section).open_ended
            if ahead > others * math.exp(bar) and heard and (not strict or self._search.lists(place.song, frame)):
                return Place(place.song, section, frame, twins & frozenset(likely), matched=True)
        return None

    def find(self, place: Place | None, expected: int, liberty: float) -> Place | None:
        """Anywhere else: is the player beyond doubt in one section, and does the ranked list agree?"""
        reading, tracker = self._reading, self._tracker
        if tracker.lost > math.exp(-tuning.FIND_DUE_NATS) or not self._lulls.sounding:
            return None
        number, best = self._library.locate(int(tracker.stretches[tracker.mass.argmax()]))
        song = self._library.songs[number]
        here = place if place and place.song == number else None
        due = here.section + reading.near_end(here) if here else 0
        if best == song.sections or (here and best == here.section == due):
            return None
        heard_at, _ = reading.peak(number, reading.section(number, best))
        if here and best == here.section and heard_at > sum(reading.bounds(number, best)) / 2:
            return None

        # The sound cannot choose between twins, so the song's order does.
        twins = {twin: reading.belief(reading.section(number, twin)) for twin in song.twins(best)}
        in_play = {twin for twin in twins if twins[twin] >= _TWIN_IN_PLAY * twins[best]}
        section = min(twins if here else in_play, key=lambda twin: (abs(twin - due), twin > due))
        first, stop = reading.bounds(number, section)
        frame = min(first + heard_at - float(song.starts[best]), stop - 1)
        if section in in_play:
            frame = heard_at = reading.peak(number, reading.section(number, section))[0]
        as_planned = section == due and frame < first + 2 * EDGE
        doubts = {twin for twin in in_play - {section} if not here or abs(twin - due) <= abs(section - due)}
        found = Place(number, section, frame, frozenset(() if as_planned else doubts), matched=True)

        belief = sum(twins.values())
        lost_nats, rival_nats = self._bars(found, place, as_planned and (bool(here) or number == expected), liberty)
        if belief < max(tracker.lost * math.exp(lost_nats), (1 - belief - tracker.lost) * math.exp(rival_nats)):
            return None
        return found if self._is_news(found, place) and self._search.lists(number, heard_at) else None

    def _bars(self, found: Place, place: Place | None, is_due: bool, liberty: float) -> tuple[float, float]:
        """The odds that a place needs against being lost, and against all other places."""
        if is_due and place and place.song == found.song:
            return tuning.FIND_DUE_NATS, tuning.RIVAL_DUE_NATS
        if is_due and place is None and self._lulls.since_fresh_s < tuning.FRESH_S:
            return tuning.FIND_DUE_NATS, float(np.interp(found.frame * FRAME_S, *tuning.RIVAL_OPENING))
        lost_nats = tuning.FIND_NATS if place else tuning.FIND_WAITING_NATS
        return lost_nats, tuning.RIVAL_NATS + tuning.RIVAL_LIBERTY_NATS * liberty

    def _is_news(self, found: Place, place: Place | None) -> bool:
        """Whether it is worth a cue, rather than the same place again or a moment at the edge of a section."""
        first, stop = self._reading.bounds(found.song, found.section)
        brief = min(_BRIEF, (stop - first) / 3)
        if found.frame > stop - brief or (place and place.matched and found.frame < first + brief):
            return False
        if place is None or place.song != found.song:
            return True
        if found.section == place.section - 1 and found.frame > stop - EDGE:
            return False
        begun_anew = self._reading.near_end(place) and found.frame < min(first + 2 * EDGE, (first + stop) / 2)
        return begun_anew or not self._library.songs[found.song].alike[found.section, place.section]
