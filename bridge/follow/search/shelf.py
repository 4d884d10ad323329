"""Some of the songs, end to end and in every key, matched in one go."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from bridge.follow.arrays import Floats
from bridge.follow.database import TRANSPOSITIONS, SongDatabase, unpacked
from bridge.follow.dtw.stream import Stream
from bridge.follow.features.match_network import OUTLINE
from bridge.follow.search.outline import LOWERINGS, STEP, STEP_S
from bridge.follow.settings import Settings

MATCH_S = 1.0  # how much playing a match weighs
OTHER_KEY_COST = 0.06  # a song in its own key is listed before another one transposed
_GAP = 2  # steps between songs, which no path crosses
_NEIGHBOURS = round(1.0 / STEP_S)  # steps to either side of a match that are suppressed
_NEAR = 3  # steps by which the list and the tracker may differ about one place
_NEVER = 9.0  # a likeness that nothing reaches


class Place(NamedTuple):
    """The end of a match."""

    cost: float
    song: int
    transpose: int
    frame: int  # of the song's database


class Shelf:
    def __init__(self, songs: dict[int, SongDatabase], settings: Settings) -> None:
        self._songs, self._numbers = songs, list(songs)
        *self._origins, size = np.cumsum([_GAP] + [len(song.outline) + _GAP for song in songs.values()]).tolist()
        self._parts = {n: slice(at, at + len(songs[n].outline)) for n, at in zip(songs, self._origins, strict=True)}
        self._outline = np.zeros((OUTLINE, size), np.float32)
        self._least = np.full((len(TRANSPOSITIONS), size), _NEVER, np.float32)  # likeness that is listed
        for number, song in songs.items():
            sections = song.starts.searchsorted(np.arange(len(song.outline)) * STEP, "right") - 1
            thresholds = np.array([song.threshold(s, settings.threshold) for s in range(song.sections)])
            self._outline[:, self._parts[number]] = unpacked(song.outline).T
            self._least[: len(song.transpositions), self._parts[number]] = 1 - thresholds[sections]
        self._least[1:] += OTHER_KEY_COST
        self._stream = Stream(len(TRANSPOSITIONS), size, STEP_S / MATCH_S)
        self._scratch = np.empty_like(self._least)

    def forget(self) -> None:
        self._stream.forget()

    def step(self, outline: Floats) -> None:
        self._stream.step(np.matmul((outline * self._stream.newest)[LOWERINGS], self._outline, out=self._scratch))

    def best(self, count: int) -> list[Place]:
        margins = np.subtract(self._stream.likeness, self._least, out=self._scratch)
        return self._peaks(margins, count, 0, 0)

    def best_in(self, song: int, transpose: int, count: int) -> list[Place]:
        row, part = TRANSPOSITIONS.index(transpose), self._parts[song]
        return self._peaks((self._stream.likeness[row, part] - self._least[row, part])[None], count, row, part.start)

    def margin(self, song: int, transpose: int, frame: int) -> float:
        row, part = TRANSPOSITIONS.index(transpose), self._parts[song]
        step = min(part.start + frame // STEP, part.stop - 1)
        near = self._stream.likeness[row, max(step - _NEAR, part.start) : min(step + _NEAR + 1, part.stop)]
        return float(near.max() - self._least[row, step])

    def curve(self, song: int, transpose: int) -> tuple[Floats, Floats]:
        row, part = TRANSPOSITIONS.index(transpose), self._parts[song]
        return 1 - self._stream.likeness[row, part], 1 - self._least[row, part]

    def _peaks(self, margins: Floats, count: int, first_row: int, first_step: int) -> list[Place]:
        places = []
        for _ in range(count):
            row, step = divmod(int(margins.argmax()), margins.shape[1])
            if margins[row, step] <= 0:
                break
            margins[row, max(step - _NEIGHBOURS, 0) : step + _NEIGHBOURS + 1] = 0
            row, step = row + first_row, step + first_step
            number = self._numbers[bisect_right(self._origins, step) - 1]
            frame = min((step - self._parts[number].start + 1) * STEP, len(self._songs[number].keys)) - 1
            cost = 1 - float(self._stream.likeness[row, step]) + OTHER_KEY_COST * (row > 0)
            places.append(Place(cost, number, TRANSPOSITIONS[row], frame))
        return places
