"""Where a show stands, by names, so that it still means something after a restart or an edit."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

from bridge.follow.belief import Course
from bridge.setlist.actions import Action
from bridge.setlist.model import Setlist

Place = tuple[int, int | None]  # a song, and its section unless the song stands by


@dataclass(frozen=True)
class Spot:
    """A place, told several ways: an edit may change any one of them."""

    song: str
    take: str
    song_number: int
    section: str | None
    section_number: int


@dataclass(frozen=True)
class Snapshot:
    """Actions are given by their `mark`."""

    spot: Spot | None  # None once a song has ended and no other stands by
    owed: Spot | None  # the song whose standby waits for the resume
    paused: bool
    played_s: float  # of the section
    page: int  # that the page-turner app was last sent to
    wanted_page: int  # differs while that app is away
    state: tuple[str, ...]  # in the order sent
    doubtful: tuple[str, ...]  # of that, what may not have arrived yet, or is still fading
    before_panic: tuple[str, ...]
    early: tuple[tuple[str, str], ...]  # a section's name, and an action that went out ahead of it
    course: Course | None = None  # None unless the player has lately been followed


def mark(action: Action) -> str:
    """The same for two actions that do the same, wherever they are written."""
    what = action.device, action.slot, action.message, getattr(action.message, "preset", None)
    return hashlib.blake2s(repr(what).encode(), digest_size=6).hexdigest()


def state_by_mark(setlist: Setlist) -> dict[str, Action]:
    lists = [setlist.safe]
    for song in setlist.songs:
        lists += [song.standby, *(section.actions for section in song.sections)]
    return {mark(action): action for actions in lists for action in actions if action.slot is not None}


def spot_of(setlist: Setlist, song: int, section: int | None) -> Spot:
    found = setlist.songs[song]
    name = None if section is None else found.sections[section].name
    return Spot(found.name, _take(setlist, song), song, name, section or 0)


def find_spot(setlist: Setlist, spot: Spot) -> Place | None:
    """A renamed song is known by its take, and a renamed section by its number. None if the song is gone."""
    numbers = range(len(setlist.songs))
    same = [number for number in numbers if setlist.songs[number].name == spot.song]
    same = same or [number for number in numbers if spot.take and _take(setlist, number) == spot.take]
    if not same:
        return None
    song = min(same, key=lambda number: abs(number - spot.song_number))
    if spot.section is None:
        return song, None
    names = [section.name for section in setlist.songs[song].sections]
    return song, names.index(spot.section) if spot.section in names else nearest(spot.section_number, len(names))


def nearest(number: int, count: int) -> int:
    return min(max(number, 0), count - 1)


def _take(setlist: Setlist, song: int) -> str:
    takes = setlist.songs[song].takes
    return str(takes[0].file) if takes else ""
