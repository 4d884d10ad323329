"""The belief over rows and columns, kept for just the blocks that matter."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from bridge.follow.arrays import Floats, Ints
from bridge.follow.features.match_network import SIZE, STYLES
from bridge.follow.track.columns import BLOCK, Columns
from bridge.follow.track.rows import Rows

FURTHEST = 3  # columns that the fastest row moves in one frame
TINY = 1e-24  # a floor, as the processor is very slow on denormal numbers
_CROSSING = (np.arange(FURTHEST, 0, -1) <= np.arange(FURTHEST + 1)[:, None]).astype(np.float32)
_WHOLE_BLOCK = np.dtype((np.void, 4 * BLOCK))  # as one item, which is quicker to copy
_MOST_BLOCKS = 16  # with belief in them, which bounds the work per frame
_NEGLIGIBLE = 1e-6  # of a block against the best


class Grid:
    """`moving` (rows, columns) is a player who goes on, and `held` (columns,) one who has stopped there."""

    def __init__(self, rows: Rows, columns: Columns) -> None:
        self._rows, self._all = rows, columns
        self._row_numbers, self._ones = np.arange(rows.count), np.ones(rows.count, np.float32)
        self._styles = np.array([rows.literal, ~rows.literal], np.float32)
        self._phase = np.full(rows.count, 0.5)
        self._jitter = 2 * rows.jitter  # it is applied every other frame
        self._moves = 0
        self._blocks: Ints = np.zeros(0, np.int64)
        self.moving: Floats = np.zeros((rows.count, 0), np.float32)
        self.held: Floats = np.zeros(0, np.float32)
        self.keep(())

    def going(self) -> Floats:
        """(columns,): `moving`, over all rows."""
        return self._ones @ self.moving

    def by_style(self) -> Floats:
        """(STYLES, columns): `moving`, over each style's rows."""
        return self._styles @ self.moving

    def span(self, first: int, stop: int) -> slice:
        """The part from column `first` up to `stop`."""
        return slice(int(self.columns.searchsorted(first)), int(self.columns.searchsorted(stop)))

    def scale(self, factor: float, part: slice = slice(None)) -> None:
        self.moving[:, part] *= factor
        self.held[part] *= factor

    def weigh(self, fit: Floats) -> None:
        """`fit` is (STYLES, columns)."""
        self.moving.reshape(STYLES, -1, len(self.held))[:] *= fit[:, None]

    def move(self, frames: float, forks: list[int]) -> list[Floats]:
        """Moves on by `frames` at the take's tempo. Gives what has crossed each of `forks`, by row."""
        self._moves += 1
        # Whole columns at a time, as interpolating would blur the steady rows.
        self._phase += self._rows.speed * frames
        shift = np.minimum(self._phase.astype(np.intp), FURTHEST)
        self._phase %= 1
        crossings = [(self.moving[:, fork - FURTHEST : fork] * _CROSSING[shift]).sum(axis=1) for fork in forks]
        moved = self._shifted[self._row_numbers, FURTHEST - shift]
        if self._moves % 2:
            self.moving[:] = moved
        else:
            spill = moved * self._jitter
            np.subtract(moved, spill + spill, out=self.moving)
            flat, spill = self.moving.ravel(), spill.ravel()
            flat[1:] += spill[:-1]
            flat[:-1] += spill[1:]
        return crossings

    def keep(self, wanted: Iterable[int]) -> None:
        """Drops the blocks that nobody believes in, and opens the `wanted` and those that are about to be reached."""
        weight = (self.going() + self.held).reshape(-1, BLOCK).sum(axis=1)
        best = np.argsort(-weight, kind="stable")[:_MOST_BLOCKS]
        alive = {
            *self._blocks[best[weight[best] > max(_NEGLIGIBLE * weight.max(initial=0), TINY * 1e9)]].tolist(),
            *wanted,
        }
        # Each row ends in a dead block, so that nothing spills from it into the next.
        last = max(self._all.count // BLOCK - 1, 0)
        blocks = np.array(sorted({last, *alive, *(block + 1 for block in alive if block < last)}))
        if len(blocks) != len(self._blocks) or (blocks != self._blocks).any():
            self._rearrange(blocks)
        np.maximum(self.moving, TINY, out=self.moving)
        np.maximum(self.held, TINY, out=self.held)

    def _rearrange(self, blocks: Ints) -> None:
        rows, width = self._rows.count, len(blocks) * BLOCK
        old_at = self._blocks.searchsorted(blocks)
        kept = np.append(self._blocks, -1)[old_at] == blocks
        cells, held = np.zeros(FURTHEST + rows * width, np.float32), np.zeros(width, np.float32)
        moving = cells[FURTHEST:].reshape(rows, width)
        if kept.any():
            moving.view(_WHOLE_BLOCK)[:, kept] = self.moving.view(_WHOLE_BLOCK)[:, old_at[kept]]
            held.reshape(-1, BLOCK)[kept] = self.held.reshape(-1, BLOCK)[old_at[kept]]
        cell = cells.itemsize
        self._shifted = np.ndarray((rows, FURTHEST + 1, width), np.float32, cells, 0, (width * cell, cell, cell))
        self._blocks, self.moving, self.held = blocks, moving, held
        self.columns: Ints = (blocks[:, None] * BLOCK + np.arange(BLOCK)).ravel()
        table = np.concatenate([self._all.block(block) for block in blocks.tolist()])
        self.mean_keys = np.array([self._all.mean_key(self._all.version_of(b)) for b in blocks.tolist()])
        self.keys: Floats = table[:, :SIZE]
        self.pulse, self.alive, self.sounding, self.transposed = np.ascontiguousarray(table[:, SIZE:].T)
        zones = self._all.zones(self.columns)
        self.zone_starts = np.flatnonzero(np.concatenate([[True], zones[1:] != zones[:-1]]))
        self.zone_edges: list[int] = [*self.zone_starts.tolist(), width]
        self.zones: list[int] = zones[self.zone_starts].tolist()
