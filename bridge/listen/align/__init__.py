"""Lines up two recordings of one piece. See docs/align.md."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from bridge.ear.audio import Progress
from bridge.errors import Problem, UserError, Where
from bridge.listen.align.features import Heard, hear
from bridge.listen.align.fine import refine, stiffness_of
from bridge.listen.align.rough import Rough, align_roughly
from bridge.listen.align.time_map import STEP_S, Passage, TimeMap
from bridge.listen.chroma import HOP_S
from bridge.listen.progress import portion

SHORTEST_S = 3.0  # of playing: less fits somewhere in any piece
_SAME = 0.115  # the least gain for each second of the shorter recording
_SAME_IN_ANOTHER_KEY = 0.17  # more, because many songs have the same chords in other keys
_LUCK_S = 0.6  # the gain that a few seconds of any music can reach
_MOSTLY = 0.75  # of the shorter recording should be matched; the rest may be talk
_GAP_S = 1.5  # between two points of a rough path: nothing matched there
_ANOTHER_KEY = 0.7  # semitones: less is only another tuning


class NotTheSamePiece(UserError):
    """Too little of the two recordings is alike."""


class Alignment:
    """Where each moment of recording A lies in recording B. `align_takes` makes it."""

    def __init__(self, _found: TimeMap, /) -> None:
        self._found = _found

    def __repr__(self) -> str:
        return f"Alignment(semitones={self.semitones:.2f}, tempo={self.tempo:.3f})"

    @property
    def semitones(self) -> float:
        """By which B sounds higher, tuning included."""
        return float(self._found.semitones)

    @property
    def tempo(self) -> float:
        """B's over A's."""
        return self._found.tempo

    def carry(self, seconds: float) -> float | None:
        """The time in B of this time in A, or None if B does not play it. Of a repeat, the first time."""
        return self._found.carry(seconds)

    def time_map(self, *, step_s: float = STEP_S) -> list[tuple[float, float]]:
        """(A's time, B's time) at every `step_s` of A that B plays, in B's order. A's jumps where the player did."""
        return self._found.pairs(step_s)


def align_takes(
    a: str | PathLike[str], b: str | PathLike[str], *, marks_s: Sequence[float] = (), progress: Progress | None = None
) -> Alignment:
    """Of two audio or MIDI files. `marks_s` are A's section starts, where a cut or a repeat is then expected.

    Raises NotTheSamePiece, or UserError for a file that cannot be read or holds no playing.
    """
    return Alignment(align_files(Path(a), Path(b), marks_s, progress))


def align_files(a: Path, b: Path, marks_s: Sequence[float], progress: Progress | None = None) -> TimeMap:
    first, second = hear_playing(a, portion(progress, 0, 0.3)), hear_playing(b, portion(progress, 0.3, 0.6))
    if alignment := align_heard(first, second, marks_s, portion(progress, 0.6, 1)):
        return alignment
    message = f'This does not sound like the same piece as "{a.name}". Check that these are the right two files.'
    raise NotTheSamePiece(Problem(message, Where(b)))


def align_heard(a: Heard, b: Heard, marks_s: Sequence[float], progress: Progress) -> TimeMap | None:
    """None if they are not the same piece."""
    rough = align_roughly(a, b, list(marks_s), portion(progress, 0, 0.7))
    semitones = rough.semitones + (b.cents - a.cents) / 100
    if _sameness(a, b, rough) < (_SAME if abs(semitones) < _ANOTHER_KEY else _SAME_IN_ANOTHER_KEY):
        return None
    stiffness, passages = stiffness_of(a, b, rough), []
    for stretch in rough.stretches:
        rows, columns = refine(a, b, rough, stretch, stiffness)
        start_s, end_s = float(stretch.a[0]) * HOP_S, float(stretch.a[-1]) * HOP_S
        unlike_s = tuple((x, y) for x, y in pairwise((stretch.a * HOP_S).tolist()) if y - x > _GAP_S)
        passages.append(
            Passage(start_s, end_s, rows.astype(float) * HOP_S, columns * HOP_S, stretch.in_order, unlike_s)
        )
        portion(progress, 0.7, 1)(len(passages) / len(rough.stretches))
    a_s = sum(passage.end_s - passage.start_s for passage in passages)
    b_s = sum(passage.at(passage.end_s) - passage.at(passage.start_s) for passage in passages)
    lengths_s, playing_s = (a.length_s, b.length_s), np.flatnonzero(a.playing > 0.5).astype(float) * HOP_S
    return TimeMap(semitones, a_s / max(b_s, HOP_S), tuple(passages), lengths_s, playing_s, rough.semitones)


def _sameness(a: Heard, b: Heard, rough: Rough) -> float:
    shorter_s = min(_playing_s(a), _playing_s(b) / rough.stretch)
    return (rough.gain - _LUCK_S) / max(rough.matched_s, _MOSTLY * shorter_s)


def hear_playing(path: Path, progress: Progress) -> Heard:
    """Raises UserError for a file that cannot be read or holds no playing."""
    heard = hear(path, progress)
    if heard.length_s < SHORTEST_S:
        message = f"This lasts only {heard.length_s:.2f} s. Aligning needs at least {SHORTEST_S:g} s of playing."
    elif _playing_s(heard) < SHORTEST_S:
        message = "No playing was found here, or too little to align. Check that it is the right file."
    else:
        return heard
    raise UserError(Problem(message, Where(path)))


def _playing_s(heard: Heard) -> float:
    return float(heard.playing.sum()) * HOP_S
