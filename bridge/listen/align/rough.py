"""Which stretches of B play which of A, to a tenth of a second, and in what key and tempo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np
from numpy.typing import NDArray

from bridge.ear.audio import Progress
from bridge.follow.dtw.jumps import WAITING, Tolls, path_with_jumps
from bridge.listen.align.features import Heard, rough_rows
from bridge.listen.chroma import HOP_S, Floats
from bridge.listen.progress import portion

STEP = 5  # frames. Tolls are in units of one such step that matches perfectly
_MOST_STEPS = 12000  # longer recordings get longer steps, as time grows with the square
_CHANCE = 0.15  # the likeness that is no better than matching nothing
_MOVES = (0.4, 0.0, 0.4, 0.9)  # for standing still, and for once, twice and three times the tempo
_CUT = 5.0  # for each end of a jump, and for a pause
_CUT_AT_MARK, _CUT_OFF_MARK = 1.5, 9.0  # the same where the sections are known: players make them between two
_LEFT_OUT = 4.0  # for starting at A's end, or ending at its start; it chooses between twins

_SKETCH_STEP = 15  # frames, in the search for the key and the tempo
_SKETCH_MOVES = (0.2, 0.0, 0.2)
_SKETCH_RUNS, _SKETCH_RUN = 6, 100  # stretches of B, and their steps, that are enough for that search
_LONGER = 2.0  # times the other's length: such a recording holds more than the piece
_PER_STRETCH = 0.75  # the power of the stretch that evens out totals: longer steps are fewer, but each fits better
_PLAINLY = 0.25  # a gain for each step that no wrong key comes near, so that no other is tried
_SKETCHES_AGAIN = 2
_SEMITONES = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7)
_STRETCHES = (0.55, 0.67, 0.82, 1.22, 1.5, 1.8)

_SHORTEST_REPEAT_S = 2.0
_REPEAT_LIKENESS = 0.8  # of that of the rest: a repeat sounds as much like A, and a solo over its chords does not
_OTHER_MUSIC = 0.55  # of the usual section's: a section that is less alike is not this section as A has it
_BRIDGE_S, _BRIDGE_SHARE = 0.8, 0.2  # gaps in A and B that differ by less are one stretch, played differently


@dataclass(frozen=True)
class Stretch:
    """Points of a path that runs on without a jump, in frames."""

    a: NDArray[np.float64]
    b: NDArray[np.float64]
    in_order: bool  # False for one that only repeats, or comes out of its turn


@dataclass(frozen=True)
class Rough:
    stretches: list[Stretch]  # in B's order
    semitones: int  # by which B is higher
    stretch: float  # B's seconds for one of A's
    likeness: float  # the mean along the path, up to 1
    gain: float  # the path's likeness above chance, less its tolls, in seconds of a perfect match
    matched_s: float  # of A


def align_roughly(a: Heard, b: Heard, marks_s: Sequence[float], progress: Progress) -> Rough:
    """First the best path that never goes back, as one that may would pick among a riff's twins. Then repeats."""
    semitones, stretch = _key_and_tempo(a, b, portion(progress, 0, 0.5))
    step = max(STEP, (len(a.notes) * len(b.notes) / stretch) ** 0.5 / _MOST_STEPS)
    columns, rows = rough_rows(a, step), rough_rows(b, step * stretch, semitones)
    tolls = _tolls(len(columns), step, _MOVES, marks_s)
    path, jumped, total = _search(columns, rows, tolls, portion(progress, 0.5, 1))
    in_order = path != WAITING

    def likeness(at: NDArray[np.intp]) -> float:
        return float(np.einsum("ij,ij->", columns[path[at]], rows[at])) / max(len(at), 1)

    usual, step_s = likeness(np.flatnonzero(in_order)), step * HOP_S
    matched_s = int(in_order.sum()) * step_s
    for section in _other_music(columns, rows, path, [mark_s / step_s for mark_s in marks_s], step_s):
        path[section], in_order[section] = WAITING, False
    for gap in _runs(~in_order, np.zeros_like(jumped)) if in_order.any() else []:
        if len(gap) * step_s >= _SHORTEST_REPEAT_S:
            path[gap], jumped[gap], _ = _search(columns, rows[gap], _tolls_within(gap, path, tolls))
            jumped[gap[0]] = jumped[gap[-1] + 1 : gap[-1] + 2] = True  # joined again below, if they are no jumps
            for run in _runs(path[gap] != WAITING, jumped[gap]):
                if likeness(gap[run]) < _REPEAT_LIKENESS * usual:
                    path[gap[run]] = WAITING
    found = [
        Stretch((path[run] + 0.5) * step, (run + 0.5) * step * stretch, bool(in_order[run].any()))
        for run in _runs(path != WAITING, jumped)
    ]
    return Rough(_joined(found, stretch), semitones, stretch, usual, -total * step_s, matched_s)


def _other_music(
    columns: Floats, rows: Floats, path: NDArray[np.intp], marks: list[float], step_s: float
) -> list[NDArray[np.intp]]:
    """The rows of each section that B plays as something else. The path runs through, as a way round costs more."""
    mine = columns[path]
    products, most = (mine * rows).sum(axis=1), np.linalg.norm(mine, axis=1) * np.linalg.norm(rows, axis=1)
    edges = pairwise([*sorted(marks), np.inf])
    sections = [np.flatnonzero((path != WAITING) & (path >= start) & (path < end)) for start, end in edges]
    sections = [at for at in sections if most[at].sum() * step_s >= _SHORTEST_REPEAT_S]  # rests count for nothing
    alike = [products[at].sum() / most[at].sum() for at in sections]
    return [at for at, its in zip(sections, alike, strict=True) if its < _OTHER_MUSIC * np.median(alike)]


