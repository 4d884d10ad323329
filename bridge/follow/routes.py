"""The song's order as chances: where a player goes after a section, and where one comes in when lost."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bridge.follow import tuning
from bridge.follow.database import SongDatabase
from bridge.follow.library import Library
from bridge.follow.planes import Floats
from bridge.follow.tracker import Doors, Routes


@dataclass
class Place:
    """The section that the follower has committed to."""

    song: int
    section: int
    frame: float  # of the song's database, where the player was last heard
    doubts: frozenset[int] = frozenset()  # sections that sound the same, and may be the true one
    matched: bool = False  # the ranked list has agreed since the player was last lost


def likely_next(song: SongDatabase, place: Place) -> list[int]:
    """The sections that may follow with no surprise, the planned one first."""
    sections = [place.section + 1]
    while sections[-1] < song.sections and (song.hint(sections[-1]).optional or song.hint(sections[-1]).by_hand):
        sections.append(sections[-1] + 1)
    sections += [place.section] * song.hint(place.section).repeats
    sections += sorted(doubt + 1 for doubt in place.doubts)
    return [section for section in dict.fromkeys(sections) if section < song.sections]


def between_songs(library: Library, expected: int, speeds: Floats) -> Routes:
    song = library.songs[expected]
    doors = _song_starts(library, expected, tuning.EXPECTED_START)
    for section in range(1, min(song.sections, tuning.WATCHED_SECTIONS)):
        doors[library.column(expected, section)] += tuning.LATE_START / (song.sections - 1)
    unprompted = np.where(np.arange(len(doors)) == 0, 1, tuning.UNPROMPTED).astype(np.float32)
    return Routes(_doors(doors), speeds, unprompted, stray=tuning.STRAY_WAITING)


def within_song(library: Library, place: Place, speeds: Floats) -> Routes:
    song, section = library.songs[place.song], place.section
    likely = likely_next(song, place)
    last = section == song.sections - 1
    following = (place.song + 1) % len(library.songs)
    entries = _song_starts(library, following, tuning.EXPECTED_START if last else tuning.NEXT_SONG)
    entries[library.origins[place.song] + int(place.frame)] += tuning.SAME_PLACE
    entries[library.column(place.song, section)] += tuning.SAME_PLACE
    branches: dict[int, float] = {}
    for other in sorted(range(song.sections), key=lambda s: (s not in likely, abs(s - section)))[
        : tuning.WATCHED_SECTIONS
    ]:
        column = library.column(place.song, other)
        entries[column] += tuning.COME_BACK if other in likely else tuning.ELSEWHERE / song.sections
        if other != section + 1:
            usual = {section: tuning.REPEAT, section + 2: tuning.SKIP}
            branches[column] = tuning.HINTED if other in likely else usual.get(other, tuning.LEAP / song.sections)
    is_open = song.hint(section).open_ended
    loose_end = is_open or (not last and song.hint(section + 1).open_ended)
    first, stop = library.bounds(place.song)
    near = [first <= column < stop or (last and column == library.origins[following]) for column in entries]
    return Routes(
        _doors(entries),
        speeds,
        np.where(near, 1, tuning.UNPROMPTED).astype(np.float32),
        fork=library.column(place.song, section + 1),
        branches=_doors(branches),
        leave=tuning.HINTED if loose_end else tuning.LEAVE,
        stray=tuning.STRAY_OPEN if is_open else tuning.STRAY,
    )


def entry_weights(library: Library, song: int, in_hand: int | None, first: int, stop: int) -> Floats:
    """(2, frames): the weights of coming in at a song's frames `first` up to `stop`, fresh and unprompted."""
    length, frames = len(library.songs[song].keys), np.arange(first, stop)
    anywhere = tuning.ANYWHERE / library.columns + (song == in_hand) * tuning.ANYWHERE_IN_SONG / length
    start = (frames < 3) * _other_song(library) / 2
    return np.asarray(
        np.stack([anywhere + start, anywhere + start * tuning.UNPROMPTED]) * ((frames >= 0) & (frames < length)),
        np.float32,
    )


def _song_starts(library: Library, first: int, weight: float) -> dict[int, float]:
    count = len(library.songs)
    doors: dict[int, float] = defaultdict(float)
    for later in range(min(count, tuning.WATCHED_SONGS)):
        doors[library.origins[(first + later) % count]] = _other_song(library) if later else weight
    return doors


def _other_song(library: Library) -> float:
    return tuning.OTHER_SONG / max(len(library.songs) - 1, 4)


def _doors(weights: dict[int, float]) -> Doors:
    return Doors(np.array(list(weights), np.int64), np.array(list(weights.values()), np.float32))
