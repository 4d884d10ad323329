"""Every frame of every song in every key, numbered along one line of columns."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats, Ints
from bridge.follow.database import KEY_SCALE, TRANSPOSITIONS, SongDatabase, unpacked
from bridge.follow.features.match_network import PER_CLASS, SIZE, lowering

BLOCK = 16  # columns; the tracker works on whole blocks
EDGE = round(1.5 / FRAME_S)  # frames at either end of a section that count as its head and its tail
HEAD, BODY, TAIL = PARTS = range(3)
_DEAD_BLOCKS = 3  # after each song: more than the belief can cross between two choices of blocks


class Version(NamedTuple):
    """A song in one key."""

    song: int
    transpose: int


class Columns:
    """A `zone` is the head, body or tail of a section, or the dead end after a song. Zones are numbered in order."""

    def __init__(self, songs: Sequence[SongDatabase]) -> None:
        self.songs = songs
        self._versions = [Version(song, transpose) for song in range(len(songs)) for transpose in TRANSPOSITIONS]
        self._origins: dict[Version, int] = {}
        self._first_zones: list[int] = []
        edges, column, zones = [], 0, 0
        for version in self._versions:
            starts = songs[version.song].starts
            edge = np.minimum(EDGE, np.diff(starts) // 2)
            own = np.append(np.column_stack([starts[:-1], starts[:-1] + edge, starts[1:] - edge]), starts[-1])
            self._origins[version] = column
            self._first_zones.append(zones)
            edges.append(column + own)
            column, zones = column + (int(starts[-1]) // BLOCK + 1 + _DEAD_BLOCKS) * BLOCK, zones + len(own)
        self.count = column
        self._edges = np.concatenate([np.zeros(0, np.int64), *edges])
        self._starts = list(self._origins.values())
        self.mean_key = cache(self._mean_key)
        self.locate = lru_cache(4096)(self._locate)
        self.block = lru_cache(512)(self._block)

    def at(self, version: Version, frame: int) -> int:
        return self._origins[version] + frame

    def start(self, version: Version, section: int) -> int:
        """The section after the last starts where the song ends."""
        return self._origins[version] + int(self.songs[version.song].starts[section])

    def first_sound(self, version: Version, section: int) -> int:
        """Where the section starts, or the rest that it starts with ends."""
        song = self.songs[version.song]
        first = int(song.starts[section])
        return (
            self._origins[version]
            + first
            + int(song.sounding[first + 2 : first + EDGE].argmax() if first + 2 < len(song.keys) else 0)
        )

    def _mean_key(self, version: Version) -> Floats:
        """What all of a song's keys have in common, in harmony."""
        mean: Floats = self.songs[version.song].keys.mean(axis=0, dtype=np.float32) / KEY_SCALE
        mean[12 * PER_CLASS :] = 0
        return mean.take(lowering(-version.transpose))

    def version_of(self, block: int) -> Version:
        return self._versions[bisect_right(self._starts, block * BLOCK) - 1]

    def zones(self, columns: Ints) -> Ints:
        return np.asarray(self._edges.searchsorted(columns, "right") - 1, np.int64)

    def _locate(self, zone: int) -> tuple[Version, int, int, int]:
        """The version, the section, the part, and the version's first column."""
        index = bisect_right(self._first_zones, zone) - 1
        return self._versions[index], *divmod(zone - self._first_zones[index], len(PARTS)), self._starts[index]

    def _block(self, block: int) -> Floats:
        """(BLOCK, SIZE + 4): each column's key and pulse, and whether it is in a song, sounds, and is transposed."""
        out = np.zeros((BLOCK, SIZE + 4), np.float32)
        if self._versions:
            version = self.version_of(block)
            song, first = self.songs[version.song], block * BLOCK - self._origins[version]
            frames = slice(first, first + BLOCK)
            part = out[: len(song.keys[frames])]
            part[:, :SIZE] = unpacked(song.keys[frames][:, lowering(-version.transpose)])
            part[:, SIZE], part[:, SIZE + 1] = song.pulse[frames], 1
            part[:, SIZE + 2], part[:, SIZE + 3] = song.sounding[frames], bool(version.transpose)
        return out
