"""The time-keeper: a forward filter over position and tempo, on just the blocks of the library that matter."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from bridge.follow import tuning
from bridge.follow.database import BLOCK, KEY_SCALE
from bridge.follow.library import Library
from bridge.follow.planes import Floats
from bridge.follow.tempi import Tempi

TIDY_FRAMES = 6  # between two choices of blocks; in that time nothing moves further than one block
_MARGIN = 4  # empty columns on the left, which the fastest row shifts in
_MOST_BLOCKS = 48  # with belief in them, which bounds the work per frame
_NEGLIGIBLE = 1e-9  # of a block against the best
_TINY = 1e-24  # a floor, as the processor is very slow on denormal numbers


@dataclass(frozen=True)
class Doors:
    """Columns at which the player may come in, each with its weight."""

    columns: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    weights: Floats = field(default_factory=lambda: np.zeros(0, np.float32))


@dataclass(frozen=True)
class Routes:
    """Where the player may go, besides straight on."""

    entries: Doors  # from being lost
    speeds: Floats  # shares of the rows at an entry
    fork: int | None = None  # the column at which the section in hand is over
    branches: Doors = field(default_factory=Doors)  # from there, against 1 for straight on
    leave: float = 0.0  # from there to being lost, likewise
    stray: float = 0.0  # the chance per frame of getting lost anywhere


class Tracker:
    """The belief is `moving` (rows, columns), `held` (columns,) and `lost`, which sum to 1."""

    def __init__(self, library: Library) -> None:
        self.tempi = Tempi(TIDY_FRAMES)
        self._library = library
        self._rows = np.arange(len(self.tempi.speed))
        self._phase = np.full(len(self._rows), 0.5)
        self._frames = 0
        self._blocks = np.zeros(0, np.int64)
        self._held_speeds = self.tempi.around(1.0, tuning.TEMPO_SPREAD)
        self.moving = np.zeros((len(self._rows), 0), np.float32)
        self.held = np.zeros(0, np.float32)
        self.lost = 1.0
        self.fit = 1.0  # how well the last frame was foreseen, against knowing no song
        self._routes = Routes(Doors(), self._held_speeds)
        self._tidy()

    def route(self, routes: Routes) -> None:
        self._routes = routes
        self._tidy()

    def step(self, query: Floats, playing: float, onset: float, entering: float, frames: float) -> None:
        """Moves on by `frames` of the take's tempo and weighs one frame. `entering` is the chance of coming in."""
        self._frames += 1
        if self._frames % TIDY_FRAMES == 0:
            self.moving[:] = self.tempi.mixing @ self.moving
            self._tidy()
        self._move(frames)
        routes, moving, held = self._routes, self.moving, self.held

        go_on = tuning.GO_ON * onset + tuning.GO_ON_UNHEARD
        if (holding := float(held.sum())) * go_on > _TINY:
            moving += (self._held_speeds * go_on)[:, None] * held
        moving[:, self._entries] += routes.speeds[:, None] * (routes.entries.weights * (self.lost * entering))
        self.lost += routes.stray * (1 - self.lost) + tuning.GIVE_UP * holding
        held *= (1 - go_on) * math.exp(-tuning.HOLD_ONSET_NATS * onset - tuning.HOLD_SOUND_NATS * playing)

        fit = np.exp(evidence(self._keys @ query))
        mass = moving.sum(axis=0)
        self.lost += float(mass @ self._dead)
        fit *= 1 - self._dead
        held += tuning.HOLD * mass * (1 - self._dead)
        mass *= fit
        total = self.fit = float(mass.sum() + held.sum()) + self.lost
        moving *= fit / total
        held /= total
        self.lost /= total
        self.mass = mass / total + held

    def _move(self, frames: float) -> None:
        # Whole columns at a time, as interpolating would blur the steady rows.
        self._phase += self.tempi.speed * frames
        shift = np.minimum(self._phase.astype(np.intp), _MARGIN)
        self._phase %= 1
        crossing = self.moving[:, max(self._fork - _MARGIN, 0) : self._fork]
        if self._fork >= _MARGIN:
            crossing = (crossing * (np.arange(_MARGIN, 0, -1) <= shift[:, None])).sum(axis=1)
        moved = self._shifts[self._rows, _MARGIN - shift]
        if self._frames % 2:
            self.moving[:] = moved
        else:
            flat, spill = moved.ravel(), (moved * (2 * self.tempi.jitter)).ravel()
            flat -= 2 * spill
            flat[1:] += spill[:-1]
            flat[:-1] += spill[1:]
            self.moving[:] = moved
        if self._fork >= _MARGIN:
            self.moving[:, self._branches] += crossing[:, None] * self._routes.branches.weights
            self.lost += self._routes.leave * float(crossing.sum())
            self.held[self._fork - 1] += tuning.LINGER * crossing.sum()

    def speeds(self, columns: slice) -> Floats:
        """Shares of the rows within these columns."""
        rows = self.moving[:, columns].sum(axis=1) + self._held_speeds * self.held[columns].sum() + _TINY
        return np.asarray(rows / rows.sum(), np.float32)

    def remember_speeds(self, speeds: Floats) -> None:
        """The tempo at which the player will probably go on after a hold."""
        self._held_speeds = speeds

    def span(self, first: int, stop: int) -> slice:
        """The part of the belief from library column `first` up to `stop`."""
        return slice(int(self.columns.searchsorted(first)), int(self.columns.searchsorted(stop)))

    def scale(self, columns: slice, factor: float) -> None:
        self.moving[:, columns] *= factor
        self.held[columns] *= factor
        self.mass[columns] *= factor

    def admit(self, first: int, belief: Floats) -> None:
        """Raises the belief from column `first` on to at least `belief`, (rows, columns)."""
        stop = first + belief.shape[1]
        self._tidy(np.arange(first // BLOCK, stop // BLOCK + 1))
        part = self.moving[:, self.span(first, stop)]
        np.maximum(part, belief, out=part)
        self.normalise()

    def restart(self, keep: float, lost: float, held_at: int | None = None) -> None:
        """Keeps a share of the belief, adds one of being lost, and has the rest wait at a column."""
        self.scale(slice(None), keep)
        self.lost = self.lost * keep + lost
        if held_at is not None:
            self._tidy(np.array([held_at // BLOCK]))
            self.held[self.span(held_at, held_at + 1)] += 1 - keep - lost
        self.normalise()

    def normalise(self) -> None:
        self.mass = self.moving.sum(axis=0) + self.held
        total = float(self.mass.sum()) + self.lost
        self.scale(slice(None), 1 / total)
        self.lost /= total

    def _tidy(self, wanted: NDArray[np.int64] | None = None) -> None:
        """Drops the blocks that nobody believes in, and opens those that the belief is about to reach."""
        routes, old = self._routes, self._blocks
        weight = (self.moving.sum(axis=0) + self.held).reshape(-1, BLOCK).sum(axis=1)
        best = np.argsort(-weight, kind="stable")[:_MOST_BLOCKS]
        alive = old[best[weight[best] > max(_NEGLIGIBLE * weight.max(initial=0), 1e-18)]]
        doors = np.concatenate([routes.entries.columns, routes.branches.columns]) // BLOCK
        alive = np.concatenate([alive, doors] if wanted is None else [alive, doors, wanted])
        blocks = np.unique(np.concatenate([alive, alive + 1, [0]]).clip(0, self._library.columns // BLOCK - 1))
        if not np.array_equal(blocks, old):
            self._rearrange(blocks)
        np.maximum(self.moving, _TINY, out=self.moving)
        np.maximum(self.held, _TINY, out=self.held)
        self._entries = self.columns.searchsorted(routes.entries.columns)
        self._branches = self.columns.searchsorted(routes.branches.columns)
        fork = self.span(routes.fork - _MARGIN, routes.fork) if routes.fork else slice(0, 0)
        self._fork = fork.stop if fork.stop - fork.start == _MARGIN else 0

    def _rearrange(self, blocks: NDArray[np.int64]) -> None:
        _, new_at, old_at = np.intersect1d(blocks, self._blocks, assume_unique=True, return_indices=True)
        rows, width = len(self._rows), len(blocks) * BLOCK
        padded, held = np.zeros((rows, _MARGIN + width), np.float32), np.zeros(width, np.float32)
        moving = padded[:, _MARGIN:]
        moving.reshape(rows, -1, BLOCK)[:, new_at] = self.moving.reshape(rows, len(self._blocks), BLOCK)[:, old_at]
        held.reshape(-1, BLOCK)[new_at] = self.held.reshape(-1, BLOCK)[old_at]
        row_bytes, cell_bytes = padded.strides
        self._shifts = as_strided(padded, (rows, _MARGIN + 1, width), (row_bytes, cell_bytes, cell_bytes))
        self._blocks, self.moving, self.held = blocks, moving, held
        self.mass: Floats = moving.sum(axis=0) + held
        self.columns = (blocks[:, None] * BLOCK + np.arange(BLOCK)).ravel()
        self.stretches = self._library.edges.searchsorted(self.columns, "right") - 1
        self._keys = np.concatenate([self._library.keys(block) for block in blocks.tolist()]).astype(np.float32)
        self._dead = self._library.dead[self.stretches].astype(np.float32)


def evidence(products: Floats) -> Floats:
    """Nats, from the dot products of queries and stored keys."""
    return np.minimum(np.maximum(products * (tuning.TRUST / KEY_SCALE), -tuning.FRAME_NATS), tuning.FRAME_NATS)
