"""Lines up two recordings of one piece. Public: `align_takes`, `Alignment` and `NotTheSamePiece`; see docs/align.md."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from bridge.ear.audio import Progress
from bridge.errors import Problem, UserError, Where
from bridge.listen.align_features import Heard, hear
from bridge.listen.align_fine import refine, stiffness_of
from bridge.listen.align_map import Alignment, Passage
from bridge.listen.align_rough import Rough, align_roughly
from bridge.listen.chroma import HOP_S

__all__ = ["Alignment", "NotTheSamePiece", "align_takes"]

SHORTEST_S = 3.0  # of playing: less fits somewhere in any piece
_SAME = 0.115  # the least gain for each second of the shorter recording
_SAME_IN_ANOTHER_KEY = 0.17  # more, because many songs have the same chords in other keys
_LUCK_S = 0.6  # the gain that a few seconds of any music can reach
_MOSTLY = 0.75  # of the shorter recording should be matched; the rest may be talk
_GAP_S = 1.5  # between two points of a rough path: nothing matched there
_ANOTHER_KEY = 0.7  # semitones: less is only another tuning


class NotTheSamePiece(UserError):
    """Too little of the two recordings is alike."""


def align_takes(
    a: Path | str, b: Path | str, progress: Progress | None = None, *, marks_s: Sequence[float] = ()
) -> Alignment:
    """Of two audio or MIDI files. `marks_s` are A's section starts, where a cut or a repeat is then expected.

    Raises NotTheSamePiece, or UserError for a file that cannot be read or holds no playing.
    """

    def part(start: float, size: float) -> Progress:
        return lambda share: progress(start + size * share) if progress else None

    first, second = hear_playing(Path(a), part(0.0, 0.3)), hear_playing(Path(b), part(0.3, 0.3))
    if alignment := align_heard(first, second, marks_s, part(0.6, 0.4)):
        return alignment
    message = f'This does not sound like the same piece as "{Path(a).name}". Check that these are the right two files.'
    raise NotTheSamePiece(Problem(message, Where(Path(b))))


def align_heard(a: Heard, b: Heard, marks_s: Sequence[float], progress: Progress) -> Alignment | None:
    """None if they are not the same piece."""
    rough = align_roughly(a, b, list(marks_s), lambda share: progress(0.7 * share))
    semitones = rough.semitones + (b.cents - a.cents) / 100
    if sameness(a, b, rough) < (_SAME if abs(semitones) < _ANOTHER_KEY else _SAME_IN_ANOTHER_KEY):
        return None
    stiffness, passages = stiffness_of(a, b, rough), []
    for stretch in rough.stretches:
        rows, columns = refine(a, b, rough, stretch, stiffness)
        start_s, end_s = float(stretch.a[0]) * HOP_S, float(stretch.a[-1]) * HOP_S
        unlike_s = tuple((x, y) for x, y in pairwise((stretch.a * HOP_S).tolist()) if y - x > _GAP_S)
        passages.append(
            Passage(start_s, end_s, rows.astype(float) * HOP_S, columns * HOP_S, stretch.in_order, unlike_s)
        )
        progress(0.7 + 0.3 * len(passages) / len(rough.stretches))
    a_s = sum(passage.end_s - passage.start_s for passage in passages)
    b_s = sum(passage.at(passage.end_s) - passage.at(passage.start_s) for passage in passages)
    lengths_s, playing_s = (a.length_s, b.length_s), np.flatnonzero(a.playing > 0.5).astype(float) * HOP_S
    return Alignment(semitones, a_s / max(b_s, HOP_S), tuple(passages), lengths_s, playing_s, rough.semitones)


def sameness(a: Heard, b: Heard, rough: Rough) -> float:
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
