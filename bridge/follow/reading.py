"""Reads the tracker's belief in the terms of songs and sections."""

from __future__ import annotations

from bridge.ear.frame import FRAME_S
from bridge.follow.library import Library
from bridge.follow.routes import Place
from bridge.follow.tracker import Tracker

EDGE = round(1.5 / FRAME_S)  # frames at either end of a section in which the player may be across already, or still
_PEAK = 6  # frames to either side of the likeliest that count as the same place


class Reading:
    """A `span` is a slice of the tracker's belief, good until its next step."""

    def __init__(self, library: Library, tracker: Tracker) -> None:
        self._library, self._tracker = library, tracker

    def bounds(self, song: int, section: int) -> tuple[int, int]:
        first, stop = self._library.songs[song].starts[section : section + 2].tolist()
        return first, stop

    def near_end(self, place: Place) -> bool:
        first, stop = self.bounds(place.song, place.section)
        return place.frame >= stop - min(EDGE, (stop - first) / 2)

    def span(self, song: int, first: float, stop: float) -> slice:
        origin = self._library.origins[song]
        return self._tracker.span(origin + max(int(first), 0), origin + int(stop))

    def section(self, song: int, section: int) -> slice:
        return self.span(song, *self.bounds(song, section))

    def head(self, song: int, section: int) -> slice:
        first, stop = self.bounds(song, section)
        return self.span(song, first, min(first + 2 * EDGE, (first + stop) / 2))

    def tail(self, song: int, section: int) -> slice:
        first, stop = self.bounds(song, section)
        return self.span(song, max(stop - 2 * EDGE, (first + stop) / 2), stop)

    def belief(self, span: slice) -> float:
        return float(self._tracker.mass[span].sum())

    def moving(self, span: slice) -> float:
        """The belief that the player is playing here, and has not stopped."""
        return self.belief(span) - float(self._tracker.held[span].sum())

    def peak(self, song: int, span: slice) -> tuple[float, slice]:
        """The likeliest frame of the song within a span that is not empty, and the span around it."""
        tracker = self._tracker
        column = int(tracker.columns[span.start + int(tracker.mass[span].argmax())])
        near = tracker.span(column - _PEAK, column + _PEAK + 1)
        near = slice(max(near.start, span.start), min(near.stop, span.stop))
        mass = tracker.mass[near] + 1e-30
        return column - self._library.origins[song] + float(mass @ (tracker.columns[near] - column) / mass.sum()), near
