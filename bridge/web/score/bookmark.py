"""Where the scores should be open, from the show's events. Pure: time comes with the events."""

from __future__ import annotations

from typing import Any

from bridge.setlist.actions import Page
from bridge.setlist.model import Setlist, Song
from bridge.show.early import RETREAT_S
from bridge.show.stage import FIRST_PAGE

HALF_EARLIER_S = 3.0  # than a whole turn: a half turn hides only what has been played, so it can afford to
HALF_PLAYED = 0.6  # of the section at least, as a short one may begin in the top half

Message = dict[str, Any]


class Bookmark:
    """Three spots, each a section and a `page` number, as a part turns by one or the other.

    `open` is where a page is turned to. It runs ahead of `playing`, and a half turn's `soon` runs further ahead.
    """

    def __init__(self) -> None:
        self._song: str | None = None  # by name, as an edit may move it
        self._section: str | None = None
        self._ahead: str | None = None  # the section that is about to come
        self._soon: str | None = None  # likewise, for a half turn
        self._page = self._old_page = FIRST_PAGE
        self._due_s: float | None = None  # when a turn inside a section stops being early
        self._cued_s: float | None = None
        self._paused = False
        self._status = "waiting"
        self._placed = 0  # counts the times that the show was put somewhere, which ends all turning by hand

    def hear(self, event: Message, setlist: Setlist) -> None:
        match event["event"]:
            case "standby" | "section" | "restore":
                self._song, self._section = event["song"], event.get("section")
                self._ahead = self._soon = None
                self._page = self._old_page = event.get("page", self._page)
                self._paused = event.get("paused", self._paused)
                self._cued_s, self._due_s = event["time"], None
                self._placed += event.get("how", "goto") == "goto"
            case "end":
                self._ahead, self._soon, self._old_page = None, None, self._page
            case "pause" | "resume":
                self._paused = event["event"] == "pause"
            case "status":
                self._status = event["status"]
            case "page":
                self._turn(event, self._find(setlist))
            case "position" if event["song"] is not None:
                self._song, self._section = event["song"], event["section"]
                if self._due_s is not None and event["time"] >= self._due_s:
                    self._old_page, self._due_s = self._page, None
                if (song := self._find(setlist)) is not None:
                    self._look_ahead(event, song, setlist.input.latency_s)

    def place(self, setlist: Setlist | None) -> Message:
        """Songs and sections go by number, from 0. Before a song's first note, its first section counts."""
        song = self._find(setlist) if setlist else None
        if setlist is None or song is None:
            return {"song": None}
        numbers: dict[str | None, int] = {section.name: number for number, section in enumerate(song.sections)}
        playing = numbers.get(self._section, 0)
        opened = soon = {"section": numbers.get(self._ahead, playing), "page": self._page}
        if self._soon in numbers:
            actions = (a for a in song.sections[numbers[self._soon]].actions if not a.delay_s)
            page = next((a.message.number for a in actions if isinstance(a.message, Page)), self._page)
            soon = {"section": numbers[self._soon], "page": page}
        return {
            "song": [other.name for other in setlist.songs].index(song.name),
            "playing": {"section": playing, "page": self._old_page},
            "open": opened,
            "soon": soon,
            "placed": self._placed,
        }

    def _find(self, setlist: Setlist) -> Song | None:
        return next((song for song in setlist.songs if song.name == self._song), None)

    def _turn(self, event: Message, song: Song | None) -> None:
        shown, self._page, self._due_s = self._page, event["page"], None
        self._old_page = shown if event["why"] == "early" else self._page
        if song is not None and event["why"] == "cue" and event["time"] != self._cued_s:
            actions = (a for section in song.sections if section.name == self._section for a in section.actions)
            if lead_s := next((a.lead_s for a in actions if a.message == Page(self._page) and a.delay_s), 0.0):
                self._old_page, self._due_s = shown, event["time"] + lead_s

    def _look_ahead(self, position: Message, song: Song, latency_s: float) -> None:
        """By the rules of any action with a lead: doubt and a pause hold the page, and a wrong guess is taken back."""
        if self._paused or self._status == "unsure" or not song.score:
            return
        coming, in_s = position["next"], position["next_in"]
        if self._status != "following":
            self._ahead = self._soon = None
        elif in_s is not None:
            if any(section.by_hand for section in song.sections if section.name == coming):
                coming = None
            left_s = in_s - song.score[0].lead_s - latency_s  # until a whole turn is due
            half_due = left_s <= HALF_EARLIER_S and position["progress"] >= HALF_PLAYED
            half_held = coming == self._soon and left_s <= HALF_EARLIER_S + RETREAT_S
            self._ahead = coming if left_s <= (RETREAT_S if coming == self._ahead else 0.0) else None
            self._soon = coming if half_due or half_held else None
