"""What the follower knows of one song: plain arrays, cut into sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

KEY_SCALE = 127  # keys are stored as bytes, so that a hundred songs fit in 140 MB
BLOCK = 16  # frames; the tracker works on whole blocks
POOL = 6  # frames in one step of the search, 139 ms


def packed(values: NDArray[np.float32]) -> NDArray[np.int8]:
    return np.round(values * KEY_SCALE).astype(np.int8)


def unpacked(values: NDArray[np.int8]) -> NDArray[np.float32]:
    return np.asarray(values / np.float32(KEY_SCALE), np.float32)


@dataclass(frozen=True)
class Hints:
    """What the setlist says of a section."""

    threshold: float | None = None
    repeats: bool = False
    optional: bool = False
    open_ended: bool = False
    by_hand: bool = False


@dataclass(frozen=True, eq=False)
class SongDatabase:
    """The sections lie end to end: section i's database is frames `starts[i]` up to `starts[i + 1]`."""

    starts: NDArray[np.int64]  # (sections + 1,), from 0
    keys: NDArray[np.int8]  # (frames, evidence.SIZE)
    outline: NDArray[np.int8]  # (steps, OUTLINE): the keys in brief, for the search
    sounding: NDArray[np.bool_]  # (frames,): False in a rest
    thresholds: NDArray[np.float32]  # (sections,): the highest cost that counts as a match
    match_s: NDArray[np.float32]  # (sections,): how much playing a match weighs
    alike: NDArray[np.bool_]  # (sections, sections): no ear could tell the two apart
    clarity: NDArray[np.float32]  # (sections,): nats by which the start stands out from the moments around it
    offset_s: float  # of frame 0 in the first take
    bpm: float
    hints: tuple[Hints, ...] = ()

    @property
    def sections(self) -> int:
        return len(self.starts) - 1

    def hint(self, section: int) -> Hints:
        return self.hints[section] if section < len(self.hints) else Hints()

    def threshold(self, section: int) -> float:
        chosen = self.hint(section).threshold
        return float(self.thresholds[section]) if chosen is None else chosen

    def twins(self, section: int) -> frozenset[int]:
        """The sections that sound like this one, itself included."""
        return frozenset(np.flatnonzero(self.alike[section]).tolist())

    def section_at(self, frame: int) -> int:
        return min(max(int(self.starts.searchsorted(frame, "right")) - 1, 0), self.sections - 1)