def _key_and_tempo(a: Heard, b: Heard, progress: Progress) -> tuple[int, float]:
    if len(b.notes) > _LONGER * len(a.notes):  # samples of a whole gig could miss the song
        semitones, stretch = _key_and_tempo(b, a, progress)
        return -semitones, 1 / stretch
    columns = rough_rows(a, _SKETCH_STEP)
    tolls = _tolls(len(columns), _SKETCH_STEP, _SKETCH_MOVES, ())
    done = count(1)

    def sketch(semitones: int, stretch: float) -> tuple[float, float]:
        """The path's total for a like length of B, and the stretch that its slope shows."""
        rows = rough_rows(b, _SKETCH_STEP * stretch, semitones)
        share = min(1.0, _SKETCH_RUNS * _SKETCH_RUN * _SKETCH_STEP / len(b.notes))
        rows = np.concatenate([run[: round(share * len(run))] for run in np.array_split(rows, _SKETCH_RUNS)])
        path, jumped, total = _search(columns, rows, tolls)
        progress(next(done) / (len(_SEMITONES) + len(_STRETCHES) + _SKETCHES_AGAIN))
        moves = np.concatenate([[1], *(np.diff(path[run]) for run in _runs(path != WAITING, jumped))])
        return total * stretch**_PER_STRETCH, stretch / float(np.clip(moves.mean(), 0.7, 1.4))

    semitones, best = 0, sketch(0, 1.0)
    if -best[0] < _PLAINLY * min(len(a.notes) / _SKETCH_STEP, len(b.notes) / _SKETCH_STEP, _SKETCH_RUNS * _SKETCH_RUN):
        keys = {0: best} | {key: sketch(key, 1.0) for key in _SEMITONES[1:]}
        semitones = min(keys, key=lambda key: keys[key][0])
        best = min(keys[semitones], *(sketch(semitones, stretch) for stretch in _STRETCHES))
    stretch = best[1]
    for _ in range(_SKETCHES_AGAIN):  # a path leans towards the tempo that it was given
        stretch = float(np.clip(sketch(semitones, stretch)[1], _STRETCHES[0] / 1.2, _STRETCHES[-1] * 1.2))
    return semitones, stretch


def _search(
    columns: Floats, rows: Floats, tolls: Tolls, progress: Progress | None = None
) -> tuple[NDArray[np.intp], NDArray[np.bool_], float]:
    done = 0

    def cost(start: int, stop: int) -> Floats:
        nonlocal done
        done += stop - start
        if progress:
            progress(min(done / (2 * len(rows)), 1.0))  # most rows are needed twice
        return np.float32(_CHANCE) - rows[start:stop] @ columns.T

    return path_with_jumps(cost, len(rows), tolls)


def _tolls(columns: int, step: float, moves: tuple[float, ...], marks_s: Sequence[float]) -> Tolls:
    cut = np.full(columns, (_CUT_OFF_MARK if marks_s else _CUT) * STEP / step, np.float32)
    for mark in (round(mark_s / HOP_S / step) for mark_s in marks_s):
        cut[max(mark - 1, 0) : mark + 1] = _CUT_AT_MARK * STEP / step
    late = np.linspace(0, _LEFT_OUT * STEP / step, columns, dtype=np.float32)
    first, last = late + cut, late[::-1].copy()  # the last notes ring on, so no mark says where a take ends
    if marks_s:
        first[round(min(marks_s) / HOP_S / step) + 1 :] += _CUT_AT_MARK * STEP / step
    return Tolls(moves, cut, cut, cut, first - first.min(), last, back=False)


def _tolls_within(gap: NDArray[np.intp], path: NDArray[np.intp], tolls: Tolls) -> Tolls:
    """A path through a gap pays nothing to start where the one before it ends, or to end where the next starts."""
    ends = []
    for row in (gap[0] - 1, gap[-1] + 1):
        toll = tolls.land + tolls.land.min()
        if 0 <= row < len(path):
            toll = tolls.land + tolls.land[path[row]]
            toll[max(path[row] - 1, 0) : path[row] + 2] = 0
        ends.append(toll)
    return replace(tolls, first=ends[0], last=ends[1], back=True)


def _runs(chosen: NDArray[np.bool_], jumped: NDArray[np.bool_]) -> list[NDArray[np.intp]]:
    rows = np.flatnonzero(chosen)
    return [run for run in np.split(rows, np.flatnonzero((np.diff(rows) > 1) | jumped[rows[1:]]) + 1) if len(run)]


def _joined(found: list[Stretch], stretch: float) -> list[Stretch]:
    joined = found[:1]
    for after in found[1:]:
        before = joined[-1]
        gap_a, gap_b = after.a[0] - before.a[-1], (after.b[0] - before.b[-1]) / stretch
        if abs(gap_a - gap_b) < _BRIDGE_S / HOP_S + _BRIDGE_SHARE * gap_a:
            a, b = np.concatenate([before.a, after.a]), np.concatenate([before.b, after.b])
            joined[-1] = Stretch(np.maximum.accumulate(a), b, before.in_order or after.in_order)
        else:
            joined.append(after)
    return joined
