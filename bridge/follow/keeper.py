"""Keeps the committed place up to date: where in the section, how fast, and how sure."""

from __future__ import annotations

import math

import numpy as np

from bridge.follow import routes, tuning
from bridge.follow.evidence import Weighed
from bridge.follow.library import Library
from bridge.follow.manner import Manner
from bridge.follow.reading import EDGE, Reading
from bridge.follow.routes import Place
from bridge.follow.search import Search
from bridge.follow.tracker import Tracker

_CONFIDENCE_S = 0.25  # smoothing, so that the status does not flicker
_SEED = np.array([0.2, 0.5, 0.8, 0.8, 0.5, 0.2], np.float32)  # in all, three times a twin's belief
_TWIN_KEPT = 0.5  # of its belief, each frame
_TWIN_SET_ASIDE = 0.01  # of its belief, once
_TEMPO_FRAMES = 4  # between two readings of the tempo
_RETURN_SPREAD = 0.06  # of log tempo, for a player who comes back into the same song


class Keeper:
    def __init__(self, library: Library, tracker: Tracker, search: Search) -> None:
        self._library, self._tracker, self._search = library, tracker, search
        self._reading = Reading(library, tracker)
        self.place: Place | None = None
        self.expected = 0  # the song that comes next, while there is no place
        self.confidence = 0.0
        self.astray_s = 0.0  # since the belief left the section
        self.speed = self.smooth_speed = 1.0
        self._fit = 0.0  # nats per frame that the place has lately earned
        self.manner = Manner()
        self._frames = 0
        self._moved = self._routed = False  # what `catch_up` has to go by

    def move(self, place: Place | None) -> None:
        if place and not (self.place and self.place.song == place.song):
            self.speed = self.smooth_speed = self._tracker.speed(slice(None)) if place.matched else 1.0
            self.manner = Manner()
        self.place, self.astray_s = place, 0.0
        self.confidence = float(bool(place and place.matched))
        self._moved = True
        self.reroute()

    def reroute(self) -> None:
        self._routed = False

    def catch_up(self) -> None:
        """Tells the tracker of a move, or of new routes. A cue need not wait for that."""
        if self._moved and self.place and self.place.matched:
            self._outweigh_twins(self.place)
        if not self._routed:
            self._route()
        self._moved, self._routed = False, True

    def _outweigh_twins(self, place: Place) -> None:
        """The song's order chose this section, though a twin may have fitted better by chance."""
        reading, tracker = self._reading, self._tracker
        twins = self._library.songs[place.song].twins(place.section) - {place.section - 1}
        best = max(reading.belief(reading.section(place.song, twin)) for twin in twins)
        # Found near its end, belief in the twin that comes next would pass for having crossed into it.
        urgent = place.section + 1 in twins and reading.near_end(place)
        if urgent or best > reading.belief(reading.section(place.song, place.section)):
            belief = np.outer(tracker.speeds(slice(None)), best * _SEED)
            if urgent:
                tracker.scale(reading.section(place.song, place.section + 1), _TWIN_SET_ASIDE)
            first = self._library.origins[place.song] + max(int(place.frame) - len(_SEED) // 2, 0)
            tracker.admit(first, belief, at_once=urgent)

    def _prefer_order(self, place: Place) -> None:
        """No sound can choose between twins. While the player is sought, this section and the next beat theirs."""
        song = self._library.songs[place.song]
        near = {place.section, min(place.section + 1, song.sections - 1)}
        for twin in {twin for section in near for twin in song.twins(section)} - near:
            self._tracker.scale(self._reading.section(place.song, twin), _TWIN_KEPT)

    def _route(self) -> None:
        tempi = self._tracker.tempi
        self._speeds = tempi.around(1.0, tuning.TEMPO_SPREAD)
        if self.place is None:
            self._tracker.route(routes.between_songs(self._library, self.expected, self._speeds))
        else:
            self._speeds = 0.3 * self._speeds + 0.7 * tempi.around(self.smooth_speed, _RETURN_SPREAD)
            self._tracker.route(routes.within_song(self._library, self.place, self._speeds))

    def keep(self, place: Place, sound: Weighed, frame_s: float, counted: bool) -> None:
        """`counted`: the time chooses between twins, so the song's order need not."""
        reading, tracker = self._reading, self._tracker
        first, stop = reading.bounds(place.song, place.section)
        ending = place.matched and reading.near_end(place)
        if not place.matched and not counted:
            self._prefer_order(place)
        # Near the end, belief at the section's start is no step back, but a repeat or the twin that comes next.
        twin_next = place.section + 1 in self._library.songs[place.song].twins(place.section)
        no_way_back = ending or (twin_next and reading.near_end(place))
        span = reading.span(place.song, (first + stop) / 2 if no_way_back else first, stop)
        here = reading.belief(span)
        if here > 0.5:
            place.frame, near = reading.peak(place.song, span)
            self._keep_tempo(place, near, frame_s)
            if not place.matched and here > 0.9 and self._search.lists(place.song, place.frame):
                place.matched = True

        if here > 0.01:
            nats = float(tracker.nats[span] @ tracker.mass[span]) / here
            self._fit += (nats - self._fit) * frame_s / tuning.FIT_S
            if place.matched and not ending and not self.astray_s:
                self.manner.hear(sound, self._library.songs[place.song].keys[int(place.frame)], nats, frame_s)
        else:
            self._fit = min(self._fit, 0.0)
        if place.matched and not ending and not counted:
            self._stay_loyal(place, first, stop)
        elif ending and len(routes.likely_next(self._library.songs[place.song], place)) == 1:
            origin = self._library.origins[place.song]
            tracker.favour(origin + first, origin + stop + 2 * EDGE, tuning.LOYALTY_FREE_NATS * self.manner.liberty)

        around = reading.span(place.song, first - EDGE, stop + EDGE)
        self.confidence += (reading.moving(around) - self.confidence) * frame_s / _CONFIDENCE_S
        if here >= 0.1:
            self.astray_s = 0.0
            return
        if not self.astray_s:
            self.reroute()  # opens a door where the player left
        self.astray_s += frame_s
        if self.astray_s > tuning.LOST_AFTER_S:
            place.matched = False

    def _stay_loyal(self, place: Place, first: int, stop: int) -> None:
        """While this section explains the playing, one that explains it a little better does so by chance."""
        library, tracker, origin = self._library, self._tracker, self._library.origins[place.song]
        nats = max(min(self._fit, tuning.LOYALTY_NATS), tuning.LOYALTY_FREE_NATS * self.manner.liberty)
        tracker.favour(origin + first - EDGE, origin + stop + EDGE, nats)
        for twin in library.songs[place.song].twins(place.section) - {place.section}:
            tracker.tax(library.column(place.song, twin), library.column(place.song, twin + 1), tuning.TWIN_NATS)

    def _keep_tempo(self, place: Place, near: slice, frame_s: float) -> None:
        self._frames += 1
        if self._frames % _TEMPO_FRAMES == 0:
            self.speed = self._tracker.speed(near)
            share = 1 - math.exp(-_TEMPO_FRAMES * frame_s / tuning.TEMPO_SMOOTHING_S)
            self.smooth_speed += (self.speed - self.smooth_speed) * share
            if place.matched:
                self._tracker.held_speeds = 0.8 * self._tracker.speeds(near) + 0.2 * self._speeds
