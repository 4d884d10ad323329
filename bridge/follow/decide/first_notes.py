"""What a section's first notes say by themselves, apart from the pulse and the order that predict it."""

from __future__ import annotations

import numpy as np

from bridge.follow.arrays import Floats
from bridge.follow.database import KEY_SCALE, SongDatabase
from bridge.follow.features.match_network import FREE, SIZE, lowering

_FRAMES = 16


class FirstNotes:
    def __init__(self) -> None:
        self._queries = np.zeros((_FRAMES, SIZE), np.float32)
        self._newest = 0

    def hear(self, query: Floats) -> None:
        self._newest = (self._newest + 1) % _FRAMES
        self._queries[self._newest] = query[FREE]

    def fit(self, song: SongDatabase, transpose: int, frame: float) -> float:
        """The newest frame's evidence for one of the take's."""
        return float(self._queries[self._newest][lowering(transpose)] @ song.keys[int(frame)]) / KEY_SCALE

    def nats(self, song: SongDatabase, transpose: int, sections: list[int], into: float, speed: float) -> list[float]:
        """For each section, the evidence that the last frames are its first, up to its frame `into`."""
        back = np.arange(min(int(into / speed + 1.5), _FRAMES))
        queries = self._queries[self._newest - back][:, lowering(transpose)]
        frames = np.maximum((into - back * speed).round().astype(np.intp), 0) + np.arange(-1, 2)[:, None]
        keys = (song.keys.take(song.starts[section] + frames, axis=0, mode="clip") for section in sections)
        return [float((key * queries).sum()) / (KEY_SCALE * len(frames)) for key in keys]
