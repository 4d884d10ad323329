"""What the follower knows of one song: plain arrays, cut into sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.follow.arrays import Flags, Floats, Ints

KEY_SCALE = 127  # keys are stored as bytes, so that a hundred songs fit in 120 MB
TRANSPOSITIONS = (0, -1, 1, -2, 2, -3, 3)  # semitones from the takes that are tried; octaves sound the same


def packed(values: Floats) -> NDArray[np.int8]:
    return np.round(values * KEY_SCALE).astype(np.int8)


def unpacked(values: NDArray[np.int8]) -> Floats:
    return np.asarray(values / np.float32(KEY_SCALE), np.float32)


@dataclass(frozen=True)
class Hints:
    """What the setlist says of a section."""

    threshold: float | None = None
    repeats: bool = False
    optional: bool = False
    open_ended: bool = False
    by_hand: bool = False


_NO_HINTS = Hints()


@dataclass(frozen=True, eq=False)
class SongDatabase:
    """The sections lie end to end: section i's database is frames `starts[i]` up to `starts[i + 1]`."""

    starts: Ints  # (sections + 1,), from 0
    keys: NDArray[np.int8]  # (frames, match_network.SIZE)
    outline: NDArray[np.int8]  # (steps, match_network.OUTLINE), for the ranked list
    pulse: Floats  # (frames,): how much the beat calls for a new note, in standard deviations
    sounding: Flags  # (frames,): False in a rest
    alike: Flags  # (sections, sections): no ear could tell the two apart
    clarity: Floats  # (sections,): nats by which the start stands out from the moments around it
    offset_s: float  # of frame 0 in the first take
    bpm: float
    hints: tuple[Hints, ...] = ()
    pinned: bool = False  # the setlist gives the key, so no other is tried

    @property
    def sections(self) -> int:
        return len(self.starts) - 1

    @property
    def transpositions(self) -> tuple[int, ...]:
        return TRANSPOSITIONS[:1] if self.pinned else TRANSPOSITIONS

    def hint(self, section: int) -> Hints:
        return self.hints[section] if section < len(self.hints) else _NO_HINTS

    def threshold(self, section: int, usual: float) -> float:
        chosen = self.hint(section).threshold
        return usual if chosen is None else chosen

    def twins(self, section: int) -> frozenset[int]:
        """The sections that sound like this one, itself included."""
        return frozenset(np.flatnonzero(self.alike[section]).tolist())

    def section_at(self, frame: int) -> int:
        return min(max(int(self.starts.searchsorted(frame, "right")) - 1, 0), self.sections - 1)

    def may_follow(self, section: int) -> list[int]:
        """The sections that the setlist allows after this one, the planned one first."""
        sections = [section + 1]
        while sections[-1] < self.sections and ((hint := self.hint(sections[-1])).optional or hint.by_hand):
            sections.append(sections[-1] + 1)
        sections += [section] * self.hint(section).repeats
        return [following for following in sections if following < self.sections]
