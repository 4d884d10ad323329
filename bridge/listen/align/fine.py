"""A rough path made exact, frame by frame, in a narrow band around it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from bridge.follow.dtw.band import path_in_band
from bridge.listen.align.features import Heard, fine_rows, steadiness
from bridge.listen.align.rough import STEP, Rough, Stretch
from bridge.listen.chroma import Floats

MARGIN = 25  # frames beyond each end of a stretch, whose ends are only rough
_RADIUS = 50  # frames to either side of the rough path
_PIECE, _BLOCK = 3000, 128  # frames whose rows are held at once, and that are compared at once

# From following each note, for rubato, to keeping the beat, for players who strum or pick differently each time.
_BEND = (0.25, 1.5)  # the toll for a frame off the course
_COURSE_FRAMES = (25, 1500)  # to either side, over which the rough path is smoothed into that course
_NEAR_FRAMES, _LEEWAY = 300, 35  # a stiffer course stays this near to one over 6 s, as bands do change tempo
_FITS, _STRAY = 3, 8.0  # rounds of that, and the frames off the course at which a point counts half
_STEADY, _STEADY_SPAN = 0.26, 0.12  # the steadiness that is halfway between the two, and the span from one to the other
_ALIKE, _ALIKE_SPAN = 0.52, 0.3  # the same for the likeness: the less of it, the less a single note is trusted


def stiffness_of(a: Heard, b: Heard, rough: Rough) -> float:
    """0 to follow each note, and 1 to keep the beat."""
    steady = (steadiness(a) + steadiness(b)) / 2
    return float(np.clip(0.5 + (steady - _STEADY) / _STEADY_SPAN + (_ALIKE - rough.likeness) / _ALIKE_SPAN, 0, 1))


def refine(
    a: Heard, b: Heard, rough: Rough, stretch: Stretch, stiffness: float
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Each of A's frames in the stretch and its margins, and B's frame for it."""
    bend, course_frames = (low * (high / low) ** stiffness for low, high in (_BEND, _COURSE_FRAMES))
    rows = np.arange(max(int(stretch.a[0]) - MARGIN, 0), min(int(stretch.a[-1]) + MARGIN, len(a.notes)))
    course, near = (_course(stretch, rows, frames, rough.stretch) for frames in (course_frames, _NEAR_FRAMES))
    course = course.clip(near - _LEEWAY, near + _LEEWAY) if course_frames > _NEAR_FRAMES else course
    left = course.round().astype(np.intp) - _RADIUS
    cost = np.empty((len(rows), 2 * _RADIUS + 1), np.float32)
    for start in range(0, len(rows), _PIECE):
        piece = slice(start, start + _PIECE)
        cost[piece] = -_likeness(a, b, rows[piece], left[piece], rough.semitones)
    path = np.maximum.accumulate(left + path_in_band(cost, bend))
    return rows, path.clip(0, len(b.notes) - 1).astype(np.float64)


def _course(stretch: Stretch, rows: NDArray[np.intp], frames: float, pace: float) -> NDArray[np.float64]:
    """B's frame for each row, from a line through the rough path's points around it. Stray points count for less."""
    grid = np.arange(rows[0], rows[-1] + STEP, STEP)
    points, which = np.unique(stretch.a, return_inverse=True)
    lag = np.interp(grid, points, np.bincount(which, stretch.b) / np.bincount(which) - pace * points)
    away = np.arange(-(half := round(frames / STEP)), half + 1)
    window = np.hanning(len(away) + 2)[1:-1]

    def total(values: NDArray[np.float64], power: int) -> NDArray[np.float64]:
        return np.correlate(np.pad(values, half), window * away**power)

    inside = weight = np.where((grid >= points[0]) & (grid <= points[-1]), 1.0, 1e-3)
    for _ in range(_FITS):
        s0, s1, s2 = (total(weight, power) for power in range(3))
        s2 += s0  # a few points keep the pace that they were given
        fit = (s2 * total(weight * lag, 0) - s1 * total(weight * lag, 1)) / (s0 * s2 - s1**2)
        weight = inside / (1 + ((lag - fit) / _STRAY) ** 2)
    return np.asarray(np.interp(rows, grid, fit) + pace * rows)


def _likeness(a: Heard, b: Heard, rows: NDArray[np.intp], left: NDArray[np.intp], semitones: int) -> Floats:
    """(rows, band): of each of A's frames with those of B from `left` on."""
    band = (left[:, None] + np.arange(2 * _RADIUS + 1)).clip(0, len(b.notes) - 1)
    first = int(band.min())
    mine, theirs = fine_rows(a, int(rows[0]), int(rows[-1]) + 1), fine_rows(b, first, int(band.max()) + 1, semitones)
    blocks = []
    for start in range(0, len(rows), _BLOCK):
        at = band[start : start + _BLOCK] - first
        products = mine[start : start + _BLOCK] @ theirs[at.min() : at.max() + 1].T
        blocks.append(np.take_along_axis(products, at - at.min(), axis=1))
    return np.concatenate(blocks)
