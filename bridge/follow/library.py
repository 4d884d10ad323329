"""All songs on one line of columns, a column per frame, with a dead stretch after each song."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bridge.follow.database import BLOCK, SongDatabase
from bridge.follow.evidence import SIZE

_DEAD_BLOCKS = 3  # more than the tracker can cross between two changes of its blocks


class Library:
    """A `stretch` is a section or a song's dead end, numbered through the whole library."""

    def __init__(self, songs: Sequence[SongDatabase]) -> None:
        self.songs = songs
        self.origins: list[int] = []  # each song's first column
        self.first_stretch: list[int] = []
        edges: list[int] = []
        column = 0
        for song in songs:
            self.origins.append(column)
            self.first_stretch.append(len(edges))
            edges += (column + song.starts).tolist()
            column += (len(song.keys) // BLOCK + 1 + _DEAD_BLOCKS) * BLOCK
        self.columns = column
        self.sounding = np.zeros(column, bool)
        for origin, song in zip(self.origins, songs, strict=True):
            self.sounding[origin : origin + len(song.sounding)] = song.sounding
        self.edges = np.array([*edges, column])
        self.dead = np.zeros(len(edges), bool)
        self.dead[[first + song.sections for first, song in zip(self.first_stretch, songs, strict=True)]] = True

    def column(self, song: int, section: int) -> int:
        """Where a section starts. The section after the last starts where the song ends."""
        return int(self.edges[self.first_stretch[song] + section])

    def bounds(self, song: int) -> tuple[int, int]:
        return self.origins[song], self.origins[song] + len(self.songs[song].keys)

    def locate(self, stretch: int) -> tuple[int, int]:
        song = bisect_right(self.first_stretch, stretch) - 1
        return song, stretch - self.first_stretch[song]

    def keys(self, block: int) -> NDArray[np.int8]:
        song = bisect_right(self.origins, block * BLOCK) - 1
        first = block * BLOCK - self.origins[song]
        keys = self.songs[song].keys[first : first + BLOCK]
        return keys if len(keys) == BLOCK else np.concatenate([keys, np.zeros((BLOCK - len(keys), SIZE), np.int8)])
