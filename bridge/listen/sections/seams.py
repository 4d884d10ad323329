"""How likely a section is to start at each step, from what changes there and which repeats start or stop there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.listen.chroma import Floats, chroma, compress, pool, smooth, unit
from bridge.listen.sections.repeats import POOLED, Repeats, Steps, find_repeats, likeness

# The sizes below are in steps. The networks were trained on them: change one, and train those again.
_BLOCKS = (3, 10, 20, 40, 60)  # compared on either side of a step
_TEXTURES = (5, 15, 40)
_RECALLS = (32, 64)
_FIGURE = 7  # what must be recalled at a time
_RUNS = (15, 35, 70)
NEAR = 12  # the stretch beside a step that tells whether a repeat goes on through it
_TWIN = 0.3  # the mean gain from which two passages are the same music
_REGISTER = 6  # semitones


@dataclass(frozen=True)
class Piece:
    alike: Floats  # (steps, steps)
    repeats: Repeats
    clues: Floats  # (steps + 1, N): about the moment before each step


def study(pitches: Floats, onsets: Floats) -> Piece:
    alike = likeness(pitches, onsets)
    repeats, notes = find_repeats(alike), pool(compress(pitches), POOLED)
    changes = np.column_stack([*_block_changes(alike), *_texture_changes(notes, pitches, onsets), *_recall(alike)])
    at = np.arange(len(alike) + 1)
    clues = [changes, _of_twins(changes, repeats), *_run_edges(repeats, at), *_attacks(notes, onsets)]
    clues += [np.exp(-away / size) for away in (at, at[::-1]) for size in (NEAR, _RUNS[-1])]
    return Piece(alike, repeats, np.column_stack(clues).astype(np.float32))


def with_neighbours(clues: Floats) -> Floats:
    """What the network sees: each clue, and by how much it peaks."""
    return np.hstack([clues, 3 * (clues - smooth(clues, 5)), 2 * (clues - smooth(clues, 25))])


def block_means(alike: Floats, rows: tuple[Steps, Steps], columns: tuple[Steps, Steps]) -> NDArray[np.float64]:
    """The mean of each block, given by its starts and stops. An empty block gives 0."""
    sums = np.zeros((len(alike) + 1, len(alike) + 1))
    np.cumsum(alike.cumsum(axis=0), axis=1, out=sums[1:, 1:])
    (top, bottom), (left, right) = (np.clip(edges, 0, len(alike)) for edges in (rows, columns))
    total = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
    means: NDArray[np.float64] = total / np.maximum((bottom - top) * (right - left), 1)
    return means


def _block_changes(alike: Floats) -> list[Floats]:
    """How like itself each side is, beyond its likeness to the other."""
    at = np.tile(np.arange(len(alike) + 1), (len(_BLOCKS), 1))
    early, late = at - np.array(_BLOCKS)[:, None], at + np.array(_BLOCKS)[:, None]
    rows = np.stack([early, at, early]), np.stack([at, late, at])
    columns = np.stack([early, at, at]), np.stack([at, late, late])
    before, after, across = block_means(alike, rows, columns)
    return [*(2 * (before + after - 2 * across)), *(2 * across[2:])]


def _texture_changes(notes: Floats, pitches: Floats, onsets: Floats) -> list[Floats]:
    """Of register, of the notes in use, of the key, of loudness and of busyness."""
    loudness, attacks = np.linalg.norm(pitches, axis=1, keepdims=True), onsets.sum(axis=1, keepdims=True)
    views = [3 * unit(pool(notes.T, _REGISTER).T), 2 * unit(notes), 2 * unit(chroma(np.square(notes)))]
    views += [pool(view / (view.mean() + np.float32(1e-9)), POOLED) for view in (loudness, attacks)]
    changes = []
    for view in views:
        for size in _TEXTURES:
            before, after = _sides(view, size)
            changes.append(np.minimum(np.linalg.norm(after - before, axis=1), 2))
    return changes


def _recall(alike: Floats) -> list[Floats]:
    """How well each side finds its moments anywhere in the other. A riff that goes on finds them all."""
    padded = np.pad(alike, _FIGURE // 2)
    figures = np.zeros_like(alike)
    for n in range(_FIGURE):
        figures += padded[n : n + len(alike), n : n + len(alike)] / _FIGURE
    recalls = np.zeros((len(_RECALLS), 2, len(alike) + 1), np.float32)
    for recall, size in zip(recalls, _RECALLS, strict=True):
        for at in range(1, len(alike)):
            across = figures[max(at - size, 0) : at, at : at + size]
            recall[:, at] = across.max(axis=0).sum() / across.shape[1], across.max(axis=1).sum() / len(across)
    return list(2 * recalls.reshape(-1, len(alike) + 1))


def _of_twins(changes: Floats, repeats: Repeats) -> Floats:
    """The changes where the music after each step comes again, and where the music before it does."""
    at, means = np.arange(len(changes)), []
    for start, stop in ((at, at + _RUNS[1]), (at - _RUNS[1], at)):
        total, count = changes.copy(), np.ones((len(at), 1), np.float32)
        for to, same in zip(repeats.to, repeats.gain(start, stop) > _TWIN, strict=True):
            total[same] += changes[to[same]]
            count[same] += 1
        means.append(total / count)
    return np.hstack(means)


def _run_edges(repeats: Repeats, at: Steps) -> list[Floats]:
    """How strongly repeats start here, stop here, or go on through."""
    near = [np.clip(repeats.gain(*side), 0, 1) for side in ((at - NEAR, at), (at, at + NEAR))]
    edges = []
    for size in _RUNS:
        before, after = (np.clip(repeats.gain(*side), 0, 1) for side in ((at - size, at), (at, at + size)))
        for run, inside, outside in ((after, near[1], near[0]), (before, near[0], near[1])):
            edge = np.minimum(run, inside) * (1 - outside) ** 2
            edges += [edge.max(axis=0), edge.sum(axis=0) / (run.sum(axis=0) + 0.3), run.max(axis=0)]
        edges.append(np.minimum(before, after).max(axis=0))
    return [*edges, *(np.log1p(side.sum(axis=0)) / 2 for side in near)]


def _attacks(notes: Floats, onsets: Floats) -> list[Floats]:
    """A section tends to start on a full attack, and after a breath."""
    attack = pool(np.pad(onsets.sum(axis=1, keepdims=True), ((POOLED // 2, POOLED), (0, 0))), POOLED)[: len(notes) + 1]
    attack = np.minimum(attack / (attack.mean() + np.float32(1e-9)), 4) / 2
    before, after = _sides(notes.sum(axis=1, keepdims=True) / (notes.sum(axis=1).mean() + np.float32(1e-9)), 2)
    return [attack, _sides(attack[:-1], 4)[0], before, after]


def _sides(view: Floats, size: int) -> tuple[Floats, Floats]:
    """The mean of the `size` steps before each moment, and of those after it."""
    sums = np.cumsum(np.pad(view, ((size + 1, size), (0, 0)), "symmetric"), axis=0)
    means = (sums[size:] - sums[:-size]) / np.float32(size)
    return means[: len(view) + 1], means[size:]
