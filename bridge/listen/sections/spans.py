"""The stretches that might be sections, and what is known of each. Times are in steps.

The networks were trained on these clues: change one, and train them again.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridge.listen.chroma import Floats
from bridge.listen.sections.repeats import STEP_S, Steps
from bridge.listen.sections.seams import NEAR, Piece, block_means

SHORTEST = round(2.4 / STEP_S)
REACH = 20  # the most candidates that one section may span
_APART = round(1.4 / STEP_S)  # between candidates
_EVERY = round(2.8 / STEP_S)  # at most one candidate for so many steps, which gives REACH about a minute
_SURE = 3.0  # log odds, for the piece's own start and end
_SAME = 0.35  # the mean gain of a repeat that counts as one
_USUAL_S, _LONG_SONG_S = 12, 200  # lengths that bring the clues near 1

_Clues = list[NDArray[Any]]


@dataclass(frozen=True)
class Spans:
    """Cell (n, k) is the span that ends at cuts[n] and starts k + 1 cuts earlier."""

    cuts: Steps
    first: Steps  # (cuts, REACH): the number of the cut at which it starts
    allowed: NDArray[np.bool_]  # (cuts, REACH)
    clues: Floats  # (cuts, REACH, N)
    pairs: Floats  # (cuts, REACH, REACH, M): about that span, and each one that ends where it starts


def list_spans(piece: Piece, odds: Floats) -> Spans:
    """`odds` (steps + 1,) are the log odds of a boundary."""
    odds = np.concatenate([[_SURE], odds[1:-1], [_SURE]], dtype=np.float32)
    cuts = _candidates(odds)
    first = np.arange(len(cuts))[:, None] - 1 - np.arange(REACH)
    possible, first = first >= 0, np.maximum(first, 0)
    start, stop = np.broadcast_arrays(cuts[first], cuts[:, None])
    size = np.maximum(stop - start, 1)
    # Near a place is as good as on it, as repeats are placed only to a step or two.
    seam = np.max([np.pad(odds, 2, "edge")[n : n + len(odds)] for n in range(5)], axis=0) / 3 + 1
    clues = _lengths(size, cuts[-1]) + _seams(seam, start, stop) + _evenness(piece.alike, start, stop)
    clues += [_usualness(odds, cuts, size), *_repeated(piece, seam, start, stop)]
    allowed = possible & (size >= SHORTEST)
    return Spans(cuts, first, allowed, np.stack(clues, axis=-1).astype(np.float32), _pairs(size, first, start))


def _candidates(odds: Floats) -> Steps:
    cuts, free = [0, len(odds) - 1], np.ones(len(odds), bool)
    free[:SHORTEST] = free[-SHORTEST:] = False
    for step in np.argsort(-odds, kind="stable").tolist():
        if free[step] and len(cuts) < 2 + len(odds) // _EVERY:
            cuts.append(step)
            free[step - _APART + 1 : step + _APART] = False
    return np.sort(cuts)


def _lengths(size: Steps, whole: int) -> _Clues:
    piece = np.full(size.shape, min(whole * STEP_S / _LONG_SONG_S, 1))
    return [np.log(size * STEP_S / _USUAL_S), size * STEP_S / _USUAL_S / 2, size / whole, piece]


def _seams(seam: Floats, start: Steps, stop: Steps) -> _Clues:
    """At each span's ends, within it, and one length further either way."""
    last = len(seam) - 1
    inside = np.maximum.accumulate(np.pad(seam[start][:, :-1], ((0, 0), (1, 0)), constant_values=-1), axis=1)
    beyond = [seam[np.clip(at, 0, last)] * (at > -3) * (at < last + 3) for at in (2 * start - stop, 2 * stop - start)]
    return [start == 0, stop == last, seam[start], seam[stop], inside, seam[(start + stop) // 2], *beyond]


def _evenness(alike: Floats, start: Steps, stop: Steps) -> _Clues:
    """How like itself each span is, and how like its second half its first is."""
    middle = (start + stop) // 2
    rows = np.stack([start, start]), np.stack([stop, middle])
    return list(2 * block_means(alike, rows, (np.stack([start, middle]), np.stack([stop, stop]))))


def _usualness(odds: Floats, cuts: Steps, size: Steps) -> Floats:
    """How often likely boundaries lie this far apart, anywhere in the piece."""
    chance = 0.5 + 0.5 * np.tanh(odds[cuts] / 2 + 0.5)
    apart = np.bincount(np.abs(cuts[:, None] - cuts).ravel(), np.outer(chance, chance).ravel())
    lengths = np.arange(min(len(apart), size.max() + 1))
    near = np.exp(-(((lengths[:, None] - lengths) / (1.5 + 0.02 * lengths[:, None])) ** 2))
    usual: Floats = (near @ apart[: len(lengths)] / apart[0])[size]
    return usual


def _repeated(piece: Piece, seam: Floats, start: Steps, stop: Steps) -> _Clues:
    """Whether each span comes again: whole, between seams, at once, among other neighbours, or within itself."""
    repeats, size, middle = piece.repeats, np.maximum(stop - start, 1), (start + stop) // 2
    halves = repeats.gain(start, middle), repeats.gain(middle, stop)
    gain = np.clip(np.minimum(*halves), 0, 1)
    lag = (repeats.to[:, middle] - middle) / size
    gain *= np.abs(lag) > 0.9
    same = gain > _SAME
    ends = np.minimum(seam[repeats.to[:, start]], seam[repeats.to[:, stop]])
    before, after = (1 - np.clip(repeats.gain(*side), 0, 1) for side in ((start - NEAR, start), (stop, stop + NEAR)))
    times = same.sum(axis=0)
    return [
        *(np.log1p(times), (ends * same).max(axis=0), (ends * same).sum(axis=0) / np.maximum(times, 1)),
        *((gain * side).max(axis=0) for side in (1, before, after, before * after)),
        *((gain * (np.abs(lag - turn) < 0.08)).max(axis=0) for turn in (-1, 1)),
        (np.clip(halves[0], 0, 1) * (np.abs(lag - 0.5) < 0.05)).max(axis=0),
        *(np.log1p((half > _SAME).sum(axis=0)) for half in halves),
    ]


def _pairs(size: Steps, first: Steps, start: Steps) -> Floats:
    """Neighbours tend to be of one length, or one twice the other."""
    ratio = np.log2(size[:, :, None] / size[first])
    clues = [np.exp(-(((np.abs(ratio) - np.log2(simple)) / 0.09) ** 2)) for simple in (1, 4 / 3, 1.5, 2, 3, 4)]
    both = np.log(size[:, :, None] * size[first] * (STEP_S / _USUAL_S) ** 2) / 2
    return np.stack([*clues, np.abs(ratio), both, ratio * (start[first] == 0)], axis=-1).astype(np.float32)
