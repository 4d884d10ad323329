"""When is the belief good enough to say that the player has entered a section?"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import tuning
from bridge.follow.library import Library
from bridge.follow.routes import Place, likely_next
from bridge.follow.search import Search
from bridge.follow.tracker import Tracker

EDGE = round(1.5 / FRAME_S)  # frames at either end of a section in which the player may already be, or still be, across
_PEAK = 6  # frames to either side of the likeliest that count as the same place
_SPENT = round(0.6 / FRAME_S)  # a section that is found with less than this left gets no cue: the next one will
_TWIN_IN_PLAY = 0.01  # of the best one's belief


@dataclass(frozen=True)
class Verdict:
    song: int
    section: int
    frame: float
    doubts: frozenset[int] = frozenset()


class Judge:
    def __init__(self, library: Library, tracker: Tracker, search: Search) -> None:
        self._library, self._tracker, self._search = library, tracker, search

    def span(self, song: int, first: float, stop: float) -> slice:
        origin = self._library.origins[song]
        return self._tracker.span(origin + max(int(first), 0), origin + int(stop))

    def section_span(self, song: int, section: int) -> slice:
        return self.span(song, *self._library.songs[song].starts[section : section + 2])

    def belief(self, span: slice) -> float:
        return float(self._tracker.mass[span].sum())

    def peak(self, song: int, span: slice) -> tuple[float, slice]:
        """The likeliest frame of the song within a span that is not empty, and the span around it."""
        at = span.start + int(self._tracker.mass[span].argmax())
        column = int(self._tracker.columns[at])
        near = self._tracker.span(column - _PEAK, column + _PEAK + 1)
        near = slice(max(near.start, span.start), min(near.stop, span.stop))
        mass = self._tracker.mass[near] + 1e-30
        return float(mass @ (self._tracker.columns[near] - self._library.origins[song]) / mass.sum()), near

    def near_end(self, place: Place) -> bool:
        first, stop = self._library.songs[place.song].starts[place.section : place.section + 2].tolist()
        return bool(place.frame >= stop - min(EDGE, (stop - first) / 2))

    def turn(self, place: Place, sounding: bool) -> Verdict | None:
        """At the end of a section: has the player begun one that was to be expected?"""
        song, tracker = self._library.songs[place.song], self._tracker
        first, stop = song.starts[place.section : place.section + 2].tolist()
        tail = self.span(place.song, max(stop - 2 * EDGE, (first + stop) / 2), stop)
        behind = self.belief(tail) - float(tracker.held[tail].sum())
        if behind > 1 - tuning.CROSSED:
            return None
        likely = likely_next(song, place)
        for section in likely:
            head = self._head(place.song, section)
            ahead = self.belief(head)
            if song.hint(section).open_ended and section == likely[0] and sounding:
                if ahead + tracker.lost > 0.9 * (1 - behind):  # whatever is played now is that section
                    return Verdict(place.song, section, float(song.starts[section]))
                continue
            if ahead < behind * tuning.CROSSED / (1 - tuning.CROSSED) or ahead < 1e-3:
                continue
            twins = [twin for twin in np.flatnonzero(song.alike[section]).tolist() if twin != section]
            others = 1 - ahead - behind - sum(self.belief(self._head(place.song, twin)) for twin in twins)
            frame, _ = self.peak(place.song, head)
            waited = min((frame - song.starts[section]) * FRAME_S / tuning.FIRST_SOUND_S, 1)
            bar = tuning.TURN_NATS + waited * (tuning.TURN_NATS_LATER - tuning.TURN_NATS)
            heard = sounding or not song.sounding[int(frame)]
            strict = song.threshold(section) < song.thresholds[section] or song.hint(place.section).open_ended
            if ahead > others * math.exp(bar) and heard and (not strict or self._search.lists(place.song, frame)):
                return Verdict(place.song, section, frame, frozenset(twins) & frozenset(likely))
        return None

    def find(self, place: Place | None) -> Verdict | None:
        """Anywhere else: is the player beyond doubt in one section, and does the ranked list agree?"""
        tracker = self._tracker
        if tracker.lost > math.exp(-tuning.FIND_NATS):
            return None
        number, best = self._library.locate(int(tracker.stretches[tracker.mass.argmax()]))
        song = self._library.songs[number]
        here = place if place and place.song == number else None
        if best == song.sections or (here and best == here.section):
            return None
        twins = {
            twin: self.belief(self.section_span(number, twin)) for twin in np.flatnonzero(song.alike[best]).tolist()
        }
        if 1 - sum(twins.values()) > math.exp(-tuning.FIND_NATS):
            return None
        # The sound cannot choose between twins, so the song's order does.
        due = here.section + self.near_end(here) if here else 0
        in_play = [twin for twin in twins if twins[twin] >= _TWIN_IN_PLAY * twins[best]]
        section = min(in_play, key=lambda twin: (twin - due) % song.sections)
        if (
            here
            and here.section in twins
            and section != here.section + 1 == due
            or (here and here.section in twins and due == here.section)
        ):
            return None
        frame, _ = self.peak(number, self.section_span(number, section))
        first, stop = song.starts[section : section + 2].tolist()
        just_left = here and section == here.section - 1 and frame > stop - EDGE
        if just_left or frame > stop - min(_SPENT, (stop - first) / 3) or not self._search.lists(number, frame):
            return None
        as_planned = section == due and frame < first + 2 * EDGE
        return Verdict(number, section, frame, frozenset(() if as_planned else twins) - {section})

    def _head(self, song: int, section: int) -> slice:
        first, stop = self._library.songs[song].starts[section : section + 2].tolist()
        return self.span(song, first, min(first + 2 * EDGE, (first + stop) / 2))
