"""The setlist's order as chances: where a player goes after a section, and where one comes in when lost."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bridge.ear.frame import FRAME_S
from bridge.follow.database import SongDatabase
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.search.shelf import Place
from bridge.follow.settings import Settings
from bridge.follow.track.columns import EDGE, Columns, Version

_WATCHED_SONGS, _WATCHED_SECTIONS = 5, 10  # starts that are tried at every frame; the ranked list finds the others


@dataclass
class LastSeen:
    """Where the tracker was last sure of the player, or was told that they are."""

    version: Version
    section: int
    frame: int
    followed_s: float = 0.0  # how long it has been sure of this song
    ago_s: float = 0.0
    in_order: bool = True  # the player came here in turn, or was sent here, so it is not one of its twins
    literal: float = 0.0  # the share of that time in which the player kept the take's notes


class EntryPoint(NamedTuple):
    column: int
    weight: float
    resumes: bool  # it takes up the song that was last seen, so at about the same tempo
    listed: bool = False  # it comes from the ranked list: rough, and some time after the first sound


class Fork(NamedTuple):
    """The end of a section. The weights are against 1 for going straight on."""

    column: int
    branches: dict[int, float]  # by column
    leave: float


def fork(
    columns: Columns, version: Version, section: int, called: int | None, in_order: bool, settings: Settings
) -> Fork:
    """`called` is a section that the player has asked for."""
    song = columns.songs[version.song]
    after_twins = [twin + 1 for twin in song.twins(section)]
    weights = dict.fromkeys([section, section + 2, *sorted(after_twins)], settings.other_section)
    allowed = song.may_follow(section) + ([] if called is None else [called])
    weights = dict.fromkeys(allowed, 1.0) | {other: w for other, w in weights.items() if other not in allowed}
    if not in_order:
        weights |= {other: max(weights[other], 0.5) for other in after_twins}
    branches: dict[int, float] = {}
    taken = [section + 1] if section + 1 < song.sections else []  # no sound can choose between twins, so the order does
    for other, weight in weights.items():
        if other < song.sections and other != section + 1 and (other == called or not song.alike[other, taken].any()):
            branches[columns.start(version, other)] = weight
            taken += [other] * (other != section)
    is_open = song.hint(section).open_ended or song.hint(section + 1).open_ended
    return Fork(columns.start(version, section + 1), branches, 1.0 if is_open else settings.leave)


def in_song_share(song: SongDatabase, seen: LastSeen, settings: Settings) -> float:
    """How much the song is still expected. One that was followed only briefly is dropped as quickly."""
    if song.hint(seen.section).open_ended or song.hint(_due(song, seen)).open_ended:
        return 1.0
    return math.exp(-((seen.ago_s / min(settings.memory_s, 3 * seen.followed_s + 1)) ** 4))


def entry_points(
    columns: Columns, seen: LastSeen | None, in_song: float, expected: Version, ranked: RankedList, settings: Settings
) -> Iterator[EntryPoint]:
    """`expected` is the song to come, in the key of the one before. With a place last seen, that song comes first."""
    songs = columns.songs
    if seen is None or in_song < 1e-3:
        yield from _song_starts(columns, expected, None, 1.0, settings)
        song, version = songs[expected.song], Version(expected.song, 0)
        late = [section for section in range(1, song.sections) if min(song.twins(section)) == section]
        for section in late[:_WATCHED_SECTIONS]:
            yield EntryPoint(columns.first_sound(version, section), settings.enter_elsewhere / len(late), False)
        due, resumes = 0, False
    else:
        song, version, resumes = songs[seen.version.song], seen.version, True
        due, over = _due(song, seen), seen.section == song.sections - 1
        share = 1.0 if over else max(1 - in_song, settings.enter_elsewhere / 2)
        yield from _song_starts(columns, expected, None if over else version.song, share, settings)
        yield from _returns(columns, seen, settings)
    for place in dict.fromkeys([*ranked.places_in(*version), *ranked.places]):
        in_hand, other = (place.song, place.transpose) == version, songs[place.song]
        if _is_nearest_twin(other, other.section_at(place.frame), due * in_hand):
            weight = _listed_weight(place, in_hand, resumes, settings)
            column = columns.at(Version(place.song, place.transpose), place.frame)
            yield EntryPoint(column, weight, resumes and in_hand, True)


def _listed_weight(place: Place, in_hand: bool, resumes: bool, settings: Settings) -> float:
    """The cost speaks for the playing before the tracker took the place up."""
    weight = math.exp(settings.listed_nats * (settings.threshold - place.cost))
    if in_hand and resumes:
        return min(weight * settings.enter_elsewhere / 500, 1.0)
    if not in_hand:
        weight *= settings.enter_other_key if place.transpose else settings.enter_elsewhere
    at_the_opening = place.frame < 3 * EDGE
    return min(weight * settings.enter_listed ** (0.5 if at_the_opening else 1), 1.0)


def _song_starts(
    columns: Columns, expected: Version, begun: int | None, share: float, settings: Settings
) -> Iterator[EntryPoint]:
    count = len(columns.songs)
    for transpose in columns.songs[expected.song].transpositions * (expected.song != begun):
        weight = 1.0 if not transpose else settings.enter_other_key
        if transpose and transpose == expected.transpose:
            weight = settings.enter_elsewhere
        yield EntryPoint(columns.start(Version(expected.song, transpose), 0), share * weight, False)
    for later in range(1, min(count, _WATCHED_SONGS + 1)):
        weight = settings.enter_elsewhere / min(count - 1, _WATCHED_SONGS)
        if (song := (expected.song + later) % count) != begun:
            yield EntryPoint(columns.start(Version(song, 0), 0), share * weight, False)


def _returns(columns: Columns, seen: LastSeen, settings: Settings) -> Iterator[EntryPoint]:
    song = columns.songs[seen.version.song]
    due = _due(song, seen)
    likely = song.may_follow(seen.section) + (song.may_follow(due) if song.hint(due).open_ended else [])
    likely = [section for section in likely if section == due or not song.alike[section, due]] + [due]
    if due == seen.section:
        yield EntryPoint(columns.at(seen.version, seen.frame), settings.enter_elsewhere, True)
    others = [section for section in range(song.sections) if section in likely or _is_nearest_twin(song, section, due)]
    for section in sorted(others, key=lambda section: abs(section - due))[:_WATCHED_SECTIONS]:
        weight = 1.0 if section in likely else settings.enter_elsewhere / len(others)
        yield EntryPoint(columns.first_sound(seen.version, section), weight, True)


def _due(song: SongDatabase, seen: LastSeen) -> int:
    """The section that a player who was seen there is most likely to take up."""
    first, stop = song.starts[seen.section : seen.section + 2].tolist()
    ending = seen.frame > max(stop - EDGE, (first + stop) // 2) and seen.section + 1 < song.sections
    return seen.section + ending


def _is_nearest_twin(song: SongDatabase, section: int, due: int) -> bool:
    return section == min(song.twins(section), key=lambda twin: abs(twin - due - 0.75) * (twin != due))


def is_fixed(song: SongDatabase, first: int, last: int) -> bool:
    """Whether the sections from `first` to `last` have one length and one order."""
    pairs = ((song.hint(section), song.hint(section + 1)) for section in range(first, last))
    return not any(a.repeats or a.open_ended or b.optional or b.open_ended or b.by_hand for a, b in pairs)


def is_early_call(song: SongDatabase, seen: LastSeen, section: int) -> bool:
    """Whether a go-to asks for a section that is about to come anyway: within two bars of a slow song."""
    left_s = (int(song.starts[seen.section + 1]) - seen.frame) * FRAME_S
    return seen.ago_s < 1 and section in song.may_follow(seen.section) and section != seen.section and left_s <= 8
